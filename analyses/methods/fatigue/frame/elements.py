"""Euler-Bernoulli pipe elements in global axes. The freedoms of a node are three translations, then three rotations."""

import math
from typing import Any

import numpy as np

from analyses.methods.fatigue import pipe_section
from analyses.methods.fatigue.frame.case import FrameInputs
from analyses.methods.fatigue.frame.mesh import Mesh
from analyses.methods.fatigue.sn_curve import Floats
from analyses.methods.fatigue.soil_springs import AXIAL_YIELD_M
from analyses.methods.method import GRAVITY_M_S2
from analyses.methods.notices import Notice, Refusal, _

NO_MASS = Notice("riser_no_mass", _("With this coefficient the added mass cancels the pipe's own. Expected 1 or more."))

# Over a unit length: ∫ of the products of the shape functions, or of their derivatives.
_LINEAR_PRODUCTS = np.array([[2, 1], [1, 2]]) / 6
_LINEAR_SLOPES = np.array([[1.0, -1], [-1, 1]])
_CUBIC_PRODUCTS = np.array([[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]]) / 420
_CUBIC_CURVATURES = np.array([[12.0, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
_LINEAR_MEANS, _CUBIC_MEANS = np.array([1, 1]) / 2, np.array([6, 1, 6, -1]) / 12


def cubic_shapes(share: Any) -> list[Any]:
    """Hermite's shape functions, at a share of the length."""
    rest = 1 - share
    return [rest**2 * (1 + 2 * share), share * rest**2, share**2 * (1 + 2 * rest), -(share**2) * rest]


class Elements:
    """One row for each element of a mesh."""

    def __init__(self, mesh: Mesh, case: FrameInputs) -> None:
        self.mesh, self.case = mesh, case
        self._read_sections()
        along, lateral, vertical = mesh.axes.transpose(1, 0, 2)
        length = mesh.lengths_m[:, None]
        # Each maps the 12 freedoms to the weights of one motion's shape functions.
        self._stretch, self._twist = np.zeros((2, len(length), 2, 12))
        self._stretch[:, 0, 0:3] = self._stretch[:, 1, 6:9] = along
        self._twist[:, 0, 3:6] = self._twist[:, 1, 9:12] = along
        self.across = np.zeros((2, len(length), 4, 12))
        for rows, normal in zip(self.across, (lateral, vertical), strict=True):
            rows[:, 0, 0:3] = rows[:, 2, 6:9] = normal
            rows[:, 1, 3:6] = rows[:, 3, 9:12] = length * np.cross(along, normal)
        self.stiffness, self.mass = self._stiffness(), self._mass()

    def _read_sections(self) -> None:
        riser, legs = self.mesh.riser, self.mesh.legs
        diameter_m, points = riser.outer_diameter_m, riser.points
        coatings = [riser.coatings if point.coatings is None else point.coatings for point in points]
        contents = [
            riser.content_density_kg_m3 if point.content_density_kg_m3 is None else point.content_density_kg_m3
            for point in points
        ]
        walls_m = [point.wall_thickness_m or riser.wall_thickness_m for point in points]
        self.wall_m = np.array(walls_m)[legs]
        self.coated_m = np.array([pipe_section.coated_diameter_m(diameter_m, each) for each in coatings])[legs]
        self.area_m2 = pipe_section.steel_area_m2(diameter_m, self.wall_m)
        self.inertia_m4 = pipe_section.second_moment_m4(diameter_m, self.wall_m)
        masses_kg_m = [
            pipe_section.mass_kg_m(diameter_m, wall_m, riser.steel_density_kg_m3, content, coats)
            for wall_m, content, coats in zip(walls_m, contents, coatings, strict=True)
        ]
        self.mass_kg_m = np.array(masses_kg_m)[legs]
        self.displaced_kg_m = self.mesh.wet * self.case.water_density_kg_m3 * math.pi / 4 * self.coated_m**2
        self.mass_across_kg_m = self.mass_kg_m + (self.case.inertia_coefficient - 1) * self.displaced_kg_m
        if (self.mass_across_kg_m <= 0).any():
            raise Refusal("inertia_coefficient", NO_MASS())

        # ASME B31's flexibility characteristic; infinite in straight pipe, where every factor is then 1.
        h = self.wall_m * self.mesh.bend_radii_m / ((diameter_m - self.wall_m) / 2) ** 2
        self.flexibility = np.maximum(1.65 / h, 1)
        self.sif_in_plane, self.sif_out_of_plane = (np.maximum(each / h ** (2 / 3), 1) for each in (0.9, 0.75))

        self.on_soil = np.array([point.soil is not None for point in points])[legs]
        self.soil_pa = self._soil("stiffness_pa")
        # Where no yield is given, that of clay under a pipe resting on the bed.
        usual_m = np.stack([np.full(len(legs), AXIAL_YIELD_M["clay"]), self.coated_m / 10, self.coated_m / 10], axis=1)
        given_m = self._soil("yield_m")
        self.soil_yield_m = np.where(given_m > 0, given_m, usual_m)

    def _soil(self, quantity: str) -> Floats:
        """[element, (axial, lateral, vertical)]; 0 where there is none."""
        keys = [f"{axis}_{quantity}" for axis in ("axial", "lateral", "vertical")]
        by_leg = [[getattr(point.soil, key, None) or 0.0 for key in keys] for point in self.mesh.riser.points]
        return np.array(by_leg)[self.mesh.legs]

    def _spread(self, axial: Floats, lateral: Floats, vertical: Floats) -> Floats:
        """The consistent matrix of a mass or a bed of springs along the element."""
        length = self.mesh.lengths_m
        return (
            _energy(axial * length, self._stretch, _LINEAR_PRODUCTS)
            + _energy(lateral * length, self.across[0], _CUBIC_PRODUCTS)
            + _energy(vertical * length, self.across[1], _CUBIC_PRODUCTS)
        )

    def _stiffness(self) -> Floats:
        riser, length = self.mesh.riser, self.mesh.lengths_m
        rigidity = riser.youngs_modulus_pa * self.inertia_m4
        return (
            _energy(riser.youngs_modulus_pa * self.area_m2 / length, self._stretch, _LINEAR_SLOPES)
            + _energy(rigidity / (1 + riser.poisson_ratio) / length, self._twist, _LINEAR_SLOPES)
            + _energy(rigidity / self.flexibility / length**3, self.across, _CUBIC_CURVATURES).sum(axis=0)
            + self._spread(*self.soil_pa.T)
        )

    def _mass(self) -> Floats:
        twist_inertia = 2 * self.inertia_m4 * self.mesh.riser.steel_density_kg_m3 * self.mesh.lengths_m
        twisting = _energy(twist_inertia, self._twist, _LINEAR_PRODUCTS)
        return self._spread(self.mass_kg_m, self.mass_across_kg_m, self.mass_across_kg_m) + twisting

    def static_loads(self) -> Floats:
        """The consistent loads of weight, buoyancy and the free strain of heat and pressure, as [element, 12]."""
        case, riser = self.case, self.mesh.riser
        strain = riser.thermal_expansion_per_k * case.temperature_rise_k
        if case.pressure_elongation:
            end_stress_pa = case.operating_pressure_pa * (riser.outer_diameter_m - self.wall_m) / (4 * self.wall_m)
            strain = strain + (1 - 2 * riser.poisson_ratio) * end_stress_pa / riser.youngs_modulus_pa
        thrust_n = riser.youngs_modulus_pa * self.area_m2 * strain
        weight_n = case.include_weight * GRAVITY_M_S2 * (self.mass_kg_m - self.displaced_kg_m) * self.mesh.lengths_m
        axial_n, _lateral, vertical_n = -weight_n * self.mesh.axes[:, :, 2].T
        return (
            thrust_n[:, None] * (self._stretch[:, 1] - self._stretch[:, 0])
            + axial_n[:, None] * (_LINEAR_MEANS @ self._stretch)
            + vertical_n[:, None] * (_CUBIC_MEANS @ self.across[1])
        )


def _energy(factor: Floats, weights: Floats, integrals: Floats) -> Floats:
    return factor[:, None, None] * (weights.swapaxes(-1, -2) @ integrals @ weights)
