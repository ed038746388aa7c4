"""When a finding becomes an anomaly."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from django.db import models
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assets.models import Asset, Field, Finding, FindingKind, Record
from assets.models.columns import Choice, Quantity, either_side, up_to
from assets.models.finding_kinds import FEATURES, MEASURES
from assets.units.display import format_quantity

# Measures that follow from a finding and its pipe.
DEPTH_RATIO = "depth_ratio"
# Only a calculation can clear these, however small they are.
NEVER_ACCEPTED = (
    "metal_loss",
    "weld_flaw",
    "wall_reading",
    "dent",
    "crack",
    "leak",
    "free_span",
    "lost_clamp",
    "lost_line",
)


class Priority(models.TextChoices):
    """Most pressing first."""

    URGENT = "urgent", _("Urgent")
    HIGH = "high", _("High priority")
    MEDIUM = "medium", _("Medium priority")
    LOW = "low", _("Low priority")


class Comparison(models.TextChoices):
    AT_LEAST = "at_least", _("At or above")
    AT_MOST = "at_most", _("At or below")


def measures_of(kind: str) -> tuple[str, ...]:
    numbers = (name for name in MEASURES[kind] if isinstance(Finding._meta.get_field(name), Quantity))
    return (*numbers, *([DEPTH_RATIO] if "defect_depth_m" in MEASURES[kind] else []))


def measure_choices() -> list[tuple[str, str]]:
    names = {name for kind in MEASURES for name in measures_of(kind)}
    labels = {each.name: capfirst(each.verbose_name) for each in Finding.value_columns() if each.name in names}
    return sorted({**labels, DEPTH_RATIO: gettext("Defect depth over the wall")}.items(), key=lambda pair: pair[1])


class Threshold(Record):
    kind_name = "thresholds"
    key = ("field", "kind", "measure", "priority")
    key_repeats = True

    kind = Choice(
        _("kind of finding"), [each for each in FindingKind.choices if each[0] not in FEATURES], required=True
    )
    field = models.ForeignKey(
        Field,
        models.CASCADE,
        "thresholds",
        verbose_name=_("field"),
        null=True,
        blank=True,
        help_text=_("Empty for all. A field's own thresholds for a kind replace the common ones."),
    )
    priority = Choice(_("priority"), Priority, required=True)
    measure = Choice(_("measure"), measure_choices, _("Empty if every finding of this kind is an anomaly."))
    comparison = Choice(_("comparison"), Comparison, default=Comparison.AT_LEAST.value, required=True)
    limit = Quantity(_("limit"), either_side(1e10), _("In the measure's unit. In a file, in SI."))
    grouping_m = Quantity(
        _("grouping distance"), up_to(100_000), _("Findings this close share an anomaly. 5 m if empty.")
    )
    accepts = models.BooleanField(
        _("accepts the rest"),
        default=False,
        help_text=_("A finding that reaches no threshold of its kind then needs no assessment."),
    )

    class Meta:
        verbose_name = _("threshold")
        verbose_name_plural = _("thresholds")
        ordering = ("kind", "measure", "limit", "pk")

    def __str__(self) -> str:
        return f"{FindingKind(self.kind).label}: {self.condition}"

    @property
    def condition(self) -> str:
        if not self.measure or self.limit is None:
            return gettext("any")
        sign = "≥" if self.comparison == Comparison.AT_LEAST else "≤"
        return f"{dict(measure_choices())[self.measure].lower()} {sign} {format_quantity(self.measure, self.limit)}"

    def reached_by(self, finding: Finding, asset: Any) -> bool:
        """A finding that lacks the measure is not known to be within the limit, so it reaches it."""
        value = measured(finding, self.measure, asset) if self.measure else None
        if value is None or self.limit is None or math.isclose(value, self.limit):
            return True
        return value > self.limit if self.comparison == Comparison.AT_LEAST else value < self.limit

    def problems(self) -> Iterator[tuple[str, Any]]:
        if self.measure and self.kind in MEASURES and self.measure not in measures_of(self.kind):
            yield "measure", _("This is not measured on this kind of finding.")
        if bool(self.measure) != (self.limit is not None):
            yield "limit" if self.measure else "measure", _("Give both a measure and its limit, or neither.")
        if self.accepts and (self.kind in NEVER_ACCEPTED or not self.measure):
            yield "accepts", _("Only an assessment can clear a finding of this kind, or one with no limit.")

    @classmethod
    def in_fields(cls, fields: Any) -> models.Q:
        return models.Q(field__in=fields) | models.Q(field=None)

    @classmethod
    def raise_revisions(cls, keys: Sequence[Any]) -> None:
        # Thresholds are few and seldom edited, and an asset with no findings cannot be affected.
        if keys:
            found = Finding._base_manager.filter(asset=models.OuterRef("pk"))
            Asset._base_manager.filter(models.Exists(found)).update(revision=models.F("revision") + 1)


def measured(finding: Finding, measure: str, asset: Any) -> float | None:
    if measure != DEPTH_RATIO:
        return getattr(finding, measure)
    pipe = asset.section_at(finding.kp_m) if asset.kind == "pipeline" and finding.kp_m is not None else asset
    wall_m = finding.wall_thickness_m or getattr(pipe, "wall_thickness_m", None)
    return finding.defect_depth_m / wall_m if wall_m and finding.defect_depth_m is not None else None


def thresholds_for(field_id: int | None, thresholds: Sequence[Threshold]) -> dict[str, list[Threshold]]:
    """Those in force in a Field, by kind, the most pressing first."""
    chosen: dict[str, list[Threshold]] = {}
    for owner in (None, field_id):
        own = sorted(
            (each for each in thresholds if each.field_id == owner),
            key=lambda each: Priority.values.index(each.priority),
        )
        chosen |= {kind: [each for each in own if each.kind == kind] for kind in {each.kind for each in own}}
    return chosen
