"""A riser's stresses from another program, for a fatigue life in place of our own model's or beside it."""

from collections.abc import Iterator
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from assets.models.columns import COMPASS, Choice, Quantity, Text, either_side, positive, up_to
from assets.models.riser import Riser, RiserRecord
from assets.units.display import format_quantity


class Environment(models.TextChoices):
    AIR = "air", _("Air")
    SEAWATER_CP = "seawater_cp", _("Sea water, with cathodic protection")
    FREE_CORROSION = "free_corrosion", _("Sea water, freely corroding")


def _location() -> Text:
    return Text(_("location"), _("A node or hot spot. Damage is summed for each location."), True, max_length=60)


def _environment() -> Choice:
    return Choice(_("environment"), Environment, _("For DNV-RP-C203. If no row of a location has one, free corrosion."))


class StressRange(RiserRecord):
    """A block of stress cycles at one place, computed by another program."""

    kind_name = "stress_ranges"
    key = ("riser", "location", "load_case")
    key_repeats = True

    riser = models.ForeignKey(Riser, models.CASCADE, "stress_ranges", verbose_name=_("riser"))
    location = _location()
    load_case = Text(_("load case"), max_length=60)
    stress_range_pa = Quantity(_("stress range"), up_to(5e9), _("Twice the amplitude. Steady stress does not count."))
    stress_std_pa = Quantity(_("stress standard deviation"), up_to(5e9), _("In place of a range, for a random sea."))
    cycles = Quantity(_("cycles a year"), up_to(1e10))
    environment = _environment()

    class Meta:
        verbose_name = _("stress range")
        verbose_name_plural = _("stress ranges")
        ordering = ("riser_id", "pk")

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.location, self.load_case)))

    def problems(self) -> Iterator[tuple[str, Any]]:
        if self.stress_range_pa is not None and self.stress_std_pa is not None:
            yield "stress_std_pa", _("Give a stress range or a standard deviation, not both.")


class TransferPoint(RiserRecord):
    """One point of a stress transfer function."""

    kind_name = "transfer_functions"
    key = ("riser", "location", "heading_deg", "frequency_hz")

    riser = models.ForeignKey(Riser, models.CASCADE, "transfer_functions", verbose_name=_("riser"))
    location = _location()
    heading_deg = Quantity(_("wave heading"), COMPASS, _("Where the waves travel to. Empty for all headings."))
    frequency_hz = Quantity(_("frequency"), positive(100), required=True)
    range_per_height_n_m3 = Quantity(_("stress range per wave height"), up_to(1e10), required=True)
    environment = _environment()

    class Meta:
        verbose_name = _("transfer function point")
        verbose_name_plural = _("transfer functions")
        ordering = ("riser_id", "location", "heading_deg", "frequency_hz")

    def __str__(self) -> str:
        return f"{self.location}, {format_quantity('frequency_hz', self.frequency_hz)}"


class StressSample(RiserRecord):
    """One sample of a stress history. A location's history is taken as typical of its whole life."""

    kind_name = "stress_histories"
    key = ("riser", "location", "time_s")

    riser = models.ForeignKey(Riser, models.CASCADE, "stress_histories", verbose_name=_("riser"))
    location = _location()
    time_s = Quantity(_("time"), up_to(1e10), _("From any start."), True)
    stress_pa = Quantity(_("stress"), either_side(5e9), required=True)
    environment = _environment()

    class Meta:
        verbose_name = _("stress sample")
        verbose_name_plural = _("stress histories")
        ordering = ("riser_id", "location", "time_s")

    def __str__(self) -> str:
        return f"{self.location}, {format_quantity('time_s', self.time_s, 7)}"
