"""Pairs the girth welds of two in-line runs, whose odometers drift and which may each miss or add welds.

Stretches whose joint lengths are unmistakable anchor the two runs. From each anchor the pairing walks on weld by weld.
"""

from bisect import bisect_left
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from analyses.methods.sea.columns import Floats, Rows

FINGERPRINT_JOINTS = 8
FEWEST_WELDS = 3
# Of the welds of the run that has fewer, within the stretch that both cover.
LEAST_PAIRED_SHARE = 0.8
# Joints that differ from their neighbours by less than this cannot be told apart by an odometer.
ALIKE_JOINTS_M = 0.05


@dataclass(frozen=True)
class Alignment:
    """The distances of the paired welds in each run, rising."""

    earlier_m: Floats
    later_m: Floats
    # Paired welds over the welds of the run that has fewer, and the same within the stretch that both cover.
    paired_share: float
    overlap_share: float
    aligned: bool
    # The joints are all alike, so the pairing trusts the runs to start within half a joint of each other.
    by_distance_only: bool = False

    def to_later(self, distance_m: Floats) -> Floats:
        """Distances of the earlier run, as the later one would have measured them."""
        return distance_m + np.interp(distance_m, self.earlier_m, self.later_m - self.earlier_m)


def align(earlier_m: Floats, later_m: Floats) -> Alignment:
    """The welds' distances may come in any order."""
    first, second = np.unique(earlier_m), np.unique(later_m)
    if min(len(first), len(second)) < FEWEST_WELDS:
        return Alignment(first[:0], second[:0], 0.0, 0.0, aligned=False)
    anchors, scale = _anchors(first, second)
    if not anchors:
        starts = np.abs(first[:20, None] - second[:20])
        anchors = [divmod(int(np.argmax(starts <= max(starts.min(), np.median(np.diff(first)) / 2))), starts.shape[1])]
    i, j = _pairs((first * scale).tolist(), second.tolist(), anchors)

    offsets = second[j[[0, -1]]] - scale * first[i[[0, -1]]]
    shared = (
        np.count_nonzero(
            (scale * first + offsets[0] >= second[0] - 1) & (scale * first + offsets[1] <= second[-1] + 1)
        ),
        np.count_nonzero(
            (second - offsets[0] >= scale * first[0] - 1) & (second - offsets[1] <= scale * first[-1] + 1)
        ),
    )
    overlap_share = min(len(i) / max(min(map(int, shared)), 1), 1.0)
    aligned = len(i) >= FEWEST_WELDS and overlap_share >= LEAST_PAIRED_SHARE
    distinct = False
    if aligned:
        # Any two lines of standard joints pair up. True pairs agree much better than joints one place apart.
        before, after = np.diff(first[i]), np.diff(second[j])
        before *= np.median(after / before)
        misfit, chance = (np.minimum(np.abs(gaps), 0.3).mean() for gaps in (before - after, before[1:] - after[:-1]))
        distinct = misfit < 0.6 * chance
        aligned = distinct or chance < 2 * ALIKE_JOINTS_M
    paired_share = len(i) / min(len(first), len(second))
    return Alignment(first[i], second[j], paired_share, overlap_share, bool(aligned), bool(aligned and not distinct))


def _anchors(first: Floats, second: Floats) -> tuple[list[tuple[int, int]], float]:
    """Pairs of welds that are surely the same, in order, and the later odometer's scale against the earlier."""
    from scipy.spatial import KDTree

    if min(len(first), len(second)) < FINGERPRINT_JOINTS + 4:
        return [], 1.0
    # Ratios of neighbouring joints are the same whatever an odometer's scale.
    prints = [sliding_window_view(np.diff(np.log(np.diff(run))), FINGERPRINT_JOINTS - 1) for run in (first, second)]
    # The most uneven stretch of every few is enough, and keeps the search short.
    unevenness = np.abs(prints[0]).sum(axis=1)
    size = max(min(8, len(unevenness) // 20), len(unevenness) // 1000, 1)
    usable = len(unevenness) // size * size
    i = unevenness[:usable].reshape(-1, size).argmax(axis=1) + np.arange(0, usable, size)
    distance, nearest = KDTree(prints[1]).query(prints[0][i], k=2)
    sure = distance[:, 0] < 0.6 * distance[:, 1]
    i, j = i[sure] + FINGERPRINT_JOINTS // 2, nearest[sure, 0] + FINGERPRINT_JOINTS // 2
    chain = _longest_rising(j.tolist())
    i, j = i[chain], j[chain]

    # A chance likeness lies at a distance that neither of its neighbours bears out.
    before, after = np.diff(first[i]), np.diff(second[j])
    agree = np.abs(after - before) < 0.5 + 0.04 * before
    if agree.sum() < max(2, sure.sum() / 3):
        return [], 1.0
    kept = np.append(agree, False) | np.append(False, agree)
    return list(zip(i[kept].tolist(), j[kept].tolist(), strict=True)), float(np.median((after / before)[agree]))


def _longest_rising(values: list[int]) -> list[int]:
    """The places of a longest strictly rising subsequence."""
    ends: list[int] = []
    previous = []
    for place, value in enumerate(values):
        size = bisect_left(ends, value, key=values.__getitem__)
        previous.append(ends[size - 1] if size else -1)
        ends[size : size + 1] = [place]
    chain = ends[-1:]
    while chain and previous[chain[-1]] >= 0:
        chain.append(previous[chain[-1]])
    return chain[::-1]


def _pairs(first: list[float], second: list[float], anchors: list[tuple[int, int]]) -> tuple[Rows, Rows]:
    pairs = [*_walk(first, second, anchors[0], (-1, -1), -1)[::-1]]
    for anchor, stop in zip(anchors, [*anchors[1:], (len(first), len(second))], strict=True):
        pairs += [anchor, *_walk(first, second, anchor, stop, 1)]
        if stop[0] < len(first):
            pairs += _walk(first, second, stop, pairs[-1], -1)[::-1]
    # Where a wheel slipped, the lengths disagree but the count of welds between two pairs does not.
    filled = pairs[:1]
    for i, j in pairs[1:]:
        last_i, last_j = filled[-1]
        if 1 < i - last_i == j - last_j <= 6:
            before, after = np.diff(first[last_i : i + 1]), np.diff(second[last_j : j + 1])
            if np.all(np.abs(after - before) < 0.3 + 0.25 * before):
                filled += [(last_i + step, last_j + step) for step in range(1, i - last_i)]
        filled.append((i, j))
    rows = np.array(filled)
    return rows[:, 0], rows[:, 1]


def _walk(
    first: list[float], second: list[float], start: tuple[int, int], stop: tuple[int, int], way: int
) -> list[tuple[int, int]]:
    """Pairs the welds that lie equally far from the last pair, from `start` up to but not including `stop`."""
    pairs = []
    last_i, last_j = start
    i, j = last_i + way, last_j + way
    while i != stop[0] and j != stop[1]:
        before, after = abs(first[i] - first[last_i]), abs(second[j] - second[last_j])
        miss = abs(after - before)
        if miss > min(0.15 + 0.025 * before, 3.0):
            i, j = (i + way, j) if before < after else (i, j + way)
        elif i + way != stop[0] and abs(abs(first[i + way] - first[last_i]) - after) < miss:
            i += way
        elif j + way != stop[1] and abs(abs(second[j + way] - second[last_j]) - before) < miss:
            j += way
        else:
            pairs.append((i, j))
            last_i, last_j, i, j = i, j, i + way, j + way
    return pairs
