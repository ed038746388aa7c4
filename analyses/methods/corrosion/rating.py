"""The pressure that a pipe holds at one blunt defect, by ASME B31G or DNV-RP-F101. Every number may be an array."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from analyses.methods.sea.columns import Column, Floats, Mask, Rows, column
from analyses.methods.strength import codes, line_pipe
from analyses.methods.strength.line_pipe import given
from analyses.methods.strength.stack import Stack, bisect, utilisation

FLOW_STRESSES = {
    "smys_x_1_1": lambda smys, smts: 1.1 * smys,
    "smys_plus_69": lambda smys, smts: smys + 68.95e6,
    "mean": lambda smys, smts: (smys + smts) / 2,
}
# DNV-RP-F101 (2015) part A: γ_m for relative and for absolute sizing, and ξ.
PARTIAL_FACTORS = {
    "low": (0.90, 0.94, 0.90),
    "medium": (0.85, 0.88, 0.85),
    "high": (0.80, 0.82, 0.80),
    "very_high": (0.76, 0.77, 0.75),
}
# A unit conversion must not push a defect that sits on z = 20 into the long form.
LONG_DEFECT = 20 + 1e-6


def flow_stress_rule(case: Stack) -> str:
    return case.flow_stress_rule or ("smys_x_1_1" if case.code == "b31g_original" else "smys_plus_69")


def depth_factor(safety_class: str, s: Column) -> Floats:
    """γ_d, for a standard deviation `s` of the depth ratio."""
    return {
        "low": np.where(s < 0.04, 1 + 4 * s, np.where(s < 0.08, 1 + 5.5 * s - 37.5 * s**2, 1.2)),
        "medium": 1 + 4.6 * s - 13.9 * s**2,
        "high": 1 + 4.3 * s - 4.1 * s**2,
        "very_high": np.where(s < 0.03, 1 + 4 * s, 0.92 + 7.1 * s - 8.3 * s**2),
    }[safety_class]


@dataclass(frozen=True)
class Rating:
    """A pipe under one code. Defects are given by their depth over the wall, and their length."""

    code: str
    outer_diameter_m: Column
    wall_thickness_m: Column
    # The flow stress, or DNV's tensile strength.
    strength_pa: Column
    net_pressure_pa: Column
    # The safe pressure over the failure pressure, or part A's γ_m.
    usage_factor: Column = 0.72
    # Original B31G's limit on the safe pressure.
    ceiling_pa: Column = np.inf
    depth_limit: Column = 0.80
    depth_factor: Column = 1.0
    depth_margin: Column = 0.0
    # For part A under compression: σ/f_u, ξ, and the share of the circumference that the defect spans.
    compression: Column = 0.0
    axial_usage_factor: Column = 1.0
    width_ratio: Column = 0.0

    @classmethod
    def of(cls, case: Stack) -> Self:
        diameter, wall, factor = case.outer_diameter_m, case.wall_thickness_m, given(case.design_factor, 0.72)
        net = line_pipe.net_pressure(case, case.operating_pressure_pa)
        if not case.code.startswith("dnv"):
            flow = FLOW_STRESSES[flow_stress_rule(case)](case.smys_pa, case.smts_pa)
            ceiling = 2 * factor * case.smys_pa * wall / diameter if case.code == "b31g_original" else np.inf
            flow = np.fmin(flow, given(case.smts_pa, np.inf))
            return cls(case.code, diameter, wall, flow, net, factor, ceiling, given(case.depth_limit, 0.80))
        tensile = codes.dnv_strength(case, case.smts_pa)
        rating = cls(case.code, diameter, wall, tensile, net, 0.9 * factor, depth_limit=given(case.depth_limit, 0.85))
        if case.code == "dnv_rp_f101_b":
            return rating
        relative, absolute, axial = PARTIAL_FACTORS[case.safety_class]
        s = case.depth_ratio_sd
        return replace(
            rating,
            usage_factor=relative if case.sizing == "relative" else absolute,
            depth_factor=depth_factor(case.safety_class, s),
            depth_margin=np.where(s <= 0.04, 0.0, -1.33 + 37.5 * s - 104.2 * s**2) * s,
            compression=np.minimum(given(case.axial_stress_pa, 0.0), 0) / rating.strength_pa,
            axial_usage_factor=axial,
            width_ratio=given(case.defect_width_m, 0.0) / (np.pi * diameter),
        )

    @classmethod
    def joined(cls, ratings: Sequence[Self]) -> Self:
        """Several pipes under one code, as arrays."""
        numbers = [name for name in cls.__dataclass_fields__ if name != "code"]
        return cls(ratings[0].code, **{name: column(ratings, name) for name in numbers})

    def with_wall(self, wall_m: Column) -> Self:
        return replace(self, wall_thickness_m=wall_m, ceiling_pa=self.ceiling_pa * wall_m / self.wall_thickness_m)

    def take(self, rows: Rows | Mask | slice | int) -> Self:
        return replace(self, **{name: value[rows] for name, value in vars(self).items() if np.ndim(value)})

    @property
    def dnv(self) -> bool:
        return self.code.startswith("dnv")

    @property
    def intact_pressure_pa(self) -> Floats:
        diameter = self.outer_diameter_m - self.wall_thickness_m if self.dnv else self.outer_diameter_m
        return 2 * self.wall_thickness_m * self.strength_pa / diameter

    def length_parameter(self, length_m: Column) -> Floats:
        return length_m**2 / (self.outer_diameter_m * self.wall_thickness_m)

    def shape(self, length_m: Column) -> tuple[Column, Floats]:
        """The share of depth × length that counts as lost, and one over the bulging factor."""
        z = self.length_parameter(length_m)
        if self.dnv:
            return 1.0, 1 / np.sqrt(1 + 0.31 * z)
        if self.code == "b31g_original":
            short = z <= LONG_DEFECT
            return np.where(short, 2 / 3, 1.0), short / np.sqrt(1 + 0.8 * z)
        near = np.minimum(z, 50)
        bulging = np.where(z <= 50, np.sqrt(1 + near * (0.6275 - 0.003375 * near)), 0.032 * z + 3.3)
        return 0.85 if self.code == "b31g_modified" else 1.0, 1 / bulging

    def pressures(self, depth_ratio: Column, length_m: Column) -> tuple[Floats, Floats]:
        """The failure pressure and the safe pressure."""
        share, flatness = self.shape(length_m)
        failure = self.intact_pressure_pa * _strength_left(share * np.minimum(depth_ratio, 1), flatness)
        if self.code != "dnv_rp_f101_a":
            return failure, np.minimum(self.usage_factor * failure, self.ceiling_pa)
        parts = self.partial_factors(depth_ratio, length_m)
        return failure, self.usage_factor * self.intact_pressure_pa * parts["strength_left"] * parts["axial_factor"]

    def partial_factors(self, depth_ratio: Column, length_m: Column) -> dict[str, Any]:
        factored = self.depth_factor * (depth_ratio + self.depth_margin)
        left = _strength_left(np.minimum(factored, 1), self.shape(length_m)[1])
        axial: Column = 1.0
        if np.any(self.compression):
            area = self.axial_usage_factor * (1 - depth_ratio * self.width_ratio)
            above, below = area + self.compression, area - self.usage_factor * left / 2
            # Two negative parts would make a crushed pipe look sound.
            held = np.where((above > 0) & (below > 0), np.minimum(above / np.maximum(below, 1e-12), 1), 0.0)
            axial = np.where(self.compression < 0, held, 1.0)
        return {"factored_depth_ratio": factored, "strength_left": left, "axial_factor": axial}

    def erf(self, safe_pressure_pa: Column) -> Floats:
        return utilisation(self.net_pressure_pa, safe_pressure_pa)

    def depth_utilisation(self, depth_ratio: Column) -> Floats:
        # Rounded, so that a depth reported as exactly the limit passes.
        return np.round(depth_ratio / self.depth_limit, 12)

    def bursts(self, depth_ratio: Column, length_m: Column) -> Mask:
        return ~(self.erf(self.pressures(depth_ratio, length_m)[1]) <= 1)

    def allowable_depth_ratio(self, length_m: Column) -> Floats:
        low, high = bisect(lambda ratio: self.bursts(ratio, length_m), 0.0, self.depth_limit, 40)
        return np.where(high == self.depth_limit, high, low)


def _strength_left(lost: Column, flatness: Column) -> Floats:
    return (1 - lost) / np.maximum(1 - lost * flatness, 1e-300)


def weakest_stretch(rating: Rating, position_m: Floats, depth_ratio: Floats) -> tuple[float, float, float]:
    """The effective-area method: the start, length and mean depth ratio of the stretch that fails first."""
    area = np.append(0, np.cumsum(np.diff(position_m) * (depth_ratio[1:] + depth_ratio[:-1]) / 2))
    best = []
    for apart in range(1, len(position_m)):
        length = position_m[apart:] - position_m[:-apart]
        mean = (area[apart:] - area[:-apart]) / length
        failure = rating.pressures(mean, length)[0]
        at = failure.argmin()
        best.append((failure[at], position_m[at], length[at], mean[at]))
    return min(best)[1:]
