"""Fatigue of a riser, from stresses computed elsewhere."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from analyses.case import Case
from analyses.checking import Check, Facts, Outcome, Subject
from analyses.methods.notices import Notice, _
from analyses.models import Run
from assets.models import StressRange

LOCATION = Notice("location", _("Location {location}"))
AGE = Notice("age_from_installation", _("From the date of installation"))
LIFE_LEFT = Notice("design_life_left", _("The design life that is left"))
LIFE_TOO_SHORT = Notice(
    "life_too_short", _("The life left, {remaining_life_years}, is less than the {required_life_years} required.")
)


@dataclass
class Life(Subject):
    facts: Any = None

    def severity(self, outcome: Outcome) -> float:
        years = outcome.outputs["remaining_life_years"]
        return -float("inf") if years is None else -years

    def conclude(self, run: Run, outcomes: Sequence[Outcome]) -> None:
        years = run.outputs.get("remaining_life_years")
        if years is None:
            return
        run.end_of_life_on = self.facts.day_after(years)
        if run.outputs["passes"]:
            run.valid_until_on = run.end_of_life_on
        else:
            required = run.inputs["required_life_years"]
            run.add_note(LIFE_TOO_SHORT(remaining_life_years=years, required_life_years=required))


def _locations(method: str, riser: Any) -> list[Case]:
    base = Case(method)
    base.need(riser, "wall_thickness_m", "scf")
    base.need(riser, at="sn_curve", name="sn_curve")
    base.take(riser, "design_fatigue_factor")
    blocks: dict[str, list[StressRange]] = defaultdict(list)
    for block in riser.stress_ranges.all():
        blocks[block.location].append(block)
    if not blocks:
        base.lack(riser, "stress_ranges")
        return [base]
    cases = []
    for location, rows in blocks.items():
        cases.append(case := base.branch(LOCATION(location=location)))
        if riser.sn_curve == "dnv_c203":
            case.need(riser, at="sn_curve", **{"class": "weld_class"})
            case.need(rows[0], "environment", at="sn_curve")
        for row in rows:
            case.rows("blocks", [row], ("cycles", "stress_range_pa" if row.stress_std_pa is None else "stress_std_pa"))
    return cases


def design_life(facts: Facts) -> Iterator[Subject]:
    cases = _locations("fatigue_miner", facts.asset)
    for case in cases:
        case.need(facts.asset, service_life_years="design_life_years")
    yield Subject("asset", cases=cases)


def remaining_life(facts: Facts) -> Iterator[Subject]:
    riser = facts.asset
    cases = _locations("remaining_life", riser)
    for case in cases:
        case.need(riser, "outer_diameter_m")
        if lacking := [column for column in ("installed_on", "design_life_years") if not getattr(riser, column)]:
            for column in lacking:
                case.lack(riser, column)
            continue
        installed = (riser, "installed_on")
        case.put("age_years", facts.age_years(), AGE(), [installed])
        left = max(riser.design_life_years - facts.age_years(), 0.0)
        case.put("required_life_years", left, LIFE_LEFT(), [installed, (riser, "design_life_years")])
    yield Life("asset", cases=cases, facts=facts)


CHECKS = (
    Check("fatigue", _("Fatigue"), ("riser",), ("fatigue_miner",), design_life, prefetch=("stress_ranges",)),
    Check("remaining_life", _("Remaining life"), ("riser",), ("remaining_life",), remaining_life),
)
