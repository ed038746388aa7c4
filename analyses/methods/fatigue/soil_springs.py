"""The springs with which clay or sand holds a pipe (Espinosa Rivera 2002, annex 3)."""

import math
from typing import Literal

from pydantic import Field

from analyses.methods.chart import Axis, Chart, Series
from analyses.methods.fatigue.pipe_inputs import CoatedPipe
from analyses.methods.fatigue.pipe_section import coated_diameter_m
from analyses.methods.fatigue.soil_springs_working import SPRING_LABELS, WORKING
from analyses.methods.method import Method, Result, case_by_case
from analyses.methods.notices import Notice, Refusal, _
from analyses.methods.schema import NOT_ABOVE, REQUIRED, NonNegative, Positive, Schema

STEEP_FRICTION = Notice(
    "soil_springs_friction_angle",
    _("The bearing factors are meant for a friction angle up to 50°, not {friction_angle_deg}."),
    outside_validity=True,
)

AXIAL_YIELD_M = {"clay": 0.005, "sand": 0.0025}


class Seabed(Schema):
    soil_type: Literal["clay", "sand"] = Field(title=_("Soil type"))
    burial_depth_m: NonNegative = Field(le=1000, title=_("Burial depth"))
    undrained_shear_strength_pa: Positive | None = Field(None, title=_("Undrained shear strength"))
    adhesion_factor: Positive = Field(1.0, title=_("Adhesion factor"))
    friction_angle_deg: Positive | None = Field(None, le=80, title=_("Friction angle"))
    submerged_unit_weight_n_m3: NonNegative = Field(0.0, title=_("Submerged unit weight"))
    failure_strain: Positive = Field(0.05, le=1, title=_("Failure strain"))
    axial_yield_m: Positive | None = Field(None, title=_("Axial yield displacement"))
    lateral_bearing_factor: Positive | None = Field(None, title=_("Lateral bearing factor"))
    uplift_factor_c: NonNegative | None = Field(None, title=_("Uplift factor for cohesion"))
    uplift_factor_q: NonNegative | None = Field(None, title=_("Uplift factor for overburden"))
    friction_coefficient: NonNegative | None = Field(None, title=_("Friction coefficient"))
    submerged_weight_n_m: NonNegative | None = Field(None, title=_("Submerged weight"))
    lift_n_m: NonNegative = Field(0.0, title=_("Lift force"))

    def check(self) -> None:
        super().check()
        self.require("undrained_shear_strength_pa" if self.soil_type == "clay" else "friction_angle_deg")
        if self.soil_type == "sand" and not self.submerged_unit_weight_n_m3:
            given = "submerged_unit_weight_n_m3" in self.model_fields_set
            raise Refusal("submerged_unit_weight_n_m3", NOT_ABOVE(limit=0) if given else REQUIRED())
        if not self.burial_depth_m:
            self.require("friction_coefficient")

    def unused(self) -> set[str]:
        unused = {"lift_n_m"} if self.burial_depth_m else {"adhesion_factor"}
        return unused | ({"adhesion_factor", "failure_strain"} if self.soil_type == "sand" else set())


class Inputs(Seabed, CoatedPipe):
    def check(self) -> None:
        super().check()
        if not self.burial_depth_m:
            self.require("submerged_weight_n_m")


def bearing_factors(friction_angle_deg: float) -> dict[str, float]:
    angle = math.radians(friction_angle_deg)
    tangent = math.tan(angle)
    # N_q − 1, in a form that stays exact as the angle tends to zero: tan²(45° + φ/2) = exp(2·atanh(sin φ)).
    excess = math.expm1(math.pi * tangent + 2 * math.atanh(math.sin(angle)))
    return {"nq": 1 + excess, "nc": excess / tangent if tangent else 2 + math.pi, "ngamma": 2 * (excess + 2) * tangent}


def compute(case: Inputs) -> Result:
    clay = case.soil_type == "clay"
    strength = (case.undrained_shear_strength_pa or 0.0) if clay else 0.0
    angle_deg = 0.0 if clay else (case.friction_angle_deg or 0.0)
    width, depth = coated_diameter_m(case.outer_diameter_m, case.coatings), case.burial_depth_m
    unit_weight, factors = case.submerged_unit_weight_n_m3, bearing_factors(angle_deg)
    axial_yield = case.axial_yield_m or AXIAL_YIELD_M[case.soil_type]
    used = {"hydrodynamic_diameter_m": width, "buried": depth > 0}

    # Each spring is its resistance and its yield displacement.
    if clay:
        springs = {"down": (strength * factors["nc"] * width, 2 * case.failure_strain * width)}
    else:
        springs = {"down": (unit_weight * (depth * factors["nq"] + width * factors["ngamma"] / 2) * width, 0.1 * width)}
    if depth:
        bearing = case.lateral_bearing_factor or factors["nc" if clay else "nq"]
        cohesion = min(2 * depth / width, 10) if case.uplift_factor_c is None else case.uplift_factor_c
        overburden = case.uplift_factor_q
        if overburden is None:
            overburden = min(angle_deg * depth / (44 * width), factors["nq"])
        stress = unit_weight * depth
        shear = case.adhesion_factor * strength if clay else 0.75 * stress * math.tan(math.radians(angle_deg))
        springs["axial"] = math.pi * width * shear, axial_yield
        springs["lateral"] = (
            (strength if clay else stress) * bearing * width,
            (0.055 if clay else 0.0175) * (depth + width / 2),
        )
        springs["up"] = (strength * cohesion + stress * overburden) * width, 0.01 * depth
        used |= {"lateral_factor": bearing, "cohesion_factor": cohesion, "overburden_factor": overburden}
    else:
        friction, weight = case.friction_coefficient or 0.0, case.submerged_weight_n_m or 0.0
        springs["axial"] = friction * weight, axial_yield
        springs["lateral"] = friction * max(weight - case.lift_n_m, 0), 0.1 * width

    outputs = {
        name: {"resistance_n_m": resistance, "yield_m": travel, "stiffness_pa": resistance / travel}
        for name, (resistance, travel) in springs.items()
    }
    notes = [STEEP_FRICTION(friction_angle_deg=angle_deg)] if angle_deg > 50 else []
    return Result({"bearing_factors": factors, **outputs}, used, notes)


def pictures(case: Inputs, result: Result) -> list[Chart]:
    springs = {label: result.outputs[name] for name, label in SPRING_LABELS.items() if name in result.outputs}
    end_m = 1.5 * max(spring["yield_m"] for spring in springs.values())
    series = [
        Series(label, [0, spring["yield_m"], end_m], [0, spring["resistance_n_m"], spring["resistance_n_m"]])
        for label, spring in springs.items()
    ]
    return [
        Chart(_("Soil springs"), Axis(_("Displacement"), "yield_m"), Axis(_("Resistance"), "resistance_n_m"), series)
    ]


METHOD = Method("soil_springs", 1, Inputs, case_by_case(compute), WORKING, pictures)
