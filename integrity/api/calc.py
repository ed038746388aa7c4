"""The methods, on inputs that are not stored."""

from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework.response import Response

from analyses.methods import method_names
from integrity.api.errors import Refusal
from integrity.api.frame import Resource
from integrity.commands.calc import answer_to

MOST_CASES = 100
CASE = {
    "type": "object",
    "properties": {"method": {"type": "string", "enum": method_names()}, "inputs": {"type": "object"}},
    "required": ["method", "inputs"],
}
EXAMPLE: dict[str, Any] = {
    "method": "fatigue_miner",
    "inputs": {"sn_curve": {"name": "api_x"}, "blocks": [{"cycles": 1e6, "stress_range_pa": 100e6}]},
}


def _one_or_many(schema: dict[str, Any]) -> dict[str, Any]:
    return {"oneOf": [schema, {"type": "array", "items": schema, "maxItems": MOST_CASES}]}


class Calc(Resource):
    title = gettext_lazy("Run a method on the inputs given, storing nothing")
    changes_nothing = True

    @extend_schema(
        request={"application/json": _one_or_many(CASE)},
        responses={200: _one_or_many({"type": "object"}), 400: _one_or_many({"type": "object"})},
        examples=[OpenApiExample(EXAMPLE["method"], EXAMPLE, request_only=True)],
    )
    def create(self, request: Any) -> Response:
        cases = request.data if isinstance(request.data, list) else [request.data]
        if len(cases) > MOST_CASES:
            raise Refusal(413, _("Send at most %(most)s cases at a time.") % {"most": MOST_CASES})
        answers = [answer_to(case, _) for case in cases]
        status = 400 if any("error" in answer for answer in answers) else 200
        return Response(answers if isinstance(request.data, list) else answers[0], status)
