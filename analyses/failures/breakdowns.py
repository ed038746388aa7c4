"""Counts of the single records, by one dimension and by two."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from analyses.failures import classes
from analyses.failures.classes import Dimension, code_of, counted
from analyses.failures.selection import Failure
from assets.models.damage import Cause, DamageKind


@dataclass(frozen=True)
class Total:
    """A sum is over the records that give the value, and None if none does."""

    records: int
    failures: int
    storm_failures: int
    affected_length_m: float | None
    records_with_length: int
    cost_usd: float | None
    records_with_cost: int


@dataclass(frozen=True)
class Heading:
    # None is the class of unknown values.
    code: Any
    label: str


@dataclass(frozen=True)
class Row(Heading):
    total: Total


@dataclass(frozen=True)
class Breakdown:
    title: str
    dimension: str
    rows: list[Row]
    # The failures sorted, which the rows exceed if one can be in several classes.
    failures: int
    note: str = ""


@dataclass(frozen=True)
class CrossTable:
    title: str
    dimension: str
    rows: list[Heading]
    columns: list[Heading]
    cells: list[list[Any]]


def known_sum(values: Iterable[Any]) -> Any:
    known = [value for value in values if value is not None]
    return sum(known) if known else None


def total_of(failures: Sequence[Failure]) -> Total:
    lengths = [each.affected_length_m for each in failures if each.affected_length_m is not None]
    costs = [each.cost_usd for each in failures if each.cost_usd is not None]
    in_storms = counted(each for each in failures if each.storm)
    return Total(
        len(failures), counted(failures), in_storms, known_sum(lengths), len(lengths), known_sum(costs), len(costs)
    )


def breakdowns(failures: Sequence[Failure]) -> dict[str, Breakdown]:
    # A line that a falling platform tore off says nothing about ageing.
    aged = [each for each in failures if each.cause != Cause.PLATFORM_DAMAGE]
    age_note = _("From the hydrotest, or else the installation. Failures caused by platform damage are left out.")
    return {
        "year": _breakdown(_("By year"), classes.YEAR, failures),
        "month": _breakdown(_("By month"), classes.MONTH, failures),
        "cause": _breakdown(_("By cause"), classes.CAUSE, failures),
        "storm": _breakdown(_("By storm"), classes.STORM, failures),
        "damage": _breakdown(_("By damage"), classes.DAMAGE, failures, _("A failure can be of several kinds.")),
        "diameter": _breakdown(_("By diameter"), classes.DIAMETER, failures),
        "size_class": _breakdown(_("By size class"), classes.SIZE, failures),
        "age": _breakdown(_("By age"), classes.AGE, aged, age_note),
        "depth": _breakdown(_("By water depth"), classes.DEPTH, failures),
        "part": _breakdown(_("By part"), classes.PART, failures),
        "product": _breakdown(_("By product"), classes.PRODUCT, failures),
        "burial": _breakdown(_("By burial afterwards"), classes.BURIAL, failures),
    }


def cross_tables(failures: Sequence[Failure]) -> dict[str, CrossTable]:
    displaced = [each for each in failures if DamageKind.DISPLACEMENT in each.damage]
    return {
        "year_by_cause": _cross(_("Year against cause"), classes.YEAR, classes.CAUSE, failures),
        "storm_by_cause": _cross(_("Storm against cause"), classes.STORM, classes.CAUSE, failures),
        "cause_by_size": _cross(_("Cause against size class"), classes.CAUSE, classes.SIZE, failures),
        "part_by_size": _cross(_("Part against size class"), classes.PART, classes.SIZE, failures),
        "product_by_spill": _cross(_("Product against spill size"), classes.PRODUCT, classes.SPILL, failures),
        "displaced": _cross(_("Displaced lines by diameter and bearing"), classes.DIAMETER, classes.BEARING, displaced),
    }


def _groups(dimension: Dimension, failures: Sequence[Failure]) -> dict[Any, list[Failure]]:
    """The failures of each class that has any, in the order to show them."""
    groups = defaultdict(list)
    for failure in failures:
        for code in dimension.of(failure):
            groups[code].append(failure)
    return {code: groups[code] for code in dimension.in_order({code: counted(each) for code, each in groups.items()})}


def _breakdown(title: str, dimension: Dimension, failures: Sequence[Failure], note: str = "") -> Breakdown:
    groups = _groups(dimension, failures)
    if not dimension.ranked and groups.keys() - {None}:
        # A scale keeps its empty steps, so that its shape shows.
        groups = {code: [] for code in dimension.classes} | groups
    rows = [Row(code_of(code), dimension.label(code), total_of(group)) for code, group in groups.items()]
    return Breakdown(title, str(dimension.title), rows, counted(failures), note)


def _cross(title: str, down: Dimension, across: Dimension, failures: Sequence[Failure]) -> CrossTable:
    rows, columns = _groups(down, failures), _groups(across, failures)
    cells = []
    for group in rows.values():
        counts: Counter[Any] = Counter()
        for failure in group:
            counts[across.classify(failure)] += failure.count
        cells.append([counts[column] for column in columns])
    return CrossTable(
        title,
        str(down.title),
        [Heading(code_of(code), down.label(code)) for code in rows],
        [Heading(code_of(code), across.label(code)) for code in columns],
        cells,
    )
