"""The fatigue life of a riser as built, and of each changed frame that its findings have shown."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from analyses.assessing import digest
from analyses.case import Case
from analyses.checking import Facts, Outcome, Subject
from analyses.checks.fatigue.condition import FrameHistory, State
from analyses.checks.fatigue.frame_case import USUAL, FrameSubject, add_scatter, add_weld, frame_case, splash_zone_m
from analyses.checks.fatigue.stored_stresses import STORED, stored_locations, stored_subject_key, uses_model
from analyses.methods.notices import Notice, _
from analyses.models import Run

_SKY_M = 4000.0

ZONES = Notice("riser_zones", _("Free corrosion in the splash zone, air above it, and cathodic protection below"))
FACTORED = Notice(
    "riser_factored_life",
    _("As built it lasts {life_years}, or {factored_life_years} with the design fatigue factor."),
    headline=True,
)


@dataclass
class DesignLife(FrameSubject):
    """It `depends_on` the life that the record's source gives."""

    keep: tuple[str, ...] = ("life_years",)

    def severity(self, outcome: Outcome) -> float:
        return outcome.outputs["annual_damage"]

    def conclude(self, run: Run, outcomes: Sequence[Outcome]) -> None:
        super().conclude(run, outcomes)
        # Lists read the life from here, since the outputs are large.
        lives = {"life_years": run.outputs.get("life_years"), "reported_life_years": self.depends_on}
        run.derived |= {key: years for key, years in lives.items() if years}
        if run.unmet:
            run.add_note(FACTORED(**{key: run.outputs[key] for key in ("life_years", "factored_life_years")}))


def design_life(facts: Facts) -> Iterator[Subject]:
    riser = facts.asset
    if uses_model(riser):
        case = _model_case(riser)
        case.want(riser, service_life_years="design_life_years")
        if not riser.spectral_only:
            case.beside.append(case.branch())
            case.beside[0].put("analysis", "deterministic")
        case.put("sway_sensitivity", True)
        yield DesignLife("asset", cases=[case], depends_on=riser.reported_life_years)
    if key := stored_subject_key(riser):
        cases = [location.design_case for location in stored_locations(riser)]
        for case in cases:
            case.want(riser, service_life_years="design_life_years")
        yield DesignLife(key, [STORED()], cases, depends_on=riser.reported_life_years)


def changed_frames(facts: Facts) -> Iterator[Subject]:
    """Each is solved once, and kept for as long as it is part of the riser's past."""
    riser = facts.asset
    states = FrameHistory(facts).changed() if uses_model(riser) else []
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
