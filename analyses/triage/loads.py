"""An asset's load in a storm, from its trials or else its exposure, with the reasons."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from analyses.assessing import EXEMPT
from analyses.case import Case, reference
from analyses.checking import WHOLE_ASSET
from analyses.methods import get_method
from analyses.methods.notices import Note, Notice, _
from analyses.methods.sea.sea_state import SeaState, bed_velocity
from analyses.models.triage import Rules
from analyses.storm_at_depth import storm_cases
from analyses.triage.seas import SHORTEST_PERIOD_S, Exposure
from analyses.triage.structures import depth_of
from analyses.triage.trials import Trial
from analyses.verdicts import Verdict
from assets.models import DesignStorm

# What a check with no capacity at all counts as.
UNBOUNDED_LOAD = 2.0
MOST_FAILURES, MOST_GAPS = 2, 12

CHECK = Notice("triage_check", "{check_label}")
FAILS = Notice("triage_fails", _("fails in this storm's sea."))
FAILS_CALM = Notice("triage_fails_calm", _("fails in calm water too, so the storm did not cause that."))
FAILS_BOTH = Notice("triage_fails_both", _("fails in this storm's sea, and on another count in calm water."))
MORE_FAILURES = Notice("triage_more_failures", _("Other places that fail: {count}."))
UTILISED = Notice("triage_utilised", _("utilisation {utilisation} in the upper sea ({criterion_label})."))
NO_CAPACITY = Notice("triage_no_capacity", _("no capacity is left in the upper sea."))
AT_MOST = Notice("triage_at_most", _("utilisation {utilisation} at most, going by its stored run in a harsher sea."))
DOUBTFUL = Notice("triage_doubtful", _("That check is outside its range of validity in this sea."))
BY_VELOCITY = Notice("triage_by_velocity", _("Exposure only: {velocity_m_s} at the seabed, against {reference_m_s}."))
BY_HEIGHT = Notice("triage_by_height", _("Exposure only: an upper sea of {height_m}, against {reference_m}."))
NO_CHECK = Notice("triage_no_check", _("No check judges this kind of platform in a sea."))
SHELTERED = Notice("triage_sheltered", _("It is buried or onshore, so the sea does not load it."))

# Notes that are worded one after another, as a sentence.
Reason = list[Note]


@dataclass
class Load:
    value: float = 0.0
    fails: bool = False
    exposure_only: bool = False
    reasons: list[Reason] = field(default_factory=list)
    gaps: list[dict[str, str]] = field(default_factory=list)


def load_of(asset: Any, exposure: Exposure, trials: Sequence[Trial], rules: Rules) -> Load:
    load = Load()
    failed = [trial for trial in trials if trial.fails]
    failed.sort(key=lambda trial: (trial.fails <= trial.fails_calm, -(trial.load or 0)))
    load.fails = bool(failed)
    load.reasons += [[*_place(trial), _failure(trial)] for trial in failed[:MOST_FAILURES]]
    if len(failed) > MOST_FAILURES:
        load.reasons.append([MORE_FAILURES(count=len(failed) - MOST_FAILURES)])
    if computed := [trial for trial in trials if trial.load is not None]:
        worst = max(computed, key=_counted)
        load.value = _counted(worst)
        load.reasons += [[*_place(worst), _utilisation(worst)], *([[DOUBTFUL()]] * worst.outside_validity)]
    unjudged = [trial for trial in trials if _is_unjudged(trial)]
    if unjudged or not trials:
        value, why = max(_exposures(asset, exposure, unjudged, rules), key=lambda pair: pair[0])
        load.value, load.exposure_only = max(load.value, value), True
        notes = (note for trial in unjudged for note in (*trial.notes, *trial.subject.notes))
        explained = list({note.code: note for note in notes}.values())[:2] if trials else [NO_CHECK()]
        load.reasons += [[why], *([note] for note in explained)]
        gaps = (_of_record(gap, exposure) for trial in unjudged for gap in trial.gaps)
        load.gaps = list({gap["column"]: gap for gap in gaps}.values())[:MOST_GAPS]
    elif not computed:
        load.reasons.append([SHELTERED()])
    return load


def _failure(trial: Trial) -> Note:
    if not trial.fails_calm:
        return FAILS()
    return FAILS_CALM() if trial.fails <= trial.fails_calm else FAILS_BOTH()


def _is_unjudged(trial: Trial) -> bool:
    subject = trial.subject
    set_aside = subject.verdict == Verdict.NOT_APPLICABLE and all(note.code != EXEMPT.code for note in subject.notes)
    return trial.incomplete or not (subject.cases or set_aside)


def _counted(trial: Trial) -> float:
    return UNBOUNDED_LOAD if trial.load == math.inf else trial.load or 0.0


def _place(trial: Trial) -> Reason:
    return [CHECK(check_label=trial.check.title), *(note for note in trial.subject.label if _names_a_place(note))]


def _names_a_place(note: Note) -> bool:
    return note.code != WHOLE_ASSET.code and bool(note.values)


def _utilisation(trial: Trial) -> Note:
    if trial.load == math.inf:
        return NO_CAPACITY()
    # Rounded up, so that 1.001 never reads as 1.
    utilisation = math.ceil(round(_counted(trial) * 100, 9)) / 100
    if trial.screened:
        return AT_MOST(utilisation=utilisation)
    criterion = get_method(trial.method).working.criteria.get(trial.criterion, trial.criterion)
    return UTILISED(criterion_label=criterion, utilisation=utilisation)


def _of_record(gap: dict[str, str], exposure: Exposure) -> dict[str, str]:
    """What the sea that was tried lacks is typed on the sea that was given."""
    if gap["record"] == reference(DesignStorm()):
        if exposure.given is None:
            return {"record": f"assets.asset:{exposure.key}", "column": "storm_seas"}
        columns = {"current_speed_m_s": "bed_current_m_s", "current_profile": "surface_current_m_s"}
        return {"record": reference(exposure.given), "column": columns.get(gap["column"], gap["column"])}
    return gap


def _exposures(asset: Any, exposure: Exposure, trials: Sequence[Trial], rules: Rules) -> Iterator[tuple[float, Note]]:
    """The stand-in for each check that could not be made."""
    places: dict[Any, float | None] = {None: None if asset.kind == "pipeline" else depth_of(asset)}
    if asset.kind == "pipeline":
        places = {trial.subject.stretch: _depth_under(asset, trial.subject.stretch) for trial in trials} or places
    for stretch, depth_m in places.items():
        sea = exposure.sea("upper", depth_m, stretch)
        height_m = sea.significant_wave_height_m
        if asset.kind == "pipeline" and depth_m:
            flow = bed_velocity(SeaState(height_m, max(sea.peak_period_s, SHORTEST_PERIOD_S), depth_m))
            velocity, usual = float(flow.outputs["significant_velocity_m_s"][0]), rules["reference_velocity_m_s"]
            yield velocity / usual, BY_VELOCITY(velocity_m_s=round(velocity, 2), reference_m_s=usual)
        else:
            design_m = _design_height_m(asset, depth_m) or rules["reference_wave_height_m"]
            yield height_m / design_m, BY_HEIGHT(height_m=round(height_m, 1), reference_m=design_m)


def _depth_under(line: Any, stretch: Any) -> float | None:
    section = stretch and line.section_at(sum(stretch) / 2)
    return section.water_depth_m if section else None


def _design_height_m(asset: Any, depth_m: float | None) -> float:
    storms = (storm for _case, storm in storm_cases(Case(""), asset, depth_m) if storm)
    return max((storm.value("significant_wave_height_m") or 0.0 for storm in storms), default=0.0)
