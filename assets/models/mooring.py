"""A Spar's mooring lines, its anchor piles and their soil."""

from collections.abc import Iterator
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from assets.models.columns import COMPASS, Choice, Quantity, Range, optional_date, positive, up_to
from assets.models.platform import FROM_KEEL, HULL_LEVEL, Platform
from assets.models.record import Record
from assets.models.rules import Below, wall_within
from assets.models.spar import NamedSparPart, SparPart

SAFETY_FACTOR = Range(1, 10)
AT_ITS_TOP = _("At the top of the layer.")
IF_IT_CHANGES = _("Only if it changes with depth.")
FROM_CATALOGUE = _("If empty, it is taken from a catalogue, by kind and diameter.")
CHAIN_GRADES = ("ORQ", "R3", "R3S", "R4", "R4S", "R5")


class AnchorPile(NamedSparPart):
    """One design of pile, which any number of lines can share."""

    kind_name = "anchor_piles"
    rules = (
        wall_within(),
        Below("padeye_depth_m", "length_m", _("The padeye cannot lie below the tip."), or_equal=True, blame_lower=True),
    )

    platform = models.ForeignKey(Platform, models.CASCADE, "anchor_piles", verbose_name=_("platform"))
    outer_diameter_m = Quantity(_("outside diameter"), positive(20))
    wall_thickness_m = Quantity(_("wall thickness"), positive(0.5))
    length_m = Quantity(_("length"), positive(300))
    padeye_depth_m = Quantity(_("padeye depth"), up_to(300), _("Below the mudline."))
    smys_pa = Quantity(_("yield strength (SMYS)"), positive(2e9))
    cyclic = models.BooleanField(
        _("cyclic soil curves"), null=True, blank=True, help_text=_("If unknown, the weaker cyclic curves are used.")
    )
    axial_safety_factor = Quantity(_("safety factor in pull-out"), SAFETY_FACTOR, _("If empty, 2."))
    lateral_safety_factor = Quantity(_("lateral safety factor"), SAFETY_FACTOR, _("If empty, 1.6."))
    damaged_axial_safety_factor = Quantity(_("pull-out factor with a line lost"), SAFETY_FACTOR, _("If empty, 1.5."))
    damaged_lateral_safety_factor = Quantity(_("lateral factor with a line lost"), SAFETY_FACTOR, _("If empty, 1.2."))
    displacement_limit_ratio = Quantity(_("allowable deflection over diameter"), positive(1), _("If empty, 0.11."))
    stress_limit_ratio = Quantity(_("allowable share of the yield strength"), positive(1), _("If empty, 0.8."))

    soil_layers: Any

    class Meta:
        verbose_name = _("anchor pile")
        verbose_name_plural = _("anchor piles")
        ordering = ("platform_id", "name")


class PileSoilLayer(Record):
    kind_name = "pile_soil_layers"
    key = ("pile", "sequence")
    field_path = "pile__platform__field"
    asset_path = "pile__platform"

    pile = models.ForeignKey(AnchorPile, models.CASCADE, "soil_layers", verbose_name=_("anchor pile"))
    sequence = models.PositiveIntegerField(_("sequence"), help_text=_("From the mudline down."))
    kind = Choice(_("soil type"), [("clay", _("Clay")), ("sand", _("Sand"))])
    thickness_m = Quantity(_("layer thickness"), positive(1000))
    submerged_unit_weight_n_m3 = Quantity(_("submerged unit weight"), Range(500, 30_000), AT_ITS_TOP)
    bottom_submerged_unit_weight_n_m3 = Quantity(_("unit weight at the bottom"), Range(500, 30_000), IF_IT_CHANGES)
    undrained_shear_strength_pa = Quantity(_("undrained shear strength"), up_to(2e6), AT_ITS_TOP)
    bottom_undrained_shear_strength_pa = Quantity(_("strength at the bottom"), up_to(2e6), IF_IT_CHANGES)
    strain_50 = Quantity(_("strain at half the strength"), positive(0.2), _("If empty, 0.02, as in soft clay."))
    j_factor = Quantity(_("factor J"), positive(1), _("If empty, 0.5."))
    friction_angle_deg = Quantity(_("friction angle"), positive(60))
    subgrade_modulus_n_m3 = Quantity(_("subgrade modulus"), positive(1e9))
    shaft_friction_factor = Quantity(_("shaft friction factor"), up_to(2))
    shaft_friction_limit_pa = Quantity(_("shaft friction limit"), up_to(1e6))

    class Meta:
        verbose_name = _("soil layer")
        verbose_name_plural = _("soil layers")
        ordering = ("pile_id", "sequence")

    def __str__(self) -> str:
        return f"{self.pile}.{self.sequence}"


