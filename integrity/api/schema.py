"""The OpenAPI schema, and the page that shows it."""

from functools import cache
from typing import Any

from django.shortcuts import render
from django.utils import translation
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.utils import extend_schema
from rest_framework.response import Response

from integrity.api import ROOT
from integrity.api.frame import Resource
from integrity.api.listing import LARGEST_PAGE
from integrity.api.resources import RESOURCES
from integrity.pages.frame import page


@cache
def openapi(language: str) -> dict[str, Any]:
    with translation.override(language):
        schema = SchemaGenerator(urlconf="integrity.api.urls").get_schema(public=True)
        about = (
            _("Every number is in SI, in the unit that its name ends in. What is unknown is null."),
            _(
                "A list can be narrowed by any of its columns. Numbers and dates also take __gte, __lte, __gt and "
                "__lt, as in kp_m__gte=100. A page holds up to %(most)s rows."
            )
            % {"most": LARGEST_PAGE},
        )
        schema["info"]["description"] = "\n\n".join(about)
        schema["tags"] = [{"name": name, "description": str(capfirst(each.title))} for name, each in RESOURCES.items()]
    return schema


class Index(Resource):
    @extend_schema(exclude=True)
    def list(self, request: Any) -> Response:
        names = [*(name for name in RESOURCES if name != "jobs"), "schema", "docs"]
        return Response({name: request.build_absolute_uri(f"{ROOT}{name}/") for name in names})


class Schema(Resource):
    @extend_schema(exclude=True)
    def list(self, request: Any) -> Response:
        return Response(openapi(translation.get_language()))


@page()
def swagger(request: Any) -> Any:
    return render(request, "integrity/swagger.html")
