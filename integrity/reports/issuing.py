"""Draft, check, issue, revise. Pages, commands and schedules all go through these functions.

`user` is None at the command line, where `name` says who signs. A signature stands only for content that is still true.
"""

import hashlib
import uuid
from typing import Any

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.core.files.base import ContentFile
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from analyses.models import Letterhead, Report, ReportFile, ReportState
from analyses.recompute import Progress, recompute
from analyses.standing import stale_assets
from assets.models.record import batches
from integrity import documents
from integrity.commands import Refused
from integrity.reports.fleet import Content, as_it_reads, content_of

VIEWS, DRAFTS, DISCARDS = "analyses.view_report", "analyses.add_report", "analyses.delete_report"
CHECKS, ISSUES, RECOMPUTES = "analyses.check_report", "analyses.issue_report", "analyses.add_run"


@transaction.atomic
def start(report: Report, user: Any = None) -> Report:
    """Give a new report its number. `prepare` then makes its files."""
    report.clean()
    stem = f"{Letterhead.current().prefix}-{report.ends_on.year}-"
    taken = [number.removeprefix(stem) for number in Report.objects.values_list("number", flat=True)]
    report.number = f"{stem}{max((int(each) for each in taken if each.isdecimal()), default=0) + 1:03}"
    report.prepared_by = user
    report.save()
    _allow(user, DRAFTS, report)
    return report


def prepare(report: Report, user: Any = None, name: str = "", progress: Progress | None = None) -> None:
    """Make the draft's files from the records as they now are. A check that was made before lapses."""
    _allow(user, DRAFTS, report)
    _expect(report, ReportState.DRAFT, ReportState.CHECKED)
    content = _current_content(report, user, progress)
    _store(content, _signature("prepared", user, name) | _UNCHECKED, progress)


def check(report: Report, user: Any = None, name: str = "", progress: Progress | None = None) -> None:
    _allow(user, CHECKS, report)
    _expect(report, ReportState.DRAFT)
    content = _content_as_read(report, user, progress)
    _store(content, _signature("checked", user, name) | {"state": ReportState.CHECKED}, progress)


def issue(report: Report, user: Any = None, name: str = "", progress: Progress | None = None) -> None:
    """From here on the report, its files and its list of runs never change."""
    _allow(user, ISSUES, report)
    _expect(report, ReportState.CHECKED)
    if refusal := bar_to_approving(report, user, name):
        raise Refused(refusal)
    content = _content_as_read(report, user, progress)
    _store(content, _signature("issued", user, name) | {"state": ReportState.ISSUED}, progress)


def bar_to_approving(report: Report, user: Any, name: str = "") -> str:
    if settings.INTEGRITY_SINGLE_USER or not _is_own(report, user, name):
        return ""
    return _("Nobody approves a report that they prepared. If you work alone, set INTEGRITY_SINGLE_USER to true.")


@transaction.atomic
def revise(report: Report, reason: str, user: Any = None) -> Report:
    """The next revision of an issued report, as a draft for `prepare`."""
    _allow(user, DRAFTS, report)
    _expect(report, ReportState.ISSUED)
    if later := Report.objects.filter(number=report.number, revision__gt=report.revision).first():
        raise Refused(_("There is a later revision already: %(report)s.") % {"report": later})
    if not reason.strip():
        raise Refused(_("A revision needs its reason."))
    kept = {name: getattr(report, name) for name in ("number", "starts_on", "ends_on", "commentary")}
    revision = Report(
        **report.coverage, **kept, revision=report.revision + 1, revision_reason=reason.strip(), prepared_by=user
    )
    revision.full_clean()
    revision.save()
    return revision


@transaction.atomic
def discard(report: Report, user: Any = None) -> None:
    _allow(user, DISCARDS, report)
    _expect(report, ReportState.DRAFT, ReportState.CHECKED)
    _remove_files(report)
    report.delete()


