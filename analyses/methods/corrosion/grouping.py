"""Finds the defects that are close enough to act as one, and what each group holds."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from analyses.methods.corrosion.rating import Rating
from analyses.methods.sea.columns import Column, Columns, Floats, Rows, blocks

# The axial and circumferential gaps under which two defects interact, from the wall.
INTERACTION_RULES = {
    "3t": lambda wall: (3 * wall, 3 * wall),
    "6t": lambda wall: (6 * wall, 6 * wall),
    "b31_4": lambda wall: (0.0254, 6 * wall),
}
# Blocks this long stay in the processor's cache.
_BLOCK = 32_768


@dataclass(frozen=True)
class Defects(Columns):
    """Each starts at `position_m` and is centred on `angle_deg`. An angle of NaN may be anywhere round the pipe."""

    position_m: Column
    length_m: Column
    depth_ratio: Column
    angle_deg: Column = 0.0
    width_m: Column = 0.0


@dataclass(frozen=True)
class Assessment:
    """For each defect, its group (numbered along the line) and the weakest candidate of that group."""

    group: Rows
    depth_ratio: Floats
    length_m: Floats
    failure_pressure_pa: Floats
    safe_pressure_pa: Floats


def assess_singly(rating: Rating, depth_ratio: Floats, length_m: Floats) -> tuple[Floats, Floats]:
    """The failure and safe pressures of any number of defects, each taken alone."""
    failure, safe = np.empty((2, len(length_m)))
    for rows in blocks(len(length_m), _BLOCK):
        failure[rows], safe[rows] = rating.take(rows).pressures(depth_ratio[rows], length_m[rows])
    return failure, safe


def assess(rating: Rating, defects: Defects, rule: str = "3t") -> Assessment:
    """Where a group spans unlike pipes, each member is rated as if all of the group lay in its own."""
    count = len(defects.position_m)
    # One row a defect: in a long survey, fetching and storing out of order is what costs time.
    table, found = np.column_stack(list(vars(defects.spread(count)).values())), np.empty((count, 5))
    candidates, groups_before = _weakest_runs if rating.dnv else _envelopes, 0
    for rows, stretch in _stretches(table, np.max(_gap_limits(rating, rule)[0], initial=0)):
        group = find_groups(rating.take(rows), stretch, rule)
        order = np.argsort(group, kind="stable")
        pipes = rating.take(rows[order])
        depth, length = candidates(pipes, stretch.take(order), group[order])
        found[rows[order]] = np.column_stack(
            [group[order] + groups_before, depth, length, *pipes.pressures(depth, length)]
        )
        groups_before += group.max() + 1
    return Assessment(found[:, 0].astype(np.intp), *found.T[1:])


def _stretches(table: Floats, reach_m: float) -> Iterator[tuple[Rows, Defects]]:
    """The defects along the line, in blocks that end where no group can go on."""
    along, first, size = np.argsort(table[:, 0]), 0, _BLOCK
    while first < len(along):
        rows = along[first : first + size]
        defects = Defects(*np.ascontiguousarray(table.take(rows, axis=0).T))
        if first + size < len(along):
            furthest = np.maximum.accumulate(defects.position_m + defects.length_m) + reach_m
            clear = np.flatnonzero(defects.position_m[1:] > furthest[:-1])
            if not len(clear):
                size *= 2
                continue
            rows = rows[: clear[-1] + 1]
        yield rows, defects.take(slice(len(rows)))
        first, size = first + len(rows), _BLOCK


def _gap_limits(rating: Rating, rule: str) -> tuple[Column, Column]:
    root = np.sqrt(rating.outer_diameter_m * rating.wall_thickness_m)
    return (2 * root, np.pi * root) if rating.dnv else INTERACTION_RULES[rule](rating.wall_thickness_m)


def find_groups(rating: Rating, defects: Defects, rule: str = "3t") -> Rows:
    """Sorts once, then compares each defect only with those that start within its reach."""
    count = len(defects.position_m)
    (along, around), diameter = _gap_limits(rating, rule), rating.outer_diameter_m
    order = np.argsort(defects.position_m, kind="stable")
    start, length, angle, width, along, around, diameter = (
        np.broadcast_to(values, count)[order]
        for values in (
            defects.position_m,
            defects.length_m,
            defects.angle_deg,
            defects.width_m,
            along,
            around,
            diameter,
        )
    )
    end = start + length
    reach = np.searchsorted(start, end + along.max(initial=0), side="right")
    label, links, sweeps = np.arange(count), [], 0
    first, second = label, label + 1
    while len(first := first[(near := second < reach[first])]):
        second = second[near]
        turn = np.abs((angle[first] - angle[second] + 180) % 360 - 180)
        arc = np.radians(turn) * diameter[first] / 2 - (width[first] + width[second]) / 2
        close = start[second] - end[first] < np.maximum(along[first], along[second])
        close &= ~(arc >= np.maximum(around[first], around[second]))
        links.append(np.stack([first[close], second[close]]))
        second, sweeps = second + 1, sweeps + 1
        if sweeps % 32 == 0 and len(first) * 64 > count:
            # In a dense patch most pairs are already linked through others: leap over those.
            label, links = _joined(label, links), []
            changes = np.append(np.flatnonzero(np.diff(label)) + 1, count)
            ahead = np.minimum(second, count - 1)
            second = np.where(label[ahead] == label[first], changes[np.searchsorted(changes, ahead, "right")], second)
    group = np.empty(count, dtype=np.intp)
    group[order] = _joined(label, links)
    return group


def _joined(label: Rows, links: list[Rows]) -> Rows:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    if not links:
        return label
    first, second = label[np.concatenate(links, axis=1)]
    graph = coo_array((np.ones(len(first), dtype=bool), (first, second)), shape=(len(label), len(label)))
    return connected_components(graph, directed=False)[1][label]


def _merged(defects: Defects, part: Rows) -> tuple[Floats, Floats, Floats]:
    """The start, overall length and greatest depth of each part. Parts are consecutive and sorted within."""
    firsts = np.flatnonzero(np.diff(part, prepend=-1))
    start = defects.position_m[firsts]
    # Measured from the part's start, so that a lone defect keeps its length to the last digit.
    length = np.maximum.reduceat(defects.position_m - start[part] + defects.length_m, firsts)
    return start, length, np.maximum.reduceat(defects.depth_ratio, firsts)


def _envelopes(rating: Rating, defects: Defects, group: Rows) -> tuple[Floats, Floats]:
    """B31G: a group is one defect with its overall length and its greatest depth."""
    _, length, depth = _merged(defects, group)
    return depth[group], length[group]


def _weakest_runs(rating: Rating, defects: Defects, group: Rows) -> tuple[Floats, Floats]:
    """DNV: members that overlap merge, and then every run of consecutive ones is a candidate."""
    end = defects.position_m + defects.length_m
    # Ranks, raised group by group, give each group its own running maximum with no rounding.
    by_end = np.argsort(end)
    rank = np.empty_like(by_end)
    rank[by_end] = np.arange(len(end))
    furthest = end[by_end[np.maximum.accumulate(rank + group * len(end)) % len(end)]]
    opens = np.append(True, (np.diff(group) > 0) | (defects.position_m[1:] >= furthest[:-1]))
    part = np.cumsum(opens) - 1
    start, length, depth = _merged(defects, part)
    part_group, rating = group[opens], rating.take(opens)

    # Row 0 holds the safe pressure, then come the failure pressure, the depth and the length.
    best = np.stack([*rating.pressures(depth, length)[::-1], depth, length])
    first, area, apart = np.arange(len(start)), depth * length, 0
    last_of_group = np.searchsorted(part_group, part_group, side="right") - 1
    while len(first := first[(open_ := first + apart < last_of_group[first])]):
        apart += 1
        last = first + apart
        area = area[open_] + depth[last] * length[last]
        overall = start[last] - start[first] + length[last]
        failure, safe = rating.take(first).pressures(area / overall, overall)
        weaker = (safe < best[0, first]) | ((safe == best[0, first]) & (failure < best[1, first]))
        best[:, first[weaker]] = np.stack([safe, failure, area / overall, overall])[:, weaker]

    # Candidates in unlike pipes are compared by the share of their own pipe's strength that is left.
    by_strength = np.lexsort((*(best[:2] / rating.intact_pressure_pa)[::-1], part_group))
    governing = by_strength[np.flatnonzero(np.diff(part_group, prepend=-1))][group]
    return best[2, governing], best[3, governing]
