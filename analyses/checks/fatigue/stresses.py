"""The stresses and vortex shedding of a riser as found: in operation, in its design storms, and in storms it met."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

import numpy as np

from analyses.case import Case
from analyses.checking import NAMED, Facts, Outcome, Subject
from analyses.checks.fatigue.condition import FRAME_KINDS, FrameHistory, clamp_of, is_modelled
from analyses.checks.fatigue.frame_case import FrameSubject, frame_case, or_usual
from analyses.checks.fatigue.wall import is_thinning, rated, wall_found_m
from analyses.methods.fatigue.frame.centreline import along_profile
from analyses.methods.notices import Notice, _
from analyses.models import Run
from analyses.storm_at_depth import INTERPOLATED, StormAtDepth, storm_cases
from analyses.verdicts import Verdict
from assets.as_found import AsFound

_KEEP = ("max_combined_stress_pa", "max_displacement_m")

OPERATION = Notice("riser_in_operation", _("In operation"))
DESIGN_STORMS = Notice("riser_design_storms", _("Design storms"))
STORM_MET = Notice("riser_storm_met", _("Storm of {occurred_on}"))
TOWARDS = Notice("riser_towards", _("towards {heading_deg}"))
EVERY_HEADING = Notice("riser_every_heading", _("One of eight headings tried, for want of the storm's own"))
LARGEST_WAVE = Notice("riser_largest_wave", _("The largest wave of the sea: 1.86·H_s, at most 0.78·d, at 0.9·T_p"))
WALL_LOST = Notice("riser_wall_lost", _("The greatest wall loss found"))
STANDS = Notice(
    "riser_storm_stands",
    _("This storm is past, but its result stands. Inspect the riser for its effects, and then record an exemption."),
)


class StormMet(FrameSubject):
    def conclude(self, run: Run, outcomes: Sequence[Outcome]) -> None:
        super().conclude(run, outcomes)
        if run.verdict == Verdict.FAIL:
            run.add_note(STANDS())


def subjects(facts: Facts) -> Iterator[Subject]:
    riser, history = facts.asset, FrameHistory(facts)
    base = _as_found(facts, history, facts.day)
    depth_m = base.values.get("water_depth_m")
    storms = []
    for case, storm in storm_cases(base.branch(), riser, depth_m):
        if storm:
            _add_design_storm(case, storm, depth_m or 0.0)
            storms += _by_heading(case, storm.value("wave_heading_deg"), [row for row, _weight in storm.rows])
        else:
            storms.append(case)
    if not base.runnable:
        yield FrameSubject("asset", cases=storms)
        return
    modelled = [finding for finding in facts.found.standing(*FRAME_KINDS) if is_modelled(riser, finding)]
    yield FrameSubject("operation", [OPERATION()], [base], assesses=modelled)
    yield FrameSubject("design storms", [DESIGN_STORMS()], storms, assesses=modelled, keep=_KEEP)
    facts.note_dates(*(storm.occurred_on for storm in riser.riser_storms.all()))
    for met in riser.riser_storms.all():
        if met.occurred_on <= facts.day and not met.triaged_storm_id:
            case = _as_found(facts, history, met.occurred_on)
            _add_largest_wave(case, met.significant_wave_height_m, met.peak_period_s, depth_m or 0.0, [met])
            case.want(met, "current_speed_m_s")
            case.take(met, "tide_m")
            label = [STORM_MET(occurred_on=met.occurred_on.isoformat()), *([NAMED(name=met.name)] if met.name else [])]
            cases = _by_heading(case, met.wave_heading_deg, [met])
            yield StormMet(f"storm {met.occurred_on}", label, cases, keep=_KEEP)


def _as_found(facts: Facts, history: FrameHistory, day: date) -> Case:
    riser = facts.asset
    case = frame_case("riser_response", riser)
    case.want(riser, "smys_pa", at="layout")
    case.need(rated(riser, day), "operating_pressure_pa")
    case.need(riser, "temperature_c")
    or_usual(case, riser, "installation_temperature_c", 21.1)
    case.take(riser, "corrosion_allowance_m", at="layout")
    if not case.runnable:
        return case
    history.on(day).apply(case)
    found = facts.found
    if day < facts.day:
        found = AsFound(day, found.inspections, found.history, found.repairs)
    losses_m = {finding: _loss_m(riser, finding) for finding in found.standing() if is_thinning(finding)}
    deepest = max(losses_m, key=losses_m.__getitem__, default=None)
    if deepest and losses_m[deepest] > (riser.corrosion_allowance_m or 0):
        case.put("layout.corrosion_allowance_m", losses_m[deepest], WALL_LOST(), [(deepest, "wall_thickness_m")])
    return case


def _loss_m(riser: Any, finding: Any) -> float:
    line_m = riser.line_wall_thickness_m or riser.wall_thickness_m
    if finding.z_m is not None:
        nominal_m = line_m if finding.z_m <= riser.bottom_bend_z_m else riser.wall_thickness_m
    elif clamp_of(riser, finding) is not None:
        nominal_m = riser.wall_thickness_m
    else:
        # It may be in either pipe, and the thicker has lost more.
        nominal_m = max(line_m, riser.wall_thickness_m)
    return nominal_m - (wall_found_m(finding, nominal_m) or nominal_m)


def _add_design_storm(case: Case, storm: StormAtDepth, depth_m: float) -> None:
    storm.take(case, "tide_m", "current_heading_deg")
    rows = [row for row, _weight in storm.rows]
    height_m, period_s = storm.value("significant_wave_height_m"), storm.value("peak_period_s")
    if period_s is None:
        storm.need(case, "peak_period_s")
    if height_m is None or storm.value("wave_height_m") is not None:
        storm.need(case, "wave_height_m")
        case.put("wave_period_s", period_s, uses=storm.uses("peak_period_s"))
    elif period_s:
        _add_largest_wave(case, height_m, period_s, depth_m, rows)
    if lacking := [row for row in rows if row.current_profile is None]:
        case.lack(lacking[0], "current_profile", runnable=True)
    elif depths_m := sorted({point["depth_m"] for row in rows for point in row.current_profile}):
        speeds = np.zeros(len(depths_m))
        for row, weight in storm.rows:
            pairs = [(point["depth_m"], point["speed_m_s"]) for point in row.current_profile]
            speeds += weight * along_profile(depths_m, pairs or [(0.0, 0.0)])
        profile = [
            {"depth_m": depth, "speed_m_s": speed} for depth, speed in zip(depths_m, speeds.tolist(), strict=True)
        ]
        case.put("current_profile", profile, INTERPOLATED() if len(rows) > 1 else None, storm.uses("current_profile"))


def _add_largest_wave(case: Case, height_m: float, period_s: float, depth_m: float, records: list[Any]) -> None:
    for key, value, column in (
        ("wave_height_m", min(1.86 * height_m, 0.78 * depth_m), "significant_wave_height_m"),
        ("wave_period_s", 0.9 * period_s, "peak_period_s"),
    ):
        case.put(key, value, LARGEST_WAVE(), [(record, column) for record in records])


def _by_heading(case: Case, heading_deg: Any, records: list[Any]) -> list[Case]:
    if not case.runnable:
        return [case]
    cases, uses = [], [(record, "wave_heading_deg") for record in records]
    for heading in range(0, 360, 45) if heading_deg is None else [heading_deg]:
        cases.append(case.branch(TOWARDS(heading_deg=heading)))
        cases[-1].put("wave_heading_deg", float(heading), EVERY_HEADING() if heading_deg is None else None, uses)
    return cases
