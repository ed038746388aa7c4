"""A record's values as lists and read-only forms show them: in the reader's units, with ISO dates."""

from collections.abc import Callable
from typing import Any

from django.contrib import admin
from django.contrib.auth import get_user_model
from django.db import models
from django.utils.translation import gettext_lazy as _

from analyses.standing import reading_as, standing_of
from analyses.verdicts import Verdict
from integrity.documents.html import cell_html
from integrity.reports.values import value_cell


def shown(column: Any, figures: int = 7, linked: bool = True) -> Callable[[Any], str]:
    def show(record: Any) -> str:
        cell = value_cell(column, value := getattr(record, column.name), type(record), figures)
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


class StateFilter(admin.SimpleListFilter):
    """For an admin whose `states()` gives each state's label and condition."""

    title = _("state")
    parameter_name = "state"

    def lookups(self, request: Any, model_admin: Any) -> Any:
        self.states = model_admin.states()
        return [(name, label) for name, (label, _condition) in self.states.items()]

    def queryset(self, request: Any, queryset: Any) -> Any:
        return queryset.filter(self.states[self.value()][1]) if self.value() in self.states else queryset


class MineFilter(admin.SimpleListFilter):
    title = _("owner")
    parameter_name = "held_by"
    column = "owner"

    def lookups(self, request: Any, model_admin: Any) -> Any:
        holders = model_admin.model.objects.visible_to(request.user).values(self.column)
        others = get_user_model().objects.filter(pk__in=holders).exclude(pk=request.user.pk).order_by("username")
        return [
            (str(request.user.pk), _("Me")),
            ("0", _("Nobody yet")),
            *((str(user.pk), str(user)) for user in others),
        ]

    def queryset(self, request: Any, queryset: Any) -> Any:
        chosen = self.value()
        return (
            queryset.filter(**{self.column: int(chosen) or None})
            if chosen in dict(self.lookup_choices) and chosen
            else queryset
        )
