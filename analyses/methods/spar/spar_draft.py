"""The draft at which a Spar floats on its lines in calm water, and the mass that a survey leaves unexplained."""

from functools import cache, partial

import numpy as np
from pydantic import Field

from analyses.methods.method import GRAVITY_M_S2, Method, Result, case_by_case
from analyses.methods.notices import Refusal, _
from analyses.methods.schema import Positive
from analyses.methods.spar.hull import Hull
from analyses.methods.spar.hull_inputs import AGROUND, SINKS, WEIGHTLESS, check_draft
from analyses.methods.spar.inertia import Masses
from analyses.methods.spar.line import KIND_LABELS
from analyses.methods.spar.mooring_inputs import MooredInputs
from analyses.methods.spar.station import Spread
from analyses.methods.working import Step, Working


class SparDraft(MooredInputs):
    surveyed_draft_m: Positive | None = Field(None, title=_("Surveyed draft"))
    design_draft_m: Positive | None = Field(None, title=_("Design draft"))

    def check(self) -> None:
        super().check()
        for name in ("surveyed_draft_m", "design_draft_m"):
            if (draft_m := getattr(self, name)) is not None:
                check_draft(self, draft_m, self.water_depth_m, name)

    def unused(self) -> set[str]:
        return super().unused() | {"inertia_coefficient", "damping_ratio"}


def _pull_n(case: SparDraft, draft_m: float) -> float:
    if draft_m >= case.water_depth_m:
        raise Refusal("water_depth_m", AGROUND(water_depth_m=case.water_depth_m))
    spread = Spread.of(case, draft_m)
    return float(spread.solve(spread.to_anchors_m(np.zeros((1, 5)))).vertical_n.sum())


def _settle(case: SparDraft, hull: Hull, weight_kg: float) -> tuple[float, float]:
    """The draft, and the lines' pull there. A hull that sinks ends at its top."""
    from scipy.optimize import brentq

    pull_n = cache(partial(_pull_n, case))

    def floating_m(mass_kg: float) -> float:
        volume = mass_kg / case.water_density_kg_m3
        return hull.length_m if volume >= hull.full_volume_m3 else hull.draft_for(volume)

    def spare_kg(draft_m: float) -> float:
        return (
            case.water_density_kg_m3 * hull.hydrostatics(draft_m).volume_m3 - weight_kg - pull_n(draft_m) / GRAVITY_M_S2
        )

    # The bracket is kept tight, since a pretension may be out of reach far from the true draft.
    low = floating_m(weight_kg)
    high = floating_m(weight_kg + pull_n(low) / GRAVITY_M_S2)
    while spare_kg(high) < 0:
        if high >= hull.length_m:
            return high, pull_n(high)
        low, high = high, min(high + max(high - low, 0.01), hull.length_m)
    draft_m = brentq(spare_kg, low, high, xtol=1e-7)
    return draft_m, pull_n(draft_m)


def float_hull(case: SparDraft) -> Result:
    hull, density = Hull(case), case.water_density_kg_m3
    weight_kg = Masses.of(case, hull).total_kg + sum(load.force_n for load in case.vertical_loads) / GRAVITY_M_S2
    if weight_kg <= 0:
        raise Refusal("vertical_loads", WEIGHTLESS())
    surveyed = case.surveyed_draft_m
    draft, pull = (surveyed, _pull_n(case, surveyed)) if surveyed else _settle(case, hull, weight_kg)
    displacement_kg, capacity_kg = weight_kg + pull / GRAVITY_M_S2, density * hull.full_volume_m3
    steps = {"weight_kg": weight_kg, "displacement_kg": displacement_kg}
    outputs = {"floats": True, "draft_m": draft, "vertical_load_n": pull}
    if surveyed:
        volume = steps["displaced_volume_m3"] = hull.hydrostatics(surveyed).volume_m3
        outputs["unexplained_mass_kg"] = density * volume - displacement_kg
    elif displacement_kg >= capacity_kg:
        note = SINKS(displacement_kg=displacement_kg, capacity_kg=capacity_kg)
        return Result({"floats": False, "passes": False, "vertical_load_n": pull}, steps, [note])
    return Result(outputs, steps, [] if surveyed else hull.lightness_notes(case.design_draft_m, displacement_kg))


WORKING = Working(
    title=_("Draft of a moored Spar"),
    source=_("Archimedes' principle, with the lines as elastic catenaries"),
    limits=(_("The hull is upright in calm water, and each line has its pretension at this draft."),),
    symbols={
        "m": "weight_kg",
        "F_v": "vertical_load_n",
        "Δ": "displacement_kg",
        "ρ": "water_density_kg_m3",
        "∇": "displaced_volume_m3",
    },
    steps=(
        Step(_("Downward pull of the lines"), "F_v", "Σ V", "vertical_load_n"),
        Step(_("Displacement"), "Δ", "{m} + {F_v}/9.80665", "displacement_kg"),
        Step(_("Unexplained mass"), "δm", "{ρ}·{∇} − {Δ}", "unexplained_mass_kg"),
    ),
    results={
        "draft_m": _("Draft"),
        "vertical_load_n": _("Downward pull of the lines"),
        "unexplained_mass_kg": _("Unexplained mass"),
    },
    choices=KIND_LABELS,
)

METHOD = Method("spar_draft", 1, SparDraft, case_by_case(float_hull), WORKING)
