"""Finds each defect of an earlier in-line run among those of a later one, and how fast it grew."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from analyses.methods.corrosion.alignment import Alignment
from analyses.methods.corrosion.grouping import Defects
from analyses.methods.sea.columns import Column, Floats, Mask, Rows

# How far apart two tools may place the centre of one defect, once the welds and the clocks are aligned.
AXIAL_TOLERANCE_M = 0.15
CLOCK_TOLERANCE_DEG = 20.0
# A rival whose distance, in tolerances, is within this of the chosen one's makes a match doubtful.
CLEAR_LEAD = 0.15
_CANDIDATES = 4
NONE = -1


@dataclass(frozen=True)
class Matches:
    # For each defect of the later run: its row in the earlier one, or NONE.
    earlier: Rows
    # `matched`, `doubtful`, `new`, or `not_compared` beyond the paired welds.
    status: NDArray[np.str_]
    # For each defect of the earlier run: `paired`; `merged` into the outline of a later one that has another partner;
    # `unmatched`; or `not_compared`.
    earlier_status: NDArray[np.str_]
    # What the later tool's clock reads more than the earlier one's.
    clock_offset_deg: float


def match(
    alignment: Alignment, earlier: Defects, later: Defects, corrections: Mapping[int, int] | None = None
) -> Matches:
    """`corrections` maps a later row to the earlier row that an engineer chose for it, or to NONE for a new defect."""
    if not alignment.aligned:
        raise ValueError("Runs that do not align cannot be matched.")
    earlier, later = earlier.spread(len(earlier.position_m)), later.spread(len(later.position_m))
    earlier = replace(earlier, position_m=alignment.to_later(earlier.position_m))
    # Sorted on every column, so that ties fall the same way whatever the order of the rows.
    old_rows, new_rows = (_in_order(each) for each in (earlier, later))
    fixed_new, fixed_old = np.array([*(corrections or {}).items()], dtype=np.intp).reshape(-1, 2).T
    old_rows, new_rows = old_rows[~np.isin(old_rows, fixed_old)], new_rows[~np.isin(new_rows, fixed_new)]
    old, new = earlier.take(old_rows), later.take(new_rows)
    offset = _clock_offset(old, new)
    old = replace(old, angle_deg=old.angle_deg + offset)
    chosen, doubtful = _assign(old, new, alignment.later_m)

    # One tool may draw a single box where the other lists several pits.
    spare = np.flatnonzero(~_among(chosen, len(old_rows)))
    pit, box = _inside(old.take(spare), new)
    pit = spare[pit]
    doubtful[box], adopted = True, set()
    for row in np.argsort(-old.depth_ratio[pit], kind="stable"):
        if chosen[box[row]] == NONE and pit[row] not in adopted:
            chosen[box[row]] = pit[row]
            adopted.add(pit[row])
    spare = np.flatnonzero(chosen == NONE)
    doubtful[spare[_inside(new.take(spare), old)[0]]] = True

    partner, unsure = np.full(len(later.position_m), NONE), np.zeros(len(later.position_m), dtype=bool)
    partner[new_rows], unsure[new_rows] = np.append(old_rows, NONE)[chosen], doubtful
    partner[fixed_new] = fixed_old

    def compared(defects: Defects) -> Mask:
        return (defects.position_m >= alignment.later_m[0]) & (defects.position_m <= alignment.later_m[-1])

    status = np.select([unsure, partner != NONE, compared(later)], ["doubtful", "matched", "new"], "not_compared")
    count = len(earlier.position_m)
    fates = [_among(partner, count), _among(old_rows[pit], count), compared(earlier)]
    return Matches(partner, status, np.select(fates, ["paired", "merged", "unmatched"], "not_compared"), offset)


def measured_growth(earlier: Column, later: Column, years: Column, *tolerances: Column) -> Floats:
    """The size gained each year; NaN where the gain is within what the two tools can tell apart."""
    gain = later - earlier
    return np.where(gain > np.hypot(*tolerances) + 1e-12, gain / years, np.nan)


def _in_order(defects: Defects) -> Rows:
    order = np.argsort(defects.position_m, kind="stable")
    position = defects.position_m[order]
    same = np.diff(position) == 0
    tied = np.flatnonzero(np.append(same, False) | np.append(False, same)) if len(order) else order
    rows = order[tied]
    order[tied] = rows[np.lexsort([values[rows] for values in vars(defects).values()][::-1])]
    return order


def _among(rows: Rows, count: int) -> Mask:
    return np.bincount(rows[rows != NONE], minlength=count) > 0


def _inside(pits: Defects, boxes: Defects) -> tuple[Rows, Rows]:
    """The rows of each pit and of each box that holds its centre."""
    order = np.argsort(_centre(pits), kind="stable")
    centre = _centre(pits)[order]
    first = np.searchsorted(centre, boxes.position_m)
    counts = np.searchsorted(centre, boxes.position_m + np.nan_to_num(boxes.length_m), side="right") - first
    box = np.repeat(np.arange(len(counts)), counts)
    pit = order[np.arange(len(box)) - np.repeat(np.cumsum(counts) - counts - first, counts)]
    near = ~(np.abs(_turn(pits.angle_deg[pit] - boxes.angle_deg[box])) > 1.5 * CLOCK_TOLERANCE_DEG)
    return pit[near], box[near]


def _centre(defects: Defects) -> Floats:
    return defects.position_m + np.nan_to_num(defects.length_m) / 2


def _turn(angle_deg: Floats) -> Floats:
    return (angle_deg + 180) % 360 - 180


def _clock_offset(old: Defects, new: Defects) -> float:
    """The commonest difference in angle between defects at the same distance, if it stands out."""
    if not len(old.position_m):
        return 0.0
    nearby = np.clip(np.searchsorted(old.position_m, new.position_m) - np.array([[1], [0]]), 0, len(old.position_m) - 1)
    turns = _turn(new.angle_deg - old.angle_deg[nearby])[
        np.abs(_centre(new) - _centre(old)[nearby]) < AXIAL_TOLERANCE_M
    ]
    turns = turns[~np.isnan(turns)]
    counts = np.histogram(turns, bins=36, range=(-180, 180))[0]
    peak = (np.roll(counts, 1) + counts + np.roll(counts, -1)).argmax() * 10 - 175
    near = _turn(turns - peak)
    near = near[np.abs(near) < CLOCK_TOLERANCE_DEG]
    return float(_turn(peak + np.median(near))) if len(near) >= max(10, len(turns) / 4) else 0.0


def _candidates(old: Defects, new: Defects) -> tuple[Rows, Rows, Floats]:
    """Pairs of rows within the tolerances, and their distance in tolerances."""
    from scipy.spatial import KDTree

    clocked = not (np.isnan(old.angle_deg).all() or np.isnan(new.angle_deg).all())

    def points(defects: Defects) -> Floats:
        # With no clock position a defect lies on the axis, out of reach of those that have one.
        angle = np.radians(defects.angle_deg)
        circle = np.nan_to_num([np.cos(angle), np.sin(angle)]) * clocked / np.radians(CLOCK_TOLERANCE_DEG)
        return np.column_stack([_centre(defects) / AXIAL_TOLERANCE_M, *circle])

    tree = KDTree(points(old), balanced_tree=False, compact_nodes=False)
    distance, nearest = tree.query(points(new), k=_CANDIDATES, distance_upper_bound=1.0)
    new_row, rank = np.nonzero(np.isfinite(distance))
    return nearest[new_row, rank], new_row, distance[new_row, rank]


def _assign(old: Defects, new: Defects, welds_m: Floats) -> tuple[Rows, Mask]:
    """Pairs that are each other's nearest are matched first, then the same among those left."""
    chosen, doubtful = np.full(len(new.position_m), NONE), np.zeros(len(new.position_m), dtype=bool)
    if not len(old.position_m) or not len(chosen):
        return chosen, doubtful
    i, j, distance = _candidates(old, new)
    same_joint = np.searchsorted(welds_m, _centre(old))[i] == np.searchsorted(welds_m, _centre(new))[j]
    taken, accepted = np.zeros(len(old.position_m), dtype=bool), np.zeros(len(i), dtype=bool)
    open_ = np.flatnonzero(same_joint)
    while len(open_):
        best = open_[_is_least(i[open_], distance[open_]) & _is_least(j[open_], distance[open_])]
        chosen[j[best]], taken[i[best]], accepted[best] = i[best], True, True
        open_ = open_[~taken[i[open_]] & (chosen[j[open_]] == NONE)]

    old_distance, new_distance = np.full(len(taken), np.inf), np.full(len(chosen), np.inf)
    old_distance[i[accepted]] = new_distance[j[accepted]] = distance[accepted]
    # A pair that was passed over casts doubt on the matches at both its ends, unless they were clearly nearer.
    rival = ~accepted & (distance < new_distance[j] + CLEAR_LEAD) & ((chosen[j] != NONE) | ~taken[i])
    doubtful[j[rival]] = True
    contested = np.zeros(len(taken) + 1, dtype=bool)
    contest = ~accepted & taken[i] & (distance < old_distance[i] + CLEAR_LEAD)
    contested[i[contest]] = True
    doubtful[j[contest & (chosen[j] == NONE)]] = True
    return chosen, doubtful | contested[chosen]


def _is_least(owner: Rows, values: Floats) -> Mask:
    """Marks each owner's least value; of equal ones, the first."""
    least, first = np.full(owner.max() + 1, np.inf), np.full(owner.max() + 1, len(owner))
    np.minimum.at(least, owner, values)
    tied = np.flatnonzero(values == least[owner])
    np.minimum.at(first, owner[tied], tied)
    return first[owner] == np.arange(len(owner))
