"""Failures that a source gives only as totals. They may include single records, so the two are never added."""

from collections.abc import Iterator
from typing import Any

from django.db import models
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from assets.models.columns import Quantity, Text, optional_date, positive, up_to
from assets.models.field import Field
from assets.models.record import Record
from assets.models.rules import Below
from assets.models.storm import Storm


class Named(Record):
    name = Text(_("name"), required=True)
    name_es = Text(_("name in Spanish"))

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.name_es if self.name_es and (get_language() or "").startswith("es") else self.name


class DamageTally(Named):
    """One table of totals. Its counts do not overlap; two tallies may."""

    kind_name = "tallies"
    key = ("name",)
    field_path = "field"
    rules = (Below("began_on", "ended_on", _("The period cannot end before it begins."), or_equal=True),)

    name = Text(_("name"), required=True, unique=True)
    field = models.ForeignKey(Field, models.PROTECT, "tallies", verbose_name=_("field"), null=True, blank=True)
    began_on = optional_date(_("first day counted"))
    ended_on = optional_date(_("last day counted"))
    exposed_length_m = Quantity(
        _("length exposed"), positive(1e10), _("Of all the lines in service, averaged over the period. Gives a rate.")
    )
    exposed_line_count = models.PositiveIntegerField(
        _("lines exposed"), null=True, blank=True, help_text=_("Damaged or not. Gives the failures per 100 lines.")
    )

    counts: Any

    class Meta:
        verbose_name = _("failure tally")
        verbose_name_plural = _("failure tallies")
        ordering = ("began_on", "name")


class TallyCount(Named):
    """One cell of a tally, under the source's own name for its class."""

    kind_name = "tally_counts"
    key = ("tally", "name", "storm")
    field_path = "tally__field"

    tally = models.ForeignKey(DamageTally, models.CASCADE, "counts", verbose_name=_("failure tally"))
    storm = models.ForeignKey(Storm, models.PROTECT, "tally_counts", verbose_name=_("storm"), null=True, blank=True)
    failure_count = models.PositiveIntegerField(_("failures"), null=True, blank=True)
    affected_length_m = Quantity(_("length affected"), up_to(1e10))

    class Meta:
        verbose_name = _("tally count")
        verbose_name_plural = _("tally counts")
        ordering = ("tally_id", "pk")
        # The key's own constraint lets rows with no storm repeat.
        constraints = (
            models.UniqueConstraint(
                name="tally_count_without_storm",
                fields=("tally", "name"),
                condition=models.Q(storm=None),
                violation_error_message=_("This tally already has a count of that name with no storm."),
            ),
        )

    def problems(self) -> Iterator[tuple[str, Any]]:
        if self.failure_count is None and self.affected_length_m is None:
            yield "failure_count", _("Give the number of failures or the length affected.")
