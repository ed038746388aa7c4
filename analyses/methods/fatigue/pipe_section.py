"""Properties of a round steel section. Each takes numbers or arrays."""

import math
from collections.abc import Sequence
from typing import Any

from analyses.methods.schema import Coating


def steel_area_m2(outer_diameter_m: Any, wall_thickness_m: Any) -> Any:
    return math.pi * wall_thickness_m * (outer_diameter_m - wall_thickness_m)


def second_moment_m4(outer_diameter_m: Any, wall_thickness_m: Any) -> Any:
    """π·(D⁴ − d⁴)/64, factored so that a very thin wall is not lost in rounding."""
    bore_m = outer_diameter_m - 2 * wall_thickness_m
    return steel_area_m2(outer_diameter_m, wall_thickness_m) * (outer_diameter_m**2 + bore_m**2) / 16


def section_modulus_m3(outer_diameter_m: Any, wall_thickness_m: Any) -> Any:
    return 2 * second_moment_m4(outer_diameter_m, wall_thickness_m) / outer_diameter_m


def coated_diameter_m(outer_diameter_m: float, coatings: Sequence[Coating]) -> float:
    return outer_diameter_m + 2 * sum(coating.thickness_m for coating in coatings)


def mass_kg_m(
    outer_diameter_m: float, wall_m: float, steel_kg_m3: float, content_kg_m3: float, coatings: Sequence[Coating]
) -> float:
    """Steel, contents, and each coating as a ring on the ones before it."""
    rings = (
        coating.density_kg_m3
        * steel_area_m2(coated_diameter_m(outer_diameter_m, coatings[:count]), coating.thickness_m)
        for count, coating in enumerate(coatings, 1)
    )
    bore_m2 = math.pi / 4 * (outer_diameter_m - 2 * wall_m) ** 2
    return steel_kg_m3 * steel_area_m2(outer_diameter_m, wall_m) + content_kg_m3 * bore_m2 + sum(rings)
