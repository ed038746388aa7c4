"""A wave climate: how often each sea state occurs, and where the waves travel to."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from analyses.methods.fatigue.stress_spectrum import Period
from analyses.methods.notices import Note, Notice, Refusal, _
from analyses.methods.schema import NonNegative, Schema

MAX_SEA_STATES = 5000
MAX_DIRECTIONS = 360

OVER_ONE = Notice("probabilities_over_one", _("The probabilities sum to {total_probability}. Expected 1 at most."))
SCATTER_INCOMPLETE = Notice(
    "scatter_incomplete",
    _("The sea states' probabilities sum to {total_probability}. The rest of the time is counted as calm."),
    outside_validity=True,
)
DIRECTIONS_INCOMPLETE = Notice(
    "directions_incomplete",
    _("The directions' probabilities sum to {total_probability}. The rest of the waves are not counted."),
    outside_validity=True,
)

Heading = Annotated[float, Field(strict=True, ge=-720, le=720)]


class SeaState(Schema):
    significant_wave_height_m: NonNegative = Field(le=100, title=_("Significant wave height"))
    peak_period_s: Period = Field(title=_("Peak period"))
    probability: NonNegative = Field(title=_("Probability"))


class Direction(Schema):
    heading_deg: Heading = Field(title=_("Heading"))
    probability: NonNegative = Field(title=_("Probability"))


def total_probability(rows: Sequence[SeaState | Direction]) -> float:
    # Rounded, so that shares typed to sum to a limit are not pushed past it.
    return round(sum(row.probability for row in rows), 12)


def check_probabilities(scatter: Sequence[SeaState], directions: Sequence[Direction] = ()) -> None:
    """Printed tables are rounded, so a hundredth either way is let through."""
    for field, total in (("scatter", total_probability(scatter)), ("directions", total_probability(directions))):
        if total > 1.01:
            raise Refusal(field, OVER_ONE(total_probability=total))


def probability_notes(scatter: Sequence[SeaState], directions: Sequence[Direction] = ()) -> list[Note]:
    return [
        notice(total_probability=total_probability(rows))
        for notice, rows in ((SCATTER_INCOMPLETE, scatter), (DIRECTIONS_INCOMPLETE, directions))
        if rows and total_probability(rows) < 0.99
    ]


SEA_STATE_COLUMNS = {
    "significant_wave_height_m": _("Significant wave height"),
    "peak_period_s": _("Peak period"),
    "probability": _("Probability"),
}
