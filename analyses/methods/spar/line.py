"""A mooring line's segments, the catalogue of their properties, and how a pretension sets their length."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from analyses.methods.method import GRAVITY_M_S2
from analyses.methods.notices import Notice, Refusal, _
from analyses.methods.schema import NOT_BELOW, NonNegative, Positive, Schema
from analyses.methods.spar.catenary import Catenaries
from analyses.methods.spar.numerics import Array

Index = Annotated[int, Field(strict=True, ge=0)]
LimitRatio = Annotated[float, Field(strict=True, gt=0, le=1)]
GROWTH_DENSITY_KG_M3 = 1325.0

FLOATS = Notice("spar_line_floats", _("The segment does not sink in this water, and buoyant lines are not covered."))
WORN_THROUGH = Notice("spar_line_worn_through", _("Expected a loss smaller than the diameter, {nominal_diameter_m}."))
PRETENSION_OUT_OF_REACH = Notice(
    "spar_pretension_out_of_reach",
    _("No length of the adjusted segment gives this pretension. The nearest that one gives is {tension_n}."),
)
UNKNOWN_STRENGTH = Notice(
    "spar_unknown_strength",
    _("A segment has no breaking load, so its tension is not checked."),
    outside_validity=True,
)


@dataclass(frozen=True)
class Material:
    """Mass, EA and breaking load are per square of the diameter. Chain's strength goes by its grade."""

    mass_kg_m3: float
    density_kg_m3: float
    stiffness_pa: float
    strength_pa: float | None = None


CATALOGUE = {
    "studlink": Material(21900, 7850, 1.01e11),
    "studless": Material(19900, 7850, 0.854e11),
    "wire_rope": Material(3990, 7850, 4.04e10, 6.33e8),
    "spiral_strand": Material(5293, 4876, 9.71e10, 1.022e9),
    "polyester": Material(679, 1380, 4.312e9, 3.08e8),
}
CHAINS = ("studlink", "studless")
CHAIN_GRADES_PA = {"ORQ": 2.11e7, "R3": 2.23e7, "R3S": 2.49e7, "R4": 2.74e7, "R4S": 3.04e7, "R5": 3.20e7}
KIND_LABELS = {
    "studlink": _("Studlink chain"),
    "studless": _("Studless chain"),
    "wire_rope": _("Wire rope"),
    "spiral_strand": _("Spiral strand"),
    "polyester": _("Polyester"),
}


