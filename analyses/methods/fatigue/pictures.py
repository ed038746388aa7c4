"""The pictures that the fatigue methods share. One with nothing to show is left out."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analyses.methods.chart import Axis, Chart, Series
from analyses.methods.fatigue.life import Loading
from analyses.methods.fatigue.scatter import SeaState
from analyses.methods.fatigue.sn_curve import MPA, RAYLEIGH_SCALE, Curve, Floats
from analyses.methods.notices import _

_BINS = 24
_FEWEST_CYCLES = 0.1


def stress_histogram(loading: Loading, factor: float) -> tuple[Floats, Floats]:
    """The edges of equal bins on a log scale of the hot-spot range, and the cycles in each. Two decades are kept."""
    stress_pa, acting = factor * loading.stress_pa, (loading.cycles > 0) & (loading.stress_pa > 0)
    fixed, random = acting & ~loading.rayleigh, acting & loading.rayleigh
    scales_pa, counts = RAYLEIGH_SCALE * stress_pa[random], loading.cycles[random]
    largest_pa = scales_pa * np.sqrt(np.log(np.maximum(counts / _FEWEST_CYCLES, np.e)))
    top_pa = 1.05 * max(stress_pa[fixed].max(initial=0), largest_pa.max(initial=0))
    if not top_pa:
        return np.empty(0), np.empty(0)
    edges_pa = np.geomspace(top_pa / 100, top_pa, _BINS + 1)
    exceeding = np.exp(-(np.minimum(edges_pa[:, None] / scales_pa, 30) ** 2)) @ counts
    return edges_pa, np.histogram(stress_pa[fixed], edges_pa, weights=loading.cycles[fixed])[0] - np.diff(exceeding)


def sn_chart(curve: Curve, loading: Loading, factor: float) -> list[Chart]:
    edges_pa, cycles = stress_histogram(loading, factor)
    if not cycles.size:
        return []
    floor = min(_FEWEST_CYCLES, cycles.max() / 10)
    outline = np.concatenate([[floor], np.repeat(np.maximum(cycles, floor), 2), [floor]])
    knees_pa = MPA * np.array([start for start in curve.starts_mpa if start]) * (1 + 1e-9)
    ranges_pa = np.union1d(np.geomspace(edges_pa[0], max(2 * edges_pa[-1], 500 * MPA), 60), knees_pa)
    ranges_pa = ranges_pa[curve.damage(ranges_pa) > 1e-13]
    series = [
        Series(_("Cycles applied"), outline, np.repeat(edges_pa, 2), "area"),
        Series(_("Cycles allowed"), 1 / curve.damage(ranges_pa), ranges_pa),
    ]
    axes = Axis(_("Cycles"), log=True), Axis(_("Hot-spot stress range"), "stress_range_pa", log=True)
    return [Chart(_("S-N curve and stress histogram"), *axes, series)]


def transfer_chart(points: Sequence[Mapping[str, float]], title: str = _("Stress transfer function")) -> Chart:
    x = Axis(_("Frequency"), "frequency_hz")
    values = [point["range_per_height_n_m3"] for point in points]
    y = Axis(_("Stress range per wave height"), "range_per_height_n_m3", limits=(0, 1.1 * max(values) or None))
    return Chart(title, x, y, [Series("", [point[x.key] for point in points], values)])


def scatter_chart(title: str, label: str, scatter: Sequence[SeaState], values: ArrayLike) -> list[Chart]:
    """A value for each sea state, as colour on the scatter diagram. Rows of the same height and period are added."""
    cells, which = np.unique(
        [(sea.peak_period_s, sea.significant_wave_height_m) for sea in scatter], axis=0, return_inverse=True
    )
    totals = np.bincount(which.ravel(), np.asarray(values))
    if not totals.any():
        return []
    axes = Axis(_("Peak period"), "peak_period_s"), Axis(_("Significant wave height"), "significant_wave_height_m")
    return [Chart(title, *axes, [Series("", cells[:, 0], cells[:, 1], "points", totals)], Axis(label))]


def damage_by_sea_state(scatter: Sequence[SeaState], damage: ArrayLike) -> list[Chart]:
    shares = np.asarray(damage) / (np.sum(damage) or 1.0)
    return scatter_chart(_("Damage by sea state"), _("Share of the damage"), scatter, shares)


def damage_history_chart(
    history: Sequence[Mapping[str, Any]], now_years: float, limit: float, events: Mapping[str, Sequence[float]]
) -> Chart:
    """Damage against age, with the ages of each kind of event marked on it."""
    ages, damage = (np.array([point[key] for point in history]) for key in ("age_years", "damage"))
    past, future = ages <= now_years, np.arange(len(ages)) >= np.searchsorted(ages, now_years, side="right") - 1
    series = [
        Series(_("Damage so far"), ages[past], damage[past]),
        Series(_("Forecast") if future.sum() > 1 else "", ages[future], damage[future]),
        Series(_("Damage limit"), [0, ages[-1]], [limit, limit], "limit"),
    ]
    series += [Series(label, at, np.interp(at, ages, damage), "points") for label, at in events.items() if at]
    return Chart(_("Damage over the years"), Axis(_("Age"), "age_years"), Axis(_("Damage"), limits=(0, None)), series)
