"""Stability in a storm sea, with the embedment that the storm itself gives the pipe."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from pydantic import Field

from analyses.methods.chart import Chart
from analyses.methods.method import Method, Result, ratio
from analyses.methods.notices import Notice, Refusal, _
from analyses.methods.schema import CONFLICT, NonNegative, Number, Positive, Schema
from analyses.methods.sea.columns import (
    Answers,
    Caution,
    Column,
    Columns,
    Floats,
    Mask,
    Rows,
    column,
    given_or,
    quotient,
    section_count,
)
from analyses.methods.sea.current import Current, CurrentInputs
from analyses.methods.sea.sea_state import DESIGN_VELOCITY_RATIOS
from analyses.methods.stability.peak_loads import faint_waves, peak_coefficients, peak_force
from analyses.methods.stability.pictures import concrete_chart, peak_coefficient_chart
from analyses.methods.stability.pipe import Pipe, PipeInputs, first_passing, no_concrete_enough, verdicts
from analyses.methods.stability.self_burial import dug_in, shelter
from analyses.methods.stability.soil import Bed, Soil, SoilInputs
from analyses.methods.stability.stability_spectral_working import WORKING
from analyses.methods.stability.storm import Storm, StormInputs, stilled, storm_flow

# The design wave that each stage is judged by: U(1/100) after the build-up, U(1/1000) after the storm.
JUDGED_WAVE = {"buildup": 2, "storm": 3}

LIFTED = Notice(
    "stability_lift_exceeds_weight",
    _("Lift exceeds the pipe's weight under the largest waves: the vertical safety factor is {safety_factor}."),
)
SELF_BURIAL = Notice(
    "stability_self_burial",
    _("The result counts on the storm digging the pipe in to {embedment_m}. Treat it as screening; prefer a survey."),
)
NO_ROCKING = Notice(
    "stability_flow_never_reverses",
    _("The current is stronger than the largest wave, so nothing rocks the pipe in as the storm model assumes."),
    outside_validity=True,
)


class Mattress(Schema):
    target_concrete_thickness_m: NonNegative = Field(title=_("Concrete thickness to match"))
    length_m: Positive = Field(title=_("Length to stabilise"))
    submerged_weight_n: Positive = Field(title=_("Submerged weight of one mattress"))


class Inputs(SoilInputs, CurrentInputs, StormInputs, PipeInputs):
    embedment_model: Literal["storm", "initial"] = Field("storm", title=_("Embedment model"))
    storm_embedment_m: NonNegative | None = Field(None, title=_("Embedment after the storm"))
    required_safety_factor: Positive = Field(1.0, title=_("Required safety factor"))
    minimum_specific_gravity: Number = Field(1.1, ge=1, title=_("Minimum specific gravity"))
    concrete_step_m: Number | None = Field(None, ge=0.0001, title=_("Step in concrete thickness"))
    mattress: Mattress | None = Field(None, title=_("Mattresses"))

    def check(self) -> None:
        super().check()
        if self.has("storm_embedment_m"):
            self.require("embedment_m")
        for remedy in filter(self.has, ("concrete_step_m", "mattress")):
            if self.has("submerged_weight_n_m"):
                raise Refusal(remedy, CONFLICT(other="submerged_weight_n_m"))
            self.require("concrete_density_kg_m3")

    def unused(self) -> set[str]:
        return super().unused() | ({"embedment_model"} if self.has("embedment_m") else set())


@dataclass(frozen=True)
class Options(Columns):
    embedment_model: Column = "storm"
    embedment_m: Column = np.nan
    storm_embedment_m: Column = np.nan
    required_safety_factor: Column = 1.0
    minimum_specific_gravity: Column = 1.1


DEFAULT_OPTIONS = Options()


def spectral_stability(
    pipe: Pipe, storm: Storm, current: Current, soil: Soil, options: Options = DEFAULT_OPTIONS
) -> Answers:
    """The method's array core: any number of different sections in one call, without the remedies."""
    count = section_count(pipe, storm, current, soil, options)
    flow = storm_flow(storm.spread(count))
    velocity, period = flow.outputs["significant_velocity_m_s"], flow.outputs["zero_crossing_period_s"]
    answers = _assess(
        pipe.spread(count), velocity, period, current.spread(count), soil.spread(count), options.spread(count)
    )
    return Answers(
        flow.outputs | answers.outputs, flow.intermediates | answers.intermediates, [*flow.cautions, *answers.cautions]
    )


