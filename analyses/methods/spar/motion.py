"""A moored Spar's linear response to waves, slow drift and gusts, about many mean positions at once."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from analyses.methods.spar.inertia import about_waterline, heave_inertia_kg, natural_modes, surge_pitch_inertia
from analyses.methods.spar.numerics import Array
from analyses.methods.spar.station import MooredHull
from analyses.methods.spar.waves import FREQUENCIES_RAD_S, Storm, sea_spectrum, trapezoid_weights

SLOW_FREQUENCIES_RAD_S = np.linspace(0.0, 0.3, 1501)
# So many slow steps make one step of the wave frequencies.
_FINER = 25


@dataclass(frozen=True)
class Swing:
    """The standard deviation and the storm's likely peak of some responses."""

    std: Array
    peak: Array

    @classmethod
    def of(cls, variances: Array, omega: Array, duration_s: float) -> "Swing":
        m0, m2 = variances.sum(axis=-1), variances @ omega**2
        cycles = duration_s * np.sqrt(m2 / np.where(m0 > 0, m0, 1)) / (2 * np.pi)
        return cls(np.sqrt(m0), np.sqrt(m0 * np.maximum(4, 2 * np.log(cycles))))


@dataclass(frozen=True)
class Motion:
    """`fast` and `slow` have a row each for surge, pitch and the fairleads, and a column for each mean position."""

    surge_period_s: Array
    pitch_period_s: Array
    heave_period_s: Array
    fast: Swing
    slow: Swing
    heave: Swing

    @property
    def excursion(self) -> Array:
        return np.maximum(self.slow.peak + 2 * self.fast.std, self.fast.peak + 2 * self.slow.std)


def _slow_drift_spectrum(storm: Storm) -> Array:
    """8·∫S(ω)·S(ω + μ)·Q(ω + μ/2)² dω. Each sum of frequencies falls on a finer grid, where it is found once."""
    omega, count = FREQUENCIES_RAD_S, SLOW_FREQUENCIES_RAD_S.size
    step, span = SLOW_FREQUENCIES_RAD_S[1], _FINER * (omega.size - 1)
    shifted = sea_spectrum(storm.case, omega[0] + step * np.arange(span + count))
    between = np.interp(omega[0] + step / 2 * np.arange(2 * span + count), omega, storm.waves.drift) ** 2
    windows = sliding_window_view(shifted, count)[::_FINER], sliding_window_view(between, count)[:: 2 * _FINER]
    return 8 * np.einsum("w,wm,wm->m", storm.variance_m2, *windows)


class Dynamics:
    """What the response needs that is the same at every mean position."""

    def __init__(self, moored: MooredHull, storm: Storm) -> None:
        self.case, self.storm = moored.case, storm
        waves, wind, draft_m = storm.waves, storm.wind, moored.case.draft_m
        self.inertia = surge_pitch_inertia(moored.hull, moored.masses, draft_m)
        self.heave_kg = heave_inertia_kg(moored.hull, moored.masses, draft_m)
        self.rows = np.array([[1, 0], [0, 1], [1, moored.spread.fairleads_m[:, 2].mean()]])

        wind_damping = 2 * wind.force_n / wind.speed_m_s
        self.drag = about_waterline(storm.damping * waves.strips.weight_m, waves.height_m)
        self.drag += about_waterline(wind_damping, wind.height_m)

        # Loads are scaled by the root of their variance in each step of frequency; those in a list are independent.
        self.fast_loads, self.slow_loads, self.heave_load = [], [], np.zeros_like(FREQUENCIES_RAD_S)
        slow_step = trapezoid_weights(SLOW_FREQUENCIES_RAD_S)
        if storm.variance_m2.any():
            amplitude = np.sqrt(storm.variance_m2)
            drag = FREQUENCIES_RAD_S[:, None] * ((waves.decay * storm.damping) @ waves.force_and_moment)
            self.fast_loads.append(amplitude * (1j * waves.inertia(diffracted=True) + drag).T)
            self.slow_loads.append(np.outer([1, 0], np.sqrt(_slow_drift_spectrum(storm) * slow_step)))
            self.heave_load = amplitude * waves.heave()
        if wind.force_n.size:
            gusts = np.sqrt(wind.gust_spectrum(SLOW_FREQUENCIES_RAD_S / (2 * np.pi)) / (2 * np.pi)) * wind_damping
            self.slow_loads.append(np.stack([gusts.sum(axis=1), gusts @ wind.height_m]) * np.sqrt(slow_step))

    def about(self, stiffness: Array, heave_n_m: Array) -> Motion:
        """The motion for a stack of positive definite stiffnesses in surge and pitch, and those in heave."""
        ratio, omega = self.case.damping_ratio, FREQUENCIES_RAD_S
        squares, modes = natural_modes(stiffness, self.inertia)
        momenta = self.inertia @ modes
        damping = self.drag + (momenta * 2 * ratio * np.sqrt(squares)[:, None, :]) @ momenta.swapaxes(1, 2)
        k_h = heave_n_m[:, None]
        impedance = (k_h - omega**2 * self.heave_kg) ** 2 + (2 * ratio * omega) ** 2 * k_h * self.heave_kg
        periods = 2 * np.pi / np.sqrt(squares)
        return Motion(
            surge_period_s=periods[:, 0],
            pitch_period_s=periods[:, 1],
            heave_period_s=2 * np.pi * np.sqrt(self.heave_kg / heave_n_m),
            fast=self._swing(stiffness, damping, omega, self.fast_loads),
            slow=self._swing(stiffness, damping, SLOW_FREQUENCIES_RAD_S, self.slow_loads),
            heave=Swing.of(self.heave_load**2 / impedance, omega, self.case.storm_duration_s),
        )

    def _swing(self, stiffness: Array, damping: Array, omega: Array, loads: list[Array]) -> Swing:
        a, b, d = (
            stiffness[:, i, j, None] - omega**2 * self.inertia[i, j] + 1j * omega * damping[:, i, j, None]
            for i, j in ((0, 0), (0, 1), (1, 1))
        )
        variances = np.zeros((3, *a.shape))
        for force, moment in loads:
            surge, pitch = d * force - b * moment, a * moment - b * force
            for total, (of_surge, of_pitch) in zip(variances, self.rows, strict=True):
                response = of_surge * surge + of_pitch * pitch
                total += response.real**2 + response.imag**2
        determinant = a * d - b * b
        return Swing.of(variances / (determinant.real**2 + determinant.imag**2), omega, self.case.storm_duration_s)
