"""Two in-line runs of one pipeline, side by side."""

from collections.abc import Container, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from analyses.checking import DAYS_IN_YEAR
from analyses.checks.corrosion.other_surveys import is_well_before
from analyses.checks.corrosion.pipes import Pipes, values_of
from analyses.methods.corrosion.alignment import Alignment, align
from analyses.methods.corrosion.grouping import Defects
from analyses.methods.corrosion.matching import NONE, Matches, match, measured_growth
from analyses.methods.notices import Note, Notice, _
from analyses.methods.sea.columns import Column, Floats, given_or
from analyses.models import DefectMatch
from assets.models import Finding, Inspection

# What magnetic tools commonly state, as shares of the wall.
USUAL_TOLERANCE = 0.10
REPORTING_THRESHOLD = 0.10
LENGTH_TOLERANCE_M = 0.025

NOT_ALIGNED = Notice(
    "runs_not_aligned",
    _("This run and that of {inspected_on} do not align on their girth welds, so they give no growth rates."),
    headline=True,
)
BY_DISTANCE = Notice(
    "runs_by_distance", _("The joints are all alike, so the runs are aligned by distance and borne out by the defects.")
)


def tolerances(findings: Sequence[Finding], walls_m: Column) -> Floats:
    """The depth tolerance stated for each finding, as a share of the wall; NaN where none is."""
    of_tool = values_of([finding.inspection for finding in findings], "depth_tolerance_ratio")
    return given_or(values_of(findings, "depth_tolerance_m") / walls_m, of_tool)


def lengthening(earlier_m: Floats, later_m: Floats, years: Column) -> Floats:
    return measured_growth(earlier_m, later_m, years, LENGTH_TOLERANCE_M, LENGTH_TOLERANCE_M)


@dataclass(frozen=True)
class SurveyedRun:
    inspection: Any
    findings: list[Finding]
    defects: Defects
    tolerance: Floats
    walls_m: Floats
    welds_m: Floats

    @classmethod
    def of(cls, pipes: Pipes, inspection: Inspection, findings: Sequence[Finding]) -> "SurveyedRun":
        own = [each for each in findings if each.inspection_id == inspection.pk and each.kind == "metal_loss"]
        own = [each for each in own if each.kp_m is not None]
        walls = pipes.walls(own)
        position, length, depth, angle = (
            values_of(own, column) for column in ("kp_m", "defect_length_m", "defect_depth_m", "angle_deg")
        )
        tolerance = given_or(tolerances(own, walls), USUAL_TOLERANCE)
        defects = Defects(position, length, depth / walls, angle)
        return cls(inspection, own, defects, tolerance, walls, pipes.welds_of(inspection))


@dataclass(frozen=True)
class Comparison:
    earlier: SurveyedRun
    later: SurveyedRun
    alignment: Alignment
    # None if the runs do not align.
    matches: Matches | None

    @property
    def notes(self) -> list[Note]:
        if self.matches is None:
            return [NOT_ALIGNED(inspected_on=self.earlier.inspection.inspected_on.isoformat())]
        return [BY_DISTANCE()] if self.alignment.by_distance_only else []

    @property
    def years(self) -> float:
        return (self.later.inspection.inspected_on - self.earlier.inspection.inspected_on).days / DAYS_IN_YEAR

    def of_partners(self, earlier_values: Floats) -> Floats:
        """For each later defect, its partner's value or NaN."""
        partners = self.matches.earlier if self.matches else np.full(len(self.later.findings), NONE)
        return np.append(earlier_values, np.nan)[partners]

    def growth(self) -> Floats:
        """Each later defect's depth ratio gained a year, or NaN. One not seen before grew from the threshold."""
        if self.matches is None:
            return np.full(len(self.later.findings), np.nan)
        unseen = np.where(self.matches.status == "not_compared", np.nan, REPORTING_THRESHOLD)
        before = given_or(self.of_partners(self.earlier.defects.depth_ratio), unseen)
        tolerance = given_or(self.of_partners(self.earlier.tolerance), USUAL_TOLERANCE)
        return measured_growth(before, self.later.defects.depth_ratio, self.years, tolerance, self.later.tolerance)

    def lengthening(self) -> Floats:
        """The length gained a year, or NaN. A doubtful match is often a box round several pits, and gives none."""
        gained = lengthening(self.of_partners(self.earlier.defects.length_m), self.later.defects.length_m, self.years)
        return np.where(self.matches.status == "matched", gained, np.nan) if self.matches else gained

    def summary(self) -> dict[str, Any]:
        summary = {"earlier_on": self.earlier.inspection.inspected_on.isoformat(), "aligned": bool(self.matches)}
        if self.matches is None:
            return summary
        later, earlier = self.matches.status.tolist(), self.matches.earlier_status.tolist()
        return summary | {
            "paired_weld_count": len(self.alignment.later_m),
            "paired_weld_percent": 100 * self.alignment.paired_share,
            **{f"{status}_count": later.count(status) for status in ("matched", "doubtful", "new")},
            **{f"{status}_count": earlier.count(status) for status in ("merged", "unmatched")},
            "found_again_percent": 100 * (1 - earlier.count("unmatched") / compared)
            if (compared := len(earlier) - earlier.count("not_compared"))
            else None,
            "growing_count": int(np.isfinite(self.growth()).sum()),
        }


def in_line_runs(pipes: Pipes, inspections: Sequence[Inspection]) -> list[Inspection]:
    """Those of `inspections` that can be compared, oldest first."""
    return list(filter(pipes.is_run, inspections)) if len(inspections) > 1 else []


def run_before(runs: Sequence[Inspection], later: Inspection, with_loss: Container[int]) -> Inspection | None:
    """The latest earlier run that can show growth. `with_loss` holds those that reported metal loss."""
    earlier = [each for each in runs if is_well_before(each, later)]
    # A geometry tool sees no corrosion, and would make all of it look new.
    looked = [each for each in earlier if each.pk in with_loss or "metal_loss" in each.covered_kinds]
    return (looked or earlier)[-1] if earlier else None


def compare(pipes: Pipes, earlier: Inspection, later: Inspection, findings: Sequence[Finding]) -> Comparison:
    """`findings` holds those of both runs, and may hold others."""
    old, new = (SurveyedRun.of(pipes, inspection, findings) for inspection in (earlier, later))
    alignment = align(old.welds_m, new.welds_m)
    if not alignment.aligned:
        return Comparison(old, new, alignment, None)
    old_rows, new_rows = ({finding.pk: row for row, finding in enumerate(run.findings)} for run in (old, new))
    decided = DefectMatch.objects.filter(earlier_inspection=earlier, finding__inspection=later)
    corrections = {
        new_rows[this]: old_rows.get(that, NONE)
        for this, that in decided.values_list("finding", "earlier_finding")
        if this in new_rows
    }
    matches = match(alignment, old.defects, new.defects, corrections)
    # Alike joints would pair up just as well one joint out, and only the defects can tell.
    found_again = np.count_nonzero(matches.earlier != NONE)
    doubted = alignment.by_distance_only and 2 * found_again < min(len(old_rows), len(new_rows))
    return Comparison(old, new, alignment, None if doubted else matches)