class MooringLine(SparPart):
    kind_name = "mooring_lines"
    key = ("platform", "number")
    rules = (Below("fairlead_radius_m", "anchor_radius_m", _("The anchor must lie beyond the fairlead.")),)

    platform = models.ForeignKey(Platform, models.CASCADE, "mooring_lines", verbose_name=_("platform"))
    number = models.PositiveIntegerField(_("line number"))
    azimuth_deg = Quantity(_("azimuth"), COMPASS, _("From the hull to the anchor, anticlockwise from the x axis."))
    fairlead_radius_m = Quantity(_("fairlead radius"), up_to(200))
    fairlead_z_m = Quantity(_("fairlead level"), HULL_LEVEL, FROM_KEEL)
    anchor_radius_m = Quantity(_("anchor radius"), positive(20_000))
    pretension_n = Quantity(
        _("pretension"), positive(1e9), _("At the fairlead, in calm water. It sets the length of the top segment.")
    )
    pile = models.ForeignKey(AnchorPile, models.RESTRICT, "lines", verbose_name=_("anchor pile"), null=True, blank=True)

    segments: Any

    class Meta:
        verbose_name = _("mooring line")
        verbose_name_plural = _("mooring lines")
        ordering = ("platform_id", "number")

    def __str__(self) -> str:
        return str(self.number)

    def problems(self) -> Iterator[tuple[str, Any]]:
        if self.pile and self.pile.platform_id != self.platform_id:
            yield "pile", _("The pile belongs to another platform.")


class SegmentKind(models.TextChoices):
    STUDLINK = "studlink", _("Studlink chain")
    STUDLESS = "studless", _("Studless chain")
    WIRE_ROPE = "wire_rope", _("Wire rope")
    SPIRAL_STRAND = "spiral_strand", _("Spiral strand")
    POLYESTER = "polyester", _("Polyester")


class LineSegment(Record):
    kind_name = "mooring_segments"
    key = ("line", "sequence")
    field_path = "line__platform__field"
    asset_path = "line__platform"

    line = models.ForeignKey(MooringLine, models.CASCADE, "segments", verbose_name=_("mooring line"))
    sequence = models.PositiveIntegerField(_("sequence"), help_text=_("From the anchor up."))
    kind = Choice(_("kind"), SegmentKind)
    length_m = Quantity(_("length"), positive(20_000), _("Unstretched."))
    diameter_m = Quantity(_("diameter"), positive(1))
    grade = Choice(_("chain grade"), [(grade, grade) for grade in CHAIN_GRADES])
    submerged_weight_n_m = Quantity(_("submerged weight"), positive(1e5), FROM_CATALOGUE)
    axial_stiffness_n = Quantity(_("axial stiffness"), positive(1e12), FROM_CATALOGUE)
    breaking_load_n = Quantity(_("breaking load"), positive(1e9), _("When new. For chain, the grade will do instead."))
    installed_on = optional_date(_("installed on"), _("If empty, with the platform."))

    class Meta:
        verbose_name = _("mooring segment")
        verbose_name_plural = _("mooring segments")
        ordering = ("line_id", "sequence")

    def __str__(self) -> str:
        return f"{self.line}.{self.sequence}"
