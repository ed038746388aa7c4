"""A batch of assets of one kind, from their exposures to their rows."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import prefetch_related_objects

from analyses.assessing import load_facts
from analyses.checking import Facts
from analyses.methods.notices import Notice, _
from analyses.models import TriageRow, Urgency
from analyses.models.triage import Rules
from analyses.triage import pipelines, screening
from analyses.triage.concern import IN_LINE_KINDS, Concern, concerns, consequence_of
from analyses.triage.loads import Load, load_of
from analyses.triage.seas import Exposure, Level, Sea
from analyses.triage.structures import depth_of, try_structure
from analyses.triage.trials import Trial
from assets.models import Storm

NO_POSITION = Notice("triage_no_position", _("It has no position, so its sea is not known."))
NOT_REACHED = Notice("triage_not_reached", _("The storm did not reach it."))
DATES_UNKNOWN = Notice("triage_dates_unknown", _("Its dates are not known, so it is taken to have stood."))


@dataclass(frozen=True)
class Terms:
    """What all the batches of one triage share."""

    storm: Storm
    days: tuple[date, date]
    rules: Rules
    # Solve every case through the engine, with nothing screened.
    thorough: bool = False


def rows_of(terms: Terms, exposures: Sequence[Exposure]) -> list[TriageRow]:
    """The exposures share their kind and their day, and all were reached or none."""
    first, by_key = exposures[0], {exposure.key: exposure for exposure in exposures}
    is_line = first.kind == "pipeline"
    checks = () if not first.reached else pipelines.CHECKS if is_line else screening.CHECKS
    facts = load_facts(list(by_key), first.day, checks, IN_LINE_KINDS if is_line else ())
    if not facts:
        return []
    if first.kind == "riser":
        prefetch_related_objects([each.asset for each in facts], "on_platform", "of_pipeline")
    pairs = [(each, by_key[each.asset.pk]) for each in facts]
    found = concerns(facts, terms.storm, terms.days)
    trials: list[list[Trial]]
    if not first.reached:
        trials = [[] for _each in facts]
    elif is_line:
        trials = pipelines.try_pipelines(pairs, terms.thorough)
    else:
        stored = screening.stored_entries(facts)
        trials = [
            _screened(*pair, entries, found[pair[1].key], terms) or try_structure(*pair, terms.thorough)
            for pair, entries in zip(pairs, stored, strict=True)
        ]
    return [_row(*pair, tried, found[pair[1].key], terms.rules) for pair, tried in zip(pairs, trials, strict=True)]


def _condition(concern: Concern, rules: Rules) -> float:
    return rules["poor_condition"] if concern.weakened else 1.0


def _screened(facts: Facts, exposure: Exposure, stored: Any, concern: Concern, terms: Terms) -> list[Trial]:
    """A limit is good enough only where it calls for no inspection."""
    trials = [] if terms.thorough else screening.screen(facts, exposure, stored)
    limit = max((trial.load or 0 for trial in trials), default=0)
    return trials if limit <= min(1, terms.rules["inspect_above"] / _condition(concern, terms.rules)) else []


def _highest_sea(asset: Any, exposure: Exposure, level: Level) -> Sea:
    if not exposure.reached or asset.kind != "pipeline":
        return exposure.sea(level, depth_of(asset) if exposure.reached else None)
    sections = asset.sections.all()
    places: list[Any] = [
        (each.water_depth_m, (each.kp_start_m, each.kp_end_m)) for each in sections if each.placement != "onshore"
    ]
    covered_m = sum(each.kp_end_m - each.kp_start_m for each in sections)
    # Where no section says how deep the water is, nothing limits the sea.
    places += [(None, None)] if not sections or covered_m < 0.99 * (asset.length_m or 0) else []
    return max((exposure.sea(level, *place) for place in places), default=exposure.sea(level, 0.0))


def _row(facts: Facts, exposure: Exposure, trials: list[Trial], concern: Concern, rules: Rules) -> TriageRow:
    asset = facts.asset
    consequence, grave = consequence_of(asset)
    load = Load(reasons=[[NOT_REACHED() if exposure.has_sea else NO_POSITION()]])
    if exposure.reached:
        load = load_of(asset, exposure, trials, rules)
    notes = [*concern.weakened, *grave, *([DATES_UNKNOWN()] * exposure.dates_unknown)] * exposure.has_sea
    reasons = [*([note] for note in concern.reported), *load.reasons, *([note] for note in notes)]
    row = TriageRow(
        asset_id=asset.pk,
        passed_on=exposure.day,
        distance_m=exposure.distance_m,
        basis=exposure.given.basis if exposure.given else "",
        condition=_condition(concern, rules),
        consequence=rules[consequence],
        exposure_only=load.exposure_only,
        damage_reported=bool(concern.reported),
        reasons=[[note.stored() for note in reason] for reason in reasons],
        gaps=load.gaps,
        cautions=exposure.cautions if exposure.reached and not exposure.given else [],
    )
    if exposure.has_sea:
        sea = _highest_sea(asset, exposure, "estimate")
        row.significant_wave_height_m, row.peak_period_s = sea.significant_wave_height_m, sea.peak_period_s or None
        row.wind_speed_m_s, row.surface_current_m_s = sea.wind_speed_m_s, sea.surface_current_m_s
        row.upper_wave_height_m = _highest_sea(asset, exposure, "upper").significant_wave_height_m
        row.load, row.score = load.value, min(load.value, rules["load_cap"]) * row.condition * row.consequence
    if load.fails or concern.reported:
        row.urgency = Urgency.INSPECT_FIRST.value
    elif exposure.has_sea:
        limits = ((Urgency.INSPECT, rules["inspect_above"]), (Urgency.WATCH, rules["watch_above"]))
        row.urgency = next(
            (name for name, least in limits if load.value * row.condition > least), Urgency.ROUTINE
        ).value
    return row
