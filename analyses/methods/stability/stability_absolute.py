"""Absolute lateral static stability: no movement under the largest oscillation of a storm (DNV-RP-F109 §3.6)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from pydantic import Field

from analyses.methods.chart import Chart
from analyses.methods.method import GRAVITY_M_S2, Method, Result
from analyses.methods.notices import Notice, _
from analyses.methods.schema import Flag, NonNegative, Number, Positive
from analyses.methods.sea.columns import Answers, Caution, Column, Columns, Floats, given_or, quotient, section_count
from analyses.methods.sea.current import Current, CurrentInputs
from analyses.methods.stability.peak_loads import faint_waves, peak_coefficients, peak_force
from analyses.methods.stability.pictures import concrete_chart, peak_coefficient_chart
from analyses.methods.stability.pipe import Pipe, PipeInputs, verdicts
from analyses.methods.stability.soil import Soil, SoilInputs
from analyses.methods.stability.stability_absolute_working import WORKING
from analyses.methods.stability.storm import Storm, StormInputs, stilled, storm_flow

StormRegion = Literal[
    "north_sea_winter", "gulf_of_mexico_winter", "north_west_shelf_cyclonic", "gulf_of_mexico_cyclonic"
]
SAFETY_CLASSES = ("low", "medium", "high")
# γ_SC by safety class: on sand and rock, then on clay.
SAFETY_FACTORS = {
    "north_sea_winter": ((0.98, 1.32, 1.67), (1.00, 1.40, 1.83)),
    "gulf_of_mexico_winter": ((0.95, 1.41, 1.99), (0.97, 1.50, 2.16)),
    "north_west_shelf_cyclonic": ((0.95, 1.50, 2.16), (0.95, 1.56, 2.31)),
    "gulf_of_mexico_cyclonic": ((0.95, 1.64, 2.46), (0.93, 1.64, 2.54)),
}

TRENCH_ANGLE = Notice(
    "stability_trench_angle",
    _("The trench's walls slope at {trench_angle_deg}. Its shelter is known for 5 to 45 degrees."),
    outside_validity=True,
)


class Inputs(SoilInputs, CurrentInputs, StormInputs, PipeInputs):
    storm_duration_s: Number = Field(10800.0, ge=600, title=_("Storm duration"))
    permeable_seabed: Flag = Field(False, title=_("Permeable seabed"))
    trench_depth_m: NonNegative = Field(0.0, title=_("Trench depth"))
    trench_angle_deg: NonNegative | None = Field(None, le=90, title=_("Slope of the trench's walls"))
    required_safety_factor: Positive | None = Field(None, title=_("Required safety factor"))
    storm_region: StormRegion | None = Field(None, title=_("Storm region"))
    safety_class: Literal["low", "medium", "high"] | None = Field(None, title=_("Safety class"))
    minimum_specific_gravity: Number = Field(1.1, ge=1, title=_("Minimum specific gravity"))

    def check(self) -> None:
        super().check()
        self.require("water_depth_m")
        if self.trench_depth_m:
            self.require("trench_angle_deg")
        if self.required_safety_factor is None:
            self.require("storm_region", "safety_class")

    def unused(self) -> set[str]:
        return super().unused() - {"peak_enhancement"}

    @property
    def safety_factor(self) -> float:
        return (
            self.required_safety_factor
            or SAFETY_FACTORS[self.storm_region or ""][self.soil_type == "clay"][
                SAFETY_CLASSES.index(self.safety_class)
            ]
        )


@dataclass(frozen=True)
class Options(Columns):
    safety_factor: Column
    storm_duration_s: Column = 10800.0
    embedment_m: Column = np.nan
    permeable_seabed: Column = False
    trench_depth_m: Column = 0.0
    trench_angle_deg: Column = np.nan
    minimum_specific_gravity: Column = 1.1


def absolute_stability(pipe: Pipe, storm: Storm, current: Current, soil: Soil, options: Options) -> Answers:
    """The method's array core: any number of different sections in one call."""
    count = section_count(pipe, storm, current, soil, options)
    pipe, storm, options = pipe.spread(count), storm.spread(count), options.spread(count)
    diameter, weight, density = pipe.diameter_m, pipe.weight_n_m, pipe.water_density_kg_m3
    flow, bed = storm_flow(storm), soil.spread(count).under(diameter, weight)
    steady, mean_period = stilled(current.spread(count).over(diameter)), flow.outputs["zero_crossing_period_s"]

    peak = np.sqrt(2 * np.log(options.storm_duration_s / mean_period))
    velocity = flow.outputs["significant_velocity_m_s"] * (peak + 0.5772 / peak) / 2
    k_t = np.interp(storm.peak_enhancement, (1, 3.3, 5), (1.25, 1.21, 1.17))
    period = np.maximum(mean_period, k_t * mean_period - 5 * (k_t - 1) * np.sqrt(storm.water_depth_m / GRAVITY_M_S2))
    kc, velocity_ratio = velocity * period / diameter, quotient(steady, velocity)
    c_y, c_z = peak_coefficients(kc, velocity_ratio)

    embedment = given_or(options.embedment_m, bed.initial_ratio * diameter)
    ratio = embedment / diameter
    shelter = _shelter(options, diameter)
    r_y = np.maximum(0.3, 1 - 1.4 * ratio) * shelter["trench_horizontal_factor"]
    r_z = np.clip(1 - 1.3 * (ratio - 0.1), 0, 1) * shelter["trench_vertical_factor"] * shelter["permeability_factor"]
    push, lift = (peak_force(each, density, diameter, velocity + steady) for each in (r_y * c_y, r_z * c_z))
    passive, required, angle = bed.passive_resistance(ratio, lift), options.safety_factor, options.trench_angle_deg
    return Answers(
        {
            **pipe.outputs(),
            **flow.outputs,
            "current_velocity_m_s": steady,
            "design_velocity_m_s": velocity,
            "design_period_s": period,
            "keulegan_carpenter": kc,
            "velocity_ratio": velocity_ratio,
            "peak_horizontal_coefficient": c_y,
            "peak_vertical_coefficient": c_z,
            "embedment_m": embedment,
            "horizontal_reduction": r_y,
            "vertical_reduction": r_z,
            "horizontal_force_n_m": push,
            "lift_force_n_m": lift,
            "passive_resistance_n_m": passive,
            "required_safety_factor": required,
            **verdicts(
                lateral=quotient(required * (push + bed.friction * lift), bed.friction * weight + passive),
                uplift=quotient(required * lift, weight),
                flotation=pipe.flotation(options.minimum_specific_gravity),
            ),
        },
        {
            **pipe.intermediates(),
            **flow.intermediates,
            **bed.intermediates(),
            **bed.sand_intermediates(lift),
            **shelter,
            "peak_factor": peak,
            "period_factor": k_t,
            "embedment_ratio": ratio,
        },
        [
            pipe.caution(),
            *flow.cautions,
            *bed.cautions(ratio),
            faint_waves(kc, velocity_ratio),
            Caution(
                TRENCH_ANGLE, (options.trench_depth_m > 0) & ((angle < 5) | (angle > 45)), {"trench_angle_deg": angle}
            ),
        ],
    )


