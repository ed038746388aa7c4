"""A pass that rests on a survey holds until the next one is due."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from analyses.checking import DAYS_IN_YEAR, Facts, Outcome, Subject
from analyses.methods.corrosion.growth import LONGEST_LIFE_YEARS
from analyses.methods.notices import Notice, _
from analyses.models import Run
from analyses.verdicts import Verdict

INTERVAL_FRACTION, LONGEST_INTERVAL_YEARS = 0.5, 5.0

USED_UP = Notice(
    "corrosion_life_used_up", _("It passed when surveyed, but at its rate of growth it failed by {end_of_life_on}.")
)


def interval_years(life_years: float) -> float:
    return min(INTERVAL_FRACTION * life_years, LONGEST_INTERVAL_YEARS)


def day_after(day: date, years: float) -> date | None:
    return day + timedelta(math.floor(DAYS_IN_YEAR * years)) if years <= LONGEST_LIFE_YEARS else None


@dataclass
class Lapsing(Subject):
    end_of_life_on: date | None = None

    def set_life(self, facts: Facts, surveyed_on: date, life_years: float) -> None:
        """The shortest life that is known, counted from the survey; infinite if none is."""
        self.end_of_life_on = day_after(surveyed_on, life_years)
        self.valid_until_on = day_after(surveyed_on, interval_years(life_years))
        facts.note_dates(self.end_of_life_on)
        self.depends_on = [self.depends_on, self.end_of_life_on, (self.end_of_life_on or date.max) <= facts.day]

    def conclude(self, run: Run, outcomes: Sequence[Outcome]) -> None:
        run.end_of_life_on = self.end_of_life_on
        if run.verdict != Verdict.FAIL and self.end_of_life_on and self.end_of_life_on <= run.as_of_on:
            run.notes.insert(0, USED_UP(end_of_life_on=self.end_of_life_on.isoformat()).stored())
            run.verdict = Verdict.FAIL.value
        if run.verdict == Verdict.FAIL:
            run.valid_until_on = None
