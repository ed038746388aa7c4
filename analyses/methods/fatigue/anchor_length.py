"""How much seabed it takes to hold a hot line still, and how far its end moves (Espinosa Rivera 2002, §IV.4)."""

import math

from pydantic import Field

from analyses.methods.fatigue.pipe_inputs import Operation, SteelPipe
from analyses.methods.fatigue.pipe_section import coated_diameter_m, steel_area_m2
from analyses.methods.method import Method, Result, case_by_case
from analyses.methods.notices import Refusal, _
from analyses.methods.schema import CONFLICT, Positive
from analyses.methods.working import Step, Working


class Inputs(Operation, SteelPipe):
    friction_n_m: Positive | None = Field(None, title=_("Axial friction"))
    undrained_shear_strength_pa: Positive | None = Field(None, title=_("Undrained shear strength"))
    adhesion_factor: Positive = Field(1.0, title=_("Adhesion factor"))

    def check(self) -> None:
        super().check()
        if self.undrained_shear_strength_pa is None:
            self.require("friction_n_m")
        elif self.friction_n_m is not None:
            raise Refusal("friction_n_m", CONFLICT(other="undrained_shear_strength_pa"))

    def unused(self) -> set[str]:
        return set() if self.friction_n_m is None else {"adhesion_factor", "coatings"}


def compute(case: Inputs) -> Result:
    area_m2 = steel_area_m2(case.outer_diameter_m, case.wall_thickness_m)
    radius_m = (case.outer_diameter_m - case.wall_thickness_m) / 2
    coated_m = coated_diameter_m(case.outer_diameter_m, case.coatings)
    rigidity_n = case.youngs_modulus_pa * area_m2
    force_n = (
        math.pi * radius_m**2 * case.operating_pressure_pa * (1 - 2 * case.poisson_ratio)
        + rigidity_n * case.thermal_expansion_per_k * case.temperature_rise_k
    )
    adhesion_pa = (case.undrained_shear_strength_pa or 0.0) * case.adhesion_factor
    friction_n_m = case.friction_n_m or math.pi * coated_m * adhesion_pa
    length_m = abs(force_n) / friction_n_m
    return Result(
        {
            "driving_force_n": force_n,
            "friction_n_m": friction_n_m,
            "anchor_length_m": length_m,
            "end_expansion_m": force_n * length_m / (2 * rigidity_n),
        },
        {"steel_area_m2": area_m2, "hydrodynamic_diameter_m": coated_m, "temperature_rise_k": case.temperature_rise_k},
    )


WORKING = Working(
    title=_("Anchor length and end expansion"),
    source=_("Espinosa Rivera 2002, §IV.4"),
    limits=(
        _("The line is straight and free at its end. Pressure, temperature and friction are the same all along it."),
        _("The anchor lengths printed in the thesis do not follow from its equation, and are not reproduced."),
    ),
    symbols={
        "D": "outer_diameter_m",
        "t": "wall_thickness_m",
        "D_h": "hydrodynamic_diameter_m",
        "A": "steel_area_m2",
        "E": "youngs_modulus_pa",
        "ν": "poisson_ratio",
        "α": "thermal_expansion_per_k",
        "ΔT": "temperature_rise_k",
        "p": "operating_pressure_pa",
        "S_u": "undrained_shear_strength_pa",
        "a": "adhesion_factor",
        "F": "driving_force_n",
        "f": "friction_n_m",
        "L": "anchor_length_m",
    },
    steps=(
        Step(_("Steel area"), "A", "π·{t}·({D} − {t})", "steel_area_m2"),
        Step(_("Driving force"), "F", "π·(({D} − {t})/2)²·{p}·(1 − 2·{ν}) + {E}·{A}·{α}·{ΔT}", "driving_force_n"),
        Step(_("Axial friction"), "f", "π·{D_h}·{S_u}·{a}", "friction_n_m"),
        Step(_("Anchor length"), "L", "abs({F})/{f}", "anchor_length_m"),
        Step(_("End expansion"), "δ", "{F}·{L}/(2·{E}·{A})", "end_expansion_m"),
    ),
    results={"anchor_length_m": _("Anchor length"), "end_expansion_m": _("End expansion")},
)

METHOD = Method("anchor_length", 1, Inputs, case_by_case(compute), WORKING)
