"""A pile as finite elements on nonlinear springs, sideways as a beam and lengthways as a bar."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from analyses.methods.spar.numerics import Array, gauss_points

_ITERATIONS = 2000
_WITHIN_ELEMENT = gauss_points([0.0, 1.0])[0]


@dataclass(frozen=True)
class Mesh:
    """Nodes down the pile, and three Gauss points in each element."""

    nodes_m: Array
    padeye: int
    z_m: Array
    weight_m: Array

    @classmethod
    def of(cls, length_m: float, padeye_m: float, boundaries_m: Iterable[float]) -> "Mesh":
        size = min(0.25, length_m / 100)
        fixed = [0.0, length_m]
        for z in (padeye_m, *boundaries_m):
            # A sliver of an element would swamp the springs with rounding error.
            if z < length_m and all(abs(z - other) > size / 25 for other in fixed):
                fixed.append(z)
        parts = [np.linspace(a, b, math.ceil((b - a) / size), endpoint=False) for a, b in pairwise(sorted(fixed))]
        nodes = np.concatenate([*parts, [length_m]])
        return cls(nodes, int(np.abs(nodes - padeye_m).argmin()), *gauss_points(nodes))

    def running_integral(self, per_metre: Array) -> Array:
        """From the head to each node."""
        return np.append(0.0, np.cumsum(per_metre * self.weight_m)[2::3])


@dataclass(frozen=True)
class Bending:
    """At each node."""

    deflection_m: Array
    slope: Array
    moment_nm: Array


def _settle(
    mesh: Mesh, elements: Array, shapes: Array, secant: Callable[[Array], Array], load_n: float, limit_m: float
) -> tuple[Array, Array] | None:
    """The unknowns of each node and the soil's reaction at each Gauss point, or `None` if the pile gives way."""
    from scipy.linalg import solveh_banded

    count, size = elements.shape[:2]
    per_node = size // 2
    unknowns = per_node * np.arange(count)[:, None] + np.arange(size)
    force = np.zeros(per_node * (count + 1))
    force[per_node * mesh.padeye] = load_n
    rows, columns = np.tril_indices(size)
    place = ((rows - columns) * force.size + unknowns[:, columns]).ravel()
    products = shapes[:, :, rows] * shapes[:, :, columns] * mesh.weight_m.reshape(-1, 3, 1)
    solution, at_springs = np.zeros_like(force), np.zeros_like(mesh.z_m)
    for _iteration in range(_ITERATIONS):
        springs = secant(at_springs)
        entries = elements[:, rows, columns] + np.einsum("eg,egk->ek", springs.reshape(-1, 3), products)
        band = np.bincount(place, entries.ravel(), size * force.size).reshape(size, -1)
        try:
            previous, solution = solution, solveh_banded(band, force, lower=True)
        except np.linalg.LinAlgError:
            return None
        at_springs = np.einsum("egk,ek->eg", shapes, solution[unknowns]).ravel()
        largest = np.abs(solution[::per_node]).max()
        if not largest <= limit_m:
            return None
        if np.abs(solution - previous)[::per_node].max() <= 1e-6 * largest:
            return solution.reshape(-1, per_node), springs * at_springs
    return None


def bend(mesh: Mesh, ei_nm2: float, secant: Callable[[Array], Array], load_n: float, limit_m: float) -> Bending | None:
    h, x = np.diff(mesh.nodes_m), _WITHIN_ELEMENT
    scale = np.stack([np.ones_like(h), h] * 2, axis=1)
    unit = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
    elements = (ei_nm2 / h**3)[:, None, None] * unit * scale[:, :, None] * scale[:, None, :]
    hermite = np.stack([1 - 3 * x**2 + 2 * x**3, x * (1 - x) ** 2, x**2 * (3 - 2 * x), x**2 * (x - 1)], axis=1)
    settled = _settle(mesh, elements, hermite * scale[:, None, :], secant, load_n, limit_m)
    if settled is None:
        return None
    solution, reaction = settled
    z = mesh.nodes_m
    moment = z * mesh.running_integral(reaction) - mesh.running_integral(reaction * mesh.z_m)
    return Bending(solution[:, 0], solution[:, 1], moment - load_n * np.maximum(z - z[mesh.padeye], 0))


def pull(mesh: Mesh, ea_n: float, secant: Callable[[Array], Array], load_n: float, limit_m: float) -> float | None:
    """How far the padeye rises."""
    h = np.diff(mesh.nodes_m)
    elements = (ea_n / h)[:, None, None] * np.array([[1, -1], [-1, 1]])
    shapes = np.tile(np.stack([1 - _WITHIN_ELEMENT, _WITHIN_ELEMENT], axis=1), (h.size, 1, 1))
    settled = _settle(mesh, elements, shapes, secant, load_n, limit_m)
    return None if settled is None else float(settled[0][mesh.padeye, 0])
