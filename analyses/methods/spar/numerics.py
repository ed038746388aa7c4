"""Small numerical tools that the Spar methods share."""

from collections.abc import Callable
from typing import Any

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


def bisect(rising: Callable[[Any], Any], low: Any, high: Any, halvings: int = 60) -> Any:
    """The least value between `low` and `high` at which a rising function reaches zero, or else `high`.

    The bounds may be numbers, or arrays of as many separate problems.
    """
    choose: Any = np.where if np.ndim(low) else lambda condition, yes, no: yes if condition else no
    high = choose(rising(low) >= 0, low, high)
    for _halving in range(halvings):
        middle = (low + high) / 2
        reached = rising(middle) >= 0
        low, high = choose(reached, low, middle), choose(reached, middle, high)
    return high
