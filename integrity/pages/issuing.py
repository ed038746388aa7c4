"""A numbered report's page, the steps that take it to issue, and the letterhead."""

import hashlib
import io
from base64 import b64encode
from collections.abc import Iterator
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import FileResponse, Http404
from django.shortcuts import get_object_or_404, redirect
from django.urls import path, reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from analyses.models import Letterhead, Report, ReportSchedule, ReportState, Run
from analyses.models.report import LONGEST_COMMENTARY
from assets.models.access import is_limited
from integrity.commands import Refused
from integrity.documents import blocks as b
from integrity.jobs import Job, start_job
from integrity.navigation import Menu
from integrity.pages.frame import Button, PageForm, page, show
from integrity.reports import issuing
from integrity.reports.fleet.cover import signatures
from integrity.reports.letterhead import logo_png
from integrity.reports.schedules import run_schedules
from integrity.reports.tracking import columns
from integrity.reports.values import record_facts
from integrity.reports.words import admin_url

STEPS = {"prepare": issuing.prepare, "check": issuing.check, "issue": issuing.issue}
SIGNS = {"check": issuing.CHECKS, "issue": issuing.ISSUES}
STATE_TINTS = {"draft": "not_applicable", "checked": "not_assessable", "issued": "pass"}


def state_cell(report: Report) -> b.Cell:
    return b.Tinted(report.get_state_display(), STATE_TINTS[report.state])


def _visible(request: Any, key: int) -> Report:
    return get_object_or_404(Report.objects.visible_to(request.user), pk=key)


def _url(report: Report, route: str = "numbered_report", *more: str) -> str:
    return reverse(route, args=[report.pk, *more])


def version_of(report: Report) -> str:
    """Of what the user had in front of them."""
    return report.content_digest[:16] or "none"


def step_job(job: Job, key: int, step: str, version: str, commentary: str | None) -> str:
    report = Report.objects.filter(pk=key).first()
    if report is None or ((version or step in SIGNS) and version_of(report) != version):
        raise Refused(
            gettext("Someone else has just changed %(report)s. Look at it again.") % {"report": report or key}
        )
    report.commentary = report.commentary if commentary is None else commentary
    STEPS[step](report, job.user, progress=job.progress)
    return ""


def start_step(request: Any, report: Report, step: str, version: str = "", commentary: str | None = None) -> Any:
    asked = {"key": report.pk, "step": step, "version": version, "commentary": commentary}
    return start_job(request, step_job, str(report), _url(report), **asked)


class DraftForm(PageForm):
    commentary = forms.CharField(
        label=_("Engineer's commentary"),
        required=False,
        max_length=LONGEST_COMMENTARY,
        widget=forms.Textarea({"rows": 4}),
        help_text=_("It opens the summary. Updating the draft reads the records again, and undoes any check."),
    )
    as_read = forms.CharField(required=False, widget=forms.HiddenInput)

    def __init__(self, data: Any, report: Report) -> None:
        # Of all that updating would overwrite.
        self.edition = hashlib.sha256(f"{report.commentary}{report.checked_at}".encode()).hexdigest()[:16]
        super().__init__(data, initial={"commentary": report.commentary, "as_read": self.edition})

    def clean(self) -> None:
        if self.cleaned_data.get("as_read", "") not in ("", self.edition):
            # The page that says so shows the report as it now is, so the next try may go through.
            self.data = {**dict(self.data.items()), "as_read": self.edition}
            raise forms.ValidationError(
                _(
                    "Someone has changed or checked this draft since you opened it, so nothing was saved. It is shown "
                    "above as it is now. Update it again to replace that."
                )
            )


class RevisionForm(PageForm):
    reason = forms.CharField(
        label=_("Reason for the revision"), max_length=200, help_text=_("The issued files stay as they are.")
    )


@page(issuing.VIEWS)
def report_page(request: Any, key: int) -> Any:
    report, may_draft = _visible(request, key), request.user.has_perm(issuing.DRAFTS)
    later = Report.objects.filter(number=report.number, revision__gt=report.revision).order_by("revision").last()
    is_issued, data = report.state == ReportState.ISSUED, request.POST if request.method == "POST" else None
    form = RevisionForm(data) if is_issued else DraftForm(data, report)
    if data is not None and not may_draft:
        raise PermissionDenied
    if form.is_valid() and not later:
        if is_issued:
            return start_step(request, issuing.revise(report, form.cleaned_data["reason"], request.user), "prepare")
        commentary = form.cleaned_data["commentary"].replace("\r\n", "\n")
        return start_step(request, report, "prepare", version_of(report), commentary)
    edits_commentary = may_draft and not is_issued and not form.errors
    return show(
        request,
        str(report),
        buttons=list(_buttons(request.user, report)),
        intro=_about(request.user, report, later, "" if edits_commentary else report.commentary),
        form=form if may_draft and not later else None,
        submit=_("Start a revision") if is_issued else _("Update the draft"),
        form_class="oi-one",
    )


def _bar(user: Any, report: Report) -> str:
    would_approve = report.state == ReportState.CHECKED and user.has_perm(issuing.ISSUES)
    return issuing.bar_to_approving(report, user) if would_approve else ""


def _buttons(user: Any, report: Report) -> Iterator[Button]:
    for file in report.files.all():
        yield Button({"pdf": "PDF", "xlsx": "Excel"}[file.file_format], _url(report, "report_file", file.file_format))
    steps = {"draft": ("check", _("Sign as checked")), "checked": ("issue", _("Approve and issue"))}
    if report.state in steps:
        step, text = steps[report.state]
        if report.content_digest and user.has_perm(SIGNS[step]) and not _bar(user, report):
            yield Button(text, _url(report, "sign_report", step, version_of(report)), post=True, primary=True)
        if user.has_perm(issuing.DISCARDS):
            yield Button(_("Discard…"), _url(report, "discard_report"))


