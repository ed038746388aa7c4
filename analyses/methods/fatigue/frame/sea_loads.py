"""Morison's loads from Airy waves and a current, at each phase of several waves of one period.

The work arrays are in single precision, which is three times as fast and far finer than any drag coefficient.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analyses.methods.fatigue.frame.case import FrameInputs
from analyses.methods.fatigue.frame.centreline import along_profile, heading_vectors
from analyses.methods.fatigue.frame.elements import Elements, cubic_shapes
from analyses.methods.fatigue.sn_curve import Floats
from analyses.methods.sea.columns import Rows, blocks
from analyses.methods.sea.dispersion import wave_number

PHASES = np.radians(np.arange(0, 360, 10))

_GAUSS_PLACES = np.array([0.5 - 0.15**0.5, 0.5, 0.5 + 0.15**0.5], dtype=np.float32)[:, None, None, None]
_GAUSS_WEIGHTS = np.array([5 / 18, 8 / 18, 5 / 18], dtype=np.float32)[:, None, None, None]


@dataclass(frozen=True)
class Waves:
    """Regular waves of one period. A height of 0 leaves the current alone."""

    period_s: float
    heights_m: Floats
    headings_deg: Floats


def current_speed(case: FrameInputs, z_m: Any) -> Any:
    if not case.current_profile:
        return case.current_speed_m_s
    return along_profile(np.maximum(-z_m, 0), [(point.depth_m, point.speed_m_s) for point in case.current_profile])


def sea_loads(elements: Elements, waves: Waves) -> tuple[Rows, Floats]:
    """The elements that the water reaches, and their consistent loads as [element, 12, phase × wave]."""
    levels_m = elements.mesh.nodes_m[:, 2] - elements.case.tide_m
    lowest_m, highest_m = np.minimum(levels_m[:-1], levels_m[1:]), np.maximum(levels_m[:-1], levels_m[1:])
    reach_m = waves.heights_m.max() / 2 if elements.case.stretching == "wheeler" else 0.0
    reached = ~elements.on_soil & (lowest_m < reach_m)
    deep, splashed = np.flatnonzero(reached & (highest_m < -reach_m)), np.flatnonzero(reached & (highest_m >= -reach_m))
    columns = len(PHASES) * len(waves.heights_m)
    k = float(wave_number(waves.period_s, elements.case.depth_with_tide_m))
    parts = [
        _morison(elements, waves, k, rows[block], submerged)
        for rows, submerged in ((deep, True), (splashed, False))
        for block in blocks(len(rows), max(1, 12_000 // columns))
    ]
    rows = np.concatenate([deep, splashed])
    on_shapes = np.concatenate([np.empty((0, 8, columns)), *parts])
    return rows, np.concatenate(elements.across[:, rows], axis=1).swapaxes(1, 2) @ on_shapes


def _morison(elements: Elements, waves: Waves, k: float, rows: Rows, submerged: bool) -> Floats:
    """The work done on each shape function, as [element, 8, phase × wave]. Arrays are [Gauss, element, phase, wave]."""
    case, mesh = elements.case, elements.mesh
    depth, omega = case.depth_with_tide_m, 2 * math.pi / waves.period_s
    headings, amplitude = heading_vectors(waves.headings_deg), _single(waves.heights_m / 2)
    elevation = amplitude * (case.stretching == "wheeler")
    start_m, chord_m = mesh.nodes_m[rows], mesh.nodes_m[rows + 1] - mesh.nodes_m[rows]
    start_phase = _single((k * start_m @ headings % math.tau)[:, None] - PHASES[:, None])
    phase_rise = _single(k * chord_m @ headings)[:, None]
    start_z, rise = _single(start_m[:, 2, None, None] - case.tide_m), _single(chord_m[:, 2, None, None])

    share, weight = _GAUSS_PLACES, _GAUSS_WEIGHTS
    if not submerged:
        first = start_z - elevation * np.cos(start_phase)
        second = start_z + rise - elevation * np.cos(start_phase + phase_rise)
        crossing = np.divide(first, first - second, out=np.zeros_like(first), where=(first < 0) != (second < 0))
        wet_from, wet_to = np.where(first < 0, 0, crossing), np.where(second < 0, 1, crossing)
        share, weight = wet_from + share * (wet_to - wet_from), weight * (wet_to - wet_from)

    phase, z = start_phase + share * phase_rise, start_z + share * rise
    cosine, sine = np.cos(phase), np.sin(phase)
    surface = elevation * cosine
    stretched = np.clip((z - surface) * depth / (depth + surface), -depth, 0)
    # Below exp(−40) the water is still, and smaller numbers are slow in single precision.
    direct, mirrored = (np.exp(np.maximum(k * each, -40)) for each in (stretched, -2 * depth - stretched))
    speed = amplitude * (omega / -math.expm1(-2 * k * depth))
    level, upright = speed * (direct + mirrored), speed * (direct - mirrored)
    forward, upward = level * cosine, upright * sine
    forward_rate, upward_rate = level * sine, upright * cosine

    current = _single(current_speed(case, z))
    current_headings = headings if case.current_heading_deg is None else heading_vectors(case.current_heading_deg)
    velocities, accelerations = [], []
    for normal in (mesh.axes[rows, 1], mesh.axes[rows, 2]):
        ahead, up = _single(normal @ headings)[:, None], _single(normal[:, 2, None, None])
        velocities.append(forward * ahead + upward * up + current * _single(normal @ current_headings)[:, None])
        accelerations.append(forward_rate * ahead - upward_rate * up)

    width, per_element = elements.coated_m[rows], case.water_density_kg_m3 * mesh.lengths_m[rows]
    drag = _single(per_element * case.drag_coefficient * width / 2)[:, None, None]
    drag = drag * np.sqrt(velocities[0] ** 2 + velocities[1] ** 2)
    inertia = _single(per_element * case.inertia_coefficient * math.pi / 4 * width**2 * omega)[:, None, None]
    shapes = [weight * shape for shape in cubic_shapes(share)]
    loads = [drag * velocity + inertia * rate for velocity, rate in zip(velocities, accelerations, strict=True)]
    work = [(shape * load).sum(axis=0) for load in loads for shape in shapes]
    return np.stack(work, axis=1).reshape(len(rows), 8, -1)


def _single(values: ArrayLike) -> Any:
    return np.asarray(values, dtype=np.float32)
