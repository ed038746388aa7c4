"""The checks of a riser or a Spar, in a storm's seas."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from analyses.assessing import Entry, subjects_of, try_out
from analyses.case import Case
from analyses.checking import Facts, Subject
from analyses.checks import checks_for
from analyses.checks.spar.chaining import DRAFT, LINE_LOST, MOORING, SURVEY
from analyses.judging import judge
from analyses.storm_at_depth import STORM
from analyses.triage.seas import Exposure, Level
from analyses.triage.trials import Trial, unmet
from assets.models import DesignStorm

RISER, HULL, PILES = "riser_stress", "spar_stability", "anchor_piles"
# The checks that the sea bears on, and those that they build on.
JUDGED, STEPS = (RISER, MOORING, HULL, PILES), (SURVEY, DRAFT)
# Under this load in the upper sea, the lower estimate is taken not to fail.
NEAR_FAILURE = 0.85


def try_structure(facts: Facts, exposure: Exposure, thorough: bool = False) -> list[Trial]:
    entries = list(_entries(facts, exposure, "upper"))
    trials = [Trial(entry.check, entry.subject) for entry in entries]
    for trial, entry in zip(trials, entries, strict=True):
        trial.take_upper(entry.outcomes)
    if not any(each.load is not None and (thorough or each.fails_upper or each.load > NEAR_FAILURE) for each in trials):
        return trials
    if facts.asset.kind == "riser" and not thorough and _fails_at_once(facts, exposure, entries[0], trials[0]):
        return trials
    same = exposure.sea("estimate", None) == exposure.sea("upper", None)
    failed = {each.key: each.fails_upper for each in trials} if same else _failures(facts, exposure, "estimate")
    in_calm = _failures(facts, exposure, "calm") if any(failed.values()) else {}
    for trial in trials:
        trial.fails, trial.fails_calm = failed.get(trial.key, set()), in_calm.get(trial.key, set())
    return trials


def _fails_at_once(facts: Facts, exposure: Exposure, upper: Entry, trial: Trial) -> bool:
    """Tries the heading that was worst in the upper sea, and calm water, on one frame. A failure spares the rest."""

    def cases(level: Level) -> list[Case]:
        with _tried(facts.asset, exposure, level):
            return next(each.cases for each in subjects_of(upper.check, facts) if each.key == upper.subject.key)

    estimate, calm = judge([cases("estimate")[upper.subject.cases.index(upper.outcomes[0].case)], *cases("calm")])
    trial.fails, trial.fails_calm = unmet([estimate]), unmet([calm])
    return bool(trial.fails)


@contextmanager
def _tried(asset: Any, exposure: Exposure, level: Level) -> Iterator[None]:
    asset.seas_tried = lambda depth_m, _stretch: [storm_on(asset, exposure, level, depth_m)]
    yield
    asset.seas_tried = None


def depth_of(asset: Any) -> float | None:
    platform = asset.on_platform if asset.kind == "riser" else asset
    return platform and platform.water_depth_m


def storm_on(asset: Any, exposure: Exposure, level: Level, depth_m: float) -> DesignStorm:
    # The estimate knows no tide or surge, so the design storms lend theirs.
    storms = asset.field.design_storms.all() if asset.field else ()
    tide_m = max((storm.tide_m or 0.0 for storm in storms), default=0.0)
    return exposure.sea(level, depth_m).as_design_storm(depth_m, tide_m, regular=asset.kind == "riser")


def is_in_the_storm(subject: Subject) -> bool:
    """Not the riser in operation or in another storm, nor a loss of line that has not happened."""
    ready = [case for case in subject.cases if case.runnable]
    stormy = any(note.code == STORM.code for case in ready for note in case.label)
    return subject.key != LINE_LOST and (stormy or not ready)


def _failures(facts: Facts, exposure: Exposure, level: Level) -> dict[tuple[str, str], set[str]]:
    return {(entry.check.name, entry.subject.key): unmet(entry.outcomes) for entry in _entries(facts, exposure, level)}


def _entries(facts: Facts, exposure: Exposure, level: Level) -> Iterator[Entry]:
    for check in checks_for(facts.asset.kind):
        if check.name in JUDGED or (check.name in STEPS and level == "upper"):
            with _tried(facts.asset, exposure, level):
                subjects = [each for each in subjects_of(check, facts) if check.name in STEPS or is_in_the_storm(each)]
            entries = [try_out(check, subject, facts) for subject in subjects]
            facts.runs[check.name] = {entry.subject.key: entry.run for entry in entries}
            yield from entries if check.name in JUDGED else ()
