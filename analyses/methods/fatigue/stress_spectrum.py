"""From a stress transfer function and a sea state to spectral moments, cycle rates and damage."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from analyses.methods.fatigue.sn_curve import Curve, Floats
from analyses.methods.notices import Note, Notice, Refusal, _
from analyses.methods.schema import NonNegative, Positive, Schema
from analyses.methods.sea.spectrum import jonswap_shape

NOT_RISING = Notice("transfer_not_rising", _("Expected a frequency above the one before, {frequency_hz}."))
PEAK_ENHANCEMENT = Notice(
    "fatigue_peak_enhancement",
    _("The peak enhancement is {peak_enhancement}. The spectrum is meant for 1 to 7."),
    outside_validity=True,
)
SEA_NOT_COVERED = Notice(
    "transfer_misses_sea",
    _("The sea with a peak period of {peak_period_s} peaks outside the transfer function, where no stress is counted."),
    outside_validity=True,
)

# The spectrum's normalising factor, 1 − 0.287·ln γ, reaches zero just above 32.
PeakEnhancement = Annotated[float, Field(strict=True, gt=0, le=30)]
Period = Annotated[float, Field(strict=True, gt=0, le=1e4)]
Distribution = Literal["rayleigh", "dirlik"]
CycleRate = Literal["zero_crossings", "peaks"]

SPECTRAL_CHOICES = {
    "rayleigh": _("Rayleigh"),
    "dirlik": _("Dirlik"),
    "zero_crossings": _("Zero crossings"),
    "peaks": _("Peaks"),
}
SPECTRAL_LIMITS = (_("Stress is proportional to the wave height, and each sea is Gaussian and long-crested."),)
SPECTRUM_UNCHECKED = _("The JONSWAP form of the wave spectrum has not been compared with a standard.")

_ORDERS = np.array([0, 1, 2, 4])
_GAUSS_PLACES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(4)


class SpectralOptions(Schema):
    peak_enhancement: PeakEnhancement = Field(1.0, title=_("Peak enhancement"))
    range_distribution: Distribution = Field("rayleigh", title=_("Distribution of the ranges"))
    cycle_rate: CycleRate = Field("zero_crossings", title=_("Cycles are counted at"))

    def unused(self) -> set[str]:
        return super().unused() | ({"cycle_rate"} if self.range_distribution == "dirlik" else set())


class TransferPoint(Schema):
    frequency_hz: Positive = Field(le=1e4, title=_("Frequency"))
    range_per_height_n_m3: NonNegative = Field(title=_("Stress range per wave height"))


Transfer = Annotated[list[TransferPoint], Field(min_length=2, max_length=5000)]


def check_transfer(points: Sequence[TransferPoint] | None) -> None:
    for index in range(1, len(points or ())):
        assert points is not None
        before_hz = points[index - 1].frequency_hz
        if points[index].frequency_hz <= before_hz:
            raise Refusal(f"transfer_function.{index}.frequency_hz", NOT_RISING(frequency_hz=before_hz))


def enhancement_notes(*peak_enhancements: float) -> list[Note]:
    return [PEAK_ENHANCEMENT(peak_enhancement=value) for value in sorted(set(peak_enhancements)) if not 1 <= value <= 7]


def coverage_notes(seas: Sequence[tuple[float, float, float]]) -> list[Note]:
    """Each sea is its peak period, and the first and last frequency of its transfer function."""
    missed = [period_s for period_s, first_hz, last_hz in seas if not first_hz <= 1 / period_s <= last_hz]
    return [SEA_NOT_COVERED(peak_period_s=missed[0])] if missed else []


@dataclass(frozen=True)
class MomentWeights:
    """m_n = ∫ fⁿ·H²·S df as a quadratic form in the points of H, so that any number of H cost one product.

    H is linear between its points, so only squares and products of neighbours appear.
    """

    weights: Floats  # [order, period, squares then products], for H_s = 1 m

    @classmethod
    def of(cls, frequencies_hz: Floats, peak_periods_s: Floats, peak_enhancement: float) -> "MomentWeights":
        # Cells of 2 % resolve the sharpest peak. Below a tenth of its frequency the spectrum is zero.
        first_hz, last_hz = frequencies_hz[0], frequencies_hz[-1]
        start_hz = min(max(first_hz, 0.1 / peak_periods_s.max()), last_hz)
        fine = np.geomspace(start_hz, last_hz, math.ceil(math.log(last_hz / start_hz) / 0.02) + 1)
        edges = np.union1d(frequencies_hz, fine[1:-1])
        half = np.diff(edges)[:, None] / 2
        f = (edges[:-1, None] + half * (1 + _GAUSS_PLACES)).ravel()
        cells = np.searchsorted(edges, frequencies_hz)
        segment = np.repeat(np.arange(len(cells) - 1), 4 * np.diff(cells))
        along = (f - frequencies_hz[segment]) / np.diff(frequencies_hz)[segment]
        measure = (half * _GAUSS_WEIGHTS).ravel() * f ** _ORDERS[:, None]
        kernels = np.stack([(1 - along) ** 2, along**2, 2 * along * (1 - along)])[:, None] * measure
        count = len(frequencies_hz)
        weights = np.zeros((len(_ORDERS), len(peak_periods_s), 2 * count - 1))
        for index, period_s in enumerate(peak_periods_s):
            spectrum = period_s * jonswap_shape(np.maximum(f * period_s, 0.05), peak_enhancement)
            left, right, weights[:, index, count:] = np.add.reduceat(kernels * spectrum, 4 * cells[:-1], axis=-1)
            weights[:, index, : count - 1] += left
            weights[:, index, 1:count] += right
        return cls(weights)

    def moments(self, transfer: Floats) -> Floats:
        """m₀, m₁, m₂ and m₄ for H_s = 1 m, as [order, period, ...], from H as [frequency, ...]."""
        return np.tensordot(self.weights, np.concatenate([transfer**2, transfer[:-1] * transfer[1:]]), 1)


def unit_moments(points: Sequence[TransferPoint], peak_periods_s: Sequence[float], peak_enhancement: float) -> Floats:
    """m₀, m₁, m₂ and m₄ for H_s = 1 m, as [order, sea]."""
    periods, which = np.unique(peak_periods_s, return_inverse=True)
    weights = MomentWeights.of(np.array([point.frequency_hz for point in points]), periods, peak_enhancement)
    return weights.moments(np.array([point.range_per_height_n_m3 for point in points]))[:, which]


def root_ratio(upper: Floats, lower: Floats) -> Floats:
    """√(upper/lower), or 0 where there is no stress: ν₀ from m₂ and m₀, ν_p from m₄ and m₂."""
    return np.sqrt(np.divide(upper, lower, out=np.zeros_like(upper), where=lower > 0))


def cycle_rate_hz(moments: Floats, distribution: Distribution, rate: CycleRate) -> Floats:
    m0, _m1, m2, m4 = moments
    return root_ratio(m4, m2) if distribution == "dirlik" or rate == "peaks" else root_ratio(m2, m0)


def dirlik_terms(moments: Floats) -> dict[str, Floats]:
    """Dirlik's (1985) weights D₁, D₂, D₃ and scales Q, R. A spectrum too narrow to give them is Rayleigh's."""
    m0, m1, m2, m4 = moments
    with np.errstate(divide="ignore", invalid="ignore"):
        peak_rate = np.sqrt(m4 / m2)
        i, mean = np.sqrt(m2 / m0) / peak_rate, m1 / m0 / peak_rate
        d1 = 2 * (mean - i**2) / (1 + i**2)
        r = (i - mean - d1**2) / (1 - i - d1 + d1**2)
        d2 = (1 - i - d1 + d1**2) / (1 - r)
        d3 = 1 - d1 - d2
        q = 1.25 * (i - d3 - d2 * r) / d1
    broad = (i < 1 - 1e-6) & np.isfinite(d2 * r)
    first = broad & (q > 0) & np.isfinite(q)
    return {
        "d1": np.where(first, d1, 0.0),
        "q": np.where(first, q, 0.0),
        "d2": np.where(broad, d2, 0.0),
        "r": np.where(broad, r, 0.0),
        "d3": np.where(broad, d3, 1.0),
    }


def cycle_damage(curve: Curve, hot_spot_std_pa: Floats, dirlik: dict[str, Floats] | None) -> Floats:
    """The mean damage of one cycle: of Rayleigh ranges, or of Dirlik's if their terms are given."""
    narrow = curve.rayleigh_damage(hot_spot_std_pa)
    if dirlik is None:
        return narrow
    return (
        dirlik["d1"] * curve.weibull_damage(2 * hot_spot_std_pa * dirlik["q"], 1)
        + dirlik["d2"] * curve.rayleigh_damage(hot_spot_std_pa * np.abs(dirlik["r"]))
        + dirlik["d3"] * narrow
    )
