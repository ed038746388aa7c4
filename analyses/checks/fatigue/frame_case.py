"""The frame's inputs, from the records of a riser, its platform, its soil and its Field."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from analyses.case import EMPTY, Case
from analyses.checking import Outcome, Subject
from analyses.methods.notices import Notice, _
from analyses.models import Run

USUAL = Notice("riser_usual_value", _("The usual value, for want of one on record"))
PLACEHOLDER = Notice("riser_placeholder", _("A placeholder: the check cannot pass until the value is on record"))
RIGID_PLATFORM = Notice("riser_rigid_platform", _("The platform is taken as rigid, for want of its stiffness"))
FLOATING = Notice("riser_on_floater", _("The model is of a riser clamped to a fixed platform, and this one floats."))
OFF_THE_BED = Notice(
    "riser_off_the_bed",
    _("The bottom bend is {distance_m} from the seabed, but the model has the soil hold the line from there on."),
    outside_validity=True,
)

# How far the bottom bend's level may be from the seabed's.
_NEAR_THE_BED_M = 5.0
SPLASH_ZONE_M = (-3.0, 3.5)
_CONTENTS_KG_M3 = {"gas": 60.0, "oil_and_gas": 500.0, "water": 1025.0}
_CRUDE_KG_M3 = 870.0


@dataclass
class FrameSubject(Subject):
    """Its run is indicative if it rests on a usual value or a placeholder."""

    def conclude(self, run: Run, outcomes: Sequence[Outcome]) -> None:
        bases = {origin.get("basis", {}).get("code") for origin in run.origins.values()}
        run.indicative |= bool(run.outputs and bases & {USUAL.code, PLACEHOLDER.code, RIGID_PLATFORM.code})


def or_usual(case: Case, record: Any, column: str, usual: Any, path: str = "", placeholder: bool = False) -> None:
    """The record's value, or else a stand-in. A `placeholder` gives a figure, but is named as missing."""
    path, value = path or column, getattr(record, column)
    if value not in EMPTY:
        case.put(path, value, uses=[(record, column)])
        return
    case.put(path, usual, PLACEHOLDER() if placeholder else USUAL(), stand_in=True)
    if placeholder:
        case.lack(record, column, runnable=True)


def frame_case(method: str, riser: Any) -> Case:
    """The riser as built, on its platform. Nothing here depends on the day or on how the riser is operated."""
    case = Case(method)
    _add_pipe(case, riser)
    _add_shape(case, riser)
    _add_soil(case, riser)
    if riser.field:
        case.take(riser.field, "water_density_kg_m3")
    if (platform := riser.on_platform) is None:
        case.lack(riser, "on_platform")
        return case
    if platform.platform_type == "spar":
        case.cannot(FLOATING())
    case.need(platform, "water_depth_m")
    if case.runnable and (off_m := abs(riser.bottom_bend_z_m + platform.water_depth_m)) > _NEAR_THE_BED_M:
        case.notes.append(OFF_THE_BED(distance_m=off_m))
    if platform.stiffness_profile:
        case.take(platform, "stiffness_profile", at="layout")
    else:
        case.put("layout.stiffness_profile", [], RIGID_PLATFORM(), stand_in=True)
    # An empty list is a platform said to stand still.
    if platform.sway_profile != []:
        case.need(platform, "reference_wave_height_m", at="platform_motion", profile="sway_profile")
        or_usual(case, platform, "sway_height_exponent", 1.0, "platform_motion.height_exponent")
    return case


def _add_pipe(case: Case, riser: Any) -> None:
    case.need(riser, "outer_diameter_m", "wall_thickness_m", at="layout")
    case.take(riser, "steel_density_kg_m3", "youngs_modulus_pa", "poisson_ratio", at="layout")
    usual = {
        "line_wall_thickness_m": riser.wall_thickness_m,
        "coatings": [],
        "concrete_thickness_m": 0.0,
        "content_density_kg_m3": _CONTENTS_KG_M3.get(riser.product, _CRUDE_KG_M3),
    }
    for column, value in usual.items():
        or_usual(case, riser, column, value, f"layout.{column}")
    if riser.concrete_thickness_m:
        case.need(riser, "concrete_density_kg_m3", at="layout")


def _add_shape(case: Case, riser: Any) -> None:
    case.need(riser, "top_bend_z_m", "bottom_bend_z_m", at="layout")
    or_usual(case, riser, "batter_deg", 7.125, "layout.batter_deg")
    or_usual(case, riser, "bend_radius_m", round(3 * (riser.outer_diameter_m or 0), 9), "layout.bend_radius_m")
    heading_deg = (riser.on_platform and riser.on_platform.platform_heading_deg) or 0.0
    loop = {
        "loop_bearing_deg": (heading_deg + 90) % 360,
        "loop_turn": "right",
        "first_leg_m": 47.0,
        "second_leg_m": 64.0,
        "third_leg_m": 54.0,
    }
    for column, value in loop.items():
        or_usual(case, riser, column, value, f"layout.{column}", placeholder=True)
    case.rows("layout.clamps", riser.clamps.all(), ("kind", "z_m"))
    if not riser.clamps.all():
        case.lack(riser, "clamps")


def _add_soil(case: Case, riser: Any) -> None:
    or_usual(case, riser, "burial_depth_m", 1.0, "layout.soil.burial_depth_m")
    if (soil := riser.soil) is None:
        case.put("layout.soil.soil_type", "clay", PLACEHOLDER(), stand_in=True)
        case.put("layout.soil.undrained_shear_strength_pa", 7469.0, PLACEHOLDER(), stand_in=True)
        case.lack(riser, "soil", runnable=riser.burial_depth_m != 0)
        return
    case.need(soil, "soil_type", at="layout.soil")
    if soil.soil_type == "clay":
        case.need(soil, "undrained_shear_strength_pa", at="layout.soil")
    elif soil.soil_type == "sand":
        case.need(soil, "friction_angle_deg", at="layout.soil")
        or_usual(case, soil, "submerged_unit_weight_n_m3", 4800.0, "layout.soil.submerged_unit_weight_n_m3")
    if riser.burial_depth_m == 0:
        case.need(soil, "friction_coefficient", at="layout.soil")


def splash_zone_m(riser: Any) -> tuple[float, float]:
    bottom_m, top_m = riser.splash_bottom_z_m, riser.splash_top_z_m
    return SPLASH_ZONE_M[0] if bottom_m is None else bottom_m, SPLASH_ZONE_M[1] if top_m is None else top_m


def add_weld(case: Case, riser: Any) -> None:
    """All but the curve's environment, which depends on the place."""
    or_usual(case, riser, "sn_curve", "dnv_c203", "sn_curve.name")
    if case.values["sn_curve.name"] == "dnv_c203":
        or_usual(case, riser, "weld_class", "F1", "sn_curve.class")
    or_usual(case, riser, "scf", 1.0, placeholder=True)
    case.take(riser, "design_fatigue_factor")


def add_scatter(case: Case, riser: Any, directions: bool) -> None:
    if riser.field is None:
        case.lack(riser, "field")
        return
    columns: dict[str, tuple[str, tuple[str, ...]]] = {
        "scatter": ("scatter", ("significant_wave_height_m", "peak_period_s", "probability"))
    }
    if directions:
        columns["directions"] = ("wave_directions", ("heading_deg", "probability"))
    for key, (related, needed) in columns.items():
        rows = getattr(riser.field, related).all()
        case.rows(key, rows, needed)
        if not rows:
            case.lack(riser.field, related)
