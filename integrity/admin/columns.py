"""A record's values as lists and read-only forms show them: in the reader's units, with ISO dates."""

from collections.abc import Callable
from typing import Any

from django.contrib import admin
from django.db import models
from django.utils.translation import gettext_lazy as _

from analyses.standing import reading_as, standing_of
from analyses.verdicts import Verdict
from assets.models import Asset
from assets.models.columns import Choices, Pairs, Quantity
from assets.units.display import format_quantity
from assets.units.pairs import format_pairs
from integrity.documents.blocks import Amount, Cell
from integrity.documents.html import cell_html
from integrity.reports.words import asset_link


def value_cell(column: Any, value: Any, model: Any = None) -> Cell:
    if value in (None, ""):
        return None
    if isinstance(column, Quantity):
        return Amount(column.name, value, 7)
    if isinstance(column, Pairs):
        return format_pairs(value, tuple(column.spans), format_quantity)
    if isinstance(column, Choices):
        options = column.options_for(model or column.model)
        return ", ".join(str(options.get(code, code)) for code in value) or None
    if isinstance(value, Asset):
        return asset_link(value)
    return str(dict(column.flatchoices).get(value, value)) if column.choices else value


def shown(column: Any, figures: int = 7, linked: bool = True) -> Callable[[Any], str]:
    def show(record: Any) -> str:
        cell = value_cell(column, value := getattr(record, column.name), type(record))
        if isinstance(cell, Amount) and not column.name.startswith("kp_") and not column.name.endswith("itude_deg"):
            cell = Amount(column.name, value, figures)
        return cell_html(str(value) if isinstance(value, models.Model) and not linked else cell)

    show.__name__ = column.name
    return admin.display(description=column.verbose_name, ordering=column.name)(show)


@admin.display(description=_("verdict"), ordering="verdict_rank")
def verdict(row: Any) -> str:
    """For rows from `with_standing`."""
    return cell_html(standing_of(row))


class VerdictFilter(admin.SimpleListFilter):
    title = _("verdict")
    parameter_name = "verdict"

    def lookups(self, request: Any, model_admin: Any) -> Any:
        return Verdict.choices

    def queryset(self, request: Any, queryset: Any) -> Any:
        return queryset.filter(reading_as(chosen)) if (chosen := self.value()) else queryset


class VisibleFilter(admin.RelatedFieldListFilter):
    """Offers only what the user may see."""

    def field_choices(self, field: Any, request: Any, model_admin: Any) -> Any:
        return [(record.pk, str(record)) for record in field.related_model.objects.visible_to(request.user)]

    def has_output(self) -> bool:
        # Django ignores the parameter of a filter that it hides.
        return True
