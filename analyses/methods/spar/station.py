"""Where a moored hull comes to rest under a steady load, for many headings and lost lines at once.

A pose is (surge, sway, heave, roll, pitch) of the point where the axis meets the calm waterline.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from analyses.methods.method import GRAVITY_M_S2
from analyses.methods.spar.catenary import Catenaries, Solution
from analyses.methods.spar.hull import Hull
from analyses.methods.spar.inertia import Masses
from analyses.methods.spar.line import catenaries, pretensioned_length_m
from analyses.methods.spar.mooring_inputs import MooredInputs, SparMooring
from analyses.methods.spar.numerics import Array

_NEWTON_STEPS = 200
_LEAST_HEIGHT_M = 1e-3


def _turned(pose: Array, points: Array) -> tuple[Array, Array]:
    """The arms R_y(pitch)·R_x(roll)·p by pose, point and axis, and their derivatives by roll and pitch."""
    (cos_r, cos_p), (sin_r, sin_p) = np.cos(pose[:, 3:].T)[..., None], np.sin(pose[:, 3:].T)[..., None]
    x, y, z = points.T
    y, z = cos_r * y - sin_r * z, sin_r * y + cos_r * z
    arms = np.stack([cos_p * x + sin_p * z, y, cos_p * z - sin_p * x], axis=-1)
    by_roll = np.stack([sin_p * y, -z, cos_p * y], axis=-1)
    by_pitch = np.stack([arms[..., 2], np.zeros_like(y), -arms[..., 0]], axis=-1)
    return arms, np.stack([by_roll, by_pitch], axis=-1)


def _moments(arms: Array, forces: Array) -> Array:
    """The x and y parts of arm × force, summed over the points. Both are indexed by pose, point, axis and column."""
    about_x = arms[:, :, 1] * forces[:, :, 2] - arms[:, :, 2] * forces[:, :, 1]
    about_y = arms[:, :, 2] * forces[:, :, 0] - arms[:, :, 0] * forces[:, :, 2]
    return np.stack([about_x.sum(axis=1), about_y.sum(axis=1)], axis=1)


@dataclass(frozen=True)
class Spread:
    """The lines, at the lengths that their pretensions set. z is up from the calm waterline."""

    lines: Catenaries
    fairleads_m: Array
    anchors_m: Array

    @classmethod
    def of(cls, case: MooredInputs, draft_m: float) -> "Spread":
        given = [case.line(index) for index in range(len(case.lines))]
        lines = catenaries([line.segments for line in given], case.water_density_kg_m3)
        known: dict[Any, float] = {}
        for index, line in enumerate(given):
            if line.pretension_n is None:
                continue
            segment = len(line.segments) - 1 if line.adjusted_segment is None else line.adjusted_segment
            x, y = line.anchor_radius_m - line.fairlead_radius_m, case.water_depth_m - draft_m + line.fairlead_z_m
            alike = (*line.segments, segment, x, y, line.pretension_n)
            if alike not in known:
                with case.blaming_line(index):
                    known[alike] = pretensioned_length_m(lines[[index]], segment, x, y, line.pretension_n)
            lines.length_m[index, segment] = known[alike]
        azimuth = np.radians([line.azimuth_deg for line in given])

        def ring(radius_m: list[float], z_m: list[float]) -> Array:
            return np.stack([radius_m * np.cos(azimuth), radius_m * np.sin(azimuth), np.array(z_m)], axis=1)

        fairleads = ring([line.fairlead_radius_m for line in given], [line.fairlead_z_m - draft_m for line in given])
        anchors = ring([line.anchor_radius_m for line in given], [-case.water_depth_m] * len(given))
        return cls(lines, fairleads, anchors)

    def to_anchors_m(self, pose: Array) -> Array:
        """From each moved fairlead to its anchor."""
        return self.anchors_m - pose[:, None, :3] - _turned(pose, self.fairleads_m)[0]

    def solve(self, to_anchors_m: Array, start: Solution | None = None) -> Solution:
        """Every line of every pose, in one flat list."""
        x, y, z = to_anchors_m.reshape(-1, 3).T
        lines = start.lines if start else self.lines[np.arange(x.size) % len(self.anchors_m)]
        return lines.solve(np.hypot(x, y), np.maximum(-z, _LEAST_HEIGHT_M), start)

    def reactions(self, pose: Array, held: Array, start: Solution | None = None) -> tuple[Array, Array, Solution]:
        """The five forces and moments of the lines that hold, their 5×5 stiffness, and every line's tensions."""
        arms, turning = _turned(pose, self.fairleads_m)
        to_anchors = self.anchors_m - pose[:, None, :3] - arms
        solved = self.solve(to_anchors, start)
        h, v, k_x, k_xy, k_y = (
            (values.reshape(held.shape) * held)[..., None]
            for values in (solved.horizontal_n, solved.vertical_n, *solved.stiffness_n_m())
        )
        span = np.hypot(to_anchors[..., :1], to_anchors[..., 1:2])
        towards = to_anchors[..., :2] / np.maximum(span, 1e-12)
        across = np.where(h > 0, h / span, k_x)[..., None]
        forces = np.concatenate([h * towards, -v], axis=-1)[..., None]

        # −∂force/∂(fairlead position), and then by the pose.
        local = np.empty((*held.shape, 3, 3))
        local[..., :2, :2] = (k_x[..., None] - across) * towards[..., None] * towards[..., None, :] + across * np.eye(2)
        local[..., :2, 2] = local[..., 2, :2] = -k_xy * towards
        local[..., 2, 2:] = k_y
        by_pose = np.concatenate([local, local @ turning], axis=-1)
        stiffness = np.concatenate([by_pose.sum(axis=1), _moments(arms[..., None], by_pose)], axis=1)
        stiffness[:, 3:, 3:] -= _moments(turning, forces)
        loads = np.concatenate([forces.sum(axis=1), _moments(arms[..., None], forces)], axis=1)[..., 0]
        return loads, stiffness, solved


