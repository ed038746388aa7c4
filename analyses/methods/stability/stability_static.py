"""The balance of forces on a pipe on the seabed, under one regular wave and a current."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from pydantic import Field

from analyses.methods.chart import Axis, Chart, Series
from analyses.methods.method import Method, Result
from analyses.methods.notices import Notice, _
from analyses.methods.schema import NonNegative, Number, Positive
from analyses.methods.sea.columns import (
    Answers,
    Caution,
    Column,
    Columns,
    Floats,
    Mask,
    Rows,
    blocks,
    given_or,
    quotient,
    section_count,
)
from analyses.methods.sea.current import Current
from analyses.methods.stability.morison import COEFFICIENT_KEYS, FORCE_KEYS, FORCE_LABELS, Coefficients, morison_forces
from analyses.methods.stability.pictures import coefficient_chart, concrete_chart
from analyses.methods.stability.pipe import Pipe, PipeInputs, first_passing, no_concrete_enough, verdicts
from analyses.methods.stability.stability_static_working import WORKING
from analyses.methods.stability.static_load import Load, LoadInputs

BURIED = Notice(
    "stability_buried",
    _("An embedment of {embedment_m} buries the pipe, and this balance is for a pipe on the seabed."),
    outside_validity=True,
)

# The current is never negative, so each later phase has a twin in the first quarter that is at least as bad.
_QUARTER = np.radians(np.arange(91.0))
_MILLIMETRE = 0.001


class Inputs(LoadInputs, PipeInputs):
    friction_coefficient: NonNegative = Field(title=_("Friction coefficient"))
    passive_resistance_n_m: NonNegative = Field(0.0, title=_("Passive resistance"))
    cohesion_pa: NonNegative = Field(0.0, title=_("Cohesion"))
    embedment_m: NonNegative = Field(0.0, title=_("Embedment"))
    seabed_slope_deg: Number = Field(0.0, gt=-90, lt=90, title=_("Seabed slope across the pipe"))
    required_safety_factor: Positive = Field(1.1, title=_("Required safety factor"))
    minimum_specific_gravity: Number = Field(1.0, ge=1, title=_("Minimum specific gravity"))


@dataclass(frozen=True)
class Options(Columns):
    friction_coefficient: Column
    passive_resistance_n_m: Column = 0.0
    cohesion_pa: Column = 0.0
    embedment_m: Column = 0.0
    seabed_slope_deg: Column = 0.0
    required_safety_factor: Column = 1.1
    minimum_specific_gravity: Column = 1.0


def static_stability(pipe: Pipe, load: Load, current: Current, chosen: Coefficients, options: Options) -> Answers:
    """The method's array core: any number of different sections in one call, without the concrete needed."""
    count = section_count(pipe, load, current, chosen, options)
    pipe, load, options = pipe.spread(count), load.spread(count), options.spread(count)
    diameter, weight = pipe.diameter_m, pipe.weight_n_m
    flow = load.flow(diameter, current.spread(count), chosen.spread(count))
    steady, wave = flow.outputs["current_velocity_m_s"], flow.outputs["wave_velocity_m_s"]
    swing = flow.intermediates["acceleration_amplitude_m_s2"]
    body = tuple(flow.outputs[key] for key in COEFFICIENT_KEYS), pipe.water_density_kg_m3, diameter

    friction, required = options.friction_coefficient, options.required_safety_factor
    slope = np.radians(np.abs(options.seabed_slope_deg))
    pressing, downhill = weight * np.cos(slope), np.maximum(weight, 0) * np.sin(slope)
    sunk = np.minimum(options.embedment_m, diameter / 2)
    passive = options.passive_resistance_n_m + options.cohesion_pa * 2 * np.sqrt(sunk * (diameter - sunk))

    swept = load.cyclic & np.isnan(load.phase_deg) & (wave > 0)
    phase, worst_demand = np.where(load.cyclic, given_or(load.phase_deg, 0.0), np.nan), np.full(count, np.nan)
    terms = [steady, wave, *morison_forces(*body, 1.0, swing), friction, required, pressing, downhill, passive]
    phase[swept], worst_demand[swept] = _sweep(np.stack(terms)[:, swept])

    velocity = np.where(load.forced, np.nan, given_or(load.velocity_m_s, steady + wave * np.cos(np.radians(phase))))
    acceleration = np.where(load.cyclic, swing * np.sin(np.radians(phase)), load.acceleration_m_s2)
    drag, lift, inertia = (
        np.where(load.forced, getattr(load, key), force)
        for key, force in zip(FORCE_KEYS, morison_forces(*body, velocity, acceleration), strict=True)
    )
    peak_lift = np.where(swept, morison_forces(*body, steady + wave, 0.0)[1], lift)
    push, resistance = np.abs(drag + inertia), friction * np.maximum(pressing - lift, 0) + passive
    factor = quotient(resistance, push + downhill)
    demand = given_or(worst_demand, required * push + friction * lift)
    against_sliding = quotient(demand - passive, friction * np.cos(slope) - required * np.sin(slope))
    return Answers(
        {
            **pipe.outputs(),
            **flow.outputs,
            "critical_phase_deg": phase,
            "velocity_m_s": velocity,
            "acceleration_m_s2": np.where(load.forced, np.nan, acceleration),
            **dict(zip(FORCE_KEYS, (drag, lift, inertia), strict=True)),
            "soil_resistance_n_m": resistance,
            "lateral_safety_factor": factor,
            "vertical_safety_factor": quotient(pressing, peak_lift),
            "required_submerged_weight_n_m": np.maximum(peak_lift / np.cos(slope), against_sliding),
            **verdicts(
                lateral=np.where(push + downhill == 0, 0.0, quotient(required, factor)),
                uplift=quotient(peak_lift, pressing),
                flotation=pipe.flotation(options.minimum_specific_gravity),
            ),
        },
        {
            **pipe.intermediates(),
            **flow.intermediates,
            "contact_depth_m": sunk,
            "total_passive_resistance_n_m": passive,
            "peak_lift_n_m": peak_lift,
            "sliding_demand_n_m": demand,
            "cyclic": load.cyclic,
        },
        [
            pipe.caution(),
            *flow.cautions,
            Caution(BURIED, options.embedment_m >= diameter, {"embedment_m": options.embedment_m}),
        ],
    )


