"""Verdicts and stored runs, which nobody writes."""

from typing import Any

from django.db.models import BooleanField, ExpressionWrapper, F, Q
from django.db.models.functions import Coalesce
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.response import Response

from analyses.models import Run
from analyses.standing import reading_as, standing_of, with_standing
from analyses.status import Line
from analyses.verdicts import Verdict
from assets.models import Asset
from integrity.api.frame import Resource
from integrity.api.listing import Filter, asset_filters, in_order, listed, page_of, parameters
from integrity.api.values import Number, OneOf, shape
from integrity.commands.status import verdict_entry


def _text(**options: Any) -> Any:
    return serializers.CharField(allow_blank=True, **options)


def _verdict(**options: Any) -> Any:
    return OneOf(Verdict.values, **options)


def _outcome() -> dict[str, Any]:
    return {
        **{name: _text() for name in ("asset", "subject", "check", "method")},
        "verdict": _verdict(),
        "utilisation": Number(allow_null=True),
        "missing": serializers.ListField(child=_text()),
        "indicative": serializers.BooleanField(),
        "end_of_life_on": serializers.DateField(allow_null=True),
        "valid_until_on": serializers.DateField(allow_null=True),
    }


def _filters(asset: str, run: str) -> dict[str, Filter]:
    """`asset` and `run` are the lookups that lead to them."""
    columns = {name: field for name, field in _outcome().items() if name not in ("asset", "missing")}
    return {
        **asset_filters(asset),
        **{name: Filter(run + name.replace("check", "check_name"), field) for name, field in columns.items()},
    }


VerdictRow = shape(
    "Verdict",
    {**_outcome(), "last_verdict": _verdict(allow_null=True), "run": serializers.IntegerField(allow_null=True)},
)
VERDICT_FILTERS = _filters("", "results__run__") | {"verdict": Filter("verdict_rank", _verdict(), reading_as)}


class Verdicts(Resource):
    title = gettext_lazy("verdicts")
    permissions = ("analyses.view_run",)

    @extend_schema(parameters=parameters(VERDICT_FILTERS), responses=page_of(VerdictRow))
    def list(self, request: Any) -> Response:
        # From the assets, so that one with no run still has a row, and is not taken for sound.
        own = {name: F(each.path) for name, each in VERDICT_FILTERS.items() if each.path.startswith("results__")}
        rows = Asset.objects.visible_to(request.user).annotate(
            **{f"its_{name}": column for name, column in own.items()},
            run=F("results__run"),
            stored=Coalesce("results__run__verdict", "assessment__verdict"),
        )
        rows = with_standing(rows, stored="stored")
        filters = VERDICT_FILTERS | {name: Filter(f"its_{name}", VERDICT_FILTERS[name].field) for name in own}
        order = ("code", "its_subject", "its_check", "run", "verdict_now", "last_verdict")
        return listed(request, rows, filters, _verdict_entries, order)


def _verdict_entries(keys: list[Any]) -> list[Any]:
    runs = Run.objects.defer(*Run.WORKING).in_bulk([key.run for key in keys if key.run])
    return [verdict_entry(key.code, Line(runs.get(key.run, Run()), [], standing_of(key))) for key in keys]


def _run_fields() -> dict[str, Any]:
    return {
        "id": serializers.IntegerField(),
        **_outcome(),
        "verdict": _verdict(allow_null=True),
        "verdict_now": _verdict(allow_null=True),
        "method_version": serializers.IntegerField(allow_null=True),
        "as_of_on": serializers.DateField(),
        "computed_at": serializers.DateTimeField(),
        "computed_by": _text(allow_null=True),
        "beside": serializers.IntegerField(allow_null=True),
    }


WORKING = ("unmet", "notes", "gaps", *Run.WORKING)
RunRow = shape("Run", _run_fields())
RunInFull = shape("RunInFull", {**_run_fields(), **{name: serializers.JSONField() for name in WORKING}})
RUN_FILTERS = _filters("asset__", "") | {
    "id": Filter("pk", serializers.IntegerField()),
    "current": Filter("current", serializers.BooleanField()),
    "computed_at": Filter("computed_at", serializers.DateTimeField()),
    "beside": Filter("beside__id", serializers.IntegerField()),
}


class Runs(Resource):
    title = gettext_lazy("runs")
    permissions = ("analyses.view_run",)
    lookup_field, lookup_value_regex = "id", "[0-9]{1,17}"

    def _runs(self) -> Any:
        runs = Run.objects.visible_to(self.request.user)
        return runs.annotate(current=ExpressionWrapper(Q(result__isnull=False), BooleanField()))

    def _in_full(self) -> Any:
        return with_standing(self._runs(), "asset", "verdict").select_related("asset", "computed_by")

    @extend_schema(parameters=parameters(RUN_FILTERS), responses=page_of(RunRow))
    def list(self, request: Any) -> Response:
        brief = self._in_full().defer(*Run.WORKING)
        return listed(request, self._runs(), RUN_FILTERS, lambda keys: [*map(_run_entry, in_order(brief, keys))])

    @extend_schema(parameters=[OpenApiParameter("id", int, "path")], responses=RunInFull)
    def retrieve(self, request: Any, id: str) -> Response:
        run = get_object_or_404(self._in_full(), pk=id)
        return Response(_run_entry(run) | {name: getattr(run, name) for name in WORKING})


def _run_entry(run: Any) -> dict[str, Any]:
    own = {
        "asset": run.asset.code,
        "check": run.check_name,
        "verdict": run.verdict or None,
        "verdict_now": run.verdict_now if run.current else None,
        "computed_by": run.computed_by and run.computed_by.get_username(),
        "beside": run.beside_id,
    }
    return {name: own[name] if name in own else getattr(run, name) for name in RunRow._declared_fields}
