"""`--on-workers`: a command hands its work to the running workers, and waits for them."""

import time
from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext as _

from analyses.models import JobState
from integrity.commands import Refused, tell
from integrity.commands.selection import progress_line
from integrity.jobs import progress_of, submit
from integrity.jobs.starting import Work
from integrity.pages.jobs import failure_message

PATIENCE_S = 5


def add_workers_option(parser: ArgumentParser) -> None:
    parser.add_argument("--on-workers", action="store_true", help=_("share the work among the running workers"))


def done_by_workers(work: Work, title: str, **arguments: Any) -> dict[str, Any]:
    """The job's result. If the command is interrupted, the job goes on."""
    job, report = submit(None, work, title, **arguments), progress_line(title)
    tell_at = time.monotonic() + PATIENCE_S
    while not job.finished:
        done, total = progress_of(job)
        if done < total:
            report(done, total)
        elif job.state == JobState.WAITING and time.monotonic() > tell_at:
            tell(_("Waiting for the worker…"))
            tell_at = float("inf")
        time.sleep(0.2)
        job.refresh_from_db()
    if job.state != JobState.DONE:
        raise Refused(job.message or failure_message())
    return job.result
