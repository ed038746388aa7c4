"""A sound girth weld under the end load of pressure, after AISC LRFD chapter J (Arévalo Loor 2004, §5.2)."""

from typing import Literal

import numpy as np
from pydantic import Field

from analyses.methods.method import Method
from analyses.methods.notices import _
from analyses.methods.schema import Number
from analyses.methods.sea.columns import Answers
from analyses.methods.stability.pipe import verdicts
from analyses.methods.strength import codes, line_pipe
from analyses.methods.strength.line_pipe import LinePipe, Pressure, Strength, Thickness, given
from analyses.methods.strength.stack import Stack, stacked
from analyses.methods.working import Step, Working

SIXTEENTH_M = 0.0254 / 16


class Inputs(LinePipe):
    weld_type: Literal["butt", "fillet"] = Field(title=_("Type of weld"))
    design_pressure_pa: Pressure = Field(title=_("Design pressure"))
    axial_force_n: Number = Field(0.0, ge=-1e10, le=1e10, title=_("Further axial pull"))
    electrode_strength_pa: Strength = Field(482e6, title=_("Tensile strength of the electrode"))
    leg_m: Thickness | None = Field(None, title=_("Leg of the fillet"))

    def check(self) -> None:
        self.require("wall_thickness_m")
        super().check()
        if self.weld_type == "butt":
            self.require("smys_pa")

    def used(self) -> set[str]:
        return line_pipe.NET_WALL

    def unused(self) -> set[str]:
        return super().unused() | ({"electrode_strength_pa"} if self.weld_type == "butt" else set())


def weld_strength(case: Stack) -> Answers:
    diameter, working = case.outer_diameter_m, line_pipe.wall_values(case)
    load = case.design_pressure_pa * np.pi * diameter**2 / 4 + case.axial_force_n
    stress = load / (np.pi * diameter * line_pipe.net_wall(case))
    outputs = {"axial_load_n": load, "longitudinal_stress_pa": stress}
    if case.weld_type == "butt":
        allowed = 0.9 * case.smys_pa
        outputs |= {"allowable_stress_pa": allowed, **verdicts(weld=np.abs(stress) / allowed)}
    else:
        # Rounded, so that a wall of exactly 1/4 in stays on its side of the table's steps.
        sixteenths = np.round(case.wall_thickness_m / SIXTEENTH_M, 6)
        required = np.abs(load) / (0.75 * 0.6 * case.electrode_strength_pa * 0.707 * np.pi * diameter)
        least = (2 + np.searchsorted([4, 8, 12], sixteenths)) * SIXTEENTH_M
        most = np.where(sixteenths < 4, case.wall_thickness_m, case.wall_thickness_m - SIXTEENTH_M)
        selected = np.maximum(required, least)
        leg = working["leg_m"] = given(case.leg_m, selected)
        outputs |= {"required_leg_m": required, "min_leg_m": least, "max_leg_m": most, "selected_leg_m": selected}
        outputs |= verdicts(weld=required / leg, min_size=np.round(least / leg, 12), max_size=np.round(leg / most, 12))
    return Answers(outputs, working, [codes.cold_strength_caution(case)])


CRITERIA = {"weld": _("Strength of the weld"), "min_size": _("Smallest leg"), "max_size": _("Largest leg")}
WORKING = Working(
    title=_("Strength of a girth weld"),
    source=_("Arévalo Loor 2004, §5.2; AISC 360-22, §J2"),
    limits=(_("The weld has no flaw. Piping codes ask for a larger fillet on a slip-on flange."),),
    symbols={
        **line_pipe.SYMBOLS,
        "p": "design_pressure_pa",
        "N_0": "axial_force_n",
        "N": "axial_load_n",
        "σ_L": "longitudinal_stress_pa",
        "σ_a": "allowable_stress_pa",
        "F_E": "electrode_strength_pa",
        "a": "leg_m",
        "a_r": "required_leg_m",
        "a_min": "min_leg_m",
        "a_max": "max_leg_m",
    },
    steps=(
        line_pipe.NET_WALL_STEP,
        Step(_("Axial load"), "N", "{p}·π·{D}²/4 + {N_0}", "axial_load_n"),
        Step(_("Longitudinal stress"), "σ_L", "{N}/(π·{D}·{t})", "longitudinal_stress_pa"),
        Step(_("Stress allowed"), "σ_a", "0.9·{S}", "allowable_stress_pa"),
        Step(CRITERIA["weld"], "η", "abs({σ_L})/{σ_a}", "checks.weld.utilisation"),
        Step(_("Leg required"), "a_r", "abs({N})/(0.75·0.6·{F_E}·0.707·π·{D})", "required_leg_m"),
        Step(CRITERIA["weld"], "η", "{a_r}/{a}", "checks.weld.utilisation"),
        Step(CRITERIA["min_size"], "η_min", "{a_min}/{a}", "checks.min_size.utilisation"),
        Step(CRITERIA["max_size"], "η_max", "{a}/{a_max}", "checks.max_size.utilisation"),
    ),
    results={"longitudinal_stress_pa": _("Longitudinal stress"), "selected_leg_m": _("Leg selected")},
    criteria=CRITERIA,
    choices={"butt": _("Butt weld"), "fillet": _("Fillet weld")},
)

METHOD = Method("weld_strength", 1, Inputs, stacked(weld_strength), WORKING)
