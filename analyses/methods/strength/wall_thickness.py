"""The wall that a design pressure calls for (Arévalo Loor 2004, §4.1)."""

from typing import Literal

import numpy as np
from pydantic import Field

from analyses.methods.method import Method
from analyses.methods.notices import _
from analyses.methods.sea.columns import Answers
from analyses.methods.stability.pipe import verdicts
from analyses.methods.strength import codes, line_pipe
from analyses.methods.strength.line_pipe import LinePipe, Pressure, Thickness
from analyses.methods.strength.stack import Stack, stacked
from analyses.methods.working import Step, Working


class Inputs(LinePipe):
    code: Literal["asme_b31_4", "asme_b31_8", "api_rp_1111", "dnv_st_f101", "arevalo"] = Field(
        "asme_b31_4", title=_("Design code")
    )
    design_pressure_pa: Pressure = Field(title=_("Design pressure"))
    available_thicknesses_m: list[Thickness] = Field([], max_length=200, title=_("Walls available"))

    def check(self) -> None:
        super().check()
        self.require("smys_pa")
        if self.code not in codes.HOOP_FACTORS:
            self.require("smts_pa")
        if self.code not in ("asme_b31_4", "arevalo"):
            codes.check_temperature(self)

    def used(self) -> set[str]:
        return line_pipe.NET_WALL | line_pipe.HEADS | codes.containment_inputs(self.code)

    def unused(self) -> set[str]:
        return super().unused() | {"available_thicknesses_m"} - self.model_fields_set


def required_wall(case: Stack) -> Answers:
    diameter, factors = case.outer_diameter_m, codes.containment_factors(case)
    net = line_pipe.net_pressure(case, case.design_pressure_pa)
    load = np.maximum(net, 0)
    if case.code == "dnv_st_f101":
        load = load * codes.DNV_RESISTANCE_FACTOR * factors["safety_class_factor"]
        for_pressure = diameter * load / (load + 4 / 3**0.5 * factors["burst_strength_pa"])
    elif case.code == "api_rp_1111":
        factor = 0.8 * factors["burst_design_factor"] * case.joint_factor * factors["temperature_factor"]
        for_pressure = diameter * load / (load + 0.9 * (case.smys_pa + case.smts_pa) * factor)
    else:
        factor = factors["hoop_factor"] * case.joint_factor * factors["temperature_factor"]
        for_pressure = load * diameter / (2 * factor * case.smys_pa)

    allowance = line_pipe.allowance(case)
    required = (for_pressure + allowance) / (1 - case.mill_tolerance)
    selected = np.full_like(required, np.nan)
    for wall in case.available_thicknesses_m:
        selected = np.fmin(selected, np.where(wall >= required, wall, np.nan))
    outputs = {
        "code": case.code,
        "net_pressure_pa": net,
        "pressure_thickness_m": for_pressure,
        "corrosion_allowance_m": allowance,
        "required_thickness_m": required,
        "selected_thickness_m": selected,
    }
    if case.wall_thickness_m is not None:
        outputs |= verdicts(wall=required / case.wall_thickness_m)
    cautions = [codes.cold_strength_caution(case, case.code in ("asme_b31_4", "arevalo"))]
    if case.code not in codes.HOOP_FACTORS:
        cautions += codes.unchecked_loads(case, "design_factor")
    return Answers(outputs, factors | line_pipe.pressure_values(case) | {"pressurised": net > 0}, cautions)


WORKING = Working(
    title=_("Wall thickness"),
    source=_("Arévalo Loor 2004, §4.1; ASME B31.4 and B31.8; API RP 1111 (1999); DNV-ST-F101"),
    limits=(
        _("Barlow's formula is for D/t above 20, and errs on the safe side below."),
        _("The ASME and API factors already cover the mill tolerance. DNV's do not."),
    ),
    symbols={
        **line_pipe.SYMBOLS,
        **codes.CODE_SYMBOLS,
        "p": "design_pressure_pa",
        "t_p": "pressure_thickness_m",
        "t_r": "required_thickness_m",
    },
    steps=(
        *line_pipe.PRESSURE_STEPS,
        codes.BURST_STRENGTH_STEP,
        *(
            Step(_("Wall for pressure"), "t_p", equation, "pressure_thickness_m", when={"pressurised": True})
            for equation in (
                "{Δp}·{D}/(2·{F}·{f_e}·{f_t}·{S})",
                "{D}/(1 + 0.9·({S} + {U})·0.8·{f_d}·{f_e}·{f_t}/{Δp})",
                "{D}/(1 + 4/√(3)·{f_cb}/({Δp}·1.15·{γ_SC}))",
            )
        ),
        Step(_("Wall required"), "t_r", "({t_p} + {CA})/(1 − {tol})", "required_thickness_m"),
        Step(_("Wall thickness"), "η", "{t_r}/{t_n}", "checks.wall.utilisation"),
    ),
    results={"required_thickness_m": _("Wall required"), "selected_thickness_m": _("Thinnest wall that is enough")},
    criteria={"wall": _("Wall thickness")},
    choices=codes.CODE_CHOICES,
)

METHOD = Method("wall_thickness", 1, Inputs, stacked(required_wall), WORKING)
