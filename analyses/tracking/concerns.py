"""What deserves an anomaly on one asset today: findings at a threshold, and failed checks."""

import math
from dataclasses import dataclass, field
from typing import Any

from analyses.assessing import Assessed
from analyses.models import Priority, Run, Threshold
from analyses.verdicts import Verdict
from assets.models import Finding

USUAL_GROUPING_M = 5.0
AXES = {"kp_m": ("kp_start_m", "kp_end_m"), "z_m": ("bottom_z_m", "top_z_m")}


@dataclass(frozen=True)
class Place:
    """A stretch on one axis (none, if the axis is empty), at a named location or none."""

    axis: str = ""
    start_m: float = 0.0
    end_m: float = 0.0
    location: str = ""

    @classmethod
    def of_finding(cls, finding: Finding) -> "Place":
        axis = next((name for name in ("z_m", "kp_m") if getattr(finding, name) is not None), "")
        start_m = getattr(finding, axis) if axis else 0.0
        return cls(axis, start_m, start_m + finding.extent_m if axis else 0.0, finding.location)

    @classmethod
    def of_run(cls, run: Run) -> "Place":
        ends = [run.derived.get(name) for name in AXES["kp_m"]]
        return cls() if None in ends else cls("kp_m", *ends)

    @classmethod
    def of_stretch(cls, record: Any) -> "Place":
        """Of an anomaly or an inspection."""
        location = getattr(record, "location", "")
        for axis, names in AXES.items():
            low, high = (getattr(record, name) for name in names)
            if (low, high) != (None, None):
                return cls(axis, -math.inf if low is None else low, math.inf if high is None else high, location)
        return cls(location=location)

    def gap_m(self, other: "Place") -> float:
        """Negative where they overlap. With no axis, only the names can match."""
        if self.axis != other.axis or (not self.axis and self.location.casefold() != other.location.casefold()):
            return math.inf
        return max(self.start_m, other.start_m) - min(self.end_m, other.end_m)

    def joined(self, other: "Place") -> "Place":
        location = self.location if self.location.casefold() == other.location.casefold() else ""
        return Place(self.axis, min(self.start_m, other.start_m), max(self.end_m, other.end_m), location)

    def columns(self) -> dict[str, Any]:
        ends = zip(AXES.get(self.axis, ()), (self.start_m, self.end_m), strict=False)
        return {"location": self.location, **{name: end if math.isfinite(end) else None for name, end in ends}}


@dataclass
class Concern:
    """Neighbouring findings of one `kind`, or else one failed run."""

    place: Place
    priority: str
    kind: str = ""
    findings: list[Finding] = field(default_factory=list)
    runs: list[Run] = field(default_factory=list)


def more_pressing(*priorities: str) -> str:
    return min(priorities, key=Priority.values.index)


def grouping_m(thresholds: list[Threshold]) -> float:
    return max((each.grouping_m for each in thresholds if each.grouping_m is not None), default=USUAL_GROUPING_M)


def concerns_of(assessed: Assessed) -> list[Concern]:
    facts = assessed.facts
    concerns: list[Concern] = []
    for kind, thresholds in sorted(facts.thresholds.items()):
        reached = [
            Concern(Place.of_finding(finding), threshold.priority, kind, [finding])
            for finding in facts.found.standing(kind)
            if (threshold := next((each for each in thresholds if each.reached_by(finding, facts.asset)), None))
        ]
        concerns += _grouped(reached, grouping_m(thresholds))
    holding = {finding: concern for concern in concerns for finding in concern.findings}
    for entry in assessed.entries:
        if entry.run.verdict == Verdict.FAIL:
            about = entry.subject.assesses
            # A check of one finding, such as a span, is the same concern as that finding.
            concern = holding.get(about[0]) if len(about) == 1 else None
            if concern is None:
                concerns.append(concern := Concern(Place.of_run(entry.run), Priority.HIGH.value))
            concern.priority = more_pressing(concern.priority, Priority.HIGH.value)
            concern.runs.append(entry.run)
    return concerns


def _grouped(singles: list[Concern], within_m: float) -> list[Concern]:
    groups: list[Concern] = []
    for single in sorted(
        singles, key=lambda each: (each.place.axis, each.place.start_m, each.place.location.casefold())
    ):
        if groups and (last := groups[-1]).place.gap_m(single.place) <= within_m:
            last.place, last.priority = last.place.joined(single.place), more_pressing(last.priority, single.priority)
            last.findings += single.findings
        else:
            groups.append(single)
    return groups
