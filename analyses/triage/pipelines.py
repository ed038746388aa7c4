"""The stability and span checks of many pipelines, in a storm's seas."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from analyses.assessing import subjects_of
from analyses.checking import Check, Facts, Subject
from analyses.checks import check_named
from analyses.checks.stability.cases import SPECTRAL, STATIC, governing_method
from analyses.judging import judge
from analyses.methods import Refusal
from analyses.methods.stability import stability_spectral as spectral
from analyses.triage.seas import PERIOD_FACTORS, RIPPLE_M, SHORTEST_PERIOD_S, Exposure, Level
from analyses.triage.trials import Trial, unmet

STABILITY = "stability"
CHECKS = (STABILITY, "free_span")

Line = tuple[Facts, Exposure]
# The trials of one line.
Tried = tuple[Line, list[Trial]]


def try_pipelines(lines: Sequence[Line], thorough: bool = False) -> list[list[Trial]]:
    found: dict[int, list[Trial]] = {exposure.key: [] for _facts, exposure in lines}
    for check in filter(None, map(check_named, CHECKS)):
        in_arrays: list[Tried] = []
        singly: list[Tried] = []
        for line in lines:
            quick = not thorough and check.name == STABILITY and governing_method(line[0].asset) == SPECTRAL
            subjects = _subjects(check, line, "upper", (1.0,) if quick else PERIOD_FACTORS)
            trials = [Trial(check, subject) for subject in subjects]
            (in_arrays if quick else singly).append((line, trials))
            found[line[1].key] += trials
        _case_by_case(check, [*singly, *_in_arrays(in_arrays)], thorough)
    return list(found.values())


def _subjects(check: Check, line: Line, level: Level, factors: Sequence[float] = PERIOD_FACTORS) -> list[Subject]:
    facts, exposure = line
    regular = check.name == STABILITY and governing_method(facts.asset) == STATIC
    factors = factors if check.name == STABILITY and not regular else (1.0,)

    def seas(depth_m: float, stretch: Any) -> Iterator[Any]:
        sea = exposure.sea(level, depth_m, stretch)
        for factor in factors:
            yield sea._replace(peak_period_s=factor * sea.peak_period_s).as_design_storm(depth_m, regular=regular)

    facts.asset.seas_tried = seas
    subjects = subjects_of(check, facts)
    facts.asset.seas_tried = None
    return subjects


def _case_by_case(check: Check, tried: Sequence[Tried], thorough: bool) -> None:
    """A pipe can dig itself in under the upper sea and not under a lower one, so stability is always tried in both."""
    for trial, outcomes in _judged(check, tried, "upper"):
        trial.take_upper(outcomes)
    every = thorough or check.name == STABILITY
    tried = [(line, [trial for trial in trials if every or trial.fails_upper]) for line, trials in tried]
    for trial, outcomes in _judged(check, tried, "estimate"):
        trial.fails = unmet(outcomes)
    tried = [(line, [trial for trial in trials if trial.fails]) for line, trials in tried]
    for trial, outcomes in _judged(check, tried, "calm"):
        trial.fails_calm = unmet(outcomes)


def _judged(check: Check, tried: Sequence[Tried], level: Level) -> Iterator[tuple[Trial, list[Any]]]:
    cases = []
    for line, trials in tried:
        subjects = [trial.subject for trial in trials]
        if trials and (level != "upper" or check.name == STABILITY):
            subjects = _subjects(check, line, level)
        by_key = {subject.key: subject.cases for subject in subjects}
        cases += [(trial, by_key.get(trial.subject.key, [])) for trial in trials]
    outcomes = iter(judge([case for _trial, its_cases in cases for case in its_cases]))
    return ((trial, [next(outcomes) for _case in its_cases]) for trial, its_cases in cases)


def _in_arrays(tried: Sequence[Tried]) -> list[Tried]:
    """Build each case once, and change only its sea. Returns the trials that cannot be made in this way."""
    left: list[Tried] = []
    rows: list[tuple[Trial, Exposure]] = []
    inputs = []
    for line, trials in tried:
        left.append((line, []))
        for trial in trials:
            cases = trial.subject.cases
            try:
                read = [spectral.Inputs.read(case.inputs) for case in cases if case.runnable]
            except Refusal:
                read = []
            if len(read) < len(cases):
                left[-1][1].append(trial)
            else:
                trial.take_gaps(gap for case in cases for gap in case.gaps)
                rows += [(trial, line[1])] * len(read)
                inputs += read
    if not rows:
        return left
    columns = spectral.columns(inputs)
    for trial, load, fails, doubtful in _stability(rows, columns, "upper"):
        trial.take_load(SPECTRAL, {"lateral": load if load == load else None})
        trial.fails_upper |= fails
        trial.outside_validity |= doubtful
    for trial, _load, fails, _doubtful in _stability(rows, columns, "estimate"):
        trial.fails |= fails
    if failing := [index for index, (trial, _exposure) in enumerate(rows) if trial.fails]:
        rows, failed = [rows[index] for index in failing], [group.take(np.array(failing)) for group in columns]
        for trial, _load, fails, _doubtful in _stability(rows, failed, "calm"):
            trial.fails_calm |= fails
    return left


def _stability(rows: Sequence[tuple[Trial, Exposure]], columns: Any, level: Level) -> Iterator[tuple[Any, ...]]:
    pipe, storm, current, soil, options = columns
    places = zip(rows, storm.water_depth_m.tolist(), strict=True)
    seas = [exposure.sea(level, depth_m, trial.subject.stretch)[:5] for (trial, exposure), depth_m in places]
    height, period, _wind, _surface, bed = np.array(seas, dtype=float).T
    current = replace(current, current_speed_m_s=bed)
    for factor in (1.0,) if level == "calm" else PERIOD_FACTORS:
        periods = np.maximum(factor * period, SHORTEST_PERIOD_S)
        storm = replace(storm, significant_wave_height_m=np.maximum(height, RIPPLE_M), peak_period_s=periods)
        with np.errstate(all="ignore"):
            answers = spectral.spectral_stability(pipe, storm, current, soil, options)
        checks = {name: each["utilisation"].tolist() for name, each in answers.outputs["checks"].items()}
        for at, doubtful in enumerate(answers.outside_validity.tolist()):
            fails = {name for name, values in checks.items() if not values[at] <= 1}
            yield rows[at][0], checks["lateral"][at], fails, doubtful
