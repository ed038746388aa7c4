"""The life that a riser has left: every hot spot, followed through its findings, repairs and storms."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from analyses.case import Case
from analyses.checking import Facts, Outcome, Subject
from analyses.checks.fatigue.as_built import state_key
from analyses.checks.fatigue.condition import AS_FOUND, FRAME_KINDS, FrameHistory, episodes
from analyses.checks.fatigue.frame_case import FrameSubject
from analyses.checks.fatigue.hot_spots import METHOD, FrameSpots, HotSpot, loading_of, plain_name, stored_spots
from analyses.checks.fatigue.stored_stresses import STORED, stored_subject_key, uses_model
from analyses.checks.fatigue.wall import WALL_KINDS, WallHistory, is_thinning, wall_found_m
from analyses.checks.fatigue.weld import PROTECTION_KINDS, is_unprotected, unprotected_episodes, weld_changes
from analyses.checks.unassessed import finding_label
from analyses.methods.fatigue.named_curves import SnCurve
from analyses.methods.fatigue.sea_blocks import Sea, nearest_heading, sea_blocks
from analyses.methods.notices import Note, Notice, _
from analyses.models import Run
from analyses.verdicts import Verdict
from assets.models import Finding

_LOCAL_KINDS = (*WALL_KINDS, "weld_flaw")
_RELEVANT_KINDS = (*_LOCAL_KINDS, *FRAME_KINDS, *PROTECTION_KINDS)

AGE = Notice("age_from_installation", _("From the date of installation"))
LIFE_LEFT = Notice("design_life_left", _("The design life that is left"))
LIFE_TOO_SHORT = Notice(
    "life_too_short", _("The life left, {remaining_life_years}, is less than the {required_life_years} required.")
)
USED_UP = Notice("life_used_up", _("The life is used up."))
CRACKED = Notice("riser_cracked", _("A crack was found. No life is given: the riser needs a fracture assessment."))
NO_FATIGUE_RUN = Notice("riser_no_fatigue_run", _("The fatigue check gave no stresses to build on. See its sheet."))
NOT_COUNTED = Notice(
    "riser_finding_not_counted",
    _("{kind} of {inspected_on}: this finding cannot be applied to these stresses, so the life may be shorter."),
)
STORM_NOT_COUNTED = Notice(
    "riser_storm_not_counted", _("The storm of {occurred_on} cannot be counted without a transfer function.")
)
STORM_IN_SCATTER = Notice(
    "riser_storm_in_scatter", _("The storm of {occurred_on} is within the wave scatter, and so is already counted.")
)
STORM_BLOCK = Notice("riser_storm_block", _("On the transfer function of the nearest heading, or else of the worst"))


@dataclass
class Life(FrameSubject):
    keep: tuple[str, ...] = ("remaining_life_years", "damage")
    facts: Any = None
    derived: dict[str, Any] = field(default_factory=dict)

    def severity(self, outcome: Outcome) -> float:
        """Of lives that are used up, the most damaged."""
        years = outcome.outputs["remaining_life_years"]
        return -float("inf") if years is None else -years or outcome.outputs["damage"]

    def conclude(self, run: Run, outcomes: Sequence[Outcome]) -> None:
        super().conclude(run, outcomes)
        run.derived |= self.derived
        for note in self.notes:
            if note.code in (NOT_COUNTED.code, STORM_NOT_COUNTED.code):
                run.add_note(note, Verdict.NOT_ASSESSABLE)
        # A thin wall may end the life at one place while another is the most damaged.
        run.utilisation = max((each.utilisation for each in outcomes if each.utilisation is not None), default=None)
        # The worst verdict need not be that of the shortest life.
        ages = [age for each in outcomes if (age := each.intermediates.get("end_age_years")) is not None]
        if not ages or not run.outputs:
            return
        left_years, required_years = min(ages) - run.inputs["age_years"], run.inputs["required_life_years"]
        run.end_of_life_on = self.facts.day_after(left_years)
        if run.outputs["passes"]:
            run.valid_until_on = run.end_of_life_on
        elif left_years > 0:
            run.add_note(LIFE_TOO_SHORT(remaining_life_years=left_years, required_life_years=required_years))
        else:
            run.add_note(USED_UP())


def subjects(facts: Facts) -> Iterator[Subject]:
    riser, frames = facts.asset, FrameHistory(facts)
    if cracks := facts.found.standing("crack"):
        notes = [CRACKED(), *(finding_label(crack)[0] for crack in cracks[:5])]
        yield Subject("asset", verdict=Verdict.NOT_ASSESSABLE.value, notes=notes)
        return
    if uses_model(riser):
        yield _from_the_model(facts, frames)
    if key := stored_subject_key(riser):
        yield _followed(Life(key, [STORED()], facts=facts), stored_spots(riser), frames)


def _local_findings(facts: Facts) -> list[Finding]:
    return [finding for finding in facts.found.history if finding.kind in _LOCAL_KINDS]


def _from_the_model(facts: Facts, frames: FrameHistory) -> Subject:
    built = facts.runs["fatigue"]["asset"]
    changed = {state: facts.runs["fatigue_as_found"].get(state_key(state), built) for state in frames.changed()}
    runs = [built, *changed.values()]
    if not all(run.outputs for run in runs):
        return Subject("asset", cases=[_unbuilt(facts, runs)])
    spots = list(FrameSpots(built, changed).all(_local_findings(facts)))
    for spot in spots:
        _inherit(spot.case, runs)
    derived = {key: built.outputs[key] for key in ("doubled_sway_life_ratio",) if key in built.outputs}
    life = Life("asset", facts=facts, derived=derived)
    return _followed(life, spots, frames, [each.finding for each in frames.episodes])


def _followed(life: Life, spots: list[HotSpot], frames: FrameHistory, modelled: Sequence[Finding] = ()) -> Life:
    """Takes the spots through the riser's past. `modelled` are the findings that their factors already hold."""
    facts = life.facts
    life.cases = [spot.case for spot in spots]
    for case in life.cases:
        _add_service(case, facts)
    if any(case.runnable for case in life.cases):
        counted = {*modelled, *_add_findings(facts, spots, frames, _local_findings(facts))}
        relevant = (each for each in facts.found.history if each.kind in _RELEVANT_KINDS)
        left_out = dict.fromkeys((each.kind, each.inspected_on) for each in relevant if each not in counted)
        life.notes += [NOT_COUNTED(kind=kind, inspected_on=day.isoformat()) for kind, day in left_out]
        life.assesses = [finding for finding in facts.found.standing() if finding in counted]
        life.notes += _add_storms(facts, spots)
    return life


