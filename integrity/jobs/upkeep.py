"""What each worker does every few seconds, beside its work."""

import logging
import time
from datetime import timedelta
from typing import NoReturn

from django.conf import settings
from django.core.cache import cache
from django.db import close_old_connections
from django.utils import timezone
from django_tasks_db.models import DBTaskResult

from analyses.models import JobRecord, JobState, JobStep
from integrity.jobs.claims import claim
from integrity.jobs.steps import call_workers, is_due

logger = logging.getLogger(__name__)

EVERY_S = 3
KEPT = timedelta(days=7)
_SEEN, _SEEN_FOR_S = "worker-seen", 60


def keep_up() -> NoReturn:
    failing = False
    while True:
        try:
            close_old_connections()
            note_alive()
            call_for_lost_steps()
            forget_old_jobs()
        except Exception as error:
            if not failing:
                logger.error("The worker cannot reach the database or the queue: %s", error)
            failing = True
        else:
            failing = False
        time.sleep(EVERY_S)


def note_alive() -> None:
    cache.set(_SEEN, True, _SEEN_FOR_S)


def a_worker_is_alive() -> bool:
    return bool(cache.get(_SEEN))


def call_for_lost_steps() -> None:
    """With the queue empty, a step that nobody holds was lost: its worker was killed, or the queue was wiped."""
    if not _queue_is_empty():
        return
    lost = []
    for step in JobStep.objects.filter(done=False).order_by("pk").only("job", "kind"):
        with claim(step.pk) as free:
            if free and is_due(step):
                lost.append(step)
    if lost:
        call_workers(lost)


def forget_old_jobs() -> None:
    before = timezone.now() - KEPT
    jobs = JobRecord.objects.filter(asked_at__lt=before).exclude(state__in=(JobState.WAITING, JobState.RUNNING))
    for old in (jobs, DBTaskResult.objects.filter(enqueued_at__lt=before)):
        # Asked first, since even an empty deletion would wait for SQLite's lock.
        if old.exists():
            old.delete()


def _queue_is_empty() -> bool:
    if not settings.REDIS_URL:
        return not DBTaskResult.objects.ready().exists()
    from django_rq import get_queue

    return all(get_queue(name).is_empty() for name in settings.QUEUE_NAMES)