class Segment(Schema):
    length_m: Positive = Field(le=1e5, title=_("Unstretched length"))
    kind: Literal["studlink", "studless", "wire_rope", "spiral_strand", "polyester"] | None = Field(
        None, title=_("Kind of segment")
    )
    diameter_m: Positive | None = Field(None, le=2, title=_("Diameter"))
    grade: Literal["ORQ", "R3", "R3S", "R4", "R4S", "R5"] = Field("R3", title=_("Chain grade"))
    submerged_weight_n_m: Positive | None = Field(None, le=1e7, title=_("Submerged weight"))
    axial_stiffness_n: Positive | None = Field(None, le=1e20, title=_("Axial stiffness"))
    breaking_load_n: Positive | None = Field(None, title=_("Breaking load"))
    marine_growth_thickness_m: NonNegative = Field(0.0, le=2, title=_("Marine growth thickness"))
    corrosion_loss_m: NonNegative = Field(0.0, title=_("Diameter lost"))

    def check(self) -> None:
        super().check()
        if self.submerged_weight_n_m is None or self.axial_stiffness_n is None:
            self.require(*(("kind", "diameter_m") if self.kind else ("submerged_weight_n_m", "axial_stiffness_n")))
        if self.marine_growth_thickness_m or self.corrosion_loss_m:
            self.require("diameter_m")
        if self.diameter_m and self.corrosion_loss_m >= self.diameter_m:
            raise Refusal("corrosion_loss_m", WORN_THROUGH(nominal_diameter_m=self.diameter_m))
        if self.new_strength_n is not None and self.new_strength_n <= 0:
            raise Refusal("diameter_m", NOT_BELOW(limit=44 / 80))

    def unused(self) -> set[str]:
        findings = {"marine_growth_thickness_m", "corrosion_loss_m"}
        return findings if self.kind in CHAINS and self.breaking_load_n is None else findings | {"grade"}

    def _catalogue(self) -> tuple[Material, float]:
        assert self.kind and self.diameter_m
        return CATALOGUE[self.kind], self.diameter_m

    def weight_n_m(self, water_density_kg_m3: float) -> float:
        weight = self.submerged_weight_n_m
        if weight is None:
            material, d = self._catalogue()
            weight = material.mass_kg_m3 * d**2 * GRAVITY_M_S2 * (1 - water_density_kg_m3 / material.density_kg_m3)
        t = self.marine_growth_thickness_m
        growth_m2 = math.pi * t * ((self.diameter_m or 0) + t) * (2 if self.kind in CHAINS else 1)
        return weight + growth_m2 * (GROWTH_DENSITY_KG_M3 - water_density_kg_m3) * GRAVITY_M_S2

    @property
    def stiffness_n(self) -> float:
        if self.axial_stiffness_n is not None:
            return self.axial_stiffness_n
        material, d = self._catalogue()
        return material.stiffness_pa * d**2

    @property
    def new_strength_n(self) -> float | None:
        if self.breaking_load_n is not None or not (self.kind and self.diameter_m):
            return self.breaking_load_n
        material, d = self._catalogue()
        return (material.strength_pa or CHAIN_GRADES_PA[self.grade] * (44 - 80 * d)) * d**2

    @property
    def strength_n(self) -> float | None:
        if self.new_strength_n is None or not self.diameter_m:
            return self.new_strength_n
        return self.new_strength_n * (1 - self.corrosion_loss_m / self.diameter_m) ** 2


Segments = Annotated[list[Segment], Field(min_length=1, max_length=30)]


def check_line(segments: Sequence[Segment], adjusted_segment: int | None, water_density_kg_m3: float) -> None:
    if adjusted_segment is not None and adjusted_segment >= len(segments):
        raise Refusal("adjusted_segment", NOT_BELOW(limit=len(segments)))
    for index, segment in enumerate(segments):
        if segment.weight_n_m(water_density_kg_m3) <= 0:
            raise Refusal(f"segments.{index}.submerged_weight_n_m", FLOATS())


def catenaries(lines: Sequence[Sequence[Segment]], water_density_kg_m3: float) -> Catenaries:
    rows = np.tile([0.0, 1.0, 1.0], (len(lines), max(map(len, lines)), 1))
    for row, segments in zip(rows, lines, strict=True):
        row[: len(segments)] = [(s.length_m, s.weight_n_m(water_density_kg_m3), s.stiffness_n) for s in segments]
    return Catenaries(*np.moveaxis(rows, 2, 0).copy())


def pretensioned_length_m(line: Catenaries, segment: int, x_m: float, y_m: float, pretension_n: float) -> float:
    """The least length of one segment of one line that gives a fairlead tension.

    Paying out heavy chain can raise the tension again, so the search scans the lengths and closes in on the first hit.
    """
    points = 65
    trials, x, y = line[np.zeros(points, dtype=int)], np.full(points, x_m), np.full(points, y_m)
    low, high = 1e-9 * (x_m + y_m), x_m + y_m
    for _round in range(7):
        lengths: Array = trials.length_m.copy()
        lengths[:, segment] = tried = np.linspace(low, high, points)
        excess = replace(trials, length_m=lengths).solve(x, y).tension_n - pretension_n
        nearest = int(np.abs(excess).argmin())
        crossings = np.flatnonzero(excess[:-1] * excess[1:] <= 0)
        ends = (
            (crossings[0], crossings[0] + 1) if crossings.size else (max(nearest - 1, 0), min(nearest + 1, points - 1))
        )
        low, high = tried[list(ends)]
    if not crossings.size and not abs(excess[nearest]) <= 1e-6 * pretension_n:
        raise Refusal("pretension_n", PRETENSION_OUT_OF_REACH(tension_n=excess[nearest] + pretension_n))
    return float(tried[nearest])
