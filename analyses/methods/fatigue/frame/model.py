"""The assembled frame, and its response to the static case and to waves."""

from copy import copy
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from analyses.methods.fatigue.frame import banded
from analyses.methods.fatigue.frame.case import FrameInputs
from analyses.methods.fatigue.frame.centreline import along_profile, heading_vectors
from analyses.methods.fatigue.frame.elements import Elements
from analyses.methods.fatigue.frame.inputs import RIGID, Support
from analyses.methods.fatigue.frame.layout import lay_out
from analyses.methods.fatigue.frame.mesh import Mesh
from analyses.methods.fatigue.frame.sea_loads import PHASES, Waves, sea_loads
from analyses.methods.fatigue.sn_curve import Floats
from analyses.methods.notices import Notice, Refusal, _
from analyses.methods.sea.columns import Rows

FREE_TO_MOVE = Notice("riser_free_to_move", _("The supports and the soil leave the pipe free to slide or turn."))

_TURNS = np.exp(1j * PHASES)
# From the phases to the real and imaginary parts of their first harmonic, and back.
_TO_HARMONIC = np.stack([_TURNS.real, -_TURNS.imag]) * (2 / len(PHASES))
_FROM_HARMONIC = np.stack([_TURNS.real, -_TURNS.imag], axis=1)


@dataclass(frozen=True)
class Response:
    """Each array ends in [phase, wave]. The static case has one of each."""

    # [station, (tension, moment in plane, moment out of plane, torque)]
    forces: Floats
    # [node, xyz]
    displacements_m: Floats
    # [support, xyz]
    bases_m: Floats

    def __add__(self, other: "Response") -> "Response":
        return Response(
            self.forces + other.forces, self.displacements_m + other.displacements_m, self.bases_m + other.bases_m
        )


