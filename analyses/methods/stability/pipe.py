"""The diameter and weight of a coated pipe, and the search for the concrete that it needs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from pydantic import Field

from analyses.methods.method import GRAVITY_M_S2
from analyses.methods.notices import Notice, Refusal, _
from analyses.methods.schema import CONFLICT, Coating, NonNegative, Number, Positive, Schema, check_wall
from analyses.methods.sea.columns import Caution, Column, Columns, Floats, Mask, Rows, column, given_or, quotient
from analyses.methods.working import Step

THICKEST_CONCRETE_M = 0.3

CUTBACK_TOO_LONG = Notice("stability_cutback", _("Expected a cutback of half a joint, {half_joint_m}, or less."))
NO_CONCRETE_ENOUGH = Notice("stability_no_concrete_enough", _("No concrete up to {thickness_m} thick is enough."))
FLOATS = Notice("stability_pipe_floats", _("The pipe floats: its specific gravity is {specific_gravity}."))


class PipeInputs(Schema):
    outer_diameter_m: Positive | None = Field(None, title=_("Outer diameter"))
    wall_thickness_m: Positive | None = Field(None, title=_("Wall thickness"))
    steel_density_kg_m3: Positive = Field(7850.0, title=_("Steel density"))
    content_density_kg_m3: NonNegative = Field(0.0, title=_("Density of the contents"))
    coatings: list[Coating] = Field([], max_length=20, title=_("Coatings"))
    concrete_thickness_m: NonNegative = Field(0.0, title=_("Concrete thickness"))
    concrete_density_kg_m3: Positive | None = Field(None, title=_("Concrete density"))
    cutback_m: NonNegative = Field(0.0, title=_("Concrete cutback"))
    joint_length_m: Positive = Field(12.192, title=_("Joint length"))
    field_joint_density_kg_m3: NonNegative = Field(0.0, title=_("Field joint density"))
    water_density_kg_m3: Positive = Field(1025.0, title=_("Water density"))
    hydrodynamic_diameter_m: Positive | None = Field(None, title=_("Hydrodynamic diameter"))
    submerged_weight_n_m: Number | None = Field(None, title=_("Submerged weight"))
    growth_thickness_m: NonNegative = Field(0.0, title=_("Marine growth thickness"))
    added_weight_n_m: NonNegative = Field(0.0, title=_("Submerged weight added by mattresses"))

    def check(self) -> None:
        super().check()
        direct = [name for name in ("submerged_weight_n_m", "hydrodynamic_diameter_m") if self.has(name)]
        if direct:
            for name in (
                "outer_diameter_m",
                "wall_thickness_m",
                "coatings",
                "concrete_thickness_m",
                "growth_thickness_m",
            ):
                if getattr(self, name):
                    raise Refusal(direct[0], CONFLICT(other=name))
            self.require("hydrodynamic_diameter_m", "submerged_weight_n_m")
            return
        self.require("outer_diameter_m", "wall_thickness_m")
        check_wall(self.outer_diameter_m or 0.0, self.wall_thickness_m or 0.0)
        if self.concrete_thickness_m:
            self.require("concrete_density_kg_m3")
        if self.cutback_m > self.joint_length_m / 2:
            raise Refusal("cutback_m", CUTBACK_TOO_LONG(half_joint_m=self.joint_length_m / 2))

    def has(self, name: str) -> bool:
        return getattr(self, name) is not None

    def unused(self) -> set[str]:
        unused = super().unused() | {"added_weight_n_m", "growth_thickness_m"}
        if self.has("submerged_weight_n_m"):
            return unused | set(PipeInputs.model_fields) - {"water_density_kg_m3"}
        if not self.cutback_m:
            unused |= {"joint_length_m", "field_joint_density_kg_m3"}
        return unused if self.has("concrete_density_kg_m3") else unused | {"cutback_m"}


def ring_mass(inner_diameter_m: Column, thickness_m: Column, density_kg_m3: Column) -> Floats:
    return np.pi * (inner_diameter_m + thickness_m) * thickness_m * density_kg_m3


def buoyancy(diameter_m: Column, water_density_kg_m3: Column) -> Floats:
    return water_density_kg_m3 * GRAVITY_M_S2 * np.pi * diameter_m**2 / 4


@dataclass(frozen=True)
class Pipe(Columns):
    """A core (steel, contents and coatings) inside a layer of concrete, so that the concrete alone can be varied.

    `Pipe(D, W)` is a pipe whose diameter and submerged weight are known; `Pipe.layered` works them out.
    """

    core_diameter_m: Column
    core_weight_n_m: Column
    water_density_kg_m3: Column = 1025.0
    concrete_thickness_m: Column = 0.0
    # Averaged over a joint, with the field joints.
    concrete_density_kg_m3: Column = np.nan
    steel_mass_kg_m: Column = np.nan
    content_mass_kg_m: Column = np.nan
    coating_mass_kg_m: Column = np.nan
    added_weight_n_m: Column = 0.0
    # As dense as the water: it adds to the diameter and not to the submerged weight.
    growth_thickness_m: Column = 0.0

    @classmethod
    def layered(
        cls,
        outer_diameter_m: Column,
        wall_thickness_m: Column,
        *,
        steel_density_kg_m3: Column = 7850.0,
        content_density_kg_m3: Column = 0.0,
        coatings: Sequence[tuple[Column, Column]] = (),
        concrete_thickness_m: Column = 0.0,
        concrete_density_kg_m3: Column = np.nan,
        cutback_m: Column = 0.0,
        joint_length_m: Column = 12.192,
        field_joint_density_kg_m3: Column = 0.0,
        water_density_kg_m3: Column = 1025.0,
    ) -> Self:
        """`coatings` are pairs of thickness and density, from the inside out."""
        bore = outer_diameter_m - 2 * wall_thickness_m
        steel = ring_mass(bore, wall_thickness_m, steel_density_kg_m3)
        contents = np.pi * bore**2 / 4 * content_density_kg_m3
        diameter, coating = outer_diameter_m, np.zeros_like(steel)
        for thickness, density in coatings:
            diameter, coating = diameter + 2 * thickness, coating + ring_mass(diameter, thickness, density)
        weight = (steel + contents + coating) * GRAVITY_M_S2 - buoyancy(diameter, water_density_kg_m3)
        bare = 2 * cutback_m / joint_length_m
        layer = (1 - bare) * concrete_density_kg_m3 + bare * field_joint_density_kg_m3
        return cls(diameter, weight, water_density_kg_m3, concrete_thickness_m, layer, steel, contents, coating)

    @classmethod
    def of(cls, cases: Sequence[PipeInputs]) -> Self:
        layers = np.zeros((max(len(case.coatings) for case in cases), 2, len(cases)))
        for row, case in enumerate(cases):
            for layer, coating in enumerate(case.coatings):
                layers[layer, :, row] = coating.thickness_m, coating.density_kg_m3
        inputs = {name: column(cases, name) for name in PipeInputs.model_fields if name != "coatings"}
        diameter, weight = inputs.pop("hydrodynamic_diameter_m"), inputs.pop("submerged_weight_n_m")
        added, growth = inputs.pop("added_weight_n_m"), inputs.pop("growth_thickness_m")
        pipe = cls.layered(**inputs, coatings=[(layer[0], layer[1]) for layer in layers])
        return replace(
            pipe,
            added_weight_n_m=added,
            growth_thickness_m=growth,
            core_diameter_m=given_or(diameter, pipe.core_diameter_m),
            core_weight_n_m=given_or(weight, pipe.core_weight_n_m),
            concrete_density_kg_m3=np.where(np.isnan(weight), pipe.concrete_density_kg_m3, np.nan),
            coating_mass_kg_m=np.where(np.isnan(weight), pipe.coating_mass_kg_m, np.nan),
        )

    def with_concrete(self, thickness_m: Column) -> Self:
        return replace(self, concrete_thickness_m=thickness_m)

    @property
    def diameter_m(self) -> Floats:
        return self.core_diameter_m + 2 * (self.concrete_thickness_m + self.growth_thickness_m)

    @property
    def weight_n_m(self) -> Floats:
        """The submerged weight, contents and mattresses included."""
        return self.core_weight_n_m + self.added_weight_n_m + GRAVITY_M_S2 * self._concrete(self.water_density_kg_m3)

    @property
    def buoyancy_n_m(self) -> Floats:
        return buoyancy(self.diameter_m - 2 * self.growth_thickness_m, self.water_density_kg_m3)

    @property
    def specific_gravity(self) -> Floats:
        return 1 + self.weight_n_m / self.buoyancy_n_m

    def _concrete(self, displaced_kg_m3: Column) -> Floats:
        thickness = self.concrete_thickness_m
        mass = ring_mass(self.core_diameter_m, thickness, self.concrete_density_kg_m3 - displaced_kg_m3)
        return np.where(thickness == 0, 0.0, mass)

    def outputs(self) -> dict[str, Floats]:
        return {
            "hydrodynamic_diameter_m": self.diameter_m,
            "submerged_weight_n_m": self.weight_n_m,
            "specific_gravity": self.specific_gravity,
        }

    def intermediates(self) -> dict[str, Floats]:
        return {
            "coated_diameter_m": np.where(np.isnan(self.steel_mass_kg_m), np.nan, self.core_diameter_m),
            "growth_thickness_m": self.growth_thickness_m,
            "added_weight_n_m": self.added_weight_n_m,
            "steel_mass_kg_m": self.steel_mass_kg_m,
            "content_mass_kg_m": self.content_mass_kg_m,
            "coating_mass_kg_m": self.coating_mass_kg_m,
            "concrete_layer_density_kg_m3": self.concrete_density_kg_m3,
            "concrete_mass_kg_m": self._concrete(0.0),
            "buoyancy_n_m": self.buoyancy_n_m,
        }

    def caution(self) -> Caution:
        gravity = self.specific_gravity
        return Caution(FLOATS, gravity <= 1, {"specific_gravity": gravity})

    def flotation(self, minimum_specific_gravity: Column) -> Floats:
        return quotient(minimum_specific_gravity, self.specific_gravity)


def verdicts(**utilisations: Floats) -> dict[str, Any]:
    """`judged` for arrays. A utilisation of NaN fails."""
    return {
        "checks": {name: {"utilisation": value} for name, value in utilisations.items()},
        "passes": np.logical_and.reduce([value <= 1 for value in utilisations.values()]),
    }


def first_passing(
    passes: Callable[[Rows, Floats], Mask], start: Floats, step: Floats, limit: Column = THICKEST_CONCRETE_M
) -> Floats:
    """Each section's first value of start + 0, 1, 2, … steps that passes; NaN if none does, or it has no step.

    More concrete can make matters worse, so no step is skipped. `passes(rows, values)` judges the trials.
    """
    found = np.full(len(start), np.nan)
    pending, tried = np.flatnonzero(step > 0), 0
    while len(pending):
        # Few sections try many steps at a time, so that each call has enough work to be worth making.
        steps = tried + np.arange(np.clip(2048 // len(pending), 1, 64))
        trials = start[pending, None] + step[pending, None] * steps
        allowed = (trials <= np.broadcast_to(limit, len(start))[pending, None] + 1e-9) | (steps == 0)
        good = np.zeros_like(allowed)
        if allowed.any():
            good[allowed] = passes(pending[np.nonzero(allowed)[0]], trials[allowed])
        solved = good.any(axis=1)
        found[pending[solved]] = trials[solved, good[solved].argmax(axis=1)]
        pending, tried = pending[~solved & allowed[:, -1]], steps[-1] + 1
    return found


def no_concrete_enough(where: Mask) -> Caution:
    return Caution(NO_CONCRETE_ENOUGH, where, {"thickness_m": np.full(len(where), THICKEST_CONCRETE_M)})


PIPE_SYMBOLS = {
    "D_o": "outer_diameter_m",
    "t": "wall_thickness_m",
    "D_p": "coated_diameter_m",
    "t_c": "concrete_thickness_m",
    "D": "hydrodynamic_diameter_m",
    "ρ": "water_density_kg_m3",
    "ρ_s": "steel_density_kg_m3",
    "ρ_i": "content_density_kg_m3",
    "ρ_c": "concrete_density_kg_m3",
    "ρ_j": "field_joint_density_kg_m3",
    "l_c": "cutback_m",
    "l_j": "joint_length_m",
    "m_s": "steel_mass_kg_m",
    "m_i": "content_mass_kg_m",
    "m_p": "coating_mass_kg_m",
    "m_c": "concrete_mass_kg_m",
    "t_g": "growth_thickness_m",
    "B": "buoyancy_n_m",
    "W_a": "added_weight_n_m",
    "W": "submerged_weight_n_m",
    "SG": "specific_gravity",
    "SG_min": "minimum_specific_gravity",
}
PIPE_STEPS = (
    Step(_("Diameter over the coatings"), "D_p", "D_o + 2·Σ t_k", "coated_diameter_m"),
    Step(_("Hydrodynamic diameter"), "D", "{D_p} + 2·({t_c} + {t_g})", "hydrodynamic_diameter_m"),
    Step(_("Mass of steel"), "m_s", "π·({D_o} − {t})·{t}·{ρ_s}", "steel_mass_kg_m"),
    Step(_("Mass of the contents"), "m_i", "π·({D_o} − 2·{t})²/4·{ρ_i}", "content_mass_kg_m"),
    Step(_("Mass of the coatings"), "m_p", "Σ π·(D_k + t_k)·t_k·ρ_k", "coating_mass_kg_m"),
    Step(
        _("Mass of concrete and field joints"),
        "m_c",
        "π·({D_p} + {t_c})·{t_c}·({ρ_c} − ({ρ_c} − {ρ_j})·2·{l_c}/{l_j})",
        "concrete_mass_kg_m",
    ),
    Step(_("Buoyancy"), "B", "{ρ}·9.80665·π·({D} − 2·{t_g})²/4", "buoyancy_n_m"),
    Step(_("Submerged weight"), "W", "({m_s} + {m_i} + {m_p} + {m_c})·9.80665 − {B} + {W_a}", "submerged_weight_n_m"),
    Step(_("Specific gravity"), "SG", "({W} + {B})/{B}", "specific_gravity"),
)
FLOTATION_STEP = Step(_("Flotation"), "η_f", "{SG_min}/{SG}", "checks.flotation.utilisation")
