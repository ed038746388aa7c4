"""One resource for each kind of record."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from django.db import transaction
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.exceptions import PermissionDenied
from rest_framework.response import Response

from analyses.models import Anomaly
from analyses.tracking import anomalies
from integrity.api import writing
from integrity.api.errors import invalid
from integrity.api.frame import BY_UID, IF_MATCH, UID, Resource
from integrity.api.listing import Filter, in_order, listed, page_of, parameters
from integrity.api.rows import filters_of, row_of, row_shape, with_links
from integrity.api.values import shape

Closure = shape("Closure", {"reason": serializers.CharField(max_length=500)})


class Records(Resource):
    model: Any
    lookup_field, lookup_value_regex = "uid", UID

    @classmethod
    def filters(cls) -> dict[str, Filter]:
        return filters_of(cls.model, tuple(writing.admin_of(cls.model).search_fields))

    def is_open_to(self, request: Any) -> bool:
        return writing.admin_of(self.model).has_view_permission(request)

    def list(self, request: Any) -> Response:
        records = self.model.objects.visible_to(request.user)
        return listed(
            request, records, self.filters(), lambda keys: [*map(row_of, in_order(with_links(records), keys))]
        )

    def retrieve(self, request: Any, uid: str) -> Response:
        return self._shown(uid)

    @transaction.atomic
    def create(self, request: Any) -> Response:
        if not writing.admin_of(self.model).has_add_permission(request):
            raise PermissionDenied
        record = self.model()
        writing.save(request, record, row_shape(self.model).read(request.data))
        response = self._shown(record.uid, 201)
        response["Location"] = reverse(f"{self.basename}-detail", args=[record.uid])
        return response

    def partial_update(self, request: Any, uid: str) -> Response:
        with self._editing(uid) as record:
            writing.save(request, record, row_shape(self.model).read(request.data, partial=True))
            return self._shown(uid)

    def destroy(self, request: Any, uid: str) -> Response:
        with self._editing(uid, writing.admin_of(self.model).has_delete_permission) as record:
            writing.delete(request, record)
        return Response(status=204)

    def _stored(self, uid: Any) -> Any:
        return get_object_or_404(with_links(self.model.objects.visible_to(self.request.user)), uid=uid)

    def _shown(self, uid: Any, status: int = 200) -> Response:
        row = row_of(self._stored(uid))
        return Response(row, status, headers={"ETag": f'"{row["edition"]}"'})

    @contextmanager
    def _editing(self, uid: str, may: Callable[[Any, Any], bool] | None = None) -> Iterator[Any]:
        """The record, locked, if the user may write it and has read it as it now stands."""
        request, may = self.request, may or writing.admin_of(self.model).has_change_permission
        with transaction.atomic():
            get_object_or_404(self.model.objects.select_for_update(), uid=uid)
            record = self._stored(uid)
            if not may(request, record) or not writing.is_within_reach(request.user, record):
                raise PermissionDenied
            self.require_edition(record.edition)
            yield record


def _verb(model: Any, body: Any = None) -> Any:
    def decorate(view: Any) -> Any:
        documented = extend_schema(parameters=[BY_UID, IF_MATCH], request=body, responses=row_shape(model))
        return documented(action(["POST"], detail=True)(view))

    return decorate


class Anomalies(Records):
    @_verb(Anomaly, Closure)
    def close(self, request: Any, uid: str) -> Response:
        with self._editing(uid) as anomaly:
            if anomaly.closed_on:
                raise invalid("closed_on", _("This anomaly is closed already."))
            anomalies.close(anomaly, Closure.read(request.data)["reason"], request.user)
            return self._shown(uid)

    @_verb(Anomaly)
    def reopen(self, request: Any, uid: str) -> Response:
        with self._editing(uid) as anomaly:
            anomalies.reopen(anomaly, request.user)
            return self._shown(uid)


def resource_for(model: Any) -> Any:
    members = {"model": model, "title": model._meta.verbose_name_plural}
    resource: Any = type(f"{model.__name__}Records", (Anomalies if model is Anomaly else Records,), members)
    row = row_shape(model)
    return extend_schema_view(
        list=extend_schema(parameters=parameters(resource.filters()), responses=page_of(row)),
        create=extend_schema(request=row, responses={201: row}),
        retrieve=extend_schema(parameters=[BY_UID], responses=row),
        partial_update=extend_schema(parameters=[BY_UID, IF_MATCH], request=row, responses=row),
        destroy=extend_schema(parameters=[BY_UID, IF_MATCH], responses={204: None}),
    )(resource)
