"""Whether a Spar floats upright in each design storm, as found and with each compartment flooded in turn."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from analyses.case import Case
from analyses.checking import NAMED, Check, Facts, Outcome, Subject
from analyses.checks.spar.chaining import (
    AS_FOUND,
    DRAFT,
    MOORING,
    SparSubject,
    build_on,
    carry,
    earlier,
    is_spar,
    limit,
    wait_for,
)
from analyses.checks.spar.draft import put_deck_level
from analyses.checks.spar.hull import flood, hull_case, hull_findings
from analyses.checks.spar.lines import put_lines
from analyses.checks.spar.mooring import put_wind_areas
from analyses.checks.spar.pictures import first_picture
from analyses.checks.spar.places import Places
from analyses.methods.notices import Notice, _
from analyses.models import Run
from analyses.storm_at_depth import storm_cases
from analyses.verdicts import Verdict

METHOD, FLOODING = "spar_stability", "spar_flooding"
SPARE = "spare_deck_load_kg"
DAMAGED_WIND_M_S = 25.8
LEAST_HEAVE_M = 2.0

EACH_FLOODED = Notice("spar_each_flooded", _("Each compartment flooded in turn"))
MEAN_LEVEL = Notice("spar_mean_fairlead", _("The mean level of the fairleads"))
DECK_CENTRE = Notice("spar_deck_centre", _("The centre of the weights on deck"))
REDUCED_WIND = Notice("spar_reduced_wind", _("The wind of the reduced storm, from memory of the stability rules"))
NO_STRAKES = Notice("spar_no_strakes", _("No strakes are on record"))
WORST_FLOODED = Notice("spar_worst_flooded", _("Worst with “{name}” flooded."), headline=True)
FOUND_FLOODED = Notice(
    "spar_found_flooded",
    _("Found flooded: {names}. The hull is judged in the reduced storm only, so empty it before a design storm."),
    headline=True,
)
SPARE_LOAD = Notice("spar_spare_load", _("Deck load that can still be added: {spare_deck_load_kg}."), headline=True)
SPARE_WHEN_FLOODED = Notice(
    "spar_spare_when_flooded", _("Flooding alone would limit the deck load that can be added to {spare_deck_load_kg}.")
)
SPARE_IGNORES_FLOODING = Notice(
    "spar_spare_ignores_flooding",
    _("The spare deck load does not allow for flooding, which has no full result."),
    headline=True,
)


@dataclass
class Upright(SparSubject):
    # What flooding leaves for the deck.
    most_spare_kg: float = float("inf")

    def conclude(self, run: Run, outcomes: Sequence[Outcome]) -> None:
        if run.verdict == Verdict.FAIL:
            run.derived[SPARE] = 0.0
        elif run.verdict == Verdict.PASS:
            run.derived[SPARE] = min(self.most_spare_kg, *(each.outputs[SPARE] for each in outcomes))
        if run.check_name == FLOODING and run.outputs:
            run.notes.insert(0, WORST_FLOODED(**outcomes[0].case.label[0].values).stored())
        elif run.verdict == Verdict.PASS:
            run.add_note(SPARE_LOAD(spare_deck_load_kg=run.derived[SPARE]))
        super().conclude(run, outcomes)


def _put_mooring(case: Case, facts: Facts, places: Places) -> None:
    spar, pull = facts.asset, f"vertical_loads.{case.count('vertical_loads')}"
    afloat, moored = earlier(facts, DRAFT), earlier(facts, MOORING, AS_FOUND)
    heave_m = spar.heave_amplitude_m
    case.take(spar, "heave_amplitude_m")
    if not (afloat and afloat.outputs):
        if spar.mooring_vertical_load_n is None and places.lines:
            lines = Case(METHOD)
            put_lines(lines, spar, places.lines, places, strength=False)
            case.gaps += [gap for gap in lines.gaps if gap not in case.gaps]
            wait_for(case, DRAFT)
        else:
            case.need(spar, "fairlead_z_m")
            case.need(spar, at=pull, force_n="mooring_vertical_load_n", z_m="fairlead_z_m")
            case.take(spar, "mooring_surge_stiffness_n_m", "mooring_heave_stiffness_n_m")
            # With lines, the draft check makes this comparison.
            case.take(spar, design_draft_m="draft_m")
        return
    carry(case, f"{pull}.force_n", afloat.outputs["vertical_load_n"], afloat)
    level_m = sum(line.fairlead_z_m for line in places.lines) / len(places.lines)
    for path in (f"{pull}.z_m", "fairlead_z_m"):
        case.put(path, level_m, MEAN_LEVEL(), [(line, "fairlead_z_m") for line in places.lines])
    if moored:
        build_on(case, moored)
    if moored and moored.outputs:
        for key in ("surge_stiffness_n_m", "heave_stiffness_n_m"):
            carry(case, f"mooring_{key}", moored.outputs["calm"][key], moored)
        found_m = max(each["kept"].get("worst.max_heave_m", 0.0) for each in moored.cases)
        if found_m > (LEAST_HEAVE_M if heave_m is None else heave_m):
            carry(case, "heave_amplitude_m", found_m, moored)


def _base(facts: Facts, places: Places) -> Case:
    spar = facts.asset
    case = hull_case(METHOD, facts, places)
    put_wind_areas(case, spar)
    put_deck_level(case, facts)
    case.want(spar, "deck_half_width_m", "free_surface_inertia_m4")
    if spar.water_depth_m is None:
        case.lack(spar, "water_depth_m")
    case.take(spar, "strakes")
    if spar.strakes is None:
        case.put("strakes", False, NO_STRAKES(), stand_in=True)
    limit(case, spar, "minimum_gm_m", "required_air_gap_m", "limit_angle_deg")
    _put_mooring(case, facts, places)
    if (deck_m := spar.deck_z_m) is not None:
        aboard = (each for each in spar.weights.all() if each.aboard_on(facts.day) and each.mass_kg)
        on_deck = [each for each in aboard if (each.z_m or 0) >= deck_m]
        if on_deck:
            deck_m = sum(each.mass_kg * each.z_m for each in on_deck) / sum(each.mass_kg for each in on_deck)
        case.put("spare_load_z_m", deck_m, DECK_CENTRE(), [(each, "z_m") for each in on_deck])
    return case


def _in_storms(base: Case, spar: Any) -> Iterator[Case]:
    damaged = bool(base.count("flooded_compartments"))
    if damaged:
        limit(base, spar, allowable_heel_deg="damaged_heel_deg", required_area_ratio="damaged_area_ratio")
    else:
        limit(base, spar, "allowable_heel_deg", "required_area_ratio")
    for case, storm in storm_cases(base, spar, spar.water_depth_m):
        if storm:
            storm.need(case, "wind_speed_m_s", "wave_height_m", "tide_m", "peak_period_s", runnable=True)
            storm.take(case, "air_density_kg_m3", "current_profile")
        # A storm that is being tried is not the reduced one.
        if damaged and not spar.seas_tried:
            case.put("wind_speed_m_s", DAMAGED_WIND_M_S, REDUCED_WIND(), stand_in=True)
            limit(case, spar, wind_speed_m_s="damaged_wind_speed_m_s", wave_height_m="damaged_wave_height_m")
        yield case


def flooding(facts: Facts) -> Iterator[Subject]:
    if not is_spar(facts):
        return
    spar, places, label = facts.asset, Places(facts), [EACH_FLOODED()]
    if not spar.compartments.all():
        yield Subject.lacking("asset", METHOD, spar, "compartments", label=label)
        return
    base = _base(facts, places)
    cases: list[Case] = []
    for compartment in (each for each in spar.compartments.all() if each not in places.flooded):
        flood(case := base.branch(NAMED(name=compartment.name)), compartment)
        cases += _in_storms(case, spar)
    if cases:
        # The reduced storm would leave a flooded hull more to spare than the design storm leaves a sound one.
        most_kg = 0.0 if places.flooded else float("inf")
        keep = ("draft_m", "gm_m", "heel_deg")
        yield Upright("asset", label, cases, keep=keep, facts=facts, most_spare_kg=most_kg)


def stability(facts: Facts) -> Iterator[Subject]:
    if not is_spar(facts):
        return
    places = Places(facts)
    cases = list(_in_storms(_base(facts, places), facts.asset))
    subject = Upright("asset", cases=cases, assesses=hull_findings(facts, places), facts=facts)
    flooded = earlier(facts, FLOODING)
    if places.flooded:
        subject.most_spare_kg = 0.0
        subject.notes.append(FOUND_FLOODED(names=", ".join(each.name for each in places.flooded)))
    elif flooded and SPARE in flooded.derived:
        subject.most_spare_kg = flooded.derived[SPARE]
        subject.notes.append(SPARE_WHEN_FLOODED(spare_deck_load_kg=subject.most_spare_kg))
    elif any(case.runnable for case in cases):
        subject.notes.append(SPARE_IGNORES_FLOODING())
    yield subject


_SHARED: dict[str, Any] = {
    "own_rules": (
        _("The heave amplitude is the greater of that on record and the largest that the mooring check finds."),
        _("The spare deck load goes on the axis, with no ballast moved. It answers to stability, not to the mooring."),
    ),
    "results": {SPARE: _("Deck load that can still be added")},
}
CHECKS = (
    Check(FLOODING, _("Flooding"), ("platform",), (METHOD,), flooding, after=(MOORING,), **_SHARED),
    Check(
        "spar_stability",
        _("Hull stability"),
        ("platform",),
        (METHOD,),
        stability,
        after=(FLOODING,),
        asset_pictures=first_picture,
        **_SHARED,
    ),
)
