"""Asks for a job, and finds it again."""

from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import Http404, HttpResponseRedirect
from django.shortcuts import redirect
from django.utils import translation

from analyses.models import JobRecord, JobStep
from assets.units.display import current_system
from integrity.jobs.job import Batches
from integrity.jobs.steps import call_workers, path_of

Work = Callable[..., str | Batches]


def submit(user: Any, work: Work, title: Any, next_url: str = "", /, **arguments: Any) -> JobRecord:
    """Run `work(job, **arguments)` as this user, in the present language and units. A crash has it run again."""
    with transaction.atomic():
        job = JobRecord.objects.create(
            user=user,
            title=str(title),
            next_url=next_url,
            language=translation.get_language() or settings.LANGUAGE_CODE,
            units=current_system(),
            arguments=arguments,
        )
        step = job.steps.create(kind=JobStep.Kind.OPENING, work=path_of(work))
    call_workers([step])
    return job


def start_job(request: Any, work: Work, title: str, next_url: str = "", **arguments: Any) -> HttpResponseRedirect:
    """Submit the work, and go to the page that follows it."""
    return redirect("job", submit(request.user, work, title, next_url, **arguments).pk)


def own_job(user: Any, job_id: str) -> JobRecord:
    try:
        return JobRecord.objects.get(pk=job_id, user=user)
    except (JobRecord.DoesNotExist, ValidationError):
        raise Http404 from None
