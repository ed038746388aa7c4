"""Bending of a pipe as it is laid from a barge (Arévalo Loor 2004, §6.1 and §6.3)."""

import math
from typing import Any, Literal

from pydantic import Field

from analyses.methods.chart import Axis, Chart, Series
from analyses.methods.method import Method, Result, case_by_case, judged
from analyses.methods.notices import Notice, Refusal, _
from analyses.methods.schema import NOT_ABOVE, Number
from analyses.methods.strength import line_pipe
from analyses.methods.strength.line_pipe import Factor, LinePipe, given
from analyses.methods.strength.sagbend import MODELS
from analyses.methods.strength.stack import Stack
from analyses.methods.working import Step, Working

FLOATS = Notice("lay_pipe_floats", _("The pipe does not sink: its submerged weight is {submerged_weight_n_m}."))
TOO_STEEP = Notice(
    "lay_beam_too_steep",
    _("The top angle is {top_angle_deg}, too steep for the beam model. Use the stiffened catenary."),
    outside_validity=True,
)
TOO_STIFF = Notice(
    "lay_catenary_too_stiff",
    _("The pipe is too stiff at this depth for the catenary model. Use the stiffened catenary."),
    outside_validity=True,
)


class Inputs(LinePipe):
    overbend_factor: Factor = Field(0.85, title=_("Share of yield allowed in the overbend"))
    stinger_radius_m: Number | None = Field(None, gt=0, le=1e5, title=_("Stinger radius"))
    sagbend_model: Literal["beam", "catenary", "stiffened_catenary"] | None = Field(None, title=_("Sagbend model"))
    sagbend_factor: Factor = Field(0.72, title=_("Share of yield allowed in the sagbend"))
    submerged_weight_n_m: Number | None = Field(None, gt=0, le=1e7, title=_("Submerged weight"))
    horizontal_tension_n: Number = Field(0.0, ge=0, le=1e9, title=_("Horizontal tension"))
    lift_height_m: Number | None = Field(None, gt=0, le=12_000, title=_("Height of the inflection point"))

    def check(self) -> None:
        self.require("wall_thickness_m", "smys_pa")
        super().check()
        if not self.sagbend_model:
            return
        if not self.water_depth_m:
            self.require("lift_height_m")
        if self.sagbend_model == "catenary" and not self.horizontal_tension_n:
            raise Refusal("horizontal_tension_n", NOT_ABOVE(limit=0))
        if _weight(self) <= 0:
            raise Refusal("submerged_weight_n_m", FLOATS(submerged_weight_n_m=_weight(self)))

    def used(self) -> set[str]:
        weighed = self.sagbend_model and self.submerged_weight_n_m is None
        return {"youngs_modulus_pa"} | (line_pipe.MASSES if weighed else set())

    def unused(self) -> set[str]:
        return super().unused() | (set() if self.sagbend_model else {"sagbend_factor", "horizontal_tension_n"})


def _weight(case: Stack) -> float:
    return float(given(case.submerged_weight_n_m, line_pipe.mass_values(case)["submerged_weight_n_m"]))


def compute(case: Stack) -> Result:
    diameter, modulus = case.outer_diameter_m, case.youngs_modulus_pa
    radius = modulus * diameter / (2 * case.smys_pa * case.overbend_factor)
    inertia = float(line_pipe.second_moment(diameter, case.wall_thickness_m))
    outputs: dict[str, Any] = {"min_overbend_radius_m": radius, "second_moment_m4": inertia}
    checks = {"overbend": radius / case.stinger_radius_m} if case.stinger_radius_m else {}
    working, notes = {}, []
    if case.sagbend_model:
        weight, tension, lift = _weight(case), case.horizontal_tension_n, given(case.lift_height_m, case.water_depth_m)
        curve = MODELS[case.sagbend_model](modulus * inertia, weight, tension, lift)
        area, strain = line_pipe.steel_area(diameter, case.wall_thickness_m), curve.curvature_per_m * diameter / 2
        outputs |= {
            "submerged_weight_n_m": weight,
            "suspended_length_m": curve.arc_m,
            "horizontal_length_m": curve.reach_m[-1],
            "top_angle_deg": math.degrees(curve.top_angle_rad),
            "top_tension_n": tension + weight * lift,
            "sagbend_strain": strain,
            "sagbend_stress_pa": modulus * strain + tension / area,
        }
        checks["sagbend"] = outputs["sagbend_stress_pa"] / (case.sagbend_factor * case.smys_pa)
        working = {
            "steel_area_m2": area,
            "lift_height_m": lift,
            "bend_radius_m": 1 / curve.curvature_per_m,
            "curve": {"reach_m": curve.reach_m, "height_m": curve.height_m},
        }
        if case.sagbend_model == "beam" and outputs["top_angle_deg"] > 20:
            notes.append(TOO_STEEP(top_angle_deg=outputs["top_angle_deg"]))
        if case.sagbend_model == "catenary" and modulus * inertia / (weight * curve.arc_m**3) >= 0.001:
            notes.append(TOO_STIFF())
    return Result(outputs | (judged(**checks) if checks else {}), working, notes)


