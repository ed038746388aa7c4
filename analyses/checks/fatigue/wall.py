"""The wall at one place through the years, from its readings and repairs."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from analyses.case import Case
from analyses.checking import Facts
from analyses.methods.notices import Notice, _
from assets.as_found import day_of
from assets.models import Finding, Repair

WALL_KINDS = ("wall_reading", "metal_loss")
# A hole is entered as the least wall that the method takes.
_HOLED_M = 1e-4

LEAST_READING = Notice("riser_least_reading", _("The least wall read there"))
BEFORE_REPAIR = Notice("riser_wall_before_repair", _("Thinned at its rate until the repair"))
AFTER_REPAIR = Notice("riser_wall_after_repair", _("As repaired"))
LOSS_RATE = Notice(
    "riser_loss_rate", _("The greater of the rate between the last two readings and the whole-life rate")
)
MINIMUM_WALL = Notice("riser_minimum_wall", _("The wall at which the hoop stress is half the yield strength"))


def is_thinning(finding: Finding) -> bool:
    """Metal loss with a stress concentration factor is a pit, and counts by that factor instead."""
    return finding.kind in WALL_KINDS and not finding.scf


def wall_found_m(finding: Finding, nominal_m: float) -> float | None:
    if finding.kind == "wall_reading":
        return finding.wall_thickness_m
    if finding.defect_depth_m is None:
        return None
    return max((finding.wall_thickness_m or nominal_m) - finding.defect_depth_m, _HOLED_M)


def rated(riser: Any, day: date) -> Any:
    """The record whose `operating_pressure_pa` is in force on a day."""
    changes = (each for each in riser.service_changes.all() if each.effective_on <= day)
    return [riser, *(each for each in changes if each.operating_pressure_pa is not None)][-1]


@dataclass
class WallHistory:
    """Each entry is an age, a wall, the rule that gives it, and the findings behind it."""

    entries: list[tuple[float, float, Notice, list[Finding]]] = field(default_factory=list)
    annual_loss_m: float = 0.0

    @classmethod
    def of(cls, facts: Facts, findings: Sequence[Finding], nominal_m: float) -> "WallHistory":
        ended_on = {each: day_of(event) for each in findings if (event := facts.found.ended_by.get(each))}
        repaired = [each for each in ended_on if isinstance(facts.found.ended_by[each], Repair)]
        # What is read under an earlier sleeve carries no load.
        walls_m = {
            each: wall_found_m(each, nominal_m) or nominal_m
            for each in findings
            if ended_on.get(each, date.max) > each.inspected_on
        }
        history, renewed_years, last = cls(), 0.0, (0.0, nominal_m)
        for day in sorted({each.inspected_on for each in walls_m} | {ended_on[each] for each in repaired}):
            age = facts.age_years(day)
            standing = [each for each in walls_m if each.inspected_on < day < ended_on.get(each, date.max)]
            if mended := [each for each in repaired if ended_on[each] == day and each in walls_m]:
                left_m = [history._aged(walls_m[each], age - facts.age_years(each.inspected_on)) for each in standing]
                history.entries.append((age, history._aged(last[1], age - last[0]), BEFORE_REPAIR, mended))
                renewed_years, last = renewed_years if standing else age, (age, min(left_m, default=nominal_m))
                history.entries.append((*last, AFTER_REPAIR, mended))
            least = min((each for each in walls_m if each.inspected_on == day), key=walls_m.__getitem__, default=None)
            # A thicker reading does not undo a thin one that still stands: it may have missed the spot.
            if least and all(walls_m[least] <= walls_m[each] for each in standing):
                since = [(years, wall_m) for years, wall_m in (last, (renewed_years, nominal_m)) if years < age]
                history.annual_loss_m = max(
                    [0.0, *((wall_m - walls_m[least]) / (age - years) for years, wall_m in since)]
                )
                last = age, walls_m[least]
                history.entries.append((*last, LEAST_READING, [least]))
        return history

    def _aged(self, wall_m: float, years: float) -> float:
        return max(wall_m - self.annual_loss_m * years, _HOLED_M)

    def add_thinning(self, case: Case, facts: Facts) -> None:
        """How the wall goes on from its last reading, and where it must stop."""
        findings = [finding for *_entry, behind in self.entries for finding in behind]
        uses = [(finding, "wall_thickness_m") for finding in findings]
        case.put("wall_history", "linear")
        case.put("annual_wall_loss_m", self.annual_loss_m, LOSS_RATE(), uses)
        if all(finding.side == "internal" for finding in findings):
            case.put("loss_side", "internal", uses=[(finding, "side") for finding in findings])
        riser, rating = facts.asset, rated(facts.asset, facts.day)
        hoop_m = None
        if riser.smys_pa and riser.outer_diameter_m and rating.operating_pressure_pa is not None:
            hoop_m = rating.operating_pressure_pa * riser.outer_diameter_m / riser.smys_pa
        if hoop_m is None or (riser.minimum_wall_thickness_m and riser.minimum_wall_thickness_m >= hoop_m):
            case.want(riser, "minimum_wall_thickness_m")
        elif riser.minimum_wall_thickness_m or hoop_m > 0.2 * case.values["wall_thickness_m"]:
            sources = [(rating, "operating_pressure_pa"), (riser, "smys_pa")]
            case.put("minimum_wall_thickness_m", hoop_m, MINIMUM_WALL(), sources)
