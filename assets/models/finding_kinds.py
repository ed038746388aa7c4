"""The kinds of finding, where each occurs, and what is measured of it."""

from functools import cache

from django.db import models
from django.utils.translation import gettext_lazy as _


class FindingKind(models.TextChoices):
    METAL_LOSS = "metal_loss", _("Metal loss")
    WALL_READING = "wall_reading", _("Wall reading")
    DENT = "dent", _("Dent")
    CRACK = "crack", _("Crack")
    WELD_FLAW = "weld_flaw", _("Misaligned or poor weld")
    FREE_SPAN = "free_span", _("Free span")
    BURIAL = "burial", _("Burial")
    DISPLACEMENT = "displacement", _("Displacement")
    SCOUR = "scour", _("Scour")
    COATING_LOSS = "coating_loss", _("Coating loss")
    ANODE_LOSS = "anode_loss", _("Anode loss")
    CATHODIC_POTENTIAL = "cathodic_potential", _("Cathodic potential")
    MARINE_GROWTH = "marine_growth", _("Marine growth")
    LOOSE_CLAMP = "loose_clamp", _("Loose clamp")
    LOST_CLAMP = "lost_clamp", _("Lost clamp")
    DEBRIS = "debris", _("Debris")
    LEAK = "leak", _("Leak")
    WEIGHT_CHANGE = "weight_change", _("Weight change")
    FLOODED_COMPARTMENT = "flooded_compartment", _("Flooded compartment")
    CHAIN_WEAR = "chain_wear", _("Chain wear")
    LOST_LINE = "lost_line", _("Lost mooring line")
    LINE_TENSION = "line_tension", _("Mooring line tension")
    AIR_GAP = "air_gap", _("Air gap")
    DRAFT = "draft", _("Draft")
    GIRTH_WELD = "girth_weld", _("Girth weld")
    FEATURE = "feature", _("Other feature")


WELD_CLASSES = ("B1", "B2", "C", "C1", "C2", "D", "E", "F", "F1", "F3", "G", "W1", "W2", "W3")

# Landmarks, which say nothing about condition.
FEATURES = ("girth_weld", "feature")

_DEFECT = ("defect_depth_m", "defect_length_m", "defect_width_m", "wall_thickness_m")
_REPORTED = ("depth_tolerance_m", "smys_pa", "reported_burst_pressure_pa", "reported_erf")

# The columns of each kind; the first is the one that says how bad it is.
MEASURES: dict[str, tuple[str, ...]] = {
    "metal_loss": (*_DEFECT, *_REPORTED, "scf"),
    "wall_reading": ("wall_thickness_m", "arc_m"),
    "dent": ("dent_depth_m", "on_weld", "has_gouge", *_DEFECT, *_REPORTED),
    "crack": (*_DEFECT, *_REPORTED),
    "weld_flaw": ("scf", "weld_class"),
    "free_span": ("span_length_m", "gap_m"),
    "burial": ("burial_depth_m", "embedment_m", "length_m"),
    "displacement": ("lateral_displacement_m", "vertical_displacement_m", "length_m"),
    "scour": ("scour_depth_m", "length_m"),
    "coating_loss": ("loss_ratio", "length_m"),
    "anode_loss": ("loss_ratio",),
    "cathodic_potential": ("potential_v",),
    "marine_growth": ("thickness_m", "length_m"),
    "loose_clamp": ("stiffness_n_m",),
    "lost_clamp": (),
    "debris": (),
    "leak": (),
    "weight_change": ("mass_kg", "x_m", "y_m"),
    "flooded_compartment": (),
    "chain_wear": ("corrosion_loss_m",),
    "lost_line": (),
    "line_tension": ("pretension_n",),
    "air_gap": ("air_gap_m",),
    "draft": ("draft_m",),
    "girth_weld": ("wall_thickness_m",),
    "feature": ("length_m", *_DEFECT[1:]),
}

# The columns that say where a finding is, on each kind of asset.
PLACES: dict[str, tuple[str, ...]] = {
    "pipeline": ("kp_m", "angle_deg", "location"),
    "riser": ("z_m", "kp_m", "angle_deg", "location"),
    "platform": ("z_m", "angle_deg", "location"),
}

_ONLY_ON = {
    **dict.fromkeys(("free_span", "burial"), ("pipeline", "riser")),
    **dict.fromkeys(("loose_clamp", "lost_clamp", "weld_flaw"), ("riser",)),
    **dict.fromkeys(("weight_change", "flooded_compartment", "chain_wear", "lost_line", "air_gap"), ("platform",)),
    **dict.fromkeys(("line_tension", "draft"), ("platform",)),
}


@cache
def kinds_for(asset_kind: str) -> list[str]:
    return [kind for kind in MEASURES if asset_kind in _ONLY_ON.get(kind, PLACES)]
