"""Vortex shedding on an unsupported length of pipe (Arévalo Loor 2004, §4.4, and DNV-RP-F105)."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from analyses.methods.chart import Axis, Chart, Series
from analyses.methods.method import Method, Result
from analyses.methods.notices import Notice, Refusal, _
from analyses.methods.schema import REQUIRED, UNKNOWN_CHOICE, Number
from analyses.methods.sea.columns import Answers, Caution, quotient
from analyses.methods.stability.pipe import verdicts
from analyses.methods.strength import line_pipe
from analyses.methods.strength.free_span_working import WORKING
from analyses.methods.strength.line_pipe import LinePipe, Span
from analyses.methods.strength.span_screening import BOUNDARIES, BUCKLED, STIFFNESSES, screen
from analyses.methods.strength.stack import Stack, stack, stacked

Stiffness = Annotated[float, Field(strict=True, gt=0, le=1e12)]
SoilClass = Literal["loose_sand", "medium_sand", "dense_sand", "very_soft_clay", "soft_clay", "firm_clay", "stiff_clay"]

CROSS_FLOW_ONLY = Notice(
    "span_cross_flow_only", _("This code guards against cross-flow vibration only. In-line vibration starts sooner.")
)
COMPRESSION_IGNORED = Notice(
    "span_compression_ignored",
    _("This code leaves out the compression in the pipe, which lowers the span's frequency."),
    outside_validity=True,
)
ADDED_MASS_RANGE = Notice(
    "span_added_mass_range", _("The added mass coefficient is meant to lie between 1 and 2."), outside_validity=True
)


class Inputs(LinePipe):
    code: Literal["dnv_rp_f105", "dnv_1981", "api_rp_1111"] = Field("dnv_rp_f105", title=_("Design code"))
    span_length_m: Span = Field(title=_("Span length"))
    gap_m: Number | None = Field(None, ge=0, le=12_000, title=_("Gap under the pipe"))
    current_speed_m_s: Number = Field(0.0, ge=0, le=50, title=_("Current across the pipe"))
    wave_velocity_m_s: Number = Field(0.0, ge=0, le=50, title=_("Wave velocity across the pipe"))
    effective_tension_n: Number = Field(0.0, ge=-1e10, le=1e10, title=_("Effective tension"))
    end_fixity: Literal["pinned", "fixed", "seabed"] = Field("pinned", title=_("End fixity"))
    added_mass_coefficient: Number = Field(1.0, ge=0, le=10, title=_("Added mass coefficient"))
    strouhal_number: Number = Field(0.2, gt=0, le=1, title=_("Strouhal number"))
    damping_ratio: Number = Field(0.01, ge=0, lt=1, title=_("Damping ratio"))
    concrete_stiffness_factor: Number = Field(0.0, ge=0, le=10, title=_("Concrete stiffness factor"))
    soil_class: SoilClass | None = Field(None, title=_("Soil class"))
    lateral_soil_stiffness_pa: Stiffness | None = Field(None, title=_("Lateral soil stiffness"))
    vertical_soil_stiffness_pa: Stiffness | None = Field(None, title=_("Vertical soil stiffness"))
    static_soil_stiffness_pa: Stiffness | None = Field(None, title=_("Static soil stiffness"))

    def check(self) -> None:
        self.require("wall_thickness_m")
        super().check()
        # A flow that was forgotten must not be taken for still water.
        if not self.model_fields_set & {"current_speed_m_s", "wave_velocity_m_s"}:
            raise Refusal("current_speed_m_s", REQUIRED())
        if self.end_fixity == "seabed" and self.code != "dnv_rp_f105":
            raise Refusal("end_fixity", UNKNOWN_CHOICE(choices="pinned, fixed"))
        if self.end_fixity == "seabed" and not self.soil_class:
            self.require(*(STIFFNESSES if any(getattr(self, name) for name in STIFFNESSES) else ["soil_class"]))

    def used(self) -> set[str]:
        by_code = {"safety_class"} if self.code == "dnv_rp_f105" else set()
        return line_pipe.NET_WALL | line_pipe.MASSES | {"youngs_modulus_pa"} | by_code

    def unused(self) -> set[str]:
        if self.code == "dnv_rp_f105":
            return super().unused() | {"added_mass_coefficient", "strouhal_number"}
        idle = {"effective_tension_n"} if self.code == "dnv_1981" else set()
        return super().unused() | idle | {"damping_ratio", "concrete_stiffness_factor"}


def free_span(case: Stack) -> Answers:
    return screen(case) if case.code == "dnv_rp_f105" else _shedding(case)


def _shedding(case: Stack) -> Answers:
    """Keeps the shedding frequency under 0.7 of the span's own (Mousselli 1981)."""
    pipe = line_pipe.mass_values(case) | line_pipe.wall_values(case)
    inertia = line_pipe.second_moment(case.outer_diameter_m, pipe["net_wall_thickness_m"])
    diameter, length, stiffness = pipe["hydrodynamic_diameter_m"], case.span_length_m, case.youngs_modulus_pa * inertia
    c1, c2 = BOUNDARIES[case.end_fixity][:2]
    tension = 0.0 if case.code == "dnv_1981" else case.effective_tension_n
    mass = pipe["mass_kg_m"] + case.added_mass_coefficient * pipe["displaced_mass_kg_m"]
    scale, tautness = c1 * np.sqrt(stiffness / mass), tension / (c2 * np.pi**2 * stiffness)
    natural = scale / length**2 * np.sqrt(np.maximum(1 + tautness * length**2, 0))
    flow = case.current_speed_m_s + case.wave_velocity_m_s
    shedding = case.strouhal_number * flow / diameter
    # At the limit, 1/L² solves a quadratic.
    inverse_square = (np.hypot(tautness, 2 * shedding / (0.7 * scale)) - tautness) / 2
    outputs = {
        "code": case.code,
        "effective_mass_kg_m": mass,
        "natural_frequency_hz": natural,
        "shedding_frequency_hz": shedding,
        "reduced_velocity": quotient(flow, natural * diameter),
        "allowable_span_m": np.minimum(inverse_square**-0.5, 1000 * case.outer_diameter_m),
        **verdicts(vortex=quotient(shedding, 0.7 * natural)),
    }
    cautions = [
        Caution(BUCKLED, natural == 0),
        Caution(CROSS_FLOW_ONLY, np.array(True)),
        Caution(COMPRESSION_IGNORED, case.effective_tension_n < tension),
        Caution(ADDED_MASS_RANGE, (case.added_mass_coefficient < 1) | (case.added_mass_coefficient > 2)),
    ]
    working = {"second_moment_m4": inertia, "c1": c1, "c2": c2, "effective_tension_n": tension, "shedding": True}
    return Answers(outputs, pipe | working, cautions)


def pictures(case: Inputs, result: Result) -> list[Chart]:
    lengths = np.linspace(0, 1.25 * max(case.span_length_m, result.outputs["allowable_span_m"]), 121)[1:]
    sweep = stack([case])
    sweep.span_length_m = lengths
    with np.errstate(all="ignore"):
        checks = free_span(sweep).outputs["checks"]
    series = [Series(WORKING.criteria[name], lengths, check["utilisation"]) for name, check in checks.items()]
    series.append(Series(_("Limit"), [0, lengths[-1]], [1, 1], "limit"))
    own = [check["utilisation"] for check in result.outputs["checks"].values() if check["utilisation"] is not None]
    if own:
        # Second, so that it is not drawn in green, which would read as a pass.
        series.insert(1, Series(_("This span"), [case.span_length_m], [max(own)], "mark"))
    height = Axis(_("Utilisation"), limits=(0, 1.3 * max([1.5, *own])))
    return [Chart(_("Utilisation against span length"), Axis(_("Span length"), "span_length_m"), height, series)]


METHOD = Method("free_span", 1, Inputs, stacked(free_span), WORKING, pictures)
