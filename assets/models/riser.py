"""Risers on fixed platforms. Levels are measured up from still water."""

from collections.abc import Iterator
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from assets.models.asset import Asset, Product
from assets.models.columns import COMPASS, Choice, Quantity, Range, Text, either_side, positive, up_to
from assets.models.field import Soil
from assets.models.finding_kinds import WELD_CLASSES
from assets.models.pipe import PIPE_RULES, Pipe
from assets.models.pipeline import Pipeline
from assets.models.platform import Platform
from assets.models.record import Record
from assets.models.rules import Below, wall_within
from assets.units.display import format_quantity

LEVEL = either_side(4000)
FROM_STILL_WATER = _("Above still water; negative below it.")


class SnCurve(models.TextChoices):
    DNV_C203 = "dnv_c203", "DNV-RP-C203"
    API_X = "api_x", "API X"
    API_X_PRIME = "api_x_prime", "API X′"
    DNV_1977 = "dnv_1977", "DNV 1977"
    ASME_VIII = "asme_viii", "ASME VIII"


class Environment(models.TextChoices):
    AIR = "air", _("Air")
    SEAWATER_CP = "seawater_cp", _("Sea water, with cathodic protection")
    FREE_CORROSION = "free_corrosion", _("Sea water, freely corroding")


class Turn(models.TextChoices):
    RIGHT = "right", _("Right")
    LEFT = "left", _("Left")


class Riser(Asset, Pipe):
    kind_name = "risers"
    rules = (
        *Asset.rules,
        *PIPE_RULES,
        wall_within(wall="line_wall_thickness_m"),
        Below("bottom_bend_z_m", "top_bend_z_m", _("The top bend must lie above the bottom bend.")),
        Below(
            "minimum_wall_thickness_m",
            "wall_thickness_m",
            _("The minimum wall must be less than the wall."),
            blame_lower=True,
        ),
    )

    # Named apart from `platform` and `pipeline`, which every asset has for reaching its own kind.
    on_platform = models.ForeignKey(
        Platform, models.PROTECT, "risers", verbose_name=_("platform"), null=True, blank=True
    )
    of_pipeline = models.ForeignKey(
        Pipeline, models.PROTECT, "risers", verbose_name=_("pipeline"), null=True, blank=True
    )
    platform_leg = Text(_("platform leg"), max_length=20)
    product = Choice(_("product"), Product)
    line_wall_thickness_m = Quantity(_("wall on the seabed"), positive(0.5))
    installation_temperature_c = Quantity(_("installation temperature"), Range(-50, 100))

    top_bend_z_m = Quantity(_("top bend level"), LEVEL, FROM_STILL_WATER)
    bottom_bend_z_m = Quantity(_("bottom bend level"), LEVEL, FROM_STILL_WATER)
    batter_deg = Quantity(_("batter"), up_to(45), _("From the vertical."))
    bend_radius_m = Quantity(_("bend radius"), positive(50))
    anode_z_m = Quantity(_("anode level"), LEVEL)
    flange_z_m = Quantity(_("flange level"), LEVEL)
    insulating_joint_z_m = Quantity(_("insulating joint level"), LEVEL)

    loop_bearing_deg = Quantity(_("bearing of the first leg"), COMPASS, _("Clockwise from north."))
    loop_turn = Choice(_("turn"), Turn)
    first_leg_m = Quantity(_("first leg"), positive(1000))
    second_leg_m = Quantity(_("second leg"), positive(1000))
    third_leg_m = Quantity(_("third leg"), up_to(1000), _("0 for an L-shaped loop."))
    soil = models.ForeignKey(Soil, models.PROTECT, "risers", verbose_name=_("soil"), null=True, blank=True)
    burial_depth_m = Quantity(_("burial depth"), up_to(50), _("To the centre of the pipe; 0 if it rests on the bed."))

    sn_curve = Choice(_("S-N curve"), SnCurve)
    weld_class = Choice(_("weld class"), [(name, name) for name in WELD_CLASSES], _("For DNV-RP-C203."))
    scf = Quantity(_("stress concentration factor"), Range(1, 20), _("1 if the stresses include it."))
    design_fatigue_factor = Quantity(_("design fatigue factor"), Range(1, 100))
    minimum_wall_thickness_m = Quantity(
        _("minimum wall"), positive(0.5), _("The least wall that holds the pressure. Needed once the wall thins.")
    )

    stress_ranges: Any

    class Meta:
        verbose_name = _("riser")
        verbose_name_plural = _("risers")
        ordering = ("code",)


class RiserRecord(Record):
    field_path = "riser__field"
    asset_path = "riser"

    class Meta:
        abstract = True


class ClampKind(models.TextChoices):
    ANCHOR = "anchor", _("Anchor clamp")
    GUIDE = "guide", _("Guide clamp")


class Clamp(RiserRecord):
    kind_name = "clamps"
    key = ("riser", "z_m")

    riser = models.ForeignKey(Riser, models.CASCADE, "clamps", verbose_name=_("riser"))
    kind = Choice(_("kind"), ClampKind, required=True)
    z_m = Quantity(_("level"), LEVEL, FROM_STILL_WATER, required=True)

    class Meta:
        verbose_name = _("clamp")
        verbose_name_plural = _("clamps")
        ordering = ("riser_id", "-z_m")

    def __str__(self) -> str:
        return format_quantity("z_m", self.z_m)


class StressRange(RiserRecord):
    """A block of stress cycles at one place, computed by another program."""

    kind_name = "stress_ranges"
    key = ("riser", "location", "load_case")
    key_repeats = True

    riser = models.ForeignKey(Riser, models.CASCADE, "stress_ranges", verbose_name=_("riser"))
    location = Text(_("location"), _("A node or hot spot. Damage is summed for each location."), True, max_length=60)
    load_case = Text(_("load case"), max_length=60)
    stress_range_pa = Quantity(_("stress range"), up_to(5e9), _("Twice the amplitude. Steady stress does not count."))
    stress_std_pa = Quantity(_("stress standard deviation"), up_to(5e9), _("In place of a range, for a random sea."))
    cycles = Quantity(_("cycles a year"), up_to(1e10))
    environment = Choice(_("environment"), Environment, _("For DNV-RP-C203."))

    class Meta:
        verbose_name = _("stress range")
        verbose_name_plural = _("stress ranges")
        ordering = ("riser_id", "pk")

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.location, self.load_case)))

    def problems(self) -> Iterator[tuple[str, Any]]:
        if self.stress_range_pa is not None and self.stress_std_pa is not None:
            yield "stress_std_pa", _("Give a stress range or a standard deviation, not both.")
