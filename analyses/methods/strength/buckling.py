"""Collapse under the sea's pressure, a buckle's run along the line, and arrestors (Arévalo Loor 2004, §4.2)."""

from typing import Any, Literal

import numpy as np
from pydantic import Field

from analyses.methods.method import GRAVITY_M_S2, Method
from analyses.methods.notices import Notice, Refusal, _
from analyses.methods.schema import UNKNOWN_CHOICE, Number, Schema, check_wall
from analyses.methods.sea.columns import Answers, Caution, Floats
from analyses.methods.stability.pipe import verdicts
from analyses.methods.strength import codes, line_pipe
from analyses.methods.strength.buckling_working import WORKING
from analyses.methods.strength.line_pipe import Diameter, Factor, LinePipe, Pressure, Span, Strength, Thickness, given
from analyses.methods.strength.stack import Stack, bisect, stacked, utilisation

TOO_THIN_FOR_BENDING = Notice(
    "buckling_thin_for_bending",
    _("D/t is {slenderness}. The bending check holds up to 50."),
    outside_validity=True,
)
PROPAGATION_RANGE = Notice(
    "buckling_propagation_range",
    _("D/t is {slenderness}. DNV's propagation pressure holds between 15 and 45."),
    outside_validity=True,
)
WEAK_ARRESTOR = Notice(
    "buckling_arrestor_range",
    _("The arrestor is shorter than two diameters, or its D/t is 40 or more. It may hold less than computed."),
    outside_validity=True,
)
NO_SEA = Notice(
    "buckling_no_sea", _("Neither a water depth nor an external pressure is given, so nothing loads the pipe.")
)


class Arrestor(Schema):
    type: Literal["integral", "sleeve"] = Field(title=_("Type of arrestor"))
    outer_diameter_m: Diameter = Field(title=_("Outer diameter"))
    wall_thickness_m: Thickness = Field(title=_("Wall thickness"))
    smys_pa: Strength = Field(title=_("Yield strength (SMYS)"))
    length_m: Span = Field(title=_("Length"))

    def check(self) -> None:
        check_wall(self.outer_diameter_m, self.wall_thickness_m)


class Inputs(LinePipe):
    code: Literal["api_rp_1111", "arevalo", "dnv_st_f101"] = Field("api_rp_1111", title=_("Design code"))
    external_pressure_pa: Pressure | None = Field(None, title=_("External pressure"))
    internal_pressure_pa: Pressure = Field(0.0, title=_("Internal pressure"))
    ovality: Number = Field(0.01, ge=0, lt=1, title=_("Ovality"))
    collapse_factor: Factor = Field(0.7, title=_("Collapse factor"))
    combined_collapse_factor: Number | None = Field(None, gt=0, le=2, title=_("Collapse factor with bending"))
    bending_strain: Number | None = Field(None, ge=0, le=1, title=_("Bending strain"))
    bending_safety_factor: Number = Field(2.0, ge=1, le=100, title=_("Safety factor on bending"))
    fabrication_factor: Factor = Field(1.0, title=_("Fabrication factor"))
    arrestor: Arrestor | None = Field(None, title=_("Buckle arrestor"))

    def check(self) -> None:
        self.require("wall_thickness_m", "smys_pa")
        super().check()
        if self.code != "dnv_st_f101":
            return
        codes.check_temperature(self)
        if self.arrestor and self.arrestor.type != "integral":
            raise Refusal("arrestor.type", UNKNOWN_CHOICE(choices="integral"))
        if self.arrestor and self.arrestor.wall_thickness_m <= line_pipe.allowance(self):
            note = line_pipe.NO_WALL_LEFT(wall_thickness_m=self.arrestor.wall_thickness_m)
            raise Refusal("arrestor.wall_thickness_m", note)

    def used(self) -> set[str]:
        sea = {"water_depth_m", "water_density_kg_m3"} if self.external_pressure_pa is None else set()
        steel = line_pipe.DNV_STEEL if self.code == "dnv_st_f101" else set()
        return line_pipe.NET_WALL | {"youngs_modulus_pa", "poisson_ratio"} | sea | steel

    def unused(self) -> set[str]:
        idle = {"collapse_factor"} if self.code == "dnv_st_f101" else {"fabrication_factor"}
        if self.code == "arevalo":
            idle.add("ovality")
        if self.code != "api_rp_1111" or self.bending_strain is None:
            idle.add("bending_safety_factor")
        return super().unused() | idle


