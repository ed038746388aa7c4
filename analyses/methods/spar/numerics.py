"""Small numerical tools that the Spar methods share."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]

_GAUSS_POINTS = 0.5 + np.sqrt(0.15) * np.array([-1.0, 0.0, 1.0])
_GAUSS_WEIGHTS = np.array([5.0, 8.0, 5.0]) / 18


def gauss_points(edges: ArrayLike) -> tuple[Array, Array]:
    """Three points and weights between each pair of edges: exact for a polynomial of the fifth degree."""
    edges = np.asarray(edges, dtype=np.float64)
    widths = np.diff(edges)[:, None]
    return (edges[:-1, None] + widths * _GAUSS_POINTS).ravel(), (widths * _GAUSS_WEIGHTS).ravel()


def bisect(rising: Callable[[float], float], low: float, high: float) -> float:
    """The least value between `low` and `high` at which a rising function reaches zero, or else `high`."""
    if rising(low) >= 0:
        return low
    for _halving in range(60):
        middle = (low + high) / 2
        low, high = (low, middle) if rising(middle) >= 0 else (middle, high)
    return high
