"""Stresses at the stations of a frame."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from analyses.methods.fatigue.frame.model import Frame, Response
from analyses.methods.fatigue.pipe_section import section_modulus_m3, steel_area_m2
from analyses.methods.fatigue.sn_curve import Floats
from analyses.methods.sea.columns import blocks

ANGLES_DEG = np.arange(0, 360, 10)

_ROUND_THE_PIPE = np.stack(
    [np.ones(len(ANGLES_DEG)), np.cos(np.radians(ANGLES_DEG)), np.sin(np.radians(ANGLES_DEG))], axis=1
).astype(np.float32)


def station_walls_m(frame: Frame) -> Floats:
    return frame.elements.wall_m[frame.mesh.station_elements]


def _stress_per_force(frame: Frame, wall_m: Floats) -> Floats:
    """[station, (axial, in plane, out of plane, shear), 1, 1]"""
    diameter_m, elements, rows = frame.riser.outer_diameter_m, frame.elements, frame.mesh.station_elements
    modulus_m3 = section_modulus_m3(diameter_m, wall_m)
    bending = elements.sif_in_plane[rows] / modulus_m3, elements.sif_out_of_plane[rows] / modulus_m3
    return np.stack([1 / steel_area_m2(diameter_m, wall_m), *bending, 0.5 / modulus_m3], axis=1)[:, :, None, None]


def stress_ranges_pa(frame: Frame, forces: Floats) -> NDArray[np.float32]:
    """The range over the phases at each point round the full wall, as [wave, station, angle]."""
    stations, _forces, phases, waves = forces.shape
    scales = _stress_per_force(frame, station_walls_m(frame))[:, :3]
    ranges = np.empty((len(ANGLES_DEG), stations, waves), dtype=np.float32)
    for rows in blocks(stations, max(1, 1024 // waves)):
        # A steady stress is taken off first, so that single precision has only the range to hold.
        parts = (forces[rows, :3] - forces[rows, :3, :1]) * scales[rows]
        by_phase = np.ascontiguousarray(parts.transpose(2, 1, 0, 3), dtype=np.float32).reshape(phases, 3, -1)
        highest, lowest = np.zeros((2, len(ANGLES_DEG), by_phase.shape[-1]), dtype=np.float32)
        for phase in by_phase[1:]:
            stress = _ROUND_THE_PIPE @ phase
            np.maximum(highest, stress, out=highest)
            np.minimum(lowest, stress, out=lowest)
        ranges[:, rows] = (highest - lowest).reshape(len(ANGLES_DEG), -1, waves)
    return ranges.transpose(2, 1, 0)


def peak_stresses(frame: Frame, total: Response) -> dict[str, Any]:
    """Each station's largest values over the phases, on the wall less its corrosion allowance."""
    riser = frame.riser
    wall_m = station_walls_m(frame) - riser.corrosion_allowance_m
    axial, in_plane, out_of_plane, shear = (total.forces * _stress_per_force(frame, wall_m)).swapaxes(0, 1)
    hoop = (frame.case.operating_pressure_pa * (riser.outer_diameter_m - wall_m) / (2 * wall_m))[:, None, None]
    bending = np.hypot(in_plane, out_of_plane)
    # Both sides of the pipe join the waves on the last axis.
    longitudinal = np.concatenate([hoop / 2 + axial + bending, hoop / 2 + axial - bending], axis=-1)
    centre, radius = (longitudinal + hoop) / 2, np.hypot((longitudinal - hoop) / 2, np.tile(shear, 2))
    fields = {
        "hoop_stress_pa": hoop,
        "bending_stress_pa": bending,
        "longitudinal_stress_pa": np.abs(longitudinal),
        "principal_stress_pa": centre + radius,
        "combined_stress_pa": np.maximum(2 * radius, np.abs(centre) + radius),
        "displacement_m": np.linalg.norm(total.displacements_m, axis=1)[frame.mesh.station_nodes],
    }
    return {name: values.max(axis=(1, 2)) for name, values in fields.items()}


def soil_travel(frame: Frame, response: Response) -> float:
    """The largest movement of any soil spring, as a multiple of its yield displacement."""
    elements = frame.elements
    rows = np.flatnonzero(elements.on_soil)
    per_metre = frame.mesh.axes[rows] * ((elements.soil_pa > 0) / elements.soil_yield_m)[rows, :, None]
    moved_m = response.displacements_m.reshape(len(frame.mesh.nodes_m), 3, -1)
    return max(float(np.abs(per_metre @ moved_m[ends]).max(initial=0)) for ends in (rows, rows + 1))
