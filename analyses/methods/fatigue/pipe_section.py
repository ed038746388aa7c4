"""Properties of a round steel section. Each takes numbers or arrays."""

import math
from typing import Any


def steel_area_m2(outer_diameter_m: Any, wall_thickness_m: Any) -> Any:
    return math.pi * wall_thickness_m * (outer_diameter_m - wall_thickness_m)


def second_moment_m4(outer_diameter_m: Any, wall_thickness_m: Any) -> Any:
    """π·(D⁴ − d⁴)/64, factored so that a very thin wall is not lost in rounding."""
    bore_m = outer_diameter_m - 2 * wall_thickness_m
    return steel_area_m2(outer_diameter_m, wall_thickness_m) * (outer_diameter_m**2 + bore_m**2) / 16


def section_modulus_m3(outer_diameter_m: Any, wall_thickness_m: Any) -> Any:
    return 2 * second_moment_m4(outer_diameter_m, wall_thickness_m) / outer_diameter_m
