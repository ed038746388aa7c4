"""The risk matrix."""

from collections.abc import Iterator
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from assets.models import Record
from assets.models.asset import Consequence
from assets.models.columns import Choice

LIKELIHOODS = {1: _("Remote"), 2: _("Unlikely"), 3: _("Possible"), 4: _("Likely"), 5: _("Very likely")}


class RiskLevel(models.TextChoices):
    """Highest first."""

    VERY_HIGH = "very_high", _("Very high risk")
    HIGH = "high", _("High risk")
    MEDIUM = "medium", _("Medium risk")
    LOW = "low", _("Low risk")


def usual_level(likelihood: int, consequence_class: str) -> str:
    """For a cell that nobody has edited."""
    score = likelihood * (Consequence.values.index(consequence_class) + 1)
    return next(level for level, least in zip(RiskLevel.values, (20, 10, 5, 0), strict=True) if score >= least)


class RiskCell(Record):
    """A cell of the matrix that has been given a level of its own. The matrix is common to all Fields."""

    kind_name = "risk_matrix"
    key = ("likelihood", "consequence_class")

    likelihood = models.PositiveSmallIntegerField(_("likelihood"))
    consequence_class = Choice(_("consequence class"), Consequence, required=True)
    level = Choice(_("risk level"), RiskLevel, required=True)

    class Meta:
        verbose_name = _("cell of the risk matrix")
        verbose_name_plural = _("cells of the risk matrix")
        ordering = ("likelihood", "pk")

    def __str__(self) -> str:
        return f"{self.likelihood}, {self.get_consequence_class_display()}"

    def problems(self) -> Iterator[tuple[str, Any]]:
        if self.likelihood not in LIKELIHOODS:
            yield "likelihood", _("Expected a whole number from 1 to 5.")
