"""Numbered reports, the steps that take them to issue, and working copies."""

import io
from typing import Any

from django.core.exceptions import ValidationError
from django.http import FileResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import get_language, gettext_lazy
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from analyses.models import Report
from analyses.models.report import LONGEST_COMMENTARY
from assets.models import Field, Profile
from integrity import documents
from integrity.api.errors import find
from integrity.api.frame import BY_UID, IF_MATCH, UID, Resource
from integrity.api.jobs import FILE, JobRow, accepted
from integrity.api.listing import Filter, in_order, listed, page_of, parameters
from integrity.api.rows import value_at
from integrity.api.values import OneOf, shape, value_field
from integrity.jobs import submit
from integrity.pages import report as report_page
from integrity.pages.issuing import step_job, version_of
from integrity.reports import issuing

READING = ("starts_on", "ends_on", "language", "units", "with_sheets")
STEPS = tuple(f"{step}_{part}" for step in ("prepared", "checked", "issued") for part in ("name", "at"))


def _columns(*names: str, **options: Any) -> dict[str, Any]:
    return {name: value_field(Report._meta.get_field(name), Report, **options) for name in names}


def _scope(**options: Any) -> dict[str, Any]:
    return {name: serializers.CharField(allow_null=True, **options) for name in ("field", "asset")}


COLUMNS = {
    **_columns("uid", "number", "revision", "state"),
    **_scope(),
    **_columns(*READING, "revision_reason", "commentary", *STEPS, allow_null=True),
}
PATHS = {name: name for name in COLUMNS} | {"field": "field__name", "asset": "asset__code"}
FILTERS = {name: Filter(PATHS[name], field) for name, field in COLUMNS.items()}

_TEXT = serializers.CharField
ReportFile = shape("ReportFile", {"format": _TEXT(), "url": _TEXT(), "sha256": _TEXT()})
ReportRow = shape("Report", {**COLUMNS, "files": ReportFile(many=True), "edition": _TEXT()})
_ASKED = {**_scope(required=False), **_columns(*READING, required=False)}
_COMMENTARY = {"commentary": _TEXT(required=False, allow_blank=True, max_length=LONGEST_COMMENTARY)}
NewReport = shape("NewReport", _ASKED | _COMMENTARY)
WorkingCopy = shape("WorkingCopy", _ASKED | {"format": OneOf(list(documents.FORMATS))})
Preparation = shape("Preparation", _COMMENTARY)
Revision = shape("Revision", {"reason": _TEXT(max_length=200)})
ReportJob = shape("ReportJob", {**JobRow._declared_fields, "report": _TEXT()})


def _step(body: Any, permission: str, *more: Any) -> Any:
    def decorate(view: Any) -> Any:
        documented = extend_schema(parameters=[BY_UID, *more], request=body, responses={202: ReportJob})
        return documented(action(["POST"], detail=True, permissions=(issuing.VIEWS, permission))(view))

    return decorate


class Reports(Resource):
    title = gettext_lazy("reports")
    permissions = (issuing.VIEWS,)
    lookup_field, lookup_value_regex = "uid", UID

    @extend_schema(parameters=parameters(FILTERS), responses=page_of(ReportRow))
    def list(self, request: Any) -> Response:
        reports = self._visible()
        return listed(request, reports, FILTERS, lambda keys: [*map(self._row, in_order(reports, keys))])

    @extend_schema(parameters=[BY_UID], responses=ReportRow)
    def retrieve(self, request: Any, uid: str) -> Response:
        report = self._stored(uid)
        return Response(self._row(report), headers={"ETag": f'"{version_of(report)}"'})

    @extend_schema(parameters=[BY_UID, OpenApiParameter("ending", str, "path", enum=documents.FORMATS)], responses=FILE)
    @action(detail=True, url_path="files/(?P<ending>[a-z]+)")
    def file(self, request: Any, uid: str, ending: str) -> FileResponse:
        file = get_object_or_404(self._stored(uid).files, file_format=ending)
        return FileResponse(io.BytesIO(issuing.read(file)), as_attachment=True, filename=str(file))

    @extend_schema(request=WorkingCopy, responses={202: JobRow})
    @action(["POST"], detail=False, permissions=(report_page.PERMISSION,), changes_nothing=True)
    def working_copy(self, request: Any) -> Response:
        asked = WorkingCopy.read(request.data)
        arguments = self._form(asked, asked["format"]).job_arguments(asked["format"])
        return accepted(request, submit(request.user, report_page.report_job, self.title, **arguments))

    @extend_schema(request=NewReport, responses={202: ReportJob})
    def create(self, request: Any) -> Response:
        self.require(report_page.PERMISSION, issuing.DRAFTS)
        asked = NewReport.read(request.data)
        report = issuing.start(self._form(asked, "draft").report, request.user)
        return self._start(report, "prepare", asked.get("commentary"))

    @_step(Preparation, issuing.DRAFTS)
    def prepare(self, request: Any, uid: str) -> Response:
        return self._start(self._stored(uid), "prepare", Preparation.read(request.data).get("commentary"))

    @_step(None, issuing.CHECKS, IF_MATCH)
    def check(self, request: Any, uid: str) -> Response:
        return self._sign(uid, "check")

    @_step(None, issuing.ISSUES, IF_MATCH)
    def issue(self, request: Any, uid: str) -> Response:
        return self._sign(uid, "issue")

    @_step(Revision, issuing.DRAFTS)
    def revise(self, request: Any, uid: str) -> Response:
        revision = issuing.revise(self._stored(uid), Revision.read(request.data)["reason"], request.user)
        return self._start(revision, "prepare")

    @extend_schema(parameters=[BY_UID], responses={204: None})
    def destroy(self, request: Any, uid: str) -> Response:
        issuing.discard(self._stored(uid), request.user)
        return Response(status=204)

    def _visible(self) -> Any:
        return Report.objects.visible_to(self.request.user).select_related("field", "asset").prefetch_related("files")

    def _stored(self, uid: str) -> Report:
        return get_object_or_404(self._visible(), uid=uid)

    def _url(self, report: Report) -> str:
        return self.request.build_absolute_uri(reverse("reports-detail", args=[report.uid]))

    def _row(self, report: Report) -> dict[str, Any]:
        row = {name: None if (value := value_at(report, path)) == "" else value for name, path in PATHS.items()}
        files = [
            {"format": each.file_format, "url": f"{self._url(report)}files/{each.file_format}/", "sha256": each.sha256}
            for each in report.files.all()
        ]
        return row | {"files": files, "edition": version_of(report)}

    def _form(self, asked: dict[str, Any], button: str) -> Any:
        """The page's own form, so that its rules hold here."""
        user = self.request.user
        units = getattr(user, "profile", Profile()).units
        data = {"language": get_language(), "units": units, "with_sheets": True, **asked, "action": button}
        if asked.get("field"):
            data["field"] = find(Field.objects.visible_to(user), "field", name=asked["field"]).pk
        form = report_page.ReportForm(user, data)
        if not form.is_valid():
            raise ValidationError(form.errors.as_data())
        return form

    def _sign(self, uid: str, step: str) -> Response:
        report = self._stored(uid)
        # Nobody signs what they have not read.
        self.require_edition(version_of(report), or_any=False)
        return self._start(report, step)

    def _start(self, report: Report, step: str, commentary: str | None = None) -> Response:
        asked = {"key": report.pk, "step": step, "version": version_of(report), "commentary": commentary}
        response = accepted(self.request, submit(self.request.user, step_job, str(report), **asked))
        response.data["report"] = self._url(report)
        return response
