"""The fatigue life of a riser as built, and of each changed frame that its findings have shown."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from analyses.assessing import digest
from analyses.case import Case
from analyses.checking import Facts, Outcome, Subject
from analyses.checks.fatigue.condition import FrameHistory, State
from analyses.checks.fatigue.frame_case import USUAL, FrameSubject, add_scatter, add_weld, frame_case, splash_zone_m
from analyses.checks.fatigue.stored_stresses import has_stored_stresses, stored_locations
from analyses.methods.notices import Notice, _
from analyses.models import Run

_SKY_M = 4000.0

REPORTED = Notice(
    "riser_reported_life", _("The record's source gives a life of {life_years}. That figure plays no part here.")
)
ZONES = Notice("riser_zones", _("Free corrosion in the splash zone, air above it, and cathodic protection below"))


@dataclass
class DesignLife(FrameSubject):
    reported_life_years: float | None = None

    def severity(self, outcome: Outcome) -> float:
        return outcome.outputs["annual_damage"]

    def conclude(self, run: Run, outcomes: Sequence[Outcome]) -> None:
        super().conclude(run, outcomes)
        if self.reported_life_years:
            run.derived["reported_life_years"] = self.reported_life_years


def design_life(facts: Facts) -> Iterator[Subject]:
    riser = facts.asset
    if has_stored_stresses(riser):
        cases = [location.design_case for location in stored_locations(riser)]
    else:
        cases = [_model_case(riser)]
        cases[0].put("sway_sensitivity", True)
    for case in cases:
        case.want(riser, service_life_years="design_life_years")
    notes = [REPORTED(life_years=riser.reported_life_years)] if riser.reported_life_years else []
    yield DesignLife(
        "asset", cases=cases, notes=notes, keep=("life_years",), reported_life_years=riser.reported_life_years
    )


def changed_frames(facts: Facts) -> Iterator[Subject]:
    """Each is solved once, and kept for as long as it is part of the riser's past."""
    riser = facts.asset
    states = [] if has_stored_stresses(riser) else FrameHistory(facts).changed()
    for state in states:
        if (case := _model_case(riser)).runnable:
            state.apply(case)
            yield FrameSubject(state_key(state), state.label(riser), [case], is_step=True)


def state_key(state: State) -> str:
    return f"frame {digest([state.clamps, state.growth])[:8]}"


def _model_case(riser: Any) -> Case:
    case = frame_case("riser_fatigue", riser)
    add_weld(case, riser)
    add_scatter(case, riser, directions=True)
    if case.values["sn_curve.name"] == "dnv_c203":
        case.put("sn_curve.environment", "seawater_cp", ZONES())
        curve = {"name": "dnv_c203", "class": case.values["sn_curve.class"]}
        bottom_m, top_m = splash_zone_m(riser)
        zones = [
            {"bottom_z_m": low_m, "top_z_m": high_m, "sn_curve": {**curve, "environment": environment}}
            for low_m, high_m, environment in ((bottom_m, top_m, "free_corrosion"), (top_m, _SKY_M, "air"))
        ]
        if riser.splash_bottom_z_m is None or riser.splash_top_z_m is None:
            case.put("zones", zones, USUAL(), stand_in=True)
        else:
            case.put("zones", zones, ZONES(), [(riser, "splash_bottom_z_m"), (riser, "splash_top_z_m")])
    return case
