"""Peak force coefficients for a pipe on the seabed in waves and current: DNV-RP-F109, Tables 3-9 and 3-10."""

import numpy as np
from numpy.typing import ArrayLike

from analyses.methods.notices import Notice, _
from analyses.methods.sea.columns import Caution, Column, Floats, Rows

KEULEGAN_CARPENTER = np.array([2.5, 5, 10, 20, 30, 40, 50, 60, 70, 100, 140])
VELOCITY_RATIOS = np.array([0, 0.1, 0.2, 0.3, 0.4, 0.6, 0.8, 1, 2, 5, 10])
# A row for each velocity ratio, a column for each Keulegan-Carpenter number.
HORIZONTAL = np.array(
    [
        [13.0, 6.80, 4.55, 3.33, 2.72, 2.40, 2.15, 1.95, 1.80, 1.52, 1.30],
        [10.7, 5.76, 3.72, 2.72, 2.20, 1.90, 1.71, 1.58, 1.49, 1.33, 1.22],
        [9.02, 5.00, 3.15, 2.30, 1.85, 1.58, 1.42, 1.33, 1.27, 1.18, 1.14],
        [7.64, 4.32, 2.79, 2.01, 1.63, 1.44, 1.33, 1.26, 1.21, 1.14, 1.09],
        [6.63, 3.80, 2.51, 1.78, 1.46, 1.32, 1.25, 1.19, 1.16, 1.10, 1.05],
        [5.07, 3.30, 2.27, 1.71, 1.43, 1.34, 1.29, 1.24, 1.18, 1.08, 1.00],
        [4.01, 2.70, 2.01, 1.57, 1.44, 1.37, 1.31, 1.24, 1.17, 1.05, 1.00],
        [3.25, 2.30, 1.75, 1.49, 1.40, 1.34, 1.27, 1.20, 1.13, 1.01, 1.00],
        [1.52, 1.50, 1.45, 1.39, 1.34, 1.20, 1.08, 1.03, 1.00, 1.00, 1.00],
        [1.11, 1.10, 1.07, 1.06, 1.04, 1.01, 1.00, 1.00, 1.00, 1.00, 1.00],
        [1.00, 1.00, 1.00, 1.00, 1.00, 1.00, 1.00, 1.00, 1.00, 1.00, 1.00],
    ]
)
VERTICAL = np.array(
    [
        [5.00, 5.00, 4.85, 3.21, 2.55, 2.26, 2.01, 1.81, 1.63, 1.26, 1.05],
        [3.87, 4.08, 4.23, 2.87, 2.15, 1.77, 1.55, 1.41, 1.31, 1.11, 0.97],
        [3.16, 3.45, 3.74, 2.60, 1.86, 1.45, 1.26, 1.16, 1.09, 1.00, 0.90],
        [3.01, 3.25, 3.53, 2.14, 1.52, 1.26, 1.10, 1.01, 0.99, 0.95, 0.90],
        [2.87, 3.08, 3.35, 1.82, 1.29, 1.11, 0.98, 0.90, 0.90, 0.90, 0.90],
        [2.21, 2.36, 2.59, 1.59, 1.20, 1.03, 0.92, 0.90, 0.90, 0.90, 0.90],
        [1.53, 1.61, 1.80, 1.18, 1.05, 0.97, 0.92, 0.90, 0.90, 0.90, 0.90],
        [1.05, 1.13, 1.28, 1.12, 0.99, 0.91, 0.90, 0.90, 0.90, 0.90, 0.90],
        [0.96, 1.03, 1.05, 1.00, 0.90, 0.90, 0.90, 0.90, 0.90, 0.90, 0.90],
        [0.91, 0.92, 0.93, 0.91, 0.90, 0.90, 0.90, 0.90, 0.90, 0.90, 0.90],
        [0.90, 0.90, 0.90, 0.90, 0.90, 0.90, 0.90, 0.90, 0.90, 0.90, 0.90],
    ]
)

CURRENT_DOMINATES = Notice(
    "stability_faint_waves",
    _("The waves are faint beside the current, so the horizontal coefficient tends to that of a steady current."),
)
PEAK_LOADS_UNCHECKED = (
    _("The peak force coefficients agree with two public transcriptions of DNV-RP-F109, not checked against its text."),
    _("Below KC 2.5, with a current over ten times the wave velocity, the horizontal coefficient is a project rule."),
)


def _cell(value: Floats, knots: Floats) -> tuple[Rows, Floats]:
    """The interval that holds each value, and how far along it the value lies; the ends are held."""
    position = np.interp(value, knots, np.arange(len(knots), dtype=np.float64))
    index = np.fmin(position, len(knots) - 2).astype(np.intp)
    return index, position - index


def _bilinear(table: Floats, corner: Rows, across: Floats, down: Floats) -> Floats:
    flat, width = table.ravel(), table.shape[1]
    rise = np.diff(flat)
    upper = flat.take(corner) + across * rise.take(corner)
    return upper + down * (flat[width:].take(corner) + across * rise[width:].take(corner) - upper)


def peak_coefficients(keulegan_carpenter: ArrayLike, velocity_ratio: ArrayLike) -> tuple[Floats, Floats]:
    """C_Y and C_Z at KC = U·T/D and M = V/U, which broadcast. KC = 0 is a steady current: 1.0 and 0.9.

    Below KC 2.5, C_Y grows as 2.5/KC, as an inertia force does. Applied to (U + V)², that would make the force of a
    current infinite as the waves die away. So beyond the table's last row, M = 10, the excess of C_Y over 1 is that
    of the wave with M = 10 in the same current, scaled down in proportion to U.
    """
    kc, ratio = np.asarray(keulegan_carpenter, dtype=np.float64), np.asarray(velocity_ratio, dtype=np.float64)
    steady = kc == 0
    kc, ratio = np.where(steady, 2.5, kc), np.where(steady, 10.0, ratio)
    column, across = _cell(kc, KEULEGAN_CARPENTER)
    row, down = _cell(ratio, VELOCITY_RATIOS)
    corner = row * len(KEULEGAN_CARPENTER) + column
    beyond = np.maximum(ratio / 10, 1)
    growth = 1 + np.maximum(2.5 / (kc * beyond) - 1, 0) / beyond
    return _bilinear(HORIZONTAL, corner, across, down) * growth, _bilinear(VERTICAL, corner, across, down)


def faint_waves(keulegan_carpenter: Floats, velocity_ratio: Floats) -> Caution:
    return Caution(CURRENT_DOMINATES, (keulegan_carpenter < 2.5) & (velocity_ratio > 10))


def peak_force(coefficient: Column, water_density_kg_m3: Column, diameter_m: Column, velocity_m_s: Column) -> Floats:
    return 0.5 * water_density_kg_m3 * diameter_m * coefficient * velocity_m_s**2
