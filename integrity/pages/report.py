"""Asking for a report: a working copy to download, or a draft to be signed."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied
from django.urls import path, reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analyses.models import Report
from analyses.models.report import Every
from analyses.periods import DAY, Period
from assets.models import Asset, Field
from assets.models.access import is_limited
from integrity import documents
from integrity.documents.blocks import Text
from integrity.jobs import Job, start_job
from integrity.navigation import Menu
from integrity.pages.frame import page, show
from integrity.pages.issuing import start_step
from integrity.pages.preferences import ReaderForm
from integrity.reports import issuing
from integrity.reports.fleet import as_it_reads, fleet_report

PERMISSION = "analyses.view_run"
PERIODS_OFFERED = {"month": 12, "quarter": 8, "year": 5}


def _recent(every: str) -> Iterator[tuple[str, str]]:
    period: Any = Period.around(timezone.localdate(), every)
    for _count in range(PERIODS_OFFERED[every] + 1):
        year, month = period.ends_on.year, period.ends_on.month
        yield {"month": f"{year}-{month:02}", "quarter": f"{year}-Q{month // 3}", "year": str(year)}[every], str(period)
        period = Period.around(period.starts_on - DAY, every)


class ReportForm(ReaderForm):
    field: Any = forms.ModelChoiceField(None, label=_("Field"), required=False, empty_label=_("All"))
    asset = forms.CharField(label=_("Asset"), required=False, help_text=_("Its code. Empty for all."))
    period = forms.ChoiceField(label=_("Period"), required=False)
    starts_on = forms.DateField(label=_("First day"), required=False, help_text=_("Empty for all that is on record."))
    ends_on = forms.DateField(label=_("Last day"), required=False, help_text=_("Empty for today."))
    with_sheets = forms.BooleanField(label=_("With calculation sheets"), required=False, initial=True)
    field_order = ["field", "asset", "period", "starts_on", "ends_on", "language", "units"]

    def __init__(self, user: Any, data: Any, **initial: Any) -> None:
        super().__init__(data, **initial)
        self.user = user
        self.fields["field"].queryset = Field.objects.visible_to(user)  # type: ignore[attr-defined]
        periods = [(every.label, list(_recent(every.value))) for every in Every]
        self.fields["period"].choices = [("", _("The days given here")), *periods]  # type: ignore[attr-defined]

    def clean_asset(self) -> Any:
        code = self.cleaned_data["asset"]
        if code and not (asset := Asset.objects.visible_to(self.user).filter(code=code).first()):
            raise forms.ValidationError(_("There is no asset with the code “%(code)s”.") % {"code": code})
        return asset if code else None

    def clean(self) -> None:
        if self.errors:
            return
        chosen, today = dict(self.cleaned_data), timezone.localdate()
        if name := chosen.pop("period"):
            if chosen["starts_on"] or chosen["ends_on"]:
                raise forms.ValidationError({"period": _("Give either a period or its days, not both.")})
            chosen |= Period.named(name)._asdict()
        self.report = Report(**chosen | {"ends_on": min(chosen["ends_on"] or today, today)})
        self.report.clean()
        if self.data.get("action") == "draft" and is_limited(self.user) and not (chosen["field"] or chosen["asset"]):
            raise forms.ValidationError({"field": _("Choose one of your fields, or an asset.")})

    def job_arguments(self, file_format: str) -> dict[str, Any]:
        """What `report_job` takes."""
        coverage = ("field_id", "asset_id", "language", "units", "with_sheets")
        days = {name: day and str(day) for name, day in self.report.period._asdict().items()}
        return {"file_format": file_format, **{name: getattr(self.report, name) for name in coverage}, **days}


def report_job(job: Job, file_format: str, starts_on: str | None, ends_on: str, **coverage: Any) -> str:
    report = Report(
        starts_on=date.fromisoformat(starts_on) if starts_on else None, ends_on=date.fromisoformat(ends_on), **coverage
    )
    with as_it_reads(report):
        document = fleet_report(report, job.user, job.progress)
        documents.save(document, job.download(f"integrity-{ends_on}-{report.language}.{file_format}"), job.progress)
    return gettext("The report is ready.")


@page(PERMISSION)
def report(request: Any) -> Any:
    form, action = (
        ReportForm(request.user, request.POST or None, asset=request.GET.get("asset", "")),
        request.POST.get("action"),
    )
    may_draft = request.user.has_perms([issuing.DRAFTS, issuing.VIEWS])
    if action == "draft" and not may_draft:
        raise PermissionDenied
    if form.is_valid() and action == "draft":
        return start_step(request, issuing.start(form.report, request.user), "prepare")
    if form.is_valid() and action in documents.FORMATS:
        return start_job(request, report_job, gettext("Report"), reverse("report"), **form.job_arguments(action))
    intro = [Text(gettext("The state of the assets at the period's end, and what happened in it."))]
    submit = {"pdf": _("Make the PDF"), "xlsx": _("Make the workbook")}
    if may_draft:
        intro.append(
            Text(
                gettext(
                    "A PDF or workbook made here is a working copy. A draft gets a document number, and is "
                    "checked and issued."
                ),
                "quiet",
            )
        )
        submit["draft"] = _("Start a draft")
    return show(request, _("New report"), intro=intro, form=form, submit=submit)


MENU = (Menu("top", 30, "note_add", _("New report"), "report", PERMISSION),)
urlpatterns = [path("report/", report, name="report")]
