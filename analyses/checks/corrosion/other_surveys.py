"""What an asset's other surveys say of a finding: its neighbours, and the same spot measured before."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from analyses.checking import DAYS_IN_YEAR
from analyses.checks.corrosion.pipes import RatedPipes, values_of
from analyses.methods.sea.columns import Floats, Mask, given_or
from assets.models import Finding

# Surveys closer together are one campaign: what differs between them is error, and not growth.
LEAST_DAYS_APART = 30
NEIGHBOURHOOD_M = 5.0


def is_well_before(earlier: Any, later: Any) -> bool:
    return (later.inspected_on - earlier.inspected_on).days >= LEAST_DAYS_APART


class OtherSurveys:
    def __init__(self, pipes: RatedPipes) -> None:
        self.pipes, self.found = pipes, pipes.facts.found

    def spot(self, finding: Finding) -> tuple[Any, ...]:
        place = getattr(finding, self.pipes.position), finding.arc_m, finding.angle_deg
        return finding.kind, finding.location, *(None if each is None else round(each, 2) for each in place)

    @cached_property
    def _losses(self) -> tuple[list[Finding], Floats, Floats, Floats]:
        losses = self.found.standing("metal_loss")
        return losses, *self._ends(losses), values_of(losses, "inspection_id")

    def _ends(self, findings: Sequence[Finding]) -> tuple[Floats, Floats]:
        start = values_of(findings, self.pipes.position)
        return start, start + given_or(values_of(findings, "defect_length_m"), 0.0)

    def neighbours(self, own: Sequence[Finding]) -> list[Finding]:
        """The metal loss that stands from other surveys near `own`, but for the same spots measured again."""
        if len(self.found.inspections) < 2:
            return []
        losses, start, end, surveys = self._losses
        others = surveys != own[0].inspection_id
        if not others.any():
            return []
        near = [losses[row] for row in np.flatnonzero(others & _within_reach(start, end, *self._ends(own)))]
        spots = set(map(self.spot, own)) if near else set()
        return [each for each in near if self.spot(each) not in spots]

    def readings_beside(self, findings: Sequence[Finding]) -> dict[int, Finding]:
        """By row, the thinnest lone reading near each defect that was gauged from a wall of unknown thickness."""
        lone = [each for each in self.found.standing("wall_reading") if each.arc_m is None and each.wall_thickness_m]
        lone.sort(key=lambda each: each.wall_thickness_m)
        places, found = values_of(lone, self.pipes.position), dict[int, Finding]()
        sections = self.pipes.locate(places)
        for row, finding in enumerate(findings if lone else ()):
            if finding.wall_thickness_m is None and not self.pipes.is_run(finding.inspection):
                start, end = self._ends([finding])
                near = (places >= start - NEIGHBOURHOOD_M) & (places <= end + NEIGHBOURHOOD_M)
                if (near := near & (sections == self.pipes.locate(start))).any():
                    found[row] = lone[near.argmax()]
        return found

    @cached_property
    def _by_spot(self) -> dict[tuple[Any, ...], list[Finding]]:
        found = defaultdict(list)
        for finding in self.found.history:
            placed = finding.kind in ("metal_loss", "wall_reading") and not self.pipes.is_run(finding.inspection)
            if placed and (finding.location or getattr(finding, self.pipes.position) is not None):
                found[self.spot(finding)].append(finding)
        return found

    def measured_before(self, findings: Sequence[Finding]) -> tuple[list[int], list[Finding], Floats]:
        """The rows of `findings` whose spot an earlier survey measured, its findings there, and the years between.

        An in-line tool's distances drift, so its runs are matched on their welds and take no part here.
        """
        survey, before = findings[0].inspection, dict[int, Finding]()
        if not self.pipes.is_run(survey) and is_well_before(self.found.inspections[0], survey):
            for row, finding in enumerate(findings):
                if earlier := [
                    each for each in self._by_spot.get(self.spot(finding), ()) if is_well_before(each, survey)
                ]:
                    before[row] = max(earlier, key=_latest_and_worst)
        days = [(survey.inspected_on - each.inspected_on).days for each in before.values()]
        return list(before), list(before.values()), np.array(days) / DAYS_IN_YEAR


def _latest_and_worst(finding: Finding) -> tuple[Any, ...]:
    return finding.inspected_on, finding.defect_depth_m or 0, -(finding.wall_thickness_m or np.inf)


def _within_reach(start: Floats, end: Floats, own_start: Floats, own_end: Floats) -> Mask:
    begun = np.searchsorted(np.sort(own_start), end + NEIGHBOURHOOD_M, side="right")
    return (begun > np.searchsorted(np.sort(own_end), start - NEIGHBOURHOOD_M)) & np.isfinite(start)
