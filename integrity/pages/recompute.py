"""Recomputing from the admin."""

from typing import Any

from django.shortcuts import get_object_or_404
from django.urls import path, reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from analyses.recompute import Counts, recompute
from assets.models import Asset
from integrity.jobs import Job, start_job
from integrity.pages.frame import page

PERMISSION = "analyses.add_run"


def counts_message(counts: Counts) -> str:
    return _("Runs computed: %(computed)s. Unchanged: %(unchanged)s.") % vars(counts)


def recompute_job(job: Job, keys: list[int] | None) -> str:
    assets = Asset.objects.visible_to(job.user)
    chosen = assets if keys is None else assets.filter(pk__in=keys)
    return counts_message(recompute(chosen, user=job.user, progress=job.progress))


def start_recompute(request: Any, keys: list[int] | None, next_url: str) -> Any:
    return start_job(request, recompute_job, _("Recompute"), next_url, keys=keys)


@page(PERMISSION)
@require_POST
def recompute_page(request: Any, key: int | None = None) -> Any:
    if key is None:
        return start_recompute(request, None, reverse("admin:index"))
    asset = get_object_or_404(Asset.objects.visible_to(request.user), pk=key)
    return start_recompute(request, [asset.pk], reverse("asset", args=[asset.pk]))


urlpatterns = [
    path("recompute/", recompute_page, name="recompute"),
    path("asset/<int:key>/recompute/", recompute_page, name="recompute"),
]
