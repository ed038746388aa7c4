"""Recomputing from the admin."""

from typing import Any

from django.shortcuts import get_object_or_404
from django.urls import path, reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from analyses.recompute import Counts, counts_of, due_batches, recompute_batch
from assets.models import Asset
from integrity.jobs import Batches, Job, start_job
from integrity.pages.frame import page

PERMISSION = "analyses.add_run"


def counts_message(counts: Counts) -> str:
    return _("Runs computed: %(computed)s. Unchanged: %(unchanged)s.") % vars(counts)


def _chosen(job: Job, keys: list[int] | None) -> Any:
    assets = Asset.objects.visible_to(job.user)
    return assets if keys is None else assets.filter(pk__in=keys)


def recompute_job(job: Job, keys: list[int] | None, everything: bool = False) -> Batches:
    return Batches(due_batches(_chosen(job, keys), everything), each=_recompute_batch, then=_count_runs)


def _recompute_batch(job: Job, batch: list[int], **_arguments: Any) -> int:
    return recompute_batch(batch, job.user)


def _count_runs(job: Job, computed: list[int], keys: list[int] | None, **_arguments: Any) -> str:
    counts = counts_of(_chosen(job, keys), sum(computed))
    job.result = vars(counts)
    return counts_message(counts)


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
