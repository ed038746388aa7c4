"""One regular wave: linear (Airy) theory, and the second-order term of Stokes."""

import numpy as np
from numpy.typing import ArrayLike

from analyses.methods.notices import Notice, _
from analyses.methods.sea.columns import Caution, Column, Floats

URSELL_LIMIT = 26

BREAKING = Notice(
    "wave_breaking",
    _("A wave of {wave_height_m} breaks: the limit for this depth and period is {breaking_height_m}."),
    outside_validity=True,
)
TOO_NONLINEAR = Notice(
    "wave_ursell_number",
    _("The Ursell number is {ursell_number}. From 26 upwards a stream-function wave is needed."),
    outside_validity=True,
)
ABOVE_SURFACE = Notice(
    "wave_point_above_surface",
    _("The point at {height_above_bed_m} above the seabed is out of the water, which is {water_depth_m} deep."),
    outside_validity=True,
)


def normal_part(angle_deg: ArrayLike) -> Floats:
    """|sin| of an angle from the pipe's axis; exactly zero along the pipe, whichever way."""
    return np.sin(np.radians(np.mod(angle_deg, 180.0)))


def airy_velocity(height_m: Column, period_s: Column, k: Column, depth_m: Column, above_bed_m: Column) -> Floats:
    """u₁ = (πH/T)·cosh(kz)/sinh(kd), in decaying exponentials so that deep water cannot overflow."""
    decay = np.exp(k * (above_bed_m - depth_m)) + np.exp(-k * (above_bed_m + depth_m))
    return np.pi * height_m / period_s * decay / -np.expm1(-2 * k * depth_m)


def stokes_velocity(height_m: Column, period_s: Column, k: Column, depth_m: Column, above_bed_m: Column) -> Floats:
    """u₂ = (3/16)·ω·k·H²·cosh(2kz)/sinh⁴(kd), written like `airy_velocity`."""
    decay = np.exp(2 * k * (above_bed_m - 2 * depth_m)) + np.exp(-2 * k * (above_bed_m + 2 * depth_m))
    return 3 * np.pi / period_s * k * height_m**2 * decay / np.expm1(-2 * k * depth_m) ** 4


def group_velocity(period_s: Column, k: Column, depth_m: Column) -> Floats:
    kd = k * depth_m
    return np.pi / (k * period_s) * (1 - 4 * kd * np.exp(-2 * kd) / np.expm1(-4 * kd))


def breaking_height(k: Column, depth_m: Column) -> Floats:
    """The lesser of the limits set by depth (McCowan) and by steepness (Miche)."""
    return np.minimum(0.78 * depth_m, 0.142 * 2 * np.pi / k * np.tanh(k * depth_m))


def ursell_number(height_m: Column, k: Column, depth_m: Column) -> Floats:
    return height_m * (2 * np.pi / k) ** 2 / depth_m**3


def breaking_caution(height_m: Floats, k: Floats, depth_m: Floats) -> Caution:
    limit = breaking_height(k, depth_m)
    return Caution(BREAKING, height_m > limit, {"wave_height_m": height_m, "breaking_height_m": limit})


def wave_cautions(height_m: Floats, k: Floats, depth_m: Floats, above_bed_m: Floats) -> list[Caution]:
    ursell = ursell_number(height_m, k, depth_m)
    return [
        breaking_caution(height_m, k, depth_m),
        Caution(TOO_NONLINEAR, ursell >= URSELL_LIMIT, {"ursell_number": ursell}),
        Caution(ABOVE_SURFACE, above_bed_m > depth_m, {"height_above_bed_m": above_bed_m, "water_depth_m": depth_m}),
    ]
