"""Rainflow counting, by ASTM E1049."""

import numpy as np
from numpy.typing import ArrayLike

from analyses.methods.fatigue.sn_curve import Floats


def count_cycles(history: ArrayLike) -> tuple[Floats, Floats]:
    """The distinct ranges of a record, rising, and the cycles of each."""
    points, closed = _close_inner_cycles(turning_points(history))
    whole, halves = count_on_stack(points.tolist())
    ranges, counts = np.unique(np.concatenate([*closed, whole, halves]), return_counts=True)
    cycles = counts.astype(np.float64)
    np.subtract.at(cycles, np.searchsorted(ranges, halves), 0.5)
    return ranges, cycles


def turning_points(history: ArrayLike) -> Floats:
    """The peaks, the troughs and both ends, without repeated values."""
    values = np.asarray(history, dtype=np.float64)
    values = values[np.concatenate([[True], values[1:] != values[:-1]])]
    if len(values) < 3:
        return values
    rising = values[1:] > values[:-1]
    return values[np.concatenate([[True], rising[1:] != rising[:-1], [True]])]


def count_on_stack(points: list[float]) -> tuple[list[float], list[float]]:
    """The standard's own procedure: the ranges of the whole cycles, and of the half cycles."""
    stack: list[float] = []
    whole, halves = [], []
    for point in points:
        while len(stack) >= 2 and abs(point - stack[-1]) >= (earlier := abs(stack[-1] - stack[-2])):
            if len(stack) == 2:
                halves.append(earlier)
                del stack[0]
            else:
                whole.append(earlier)
                del stack[-2:]
        stack.append(point)
    return whole, halves + np.abs(np.diff(stack)).tolist()


def _close_inner_cycles(points: Floats) -> tuple[Floats, list[Floats]]:
    """Take out, a whole array at a time, each range between two larger ones: the stack would count it as one cycle.

    It stops when a pass gains little, as on a slowly dying oscillation, so the time stays linear.
    """
    closed = []
    while len(points) >= 4:
        ranges = np.abs(np.diff(points))
        inner = 1 + np.flatnonzero((ranges[1:-1] < ranges[:-2]) & (ranges[1:-1] <= ranges[2:]))
        if len(inner) < len(points) / 50:
            break
        closed.append(ranges[inner])
        points = np.delete(points, np.concatenate([inner, inner + 1]))
    return points, closed
