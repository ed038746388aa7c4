"""The metal loss and dents that stand from each survey."""

import hashlib
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from analyses import verdicts
from analyses.checking import Facts, Outcome, Subject
from analyses.checks.corrosion import summary
from analyses.checks.corrosion.cases import governing_cases, growth_case
from analyses.checks.corrosion.comparing import Comparison, compare, in_line_runs, run_before
from analyses.checks.corrosion.lapsing import Lapsing, day_after, interval_years
from analyses.checks.corrosion.other_surveys import OtherSurveys
from analyses.checks.corrosion.pipes import RatedPipes, values_of
from analyses.checks.corrosion.table import DefectTable
from analyses.methods.notices import Note, Notice, _
from analyses.models import DefectResult, Run
from analyses.verdicts import Verdict
from assets.as_found import AsFound
from assets.models import Finding, Inspection

KINDS = ("metal_loss", "dent")
# No tool should miss a defect this deep.
UNMISSABLE_RATIO = 0.4

SURVEY = Notice("corrosion_survey", _("Survey of {inspected_on}"))
ALL_REPAIRED = Notice("corrosion_all_repaired", _("Every defect has been repaired: {count}."))
FAILING = Notice("corrosion_failing", _("Defects that failed when surveyed: {count} of {all_count}."))
LOWEST = Notice("corrosion_lowest", _("The lowest safe pressure is {safe_pressure_pa}, at KP {kp_m}."), headline=True)
TOO_DEEP = Notice(
    "corrosion_too_deep",
    _("Defects over 80 % deep with the tolerance, which fail at any pressure: {count}."),
    headline=True,
)
BAD_DENTS = Notice("corrosion_bad_dents", _("Dents that fail at any pressure: {count}."), headline=True)
UNASSESSED = Notice("corrosion_unassessed", _("Defects that are not assessable: {count}."), headline=True)
VANISHED = Notice(
    "corrosion_vanished",
    _("Defects {percent} % deep or more in the earlier run, neither found again nor recorded as repaired: {count}."),
    headline=True,
)
NOT_FOUND_AGAIN = Notice("corrosion_not_found_again", _("Deep defects not found again"))
NONE_LISTED = Notice(
    "corrosion_none_listed",
    _(
        "A later survey lists no metal loss over defects that were {percent} % deep or more: {count}. "
        "Enter its findings, record the repairs, or withdraw the earlier findings."
    ),
)
USUAL_TOLERANCE = Notice(
    "corrosion_usual_tolerance", _("Defects with no stated tolerance take {percent} % of the wall: {count}.")
)


@dataclass
class Survey(Lapsing):
    inspection: Any = None
    table: DefectTable | None = None
    comparison: Comparison | None = None
    repaired: dict[Finding, Any] = field(default_factory=dict)

    def conclude(self, run: Run, outcomes: Sequence[Outcome]) -> None:
        run.derived |= {"inspected_on": self.inspection.inspected_on.isoformat(), **summary.repaired(self.repaired)}
        if table := self.table:
            run.derived |= summary.of_table(table) | summary.of_comparison(self.comparison)
            said = []
            if table.fails.any():
                # A defect can be too deep though the method lacks the data to rate it.
                run.verdict, run.utilisation = Verdict.FAIL.value, float(np.nanmax(table.utilisation, initial=0))
                said.append(FAILING(count=table.fails.sum(), all_count=len(table.findings)))
            if unassessed := run.derived["not_assessable_count"]:
                said.append(UNASSESSED(count=unassessed))
                run.verdict = verdicts.worst([run.verdict, Verdict.NOT_ASSESSABLE.value])
            if "kp_m" in run.derived.get("lowest", ()):
                said.append(LOWEST(**{key: run.derived["lowest"][key] for key in ("safe_pressure_pa", "kp_m")}))
            if table.too_deep.any():
                said.append(TOO_DEEP(count=table.too_deep.sum()))
            if (dents := table.is_dent & table.fails_at_any_pressure).any():
                said.append(BAD_DENTS(count=dents.sum()))
            if (assumed := table.tolerance[table.tolerance_assumed]).size:
                said.append(USUAL_TOLERANCE(percent=100 * assumed.max(), count=assumed.size))
            run.notes[:0] = [note.stored() for note in said]
        super().conclude(run, outcomes)

    def stored(self, run: Run, outcomes: Sequence[Outcome]) -> None:
        DefectResult.objects.filter(inspection=self.inspection.pk).delete()
        first = 1
        for columns in (self._rated_columns(), self._repaired_columns()):
            if count := len(columns["finding_id"]):
                shared = {"run_id": run.pk, "asset_id": run.asset_id, "inspection_id": self.inspection.pk}
                columns |= {name: [value] * count for name, value in shared.items()}
                DefectResult.store(columns | {"urgency": range(first, first + count)})
                first += count

    def _rated_columns(self) -> dict[str, Any]:
        if not (table := self.table):
            return {"finding_id": []}
        order, day = table.by_urgency(), self.inspection.inspected_on
        figures = {
            "depth_percent": 100 * table.measured,
            "burst_pressure_pa": table.burst_pa,
            "safe_pressure_pa": table.safe_pa,
            "erf": table.erf,
            "erf_as_measured": table.erf_as_measured,
            "annual_depth_growth_m": table.growth * table.wall_m,
        }
        findings, lives = [table.findings[row] for row in order.tolist()], table.life_years[order].tolist()
        return {
            "finding_id": [finding.pk for finding in findings],
            "kp_m": [finding.kp_m for finding in findings],
            "state": table.state[order].tolist(),
            "match_status": table.match_status[order].tolist(),
            "group_size": table.group_size[order].tolist(),
            **{name: summary.listed(values[order]) for name, values in figures.items()},
            "end_of_life_on": [day_after(day, life) for life in lives],
            "next_inspection_on": [
                None if math.isnan(life) else day_after(day, interval_years(life)) for life in lives
            ],
        }

    def _repaired_columns(self) -> dict[str, Any]:
        count = len(self.repaired)
        return {
            "finding_id": [finding.pk for finding in self.repaired],
            "kp_m": [finding.kp_m for finding in self.repaired],
            "state": ["repaired"] * count,
            "match_status": [""] * count,
        }


