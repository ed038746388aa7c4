"""`/health/`, for a load balancer or a monitor. It needs no sign-in, and says only what works."""

import logging
import tempfile
from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.http import JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from analyses.models import JobRecord
from integrity.jobs.upkeep import a_worker_is_alive

logger = logging.getLogger(__name__)


@require_safe
@never_cache
def health(request: Any) -> JsonResponse:
    works = {
        "database": _answer(JobRecord.objects.exists) is not None,
        "files": _answer(_write_a_file) is not None,
        "cache": (worker := _answer(a_worker_is_alive)) is not None,
    }
    # Without a worker, jobs wait but the pages still serve.
    return JsonResponse(works | {"worker": bool(worker)}, status=200 if all(works.values()) else 503)


def _write_a_file() -> int:
    with tempfile.TemporaryFile(dir=settings.INTEGRITY_HOME, buffering=0) as file:
        return file.write(b".")


def _answer(probe: Callable[[], Any]) -> Any:
    try:
        return probe()
    except Exception as error:
        logger.error("The health check failed: %s", error)
        return None
