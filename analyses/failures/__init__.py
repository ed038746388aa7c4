"""Failure statistics: breakdowns and rates of the single records and, apart from them, the tallies."""

from dataclasses import dataclass
from typing import Any

from analyses.failures.breakdowns import Breakdown, CrossTable, Total, breakdowns, cross_tables, total_of
from analyses.failures.rates import Rates, fleet_rates
from analyses.failures.selection import Failure, Selection, read_failures
from analyses.failures.tallies import Tally, read_tallies

__all__ = ["Selection", "Statistics", "failure_statistics"]


@dataclass(frozen=True)
class Statistics:
    total: Total
    breakdowns: dict[str, Breakdown]
    cross_tables: dict[str, CrossTable]
    rates: Rates
    tallies: list[Tally]
    records: list[Failure]


def failure_statistics(user: Any, selection: Selection | None = None) -> Statistics:
    """What `user` may see, labelled in the active language and units. The number of queries is fixed."""
    selection = selection or Selection()
    on_record = read_failures(user, selection)
    chosen = [failure for failure in on_record if selection.takes(failure)]
    return Statistics(
        total_of(chosen),
        breakdowns(chosen),
        cross_tables(chosen),
        fleet_rates(user, selection, on_record),
        read_tallies(user, selection),
        chosen,
    )
