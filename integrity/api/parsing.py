"""JSON comes in, read as strictly as `integrity calc` reads a file, and JSON goes out."""

from typing import Any

from django.utils.translation import gettext as _
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.parsers import JSONParser

from integrity.commands.calc import parse_json


class StrictJSON(JSONParser):
    def parse(self, stream: Any, media_type: Any = None, parser_context: Any = None) -> Any:
        return parse_json(stream.read(), _("The request"), _)


class WhateverIsAccepted(DefaultContentNegotiation):
    """Or a client that asks for a report with `Accept: application/pdf` would be refused."""

    def select_renderer(self, request: Any, renderers: Any, format_suffix: Any = None) -> tuple[Any, str]:
        return renderers[0], renderers[0].media_type
