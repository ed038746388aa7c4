"""Whether vortices start a free span vibrating, in line or across the flow (DNV-RP-F105, 2006)."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from analyses.methods.notices import Notice, _
from analyses.methods.sea.columns import Answers, Caution, Column, Columns, Floats, Mask, quotient
from analyses.methods.stability.pipe import verdicts
from analyses.methods.strength import line_pipe
from analyses.methods.strength.line_pipe import given
from analyses.methods.strength.stack import Stack, bisect

# C1, C2, C3 and C6.
BOUNDARIES = {
    "pinned": (np.pi / 2, 1.0, 0.8, 5 / 384),
    "fixed": (3.56, 4.0, 0.2, 1 / 384),
    "seabed": (3.56, 4.0, 0.4, 1 / 384),
}
# C_V and C_L in kN/m^2.5, the static stiffness in kN/m², and Poisson's ratio.
SOILS = {
    "loose_sand": (10_500, 9000, 250, 0.35),
    "medium_sand": (14_500, 12_500, 530, 0.35),
    "dense_sand": (21_000, 18_000, 1350, 0.35),
    "very_soft_clay": (600, 500, 75, 0.45),
    "soft_clay": (1400, 1200, 210, 0.45),
    "firm_clay": (3000, 2600, 650, 0.45),
    "stiff_clay": (4500, 3900, 1300, 0.45),
}
STIFFNESSES = ("lateral_soil_stiffness_pa", "vertical_soil_stiffness_pa", "static_soil_stiffness_pa")
DAMPING_FACTORS = {"low": 1.0, "medium": 1.15, "high": 1.30}
LONGEST_DIAMETERS = 140
SEARCH_STEP_DIAMETERS = 0.25

BUCKLED = Notice("span_buckled", _("The compression in the pipe buckles this span."))
BEYOND_RANGE = Notice(
    "span_beyond_range",
    _("The screening holds under 140 diameters of span, 2.5 diameters of sag and half the buckling load."),
    outside_validity=True,
)
WAVE_FATIGUE = Notice(
    "span_wave_fatigue",
    _("Waves make a third or more of the flow, so fatigue from their direct load needs a check."),
    headline=True,
)


@dataclass(frozen=True)
class FreeSpans(Columns):
    """All about each span but its length. A soil stiffness of NaN means ends that are pinned or fixed."""

    outer_diameter_m: Column
    hydrodynamic_diameter_m: Column
    bending_stiffness: Column
    effective_mass_kg_m: Column
    submerged_weight_n_m: Column
    effective_tension_n: Column
    current_speed_m_s: Column
    wave_velocity_m_s: Column
    current_share: Column
    stability_parameter: Column
    in_line_onset: Column
    cross_flow_onset: Column
    c1: Column
    c2: Column
    c3: Column
    c6: Column
    lateral_soil_stiffness_pa: Column = np.nan
    vertical_soil_stiffness_pa: Column = np.nan
    static_soil_stiffness_pa: Column = np.nan

    @classmethod
    def described(cls, case: Stack, pipe: dict[str, Column]) -> Self:
        diameter, mass, displaced = (
            pipe[key] for key in ("hydrodynamic_diameter_m", "mass_kg_m", "displaced_mass_kg_m")
        )
        gap = given(case.gap_m, diameter) / diameter
        effective = mass + np.where(gap < 0.8, 0.68 + 1.6 / (1 + 5 * gap), 1.0) * displaced
        stability = 4 * np.pi * effective * case.damping_ratio / (case.water_density_kg_m3 * diameter**2)
        flow = case.current_speed_m_s + case.wave_velocity_m_s
        soil = []
        if case.end_fixity == "seabed" and case.soil_class:
            vertical, lateral, static, poisson = SOILS[case.soil_class]
            size = 1000 * (2 * mass / (3 * displaced) + 1 / 3) * np.sqrt(diameter)
            soil = [lateral * (1 + poisson) * size, vertical * size / (1 - poisson), 1000.0 * static]
        elif case.end_fixity == "seabed":
            soil = [getattr(case, name) for name in STIFFNESSES]
        return cls(
            case.outer_diameter_m,
            diameter,
            (1 + case.concrete_stiffness_factor) * case.youngs_modulus_pa * pipe["second_moment_m4"],
            effective,
            pipe["submerged_weight_n_m"],
            case.effective_tension_n,
            case.current_speed_m_s,
            case.wave_velocity_m_s,
            np.where(flow > 0, quotient(case.current_speed_m_s, flow), 1.0),
            stability,
            np.clip(0.6 + stability / DAMPING_FACTORS[case.safety_class], 1, 2.2) / 1.1,
            3 * np.minimum((4 + 1.25 * gap) / 5, 1) / 1.2,
            *BOUNDARIES[case.end_fixity],
            *soil,
        ).spread(np.size(case.span_length_m))

    def effective_length(self, length_m: Column, soil_pa: Column) -> Floats:
        # Below β = 0 the pipe lies on the soil throughout, and shortening the span changes nothing.
        length = np.maximum(length_m, (self.bending_stiffness / soil_pa) ** 0.25)
        beta = np.log10(soil_pa * length**4 / self.bending_stiffness)
        fit = np.where(beta >= 2.7, -0.066 * beta**2 + 1.02 * beta + 0.63, 0.036 * beta**2 + 0.61 * beta + 1)
        return np.where(np.isnan(soil_pa), length_m, quotient(4.73 * length, fit))

    def response(self, length_m: Column) -> dict[str, Any]:
        diameter, stiffness = self.hydrodynamic_diameter_m, self.bending_stiffness
        lengths = np.stack([self.effective_length(length_m, getattr(self, name)) for name in STIFFNESSES])
        axial = 1 + self.effective_tension_n * lengths**2 / (self.c2 * np.pi**2 * stiffness)
        least = axial.min(axis=0)
        axial = np.where(least > 0, axial, np.nan)
        sag = self.c6 * np.abs(self.submerged_weight_n_m) * lengths[2] ** 4 / (stiffness * axial[2])
        scale = self.c1 * np.sqrt(stiffness / self.effective_mass_kg_m)
        in_line = scale * np.sqrt(axial[0]) / lengths[0] ** 2
        cross_flow = scale * np.sqrt(axial[1] + self.c3 * (sag / diameter) ** 2) / lengths[1] ** 2
        push = self.current_speed_m_s * np.maximum(1 - length_m / (250 * diameter), 0)
        flow = self.current_speed_m_s + self.wave_velocity_m_s
        return {
            "in_line_effective_length_m": lengths[0],
            "cross_flow_effective_length_m": lengths[1],
            "static_effective_length_m": lengths[2],
            "axial_factor": least,
            "static_deflection_m": sag,
            "in_line_frequency_hz": np.nan_to_num(in_line),
            "cross_flow_frequency_hz": np.nan_to_num(cross_flow),
            **verdicts(
                in_line=1.4 * push / (np.maximum(self.current_share, 0.6) * self.in_line_onset * diameter * in_line),
                cross_flow=1.4 * flow / (self.cross_flow_onset * diameter * cross_flow),
            ),
        }

    def fails(self, length_m: Column) -> Mask:
        return ~self.response(length_m)["passes"]

    def allowable_span(self, failing_m: Floats) -> Floats:
        """The shortest span that fails. Sag can make a longer one pass again, so no step is skipped.

        `failing_m` is a length already known to fail, or infinity: it may lie between two steps that pass.
        """
        step = SEARCH_STEP_DIAMETERS * self.outer_diameter_m
        high = np.minimum(LONGEST_DIAMETERS * self.outer_diameter_m, failing_m)
        pending, tried = np.arange(len(step)), 0
        while len(pending):
            steps = tried + 1 + np.arange(np.clip(8192 // len(pending), 4, 256))
            trials = np.minimum(steps[:, None] * step[pending], high[pending])
            failing = self.take(pending).fails(trials)
            found = failing.any(axis=0)
            high[pending[found]] = trials[failing.argmax(axis=0)[found], found]
            pending, tried = pending[~found & (trials[-1] < high[pending])], steps[-1]
        low = np.maximum(np.ceil(high / step - 1e-9) - 1, 0) * step
        low, high = bisect(self.fails, low, high, 26)
        return np.where(self.fails(high), low, high)


def screen(case: Stack) -> Answers:
    pipe = line_pipe.mass_values(case) | line_pipe.wall_values(case)
    pipe["second_moment_m4"] = line_pipe.second_moment(case.outer_diameter_m, pipe["net_wall_thickness_m"])
    spans, length = FreeSpans.described(case, pipe), case.span_length_m
    response = spans.response(length)
    working = {key: response.pop(key) for key in ("static_effective_length_m", "axial_factor")}
    within = (
        (length < LONGEST_DIAMETERS * case.outer_diameter_m)
        & (response["static_deflection_m"] < 2.5 * spans.hydrodynamic_diameter_m)
        & (working["axial_factor"] > 0.5)
    )
    waves = spans.current_share <= 2 / 3 + 1e-12
    shown = ("effective_mass_kg_m", "stability_parameter", "in_line_onset", "cross_flow_onset")
    outputs = {
        "code": case.code,
        **{name: getattr(spans, name) for name in shown},
        "allowable_span_m": spans.allowable_span(np.where(response["passes"], np.inf, length)),
        "wave_fatigue_check_needed": waves,
        "within_range": within,
        **response,
    }
    standing = working["axial_factor"] > 0
    working |= pipe | vars(spans) | {"standing": standing, "damping_factor": DAMPING_FACTORS[case.safety_class]}
    working["gap_m"] = given(case.gap_m, spans.hydrodynamic_diameter_m)
    buckled = Caution(BUCKLED, working["axial_factor"] <= 0)
    return Answers(outputs, working, [buckled, Caution(BEYOND_RANGE, ~within), Caution(WAVE_FATIGUE, waves)])
