"""The burst, test and operating pressures of a pipe, and pressure with other loads (Arévalo Loor 2004, §4.5)."""

from typing import Any, Literal

import numpy as np
from pydantic import Field

from analyses.methods.method import Method
from analyses.methods.notices import _
from analyses.methods.schema import Number
from analyses.methods.sea.columns import Answers, Floats
from analyses.methods.stability.pipe import verdicts
from analyses.methods.strength import codes, line_pipe
from analyses.methods.strength.line_pipe import LinePipe, Pressure, given
from analyses.methods.strength.stack import Stack, stacked, utilisation
from analyses.methods.working import Step, Working

# The longitudinal and the combined stress allowed, as fractions of the yield strength.
STRESS_FACTORS = {"arevalo": (0.75, 0.96), "asme_b31_4": (0.80, 0.90), "asme_b31_8": (0.80, 0.90)}
API_COMBINED_FACTORS = {"operation": 0.90, "extreme": 0.96, "hydrotest": 0.96}
STRESSES = ("axial_stress_pa", "bending_stress_pa")


class Inputs(LinePipe):
    code: Literal["api_rp_1111", "arevalo", "asme_b31_4", "asme_b31_8", "dnv_st_f101"] = Field(
        "api_rp_1111", title=_("Design code")
    )
    operating_pressure_pa: Pressure | None = Field(None, title=_("Operating pressure"))
    test_pressure_pa: Pressure | None = Field(None, title=_("Test pressure"))
    axial_stress_pa: Number | None = Field(None, ge=-1e10, le=1e10, title=_("Axial stress"))
    bending_stress_pa: Number | None = Field(None, ge=-1e10, le=1e10, title=_("Bending stress"))
    effective_tension_n: Number | None = Field(None, ge=-1e10, le=1e10, title=_("Effective tension"))
    load_case: Literal["operation", "extreme", "hydrotest"] = Field("operation", title=_("Load case"))

    def check(self) -> None:
        self.require("wall_thickness_m", "smys_pa")
        super().check()
        if not self.code.startswith("asme"):
            self.require("smts_pa")
        if self.code != "asme_b31_4":
            codes.check_temperature(self)

    def used(self) -> set[str]:
        return line_pipe.NET_WALL | line_pipe.HEADS | codes.containment_inputs(self.code)

    def unused(self) -> set[str]:
        return super().unused() | ({"load_case"} if self.effective_tension_n is None else set())


def _limits(case: Stack, wall: Floats) -> tuple[dict[str, Any], dict[str, Any]]:
    diameter, factors = case.outer_diameter_m, codes.containment_factors(case)
    if case.code == "dnv_st_f101":
        burst = 2 * wall / (diameter - wall) * factors["burst_strength_pa"] * 2 / 3**0.5
        allowed = burst / (codes.DNV_RESISTANCE_FACTOR * factors["safety_class_factor"])
        return {"burst_pressure_pa": burst, "allowable_net_pressure_pa": allowed}, factors
    if case.code.startswith("asme"):
        factor = factors["hoop_factor"] * case.joint_factor * factors["temperature_factor"]
        return {"allowable_net_pressure_pa": 2 * wall * factor * case.smys_pa / diameter}, factors
    thick = diameter / wall < 15
    shape = np.where(thick, 0.45 * np.log(diameter / (diameter - 2 * wall)), 0.90 * wall / (diameter - wall))
    burst = (case.smys_pa + case.smts_pa) * shape
    design, derating = codes.API_BURST_FACTORS[case.location], codes.temperature_factor(case.temperature_c)
    test = design * case.joint_factor * derating * burst
    limits = {
        "burst_pressure_pa": burst,
        "max_test_pressure_pa": test,
        "max_incidental_pressure_pa": 0.90 * test,
        "allowable_net_pressure_pa": 0.522 * burst if case.code == "arevalo" else 0.80 * test,
    }
    return limits, {"burst_design_factor": design, "temperature_factor": derating, "thick": thick}


