"""The concrete, mattresses or embedment with which a stretch passes all its load cases, for many at once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from analyses.methods.sea.columns import Answers, Floats, Mask, Rows, given_or
from analyses.methods.stability import stability_absolute, stability_spectral, stability_static
from analyses.methods.stability.pipe import THICKEST_CONCRETE_M, first_passing

CONCRETE_STEP_M = 0.005
# Added weight is tried in steps and up to a limit, both in units of the pipe's buoyancy.
WEIGHT_STEP, HEAVIEST = 0.05, 20
EMBEDMENT_STEP = 0.01

CORES: dict[str, tuple[Callable[..., tuple[Any, ...]], Callable[..., Answers]]] = {
    "stability_static": (stability_static.columns, stability_static.static_stability),
    "stability_spectral": (stability_spectral.columns, stability_spectral.spectral_stability),
    "stability_absolute": (stability_absolute.columns, stability_absolute.absolute_stability),
}
# Takes a method's groups of columns, of which the first is the pipe and the last its options, and a value to try.
Change = Callable[[list[Any], Floats], None]


@dataclass(frozen=True)
class Remedy:
    """Three alternatives; `None` where no amount within the range tried is enough."""

    concrete_thickness_m: float | None
    extra_weight_n_m: float | None
    mattress_count: float | None
    embedment_m: float | None
    # Whether the heavier pipe would be outside the method's range.
    outside_validity: bool


def _concrete(groups: list[Any], thickness_m: Floats) -> None:
    groups[0] = groups[0].with_concrete(thickness_m)


def _weight(groups: list[Any], extra_n_m: Floats) -> None:
    groups[0] = replace(groups[0], added_weight_n_m=groups[0].added_weight_n_m + extra_n_m)


def _embedment(groups: list[Any], embedment_m: Floats) -> None:
    groups[-1] = replace(groups[-1], embedment_m=embedment_m)


class _Stretches:
    def __init__(self, method: str, cases: Sequence[Sequence[Any]]) -> None:
        columns, self.core = CORES[method]
        self.groups = columns([case for its_cases in cases for case in its_cases])
        self.counts = np.array([len(its_cases) for its_cases in cases])
        self.firsts = np.cumsum(self.counts) - self.counts

    def all_pass(self, change: Change, rows: Rows, values: Floats, within_range: bool = False) -> Mask:
        """Each further case is tried only where those before it have passed."""
        good = np.ones(len(rows), dtype=bool)
        for number in range(self.counts.max()):
            if (going := good & (number < self.counts[rows])).any():
                groups = [group.take(self.firsts[rows[going]] + number) for group in self.groups]
                change(groups, values[going])
                answers = self.core(*groups)
                good[going] = answers.outputs["passes"] & ~(answers.outside_validity & within_range)
        return good

    def least(self, change: Change, start: Floats, step: Floats, limit: Floats, within_range: bool = False) -> Floats:
        return first_passing(partial(self.all_pass, change, within_range=within_range), start, step, limit)

    def beyond_range(self, change: Change, values: Floats) -> Mask:
        beyond, rows = np.zeros(len(values), dtype=bool), np.flatnonzero(~np.isnan(values))
        beyond[rows] = ~self.all_pass(change, rows, values[rows], within_range=True)
        return beyond


def remedies(method: str, cases: Sequence[Sequence[Any]], mattress_n_m: Floats, deepest_ratio: float) -> list[Remedy]:
    """`cases` holds each stretch's validated inputs, worst first. Embedment is tried to `deepest_ratio` diameters.

    `mattress_n_m` is the weight of one mattress over each stretch's length, or NaN. The added weight is that of the
    concrete needed (Ávila Aranda 2002, §VI.4.1), or more if that would not pass. A heavier pipe may dig in less, so
    the whole number of mattresses is tried too.
    """
    stretches = _Stretches(method, cases)
    pipe = stretches.groups[0].take(stretches.firsts)
    diameter, lift = pipe.diameter_m, pipe.buoyancy_n_m
    with np.errstate(all="ignore"):
        step = np.where(np.isnan(pipe.concrete_density_kg_m3), np.nan, CONCRETE_STEP_M)
        next_step = (np.floor(pipe.concrete_thickness_m / CONCRETE_STEP_M + 1e-6) + 1) * CONCRETE_STEP_M
        concrete = stretches.least(_concrete, next_step, step, np.full(len(cases), THICKEST_CONCRETE_M))
        matching = pipe.with_concrete(concrete).weight_n_m - pipe.weight_n_m
        start = np.where(matching > 0, matching, WEIGHT_STEP * lift)
        weight = stretches.least(_weight, start, WEIGHT_STEP * lift, HEAVIEST * lift)
        fewest, more = np.maximum(np.ceil(weight / mattress_n_m), 2), np.ceil(WEIGHT_STEP * lift / mattress_n_m)
        more[np.isnan(weight)] = np.nan
        laid = stretches.least(_weight, fewest * mattress_n_m, more * mattress_n_m, weight + HEAVIEST * lift)
        shallowest = EMBEDMENT_STEP * diameter
        embedment = stretches.least(_embedment, shallowest, shallowest, deepest_ratio * diameter, within_range=True)
        beyond = stretches.beyond_range(_concrete, concrete) | stretches.beyond_range(_weight, given_or(laid, weight))
    found: dict[str, Any] = {"concrete_thickness_m": concrete, "extra_weight_n_m": weight, "embedment_m": embedment}
    found |= {"mattress_count": np.round(laid / mattress_n_m), "outside_validity": beyond}
    return [Remedy(**each.outputs) for each in Answers(found).results()]
