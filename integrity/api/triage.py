"""The fleet ranked against a storm."""

from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.exceptions import NotFound, PermissionDenied
from rest_framework.response import Response

from analyses.models import TriageRow, Urgency
from analyses.triage.ranking import inputs_digest
from assets.models import Storm
from integrity.api.errors import find
from integrity.api.frame import Resource
from integrity.api.jobs import JobRow, accepted
from integrity.api.listing import Filter, asset_filters, in_order, listed, page_of, parameters
from integrity.api.values import OneOf, shape, value_field
from integrity.commands.storm import NUMBERS, ranking_entry
from integrity.jobs import submit
from integrity.pages.storm import SEES_RANKING, may_rank
from integrity.reports.storm import Reasons, rows_for
from integrity.storms import triage_job

COLUMNS = {
    "class": OneOf(Urgency.values, allow_null=True),
    **{
        column.name: value_field(column, TriageRow, allow_null=column.null)
        for column in map(TriageRow._meta.get_field, ("rank", *NUMBERS))
    },
}
RankedAsset = shape(
    "RankedAsset",
    {
        "asset": serializers.CharField(),
        **COLUMNS,
        "sea": serializers.CharField(allow_null=True),
        **{name: serializers.ListField(child=serializers.CharField()) for name in ("reasons", "missing", "warnings")},
        "ranked_at": serializers.DateTimeField(),
        "stale": serializers.BooleanField(),
    },
)
FILTERS = asset_filters("asset__") | {
    name: Filter(name.replace("class", "urgency"), field) for name, field in COLUMNS.items()
}
OfStorm = shape("Triage", {"storm": serializers.CharField(max_length=60)})


class Triage(Resource):
    title = gettext_lazy("Storm triage")
    permissions = (SEES_RANKING,)

    @extend_schema(
        parameters=[OpenApiParameter("storm", str, required=True), *parameters(FILTERS)],
        responses=page_of(RankedAsset),
    )
    def list(self, request: Any) -> Response:
        storm = _storm({name: text for name, text in request.query_params.items() if name == "storm"})
        # An empty list would read as nothing to inspect.
        if (ranking := storm.triages.filter(is_current=True).first()) is None:
            raise NotFound(_("The assets have not been ranked against this storm."))
        rows, reasons = rows_for(ranking, request.user), Reasons()
        about = {"ranked_at": ranking.ranked_at, "stale": ranking.inputs_digest != inputs_digest(storm)}

        def load(keys: Any) -> Any:
            return [ranking_entry(row, reasons) | about for row in in_order(rows, keys)]

        filters = FILTERS | {"storm": Filter("triage__storm__code", serializers.CharField())}
        return listed(request, rows, filters, load, usual_ordering="rank")

    @extend_schema(request=OfStorm, responses={202: JobRow})
    def create(self, request: Any) -> Response:
        if not may_rank(request.user):
            raise PermissionDenied
        return accepted(request, submit(request.user, triage_job, self.title, storm=_storm(request.data).pk))


def _storm(given: Any) -> Storm:
    return find(Storm.objects.all(), "storm", code=OfStorm.read(given)["storm"])
