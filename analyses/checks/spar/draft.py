"""The draft that the weights and lines give, and what a survey of the draft or air gap leaves unexplained."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from analyses.case import Case
from analyses.checking import Check, Facts, Outcome, Subject
from analyses.checks.spar.chaining import DRAFT, SURVEY, TITLES, SparSubject, earlier, is_spar
from analyses.checks.spar.hull import hull_case
from analyses.checks.spar.lines import greatest, put_lines
from analyses.checks.spar.places import Places, latest
from analyses.methods.notices import Notice, _
from analyses.models import Run
from assets.as_found import AsFound
from assets.models import Finding

METHOD = "spar_draft"
PREFETCH = (
    *("hull_sections", "weights", "wind_areas", "heave_plates", "compartments", "field__design_storms"),
    *("mooring_lines__segments", "anchor_piles__soil_layers"),
)

FROM_AIR_GAP = Notice("spar_draft_from_air_gap", _("The level of the deck less the least air gap measured"))
DECK_AS_SURVEYED = Notice("spar_deck_as_surveyed", _("The surveyed draft plus the least air gap measured"))
SURVEYED_ON = Notice("spar_surveyed_on", _("Survey of {inspected_on}"))
FLOATS_AT = Notice("spar_floats_at", _("The hull floats at {draft_m}."))
UNEXPLAINED = Notice("spar_unexplained_mass", _("The weights on record leave {mass_kg} unexplained."))


@dataclass
class Floating(SparSubject):
    def conclude(self, run: Run, outcomes: Sequence[Outcome]) -> None:
        if "unexplained_mass_kg" in run.outputs:
            run.notes.insert(0, UNEXPLAINED(mass_kg=run.outputs["unexplained_mass_kg"]).stored())
        elif "draft_m" in run.outputs:
            run.notes.insert(0, FLOATS_AT(draft_m=run.outputs["draft_m"]).stored())
        super().conclude(run, outcomes)


def _last_survey(facts: Facts) -> tuple[list[Finding], list[Finding]]:
    """Its readings of the draft and of the air gap."""
    readings = latest(facts.found.standing("draft", "air_gap"))
    return [each for each in readings if each.kind == "draft"], [each for each in readings if each.kind == "air_gap"]


def put_deck_level(case: Case, facts: Facts) -> None:
    """The deck's level on record, or as measured by the last survey that read both the draft and the air gap."""
    case.want(facts.asset, "deck_z_m")
    drafts = [each for each in facts.found.standing("draft") if each.draft_m is not None]
    days = {each.inspected_on for each in drafts}
    gaps = latest(
        [each for each in facts.found.standing("air_gap") if each.air_gap_m is not None and each.inspected_on in days]
    )
    if gaps:
        gap = min(gaps, key=lambda each: each.air_gap_m)
        draft = max((each for each in drafts if each.inspected_on == gap.inspected_on), key=lambda each: each.draft_m)
        case.put(
            "deck_z_m", draft.draft_m + gap.air_gap_m, DECK_AS_SURVEYED(), [(draft, "draft_m"), (gap, "air_gap_m")]
        )


def _floating(facts: Facts, at_survey: bool = False) -> Case:
    places = Places(facts)
    case = hull_case(METHOD, facts, places, surveyed=not at_survey)
    # The mooring method starts from every line intact, but a survey sees the hull as it is.
    lines = [line for line in places.lines if not (at_survey and line in places.lost)]
    put_lines(case, facts.asset, lines, places, strength=False)
    return case


def survey(facts: Facts) -> Iterator[Subject]:
    drafts, gaps = _last_survey(facts) if is_spar(facts) else ([], [])
    if not (drafts or gaps):
        return
    day, now = (drafts or gaps)[0].inspected_on, facts.found
    case = _floating(replace(facts, day=day, found=AsFound(day, now.inspections, now.history, now.repairs)), True)
    greatest(case, drafts, "draft_m", "surveyed_draft_m")
    for finding in (finding for finding in gaps if finding.air_gap_m is None):
        case.lack(finding, "air_gap_m", runnable=True)
    deck = Case(METHOD)
    put_deck_level(deck, facts)
    if "surveyed_draft_m" not in case.values:
        read = [finding for finding in gaps if finding.air_gap_m is not None]
        if read and "deck_z_m" in deck.values:
            gap = min(read, key=lambda finding: finding.air_gap_m)
            uses = [(facts.asset, "deck_z_m"), (gap, "air_gap_m")]
            case.put("surveyed_draft_m", deck.values["deck_z_m"] - gap.air_gap_m, FROM_AIR_GAP(), uses)
        else:
            case.gaps += deck.gaps
            case.runnable = False
    label, readings = [SURVEYED_ON(inspected_on=day.isoformat())], facts.found.standing("draft", "air_gap")
    yield Floating("asset", label, [case], assesses=readings, is_step=True, facts=facts)


def draft(facts: Facts) -> Iterator[Subject]:
    if is_spar(facts):
        case = _floating(facts)
        if not earlier(facts, SURVEY):
            case.take(facts.asset, design_draft_m="draft_m")
        # Where records are lacking, the mooring's own row names them.
        if case.runnable or not case.gaps:
            yield Floating("asset", cases=[case], is_step=True, facts=facts)


CHECKS = (
    Check(
        SURVEY,
        TITLES[SURVEY],
        ("platform",),
        (METHOD,),
        survey,
        own_rules=(_("The last survey of the draft or air gap is compared with the weights and findings of its day."),),
    ),
    Check(DRAFT, TITLES[DRAFT], ("platform",), (METHOD,), draft, prefetch=PREFETCH, after=(SURVEY,)),
)