def _unbuilt(facts: Facts, runs: Sequence[Run]) -> Case:
    case = Case(METHOD)
    _add_service(case, facts)
    _inherit(case, runs)
    case.runnable = False
    if any(not run.outputs and (run.notes or not run.gaps) for run in runs):
        case.cannot(NO_FATIGUE_RUN())
    return case


def _inherit(case: Case, runs: Sequence[Run]) -> None:
    """What keeps the stresses from passing keeps the life from passing too."""
    for run in runs:
        case.gaps += [gap for gap in run.gaps if gap not in case.gaps]
        notes = (Note(**stored) for stored in run.notes)
        case.notes += [note for note in notes if note.outside_validity and note not in case.notes]


def _add_service(case: Case, facts: Facts) -> None:
    riser = facts.asset
    case.need(riser, "outer_diameter_m")
    case.take(riser, "design_fatigue_factor")
    if not riser.installed_on:
        case.lack(riser, "installed_on")
    else:
        case.put("age_years", facts.age_years(), AGE(), [(riser, "installed_on")])
    if not riser.design_life_years:
        case.lack(riser, "design_life_years", runnable=True)
    left = max((riser.design_life_years or 0) - case.values.get("age_years", 0), 0.0)
    case.put("required_life_years", left, LIFE_LEFT(), [(riser, "installed_on"), (riser, "design_life_years")])


