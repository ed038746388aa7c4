"""How long a worn mooring segment keeps the strength that the design storms ask of it."""

from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

from analyses.case import Case
from analyses.checking import DAYS_IN_YEAR, Check, Facts, Outcome, Subject
from analyses.checks.spar.chaining import MOORING, SparSubject, carry, is_spar, wait_for
from analyses.checks.spar.line_loads import line_loads
from analyses.checks.spar.lines import put_segments
from analyses.checks.spar.places import Places
from analyses.methods.notices import Notice, _
from analyses.methods.working import lookup
from analyses.models import Run
from analyses.verdicts import Verdict
from assets.models import Finding, LineSegment

METHOD = "mooring_line"

SEGMENT = Notice("spar_segment", _("Line {line}, segment {sequence}"))
MEASURED_ON = Notice("spar_measured_on", _("measured on {inspected_on}"))
AGE = Notice("spar_segment_age", _("From its installation to the survey"))
NEWER_THAN_FINDING = Notice(
    "spar_segment_newer", _("The segment was installed on or after the day of its finding. Record the replacement.")
)
REQUIRED = Notice("spar_life_required", _("From the survey to the end of the design life, or to today if that is past"))
MUST_LAST = Notice("spar_must_last", _("The platform's design life ends on {required_until_on}."))
WEARS_OUT = Notice("spar_wears_out", _("The segment wears out before the platform's service ends."))


@dataclass
class Worn(SparSubject):
    place: int = 0
    measured_on: dict[Case, date] = field(default_factory=dict)

    def _end_on(self, outcome: Outcome) -> date:
        years = lookup(f"segments.{self.place}.remaining_life_years", outcome.outputs)
        if not isinstance(years, float):
            return date.max
        return replace(self.facts, day=self.measured_on[outcome.case]).day_after(years)

    def severity(self, outcome: Outcome) -> float:
        # Between lives that are equally spent, the higher utilisation.
        return min(outcome.utilisation or 0, 100) / 101 - self._end_on(outcome).toordinal()

    def conclude(self, run: Run, outcomes: Sequence[Outcome]) -> None:
        if (end_on := min(map(self._end_on, outcomes))) < date.max:
            run.end_of_life_on = end_on
            if "life" in run.unmet:
                run.notes.insert(0, WEARS_OUT().stored())
            elif run.verdict != Verdict.FAIL:
                run.valid_until_on = end_on
        super().conclude(run, outcomes)


def _reading(facts: Facts, places: Places, segment: LineSegment, finding: Finding) -> Case:
    """The line with this one reading on it, so that each reading's rate is its own."""
    spar, case = facts.asset, Case(METHOD, MEASURED_ON(inspected_on=finding.inspected_on.isoformat()))
    alone = copy(places)
    alone.wear = {segment: [finding]}
    put_segments(case, "segments", segment.line, alone)
    if spar.field:
        case.take(spar.field, "water_density_kg_m3")
    for column in ("installed_on", "design_life_years"):
        if getattr(spar, column) is None:
            case.lack(spar, column, runnable=True)
    dated: Any = segment if segment.installed_on else spar
    if dated.installed_on and dated.installed_on >= finding.inspected_on and finding.corrosion_loss_m:
        case.cannot(NEWER_THAN_FINDING())
    elif dated.installed_on:
        years = max((finding.inspected_on - dated.installed_on).days, 0) / DAYS_IN_YEAR
        case.put("age_years", years, AGE(), [(dated, "installed_on")])
    return case


def _worst_of_each_day(findings: Sequence[Finding]) -> list[Finding]:
    rising = sorted(findings, key=lambda each: float("inf") if each.corrosion_loss_m is None else each.corrosion_loss_m)
    return list({finding.inspected_on: finding for finding in rising}.values())


def subjects(facts: Facts) -> Iterator[Subject]:
    if not is_spar(facts):
        return
    spar, places = facts.asset, Places(facts)
    dated = spar.installed_on and spar.design_life_years
    until = replace(facts, day=spar.installed_on).day_after(spar.design_life_years) if dated else None
    for segment, findings in places.wear.items():
        line = segment.line
        subject = Worn(
            f"segment {segment}",
            [SEGMENT(line=str(line.number), sequence=str(segment.sequence))],
            notes=[MUST_LAST(required_until_on=until.isoformat())] if until else [],
            assesses=findings,
            place=list(line.segments.all()).index(segment),
            facts=facts,
        )
        for finding in _worst_of_each_day(findings):
            base = _reading(facts, places, segment, finding)
            years = (max(until or facts.day, facts.day) - finding.inspected_on).days / DAYS_IN_YEAR
            base.put("required_life_years", years, REQUIRED(), [(spar, "installed_on"), (spar, "design_life_years")])
            for load in line_loads(facts, line):
                case = base.branch(*(load.label[1:] if load else ()))
                if load is None:
                    wait_for(case, MOORING)
                else:
                    for key in ("horizontal_span_m", "vertical_span_m"):
                        carry(case, key, load.worst[key], load.run)
                    carry(case, "pretension_n", load.worst["max_tension_n"], load.run)
                    carry(case, "tension_limit_ratio", load.run.intermediates["limit_ratio"], load.run)
                subject.cases.append(case)
                subject.measured_on[case] = finding.inspected_on
        # A line that is lost carries no load, and has no life to lose.
        if subject.cases:
            yield subject


CHECKS = (
    Check(
        "chain_life",
        _("Life of worn chain"),
        ("platform",),
        (METHOD,),
        subjects,
        after=(MOORING,),
        own_rules=(_("The pretension here is the storm's largest tension. The life runs from the day of the survey."),),
    ),
)