@dataclass(frozen=True)
class Rest:
    """Mean positions. Where `found` is false the other values mean nothing."""

    found: Any
    pose: Array
    stiffness: Array
    lines: Solution


class MooredHull:
    """The hull on its lines, ballasted to float at the given draft in calm water."""

    def __init__(self, case: SparMooring) -> None:
        self.case, self.hull, self.spread = case, Hull(case), Spread.of(case, case.draft_m)
        _loads, stiffness, self.calm = self.spread.reactions(np.zeros((1, 5)), np.ones((1, len(case.lines))))
        self.calm_stiffness, self.pull_n = stiffness[0], float(self.calm.vertical_n.sum())
        self.upright = upright = self.hull.hydrostatics(case.draft_m)
        self.displacement_kg = case.water_density_kg_m3 * upright.volume_m3
        recorded = Masses.of(case, self.hull)
        loads_n = sum(load.force_n for load in case.vertical_loads)
        self.ballast_adjustment_kg = self.displacement_kg - (self.pull_n + loads_n) / GRAVITY_M_S2 - recorded.total_kg
        self.masses = recorded.plus(self.ballast_adjustment_kg, recorded.centre_m)
        self._heave_n_m = case.water_density_kg_m3 * GRAVITY_M_S2 * upright.waterplane_area_m2

        # Every upward force times the point at which it acts: the sum turns with the hull like one point.
        buoyancy = self.displacement_kg * GRAVITY_M_S2 * (upright.kb_m + upright.bm_m - case.draft_m)
        hung = sum(load.force_n * (load.z_m - case.draft_m) for load in case.vertical_loads)
        weight = GRAVITY_M_S2 * self.masses.mass_kg @ (self.masses.position_m - [0, 0, case.draft_m])
        self._lever_nm = (np.array([0, 0, buoyancy - hung]) - weight)[None]

    def reactions(self, pose: Array, held: Array, start: Solution | None = None) -> tuple[Array, Array, Solution]:
        """As the lines' own, with weight and buoyancy added."""
        loads, stiffness, solved = self.spread.reactions(pose, held, start)
        lever, turning = _turned(pose, self._lever_nm)
        up = np.array([0.0, 0.0, 1.0]).reshape(1, 1, 3, 1)
        loads[:, 2] += self.pull_n + self._heave_n_m * (self.case.tide_m - pose[:, 2])
        loads[:, 3:] += _moments(lever[..., None], up)[..., 0]
        stiffness[:, 2, 2] += self._heave_n_m
        stiffness[:, 3:, 3:] -= _moments(turning, up)
        return loads, stiffness, solved

    def rest(self, applied: Array, held: Array) -> Rest:
        """Newton's method from the calm position, under each row of five steady forces and moments."""
        depth = self.case.water_depth_m
        longest = np.array([0.03 * depth, 0.03 * depth, 5.0, 0.05, 0.05])
        # Slack lines resist nothing. A faint spring in the search alone lets the hull drift until they tighten.
        faint = np.diag([1e-10 * self.pull_n / depth] * 3 + [1e-10 * self.pull_n] * 2)
        pose, last, reach = np.zeros_like(applied), np.zeros_like(applied), np.ones(len(applied))
        solved = None
        for _step in range(_NEWTON_STEPS):
            loads, stiffness, solved = self.reactions(pose, held, solved)
            step = np.linalg.solve(stiffness + faint, (loads + applied)[..., None])[..., 0] / longest
            size = np.abs(step).max(axis=1)
            found = size < 1e-7
            moving = ~found & np.isfinite(size) & held.any(axis=1)
            if not moving.any():
                break
            # Steps that turn back are shortened, or they could leap to and fro across a slack stretch for ever.
            reach = np.where((step * last).sum(axis=1) < 0, reach / 2, np.minimum(1.5 * reach, 1))
            last = np.where(moving[:, None], step * np.minimum(1, reach / size)[:, None], 0)
            pose = pose + last * longest
        assert solved is not None
        scaled = np.nan_to_num((stiffness + stiffness.swapaxes(1, 2)) * np.outer(longest, longest))
        stable = np.linalg.eigvalsh(scaled)[:, 0] > 1e-9 * self.pull_n
        upright = np.abs(pose[:, 3:]).max(axis=1) < np.pi / 2
        afloat = (self.spread.to_anchors_m(pose)[..., 2] < 0).all(axis=1)
        return Rest(found & stable & upright & afloat & held.any(axis=1), pose, stiffness, solved)