def _add_findings(facts: Facts, spots: list[HotSpot], frames: FrameHistory, local: list[Finding]) -> set[Finding]:
    """Gives each spot its `inspections`. Returns the findings that were taken into account."""
    names = {plain_name(spot.name) for spot in spots} - {""}
    has_classes = facts.asset.sn_curve in ("", "dnv_c203")
    usable = [finding for finding in local if _is_usable(finding, has_classes)]
    flaws = [each for each in episodes(facts.found, *_LOCAL_KINDS) if each.finding.scf or each.finding.weld_class]
    unprotected = unprotected_episodes(facts.found)
    protection = [finding for finding in facts.found.history if finding.kind in PROTECTION_KINDS]
    counted = {finding for finding in protection if has_classes or not is_unprotected(finding)}
    for spot in spots:
        if not (case := spot.case).runnable:
            continue
        here = [finding for finding in usable if spot.is_reached_by(finding, names)]
        counted.update(here)
        wall = WallHistory.of(facts, list(filter(is_thinning, here)), case.values["wall_thickness_m"])
        entries = [(age, {"wall_thickness_m": wall_m}, basis, behind) for age, wall_m, basis, behind in wall.entries]
        affecting = [*(each for each in flaws if each.finding in here), *unprotected]
        for day, changes, behind in weld_changes(spot, case.inputs, frames, affecting, facts.day):
            entries.append((facts.age_years(day), changes, AS_FOUND, behind))
        for index, (age, values, basis, behind) in enumerate(sorted(entries, key=lambda entry: entry[0])):
            uses = [(finding, column) for finding in behind for column in finding.assumed or ["kind"]]
            case.put(f"inspections.{index}", {"age_years": age, **values}, basis(), uses)
        if wall.entries:
            wall.add_thinning(case, facts)
    return counted


def _is_usable(finding: Finding, has_classes: bool) -> bool:
    if is_thinning(finding):
        return wall_found_m(finding, 1.0) is not None
    return has_classes if finding.weld_class else bool(finding.scf)


def _add_storms(facts: Facts, spots: list[HotSpot]) -> list[Note]:
    riser, notes = facts.asset, []
    scatter = [cell for cell in riser.field.scatter.all() if cell.probability] if riser.field else []
    covered_m = max((cell.significant_wave_height_m for cell in scatter), default=0.0)
    for storm in riser.riser_storms.all():
        if storm.occurred_on > facts.day:
            continue
        # Nothing says which seas lie behind stored ranges or a stored history.
        if not all(spot.transfer_functions for spot in spots):
            notes.append(STORM_NOT_COUNTED(occurred_on=storm.occurred_on.isoformat()))
        elif storm.significant_wave_height_m <= covered_m:
            notes.append(STORM_IN_SCATTER(occurred_on=storm.occurred_on.isoformat()))
        if storm.significant_wave_height_m <= covered_m:
            continue
        uses = [(storm, column) for column in ("significant_wave_height_m", "peak_period_s", "duration_s")]
        for spot in spots:
            if spot.transfer_functions and spot.case.runnable:
                value = {"age_years": facts.age_years(storm.occurred_on), "blocks": _storm_blocks(spot, storm)}
                spot.case.put(f"storms.{spot.case.count('storms')}", value, STORM_BLOCK(), uses)
    return notes


def _storm_blocks(spot: HotSpot, storm: Any) -> list[dict[str, float]]:
    transfers, built = spot.transfer_functions, spot.case.inputs
    if storm.wave_heading_deg is not None:
        transfers = [transfers[nearest_heading(transfers, storm.wave_heading_deg)]]
    sea = Sea(storm.significant_wave_height_m * spot.scale, storm.peak_period_s, storm.duration_s)
    found = [sea_blocks(each["transfer_function"], [sea], storm.peak_enhancement or 1.0) for each in transfers]
    loading = loading_of([block for (block,), _notes in found])
    damage = loading.cycle_damage(SnCurve.read(built["sn_curve"]).curve(), built["scf"]) * loading.cycles
    blocks, notes = found[int(damage.argmax())]
    spot.case.notes += notes
    return blocks