def required_concrete(
    pipe: Pipe, storm: Storm, current: Current, soil: Soil, options: Options, step_m: Column
) -> Floats:
    """The first of the present thickness + 0, 1, 2, … steps that passes; NaN beyond 0.3 m, or with no step."""
    count = section_count(pipe, storm, current, soil, options)
    pipe, current, soil, options = pipe.spread(count), current.spread(count), soil.spread(count), options.spread(count)
    flow = storm_flow(storm.spread(count)).outputs

    def passes(rows: Rows, thickness_m: Floats) -> Mask:
        trial = pipe.take(rows).with_concrete(thickness_m)
        velocity, period = flow["significant_velocity_m_s"][rows], flow["zero_crossing_period_s"][rows]
        return _assess(trial, velocity, period, current.take(rows), soil.take(rows), options.take(rows)).outputs[
            "passes"
        ]

    return first_passing(passes, pipe.concrete_thickness_m, np.broadcast_to(step_m, count))


def mattresses(extra_weight_n_m: float, length_m: float, mattress_weight_n: float) -> dict[str, Any]:
    """The mattresses that add a submerged weight to a length of pipe: none, or at least two."""
    extra = max(extra_weight_n_m, 0.0)
    count = max(2, math.ceil(extra * length_m / mattress_weight_n)) if extra else 0
    return {
        "extra_weight_n_m": extra,
        "total_weight_n": extra * length_m,
        "count": count,
        "spacing_m": ratio(length_m, count),
    }


def _assess(pipe: Pipe, velocity: Floats, period: Floats, current: Current, soil: Soil, options: Options) -> Answers:
    diameter, density = pipe.diameter_m, pipe.water_density_kg_m3
    bed, steady = soil.under(diameter, pipe.weight_n_m), stilled(current.over(diameter))

    ratios = np.stack([options.embedment_m, given_or(options.storm_embedment_m, options.embedment_m)]) / diameter
    ratios = given_or(ratios, bed.initial_ratio)
    digs = np.isnan(options.embedment_m) & (options.embedment_model == "storm")
    ratios[:, digs] = dug_in(bed.take(digs), density[digs], velocity[digs], period[digs], steady[digs])
    dug = digs & (ratios[1] > bed.initial_ratio)

    stages, working = {}, {}
    for name, embedment_ratio in zip(JUDGED_WAVE, ratios, strict=True):
        stages[name], working[name] = _stage(bed, density, velocity, period, steady, embedment_ratio, JUDGED_WAVE[name])
    judged = [stages[name]["waves"][wave] for name, wave in JUDGED_WAVE.items()]
    factor = np.minimum(*(wave["lateral_safety_factor"] for wave in judged))
    vertical = np.minimum(*(wave["vertical_safety_factor"] for wave in judged))
    lateral = np.where(velocity + steady == 0, 0.0, quotient(options.required_safety_factor, factor))
    return Answers(
        {
            **pipe.outputs(),
            "current_velocity_m_s": steady,
            "initial_embedment_m": bed.initial_ratio * diameter,
            "maximum_friction_n_m": bed.friction * bed.weight_n_m,
            **stages,
            "safety_factor": factor,
            **verdicts(lateral=lateral, flotation=pipe.flotation(options.minimum_specific_gravity)),
        },
        pipe.intermediates() | bed.intermediates() | working,
        [
            pipe.caution(),
            *bed.cautions(ratios.max(axis=0)),
            faint_waves(judged[0]["keulegan_carpenter"], judged[0]["velocity_ratio"]),
            Caution(LIFTED, vertical < 1, {"safety_factor": vertical}),
            Caution(SELF_BURIAL, dug, {"embedment_m": stages["storm"]["embedment_m"]}),
            Caution(NO_ROCKING, dug & (judged[1]["velocity_m_s"] <= steady)),
        ],
    )