def read(file: ReportFile) -> bytes:
    """Only if it is still the file that was made."""
    try:
        with file.file.storage.open(str(file.file.name)) as stored:
            content = stored.read()
    except OSError:
        raise Refused(_("The file %(name)s is missing. Restore it from a backup.") % {"name": file}) from None
    if hashlib.sha256(content).hexdigest() != file.sha256:
        raise Refused(_("The file %(name)s does not match its checksum. Restore it from a backup.") % {"name": file})
    return content


_UNCHECKED = {"state": ReportState.DRAFT, "checked_by": None, "checked_name": "", "checked_at": None}


def _allow(user: Any, permission: str, report: Report) -> None:
    if user is not None and not (user.has_perm(permission) and Report.objects.visible_to(user).contains(report)):
        raise PermissionDenied


def _is_own(report: Report, user: Any, name: str) -> bool:
    printed = _signature("issued", user, name)["issued_name"].casefold()
    if user is not None and report.prepared_by_id:
        return user.pk == report.prepared_by_id
    return bool(printed) and printed == report.prepared_name.casefold()


def _expect(report: Report, *states: str) -> None:
    if report.state not in states:
        refusals = {
            "draft": _("%(report)s is a draft. It has to be checked, and then issued."),
            "checked": _("%(report)s has been checked, and is yet to be issued."),
            "issued": _("%(report)s has been issued and cannot change. A correction is a new revision."),
        }
        raise Refused(refusals[report.state] % {"report": report})


def _signature(step: str, user: Any, name: str) -> dict[str, Any]:
    printed = (user.get_full_name() or user.get_username()) if user else name.strip()
    return {f"{step}_by": user, f"{step}_name": printed[:200], f"{step}_at": timezone.now()}


def _current_content(report: Report, user: Any, progress: Progress | None) -> Content:
    if user is None or user.has_perm(RECOMPUTES):
        recompute(report.assets(), user=user, progress=progress)
    with as_it_reads(report):
        return content_of(report, progress=progress)


def _content_as_read(report: Report, user: Any, progress: Progress | None) -> Content:
    content = _current_content(report, user, progress)
    if stale := content.state.stale or stale_assets(report.assets()).count():
        raise Refused(
            _("Assets with stale verdicts: %(count)s. Recompute them before signing this report.") % {"count": stale}
        )
    if content.digest != report.content_digest:
        _store(content, _UNCHECKED, progress)
        changed = _(
            "The records have changed since %(report)s was made. It is now an up-to-date draft: read it, and "
            "check it again."
        )
        raise Refused(changed % {"report": report})
    return content


def _store(content: Content, changes: dict[str, Any], progress: Progress | None) -> None:
    """All of it or nothing. The files are made first, so that the database is not held meanwhile."""
    report = content.state.report
    as_found = {name: getattr(report, name) for name in ("pk", "state", "content_digest", "prepared_at")}
    for name, value in (changes | {"content_digest": content.digest}).items():
        setattr(report, name, value)
    files: list[ReportFile] = []
    try:
        with as_it_reads(report):
            document = content.document()
            for file_format in documents.FORMATS:
                made = documents.render(document, file_format, progress)
                file = ReportFile(
                    report=report, file_format=file_format, size=len(made), sha256=hashlib.sha256(made).hexdigest()
                )
                file.file.save(f"{uuid.uuid4().hex}.{file_format}", ContentFile(made), save=False)
                files.append(file)
        with transaction.atomic():
            if not Report.objects.select_for_update().filter(**as_found).exists():
                raise Refused(_("Someone else has just changed %(report)s. Look at it again.") % {"report": report})
            _remove_files(report)
            ReportFile.objects.bulk_create(files)
            for keys in batches(entry.run_id for entry in content.state.entries if report.state == ReportState.ISSUED):
                report.runs.add(*keys)
            report.save()
    except BaseException:
        for file in files:
            file.file.delete(save=False)
        raise


def _remove_files(report: Report) -> None:
    old = list(report.files.all())
    report.files.all().delete()
    transaction.on_commit(lambda: [file.file.delete(save=False) for file in old], robust=True)