def _sweep(terms: Floats) -> Floats:
    """The phase of the least safety factor, and the cycle's largest γ·(F_D + F_I) + μ·F_L."""
    found = np.empty((2, terms.shape[1]))
    cos, sin = np.cos(_QUARTER), np.sin(_QUARTER)
    for rows in blocks(terms.shape[1], 160):
        steady, wave, drag, lift, inertia, friction, required, pressing, downhill, passive = terms[:, rows, None]
        square = (steady + wave * cos) ** 2
        push, relief = drag * square + inertia * sin, friction * lift * square
        load = push + downhill
        # A phase without load is the safest, rather than 0/0.
        factor = np.where(load > 0, np.maximum(friction * pressing - relief, 0) + passive, 1) / np.maximum(load, 1e-200)
        found[0, rows] = (factor <= factor.min(axis=1, keepdims=True) + 1e-9).argmax(axis=1)
        found[1, rows] = (required * push + relief).max(axis=1)
    return found


def required_concrete(pipe: Pipe, load: Load, current: Current, chosen: Coefficients, options: Options) -> Floats:
    """The least total thickness that passes every check; NaN if none does, or the concrete cannot be varied."""
    count = section_count(pipe, load, current, chosen, options)
    pipe, load, current = pipe.spread(count), load.spread(count), current.spread(count)
    chosen, options = chosen.spread(count), options.spread(count)

    def passes(rows: Rows, thickness_m: Floats) -> Mask:
        trial = pipe.take(rows).with_concrete(thickness_m)
        answers = static_stability(trial, load.take(rows), current.take(rows), chosen.take(rows), options.take(rows))
        return answers.outputs["passes"]

    enough = first_passing(passes, np.zeros(count), np.where(_can_vary(pipe, load), _MILLIMETRE, np.nan))
    rows = np.flatnonzero(enough > 0)
    for halving in range(1, 17 if len(rows) else 0):
        thinner = enough[rows] - _MILLIMETRE / 2**halving
        enough[rows] = np.where(passes(rows, thinner), thinner, enough[rows])
    return enough


def _can_vary(pipe: Pipe, load: Load) -> Mask:
    return ~np.isnan(pipe.concrete_density_kg_m3) & ~load.forced


def columns(cases: Sequence[Inputs]) -> tuple[Pipe, Load, Current, Coefficients, Options]:
    return Pipe.of(cases), Load.of(cases), Current.of(cases), Coefficients.of(cases), Options.of(cases)


def compute(cases: Sequence[Inputs]) -> list[Result]:
    groups = columns(cases)
    answers, concrete = static_stability(*groups), required_concrete(*groups)
    return replace(
        answers,
        outputs=answers.outputs | {"required_concrete_thickness_m": concrete},
        cautions=[*answers.cautions, no_concrete_enough(_can_vary(*groups[:2]) & np.isnan(concrete))],
    ).results()


def cycle_chart(case: Inputs) -> Chart:
    pipe, load, current, chosen, options = columns([case])
    phases = np.arange(0.0, 361, 2)
    with np.errstate(all="ignore"):
        cycle = static_stability(pipe, replace(load, phase_deg=phases), current, chosen, options).outputs
        outputs = static_stability(pipe, load, current, chosen, options).results()[0].outputs
    downhill = np.maximum(cycle["submerged_weight_n_m"], 0) * np.sin(np.radians(abs(case.seabed_slope_deg)))
    total = np.abs(cycle["drag_force_n_m"] + cycle["inertia_force_n_m"]) + downhill
    critical = abs(outputs["drag_force_n_m"] + outputs["inertia_force_n_m"]) + downhill[0]
    return Chart(
        _("Forces through a wave cycle"),
        Axis(_("Wave phase"), "phase_deg", limits=(0, 360)),
        Axis(_("Force"), "force_n_m"),
        [
            *(Series(label, phases, cycle[key]) for key, label in zip(FORCE_KEYS, FORCE_LABELS, strict=True)),
            Series(_("Lateral load"), phases, total),
            Series(
                _("Lateral load allowed"), phases, cycle["soil_resistance_n_m"] / case.required_safety_factor, "limit"
            ),
            Series(_("Critical phase"), [outputs["critical_phase_deg"] % 360], [critical], "mark"),
        ],
    )


def pictures(case: Inputs, result: Result) -> list[Chart]:
    if case.drag_force_n_m is not None:
        return []
    return [
        *([cycle_chart(case)] if result.outputs["wave_velocity_m_s"] else []),
        *concrete_chart(static_stability, columns([case]), case.required_safety_factor),
        *coefficient_chart(case.coefficient_set, result.outputs),
    ]


METHOD = Method("stability_static", 1, Inputs, compute, WORKING, pictures)
