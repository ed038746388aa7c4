"""Trials of one moored hull in one storm, each a heading and a set of lost lines."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from analyses.methods.spar.mooring_inputs import SparMooring
from analyses.methods.spar.motion import Dynamics, Motion
from analyses.methods.spar.numerics import Array
from analyses.methods.spar.station import MooredHull, Rest
from analyses.methods.spar.waves import Storm

# Trials solved together: enough to hide Python's overhead, few enough to keep the spectra small.
_BLOCK = 128


def mean_load(case: SparMooring, storm: Storm) -> Array:
    """The steady force, and its moment about the waterline."""
    pushes = [(load.force_n, load.force_n * (load.z_m - case.draft_m)) for load in case.external_loads]
    return storm.mean + np.reshape(pushes, (-1, 2)).sum(axis=0)


def mean_positions(
    moored: MooredHull, load: Array, trials: Sequence[tuple[float, list[int]]]
) -> tuple[Rest, Array, Array]:
    """The positions, each trial's directions of surge and pitch among the five, and which lines hold in it."""
    heading = np.radians([heading for heading, _lost in trials])
    cos, sin, zero = np.cos(heading), np.sin(heading), np.zeros_like(heading)
    plane = np.array([[cos, sin, zero, zero, zero], [zero, zero, zero, -sin, cos]]).transpose(2, 0, 1)
    held = np.array([[index not in lost for index in range(len(moored.case.lines))] for _heading, lost in trials])
    return moored.rest(load @ plane, held), plane, held


class Sweep:
    """Solves trials of one hull in one storm."""

    def __init__(self, moored: MooredHull, storm: Storm) -> None:
        self.case, self.moored = moored.case, moored
        self.load, self.dynamics = mean_load(moored.case, storm), Dynamics(moored, storm)
        self.strength_n = np.full(moored.spread.lines.length_m.shape, np.inf)
        for index, row in enumerate(self.strength_n):
            segments = self.case.line(index).segments
            row[: len(segments)] = [segment.strength_n or np.inf for segment in segments]

    def solve(self, trials: Sequence[tuple[float, list[int]]]) -> Iterator[dict[str, Any] | None]:
        """The outputs of each trial, or `None` where there is no equilibrium."""
        for start in range(0, len(trials), _BLOCK):
            yield from self._block(trials[start : start + _BLOCK])

    def _block(self, trials: Sequence[tuple[float, list[int]]]) -> Iterator[dict[str, Any] | None]:
        rest, plane, held = mean_positions(self.moored, self.load, trials)
        stiffness = plane @ rest.stiffness @ plane.swapaxes(1, 2)
        stiffness = np.where(rest.found[:, None, None], (stiffness + stiffness.swapaxes(1, 2)) / 2, np.eye(2))
        motion = self.dynamics.about(stiffness, rest.stiffness[:, 2, 2])
        travel = np.where(rest.found, motion.excursion[2], 0)
        lines = self._lines(rest, travel[:, None] * plane[:, 0, :3], held)
        hull = self._hull(rest.pose, plane[:, 0, :2], motion)
        for trial, found in enumerate(rest.found):
            yield pick(hull, trial) | {"lines": pick(lines, trial)} if found else None

    def _hull(self, pose: Array, along: Array, motion: Motion) -> dict[str, Any]:
        surge, sway, heave, roll, pitch = pose.T
        surge_swing, pitch_swing, travel = motion.excursion
        ahead, aside = surge * along[:, 0] + sway * along[:, 1], sway * along[:, 0] - surge * along[:, 1]
        tilt = np.arccos(np.cos(roll) * np.cos(pitch))
        return {
            "mean": {
                "surge_m": surge,
                "sway_m": sway,
                "heave_m": heave,
                "roll_deg": np.degrees(roll),
                "pitch_deg": np.degrees(pitch),
                "offset_m": np.hypot(surge, sway),
                "tilt_deg": np.degrees(tilt),
            },
            "surge_period_s": motion.surge_period_s,
            "pitch_period_s": motion.pitch_period_s,
            "heave_period_s": motion.heave_period_s,
            "wave_frequency": {
                "surge_std_m": motion.fast.std[0],
                "pitch_std_deg": np.degrees(motion.fast.std[1]),
                "heave_std_m": motion.heave.std,
            },
            "low_frequency": {"surge_std_m": motion.slow.std[0], "pitch_std_deg": np.degrees(motion.slow.std[1])},
            "fairlead_travel_m": travel,
            "max_offset_m": np.hypot(np.abs(ahead) + surge_swing, aside),
            "max_tilt_deg": np.degrees(tilt + pitch_swing),
            "max_heave_m": np.abs(heave - self.case.tide_m) + motion.heave.peak,
        }

    def _lines(self, rest: Rest, travel_m: Array, held: Array) -> dict[str, Array]:
        """By trial and line, at whichever end of the fairlead's travel pulls harder."""
        spread = self.moored.spread
        to_anchors = spread.to_anchors_m(rest.pose)
        ends = [spread.solve(to_anchors + sign * travel_m[:, None], rest.lines) for sign in (1, -1)]
        first = ends[0].tension_n >= ends[1].tension_n
        h = np.where(first, ends[0].horizontal_n, ends[1].horizontal_n)
        v = np.where(first, ends[0].vertical_n, ends[1].vertical_n)
        shape = rest.lines.lines.shape(h, v)
        tensions = shape.top_tension_n.reshape(*held.shape, -1)
        columns = {
            "tension_n": rest.lines.tension_n,
            "max_tension_n": np.hypot(h, v),
            "anchor_horizontal_n": h,
            "anchor_uplift_n": shape.bottom_vertical_n[:, 0],
            "utilisation": (tensions / self.strength_n).max(axis=2) / self.case.limit_ratio,
        }
        reach = to_anchors + np.where(first, 1, -1).reshape(*held.shape, 1) * travel_m[:, None]
        columns |= {"horizontal_span_m": np.hypot(reach[..., 0], reach[..., 1]), "vertical_span_m": -reach[..., 2]}
        return {key: values.reshape(held.shape) * held for key, values in columns.items()}


def pick(columns: dict[str, Any], index: int) -> dict[str, Any]:
    return {key: pick(value, index) if isinstance(value, dict) else value[index] for key, value in columns.items()}
