"""What the function that does a job is given, and may return."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.cache import cache
from django.db.models import Q, Sum

from analyses.models import JobRecord

DAY_S = 86_400


@dataclass
class Job:
    """Handed to the function that does the work, which returns a message. A `Refused` it raises is shown instead."""

    id: str
    user: Any
    # Where the page leads once the work is done.
    next_url: str = ""
    file_name: str = ""
    # What the message says, as JSON for a program.
    result: dict[str, Any] = field(default_factory=dict)
    _reported_at: float = field(default=0.0, repr=False)

    def progress(self, done: int, total: int) -> None:
        # In the cache, since a write to the database would stay hidden inside the work's own transaction.
        if done == total or time.monotonic() - self._reported_at > 0.3:
            # The work matters more than its progress bar.
            with suppress(Exception):
                cache.set(f"progress:{self.id}", (done, total), DAY_S)
            self._reported_at = time.monotonic()

    def download(self, file_name: str) -> Path:
        """Where to write a file that the page then offers under this name, for a day."""
        self.file_name = file_name
        path = download_path(self.id, file_name)
        path.parent.mkdir(parents=True, exist_ok=True)
        for old in path.parent.iterdir():
            # Another worker may be clearing these too.
            with suppress(FileNotFoundError):
                if old.stat().st_mtime < time.time() - DAY_S:
                    old.unlink()
        return path


@dataclass(frozen=True)
class Batches:
    """Returned in place of a message, to share the work among all the workers.

    `each(job, batch, **arguments)` is called for every list of `keys`, and returns JSON. It may be called again
    after a crash. `then(job, returned, **arguments)` gets what they returned, in order, and gives the message.
    """

    keys: Sequence[list[Any]]
    each: Callable[..., Any]
    then: Callable[..., str]
    # Further arguments for both.
    shared: dict[str, Any] = field(default_factory=dict)


def download_path(job_id: Any, file_name: str) -> Path:
    return Path(settings.MEDIA_ROOT) / "downloads" / f"{job_id}{Path(file_name).suffix}"


def progress_of(job: JobRecord) -> tuple[int, int]:
    """How much is done, and how much there is in all."""
    batches = job.steps.aggregate(finished=Sum("size", filter=Q(done=True), default=0), total=Sum("size", default=0))
    if batches["total"]:
        return batches["finished"], batches["total"]
    with suppress(Exception):
        return cache.get(f"progress:{job.pk}", (0, 0))
    return 0, 0
