"""S-N curves as straight pieces on log-log axes, and the damage that one cycle does on them."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

MPA = 1e6
# The Weibull scale of Rayleigh ranges, per standard deviation of the stress.
RAYLEIGH_SCALE = math.sqrt(8)

# ln W is tabulated against the ln of the scale in MPa. Beyond both ends it is a straight line.
_TABLE_START, _TABLE_STEP, _TABLE_SIZE = -10.0, 0.004, 6000
_LOG_NOTHING = -700.0


@dataclass(frozen=True)
class Curve:
    """N = 10^log_a / S^slope on each piece, with the range S in MPa.

    Pieces run from low stress to high, each from its `starts_mpa`. A range below the first does no damage.
    """

    starts_mpa: tuple[float, ...]
    slopes: tuple[float, ...]
    log_a: tuple[float, ...]
    thickness_exponent: float = 0.0
    reference_thickness_m: float = 0.025

    @classmethod
    def through(cls, cycles: ArrayLike, ranges_mpa: ArrayLike, *, cut_off: bool) -> "Curve":
        """Chords through points of rising N. The top one is extended, and so is the bottom one unless `cut_off`."""
        ranges = np.asarray(ranges_mpa, dtype=np.float64)[::-1]
        log_n, log_s = np.log10(cycles)[::-1], np.log10(ranges)
        slopes = -np.diff(log_n) / np.diff(log_s)
        starts = [float(ranges[0]) if cut_off else 0.0, *ranges[1:-1].tolist()]
        return cls(tuple(starts), tuple(slopes.tolist()), tuple((log_n[:-1] + slopes * log_s[:-1]).tolist()))

    def thickness_factor(self, wall_thickness_m: float | None) -> float:
        if wall_thickness_m is None:
            return 1.0
        return max(wall_thickness_m / self.reference_thickness_m, 1.0) ** self.thickness_exponent

    def piece(self, stress_range_pa: ArrayLike) -> NDArray[np.intp]:
        """The piece that each range falls on; −1 below the endurance limit."""
        return np.searchsorted(self.starts_mpa, np.asarray(stress_range_pa) / MPA, side="right") - 1

    def damage(self, stress_range_pa: ArrayLike) -> Floats:
        """1/N for ranges that already carry their concentration and thickness factors."""
        piece = self.piece(stress_range_pa)
        with np.errstate(divide="ignore"):
            log_s = np.log10(np.asarray(stress_range_pa, dtype=np.float64) / MPA)
        return 10.0 ** (np.take(self.slopes, piece) * log_s - np.take(self.log_a, piece)) * (piece >= 0)

    def rayleigh_damage(self, stress_std_pa: ArrayLike) -> Floats:
        """The mean damage of one cycle of a narrow-band Gaussian stress."""
        return self.weibull_damage(RAYLEIGH_SCALE * np.asarray(stress_std_pa), 2)

    def weibull_damage(self, scale_pa: ArrayLike, shape: float) -> Floats:
        """W(q, h) = Σ (qᵐ/a)·[Γ(1 + m/h, (S_lo/q)^h) − Γ(1 + m/h, (S_hi/q)^h)], the mean damage of one cycle.

        Large arrays are read from a table, which agrees to 0.1 % wherever one cycle in 1e40 does any damage.
        """
        scale_mpa = np.asarray(scale_pa, dtype=np.float64) / MPA
        if self.starts_mpa == (0.0,):
            return scale_mpa ** self.slopes[0] * (math.gamma(1 + self.slopes[0] / shape) / 10.0 ** self.log_a[0])
        if scale_mpa.size <= _TABLE_SIZE:
            return _integrated(self, scale_mpa, shape)
        values, rises = _table(self, shape)
        place = (np.log(np.maximum(scale_mpa, 1e-300)) - _TABLE_START) / _TABLE_STEP
        row = np.clip(place.astype(np.intp), 0, _TABLE_SIZE - 2)
        log_damage = values[row] + rises[row] * (place - row)
        return np.exp(np.maximum(log_damage, _LOG_NOTHING)) * (log_damage > _LOG_NOTHING)


def _integrated(curve: Curve, scale_mpa: Floats, shape: float) -> Floats:
    from scipy.special import gammainc, gammaincc

    total = np.zeros(scale_mpa.shape)
    ends = (*curve.starts_mpa[1:], math.inf)
    scale = np.maximum(scale_mpa, 1e-300)
    with np.errstate(divide="ignore", over="ignore"):
        for start, end, slope, log_a in zip(curve.starts_mpa, ends, curve.slopes, curve.log_a, strict=True):
            order, low, high = 1 + slope / shape, (start / scale) ** shape, (end / scale) ** shape
            # Subtract in whichever tail is small, or the difference is lost in rounding.
            share = np.where(
                low > order,
                gammaincc(order, low) - gammaincc(order, high),
                gammainc(order, high) - gammainc(order, low),
            )
            log_whole = slope * np.log(scale) - log_a * math.log(10) + math.lgamma(order)
            total += np.exp(log_whole + np.log(np.maximum(share, 0)))
    return total * (scale_mpa > 0)


@lru_cache(maxsize=32)
def _table(curve: Curve, shape: float) -> tuple[Floats, Floats]:
    scales_mpa = np.exp(_TABLE_START + _TABLE_STEP * np.arange(_TABLE_SIZE))
    with np.errstate(divide="ignore"):
        values = np.maximum(np.log(_integrated(curve, scales_mpa, shape)), _LOG_NOTHING)
    return values, np.diff(values)