def buckling(case: Stack) -> Answers:
    wall = line_pipe.net_wall(case)
    thinness = wall / case.outer_diameter_m
    outside = given(case.external_pressure_pa, case.water_density_kg_m3 * GRAVITY_M_S2 * case.water_depth_m)
    load = np.maximum(outside - case.internal_pressure_pa, 0)
    elastic = 2 * case.youngs_modulus_pa * thinness**3 / (1 - case.poisson_ratio**2)
    code = (_dnv if case.code == "dnv_st_f101" else _api)(case, wall, elastic)
    outputs = {"code": case.code, "net_external_pressure_pa": load, "elastic_collapse_pressure_pa": elastic}
    outputs |= code.outputs
    working = line_pipe.wall_values(case) | code.intermediates | {"external_pressure_pa": outside}
    cautions = [*code.cautions, Caution(NO_SEA, (outside == 0) & (case.external_pressure_pa is None))]

    checks = {"collapse": utilisation(load, outputs["allowable_collapse_pressure_pa"])}
    if case.code == "api_rp_1111":
        roundness = 1 / (1 + 10 * case.ovality)
        factor = given(case.combined_collapse_factor, case.collapse_factor / roundness)
        strain = np.maximum(roundness - load / (factor * outputs["collapse_pressure_pa"]), 0) * thinness / 2
        outputs["buckling_strain"] = strain
        working |= {"roundness": roundness, "combined_collapse_factor": factor}
        if case.bending_strain is not None:
            checks["bending"] = utilisation(case.bending_safety_factor * case.bending_strain, strain)
            cautions.append(Caution(TOO_THIN_FOR_BENDING, thinness < 1 / 50, {"slenderness": 1 / thinness}))
    else:
        cautions += codes.unchecked_loads(case, "bending_strain")

    propagation = utilisation(working["propagation_factor"] * load, outputs["propagation_pressure_pa"])
    outputs["arrestors_needed"] = ~(propagation <= 1)
    if case.arrestor is None:
        checks["propagation"] = propagation
    else:
        checks["arrestor"] = utilisation(working["arrestor_factor"] * load, outputs["crossover_pressure_pa"])
    return Answers(outputs | verdicts(**checks), working, cautions)


def _api(case: Stack, wall: Floats, elastic: Floats) -> Answers:
    """API RP 1111, and the thesis, which differs from it in the propagation pressure."""
    thinness, strength = wall / case.outer_diameter_m, case.smys_pa
    plastic = 2 * strength * thinness
    collapse = plastic * elastic / np.hypot(plastic, elastic)
    outputs = {
        "yield_collapse_pressure_pa": plastic,
        "collapse_pressure_pa": collapse,
        "allowable_collapse_pressure_pa": case.collapse_factor * collapse,
    }
    working: dict[str, Any] = {"dnv": False, "propagation_factor": 1.0 if case.code == "arevalo" else 1 / 0.80}
    if case.code == "arevalo":
        propagation = 1.15 * np.pi * strength * thinness**2
        outputs |= {"propagation_pressure_pa": propagation, "initiation_pressure_pa": 1.5 * propagation}
    else:
        outputs["propagation_pressure_pa"] = 24 * strength * thinness**2.4
    cautions = [codes.cold_strength_caution(case)]

    if ring := case.arrestor:
        own = ring.smys_pa * (2 * ring.wall_thickness_m / ring.outer_diameter_m) ** 2.5
        pipe = strength * (2 * thinness) ** 2.5
        stout = ring.smys_pa / strength * (ring.wall_thickness_m / wall) ** 2.5 >= 3
        sleeve = np.where(stout, 15 * pipe, 3 * own + 6 * pipe)
        outputs["crossover_pressure_pa"] = 6 * own if ring.type == "integral" else sleeve
        form = "integral" if ring.type == "integral" else np.where(stout, "stout_sleeve", "sleeve")
        working |= {"arrestor_factor": 1.0, "arrestor_form": form}
        short = ring.length_m < 2 * case.outer_diameter_m
        cautions.append(Caution(WEAK_ARRESTOR, short | (ring.outer_diameter_m >= 40 * ring.wall_thickness_m)))
    return Answers(outputs, working, cautions)


def _dnv(case: Stack, wall: Floats, elastic: Floats) -> Answers:
    diameter, allowance = case.outer_diameter_m, line_pipe.allowance(case)
    strength = codes.dnv_strength(case, case.smys_pa) * case.fabrication_factor
    factor = codes.DNV_RESISTANCE_FACTOR * codes.DNV_BUCKLING_FACTORS[case.safety_class]
    plastic = 2 * strength * wall / diameter
    imperfection = elastic * plastic * np.maximum(case.ovality, 0.005) * diameter / wall
    collapse = bisect(
        lambda p: (p - elastic) * (p**2 - plastic**2) < p * imperfection, 0.0, np.minimum(elastic, plastic)
    )[0]
    slenderness = diameter / (case.wall_thickness_m - allowance)
    propagation = 35 * strength / slenderness**2.5
    outputs = {
        "yield_collapse_pressure_pa": plastic,
        "collapse_pressure_pa": collapse,
        "allowable_collapse_pressure_pa": collapse / factor,
        "propagation_pressure_pa": propagation,
    }
    working = {"dnv": True, "fabricated_strength_pa": strength, "propagation_factor": factor}
    if ring := case.arrestor:
        ring_wall = ring.wall_thickness_m - allowance
        ring_strength = codes.dnv_strength(case, ring.smys_pa) * case.fabrication_factor
        own = 35 * ring_strength * (ring_wall / ring.outer_diameter_m) ** 2.5
        reach = -np.expm1(-20 * ring_wall * ring.length_m / diameter**2)
        outputs["crossover_pressure_pa"] = propagation + (own - propagation) * reach
        working |= {"arrestor_factor": 1.1 * factor, "arrestor_pressure_pa": own}
    outside = (slenderness <= 15) | (slenderness >= 45)
    return Answers(outputs, working, [Caution(PROPAGATION_RANGE, outside, {"slenderness": slenderness})])


METHOD = Method("buckling", 1, Inputs, stacked(buckling), WORKING)
