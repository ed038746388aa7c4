"""Drafts the reports that have fallen due, once each, and mails them."""

import logging
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import Any, NoReturn

from django.core.exceptions import ValidationError
from django.core.mail import EmailMessage
from django.db import connection, transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django_tasks import task

from analyses.models import Action, Report, ReportSchedule, ScheduledPeriod
from analyses.periods import Period
from analyses.recompute import Progress
from analyses.tracking.due import due_inspections
from integrity.commands import Refused
from integrity.reports import issuing
from integrity.reports.fleet import as_it_reads
from integrity.reports.tracking import due_basis

logger = logging.getLogger(__name__)

# Mail servers commonly refuse more, once it is encoded.
MOST_ATTACHED_MB = 15
MOST_IN_DIGEST = 40


@dataclass
class Outcome:
    drafted: list[Report] = field(default_factory=list)
    mailed: list[Report] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


def next_period(schedule: ReportSchedule) -> Period:
    last = max((each.ends_on for each in schedule.periods.all()), default=date.min)
    period = Period.around(max(schedule.starts_on, last), schedule.every)
    return period.following if period.ends_on == last else period


def run_schedules(schedules: Any = None, progress: Progress | None = None) -> Outcome:
    """Safe to call at any time, and again: whatever an earlier call missed or left half done is taken up."""
    outcome = Outcome()
    for schedule in (ReportSchedule.objects.all() if schedules is None else schedules).filter(paused=False):
        try:
            while _claim_next(schedule):
                pass
        except ValidationError as error:
            # Its asset has left its field, and may no longer be the recipients' business.
            logger.warning("The schedule %s cannot draft: %s", schedule, error)
            outcome.problems.append(f"{schedule}: {' '.join(error.messages)}")
        for period in schedule.periods.exclude(report=None).order_by("ends_on"):
            try:
                _complete(schedule, period, outcome, progress)
            except Exception as error:
                logger.exception("The schedule %s stopped at %s", schedule, period)
                outcome.problems.append(f"{schedule}, {period.report}: {error}")
    return outcome


@task
def run_schedules_in_background() -> None:
    run_schedules()


def watch_schedules() -> NoReturn:
    """For a worker: at its start, for what fell due while the machine was off, and then every hour."""
    while True:
        try:
            if ReportSchedule.objects.filter(paused=False).exists():
                run_schedules_in_background.enqueue()
        except Exception:
            logger.exception("The report schedules could not be started")
        connection.close()
        time.sleep(3600)


@transaction.atomic
def _claim_next(schedule: ReportSchedule) -> bool:
    period = next_period(ReportSchedule.objects.select_for_update().get(pk=schedule.pk))
    if (timezone.localdate() - period.ends_on).days <= schedule.wait_days:
        return False
    report = issuing.start(Report(**schedule.coverage, **period._asdict()))
    schedule.periods.create(ends_on=period.ends_on, report=report, mail_is_due=bool(schedule.addresses))
    return True


def _complete(schedule: ReportSchedule, period: Any, outcome: Outcome, progress: Progress | None) -> None:
    report = period.report
    if not report.content_digest:
        with as_it_reads(report):
            name = _("Schedule “%(name)s”") % {"name": schedule}
        issuing.prepare(report, name=name, progress=progress)
        outcome.drafted.append(report)
    itself = ScheduledPeriod.objects.filter(pk=period.pk)
    # Whoever clears the mark sends the mail, so two workers cannot both send it.
    if period.mail_is_due and itself.filter(mail_is_due=True).update(mail_is_due=False) and schedule.addresses:
        try:
            with as_it_reads(report):
                _mail(report, schedule.addresses).send()
        except (OSError, Refused):
            itself.update(mail_is_due=True)
            raise
        outcome.mailed.append(report)


def _mail(report: Report, addresses: list[str]) -> EmailMessage:
    files = list(report.files.all())
    fits = sum(file.size for file in files) <= MOST_ATTACHED_MB * 1_000_000
    about = f"{_('Integrity report')} {report}: {report.scope}, {report.period}"
    opening = _("The draft is attached.") if fits else _("The draft is too large to attach. It is under Reports.")
    body = "\n".join([about, "", opening, "", *digest(report.assets())])
    message = EmailMessage(" ".join(about.split()), body, to=addresses)
    for file in files if fits else ():
        message.attach(str(file), issuing.read(file))
    return message


def digest(assets: Any) -> Iterator[str]:
    """What is overdue today."""
    today = timezone.localdate()
    actions = Action.objects.filter(anomaly__asset__in=assets.values("pk"), done_on=None, due_on__lt=today)
    lists = {
        _("Inspections overdue"): [
            (due.due_on, due.asset.code, due_basis(due)) for due in due_inspections(assets) if due.is_overdue
        ],
        _("Actions overdue"): list(actions.values_list("due_on", "anomaly__asset__code", "description")),
    }
    for title, rows in lists.items():
        yield f"{title} ({today}): {len(rows)}"
        yield from (f"  {day}  {code}  {' '.join(what.split())}" for day, code, what in rows[:MOST_IN_DIGEST])
        yield "  …\n" if len(rows) > MOST_IN_DIGEST else ""
