"""Long work, done by a worker while a page shows its progress."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from django.conf import settings
from django.contrib.auth import get_user_model
from django.core.cache import cache
from django.http import HttpResponseRedirect
from django.shortcuts import redirect
from django.utils import translation
from django.utils.module_loading import import_string
from django_tasks import task

from assets.units.display import current_system, using_units
from integrity.commands import Refused

DAY_S = 86_400


@dataclass
class Job:
    """Handed to the function that does the work, which returns a message. A `Refused` it raises is shown instead."""

    id: str
    user: Any
    # Where the page leads once the work is done.
    next_url: str = ""
    file_name: str = ""
    _reported_at: float = field(default=0.0, repr=False)

    def progress(self, done: int, total: int) -> None:
        # In the cache, since a write to the database would stay hidden inside the work's own transaction.
        if done == total or time.monotonic() - self._reported_at > 0.3:
            cache.set(f"progress:{self.id}", (done, total), DAY_S)
            self._reported_at = time.monotonic()

    def download(self, file_name: str) -> Path:
        """Where to write a file that the page then offers under this name, for a day."""
        self.file_name = file_name
        path = download_path(self.id, file_name)
        path.parent.mkdir(parents=True, exist_ok=True)
        for old in path.parent.iterdir():
            if old.stat().st_mtime < time.time() - DAY_S:
                old.unlink(missing_ok=True)
        return path


def download_path(job_id: str, file_name: str) -> Path:
    return Path(settings.MEDIA_ROOT) / "downloads" / f"{job_id}{Path(file_name).suffix}"


def progress_of(job_id: str) -> tuple[int, int]:
    return cache.get(f"progress:{job_id}", (0, 0))


def start_job(
    request: Any, work: Callable[..., str], title: str, next_url: str = "", **arguments: Any
) -> HttpResponseRedirect:
    """Run `work(job, **arguments)` as this user, in their language and units. It may be run twice after a crash."""
    result = run_job.enqueue(
        work=f"{work.__module__}.{work.__name__}",
        title=str(title),
        next_url=next_url,
        user_id=request.user.pk,
        language=translation.get_language() or settings.LANGUAGE_CODE,
        units=current_system(),
        arguments=arguments,
    )
    return redirect("job", result.id)


@task(takes_context=True)
def run_job(
    context: Any, work: str, title: str, next_url: str, user_id: int, language: str, units: str, arguments: dict
) -> dict[str, Any]:
    job = Job(context.task_result.id, get_user_model().objects.get(pk=user_id), next_url)
    with translation.override(language), using_units(units):
        try:
            message = import_string(work)(job, **arguments)
        except Refused as refusal:
            return {"message": str(refusal), "refused": True, "next_url": job.next_url, "file_name": ""}
        return {"message": str(message), "refused": False, "next_url": job.next_url, "file_name": job.file_name}