def pictures(case: Inputs, result: Result) -> list[Chart]:
    if "curve" not in result.intermediates:
        return []
    reach, height = (result.intermediates["curve"][key] for key in ("reach_m", "height_m"))
    ends = [-0.1 * reach[-1], 1.1 * reach[-1]]
    series = [
        Series(_("Pipe"), reach, height),
        Series(_("Inflection point"), reach[-1:], height[-1:], "mark"),
        Series(_("Seabed"), ends, [0, 0], "guide"),
    ]
    if case.water_depth_m:
        series.append(Series(_("Still water"), ends, [case.water_depth_m] * 2))
    axes = Axis(_("Distance from touchdown"), "reach_m"), Axis(_("Height above the seabed"), "height_m")
    return [Chart(_("Lay curve"), *axes, series)]


_RADIUS = _("Tightest radius in the sagbend")
WORKING = Working(
    title=_("Pipe laying"),
    source=_("Arévalo Loor 2004, §6.1 and §6.3; Mousselli 1981"),
    limits=(
        _("New pipe over a flat seabed, at rest. The rollers' point loads and the barge's motion are left out."),
        _("The beam model holds up to a top angle of 20°, and the catenary in deep water."),
    ),
    unchecked=(
        _("The default limit of 0.72 of yield in the sagbend is from memory; the thesis sets none."),
        _("The depth from which the catenary model holds is this project's own rule."),
    ),
    symbols={
        **line_pipe.SYMBOLS,
        "t": "wall_thickness_m",
        "f_o": "overbend_factor",
        "f_s": "sagbend_factor",
        "R_min": "min_overbend_radius_m",
        "R_s": "stinger_radius_m",
        "r": "bend_radius_m",
        "q": "submerged_weight_n_m",
        "T": "horizontal_tension_n",
        "H": "lift_height_m",
        "ε": "sagbend_strain",
        "σ": "sagbend_stress_pa",
    },
    steps=(
        Step(_("Smallest overbend radius"), "R_min", "{E}·{D}/(2·{S}·{f_o})", "min_overbend_radius_m"),
        Step(_("Overbend"), "η_o", "{R_min}/{R_s}", "checks.overbend.utilisation"),
        line_pipe.SECOND_MOMENT_STEP,
        *(
            Step(_RADIUS, "r", equation, "bend_radius_m", when={"sagbend_model": model})
            for model, equation in {
                "beam": "1/max y″: EI·y⁗ − T·y″ = −q",
                "catenary": "{T}/{q}",
                "stiffened_catenary": "1/max θ′: EI·θ″ = T·sin θ − (q·s − R)·cos θ",
            }.items()
        ),
        Step(_("Tension at the top"), "T_t", "{T} + {q}·{H}", "top_tension_n"),
        Step(_("Bending strain"), "ε", "{D}/(2·{r})", "sagbend_strain"),
        Step(_("Stress in the sagbend"), "σ", "{E}·{ε} + {T}/{A}", "sagbend_stress_pa"),
        Step(_("Sagbend"), "η_s", "{σ}/({f_s}·{S})", "checks.sagbend.utilisation"),
    ),
    results={
        "min_overbend_radius_m": _("Smallest overbend radius"),
        "suspended_length_m": _("Suspended length"),
        "top_angle_deg": _("Angle at the top"),
        "top_tension_n": _("Tension at the top"),
        "sagbend_stress_pa": _("Stress in the sagbend"),
    },
    criteria={"overbend": _("Overbend"), "sagbend": _("Sagbend")},
    choices={"beam": _("Beam"), "catenary": _("Catenary"), "stiffened_catenary": _("Stiffened catenary")},
)

METHOD = Method("pipe_lay", 1, Inputs, case_by_case(compute), WORKING, pictures)
