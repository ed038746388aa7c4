"""Waves and current on a fixed, upright hull in deep water."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analyses.methods.method import GRAVITY_M_S2
from analyses.methods.notices import Note, Notice, _
from analyses.methods.sea.spectrum import jonswap_shape
from analyses.methods.spar.hull import Hull
from analyses.methods.spar.numerics import Array
from analyses.methods.spar.weather_inputs import SeaInputs
from analyses.methods.spar.wind import Wind

FREQUENCIES_RAD_S = np.linspace(0.1, 3.0, 581)

SHALLOW_WATER = Notice(
    "spar_shallow_water",
    _("The water is shallower than half the wavelength, {half_wavelength_m}, and the loads assume deep water."),
    outside_validity=True,
)
SPECTRUM_CUT_OFF = Notice(
    "spar_spectrum_cut_off",
    _("With a peak period of {peak_period_s}, part of the sea lies outside the frequencies that are integrated."),
    outside_validity=True,
)
UNUSUAL_PEAK = Notice(
    "spar_peak_enhancement",
    _("The peak enhancement is {peak_enhancement}. The spectrum is meant for 1 to 7."),
    outside_validity=True,
)
UNUSUAL_GUSTS = Notice(
    "spar_wind_peak_coefficient",
    _("The wind spectrum's peak coefficient is {wind_peak_coefficient}. It is meant for 0.01 to 0.10."),
    outside_validity=True,
)


def trapezoid_weights(grid: Array) -> Array:
    weights = np.full_like(grid, grid[1] - grid[0])
    weights[[0, -1]] /= 2
    return weights


def _hankel(x: Array) -> tuple[Array, Array]:
    """H₀ and H₁, of the first kind."""
    from scipy.special import j0, j1, y0, y1

    return j0(x) + 1j * y0(x), j1(x) + 1j * y1(x)


def diffraction_factor(x: Array) -> Array:
    """MacCamy and Fuchs: R = 2/(π·x²·|H′₁(x)|), at x = k·radius."""
    h0, h1 = _hankel(x)
    return 2 / (np.pi * x * np.abs(x * h0 - h1))


def drift_factor(x: Array) -> Array:
    """The mean drift force on a deep cylinder over ρ·g·radius·amplitude², at x = k·radius."""
    short, x = x > 30, np.minimum(x, 30)
    lower, upper = _hankel(x)
    slope, total = np.abs(upper), np.zeros_like(x)
    for n in range(int(x.max()) + 12):
        next_slope = np.abs(lower - (n + 1) / x * upper)
        total += np.where(n <= x + 11, ((1 - n * (n + 1) / x**2) / slope / next_slope) ** 2, 0)
        lower, upper, slope = upper, 2 * (n + 1) / x * upper - lower, next_slope
    return np.where(short, 2 / 3, 4 * total / (np.pi**2 * x**3))


class WaveForces:
    """Forces per unit of wave amplitude. Rows are frequencies, and columns the levels of `strips`."""

    def __init__(self, hull: Hull, draft_m: float, omega: Array, kinks_m: list[float]) -> None:
        self.hull, self.draft_m, self.omega = hull, draft_m, omega
        self.density = hull.case.water_density_kg_m3
        # Short waves die out within the first metre.
        depths = [0.05, 0.15, 0.4, *np.arange(1, draft_m, max(1, draft_m / 500)), *kinks_m]
        self.strips = hull.strips(draft_m, (draft_m - depth for depth in depths))
        self.height_m = self.strips.z_m - draft_m
        self.upright = hull.hydrostatics(draft_m)
        self.wave_number = omega**2 / GRAVITY_M_S2

    @cached_property
    def decay(self) -> Array:
        return np.exp(np.outer(self.wave_number, self.height_m))

    @property
    def force_and_moment(self) -> Array:
        """Multiplying a load per metre by this integrates it, and its moment about the waterline."""
        return np.stack([self.strips.weight_m, self.strips.weight_m * self.height_m], axis=1)

    def inertia(self, *, diffracted: bool) -> Array:
        """Force and moment, in two columns."""
        per_metre = self.decay * (self.density * self.hull.case.inertia_coefficient * self.strips.gross_area_m2)
        if diffracted:
            diameters, which = np.unique(self.strips.diameter_m, return_inverse=True)
            per_metre *= diffraction_factor(np.outer(self.wave_number, diameters / 2))[:, which]
        return self.omega[:, None] ** 2 * (per_metre @ self.force_and_moment)

    def heave(self) -> Array:
        volumes = (self.strips.gross_area_m2 - self.strips.well_m2) * self.strips.weight_m
        pressure = self.upright.waterplane_area_m2 - self.wave_number * (self.decay @ volumes)
        levels, added_kg = self.hull.heave_added_masses(self.draft_m)
        carried = np.exp(np.outer(self.wave_number, levels - self.draft_m)) @ added_kg
        return self.density * GRAVITY_M_S2 * pressure - self.omega**2 * carried

    @cached_property
    def drift(self) -> Array:
        """Per square of the amplitude."""
        radius = self.upright.waterline_diameter_m / 2
        return self.density * GRAVITY_M_S2 * radius * drift_factor(self.wave_number * radius)


def sea_spectrum(case: SeaInputs, omega: Array) -> Array:
    if not (case.significant_wave_height_m and case.peak_period_s):
        return np.zeros_like(omega)
    peak = 2 * np.pi / case.peak_period_s
    return case.significant_wave_height_m**2 / peak * jonswap_shape(omega / peak, case.peak_enhancement)


@dataclass(frozen=True)
class Storm:
    """The wind, current and sea on a hull. Pairs are a force and its moment about the waterline."""

    case: SeaInputs
    waves: WaveForces
    wind: Wind
    # S(ω)·dω on the grid of frequencies.
    variance_m2: Array
    current: Array
    drag: Array
    # β at each level.
    damping: Array

    @classmethod
    def on(cls, case: SeaInputs, hull: Hull, draft_m: float) -> "Storm":
        waves = WaveForces(hull, draft_m, FREQUENCIES_RAD_S, case.current_kinks_m())
        variance = sea_spectrum(case, FREQUENCIES_RAD_S) * trapezoid_weights(FREQUENCIES_RAD_S)
        u = case.current_at(-waves.height_m)
        sigma, sign, spread = np.zeros_like(u), np.sign(u), np.zeros_like(u)
        if variance.any():
            from scipy.special import erf

            sigma = np.maximum(np.sqrt((variance * FREQUENCIES_RAD_S**2) @ waves.decay**2), 1e-100)
            sign, spread = erf(u / (sigma * np.sqrt(2))), np.sqrt(2 / np.pi) * sigma * np.exp(-0.5 * (u / sigma) ** 2)
        scale = waves.density * case.drag_coefficient * waves.strips.drag_width_m
        current = scale / 2 * u * np.abs(u) @ waves.force_and_moment
        drag = scale / 2 * ((u**2 + sigma**2) * sign + u * spread) @ waves.force_and_moment
        return cls(case, waves, Wind.on(case, draft_m), variance, current, drag, scale * (u * sign + spread))

    @property
    def drift_force_n(self) -> float:
        return 2 * float(self.variance_m2 @ self.waves.drift) if self.variance_m2.any() else 0.0

    @property
    def mean(self) -> Array:
        wind = self.wind.force_n
        return self.drag + np.array([wind.sum() + self.drift_force_n, wind @ self.wind.height_m])

    def notes(self, water_depth_m: float | None) -> list[Note]:
        case = self.case
        notes = case.wind_notes(self.waves.draft_m)
        if self.wind.force_n.size and not 0.01 <= case.wind_peak_coefficient <= 0.1:
            notes.append(UNUSUAL_GUSTS(wind_peak_coefficient=case.wind_peak_coefficient))
        if case.significant_wave_height_m and case.peak_period_s:
            notes += depth_notes(case.peak_period_s, water_depth_m)
            if not 1 <= case.peak_enhancement <= 7:
                notes.append(UNUSUAL_PEAK(peak_enhancement=case.peak_enhancement))
            elif self.variance_m2.sum() < 0.9 * case.significant_wave_height_m**2 / 16:
                notes.append(SPECTRUM_CUT_OFF(peak_period_s=case.peak_period_s))
        return notes


def depth_notes(period_s: float, water_depth_m: float | None) -> list[Note]:
    half_m = GRAVITY_M_S2 * period_s**2 / (4 * np.pi)
    return [SHALLOW_WATER(half_wavelength_m=half_m)] if water_depth_m and water_depth_m < half_m else []
