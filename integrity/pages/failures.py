"""The failure statistics."""

from dataclasses import replace
from typing import Any

from django import forms
from django.db.models import Q
from django.urls import path, reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analyses.failures import Selection, classes, failure_statistics
from assets.models import Asset, DamageRecord, Field, Pipeline, Storm, TallyCount
from assets.models.asset import Product
from assets.models.damage import Cause, Part
from integrity.navigation import Menu
from integrity.pages.frame import Button, PageForm, download, page, show
from integrity.reports.words import admin_url

PERMISSION = "assets.view_damagerecord"
ALL = ("", _("All"))


def _choice(label: Any, choices: Any) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, required=False, choices=[ALL, *choices])


def _year(label: Any) -> forms.IntegerField:
    return forms.IntegerField(label=label, required=False, min_value=1800, max_value=2999)


class SelectionForm(PageForm):
    """The filters, for the page and the command. Its boxes have the names of `Selection`."""

    field: Any = forms.ModelChoiceField(
        None, label=_("Field"), required=False, to_field_name="name", empty_label=ALL[1]
    )
    asset = forms.CharField(label=_("Asset"), required=False, widget=forms.TextInput({"placeholder": _("Code")}))
    storm: Any = forms.ModelChoiceField(Storm.objects.all(), label=_("Storm"), required=False, to_field_name="code")
    cause = _choice(_("Cause"), Cause.choices)
    part = _choice(_("Part"), Part.choices)
    product = _choice(_("Product"), Product.choices)
    size_class = _choice(classes.SIZE.title, classes.SIZE_CLASSES.items())
    offshore = _choice(_("Offshore"), (("yes", _("Yes")), ("no", _("No"))))
    from_year = _year(_("First year"))
    to_year = _year(_("Last year"))

    def __init__(self, user: Any, data: Any) -> None:
        super().__init__(data)
        self.user = user
        boxes: Any = self.fields
        boxes["field"].queryset = Field.objects.visible_to(user)
        boxes["field"].error_messages["invalid_choice"] = _("There is no field with the name “%(value)s”.")
        boxes["storm"].error_messages["invalid_choice"] = _("There is no storm with the code “%(value)s”.")
        # Of the thousands of storms that a track archive brings, only those that did damage are offered.
        struck = [Q(pk__in=model.objects.visible_to(user).values("storm")) for model in (DamageRecord, TallyCount)]
        storms = Storm.objects.filter(struck[0] | struck[1] | Q(code=data.get("storm", "").replace("\0", "")))
        boxes["storm"].widget.choices = [ALL, *((storm.code, str(storm)) for storm in storms.order_by("name", "code"))]

    def clean_asset(self) -> Asset | None:
        code = self.cleaned_data["asset"]
        asset = Asset.objects.visible_to(self.user).filter(code=code).first() if code else None
        if code and not asset:
            raise forms.ValidationError(_("There is no asset with the code “%(code)s”.") % {"code": code})
        return asset

    def clean_offshore(self) -> bool | None:
        return {"yes": True, "no": False}.get(self.cleaned_data["offshore"])

    def clean_to_year(self) -> int | None:
        first, last = self.cleaned_data.get("from_year"), self.cleaned_data["to_year"]
        if first and last and last < first:
            raise forms.ValidationError(_("The period cannot end before it begins."))
        return last

    @property
    def selection(self) -> Selection:
        return Selection(**self.cleaned_data)

    @property
    def summary(self) -> str:
        """The filters that are set, in words."""
        worded = [
            f"{box.label}: {dict(box.choices)[self.data[name]] if type(box) is forms.ChoiceField else value}"  # type: ignore[arg-type]
            for name, box in self.fields.items()
            if (value := self.cleaned_data[name]) not in (None, "")
        ]
        return "; ".join(worded)


@page(PERMISSION)
def failures(request: Any) -> Any:
    from integrity.reports.failures import failure_report

    form = SelectionForm(request.user, request.GET)
    action = request.GET.get("action")
    files = {"xlsx": _("Make the workbook"), "pdf": _("Make the PDF")}
    title, apply = _("Failure statistics"), _("Apply the filters")
    if not form.is_valid():
        return show(request, title, form=form, method="get", submit={"": apply, **files})
    statistics = failure_statistics(request.user, form.selection)
    if not request.user.has_perm("assets.view_damagetally"):
        statistics = replace(statistics, tallies=[])
    report = failure_report(statistics, form.summary)
    if action in files:
        return download(report, f"{gettext('failures')}.{action}")
    # One part at a time: all together they are a dozen screens long.
    shown = next((part for part in report.parts if part.anchor == action), report.parts[0])
    filters = {name: request.GET[name] for name in form.fields if request.GET.get(name)}
    tabs = [
        Button(part.title, reverse("failures", query={**filters, "action": part.anchor}), primary=part is shown)
        for part in report.parts
    ]
    submit = {shown.anchor: apply, **files}
    return show(request, title, shown.blocks, form=form, method="get", submit=submit, buttons=tabs)


def owner_buttons(request: Any, owner: Any) -> list[Button]:
    """On the list of a storm's or a pipeline's damage."""
    if request.path != admin_url(DamageRecord, "changelist") or not isinstance(owner, Storm | Pipeline):
        return []
    if isinstance(owner, Storm):
        return [Button(_("Failure statistics"), reverse("failures", query={"storm": owner.code}))]
    sizes = {classes.size_class(classes.nominal_inches(each.outer_diameter_m)) for each in owner.sections.all()}
    alike = {"product": owner.product, "size_class": (sizes.pop() if len(sizes) == 1 else None) or ""}
    return [Button(_("Failures of similar lines"), reverse("failures", query=alike))]


MENU = (Menu("events", 20, "bar_chart", _("Failure statistics"), "failures", PERMISSION),)
urlpatterns = [path("failures/", failures, name="failures")]
