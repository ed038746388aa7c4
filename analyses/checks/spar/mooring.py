"""Whether a Spar holds station in each design storm, from every heading, as found and with each line lost in turn."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from analyses.case import Case
from analyses.checking import Check, Facts, Outcome, Subject
from analyses.checks.spar.chaining import (
    AS_FOUND,
    DRAFT,
    LINE_LOST,
    MOORING,
    TITLES,
    SparSubject,
    carry,
    earlier,
    is_spar,
    limit,
    wait_for,
)
from analyses.checks.spar.hull import hull_case
from analyses.checks.spar.lines import put_lines
from analyses.checks.spar.pictures import first_picture
from analyses.checks.spar.places import Places
from analyses.methods.notices import Notice, _
from analyses.models import Run
from analyses.storm_at_depth import storm_cases

METHOD = "spar_mooring"
HEADING_STEP_DEG = 10
# The top of the range that Romero Galindo 2007 gives for a hull.
FOULED_DRAG_COEFFICIENT = 1.2

STATES = {
    AS_FOUND: Notice("spar_as_found", _("Mooring as found")),
    LINE_LOST: Notice("spar_each_line_lost", _("Each line lost in turn")),
}
ALL_ROUND = Notice("spar_all_round", _("Every 10°, and along each line"))
ROUGH = Notice("spar_rough_hull", _("Marine growth makes the hull rough"))
FOUND_LOST = Notice("spar_found_lost", _("Lines found lost: {lines}."), headline=True)
GOVERNS = Notice("spar_governing_heading", _("Worst with the loads towards {heading_deg}."), headline=True)
GOVERNS_LOST = Notice(
    "spar_governing_loss", _("Worst with the loads towards {heading_deg} and without line {lines}."), headline=True
)


def put_wind_areas(case: Case, spar: Any) -> None:
    if not spar.wind_areas.all():
        case.lack(spar, "wind_areas")
    case.rows("wind_areas", spar.wind_areas.all(), ("area_m2", "z_m", "shape_coefficient"))


@dataclass
class Station(SparSubject):
    def conclude(self, run: Run, outcomes: Sequence[Outcome]) -> None:
        if governing := run.outputs.get("governing"):
            heading = governing["heading_deg"]
            lost = ", ".join(run.outputs["lines"][index]["name"] for index in governing["broken_lines"])
            note = GOVERNS_LOST(heading_deg=heading, lines=lost) if lost else GOVERNS(heading_deg=heading)
            run.notes.insert(0, note.stored())
        super().conclude(run, outcomes)


def _base(facts: Facts, places: Places) -> Case:
    spar = facts.asset
    case = hull_case(METHOD, facts, places)
    put_lines(case, spar, places.lines, places)
    put_wind_areas(case, spar)
    case.want(spar, "drag_coefficient")
    if places.hull_growth and spar.fouled_drag_coefficient:
        case.take(spar, drag_coefficient="fouled_drag_coefficient")
    elif places.hull_growth and (spar.drag_coefficient or 0) < FOULED_DRAG_COEFFICIENT:
        case.put("drag_coefficient", FOULED_DRAG_COEFFICIENT, ROUGH(), stand_in=True)
    limit(case, spar, "offset_limit_ratio", "allowable_heave_m", "allowable_tilt_deg")
    along = ((line.azimuth_deg + 180) % 360 for line in places.lines if line.azimuth_deg is not None)
    case.put("headings_deg", sorted({*map(float, range(0, 360, HEADING_STEP_DEG)), *along}), ALL_ROUND())
    if places.lost:
        lost = [index for index, line in enumerate(places.lines) if line in places.lost]
        case.put("broken_lines", lost, uses=[(each, "location") for found in places.lost.values() for each in found])
        case.notes.append(FOUND_LOST(lines=", ".join(str(places.lines[index]) for index in lost)))
    afloat = earlier(facts, DRAFT)
    if afloat and "draft_m" in afloat.outputs:
        carry(case, "draft_m", afloat.outputs["draft_m"], afloat)
    else:
        wait_for(case, DRAFT)
    return case


def subjects(facts: Facts) -> Iterator[Subject]:
    if not is_spar(facts):
        return
    spar, places = facts.asset, Places(facts)
    for state, label in STATES.items():
        base = _base(facts, places)
        damaged = state == LINE_LOST or places.lost
        limit(base, spar, tension_limit_ratio="damaged_tension_limit_ratio" if damaged else "tension_limit_ratio")
        if state == LINE_LOST:
            base.put("lose_each_line", True)
        cases = []
        for case, storm in storm_cases(base, spar, spar.water_depth_m):
            if storm:
                storm.need(case, "significant_wave_height_m", "peak_period_s")
                storm.need(case, "wind_speed_m_s", "current_profile", "tide_m", "peak_enhancement", runnable=True)
                storm.take(case, "air_density_kg_m3")
            cases.append(case)
        keep = ("envelope", "worst.max_heave_m", "governing.heading_deg", "worst.max_offset_m", "worst.max_tension_n")
        yield Station(state, [label()], cases, assesses=places.on_lines, keep=keep, facts=facts)
        # One row is enough to name what is lacking.
        if all(case.gaps and not case.runnable for case in cases):
            return


CHECKS = (
    Check(
        MOORING,
        TITLES[MOORING],
        ("platform",),
        (METHOD,),
        subjects,
        after=(DRAFT,),
        own_rules=(
            _("Each design storm is taken from every heading, whatever direction its record gives."),
            _("Of several readings on a segment the greatest counts; of a line's tensions, the latest."),
        ),
        asset_pictures=first_picture,
    ),
)