class Frame:
    def __init__(self, case: FrameInputs) -> None:
        riser, self.notes = lay_out(case.layout, case) if case.layout else (case.riser, [])
        assert riser is not None
        self.case, self.riser, self.mesh = case, riser, Mesh(riser, case.mesh_refinement, case.tide_m)
        mesh, self.elements = self.mesh, Elements(self.mesh, case)
        tangents = mesh.node_tangents[mesh.support_nodes]
        springs = [_springs(support, tangent) for support, tangent in zip(riser.supports, tangents, strict=True)]
        self.springs = np.reshape(springs, (-1, 6, 6))
        self._check_held()
        node_springs = np.zeros((len(mesh.nodes_m), 6, 6))
        np.add.at(node_springs, mesh.support_nodes, self.springs)
        self._stiffness = banded.assemble(self.elements.stiffness, node_springs)
        self._mass = banded.assemble(self.elements.mass)
        self._factor = banded.Cholesky(self._stiffness)
        self._resolve = self._resolving_rows()
        self._elastic = self._resolve @ self.elements.stiffness[mesh.station_elements]
        self._inertial = self._resolve @ self.elements.mass[mesh.station_elements]

    def in_sea_of(self, case: FrameInputs) -> "Frame":
        """The same factorised frame, for a case that differs only in its waves and current."""
        other = copy(self)
        other.elements = copy(self.elements)
        other.case = other.elements.case = case
        return other

    def _check_held(self) -> None:
        """Every motion as a rigid body must strain some spring, however soft."""
        mesh = self.mesh
        arms = (mesh.nodes_m - mesh.nodes_m.mean(axis=0)) / mesh.places_m[-1]
        motions = np.tile(np.eye(6), (len(arms), 1, 1))
        motions[:, :3, 3:] = np.cross(np.eye(3), arms[:, None]).swapaxes(1, 2)
        unit_springs = self.springs / np.maximum(np.abs(self.springs).max(axis=2, keepdims=True), 1.0)
        bedded = mesh.axes * (self.elements.soil_pa > 0)[:, :, None]
        strains = [unit_springs @ motions[mesh.support_nodes], bedded @ motions[:-1, :3], bedded @ motions[1:, :3]]
        if np.linalg.matrix_rank(np.concatenate([each.reshape(-1, 6) for each in strains]), rtol=1e-6) < 6:
            raise Refusal("riser.supports", FREE_TO_MOVE())

    def _resolving_rows(self) -> Floats:
        """From the 12 end forces of a station's element to its four internal forces."""
        mesh = self.mesh
        tangents, normals = mesh.station_tangents, mesh.station_normals
        rows = np.zeros((len(tangents), 4, 6))
        rows[:, 0, :3] = tangents
        rows[:, 1:, 3:] = np.stack([normals, np.cross(tangents, normals), tangents], axis=1)
        far = (mesh.station_nodes > mesh.station_elements)[:, None, None]
        return np.concatenate([-rows * ~far, rows * far], axis=2)

    def natural_frequencies_hz(self) -> list[float]:
        return self._factor.lowest_frequencies_hz(self._mass, 3)

    def reactions_n(self, response: Response) -> Floats:
        """The force in each support's spring, as [support, xyz, phase, wave]."""
        stretch_m = response.displacements_m[self.mesh.support_nodes] - response.bases_m
        return np.einsum("sij,sj...->si...", self.springs[:, :3, :3], stretch_m)

    def static(self) -> Response:
        """Under weight, heat, pressure, point forces and the supports' offsets."""
        element_loads = self.elements.static_loads()[:, :, None]
        rows = np.arange(len(element_loads))
        bases_m = np.reshape([support.offset_m for support in self.mesh.riser.supports], (-1, 3, 1))
        loads = self._node_loads(rows, element_loads, bases_m)
        for index, force in enumerate(self.case.forces):
            node = self.mesh.node_at(self.mesh.centreline.place_of_point(force.point, f"forces.{index}.point"))
            loads[6 * node : 6 * node + 3, 0] += force.force_n
        displacements = self._factor.solve(loads)
        forces = self._forces(displacements, rows, element_loads)
        return Response(forces[..., None], displacements.reshape(-1, 6, 1, 1)[:, :3], bases_m[..., None])

    def in_waves(self, waves: Waves) -> Response:
        """Under waves, current and sway alone. Each phase is solved statically, and then the first harmonic mended."""
        by_wave = (len(PHASES), len(waves.heights_m))
        rows, element_loads = sea_loads(self.elements, waves)
        sway_m = self._sway_m(waves)
        bases_m = (sway_m[:, :, None] * _TURNS[:, None]).real
        loads = self._node_loads(rows, element_loads, bases_m.reshape(len(bases_m), 3, np.prod(by_wave)))
        dynamic = self.case.dynamic and waves.heights_m.any()
        load_harmonic = _harmonic(loads) if dynamic else None
        displacements = self._factor.solve(loads)
        forces = self._forces(displacements, rows, element_loads).reshape(-1, 4, *by_wave)
        if load_harmonic is not None:
            self._mend_first_harmonic(waves, load_harmonic, sway_m, displacements, forces)
        return Response(forces, displacements.reshape(-1, 6, *by_wave)[:, :3], bases_m)

    def sway_forces(self, waves: Waves) -> Floats:
        """The part of the forces of `in_waves` that the platform's sway causes."""
        loads = np.zeros((self._stiffness.shape[1], len(waves.heights_m)), dtype=complex)
        self._add_base_loads(loads, self._sway_m(waves))
        damped, omega_squared = self._dynamics(waves) if self.case.dynamic else (1, 0.0)
        moved = banded.solve(damped * self._stiffness - omega_squared * self._mass, damped * loads)
        return _at_phases(self._at_stations(damped * self._elastic - omega_squared * self._inertial, moved))

    def _dynamics(self, waves: Waves) -> tuple[complex, float]:
        """c = 1 + 2iζ, and ω²."""
        return 1 + 2j * self.case.damping_ratio, (2 * np.pi / waves.period_s) ** 2

    def _mend_first_harmonic(
        self, waves: Waves, loads: NDArray[Any], sway_m: NDArray[Any], displacements: Floats, forces: Floats
    ) -> None:
        """Swap the static first harmonic for the solution of (c·K − ω²·M)·U = f + c·b."""
        damped, omega_squared = self._dynamics(waves)
        self._add_base_loads(loads, (damped - 1) * sway_m)
        dynamic = banded.solve(damped * self._stiffness - omega_squared * self._mass, loads)
        static = _harmonic(displacements)
        elastic = self._at_stations(self._elastic, damped * dynamic - static)
        forces += _at_phases(elastic - omega_squared * self._at_stations(self._inertial, dynamic))
        moved = _at_phases((dynamic - static).reshape(-1, 6, static.shape[1])[:, :3])
        displacements.reshape(-1, 6, *moved.shape[2:])[:, :3] += moved

    def _sway_m(self, waves: Waves) -> NDArray[Any]:
        """The complex amplitude of each support's base, as [support, xyz, wave]."""
        motion, supports = self.case.platform_motion, self.mesh.riser.supports
        if motion is None:
            return np.zeros((len(supports), 3, len(waves.heights_m)), dtype=complex)
        levels_m = self.mesh.nodes_m[self.mesh.support_nodes, 2]
        amplitudes_m = along_profile(levels_m, [(point.z_m, point.displacement_m) for point in motion.profile])
        amplitudes_m *= [support.on_platform for support in supports]
        scales = (waves.heights_m / motion.reference_wave_height_m) ** motion.height_exponent * (waves.heights_m > 0)
        directions = heading_vectors(waves.headings_deg) * np.exp(1j * np.radians(motion.phase_deg))
        return amplitudes_m[:, None, None] * scales * directions

    def _node_loads(self, rows: Rows, element_loads: Floats, bases_m: Floats) -> Floats:
        loads = np.zeros((len(self.mesh.nodes_m), 6, element_loads.shape[-1]))
        loads[rows] = element_loads[:, :6]
        loads[rows + 1] += element_loads[:, 6:]
        by_freedom = loads.reshape(-1, loads.shape[-1])
        self._add_base_loads(by_freedom, bases_m)
        return by_freedom

    def _add_base_loads(self, loads: NDArray[Any], bases_m: NDArray[Any]) -> None:
        for node, springs, base_m in zip(self.mesh.support_nodes, self.springs, bases_m, strict=True):
            loads[6 * node : 6 * node + 3] += springs[:3, :3] @ base_m

    def _at_stations(self, matrices: NDArray[Any], displacements: NDArray[Any]) -> NDArray[Any]:
        """Each station's matrix times the 12 freedoms of its element, which are read in place."""
        freedoms = sliding_window_view(np.ascontiguousarray(displacements), 12, axis=0)[::6].swapaxes(1, 2)
        products = np.empty((*matrices.shape[:2], displacements.shape[1]), dtype=displacements.dtype)
        for stations, elements in self.mesh.stretches:
            np.matmul(matrices[stations], freedoms[elements], out=products[stations])
        return products

    def _forces(self, displacements: Floats, rows: Rows, element_loads: Floats) -> Floats:
        forces = self._at_stations(self._elastic, displacements)
        row_of = np.full(len(self.mesh.lengths_m), -1)
        row_of[rows] = np.arange(len(rows))
        station_rows = row_of[self.mesh.station_elements]
        loaded = station_rows >= 0
        forces[loaded] -= self._resolve[loaded] @ element_loads[station_rows[loaded]]
        return forces


def _springs(support: Support, tangent: Floats) -> Floats:
    along, springs = np.outer(tangent, tangent), np.zeros((6, 6))
    if support.kind == "free":
        return springs
    springs[:3, :3] = support.stiffness_n_m * (np.eye(3) - along if support.kind == "guide" else np.eye(3))
    if support.kind != "guide":
        springs[3:, 3:] = RIGID * (along if support.kind == "pin" else np.eye(3))
    return springs


def _harmonic(values: Floats) -> NDArray[Any]:
    """From [row, phase × wave] to the complex amplitude of the first harmonic, as [row, wave]."""
    parts = _TO_HARMONIC @ values.reshape(len(values), len(PHASES), -1)
    return parts[:, 0] + 1j * parts[:, 1]


def _at_phases(amplitudes: NDArray[Any]) -> Floats:
    """From [..., wave] to [..., phase, wave]."""
    return _FROM_HARMONIC @ np.stack([amplitudes.real, amplitudes.imag], axis=-2)
