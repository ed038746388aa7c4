"""Stresses that are already known, turned into the blocks of another sea or another frame without a new analysis."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from analyses.methods.fatigue import stress_spectrum as spectrum
from analyses.methods.fatigue.life import NO_DAMAGE, Loading
from analyses.methods.fatigue.sn_curve import Curve
from analyses.methods.notices import Note

_WIDEST_LOG_FACTOR = 60.0


class Sea(NamedTuple):
    significant_wave_height_m: float
    peak_period_s: float
    duration_s: float


def nearest_heading(transfers: Sequence[Mapping[str, Any]], heading_deg: float) -> int:
    """A transfer function with no heading serves those that have none of their own."""
    turns = [
        1e-6 if each["heading_deg"] is None else abs((each["heading_deg"] - heading_deg + 180) % 360 - 180)
        for each in transfers
    ]
    return turns.index(min(turns))


def sea_blocks(
    transfer: Sequence[Mapping[str, float]], seas: Sequence[Sea], peak_enhancement: float = 1.0
) -> tuple[list[dict[str, float]], list[Note]]:
    """One Rayleigh block for each sea, counted at zero crossings."""
    points = [spectrum.TransferPoint.model_construct(None, **point) for point in transfer]
    heights_m, periods_s, durations_s = np.array(seas).T
    m0, _m1, m2, _m4 = spectrum.unit_moments(points, periods_s, peak_enhancement)
    blocks = zip((heights_m * np.sqrt(m0)).tolist(), (spectrum.root_ratio(m2, m0) * durations_s).tolist(), strict=True)
    spans = [(sea.peak_period_s, points[0].frequency_hz, points[-1].frequency_hz) for sea in seas if sea.duration_s]
    notes = spectrum.enhancement_notes(peak_enhancement) + spectrum.coverage_notes(spans)
    return [{"stress_std_pa": std_pa, "cycles": cycles} for std_pa, cycles in blocks], notes


def factor_for_damage(loading: Loading, curve: Curve, factor: float, damage: float) -> float | None:
    """The further factor on the stresses with which they do `damage`. None if there is no stress to scale."""
    from scipy.optimize import brentq

    def excess(log_factor: float) -> float:
        done = float(loading.cycle_damage(curve, factor * math.exp(log_factor)) @ loading.cycles)
        return math.log(max(done, NO_DAMAGE)) - math.log(max(damage, NO_DAMAGE))

    if excess(-_WIDEST_LOG_FACTOR) >= 0:
        return math.exp(-_WIDEST_LOG_FACTOR)
    if excess(_WIDEST_LOG_FACTOR) < 0:
        return None
    return math.exp(brentq(excess, -_WIDEST_LOG_FACTOR, _WIDEST_LOG_FACTOR, xtol=1e-9))
