"""Elastic catenaries on a flat, frictionless seabed, many at once. Segments run from the anchor up."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from analyses.methods.spar.numerics import Array, bisect

_NEWTON_STEPS = 40
# Of the span: a nanometre in ten metres.
_CLOSURE = 1e-10
# Stands in for H = 0 where a formula has a finite limit there.
_NO_TENSION_N = 1e-30


@dataclass(frozen=True)
class Shape:
    """Lines under given fairlead forces: each segment's end forces, its spans, and their derivatives."""

    hanging_m: Array
    top_vertical_n: Array
    bottom_vertical_n: Array
    top_tension_n: Array
    run_m: Array
    rise_m: Array
    # ∂X/∂H, ∂X/∂V (which is also ∂Y/∂H) and ∂Y/∂V of each whole line.
    flexibility: tuple[Array, Array, Array]


@dataclass(frozen=True)
class Catenaries:
    """One row for each line and one column for each segment. A segment of no length pads a shorter line."""

    length_m: Array
    weight_n_m: Array
    stiffness_n: Array

    def __getitem__(self, rows: Any) -> "Catenaries":
        return Catenaries(self.length_m[rows], self.weight_n_m[rows], self.stiffness_n[rows])

    @cached_property
    def _weight_n(self) -> Array:
        return self.length_m * self.weight_n_m

    @cached_property
    def _weight_above_n(self) -> Array:
        return _sum_above(self._weight_n)

    @cached_property
    def _stretch_m_n(self) -> Array:
        return self.length_m / self.stiffness_n

    def shape(self, horizontal_n: Array, vertical_n: Array) -> Shape:
        w, h = self.weight_n_m, np.maximum(horizontal_n, _NO_TENSION_N)[:, None]
        v_top = np.maximum(vertical_n[:, None] - self._weight_above_n, 0)
        lifted_n = np.minimum(v_top, self._weight_n)
        hanging, v_bottom = lifted_n / w, v_top - lifted_n
        t_top, t_bottom = np.hypot(h, v_top), np.hypot(h, v_bottom)
        # T_t − T_b and asinh(V_t/H) − asinh(V_b/H), in forms that lose no digits in a taut line.
        gain = lifted_n * (v_top + v_bottom) / (t_top + t_bottom)
        turn = np.log1p((lifted_n + gain) / (v_bottom + t_bottom))
        sines = v_top / t_top - v_bottom / t_bottom
        stretch = hanging / self.stiffness_n
        return Shape(
            hanging_m=hanging,
            top_vertical_n=v_top,
            bottom_vertical_n=v_bottom,
            top_tension_n=t_top,
            run_m=self.length_m - hanging + h * (self._stretch_m_n + turn / w),
            rise_m=gain / w + stretch * (v_top + v_bottom) / 2,
            flexibility=(
                (self._stretch_m_n + (turn - sines) / w).sum(axis=1),
                (-h / t_bottom * gain / (t_top * w)).sum(axis=1),
                (stretch + sines / w).sum(axis=1),
            ),
        )

    def solve(self, x_m: Array, y_m: Array, start: "Solution | None" = None) -> "Solution":
        """The fairlead forces that span x and y, which is above zero. `start` is a solution nearby."""
        plumb_n, grounded_m = self._plumb(y_m)
        h, v = np.zeros_like(plumb_n), plumb_n.copy()
        taut = np.flatnonzero(x_m > grounded_m + _CLOSURE * y_m)
        if taut.size:
            lines, x, y = self if taut.size == h.size else self[taut], x_m[taut], y_m[taut]
            h0, v0 = lines._first_guess(x, y)
            if start is not None:
                known = start.horizontal_n[taut] > 0
                h0, v0 = np.where(known, start.horizontal_n[taut], h0), np.where(known, start.vertical_n[taut], v0)
            h[taut], v[taut], closed = lines._newton(x, y, h0, v0, plumb_n[taut])
            if not closed.all():
                left = taut[~closed]
                h[left], v[left] = self[left].search(x_m[left], y_m[left])
        return Solution(self, h, v, self.shape(h, v))

    def search(self, x_m: Array, y_m: Array) -> tuple[Array, Array]:
        """H and V of lines that are not slack, by two nested bisections: slow, but they cannot fail."""
        stretch = self._stretch_m_n.sum(axis=1)
        least_v, most_v = np.log(self._plumb(y_m)[0]), np.log(self._weight_n.sum(axis=1) + y_m / stretch)

        def vertical(h: Array) -> Array:
            return np.exp(bisect(lambda v: self.shape(h, np.exp(v)).rise_m.sum(axis=1) - y_m, least_v, most_v, 55))

        def overrun(log_h: Array) -> Array:
            return self.shape(np.exp(log_h), vertical(np.exp(log_h))).run_m.sum(axis=1) - x_m

        most_h = np.log(x_m / stretch)
        h = np.exp(bisect(overrun, most_h - 50, most_h, 55))
        return h, vertical(h)

    def _plumb(self, y_m: Array) -> tuple[Array, Array]:
        """V and the grounded length of lines that hang straight down, in closed form."""
        above = _sum_above(self._stretch_m_n)
        # Lifting a length l of a segment raises the fairlead by linear·l + square·l².
        linear, square = 1 + self.weight_n_m * above, self.weight_n_m / (2 * self.stiffness_n)
        whole = self.length_m * (linear + square * self.length_m)
        share = np.clip(y_m[:, None] - _sum_above(whole), 0, whole)
        hanging = 2 * share / (linear + np.sqrt(linear**2 + 4 * square * share))
        uplift = np.maximum(y_m - whole.sum(axis=1), 0) / self._stretch_m_n.sum(axis=1)
        return (hanging * self.weight_n_m).sum(axis=1) + uplift, (self.length_m - hanging).sum(axis=1)

    def _first_guess(self, x: Array, y: Array) -> tuple[Array, Array]:
        """A uniform line's sag, or the pull of a straight one if that is more."""
        length, weight = self.length_m.sum(axis=1), self._weight_n.sum(axis=1)
        chord = np.hypot(x, y)
        sag = np.sqrt(np.maximum(3 * (length**2 - chord**2) / x**2, 0.04))
        pull = np.maximum(chord - length, 0) / (self._stretch_m_n.sum(axis=1) * chord)
        h = np.maximum(weight * x / (2 * length * sag), pull * x)
        return h, np.maximum(weight / 2 * (y / (length * np.tanh(sag)) + 1), pull * y + weight / 2)

    def _newton(self, x: Array, y: Array, h: Array, v: Array, least_v: Array) -> tuple[Array, Array, Any]:
        tolerance = _CLOSURE * (x + y)
        for _step in range(_NEWTON_STEPS):
            shape = self.shape(h, v)
            dx, dy = x - shape.run_m.sum(axis=1), y - shape.rise_m.sum(axis=1)
            closed = np.abs(dx) + np.abs(dy) <= tolerance
            if closed.all():
                break
            xx, xy, yy = shape.flexibility
            # V follows the step that H really takes, so that a curbed step still closes the height.
            dh = np.maximum((yy * dx - xy * dy) / (xx * yy - xy**2), -0.9 * h)
            dv = np.maximum((dy - xy * dh) / yy, 0.9 * (least_v - v))
            h, v = np.where(closed, h, h + dh), np.where(closed, v, v + dv)
        return h, v, closed


@dataclass(frozen=True)
class Solution:
    """The forces at each line's fairlead, and what follows from them."""

    lines: Catenaries
    horizontal_n: Array
    vertical_n: Array
    shape: Shape

    @property
    def tension_n(self) -> Array:
        return np.hypot(self.horizontal_n, self.vertical_n)

    @property
    def uplift_n(self) -> Array:
        return self.shape.bottom_vertical_n[:, 0]

    def stiffness_n_m(self) -> tuple[Array, Array, Array]:
        """∂H/∂X, ∂H/∂Y (which is also ∂V/∂X) and ∂V/∂Y."""
        xx, xy, yy = self.shape.flexibility
        slack = (self.horizontal_n == 0) & (self.uplift_n == 0)
        horizontal = np.where(slack, 0, 1 / (xx - xy**2 / yy))
        return horizontal, -horizontal * xy / yy, 1 / yy + horizontal * (xy / yy) ** 2


def _sum_above(values: Array) -> Array:
    """For each segment, the sum over those between it and the fairlead."""
    sums = np.zeros_like(values)
    sums[:, :-1] = np.cumsum(values[:, :0:-1], axis=1)[:, ::-1]
    return sums
