"""The number of waves in each sea state of a scatter table (Espinosa Rivera 2002, §III.4 and §IV.5)."""

import math
from typing import Any

from pydantic import Field

from analyses.methods.chart import Chart
from analyses.methods.fatigue import scatter as climate
from analyses.methods.fatigue.life import YEAR_S
from analyses.methods.fatigue.pictures import scatter_chart
from analyses.methods.fatigue.scatter import Direction, Heading, SeaState
from analyses.methods.method import Method, Result, case_by_case
from analyses.methods.notices import _
from analyses.methods.schema import Positive, Schema
from analyses.methods.working import Listing, Step, Working


class Inputs(Schema):
    scatter: list[SeaState] = Field(min_length=1, max_length=climate.MAX_SEA_STATES, title=_("Wave scatter"))
    duration_s: Positive = Field(YEAR_S, title=_("Duration"))
    directions: list[Direction] = Field([], max_length=climate.MAX_DIRECTIONS, title=_("Wave directions"))
    platform_heading_deg: Heading = Field(0.0, title=_("Platform heading"))

    def check(self) -> None:
        super().check()
        climate.check_probabilities(self.scatter, self.directions)

    def unused(self) -> set[str]:
        return set() if self.directions else {"directions", "platform_heading_deg"}


def compute(case: Inputs) -> Result:
    cycles = [sea.probability * case.duration_s / sea.peak_period_s for sea in case.scatter]
    total = sum(cycles)
    outputs: dict[str, Any] = {
        "cycles": cycles,
        "total_cycles": total,
        "total_probability": climate.total_probability(case.scatter),
    }
    if case.directions:
        outputs["directions"] = [
            {
                "heading_deg": direction.heading_deg,
                "cycles": total * direction.probability,
                "cosine_across": math.sin(math.radians(direction.heading_deg - case.platform_heading_deg)),
                "cosine_along": math.cos(math.radians(direction.heading_deg - case.platform_heading_deg)),
            }
            for direction in case.directions
        ]
    seas = [sea.model_dump() | {"cycles": count} for sea, count in zip(case.scatter, cycles, strict=True)]
    return Result(
        outputs,
        {"seas": seas, "commonest": seas[cycles.index(max(cycles))]},
        climate.probability_notes(case.scatter, case.directions),
    )


def pictures(case: Inputs, result: Result) -> list[Chart]:
    return scatter_chart(_("Waves by sea state"), _("Cycles"), case.scatter, result.outputs["cycles"])


WORKING = Working(
    title=_("Waves in each sea state"),
    source=_("Espinosa Rivera 2002, §III.4 and §IV.5"),
    limits=(_("Each sea state is counted as regular waves of its peak period."),),
    symbols={"p": "commonest.probability", "T_p": "commonest.peak_period_s", "T": "duration_s"},
    steps=(
        Step(_("Waves of the sea state that has most"), "n", "{p}·{T}/{T_p}", "commonest.cycles"),
        Step(_("Waves in all"), "N", "Σ p_i·T/T_p,i", "total_cycles"),
    ),
    listings=(
        Listing(_("Waves by sea state"), "seas", {**climate.SEA_STATE_COLUMNS, "cycles": _("Cycles")}),
        Listing(
            _("Waves by heading"),
            "directions",
            {
                "heading_deg": _("Heading"),
                "cycles": _("Cycles"),
                "cosine_across": _("Cosine across the platform"),
                "cosine_along": _("Cosine along the platform"),
            },
        ),
    ),
    results={"total_cycles": _("Waves in all"), "total_probability": _("Total probability")},
)

METHOD = Method("wave_cycles", 1, Inputs, case_by_case(compute), WORKING, pictures)
