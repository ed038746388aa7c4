"""The soil round an anchor pile: shaft friction and p-y curves. z is depth below the mudline."""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np
from pydantic import Field

from analyses.methods.notices import _
from analyses.methods.schema import NonNegative, Positive, Schema
from analyses.methods.spar.numerics import Array

_CLAY = ("undrained_shear_strength_pa", "bottom_undrained_shear_strength_pa", "strain_50", "j_factor")
_SAND = ("friction_angle_deg", "subgrade_modulus_n_m3", "shaft_friction_factor", "shaft_friction_limit_pa")
# y/y₅₀ against p/p_u, as far as static and cyclic clay agree.
_CLAY_CURVE = ((0, 0.1, 0.3, 1, 3), (0, 0.23, 0.33, 0.5, 0.72))
# u/(0.01·D) against the share of the shaft friction that is mobilised.
_SHAFT_CURVE = ((0, 0.16, 0.31, 0.57, 0.8, 1), (0, 0.3, 0.5, 0.75, 0.9, 1))
# A secant at so small a movement is the curve's first slope.
_AT_REST_M = 1e-12


class SoilLayer(Schema):
    kind: Literal["clay", "sand"] = Field(title=_("Soil type"))
    thickness_m: Positive = Field(le=1e4, title=_("Layer thickness"))
    submerged_unit_weight_n_m3: Positive = Field(le=1e5, title=_("Submerged unit weight"))
    bottom_submerged_unit_weight_n_m3: Positive | None = Field(None, le=1e5, title=_("Unit weight at the bottom"))
    undrained_shear_strength_pa: NonNegative | None = Field(None, le=1e8, title=_("Undrained shear strength"))
    bottom_undrained_shear_strength_pa: NonNegative | None = Field(None, le=1e8, title=_("Strength at the bottom"))
    strain_50: Positive = Field(0.02, le=1, title=_("Strain at half the strength"))
    j_factor: Positive = Field(0.5, le=10, title=_("Factor J"))
    friction_angle_deg: Positive | None = Field(None, le=60, title=_("Friction angle"))
    subgrade_modulus_n_m3: Positive | None = Field(None, title=_("Subgrade modulus"))
    shaft_friction_factor: NonNegative | None = Field(None, title=_("Shaft friction factor"))
    shaft_friction_limit_pa: NonNegative | None = Field(None, title=_("Shaft friction limit"))

    def check(self) -> None:
        super().check()
        self.require(*(_CLAY[:1] if self.kind == "clay" else _SAND))

    def unused(self) -> set[str]:
        return set(_SAND if self.kind == "clay" else _CLAY)


def _sand_coefficients(friction_angle_deg: Array) -> tuple[Array, Array, Array]:
    phi = np.radians(friction_angle_deg)
    a, b = phi / 2, math.pi / 4 + phi / 2
    tan_b, tan_phi, wedge, active = np.tan(b), np.tan(phi), np.tan(b - phi), np.tan(math.pi / 4 - a) ** 2
    side = tan_phi * np.sin(b)
    c1 = tan_b**2 * np.tan(a) / wedge + 0.4 * (side / (np.cos(a) * wedge) + tan_b * (side - np.tan(a)))
    return c1, tan_b / wedge - active, active * (tan_b**8 - 1) + 0.4 * tan_phi * tan_b**4


class Ground:
    """The layers at a set of depths, as a pile of one diameter feels them."""

    def __init__(self, layers: Sequence[SoilLayer], z_m: Array, diameter_m: float, cyclic: bool) -> None:
        self.z_m, self.diameter_m, self.cyclic = z_m, diameter_m, cyclic

        def column(name: str, otherwise: str = "") -> Array:
            values = [getattr(layer, name) for layer in layers]
            others = [getattr(layer, otherwise, None) or 0.0 for layer in layers]
            return np.array([other if value is None else value for value, other in zip(values, others, strict=True)])

        thickness = column("thickness_m")
        bottoms = np.cumsum(thickness)
        # A boundary belongs to the layer above, however the thicknesses round when added up.
        which = np.minimum(np.searchsorted(bottoms, z_m - 1e-9), len(layers) - 1)
        into_m = z_m - (bottoms - thickness)[which]
        share = into_m / thickness[which]

        top, bottom = (
            column("submerged_unit_weight_n_m3"),
            column("bottom_submerged_unit_weight_n_m3", "submerged_unit_weight_n_m3"),
        )
        whole = thickness * (top + bottom) / 2
        stress = (np.cumsum(whole) - whole)[which] + into_m * (top[which] + (bottom - top)[which] * share / 2)
        self.is_clay = np.array([layer.kind == "clay" for layer in layers])[which]
        top, bottom = column(_CLAY[0])[which], column(_CLAY[1], _CLAY[0])[which]
        s_u = self.shear_strength_pa = np.where(self.is_clay, top + (bottom - top) * share, 0)

        angle, modulus, factor, limit = (column(name)[which] for name in _SAND)
        adhesion = np.minimum(1, 0.5 * (s_u / stress) ** np.where(s_u <= stress, -0.5, -0.25))
        self.friction_pa = np.where(self.is_clay, adhesion * s_u, np.minimum(factor * stress, limit))

        d, j = diameter_m, column("j_factor")[which]
        self._y50_m, self._sand_slope = 2.5 * column("strain_50")[which] * d, modulus * z_m
        self._clay_peak = np.minimum((3 * s_u + stress) * d + j * s_u * z_m, 9 * s_u * d)
        reduced_to_m = np.maximum(6 * d / (stress * d / (z_m * s_u) + j), 2.5 * d)
        self._clay_residual = 0.72 * np.minimum(1, z_m / reduced_to_m) if cyclic else np.ones_like(z_m)
        c1, c2, c3 = _sand_coefficients(angle)
        sand = (0.9 if cyclic else np.maximum(0.9, 3 - 0.8 * z_m / d)) * np.minimum(c1 * z_m + c2 * d, c3 * d) * stress
        self.resistance_n_m = np.where(self.is_clay, self._clay_peak * self._clay_residual, sand)

    def lateral_secant(self, deflection_m: Array) -> Array:
        """p/y."""
        y = np.maximum(np.abs(deflection_m), _AT_REST_M)
        strain = y / self._y50_m
        beyond = np.clip((strain - 3) / (12 if self.cyclic else 5), 0, 1)
        clay = self._clay_peak * (np.interp(strain, *_CLAY_CURVE) + beyond * (self._clay_residual - 0.72))
        sand = self.resistance_n_m * np.tanh(self._sand_slope * y / self.resistance_n_m)
        return np.where(self.is_clay, clay, sand) / y

    def axial_secant(self, movement_m: Array) -> Array:
        u = np.maximum(np.abs(movement_m), _AT_REST_M)
        return math.pi * self.diameter_m * self.friction_pa * np.interp(u / (0.01 * self.diameter_m), *_SHAFT_CURVE) / u
