"""The inputs that the strength and corrosion methods share, and the section and pressure that follow from them."""

from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from analyses.methods.method import GRAVITY_M_S2
from analyses.methods.notices import Notice, Refusal, _
from analyses.methods.schema import Coating, Number, Schema, check_wall
from analyses.methods.sea.columns import Column, Floats
from analyses.methods.stability.pipe import Pipe, buoyancy
from analyses.methods.strength.stack import Stack
from analyses.methods.working import Step

Diameter = Annotated[float, Field(strict=True, gt=0, le=10)]
Thickness = Annotated[float, Field(strict=True, gt=0, le=1)]
Strength = Annotated[float, Field(strict=True, gt=0, le=5e9)]
Pressure = Annotated[float, Field(strict=True, ge=0, le=1e9)]
Factor = Annotated[float, Field(strict=True, gt=0, le=1)]
Span = Annotated[float, Field(strict=True, gt=0, le=10_000)]

INCIDENTAL_CODES = ("dnv_st_f101", "dnv_rp_f101_a")

NO_WALL_LEFT = Notice("strength_no_wall_left", _("Expected a corrosion allowance below the wall, {wall_thickness_m}."))
TENSILE_BELOW_YIELD = Notice(
    "strength_tensile_below_yield", _("Expected a tensile strength no lower than the yield strength, {smys_pa}.")
)

# Groups of shared inputs, for saying which of them a case uses.
NET_WALL = {"corrosion_allowance_m", "mill_tolerance"}
HEADS = {"water_depth_m", "water_density_kg_m3", "content_density_kg_m3", "reference_elevation_m"}
MASSES = {"steel_density_kg_m3", "coatings", "content_density_kg_m3", "water_density_kg_m3"}
DNV_STEEL = {"material_factor", "temperature_c", "safety_class"}


class LinePipe(Schema):
    """Every method takes all of these, so that one description of a pipe serves them all."""

    outer_diameter_m: Diameter = Field(title=_("Outer diameter"))
    wall_thickness_m: Thickness | None = Field(None, title=_("Wall thickness"))
    corrosion_allowance_m: Number | None = Field(None, ge=0, le=1, title=_("Corrosion allowance"))
    annual_corrosion_m: Number | None = Field(None, ge=0, le=1, title=_("Wall lost each year"))
    design_life_years: Number | None = Field(None, ge=0, le=1000, title=_("Design life"))
    mill_tolerance: Number = Field(0.0, ge=0, lt=1, title=_("Mill tolerance"))
    smys_pa: Strength | None = Field(None, title=_("Yield strength (SMYS)"))
    smts_pa: Strength | None = Field(None, title=_("Tensile strength (SMTS)"))
    youngs_modulus_pa: Number = Field(207e9, gt=0, le=1e12, title=_("Young's modulus"))
    poisson_ratio: Number = Field(0.3, ge=0, le=0.5, title=_("Poisson's ratio"))
    steel_density_kg_m3: Number = Field(7850.0, gt=0, le=25_000, title=_("Steel density"))
    coatings: list[Coating] = Field([], max_length=20, title=_("Coatings"))
    content_density_kg_m3: Number = Field(0.0, ge=0, le=25_000, title=_("Density of the contents"))
    reference_elevation_m: Number = Field(0.0, ge=-12_000, le=9000, title=_("Height at which the pressure is quoted"))
    water_depth_m: Number = Field(0.0, ge=0, le=12_000, title=_("Water depth"))
    water_density_kg_m3: Number = Field(1025.0, gt=0, le=3000, title=_("Water density"))
    temperature_c: Number = Field(20.0, ge=-273.15, le=1000, title=_("Temperature"))
    location: Literal["pipeline", "riser"] = Field("pipeline", title=_("Part of the line"))
    safety_class: Literal["low", "medium", "high"] = Field("medium", title=_("Safety class"))
    design_factor: Factor | None = Field(None, title=_("Design factor"))
    joint_factor: Factor = Field(1.0, title=_("Seam weld factor"))
    material_factor: Factor = Field(0.96, title=_("Material strength factor"))
    incidental_ratio: Number = Field(1.1, ge=1, le=2, title=_("Incidental pressure ratio"))

    def check(self) -> None:
        super().check()
        if self.wall_thickness_m:
            check_wall(self.outer_diameter_m, self.wall_thickness_m)
        if self.smys_pa and self.smts_pa and self.smts_pa < self.smys_pa:
            raise Refusal("smts_pa", TENSILE_BELOW_YIELD(smys_pa=self.smys_pa))
        if "corrosion_allowance_m" not in self.used():
            return
        by_rate = self.corrosion_allowance_m is None and self.annual_corrosion_m
        if by_rate:
            self.require("design_life_years")
        if self.wall_thickness_m and net_wall(self) <= 0:
            least = self.wall_thickness_m * (1 - self.mill_tolerance)
            blamed = "annual_corrosion_m" if by_rate else "corrosion_allowance_m"
            raise Refusal(blamed, NO_WALL_LEFT(wall_thickness_m=least))

    def used(self) -> set[str]:
        """The shared inputs with a default that this case uses."""
        return set()

    def unused(self) -> set[str]:
        return {name for name in LinePipe.model_fields if name not in self.model_fields_set} - self.used()


