"""Does the steps of jobs. A step may be called for any number of times: one worker does it, and the rest pass on."""

import logging
import time
from collections.abc import Callable, Iterable
from typing import Any

from django.db import InterfaceError, OperationalError, close_old_connections, connection, transaction
from django.utils import translation
from django.utils.module_loading import import_string
from django_tasks import task

from analyses.models import JobRecord, JobState, JobStep
from assets.units.display import using_units
from integrity.commands import Refused
from integrity.jobs.claims import claim
from integrity.jobs.job import Batches, Job

logger = logging.getLogger(__name__)

# A step that has taken this many workers down with it would take them all.
MOST_ATTEMPTS = 3
Kind = JobStep.Kind


def path_of(function: Callable[..., Any]) -> str:
    return f"{function.__module__}.{function.__name__}"


def call_workers(steps: Iterable[JobStep]) -> None:
    # The database's queue goes by priority, and RQ by the queue's name.
    behind = take_step.using(queue_name="batches", priority=-1 if take_step.get_backend().supports_priority else 0)
    try:
        with transaction.atomic():
            for step in steps:
                (behind if step.kind == Kind.BATCH else take_step).enqueue(step.pk)
    except Exception as error:
        logger.error("The queue cannot be reached. The work is kept until it can: %s", error)


@task
def take_step(step_id: int) -> None:
    # RQ's worker does not itself replace a connection that has been lost.
    if not connection.in_atomic_block:
        close_old_connections()
    try:
        _take(step_id)
    except (OperationalError, InterfaceError) as error:
        logger.error("Step %s will be tried again, as the database failed it: %s", step_id, error)


def is_due(step: JobStep) -> bool:
    return (
        step.kind != Kind.CLOSING or not JobStep.objects.filter(job=step.job_id, kind=Kind.BATCH, done=False).exists()
    )


def _take(step_id: int) -> None:
    with claim(step_id) as held:
        step = JobStep.objects.filter(pk=step_id, done=False).select_related("job").first() if held else None
        if step is None or not is_due(step):
            return
        _attempt(step)
    # A job of one batch, and the end of any job, need not wait behind other jobs' batches.
    left = list(JobStep.objects.filter(job=step.job_id, done=False).order_by("pk")[:3])
    if step.kind == Kind.OPENING and len(left) > 2:
        call_workers(step.job.steps.filter(kind=Kind.BATCH).order_by("pk").only("job", "kind"))
    elif left and (step.kind == Kind.OPENING or left[0].kind == Kind.CLOSING):
        _take(left[0].pk)


def _attempt(step: JobStep) -> None:
    record = step.job
    job = Job(str(record.pk), record.user, record.next_url)
    if step.attempts >= MOST_ATTEMPTS:
        logger.error("Job %s: step %s (%s) is given up after %s attempts", job.id, step.pk, step, step.attempts)
        return _fail(step, job)
    if step.kind == Kind.CLOSING and record.steps.filter(failed=True).exists():
        return _fail(step, job)
    if step.attempts:
        logger.warning("Job %s: step %s (%s) was cut short, and is done again", job.id, step.pk, step)
    _note(step, attempts=step.attempts + 1)
    if record.state == JobState.WAITING:
        JobRecord.objects.filter(pk=record.pk).update(state=JobState.RUNNING)
    started = time.monotonic()
    with translation.override(record.language), using_units(record.units):
        try:
            _keep(step, job, import_string(step.work)(job, *_given_to(step), **record.arguments))
        except Refused as refusal:
            job.file_name = ""
            _finish(job, JobState.REFUSED, str(refusal))
        except (OperationalError, InterfaceError):
            raise
        except Exception:
            logger.exception("Job %s: step %s (%s) broke", job.id, step.pk, step)
            _fail(step, job)
    logger.info("Job %s: step %s (%s) took %.1f s", job.id, step.pk, step, time.monotonic() - started)
    return None


def _given_to(step: JobStep) -> list[Any]:
    if step.kind == Kind.CLOSING:
        batches = step.job.steps.filter(kind=Kind.BATCH).order_by("pk")
        return [[value for (value,) in batches.values_list("returned", flat=True)]]
    return [step.keys] if step.kind == Kind.BATCH else []


def _keep(step: JobStep, job: Job, returned: Any) -> None:
    if step.kind == Kind.BATCH:
        _note(step, done=True, returned=[returned])
    elif isinstance(returned, Batches):
        each, then = path_of(returned.each), path_of(returned.then)
        batches = [JobStep(job=step.job, kind=Kind.BATCH, work=each, keys=it, size=len(it)) for it in returned.keys]
        with transaction.atomic():
            JobStep.objects.bulk_create([*batches, JobStep(job=step.job, kind=Kind.CLOSING, work=then)])
            JobRecord.objects.filter(pk=job.id).update(arguments=step.job.arguments | returned.shared)
            _note(step, done=True)
    else:
        _finish(job, JobState.DONE, str(returned))


def _note(step: JobStep, **values: Any) -> None:
    JobStep.objects.filter(pk=step.pk).update(**values)


def _fail(step: JobStep, job: Job) -> None:
    """The other batches go on, and the job fails once they are done."""
    if step.kind == Kind.BATCH:
        _note(step, done=True, failed=True)
    else:
        job.file_name = ""
        _finish(job, JobState.FAILED)


@transaction.atomic
def _finish(job: Job, state: str, message: str = "") -> None:
    JobRecord.objects.filter(pk=job.id).update(
        state=state, message=message, result=job.result, next_url=job.next_url, file_name=job.file_name
    )
    JobStep.objects.filter(job__pk=job.id).delete()
