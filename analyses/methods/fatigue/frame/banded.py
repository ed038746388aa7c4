"""Linear algebra for a chain of nodes, whose matrices have 11 diagonals on each side of the main one."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from analyses.methods.fatigue.sn_curve import Floats
from analyses.methods.notices import SolverFailure

WIDTH = 11


def assemble(element_matrices: Floats, node_matrices: Floats | None = None) -> Floats:
    """LAPACK's band storage: the entry (i, j) is at [WIDTH + i − j, j]."""
    count = len(element_matrices)
    band = np.zeros((2 * WIDTH + 1, 6 * count + 6))
    for column in range(12):
        band[WIDTH - column : WIDTH - column + 12, column::6][:, :count] += element_matrices[:, :, column].T
    if node_matrices is not None:
        for column in range(6):
            band[WIDTH - column : WIDTH - column + 6, column::6] += node_matrices[:, :, column].T
    return band


def solve(band: NDArray[Any], loads: NDArray[Any]) -> NDArray[Any]:
    """For a matrix that is used once."""
    from scipy.linalg import solve_banded

    return solve_banded((WIDTH, WIDTH), band, loads, overwrite_ab=True, check_finite=False)


class Cholesky:
    """K = L·Lᵀ, factorised once.

    LAPACK substitutes one column of loads at a time. Stepping from node to node with all the columns together is
    several times faster for the hundreds that a sea has.
    """

    def __init__(self, band: Floats) -> None:
        from scipy.linalg import cholesky_banded

        self._lower = cholesky_banded(band[WIDTH:], lower=True)
        # Each node's six columns of L: its own block, above the block that couples it to the next node.
        columns = np.zeros((band.shape[1] // 6, 12, 6))
        for column in range(6):
            columns[:, column:, column] = self._lower[: 12 - column, column::6].T
        self._inverse, coupling = np.linalg.inv(columns[:, :6]), columns[:-1, 6:]
        transposed = self._inverse.swapaxes(1, 2)
        self._forward = np.concatenate([-self._inverse[1:] @ coupling, self._inverse[1:]], axis=2)
        self._backward = np.concatenate([transposed[:-1], -transposed[:-1] @ coupling.swapaxes(1, 2)], axis=2)

    def solve(self, loads: Floats) -> Floats:
        """Overwrites `loads`, which is [freedom, column], with the displacements."""
        loads[:6] = self._inverse[0] @ loads[:6]
        for row, step in zip(range(0, len(loads), 6), self._forward, strict=False):
            loads[row + 6 : row + 12] = step @ loads[row : row + 12]
        loads[-6:] = self._inverse[-1].T @ loads[-6:]
        for row, step in zip(range(len(loads) - 12, -1, -6), self._backward[::-1], strict=True):
            loads[row : row + 6] = step @ loads[row : row + 12]
        return loads

    def lowest_frequencies_hz(self, mass_band: Floats, count: int) -> list[float]:
        """The largest eigenvalues of L⁻¹·M·L⁻ᵀ are 1/ω². They are found one by one, so that a repeated one shows."""
        from scipy.linalg.blas import dsbmv, dtbsv
        from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

        size, mass = mass_band.shape[1], np.asfortranarray(mass_band[WIDTH:])
        found = np.empty((size, 0))

        def apply(vector: Floats) -> Floats:
            shape = dtbsv(WIDTH, self._lower, vector - found @ (vector @ found), lower=1, trans=1)
            vector = dtbsv(WIDTH, self._lower, dsbmv(WIDTH, 1.0, mass, shape, lower=1), lower=1)
            return vector - found @ (vector @ found)

        operator, frequencies_hz = LinearOperator((size, size), apply, dtype=np.float64), []
        for start in np.random.default_rng(0).normal(size=(count, size)):
            try:
                (value,), vector = eigsh(operator, 1, which="LA", v0=start, tol=1e-10, maxiter=300)
            except ArpackError:
                raise SolverFailure from None
            found = np.hstack([found, vector])
            frequencies_hz.append(float(1 / (2 * np.pi * np.sqrt(value))))
        return sorted(frequencies_hz)
