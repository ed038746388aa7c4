"""Wall readings: a grid gives a profile for the effective-area method, and a lone reading a uniform loss."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from analyses.case import Case
from analyses.checking import NAMED, Facts, Outcome, Subject
from analyses.checks.corrosion.lapsing import Lapsing
from analyses.checks.corrosion.pipes import DEPTH_LIMIT, NOWHERE, RatedPipes, values_of
from analyses.checks.corrosion.table import DEEPEST_RATIO
from analyses.checks.unassessed import AT_KP, AT_LEVEL
from analyses.methods.corrosion.growth import LONGEST_LIFE_YEARS
from analyses.methods.corrosion.rating import Rating, weakest_stretch
from analyses.methods.notices import Notice, _
from analyses.methods.sea.columns import Floats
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


class Readings(Lapsing):
    def conclude(self, run: Run, outcomes: Sequence[Outcome]) -> None:
        if rated := [outcome for outcome in outcomes if outcome.outputs]:
            lowest = min(rated, key=lambda outcome: outcome.outputs["safe_pressure_pa"])
            place = {key: value for note in lowest.case.label for key, value in note.values.items()}
            run.derived["lowest"] = {"safe_pressure_pa": lowest.outputs["safe_pressure_pa"], **place}
        super().conclude(run, outcomes)


def subjects(facts: Facts) -> Iterator[Subject]:
    """Readings that carry a distance round the pipe form a grid with the others of their survey and location."""
    sets: dict[tuple[Any, str | None], list[Finding]] = defaultdict(list)
    for finding in facts.found.standing("wall_reading"):
        sets[finding.inspection, None if finding.arc_m is None else finding.location].append(finding)
    pipes, keys = RatedPipes(facts), set()
    for (inspection, grid), findings in sets.items():
        day = inspection.inspected_on
        key = " ".join([f"readings {day}", *([] if grid is None else ["grid", grid])]).strip()
        key = key if key not in keys else f"{key} {inspection.uid}"
        keys.add(key)
        label = [READINGS(inspected_on=day.isoformat()), *([NAMED(name=grid)] if grid else [])]
        subject = Readings(key, label, assesses=findings, keep=("safe_pressure_pa", "erf"))
        position, wall = values_of(findings, pipes.position), values_of(findings, "wall_thickness_m")
        known = np.isfinite(wall) & (np.isfinite(position) | (pipes.is_riser and grid is None))
        if not known.all():
            subject.cases.append(Case("metal_loss"))
            for row in np.flatnonzero(~known)[:20].tolist():
                subject.cases[-1].need(findings[row], pipes.position, "wall_thickness_m")
        at, lives = pipes.locate(position), [np.inf]
        for pipe in np.unique(at[known]).tolist():
            rows = np.flatnonzero(known & (at == pipe))
            # A grid that crosses into another section is cut there, and its parts cannot be taken as whole.
            is_grid = grid is not None and len(rows) == known.sum() and np.ptp(position[rows]) > 0
            case, life = _case(pipes, pipe, [findings[row] for row in rows], bool(is_grid))
            subject.cases.append(case)
            lives.append(life)
        subject.set_life(facts, day, min(lives))
        yield subject


def _case(pipes: RatedPipes, at: int, findings: list[Finding], is_grid: bool) -> tuple[Case, float]:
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
        measured = np.zeros(len(along))
        np.maximum.at(measured, index, lost)
    else:
        along, measured = np.array([0, ENDLESS_M]), np.full(2, lost.max())
    depth = np.minimum(measured + tolerance, DEEPEST_RATIO)
    if is_grid:
        points = [
            {"position_m": x, "depth_m": d} for x, d in zip(along.tolist(), (depth * nominal).tolist(), strict=True)
        ]
        case.put("profile", points, THINNEST_PATH(), uses)
        if measured[[0, -1]].max() > SOUND_EDGE_RATIO:
            case.notes.append(OPEN_EDGE())
    else:
        case.put("defect_depth_m", float(depth[0] * nominal), UNIFORM(), uses)
        case.put("defect_length_m", ENDLESS_M, UNIFORM(), stand_in=True)

    (age,) = pipes.ages_years(position[[thinnest]], findings[0].inspection)
    if np.isnan(age) and measured.any():
        case.lack(pipes.asset, "installed_on", runnable=True)
    rated = pipes.rating(case.branch(only=set(case.values) - {"profile"}))
    if rated is None or np.isnan(age) or not measured.any():
        return case, np.inf
    return case, _life_years(rated[0].with_wall(nominal), along, depth, measured / age)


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
