"""Months, quarters and years, as the periods of reports."""

import re
from datetime import date, timedelta
from typing import NamedTuple, Self

from django.utils.dates import MONTHS
from django.utils.text import capfirst
from django.utils.translation import gettext as _

DAY = timedelta(days=1)
MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}
FIRST_YEAR = 1900


def _first_of(year: int, month: int) -> date:
    """`month` may run past December."""
    return date(year + (month - 1) // 12, (month - 1) % 12 + 1, 1)


class Period(NamedTuple):
    """Both ends count. With no start, it reaches back to the first record."""

    starts_on: date | None
    ends_on: date

    @classmethod
    def around(cls, day: date, every: str) -> Self:
        """The calendar month, quarter or year in which `day` falls."""
        months = MONTHS_IN[every]
        first = day.month - (day.month - 1) % months
        return cls(_first_of(day.year, first), _first_of(day.year, first + months) - DAY)

    @classmethod
    def named(cls, text: str) -> Self:
        """From `2026`, `2026-Q3` or `2026-07`. Anything else raises `ValueError`."""
        match = re.fullmatch(r"([12][0-9]{3})(?:-(?:[QT]([1-4])|(0[1-9]|1[0-2])))?", text.strip().upper())
        if not match:
            expected = _("Expected a year, quarter or month, such as 2026, 2026-Q3 or 2026-07, not “%(text)s”.")
            raise ValueError(expected % {"text": text})
        year, quarter, month = (int(part or 0) for part in match.groups())
        every = "quarter" if quarter else "month" if month else "year"
        return cls.around(date(year, 3 * quarter or month or 1, 1), every)

    @property
    def every(self) -> str:
        """`month`, `quarter` or `year` if it is exactly one of the calendar's, else empty."""
        return next((every for every in MONTHS_IN if self == self.around(self.ends_on, every)), "")

    @property
    def following(self) -> "Period":
        """As long as this one, from a month up to a year."""
        first = self.ends_on + DAY
        if self.every:
            return self.around(first, self.every)
        days = (first - self.starts_on).days if self.starts_on else 365
        return Period(first, self.ends_on + timedelta(days=min(max(days, 30), 365)))

    def holds(self, day: date | None) -> bool:
        return day is not None and (self.starts_on or date.min) <= day <= self.ends_on

    def lookup(self, column: str) -> dict[str, date]:
        """For a queryset's `filter`."""
        return {f"{column}__lte": self.ends_on} | ({f"{column}__gte": self.starts_on} if self.starts_on else {})

    @property
    def dates(self) -> str:
        if not self.starts_on:
            return _("Up to %(day)s") % {"day": self.ends_on}
        return _("%(since)s to %(day)s") % {"since": self.starts_on, "day": self.ends_on}

    def __str__(self) -> str:
        year, month = self.ends_on.year, self.ends_on.month
        match self.every:
            case "year":
                return _("Year %(year)s") % {"year": year}
            case "quarter":
                return _("Quarter %(quarter)s of %(year)s") % {"quarter": month // 3, "year": year}
            case "month":
                return _("%(month)s %(year)s") % {"month": capfirst(MONTHS[month]), "year": year}
        return self.dates