def _test_limit(case: Stack, wall: Floats, limits: dict[str, Any]) -> Floats:
    if case.code == "dnv_st_f101":
        return limits["burst_pressure_pa"] / (codes.DNV_RESISTANCE_FACTOR * codes.DNV_BURST_FACTORS["low"])
    hoop_limit = 2 * wall * 0.90 * case.joint_factor * case.smys_pa / case.outer_diameter_m
    return limits.get("max_test_pressure_pa", hoop_limit)


def pressure_limits(case: Stack) -> Answers:
    diameter, wall = case.outer_diameter_m, line_pipe.net_wall(case)
    limits, working = _limits(case, wall)
    working |= line_pipe.wall_values(case) | line_pipe.pressure_values(case)
    allowed = limits["allowable_net_pressure_pa"]
    highest = (allowed - working["head_pa"]) / working["incidental_ratio"]
    outputs = {"code": case.code, **limits, "max_operating_pressure_pa": highest}
    ignored = {*STRESSES, "effective_tension_n"} | (set() if case.code.startswith("asme") else {"design_factor"})

    checks = {}
    if case.test_pressure_pa is not None:
        working["test_limit_pa"] = _test_limit(case, wall, limits)
        checks["test"] = utilisation(case.test_pressure_pa + working["head_pa"], working["test_limit_pa"])
    if case.operating_pressure_pa is not None:
        net = line_pipe.net_pressure(case, case.operating_pressure_pa)
        hoop = net * diameter / (2 * wall)
        outputs |= {"net_pressure_pa": net, "hoop_stress_pa": hoop}
        checks["pressure"] = utilisation(net, allowed)
        if case.code in STRESS_FACTORS and any(getattr(case, name) is not None for name in STRESSES):
            ignored -= set(STRESSES)
            axial, bending = given(case.axial_stress_pa, 0.0), given(case.bending_stress_pa, 0.0)
            fibres = np.stack([axial + bending, axial - bending])
            equivalent = np.sqrt(hoop**2 - hoop * fibres + fibres**2).max(axis=0)
            longitudinal, combined = STRESS_FACTORS[case.code]
            outputs["equivalent_stress_pa"] = equivalent
            working |= {"axial_stress_pa": axial, "bending_stress_pa": bending}
            working |= {"longitudinal_factor": longitudinal, "combined_stress_factor": combined}
            checks["longitudinal"] = np.abs(fibres).max(axis=0) / (longitudinal * case.smys_pa)
            checks["combined"] = equivalent / (combined * case.smys_pa)
        if case.code == "api_rp_1111" and case.effective_tension_n is not None:
            ignored.remove("effective_tension_n")
            area, combined = line_pipe.steel_area(diameter, wall), API_COMBINED_FACTORS[case.load_case]
            pull = case.effective_tension_n / (case.smys_pa * area)
            working |= {"steel_area_m2": area, "combined_load_factor": combined}
            checks["tension"] = utilisation(pull, 0.60)
            checks["combined"] = np.hypot(net / limits["burst_pressure_pa"], pull) / combined
    if checks:
        outputs |= verdicts(**checks)

    cold = codes.cold_strength_caution(case, case.code in ("asme_b31_4", "arevalo"))
    return Answers(outputs, working, [cold, *codes.unchecked_loads(case, *sorted(ignored))])


