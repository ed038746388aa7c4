"""Wall readings: a grid gives a profile for the effective-area method, and a lone reading a uniform loss."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import numpy as np

from analyses.case import Case
from analyses.checking import NAMED, Facts, Outcome, Subject
from analyses.checks.corrosion.comparing import tolerances
from analyses.checks.corrosion.lapsing import Lapsing, day_after
from analyses.checks.corrosion.other_surveys import OtherSurveys
from analyses.checks.corrosion.pipes import DEPTH_LIMIT, NOWHERE, RatedPipes, values_of
from analyses.checks.corrosion.summary import REPAIR_LIST, SOON_YEARS
from analyses.checks.corrosion.table import DEEPEST_RATIO
from analyses.checks.unassessed import AT_KP, AT_LEVEL
from analyses.methods.corrosion.growth import LONGEST_LIFE_YEARS, Growing, life_years
from analyses.methods.corrosion.matching import measured_growth
from analyses.methods.corrosion.rating import Rating, weakest_stretch
from analyses.methods.notices import Notice, _
from analyses.methods.sea.columns import Floats, Rows, given_or
from analyses.methods.strength.stack import bisect
from analyses.models import Run
from assets.models import Finding

# Long enough for the sound wall at its ends to give no support.
ENDLESS_M = 1000.0
# What the mill may have left off, so not yet a sign that the corrosion goes on.
SOUND_EDGE_RATIO = 0.125

READINGS = Notice("readings_of", _("Wall readings of {inspected_on}"))
THINNEST_PATH = Notice("readings_thinnest_path", _("The nominal wall less the thinnest reading at each position"))
UNIFORM = Notice("readings_uniform", _("The thinnest reading, taken to hold all along the pipe"))
OPEN_EDGE = Notice(
    "readings_open_edge",
    _("The wall is still thin at an end of the grid, so the corrosion may be longer than was measured."),
    outside_validity=True,
)


@dataclass
class Readings(Lapsing):
    inspected_on: date = date.min
    lives_years: dict[Case, float] = field(default_factory=dict)

    def conclude(self, run: Run, outcomes: Sequence[Outcome]) -> None:
        if rated := [outcome for outcome in outcomes if outcome.outputs]:
            lowest = min(rated, key=lambda outcome: outcome.outputs["safe_pressure_pa"])
            run.derived["lowest"] = {"safe_pressure_pa": lowest.outputs["safe_pressure_pa"], **_place(lowest)}
            run.derived["inspected_on"] = self.inspected_on.isoformat()
            run.derived["repair_list"] = list(filter(None, map(self._repair_entry, rated)))
        super().conclude(run, outcomes)

    def _repair_entry(self, outcome: Outcome) -> dict[str, Any] | None:
        outputs = outcome.outputs
        life = self.lives_years[outcome.case] if outputs["passes"] else 0.0
        if life >= SOON_YEARS:
            return None
        return dict.fromkeys(REPAIR_LIST.columns) | {
            "kp_m": next(iter(_place(outcome).values()), None),
            "depth_percent": round(100 * outputs["depth_ratio"], 1),
            "defect_length_m": outputs["governing_length_m"] if "profile" in outcome.case.values else None,
            "safe_pressure_pa": outputs["safe_pressure_pa"],
            "erf": outputs["erf"],
            "end_of_life_on": str(day_after(self.inspected_on, life)),
        }


def _place(outcome: Outcome) -> dict[str, float]:
    return {key: value for note in outcome.case.label for key, value in note.values.items()}


def subjects(facts: Facts) -> Iterator[Subject]:
    """Readings that carry a distance round the pipe form a grid with the others of their survey and location."""
    sets: dict[tuple[Any, str | None], list[Finding]] = defaultdict(list)
    for finding in facts.found.standing("wall_reading"):
        sets[finding.inspection, None if finding.arc_m is None else finding.location].append(finding)
    pipes, keys = RatedPipes(facts), set()
    others = OtherSurveys(pipes)
    for (inspection, grid), findings in sets.items():
        day = inspection.inspected_on
        key = " ".join([f"readings {day}", *([] if grid is None else ["grid", grid])]).strip()
        key = key if key not in keys else f"{key} {inspection.uid}"
        keys.add(key)
        label = [READINGS(inspected_on=day.isoformat()), *([NAMED(name=grid)] if grid else [])]
        subject = Readings(key, label, assesses=findings, keep=("safe_pressure_pa", "erf"), inspected_on=day)
        position, wall = values_of(findings, pipes.position), values_of(findings, "wall_thickness_m")
        known = np.isfinite(wall) & (np.isfinite(position) | (pipes.is_riser and grid is None))
        if not known.all():
            subject.cases.append(Case("metal_loss"))
            for row in np.flatnonzero(~known)[:20].tolist():
                subject.cases[-1].need(findings[row], pipes.position, "wall_thickness_m")
        at = pipes.locate(position)
        for pipe in np.unique(at[known]).tolist():
            rows = np.flatnonzero(known & (at == pipe))
            # A grid that crosses into another section is cut there, and its parts cannot be taken as whole.
            is_grid = grid is not None and len(rows) == known.sum() and np.ptp(position[rows]) > 0
            case, life = _case(others, pipe, [findings[row] for row in rows], bool(is_grid))
            subject.cases.append(case)
            subject.lives_years[case] = life
        subject.set_life(facts, day, min(subject.lives_years.values(), default=np.inf))
        yield subject


def _case(others: OtherSurveys, at: int, findings: list[Finding], is_grid: bool) -> tuple[Case, float]:
    pipes = others.pipes
    position, wall = values_of(findings, pipes.position), values_of(findings, "wall_thickness_m")
    thinnest, case = int(wall.argmin()), pipes.case(at, profile=True)
    if np.isfinite(where := position[thinnest]):
        case.label.append(AT_LEVEL(z_m=where) if pipes.is_riser else AT_KP(kp_m=where))
    if at != NOWHERE:
        case.need(pipes.records[at], "wall_thickness_m")
    if not case.runnable:
        return case, np.inf
    nominal, uses = case.values["wall_thickness_m"], [(findings[thinnest], "wall_thickness_m")]
    tolerance = findings[0].inspection.depth_tolerance_ratio or 0.0
    lost = np.maximum(1 - wall / nominal, 0)
    if is_grid:
        along, index = np.unique(position, return_inverse=True)
    else:
        along, index = position, np.arange(len(position))
    measured = _greatest(lost, index)
    depth = np.minimum(measured + tolerance, DEEPEST_RATIO)
    if is_grid:
        points = [
            {"position_m": x, "depth_m": d} for x, d in zip(along.tolist(), (depth * nominal).tolist(), strict=True)
        ]
        case.put("profile", points, THINNEST_PATH(), uses)
        if measured[[0, -1]].max() > SOUND_EDGE_RATIO:
            case.notes.append(OPEN_EDGE())
    else:
        case.put("defect_depth_m", float(depth.max() * nominal), UNIFORM(), uses)
        case.put("defect_length_m", ENDLESS_M, UNIFORM(), stand_in=True)

    growth = _growth(others, findings, lost, nominal)
    if np.isnan(growth).any():
        case.lack(pipes.asset, "installed_on", runnable=True)
    rated = pipes.rating(case.branch(only=set(case.values) - {"profile"}))
    if rated is None or not growth.max() > 0:
        return case, np.inf
    rating = rated[0].with_wall(nominal)
    if is_grid:
        return case, _life_years(rating, along, depth, _greatest(growth, index))
    lives = life_years(rating, Growing(depth, ENDLESS_M, growth), DEPTH_LIMIT, halvings=24)[0]
    return case, float(given_or(lives, np.inf).min())


def _greatest(values: Floats, index: Rows) -> Floats:
    greatest = np.zeros(index.max() + 1)
    np.maximum.at(greatest, index, values)
    return greatest


def _growth(others: OtherSurveys, findings: list[Finding], lost: Floats, nominal_m: float) -> Floats:
    """The greater of the rates since the steel was new and since the spot was last read. NaN if its age is unknown."""
    ages = others.pipes.ages_years(values_of(findings, others.pipes.position), findings[0].inspection)
    growth = np.where(lost > 0, lost / ages, 0.0)
    rows, before, years = others.measured_before(findings)
    pair = before, [findings[row] for row in rows]
    then, now = (1 - values_of(each, "wall_thickness_m") / nominal_m for each in pair)
    recent = measured_growth(then, now, years, *(given_or(tolerances(each, nominal_m), 0.0) for each in pair))
    growth[rows] = np.maximum(growth[rows], given_or(recent, 0.0))
    return growth


def _life_years(rating: Rating, along_m: Floats, depth: Floats, growth: Floats) -> float:
    """Every point goes on deepening at its own rate."""

    def fails(years: Any) -> Any:
        grown = depth + growth * years
        if rating.depth_utilisation(grown.max()) > 1:
            return True
        _start, length, mean = weakest_stretch(rating, along_m, grown)
        return rating.bursts(mean, length)

    latest = float(((DEPTH_LIMIT - depth[growth > 0]) / growth[growth > 0]).min())
    if latest > LONGEST_LIFE_YEARS and not fails(LONGEST_LIFE_YEARS):
        return np.inf
    return float(bisect(fails, 0.0, np.clip(latest, 0, LONGEST_LIFE_YEARS), 17)[0])
