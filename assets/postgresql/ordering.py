"""The order of unknown values, and of the keys of stored JSON."""

from typing import Any

from django.db import models
from django.db.models.expressions import Col, Ref
from pydantic_core import to_json


def unknown_sorts_lowest(order: Any, compiler: Any, connection: Any) -> Any:
    """Otherwise a list by utilisation, highest first, would open with the rows that have none."""
    column = order.expression
    column = column.get_source_expressions()[0] if isinstance(column, Ref) else column
    # A column that cannot be NULL keeps the plain order, which its index gives.
    if not (order.nulls_first or order.nulls_last or (isinstance(column, Col) and not column.target.null)):
        order = order.copy()
        order.nulls_first, order.nulls_last = (None, True) if order.descending else (True, None)
    return order.as_sql(compiler, connection)


class OrderedJSON(models.JSONField):
    """Comes back as it was written. PostgreSQL's usual `jsonb` sorts the keys, and with them the lines of a sheet."""

    def db_type(self, connection: Any) -> str | None:
        return "json" if connection.vendor == "postgresql" else super().db_type(connection)

    def get_db_prep_value(self, value: Any, connection: Any, prepared: bool = False) -> Any:
        return to_json(value).decode()

    def get_placeholder(self, value: Any, compiler: Any, connection: Any) -> str:
        # With this, `bulk_create` sends plain rows and not arrays, in which every quotation mark has to be escaped.
        return "%s"

    def from_db_value(self, value: Any, expression: Any, connection: Any) -> Any:
        return value if connection.vendor == "postgresql" else super().from_db_value(value, expression, connection)
