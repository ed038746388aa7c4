"""Risers on fixed platforms. Levels are measured up from still water."""

from collections.abc import Iterator
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from assets.models.asset import Asset, Product
from assets.models.columns import COMPASS, Choice, Quantity, Range, Text, either_side, positive, up_to
from assets.models.field import TOWARDS, Soil
from assets.models.finding_kinds import WELD_CLASSES
from assets.models.inspection import event_date_problem
from assets.models.pipe import PIPE_RULES, Pipe
from assets.models.pipeline import Pipeline
from assets.models.platform import Platform
from assets.models.record import Record
from assets.models.rules import Below, wall_within
from assets.models.storm import Storm
from assets.units.display import format_quantity

LEVEL = either_side(4000)
FROM_STILL_WATER = _("Above still water; negative below it.")


class SnCurve(models.TextChoices):
    DNV_C203 = "dnv_c203", "DNV-RP-C203"
    API_X = "api_x", "API X"
    API_X_PRIME = "api_x_prime", "API X′"
    DNV_1977 = "dnv_1977", "DNV 1977"
    ASME_VIII = "asme_viii", "ASME VIII"


class Turn(models.TextChoices):
    RIGHT = "right", _("Right")
    LEFT = "left", _("Left")


class StressSource(models.TextChoices):
    MODEL = "model", _("The beam model")
    STORED = "stored", _("Stresses from another program")
    BOTH = "both", _("Both, each with its own verdict")


class Riser(Asset, Pipe):
    kind_name = "risers"
    rules = (
        *Asset.rules,
        *PIPE_RULES,
        wall_within(wall="line_wall_thickness_m"),
        Below("bottom_bend_z_m", "top_bend_z_m", _("The top bend must lie above the bottom bend.")),
        Below("splash_bottom_z_m", "splash_top_z_m", _("The splash zone's top must lie above its bottom.")),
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
    line_wall_thickness_m = Quantity(_("wall on the seabed"), positive(0.5), _("If empty, the riser's is assumed."))
    installation_temperature_c = Quantity(
        _("installation temperature"), Range(-50, 100), _("If empty, 21.1 °C (70 °F) is assumed.")
    )

    top_bend_z_m = Quantity(_("top bend level"), LEVEL, FROM_STILL_WATER)
    bottom_bend_z_m = Quantity(_("bottom bend level"), LEVEL, FROM_STILL_WATER)
    batter_deg = Quantity(_("batter"), up_to(45), _("From the vertical. If empty, 1 in 8 is assumed."))
    bend_radius_m = Quantity(_("bend radius"), positive(50), _("If empty, three diameters are assumed."))
    anode_z_m = Quantity(_("anode level"), LEVEL)
    flange_z_m = Quantity(_("flange level"), LEVEL)
    insulating_joint_z_m = Quantity(_("insulating joint level"), LEVEL)

    loop_bearing_deg = Quantity(
        _("bearing of the first leg"),
        COMPASS,
        _("Clockwise from north. If empty, the platform's heading plus 90° is assumed, and no check passes."),
    )
    loop_turn = Choice(_("turn"), Turn, _("After the first leg. If empty, right is assumed, and no check passes."))
    first_leg_m = Quantity(_("first leg"), positive(1000), _("If empty, 47 m is assumed, and no check passes."))
    second_leg_m = Quantity(_("second leg"), positive(1000), _("If empty, 64 m is assumed, and no check passes."))
    third_leg_m = Quantity(
        _("third leg"), up_to(1000), _("0 for an L-shaped loop. If empty, 54 m is assumed, and no check passes.")
    )
    soil = models.ForeignKey(Soil, models.PROTECT, "risers", verbose_name=_("soil"), null=True, blank=True)
    burial_depth_m = Quantity(
        _("burial depth"),
        up_to(50),
        _("To the centre of the pipe; 0 if it rests on the bed. If empty, 1 m is assumed."),
    )

    stress_source = Choice(
        _("fatigue stresses from"),
        StressSource,
        _("If empty, the stored stresses if there are any, or else the model."),
    )
    spectral_only = models.BooleanField(
        _("spectral life only"),
        default=False,
        help_text=_("Leaves out the deterministic life, which is for comparison and takes as long again."),
    )
    sn_curve = Choice(_("S-N curve"), SnCurve, _("If empty, DNV-RP-C203 is assumed."))
    weld_class = Choice(
        _("weld class"), [(name, name) for name in WELD_CLASSES], _("For DNV-RP-C203. If empty, F1 is assumed.")
    )
    scf = Quantity(
        _("stress concentration factor"),
        Range(1, 20),
        _("1 if the stresses include it. If empty, 1 is assumed, and the life does not pass."),
    )
    design_fatigue_factor = Quantity(_("design fatigue factor"), Range(1, 100), _("If empty, 10 is assumed."))
    minimum_wall_thickness_m = Quantity(
        _("minimum wall"),
        positive(0.5),
        _("The wall that ends the life. If empty, it follows from the pressure and the yield strength."),
    )
    splash_bottom_z_m = Quantity(_("bottom of the splash zone"), either_side(50), _("If empty, −3 m is assumed."))
    splash_top_z_m = Quantity(_("top of the splash zone"), either_side(50), _("If empty, 3.5 m is assumed."))
    reported_life_years = Quantity(
        _("reported life"), positive(1e9), _("From an earlier study. It is shown beside ours, and not used.")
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


class RiserStorm(RiserRecord):
    """A storm that the riser went through, as the sea was at its site."""

    kind_name = "riser_storms"
    key = ("riser", "occurred_on")

    riser = models.ForeignKey(Riser, models.CASCADE, "riser_storms", verbose_name=_("riser"))
    occurred_on = models.DateField(_("occurred on"))
    name = Text(_("name"))
    triaged_storm = models.ForeignKey(
        Storm,
        models.PROTECT,
        "riser_storms",
        verbose_name=_("from the triage of"),
        null=True,
        blank=True,
        help_text=_("A sea from triage counts towards fatigue alone, and a new triage replaces it."),
    )
    significant_wave_height_m = Quantity(_("significant wave height"), positive(30), required=True)
    peak_period_s = Quantity(_("peak period"), Range(1, 30), required=True)
    duration_s = Quantity(_("duration"), positive(3e6), _("Of that sea. Hours can be typed: 6 h."), True)
    peak_enhancement = Quantity(_("peak enhancement"), Range(1, 10), _("JONSWAP γ; 1 for a Bretschneider sea."))
    wave_heading_deg = Quantity(_("wave heading"), COMPASS, TOWARDS)
    current_speed_m_s = Quantity(_("current"), up_to(10), _("Taken as the same at all depths."))
    tide_m = Quantity(_("tide"), up_to(20), _("Rise of the still water in this storm."))

    class Meta:
        verbose_name = _("storm undergone")
        verbose_name_plural = _("storms undergone")
        ordering = ("riser_id", "occurred_on")

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.name, str(self.occurred_on))))

    def problems(self) -> Iterator[tuple[str, Any]]:
        if problem := event_date_problem(self.occurred_on, self.linked("riser")):
            yield "occurred_on", problem
