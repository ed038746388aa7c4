"""Long work is answered at once with a job, which is polled until it is done."""

from typing import Any

from django.urls import resolve, reverse
from django.utils.translation import gettext_lazy
from django_tasks import TaskResultStatus
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from assets.models import Asset
from integrity.api.frame import UID, Resource
from integrity.api.values import shape
from integrity.api.writing import find
from integrity.jobs import progress_of
from integrity.pages import recompute
from integrity.pages.jobs import job_download, own_job

JobState = shape(
    "Job",
    {
        "id": serializers.UUIDField(),
        "url": serializers.CharField(),
        "state": serializers.ChoiceField(("waiting", "running", "done", "refused", "failed")),
        "finished": serializers.BooleanField(),
        "done": serializers.IntegerField(),
        "total": serializers.IntegerField(),
        "message": serializers.CharField(allow_null=True),
        "file": serializers.CharField(allow_null=True),
    },
)
BY_ID = OpenApiParameter("id", {"type": "string", "format": "uuid"}, "path")
STATES = {TaskResultStatus.READY: "waiting", TaskResultStatus.RUNNING: "running", TaskResultStatus.SUCCESSFUL: "done"}


def accepted(request: Any, started: Any) -> Response:
    """`started` is the redirect that `start_job` gives a page."""
    state = _state(request, resolve(started.url).kwargs["job_id"])
    return Response(state, 202, headers={"Location": state["url"]})


def _state(request: Any, job_id: str) -> dict[str, Any]:
    result = own_job(request, job_id)
    outcome = result.return_value if result.status == TaskResultStatus.SUCCESSFUL else {}
    url = request.build_absolute_uri(reverse("jobs-detail", args=[job_id]))
    done, total = progress_of(job_id)
    return {
        "id": job_id,
        "url": url,
        "state": "refused" if outcome.get("refused") else STATES.get(result.status, "failed"),
        "finished": result.is_finished,
        "done": done,
        "total": total,
        "message": outcome.get("message") or None,
        "file": f"{url}file/" if outcome.get("file_name") else None,
    }


class Jobs(Resource):
    title = gettext_lazy("Follow long work, and fetch its file")
    lookup_field, lookup_value_regex = "id", UID

    @extend_schema(parameters=[BY_ID], responses=JobState)
    def retrieve(self, request: Any, id: str) -> Response:
        return Response(_state(request, id))

    @extend_schema(parameters=[BY_ID], responses={(200, "application/octet-stream"): bytes})
    @action(detail=True)
    def file(self, request: Any, id: str) -> Any:
        return job_download(request, id)


RecomputeRequest = shape("Recompute", {"asset": serializers.CharField(required=False)})


class Recompute(Resource):
    title = gettext_lazy("Bring the verdicts up to date with the records")
    permissions = (recompute.PERMISSION,)

    @extend_schema(request=RecomputeRequest, responses={202: JobState})
    def create(self, request: Any) -> Response:
        code = RecomputeRequest.read(request.data).get("asset")
        keys = [find(Asset.objects.visible_to(request.user), "asset", code=code).pk] if code else None
        return accepted(request, recompute.start_recompute(request, keys, ""))
