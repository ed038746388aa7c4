"""The first size of a classic Spar, which can be saved as a planned platform."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied, ValidationError
from django.shortcuts import redirect
from django.urls import path
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analyses.methods import Refusal, get_method
from analyses.methods.spar.fleet import FLEET, SPAR_TYPES
from assets.form_fields import QuantityField
from assets.models import Field
from assets.models.access import is_limited
from integrity.documents import blocks as b
from integrity.navigation import Menu
from integrity.pages.frame import PageForm, page, show
from integrity.reports.words import worded

PERMISSION = "assets.view_platform"
TO_SAVE = [f"assets.add_{name}" for name in ("platform", "hullsection", "weight", "windarea")]
TITLE = _("Size a Spar")


class SizingForm(PageForm):
    """One box for each input of the method, and two more for those who may save the size."""

    def __init__(self, user: Any, data: Any) -> None:
        self.user, self.method = user, get_method("spar_sizing")
        boxes: dict[str, forms.Field] = {
            key: QuantityField(
                key=key,
                label=gettext(column.title),
                required=column.is_required(),
                initial=None if column.is_required() else column.default,
            )
            for key, column in self.method.schema.model_fields.items()
        }
        if user.has_perms(TO_SAVE):
            hint = _("Only to save the size as a planned platform.")
            fields = Field.objects.visible_to(user)
            boxes["code"] = forms.CharField(label=_("Code"), required=False, help_text=hint)
            boxes["field"] = forms.ModelChoiceField(fields, label=_("Field"), required=False)
        self.base_fields = boxes  # type: ignore[misc]
        super().__init__(data)

    def clean(self) -> None:
        if self.errors:
            return
        inputs = {key: self.cleaned_data[key] for key in self.method.schema.model_fields}
        try:
            self.case, self.result = self.method.schema.read(inputs), self.method.run(inputs)
        except Refusal as refusal:
            self.add_error(refusal.field if refusal.field in self.fields else None, worded(refusal.note))

    def save(self) -> Any:
        from analyses.spar_planning import save_planned

        code, field = self.cleaned_data["code"], self.cleaned_data["field"]
        if field is None and is_limited(self.user):
            return self.add_error("field", self.fields["field"].error_messages["required"])
        try:
            return save_planned(code, field, self.case, self.result.outputs)
        except ValidationError as error:
            for column, messages in error.message_dict.items():
                for message in messages:
                    self.add_error(*((column, message) if column in self.fields else (None, f"{column}: {message}")))
        return None


def _results(form: SizingForm) -> Iterator[b.Block]:
    method, outputs = form.method, form.result.outputs
    sizes = [
        (gettext(label), b.Amount(key, outputs[key])) for key, label in method.working.results.items() if key in outputs
    ]
    yield b.Facts(sizes, gettext("Results"))
    if not outputs["passes"]:
        yield b.Text(gettext("GM is below the minimum. Add fixed ballast, or raise the draft factor."), "warning")
    yield from (b.Text(worded(note), "warning") for note in form.result.notes)
    yield b.Figures(method.pictures(form.case, form.result) if method.pictures else [])
    yield b.Bullets(
        gettext("Limits of the method"), [gettext(each) for each in method.working.limits + method.working.unchecked]
    )


def _fleet() -> Iterator[b.Block]:
    sizes = {
        "water_depth_m": _("Water depth"),
        "diameter_m": _("Diameter"),
        "draft_m": _("Draft"),
        "topsides_kg": _("Topsides mass"),
    }
    columns = [
        b.Column(gettext("Name")),
        b.Column(gettext("Type")),
        *(b.Column(str(label), key) for key, label in sizes.items()),
    ]
    rows = [[spar.name, gettext(SPAR_TYPES[spar.spar_type]), *(getattr(spar, key) for key in sizes)] for spar in FLEET]
    yield b.Table(gettext("Spars built"), columns, rows)
    yield b.Text(gettext("As Romero Galindo 2007 lists them. Holstein's draft is doubtful."), "quiet")


@page(PERMISSION)
def size_spar(request: Any) -> Any:
    form, may_save = SizingForm(request.user, request.POST or None), request.user.has_perms(TO_SAVE)
    saving = request.POST.get("action") == "save"
    if saving and not may_save:
        raise PermissionDenied
    about = gettext(
        "The first size of a classic Spar for a deck, a depth and a wave, from the averages of those built."
    )
    intro: list[b.Block] = [b.Text(about)]
    if form.is_valid():
        if saving and (spar := form.save()):
            return redirect("asset", spar.pk)
        if saving:
            intro.append(b.Text(gettext("The platform was not saved. See the form below."), "warning"))
        intro += _results(form)
    submit = {"size": _("Find the size")} | ({"save": _("Save as a planned platform")} if may_save else {})
    return show(request, TITLE, _fleet(), intro=intro, form=form, submit=submit)


MENU = (Menu("tools", 60, "straighten", TITLE, "size_spar", PERMISSION),)
urlpatterns = [path("size-spar/", size_spar, name="size_spar")]
