"""Each tally as its source printed it: its own classes against storms."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from analyses.failures.breakdowns import Heading, known_sum
from analyses.failures.classes import NO_STORM, code_of, storm_label
from analyses.failures.rates import Rate, km_years, rate_of
from analyses.failures.selection import Selection
from assets.models import DamageTally, TallyCount


@dataclass(frozen=True)
class TallyRow(Heading):
    # One for each of the tally's storms; None where the source prints nothing.
    by_storm: list[int | None]
    failures: int | None
    affected_length_m: float | None


@dataclass(frozen=True)
class Tally:
    name: str
    title: str
    source: str
    notes: str
    began_on: date | None
    ended_on: date | None
    storms: list[Heading]
    rows: list[TallyRow]
    by_storm: list[int | None]
    failures: int | None
    storm_failures: int | None
    affected_length_m: float | None
    rate: Rate | None
    failures_per_100_lines: float | None


def read_tallies(user: Any, selection: Selection) -> list[Tally]:
    """The tallies that lie wholly within the selection. They know their field, years and storms, and no more."""
    years: Any = {"from_year": selection.from_year, "to_year": selection.to_year}
    if selection != Selection(field=selection.field, storm=selection.storm, **years):
        return []
    counts = TallyCount.objects.visible_to(user).select_related("tally", "storm")
    if selection.field:
        counts = counts.filter(tally__field=selection.field)
    if selection.storm:
        counts = counts.filter(storm=selection.storm)
    tallies = defaultdict(list)
    for count in counts.order_by("tally__began_on", "tally__name", "pk"):
        tallies[count.tally].append(count)
    return [
        _tally(tally, own)
        for tally, own in tallies.items()
        if selection.covers(*(day.year if day else None for day in (tally.began_on, tally.ended_on)))
    ]


def _tally(tally: DamageTally, counts: Sequence[TallyCount]) -> Tally:
    storms = list(dict.fromkeys(count.storm or NO_STORM for count in counts))
    classes = defaultdict(list)
    for count in counts:
        classes[count.name].append(count)

    def by_storm(group: Sequence[TallyCount]) -> list[int | None]:
        return [_failures([each for each in group if (each.storm or NO_STORM) == storm]) for storm in storms]

    failures = _failures(counts)
    rate = per_100_lines = None
    if failures is not None and tally.exposed_length_m and tally.began_on and tally.ended_on:
        rate = rate_of(failures, km_years(tally.exposed_length_m, tally.began_on, tally.ended_on))
    if failures is not None and tally.exposed_line_count:
        per_100_lines = 100 * failures / tally.exposed_line_count
    return Tally(
        name=tally.name,
        title=str(tally),
        source=tally.source,
        notes=tally.reader_notes,
        began_on=tally.began_on,
        ended_on=tally.ended_on,
        storms=[Heading(code_of(storm), storm_label(storm)) for storm in storms],
        rows=[
            TallyRow(name, str(own[0]), by_storm(own), _failures(own), _length(own)) for name, own in classes.items()
        ],
        by_storm=by_storm(counts),
        failures=failures,
        storm_failures=_failures([count for count in counts if count.storm]),
        affected_length_m=_length(counts),
        rate=rate,
        failures_per_100_lines=per_100_lines,
    )


def _failures(counts: Sequence[TallyCount]) -> int | None:
    return known_sum(count.failure_count for count in counts)


def _length(counts: Sequence[TallyCount]) -> float | None:
    return known_sum(count.affected_length_m for count in counts)