def _shelter(options: Options, diameter_m: Floats) -> dict[str, Floats]:
    depth = options.trench_depth_m / diameter_m
    angle = np.where(depth > 0, np.maximum(options.trench_angle_deg - 5, 0), 0.0)
    return {
        "trench_horizontal_factor": np.maximum(0, 1 - 0.18 * angle**0.25 * depth**0.42),
        "trench_vertical_factor": np.maximum(0, 1 - 0.14 * angle**0.43 * depth**0.46),
        "permeability_factor": np.where(options.permeable_seabed, 0.7, 1.0),
    }


def columns(cases: Sequence[Inputs]) -> tuple[Pipe, Storm, Current, Soil, Options]:
    return Pipe.of(cases), Storm.of(cases), Current.of(cases), Soil.of(cases), Options.of(cases)


def compute(cases: Sequence[Inputs]) -> list[Result]:
    return absolute_stability(*columns(cases)).results()


def pictures(case: Inputs, result: Result) -> list[Chart]:
    return [
        *concrete_chart(absolute_stability, columns([case]), case.safety_factor),
        *peak_coefficient_chart(result.outputs["keulegan_carpenter"], result.outputs["velocity_ratio"]),
    ]


METHOD = Method("stability_absolute", 1, Inputs, compute, WORKING, pictures)
