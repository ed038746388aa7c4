"""Rules between a record's columns. One statement gives both the message and the database constraint."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from django.db import models
from django.utils.translation import gettext_lazy as _

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


@dataclass(frozen=True)
class Below:
    """`lower` is under `share` of `upper`, whenever both are known. The message goes to `upper` unless told."""

    lower: str
    upper: str
    message: "StrOrPromise"
    share: float = 1
    or_equal: bool = False
    blame_lower: bool = False

    @property
    def column(self) -> str:
        return self.lower if self.blame_lower else self.upper

    def holds(self, record: models.Model) -> bool:
        low, high = getattr(record, self.lower), getattr(record, self.upper)
        if low is None or high is None:
            return True
        limit = high if self.share == 1 else high * self.share
        return low <= limit if self.or_equal else low < limit

    def condition(self) -> models.Q:
        limit = models.F(self.upper) if self.share == 1 else models.F(self.upper) * self.share
        return models.Q(**{f"{self.lower}__{'lte' if self.or_equal else 'lt'}": limit})


def wall_within(diameter: str = "outer_diameter_m", wall: str = "wall_thickness_m") -> Below:
    return Below(wall, diameter, _("The wall must be thinner than the pipe's radius."), share=0.5, blame_lower=True)


STRETCH_IN_ORDER = Below("kp_start_m", "kp_end_m", _("The end must lie beyond the start."))
BAND_IN_ORDER = Below("bottom_z_m", "top_z_m", _("The top must lie above the bottom."))
REMOVED_AFTER_INSTALLED = Below("installed_on", "removed_on", _("Removal cannot precede installation."), or_equal=True)
