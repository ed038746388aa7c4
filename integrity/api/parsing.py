"""Reads a request's body, as strictly as `integrity calc` reads a file."""

from typing import Any

from django.utils.translation import gettext as _
from rest_framework.parsers import JSONParser

from integrity.api.errors import Refusal
from integrity.commands.calc import parse_json

LARGEST_BODY_MB = 2


class LimitedJSON(JSONParser):
    def parse(self, stream: Any, media_type: Any = None, parser_context: Any = None) -> Any:
        limit = LARGEST_BODY_MB * 1_000_000
        if len(data := stream.read(limit + 1)) > limit:
            raise Refusal(413, _("The request is over the limit of %(limit)s MB.") % {"limit": LARGEST_BODY_MB})
        return parse_json(data, _("The request"), _)
