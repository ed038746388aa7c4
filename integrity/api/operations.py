"""How the schema describes each operation."""

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.openapi import AutoSchema


class Operation(AutoSchema):
    def _is_list_view(self, serializer: Any = None) -> bool:
        # A list answers with a page, which is an object.
        return serializer is None and getattr(self.view, "action", "") == "list"

    def get_description(self) -> str:
        return ""

    def get_operation(self, *args: Any) -> Any:
        if operation := super().get_operation(*args):
            refusal = _("Refused. The cause is under “detail”, or under the name of each column at fault.")
            content = {"application/json": {"schema": {"type": "object"}}}
            operation["responses"]["4XX"] = {"description": refusal, "content": content}
        return operation