def given(value: Column | None, default: Column) -> Column:
    return default if value is None else value


def allowance(case: Stack) -> Column:
    by_rate = given(case.annual_corrosion_m, 0.0) * given(case.design_life_years, 0.0)
    return given(case.corrosion_allowance_m, by_rate)


def net_wall(case: Stack) -> Column:
    return case.wall_thickness_m * (1 - case.mill_tolerance) - allowance(case)


def steel_area(diameter_m: Column, wall_m: Column) -> Floats:
    return np.pi * (diameter_m - wall_m) * wall_m


def second_moment(diameter_m: Column, wall_m: Column) -> Floats:
    return np.pi / 64 * (diameter_m**4 - (diameter_m - 2 * wall_m) ** 4)


def wall_values(case: Stack) -> dict[str, Column]:
    return {"corrosion_allowance_m": allowance(case), "net_wall_thickness_m": net_wall(case)}


def mass_values(case: Stack) -> dict[str, Column]:
    """Masses are those of the nominal wall."""
    pipe = Pipe.layered(
        case.outer_diameter_m,
        case.wall_thickness_m,
        steel_density_kg_m3=case.steel_density_kg_m3,
        content_density_kg_m3=case.content_density_kg_m3,
        coatings=[(coating.thickness_m, coating.density_kg_m3) for coating in case.coatings],
        water_density_kg_m3=case.water_density_kg_m3,
    )
    return {
        "hydrodynamic_diameter_m": pipe.diameter_m,
        "mass_kg_m": pipe.steel_mass_kg_m + pipe.content_mass_kg_m + pipe.coating_mass_kg_m,
        "displaced_mass_kg_m": buoyancy(pipe.diameter_m, case.water_density_kg_m3) / GRAVITY_M_S2,
        "submerged_weight_n_m": pipe.weight_n_m,
    }


def pressure_values(case: Stack) -> dict[str, Any]:
    """The parts of the net pressure, k·p + head."""
    inside = case.content_density_kg_m3 * (case.water_depth_m + case.reference_elevation_m)
    return {
        "incidental_ratio": case.incidental_ratio if case.code in INCIDENTAL_CODES else 1.0,
        "head_pa": GRAVITY_M_S2 * (inside - case.water_density_kg_m3 * case.water_depth_m),
    }


def net_pressure(case: Stack, gauge_pa: Column) -> Floats:
    parts = pressure_values(case)
    return parts["incidental_ratio"] * gauge_pa + parts["head_pa"]


SYMBOLS = {
    "D": "outer_diameter_m",
    "t_n": "wall_thickness_m",
    "t": "net_wall_thickness_m",
    "CA": "corrosion_allowance_m",
    "tol": "mill_tolerance",
    "S": "smys_pa",
    "U": "smts_pa",
    "E": "youngs_modulus_pa",
    "ν": "poisson_ratio",
    "I": "second_moment_m4",
    "A": "steel_area_m2",
    "h": "water_depth_m",
    "z": "reference_elevation_m",
    "ρ_w": "water_density_kg_m3",
    "ρ_c": "content_density_kg_m3",
    "k": "incidental_ratio",
    "p_h": "head_pa",
    "Δp": "net_pressure_pa",
    "F": "design_factor",
    "f_e": "joint_factor",
    "D_h": "hydrodynamic_diameter_m",
    "m": "mass_kg_m",
    "m_w": "displaced_mass_kg_m",
}
NET_WALL_STEP = Step(_("Net wall"), "t", "{t_n}·(1 − {tol}) − {CA}", "net_wall_thickness_m")
SECOND_MOMENT_STEP = Step(_("Second moment of area"), "I", "π/64·({D}⁴ − ({D} − 2·{t})⁴)", "second_moment_m4")
PRESSURE_STEPS = (
    Step(_("Head of the contents less that of the sea"), "p_h", "9.80665·({ρ_c}·({h} + {z}) − {ρ_w}·{h})", "head_pa"),
    Step(_("Net pressure"), "Δp", "{k}·{p} + {p_h}", "net_pressure_pa"),
)
MASS_STEPS = (
    Step(_("Mass of steel, contents and coatings"), "m", "Σ π·(D_k + t_k)·t_k·ρ_k + π·D_i²/4·ρ_c", "mass_kg_m"),
    Step(_("Mass of the water displaced"), "m_w", "{ρ_w}·π·{D_h}²/4", "displaced_mass_kg_m"),
)
