"""A Spar's masses, its inertia with the water it carries along, and its natural modes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analyses.methods.spar.hull import Hull
from analyses.methods.spar.hull_inputs import WeighedHullInputs
from analyses.methods.spar.numerics import Array


@dataclass(frozen=True)
class Masses:
    """Every mass aboard, marine growth included. Positions are (x, y, z), with z up from the keel."""

    mass_kg: Array
    position_m: Array
    radius_of_gyration_m: Array

    @classmethod
    def of(cls, case: WeighedHullInputs, hull: Hull) -> "Masses":
        items = [*((1, item) for item in case.masses), *((-1, item) for item in case.removed_masses)]
        growth = zip(hull.whole.growth_kg_m * hull.whole.weight_m, hull.whole.z_m, strict=True)
        rows = np.array(
            [(sign * item.mass_kg, item.x_m, item.y_m, item.z_m, item.radius_of_gyration_m) for sign, item in items]
            + [(mass_kg, 0.0, 0.0, z_m, 0.0) for mass_kg, z_m in growth]
        )
        return cls(rows[:, 0], rows[:, 1:4], rows[:, 4])

    def plus(self, mass_kg: float, position_m: ArrayLike) -> "Masses":
        return Masses(
            np.append(self.mass_kg, mass_kg),
            np.vstack([self.position_m, position_m]),
            np.append(self.radius_of_gyration_m, 0.0),
        )

    @property
    def total_kg(self) -> float:
        return float(self.mass_kg.sum())

    @property
    def centre_m(self) -> Array:
        return self.mass_kg @ self.position_m / self.total_kg


def about_waterline(amount: ArrayLike, height_m: ArrayLike) -> Array:
    """Σ amount·[[1, s], [s, s²]]: masses, springs or dampers at heights s, as seen in surge and pitch."""
    amount, s = np.asarray(amount), np.asarray(height_m)
    first = np.sum(amount * s)
    return np.array([[np.sum(amount), first], [first, np.sum(amount * s**2)]])


def surge_pitch_inertia(hull: Hull, masses: Masses, draft_m: float) -> Array:
    wet, case = hull.strips(draft_m), hull.case
    carried_m2 = (case.inertia_coefficient - 1) * wet.gross_area_m2 + wet.well_m2 + wet.flooded_m2
    inertia = about_waterline(masses.mass_kg, masses.position_m[:, 2] - draft_m)
    inertia += about_waterline(case.water_density_kg_m3 * carried_m2 * wet.weight_m, wet.z_m - draft_m)
    inertia[1, 1] += masses.mass_kg @ masses.radius_of_gyration_m**2
    return inertia


def heave_inertia_kg(hull: Hull, masses: Masses, draft_m: float) -> float:
    wet = hull.strips(draft_m)
    flood_kg = hull.case.water_density_kg_m3 * wet.integral(wet.flooded_m2)
    return masses.total_kg + flood_kg + float(hull.heave_added_masses(draft_m)[1].sum())


def natural_modes(stiffness: Array, inertia: Array) -> tuple[Array, Array]:
    """ω², rising, and the modes Φ in columns, with K·Φ = M·Φ·ω² and Φᵀ·M·Φ = 1. K may be a stack."""
    whiten = np.linalg.inv(np.linalg.cholesky(inertia))
    squares, vectors = np.linalg.eigh(whiten @ stiffness @ whiten.T)
    return squares, whiten.T @ vectors