def _stage(
    bed: Bed, density: Floats, velocity: Floats, period: Floats, steady: Floats, embedment_ratio: Floats, judged: int
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The four design waves against the soil at one embedment, and the working of the one that is judged."""
    amplitude = np.array(DESIGN_VELOCITY_RATIOS)[:, None] * velocity
    kc, velocity_ratio = amplitude * period / bed.diameter_m, quotient(steady, amplitude)
    c_y, c_z = peak_coefficients(kc, velocity_ratio)
    felt_push, felt_lift = shelter(embedment_ratio)
    push = peak_force(c_y * felt_push, density, bed.diameter_m, amplitude + steady)
    lift = peak_force(c_z * felt_lift, density, bed.diameter_m, amplitude + steady)
    passive = bed.passive_resistance(embedment_ratio, lift)
    table = {
        "velocity_m_s": amplitude,
        "keulegan_carpenter": kc,
        "velocity_ratio": velocity_ratio,
        "horizontal_force_n_m": push,
        "lift_force_n_m": lift,
        "passive_resistance_n_m": passive,
        "lateral_safety_factor": quotient(bed.friction * np.maximum(bed.weight_n_m - lift, 0) + passive, push),
        "vertical_safety_factor": quotient(bed.weight_n_m, lift),
    }
    waves = [{key: values[wave] for key, values in table.items()} for wave in range(len(amplitude))]
    working = {
        "embedment_ratio": embedment_ratio,
        "peak_horizontal_coefficient": c_y[judged],
        "peak_vertical_coefficient": c_z[judged],
        **bed.sand_intermediates(lift[judged]),
    }
    return {"embedment_m": embedment_ratio * bed.diameter_m, "waves": waves}, working


def columns(cases: Sequence[Inputs]) -> tuple[Pipe, Storm, Current, Soil, Options]:
    return Pipe.of(cases), Storm.of(cases), Current.of(cases), Soil.of(cases), Options.of(cases)


def compute(cases: Sequence[Inputs]) -> list[Result]:
    groups = columns(cases)
    pipe = groups[0]
    answers, step = spectral_stability(*groups), column(cases, "concrete_step_m")
    concrete = np.where(answers.outputs["passes"], pipe.concrete_thickness_m, np.nan)
    search = np.isnan(concrete) & (step > 0)
    if search.any():
        concrete[search] = required_concrete(*groups, np.where(search, step, np.nan))[search]
    targets = [case.mattress.target_concrete_thickness_m if case.mattress else np.nan for case in cases]
    target_weight = pipe.with_concrete(np.array(targets)).weight_n_m

    results = replace(answers, cautions=[*answers.cautions, no_concrete_enough(search & np.isnan(concrete))]).results()
    for row, (case, result) in enumerate(zip(cases, results, strict=True)):
        if case.mattress:
            extra = target_weight[row] - answers.outputs["submerged_weight_n_m"][row]
            result.outputs["mattress"] = mattresses(extra, case.mattress.length_m, case.mattress.submerged_weight_n)
            result.intermediates.update(target_weight_n_m=target_weight[row], needs_mattresses=extra > 0)
        if case.concrete_step_m:
            result.outputs["required_concrete_thickness_m"] = None if np.isnan(concrete[row]) else concrete[row]
    return results


def pictures(case: Inputs, result: Result) -> list[Chart]:
    wave = result.outputs["storm"]["waves"][JUDGED_WAVE["storm"]]
    return [
        *concrete_chart(spectral_stability, columns([case]), case.required_safety_factor),
        *peak_coefficient_chart(wave["keulegan_carpenter"], wave["velocity_ratio"]),
    ]


METHOD = Method("stability_spectral", 1, Inputs, compute, WORKING, pictures)