def subjects(facts: Facts) -> Iterator[Subject]:
    standing: dict[Inspection, list[Finding]] = defaultdict(list)
    repaired: dict[Inspection, dict[Finding, Any]] = defaultdict(dict)
    for finding in facts.found.standing(*KINDS):
        standing[finding.inspection].append(finding)
    for finding, repair in facts.found.repaired(*KINDS).items():
        if not any(_supersedes(inspection, finding) for inspection in facts.found.inspections):
            repaired[finding.inspection][finding] = repair
    if not standing and not repaired:
        return
    pipes, keys = RatedPipes(facts), set()
    runs, others = in_line_runs(pipes, facts.found.inspections), OtherSurveys(pipes)
    with_loss = {each.inspection_id for each in facts.found.history if each.kind == "metal_loss"}
    for inspection in (each for each in reversed(facts.found.inspections) if each in standing or each in repaired):
        day: Any = inspection.inspected_on
        key = f"survey {day}" if f"survey {day}" not in keys else f"survey {day} {inspection.uid}"
        keys.add(key)
        survey = Survey(
            key, [SURVEY(inspected_on=day.isoformat())], inspection=inspection, repaired=repaired[inspection]
        )
        survey.depends_on = [
            (finding.pk, finding.kp_m, repair.repaired_on, repair.kind) for finding, repair in survey.repaired.items()
        ]
        if not standing[inspection]:
            survey.verdict, survey.notes = Verdict.NOT_APPLICABLE.value, [ALL_REPAIRED(count=len(survey.repaired))]
        else:
            if inspection in runs and (earlier := run_before(runs, inspection, with_loss)):
                survey.comparison = compare(pipes, earlier, inspection, facts.found.history)
                survey.notes = [*survey.comparison.notes, *_vanished(facts, survey.comparison)]
            _rate(facts, survey, DefectTable(others, standing[inspection], survey.comparison))
        yield survey


def unexplained(facts: Facts) -> Iterator[Subject]:
    """Steel does not grow back. A survey that lists nothing over a deep defect may not have been entered yet."""
    found = facts.found
    losses = [each for each in found.history if each.kind == "metal_loss"]
    with_loss = {each.inspection_id for each in losses}
    if not losses or all(each.pk in with_loss for each in found.inspections if "metal_loss" in each.covered_kinds):
        return
    gone = [each for each in losses if each in found.ended_by]
    listing = [each for each in found.inspections if each.pk in with_loss]
    if left := AsFound(facts.day, listing, gone, found.repairs).standing():
        deep = values_of(left, "defect_depth_m") / RatedPipes(facts).walls(left) >= UNMISSABLE_RATIO
        if deep.any():
            note = NONE_LISTED(percent=100 * UNMISSABLE_RATIO, count=int(deep.sum()))
            yield Subject("not found again", [NOT_FOUND_AGAIN()], verdict=Verdict.NOT_ASSESSABLE.value, notes=[note])


def _vanished(facts: Facts, comparison: Comparison) -> list[Note]:
    if comparison.matches is None:
        return []
    earlier, repaired = comparison.earlier, facts.found.repaired("metal_loss")
    lost = (comparison.matches.earlier_status == "unmatched") & (earlier.defects.depth_ratio >= UNMISSABLE_RATIO)
    count = sum(earlier.findings[row] not in repaired for row in np.flatnonzero(lost))
    return [VANISHED(percent=100 * UNMISSABLE_RATIO, count=count)] if count else []


def _supersedes(inspection: Any, finding: Finding) -> bool:
    """A repaired defect is listed with its own survey only until a later one has covered the place."""
    if inspection.inspected_on <= finding.inspected_on or finding.kind not in inspection.covered_kinds:
        return False
    low, high = inspection.kp_start_m, inspection.kp_end_m
    return finding.kp_m is None or ((low is None or low <= finding.kp_m) and (high is None or finding.kp_m <= high))


def _rate(facts: Facts, survey: Survey, table: DefectTable) -> None:
    survey.table, survey.assesses, survey.cases = table, list(table.findings), governing_cases(table)
    survey.keep = ("safe_pressure_pa", "erf")
    life = float(np.nanmin(table.life_years, initial=np.inf))
    if growth := growth_case(table, interval_years(life)):
        for case in survey.cases:
            case.beside = [growth]
    arrays: tuple[Any, ...] = (
        table.position_m,
        table.angle_deg,
        table.measured,
        table.depth,
        table.length_m,
        table.safe_pa,
        table.erf,
    )
    arrays += (table.burst_pa, table.safe_as_measured_pa, table.lacks, table.fails_at_any_pressure)
    digest = hashlib.blake2b(digest_size=16)
    for values in (*arrays, table.utilisation, table.growth, table.life_years, table.state == "pass", table.group):
        digest.update(np.nan_to_num(values, nan=-1.0).tobytes())
    compared = survey.comparison and survey.comparison.summary()
    survey.depends_on = [survey.depends_on, digest.hexdigest(), compared, table.match_status.tolist()]
    survey.set_life(facts, survey.inspection.inspected_on, life)