_BURST, _ALLOWED = _("Burst pressure"), _("Net pressure allowed")
CRITERIA = {
    "pressure": _("Internal pressure"),
    "test": _("Hydrotest"),
    "longitudinal": _("Longitudinal stress"),
    "tension": _("Tension"),
    "combined": _("Combined loads"),
}
WORKING = Working(
    title=_("Pressure limits"),
    source=_("Arévalo Loor 2004, §4.5; API RP 1111 (1999); ASME B31.4 and B31.8; DNV-ST-F101"),
    limits=(
        _("Limits are on the pressure inside less that outside, in pipe with no defect."),
        _("The thesis's limit of 0.522 times the burst pressure is not API's; its origin is unknown."),
    ),
    unchecked=(_("The test limits under ASME (0.90 of yield) and DNV (the low class) are this project's own rules."),),
    symbols={
        **line_pipe.SYMBOLS,
        **codes.CODE_SYMBOLS,
        "p": "operating_pressure_pa",
        "P_b": "burst_pressure_pa",
        "p_t": "test_pressure_pa",
        "P_l": "test_limit_pa",
        "P_t": "max_test_pressure_pa",
        "P_a": "allowable_net_pressure_pa",
        "σ_h": "hoop_stress_pa",
        "σ_a": "axial_stress_pa",
        "σ_b": "bending_stress_pa",
        "σ_e": "equivalent_stress_pa",
        "F2": "longitudinal_factor",
        "F3": "combined_stress_factor",
        "T": "effective_tension_n",
        "c": "combined_load_factor",
    },
    steps=(
        line_pipe.NET_WALL_STEP,
        *line_pipe.PRESSURE_STEPS,
        codes.BURST_STRENGTH_STEP,
        Step(_BURST, "P_b", "0.90·({S} + {U})·{t}/({D} − {t})", "burst_pressure_pa", when={"thick": False}),
        Step(_BURST, "P_b", "0.45·({S} + {U})·ln({D}/({D} − 2·{t}))", "burst_pressure_pa", when={"thick": True}),
        Step(_BURST, "P_b", "2·{t}/({D} − {t})·{f_cb}·2/√(3)", "burst_pressure_pa"),
        Step(_("Highest test pressure"), "P_t", "{f_d}·{f_e}·{f_t}·{P_b}", "max_test_pressure_pa"),
        Step(_ALLOWED, "P_a", "0.522·{P_b}", "allowable_net_pressure_pa", when={"code": "arevalo"}),
        Step(_ALLOWED, "P_a", "0.80·{P_t}", "allowable_net_pressure_pa", when={"code": "api_rp_1111"}),
        Step(_ALLOWED, "P_a", "2·{t}·{F}·{f_e}·{f_t}·{S}/{D}", "allowable_net_pressure_pa"),
        Step(_ALLOWED, "P_a", "{P_b}/(1.15·{γ_SC})", "allowable_net_pressure_pa"),
        Step(_("Highest operating pressure"), "p_max", "({P_a} − {p_h})/{k}", "max_operating_pressure_pa"),
        Step(CRITERIA["pressure"], "η_p", "max({Δp}, 0)/{P_a}", "checks.pressure.utilisation"),
        Step(CRITERIA["test"], "η_t", "max({p_t} + {p_h}, 0)/{P_l}", "checks.test.utilisation"),
        Step(_("Hoop stress"), "σ_h", "{Δp}·{D}/(2·{t})", "hoop_stress_pa"),
        Step(
            CRITERIA["longitudinal"], "η_L", "(abs({σ_a}) + abs({σ_b}))/({F2}·{S})", "checks.longitudinal.utilisation"
        ),
        Step(_("Von Mises stress"), "σ_e", "max √(σ_h² − σ_h·(σ_a ± σ_b) + (σ_a ± σ_b)²)", "equivalent_stress_pa"),
        Step(CRITERIA["combined"], "η_c", "{σ_e}/({F3}·{S})", "checks.combined.utilisation"),
        Step(CRITERIA["tension"], "η_T", "max({T}, 0)/(0.60·{S}·{A})", "checks.tension.utilisation"),
        Step(CRITERIA["combined"], "η_c", "√(({Δp}/{P_b})² + ({T}/({S}·{A}))²)/{c}", "checks.combined.utilisation"),
    ),
    results={
        "burst_pressure_pa": _BURST,
        "max_test_pressure_pa": _("Highest test pressure"),
        "max_operating_pressure_pa": _("Highest operating pressure"),
    },
    criteria=CRITERIA,
    choices={**codes.CODE_CHOICES, "operation": _("Operation"), "extreme": _("Extreme"), "hydrotest": _("Hydrotest")},
)

METHOD = Method("pressure_limits", 1, Inputs, stacked(pressure_limits), WORKING)
