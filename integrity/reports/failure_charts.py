"""Pictures of the failure statistics. A breakdown with nothing known has none."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from django.utils.dates import MONTHS_3
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from analyses.failures import Statistics
from analyses.failures.breakdowns import Breakdown
from analyses.failures.classes import NO_STORM
from analyses.failures.selection import Failure
from analyses.failures.tallies import Tally
from analyses.methods.chart import Axis, Chart, Series

CHARTED = ("year", "month", "cause", "storm", "diameter", "age", "depth", "part", "product")
MOST_BARS, MOST_TALLIES, LONGEST_NAME = 20, 6, 28

# Its name, its failures, and those of them in a named storm.
Bar = tuple[Any, int, int]


def record_charts(statistics: Statistics) -> list[Chart]:
    charts = [
        _breakdown_chart(name, breakdown)
        for name in CHARTED
        for breakdown in [statistics.breakdowns[name]]
        if any(row.code is not None for row in breakdown.rows)
    ]
    return [*charts, *_positions(statistics.records), *_yearly_rate(statistics)]


def tally_charts(tallies: Sequence[Tally]) -> list[Chart]:
    return [
        _bars(tally.title, [(row.label, row.failures or 0, _in_storms(tally, row.by_storm)) for row in tally.rows])
        for tally in [each for each in tallies if each.failures][:MOST_TALLIES]
    ]


def _in_storms(tally: Tally, counts: Sequence[int | None]) -> int:
    return sum(count or 0 for storm, count in zip(tally.storms, counts, strict=True) if storm.code != NO_STORM)


def _breakdown_chart(name: str, breakdown: Breakdown) -> Chart:
    bars: dict[Any, Bar] = {
        row.code: (row.label, row.total.failures, row.total.storm_failures) for row in breakdown.rows
    }
    if name == "month":
        bars |= {month: (str(short).capitalize(), *bars[month][1:]) for month, short in MONTHS_3.items()}
    if name == "year":
        years = range(min(known := bars.keys() - {None}), max(known) + 1)
        if len(years) >= MOST_BARS:
            undated = bars.pop(None, None)
            title = f"{breakdown.title} ({undated[0]}: {undated[1]})" if undated else breakdown.title
            return _stacked(title, [(year, *bars.get(year, ("", 0, 0))[1:]) for year in years])
        bars = {year: (str(year), 0, 0) for year in years} | bars
    return _bars(breakdown.title, list(bars.values()))


def _bars(title: str, bars: list[Bar]) -> Chart:
    """Named bars. If there are too many, the smallest are shown together."""
    if len(bars) > MOST_BARS:
        rest = sorted(bars, key=lambda bar: -bar[1])[MOST_BARS - 1 :]
        others = (_("All the others"), sum(bar[1] for bar in rest), sum(bar[2] for bar in rest))
        bars = [*(bar for bar in bars if bar not in rest), others]
    names: list[str] = []
    for name, *_counts in bars:
        short = Truncator(name).chars(LONGEST_NAME)
        # Bars of one name would be drawn over each other.
        names.append(f"{short} ({len(names) + 1})" if short in names else short)
    return _stacked(title, [(name, *bar[1:]) for name, bar in zip(names, bars, strict=True)])


def _stacked(title: str, bars: list[Bar]) -> Chart:
    places = [bar[0] for bar in bars]
    series = [
        Series(_("No named storm"), places, [bar[1] - bar[2] for bar in bars], "bars"),
        Series(_("In a named storm"), places, [bar[2] for bar in bars], "bars"),
    ]
    if not any(series[1].y):
        # Many sources never say whether there was a storm.
        series = [replace(series[0], label="")]
    return Chart(title, Axis(""), Axis(_("Failures"), limits=(0, 1.05 * max(bar[1] for bar in bars))), series)


def _positions(failures: Sequence[Failure]) -> Iterator[Chart]:
    placed = [
        ((each.longitude_deg + 180) % 360 - 180, each.latitude_deg, bool(each.storm))
        for each in failures
        if each.longitude_deg is not None and each.latitude_deg is not None
    ]
    if placed:
        series = [
            Series(label, [point[0] for point in points], [point[1] for point in points], "points")
            for in_storm, label in ((False, _("No named storm")), (True, _("In a named storm")))
            for points in [[point for point in placed if point[2] == in_storm]]
        ]
        title = _("Positions of %(known)s of %(all)s records") % {"known": len(placed), "all": len(failures)}
        yield Chart(
            title, Axis(_("Longitude"), "longitude_deg"), Axis(_("Latitude"), "latitude_deg"), series, None, True
        )


def _yearly_rate(statistics: Statistics) -> Iterator[Chart]:
    table = statistics.rates.tables.get("year")
    if table and len(table.rows) > 1 and any(row.rate.failures for row in table.rows):
        years = [date(row.code, 1, 1) for row in table.rows] if len(table.rows) > 8 else [r.label for r in table.rows]
        series = [
            Series(_("95 percent limits"), years, [row.rate.lower for row in table.rows], "guide"),
            Series("", years, [row.rate.upper for row in table.rows], "guide"),
            Series(_("Per 1,000 km-years"), years, [row.rate.rate for row in table.rows], "points"),
        ]
        yield Chart(table.title, Axis(""), Axis(_("Per 1,000 km-years"), limits=(0, None)), series)
