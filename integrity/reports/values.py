"""A record's value as a cell."""

from typing import Any

from django.utils.text import capfirst

from assets.models import Asset
from assets.models.columns import Choices, Pairs, Quantity
from assets.units.display import format_quantity
from assets.units.pairs import format_pairs
from integrity.documents.blocks import Amount, Cell
from integrity.reports.words import asset_link


def value_cell(column: Any, value: Any, model: Any = None, figures: int = 4) -> Cell:
    if value in (None, ""):
        return None
    if isinstance(column, Quantity):
        return Amount(
            column.name, value, 7 if column.name.startswith("kp_") or column.name.endswith("itude_deg") else figures
        )
    if isinstance(column, Pairs):
        return format_pairs(value, tuple(column.spans), format_quantity)
    if isinstance(column, Choices):
        options = column.options_for(model or column.model)
        return ", ".join(str(options.get(code, code)) for code in value) or None
    if isinstance(value, Asset):
        return asset_link(value)
    return str(dict(column.flatchoices).get(value, value)) if column.choices else value


def record_facts(record: Any, *names: str) -> list[tuple[Any, Cell]]:
    columns = map(record._meta.get_field, names)
    return [(capfirst(column.verbose_name), value_cell(column, getattr(record, column.name))) for column in columns]
