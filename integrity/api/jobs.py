"""Long work is answered at once with a job, which is polled until it is done."""

from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from analyses.models import JobRecord, JobState
from assets.models import Asset
from integrity.api.errors import find
from integrity.api.frame import UID, Resource
from integrity.api.values import shape
from integrity.jobs import own_job, progress_of, submit
from integrity.pages import recompute
from integrity.pages.jobs import failure_message, job_download

JobRow = shape(
    "Job",
    {
        "id": serializers.UUIDField(),
        "url": serializers.CharField(),
        "state": serializers.ChoiceField(JobState.values),
        "finished": serializers.BooleanField(),
        "done": serializers.IntegerField(),
        "total": serializers.IntegerField(),
        "message": serializers.CharField(allow_null=True),
        "result": serializers.DictField(allow_null=True),
        "file": serializers.CharField(allow_null=True),
    },
)
FILE = {(200, "application/octet-stream"): bytes}
BY_ID = OpenApiParameter("id", {"type": "string", "format": "uuid"}, "path")


def accepted(request: Any, job: JobRecord) -> Response:
    state = _state(request, job)
    return Response(state, 202, headers={"Location": state["url"]})


def _state(request: Any, job: JobRecord) -> dict[str, Any]:
    url = request.build_absolute_uri(reverse("jobs-detail", args=[job.pk]))
    done, total = progress_of(job)
    return {
        "id": job.pk,
        "url": url,
        "state": job.state,
        "finished": job.finished,
        "done": done,
        "total": total,
        "message": failure_message() if job.state == JobState.FAILED else job.message or None,
        "result": job.result or None,
        "file": f"{url}file/" if job.file_name else None,
    }


class Jobs(Resource):
    title = gettext_lazy("Follow long work, and fetch its file")
    lookup_field, lookup_value_regex = "id", UID

    @extend_schema(parameters=[BY_ID], responses=JobRow)
    def retrieve(self, request: Any, id: str) -> Response:
        return Response(_state(request, own_job(request.user, id)))

    @extend_schema(parameters=[BY_ID], responses=FILE)
    @action(detail=True)
    def file(self, request: Any, id: str) -> Any:
        return job_download(request, id)


RecomputeRequest = shape(
    "Recompute", {"asset": serializers.CharField(required=False), "all": serializers.BooleanField(default=False)}
)


class Recompute(Resource):
    title = gettext_lazy("Bring the verdicts up to date with the records")
    permissions = (recompute.PERMISSION,)

    @extend_schema(request=RecomputeRequest, responses={202: JobRow})
    def create(self, request: Any) -> Response:
        asked = RecomputeRequest.read(request.data)
        code = asked.get("asset")
        keys = [find(Asset.objects.visible_to(request.user), "asset", code=code).pk] if code else None
        job = submit(request.user, recompute.recompute_job, _("Recompute"), keys=keys, everything=asked["all"])
        return accepted(request, job)
