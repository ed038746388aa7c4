"""Morison's forces on a pipe that rests on the seabed, and the published sets of their coefficients."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from pydantic import Field

from analyses.methods.notices import Notice, _
from analyses.methods.schema import NonNegative, Positive, Schema
from analyses.methods.sea.columns import Caution, Column, Columns, Floats, given_or

# Drag, lift and inertia, in that order: coefficients or forces.
Triple: TypeAlias = tuple[Floats, Floats, Floats]

COEFFICIENT_KEYS = ("drag_coefficient", "lift_coefficient", "inertia_coefficient")
COEFFICIENT_LABELS = (_("Drag coefficient"), _("Lift coefficient"), _("Inertia coefficient"))
FORCE_KEYS = ("drag_force_n_m", "lift_force_n_m", "inertia_force_n_m")
FORCE_LABELS = (_("Drag force"), _("Lift force"), _("Inertia force"))
SET_CHOICES = {"dnv_1976": _("DNV rules of 1976"), "mousselli": _("Mousselli, by Reynolds number")}

STEADY_FLOW_SET = Notice(
    "stability_steady_flow_coefficients",
    _("KC is {keulegan_carpenter}. Below about 50, this set of coefficients understates the drag and lift of waves."),
)


class CoefficientInputs(Schema):
    coefficient_set: Literal["dnv_1976", "mousselli"] = Field("dnv_1976", title=_("Set of coefficients"))
    drag_coefficient: NonNegative | None = Field(None, title=_("Drag coefficient"))
    lift_coefficient: NonNegative | None = Field(None, title=_("Lift coefficient"))
    inertia_coefficient: NonNegative | None = Field(None, title=_("Inertia coefficient"))
    kinematic_viscosity_m2_s: Positive = Field(1.05e-6, title=_("Kinematic viscosity"))


@dataclass(frozen=True)
class Coefficients(Columns):
    """A published set, and any coefficients that replace its own."""

    coefficient_set: Column = "dnv_1976"
    drag_coefficient: Column = np.nan
    lift_coefficient: Column = np.nan
    inertia_coefficient: Column = np.nan
    kinematic_viscosity_m2_s: Column = 1.05e-6

    def reynolds_number(self, velocity_m_s: Floats, diameter_m: Floats) -> Floats:
        return np.abs(velocity_m_s) * diameter_m / self.kinematic_viscosity_m2_s

    def at(self, reynolds_number: Floats) -> Triple:
        # Rounded, so that a number on the edge of a range stays there after a change of units.
        re = np.round(reynolds_number, 5)
        drag = np.where(re < 1e5, np.where(re < 5e4, 1.3, 1.2), np.where(re < 2.5e5, 1.53 - re / 3e5, 0.7))
        lift = np.where(re < 5e4, 1.5, np.clip(1.2 - re / 5e5, 0.7, 1.0))
        inertia = np.clip(2.5 - re / 5e5, 1.5, 2.0)
        mousselli = self.coefficient_set == "mousselli"
        return (
            given_or(self.drag_coefficient, np.where(mousselli, drag, 0.7)),
            given_or(self.lift_coefficient, np.where(mousselli, lift, 0.9)),
            given_or(self.inertia_coefficient, np.where(mousselli, inertia, 3.29)),
        )

    def caution(self, keulegan_carpenter: Floats) -> Caution:
        from_set = np.isnan(self.drag_coefficient + self.lift_coefficient)
        in_waves = (keulegan_carpenter > 0) & (keulegan_carpenter < 50)
        return Caution(STEADY_FLOW_SET, from_set & in_waves, {"keulegan_carpenter": keulegan_carpenter})


def morison_forces(
    coefficients: tuple[Column, ...], density: Column, diameter: Column, velocity: Column, acceleration: Column
) -> Triple:
    """F_D = ½·ρ·D·C_D·u·|u|, F_L = ½·ρ·D·C_L·u², always upward, and F_I = ρ·(πD²/4)·C_M·a, in N/m."""
    drag, lift, inertia = coefficients
    half = 0.5 * density * diameter
    return (
        half * drag * velocity * np.abs(velocity),
        half * lift * velocity**2,
        density * np.pi * diameter**2 / 4 * inertia * acceleration,
    )
