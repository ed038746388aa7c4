"""Reports from the admin."""

from datetime import date
from typing import Any

from django import forms
from django.urls import path, reverse
from django.utils import timezone, translation
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assets.models import Asset, Field
from assets.units.display import using_units
from integrity import documents
from integrity.documents.blocks import Text
from integrity.jobs import Job, start_job
from integrity.navigation import Menu
from integrity.pages.frame import page, show
from integrity.pages.preferences import ReaderForm
from integrity.reports.fleet import fleet_report

PERMISSION = "analyses.view_run"


class ReportForm(ReaderForm):
    field: Any = forms.ModelChoiceField(None, label=_("Field"), required=False, empty_label=_("All"))
    asset = forms.CharField(label=_("Asset"), required=False, help_text=_("Its code. Empty for all."))
    day = forms.DateField(label=_("As of"), required=False, help_text=_("Empty for today."))
    field_order = ["field", "asset", "day"]

    def __init__(self, user: Any, data: Any, **initial: Any) -> None:
        super().__init__(data, **initial)
        self.user = user
        self.fields["field"].queryset = Field.objects.visible_to(user)  # type: ignore[attr-defined]

    def clean_asset(self) -> str:
        code = self.cleaned_data["asset"]
        if code and not Asset.objects.visible_to(self.user).filter(code=code).exists():
            raise forms.ValidationError(_("There is no asset with the code “%(code)s”.") % {"code": code})
        return code

    def clean_day(self) -> date | None:
        if (day := self.cleaned_data["day"]) and day > timezone.localdate():
            raise forms.ValidationError(_("This date is in the future."))
        return day


def report_job(job: Job, file_format: str, field: str, asset: str, day: str, language: str, units: str) -> str:
    assets = Asset.objects.visible_to(job.user)
    if asset or field:
        assets = assets.filter(code=asset) if asset else assets.filter(field__name=field)
    with translation.override(language), using_units(units):
        report = fleet_report(assets, asset or field, day=date.fromisoformat(day), progress=job.progress)
        documents.save(report, job.download(f"integrity-{day}-{language}.{file_format}"), job.progress)
    return gettext("The report is ready.")


@page(PERMISSION)
def report(request: Any) -> Any:
    form = ReportForm(request.user, request.POST or None, asset=request.GET.get("asset", ""))
    if form.is_valid() and request.POST.get("action") in documents.FORMATS:
        chosen = form.cleaned_data
        chosen |= {"field": str(chosen["field"] or ""), "day": str(chosen["day"] or timezone.localdate())}
        return start_job(
            request, report_job, gettext("Report"), reverse("report"), file_format=request.POST["action"], **chosen
        )
    intro = [Text(gettext("The verdicts of the assets chosen, with a calculation sheet for each run."))]
    return show(
        request, _("Report"), intro=intro, form=form, submit={"pdf": _("Make the PDF"), "xlsx": _("Make the workbook")}
    )


MENU = (Menu("top", 30, "description", _("Report"), "report", PERMISSION),)
urlpatterns = [path("report/", report, name="report")]