def _about(user: Any, report: Report, later: Report | None, commentary: str) -> Iterator[b.Block]:
    if later:
        yield b.Text(
            b.Link(gettext("There is a later revision already: %(report)s.") % {"report": later}, _url(later)),
            "warning",
        )
    if bar := _bar(user, report):
        yield b.Text(bar, "warning")
    facts = [
        (gettext("State"), state_cell(report)),
        (gettext("Scope"), report.scope),
        (gettext("Period"), str(report.period)),
    ]
    facts += record_facts(report, "language", "units", "with_sheets", "revision_reason")
    if report.state == ReportState.ISSUED and user.has_perm("analyses.view_run"):
        facts.append(
            (
                gettext("Runs behind it"),
                b.Link(str(report.runs.count()), admin_url(Run, "changelist", reports=report.pk)),
            )
        )
    yield b.Facts(facts)
    yield signatures(report)
    rows = [
        [b.Link(str(file), _url(report, "report_file", file.file_format)), file.size, b.Aside(file.sha256)]
        for file in report.files.all()
    ]
    yield b.Table(
        gettext("Files"),
        columns({gettext("File"): 2, gettext("Bytes"): 1, "SHA-256": 4}),
        rows,
        gettext("Not made yet."),
    )
    if commentary:
        yield from (b.Heading(gettext("Engineer's commentary")), b.Text(commentary))


@page(issuing.VIEWS)
def report_file(request: Any, key: int, file_format: str) -> Any:
    file = get_object_or_404(_visible(request, key).files, file_format=file_format)
    try:
        return FileResponse(io.BytesIO(issuing.read(file)), as_attachment=True, filename=str(file))
    except Refused as refusal:
        messages.error(request, str(refusal))
        return redirect(_url(file.report))


@page(issuing.VIEWS)
@require_POST
def sign(request: Any, key: int, step: str, version: str) -> Any:
    if step not in SIGNS:
        raise Http404
    if not request.user.has_perm(SIGNS[step]):
        raise PermissionDenied
    return start_step(request, _visible(request, key), step, version)


@page(issuing.VIEWS, issuing.DISCARDS)
def discard(request: Any, key: int) -> Any:
    report = _visible(request, key)
    if report.state == ReportState.ISSUED:
        return redirect(_url(report))
    if request.method == "POST":
        issuing.discard(report, request.user)
        return redirect(admin_url(Report, "changelist"))
    warning = b.Text(gettext("The draft and its files will be deleted. A schedule will not make it again."), "warning")
    choices = [Button(_("Discard"), request.path, post=True, primary=True), Button(_("Keep it"), _url(report))]
    return show(request, str(report), [warning], closing_buttons=choices)


def schedule_job(job: Job, key: int) -> str:
    outcome = run_schedules(ReportSchedule.objects.visible_to(job.user).filter(pk=key), job.progress)
    if outcome.problems:
        raise Refused("\n".join(outcome.problems))
    return gettext("Drafts made: %(drafted)s. Mailed: %(mailed)s.") % {
        "drafted": len(outcome.drafted),
        "mailed": len(outcome.mailed),
    }


@page(issuing.DRAFTS, "analyses.view_reportschedule")
@require_POST
def run_schedule(request: Any, key: int) -> Any:
    schedule = get_object_or_404(ReportSchedule.objects.visible_to(request.user), pk=key)
    return start_job(request, schedule_job, str(schedule), admin_url(Report, "changelist"), key=key)


class LetterheadForm(PageForm, forms.ModelForm):
    logo = forms.FileField(
        label=_("Logo"), required=False, widget=forms.FileInput({"class": "oi-file"}), help_text=_("PNG or JPEG.")
    )
    no_logo = forms.BooleanField(label=_("Remove the logo"), required=False)

    class Meta:
        model = Letterhead
        fields = ("operator", "prefix")

    def clean_logo(self) -> bytes | None:
        return logo_png(file) if (file := self.cleaned_data["logo"]) else None


def _may_edit_letterhead(user: Any) -> bool:
    return user.has_perm("analyses.change_letterhead") and not is_limited(user)


@page()
def letterhead(request: Any) -> Any:
    if not _may_edit_letterhead(request.user):
        raise PermissionDenied
    current = Letterhead.current()
    form = LetterheadForm(request.POST or None, request.FILES or None, instance=current)
    if form.is_valid():
        current.logo_png = form.cleaned_data["logo"] or (b"" if form.cleaned_data["no_logo"] else current.logo_png)
        current.save()
        messages.success(request, gettext("The letterhead is saved. Issued reports keep their own."))
        return redirect("letterhead")
    logo = b.Thumbnail(gettext("Logo"), f"data:image/png;base64,{b64encode(current.logo_png).decode()}")
    return show(request, _("Letterhead"), [b.Text(logo)] if current.logo_png else [], form=form, submit=_("Save"))


MENU = (Menu("settings", 41, "branding_watermark", _("Letterhead"), "letterhead", _may_edit_letterhead),)
urlpatterns = [
    path("report/<int:key>/", report_page, name="numbered_report"),
    path("report/<int:key>/file.<str:file_format>", report_file, name="report_file"),
    path("report/<int:key>/sign/<str:step>/<str:version>/", sign, name="sign_report"),
    path("report/<int:key>/discard/", discard, name="discard_report"),
    path("report/schedule/<int:key>/run/", run_schedule, name="run_schedule"),
    path("report/letterhead/", letterhead, name="letterhead"),
]
