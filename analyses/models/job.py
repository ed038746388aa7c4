"""Background work. These rows say what is left to do; the queue only calls a worker to it."""

import uuid

from django.conf import settings
from django.db import models
from django.utils import timezone

from assets.postgresql.ordering import OrderedJSON


class JobState(models.TextChoices):
    WAITING = "waiting", "waiting"
    RUNNING = "running", "running"
    DONE = "done", "done"
    REFUSED = "refused", "refused"
    FAILED = "failed", "failed"


class JobRecord(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    # None is the command line.
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, "+", null=True, blank=True)
    title = models.TextField()
    language = models.CharField(max_length=10)
    units = models.CharField(max_length=10)
    arguments = OrderedJSON(default=dict)
    asked_at = models.DateTimeField(default=timezone.now)

    state = models.CharField(max_length=10, choices=JobState, default=JobState.WAITING)
    message = models.TextField(blank=True)
    result = OrderedJSON(default=dict)
    next_url = models.TextField(blank=True)
    file_name = models.TextField(blank=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.title

    @property
    def finished(self) -> bool:
        return self.state not in (JobState.WAITING, JobState.RUNNING)


class JobStep(models.Model):
    """What one worker does at a time. A job's steps are deleted when it finishes."""

    class Kind(models.TextChoices):
        OPENING = "opening", "opening"
        BATCH = "batch", "batch"
        CLOSING = "closing", "closing"

    job = models.ForeignKey(JobRecord, models.CASCADE, "steps")
    kind = models.CharField(max_length=10, choices=Kind)
    # The dotted path of a function.
    work = models.CharField(max_length=200)
    keys = OrderedJSON(default=list)
    size = models.PositiveIntegerField(default=0)
    attempts = models.PositiveSmallIntegerField(default=0)
    done = models.BooleanField(default=False)
    failed = models.BooleanField(default=False)
    # A list of one, so that any value may be in it.
    returned = OrderedJSON(default=list)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.work
