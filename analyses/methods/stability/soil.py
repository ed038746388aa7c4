"""How deep a pipe sits in the seabed, and what the soil in front of it resists. ζ is embedment over diameter."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from pydantic import Field

from analyses.methods.notices import Notice, _
from analyses.methods.schema import NonNegative, Positive, Schema
from analyses.methods.sea.columns import Caution, Column, Columns, Floats, Mask, given_or, quotient
from analyses.methods.working import Step

DEEPEST_RATIO = 0.5

SOIL_DIAMETER = Notice(
    "stability_soil_diameter",
    _("The diameter is {diameter_m}. The model of this soil is meant for {least_m} to {greatest_m}."),
    outside_validity=True,
)
CLAY_STRENGTH = Notice(
    "stability_clay_strength",
    _("The clay's strength is {strength_pa}. The soil model is meant for {least_pa} to {greatest_pa}."),
    outside_validity=True,
)
CLAY_STRENGTH_RATIO = Notice(
    "stability_clay_strength_ratio",
    _("The clay's strength ratio G is {strength_ratio}. The soil model is meant for 0.02 to 5."),
    outside_validity=True,
)
CLAY_OVERLOADED = Notice(
    "stability_clay_load_ratio",
    _("The pipe is heavy for this clay: its load ratio is {load_ratio}. From 2.5 the embedment comes out too deep."),
    outside_validity=True,
)
TOO_DEEP = Notice(
    "stability_embedment_ratio",
    _("The embedment is {embedment_ratio} of the diameter. The soil model is meant for 0.35 at most."),
    outside_validity=True,
)
IN_ROCK = Notice(
    "stability_embedded_in_rock",
    _("A pipe does not sink into rock, yet the embedment given shelters it from the flow."),
    outside_validity=True,
)


class SoilInputs(Schema):
    soil_type: Literal["sand", "clay", "rock"] = Field(title=_("Soil type"))
    submerged_unit_weight_n_m3: Positive = Field(10000.0, title=_("Submerged unit weight of the sand"))
    undrained_shear_strength_pa: Positive | None = Field(None, title=_("Undrained shear strength"))
    soil_unit_weight_n_m3: Positive = Field(18000.0, title=_("Unit weight of the clay"))
    friction_coefficient: NonNegative | None = Field(None, title=_("Friction coefficient"))
    embedment_m: NonNegative | None = Field(None, title=_("Embedment"))

    def check(self) -> None:
        super().check()
        if self.soil_type == "clay":
            self.require("undrained_shear_strength_pa")

    def unused(self) -> set[str]:
        weights = {"sand": "submerged_unit_weight_n_m3", "clay": "soil_unit_weight_n_m3"}
        return super().unused() | {name for soil, name in weights.items() if soil != self.soil_type}


@dataclass(frozen=True)
class Soil(Columns):
    soil_type: Column
    submerged_unit_weight_n_m3: Column = 10000.0
    undrained_shear_strength_pa: Column = np.nan
    soil_unit_weight_n_m3: Column = 18000.0
    friction_coefficient: Column = np.nan

    def under(self, diameter_m: Floats, weight_n_m: Floats) -> "Bed":
        sand, clay = self.soil_type == "sand", self.soil_type == "clay"
        strength = np.where(clay, self.undrained_shear_strength_pa, np.nan)
        scale = np.where(sand, self.submerged_unit_weight_n_m3 * diameter_m**2, strength * diameter_m)
        ratio = strength / (diameter_m * self.soil_unit_weight_n_m3)
        load = np.maximum(weight_n_m, 0) / scale * np.where(clay, ratio**0.3, 1.0)
        initial = np.where(sand, 0.037 * load**0.67, np.where(clay, 0.0071 * load**3.2 + 0.062 * load**0.7, 0.0))
        friction = given_or(self.friction_coefficient, np.where(clay, 0.2, 0.6))
        return Bed(sand, clay, diameter_m, weight_n_m, friction, strength, scale, ratio, load, np.minimum(initial, 0.5))


def sand_factor(scale_n_m: Column, contact_force_n_m: Floats) -> Floats:
    """5 − 0.15κ with κ = γ′D²/F_c; 1 when κ is above 26.7 or the pipe is lifted."""
    kappa = quotient(scale_n_m, contact_force_n_m)
    return np.where(kappa <= 26.7, 5 - 0.15 * kappa, 1.0)


@dataclass(frozen=True)
class Bed(Columns):
    """A soil under a particular pipe."""

    sand: Mask
    clay: Mask
    diameter_m: Floats
    weight_n_m: Floats
    friction: Floats
    strength_pa: Floats
    # What forces are measured against: γ′D² in sand, s_u·D in clay.
    scale_n_m: Floats
    strength_ratio: Floats
    load_ratio: Floats
    initial_ratio: Floats

    def passive_resistance(self, embedment_ratio: Floats, lift_n_m: Floats) -> Floats:
        """F_R of DNV-RP-F109 §3.4.6, with no credit for embedment beyond half the diameter."""
        ratio = np.minimum(embedment_ratio, DEEPEST_RATIO)
        in_sand = self.scale_n_m * ratio**1.25 * sand_factor(self.scale_n_m, self.weight_n_m - lift_n_m)
        in_clay = 4.1 * self.scale_n_m * self.strength_ratio**-0.39 * ratio**1.31
        return np.where(self.sand, in_sand, np.where(self.clay, in_clay, 0.0))

    def intermediates(self) -> dict[str, Floats]:
        return {
            "friction_coefficient": self.friction,
            "strength_ratio": self.strength_ratio,
            "load_ratio": self.load_ratio,
            "initial_embedment_ratio": self.initial_ratio,
        }

    def sand_intermediates(self, lift_n_m: Floats) -> dict[str, Column]:
        factor = np.where(self.sand, sand_factor(self.scale_n_m, self.weight_n_m - lift_n_m), np.nan)
        return {"sand_factor": factor, "pressed_into_sand": self.sand & (factor != 1)}

    def cautions(self, embedment_ratio: Floats) -> list[Caution]:
        diameter, strength, ratio = self.diameter_m, self.strength_pa, self.strength_ratio
        ones = np.ones_like(diameter)
        soft, least = self.sand | self.clay, np.where(self.clay, 0.2, 0.15)
        return [
            Caution(
                SOIL_DIAMETER,
                soft & _outside(diameter, least, 1.0),
                {"diameter_m": diameter, "least_m": least, "greatest_m": ones},
            ),
            Caution(
                CLAY_STRENGTH,
                _outside(strength, 800, 70e3),
                {"strength_pa": strength, "least_pa": 800 * ones, "greatest_pa": 70e3 * ones},
            ),
            Caution(CLAY_STRENGTH_RATIO, _outside(ratio, 0.02, 5), {"strength_ratio": ratio}),
            Caution(CLAY_OVERLOADED, self.clay & (self.load_ratio >= 2.5), {"load_ratio": self.load_ratio}),
            Caution(TOO_DEEP, soft & _outside(embedment_ratio, 0, 0.35), {"embedment_ratio": embedment_ratio}),
            Caution(IN_ROCK, ~soft & (embedment_ratio > 0)),
        ]


def _outside(value: Floats, least: Column, greatest: float) -> Mask:
    # A value on a limit stays inside it after the rounding of a change of units.
    return (value < least * (1 - 1e-9)) | (value > greatest * (1 + 1e-9))


SOIL_SYMBOLS = {
    "γ_b": "submerged_unit_weight_n_m3",
    "γ_s": "soil_unit_weight_n_m3",
    "s_u": "undrained_shear_strength_pa",
    "μ": "friction_coefficient",
    "G": "strength_ratio",
    "x": "load_ratio",
    "ζ_i": "initial_embedment_ratio",
}
_CLAY, _SAND = {"soil_type": "clay"}, {"soil_type": "sand"}
SOIL_STEPS = (
    Step(_("Strength ratio of the clay"), "G", "{s_u}/({D}·{γ_s})", "strength_ratio"),
    Step(_("Load ratio on the clay"), "x", "{G}^0.3·max({W}, 0)/({s_u}·{D})", "load_ratio"),
    *(
        Step(_("Initial embedment ratio"), "ζ_i", equation, "initial_embedment_ratio", when=soil)
        for equation, soil in (
            ("min(0.0071·{x}^3.2 + 0.062·{x}^0.7, 0.5)", _CLAY),
            ("min(0.037·(max({W}, 0)/({γ_b}·{D}²))^0.67, 0.5)", _SAND),
        )
    ),
)


def passive_steps(result: str, symbols: dict[str, str], prefix: str = "") -> tuple[Step, ...]:
    """The steps to F_R. `prefix` leads to the values of `Bed.sand_intermediates`."""
    factor = f"{prefix}sand_factor"
    symbols = symbols | {"k_s": factor}
    return (
        Step(
            _("Contact factor of the sand"),
            "k_s",
            "5 − 0.15·{γ_b}·{D}²/({W} − {F_Z})",
            factor,
            symbols,
            {f"{prefix}pressed_into_sand": True},
        ),
        Step(_("Passive resistance"), "F_R", "{k_s}·{γ_b}·{D}²·min({ζ}, 0.5)^1.25", result, symbols, _SAND),
        Step(_("Passive resistance"), "F_R", "4.1·{s_u}·{D}·min({ζ}, 0.5)^1.31/{G}^0.39", result, symbols, _CLAY),
    )


SOIL_CHOICES = {"sand": _("Sand"), "clay": _("Clay"), "rock": _("Rock")}
SOIL_LIMITS = (
    _("A straight pipe lying on silica sand, clay or rock, embedded by 0.35 of its diameter at most."),
    _("Clay: diameter 0.2 to 1.0 m, strength 0.8 to 70 kPa, G 0.02 to 5, x below 2.5. Sand: diameter 0.15 to 1.0 m."),
    _("No scour, liquefaction, mudslide or free span."),
)
SOIL_UNCHECKED = (
    _("The passive resistance of clay, and of sand under a light contact force, is from memory of DNV-RP-F109."),
    _("The limits on the diameter in sand, on the embedment and on G are from memory."),
    _("Giving no credit for embedment beyond half the diameter is this project's own rule."),
)
