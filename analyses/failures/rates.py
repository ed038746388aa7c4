"""Failures per 1,000 km-years. A failure counts only on a line whose exposure counts too."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.db.models import Max, Min, Q
from django.utils import timezone
from django.utils.translation import gettext as _

from analyses.checking import DAYS_IN_YEAR
from analyses.failures import classes
from analyses.failures.breakdowns import Heading
from analyses.failures.classes import Dimension, counted, nominal_inches, size_class
from analyses.failures.selection import Failure, Selection
from assets.models import Pipeline, Status

CONFIDENCE = 0.95
EXPOSURE_COLUMNS = ("length_m", "installed_on", "removed_on")
RETIRED = (Status.ABANDONED, Status.REMOVED)


@dataclass(frozen=True)
class Rate:
    """The rate and its limits are per 1,000 km-years."""

    failures: int
    exposure_km_years: float
    rate: float
    lower: float
    upper: float


@dataclass(frozen=True)
class RateRow(Heading):
    rate: Rate


@dataclass(frozen=True)
class RateTable:
    title: str
    dimension: str
    rows: list[RateRow]


@dataclass(frozen=True)
class Rates:
    lines_left_out: int
    failures_left_out: int
    lines: int = 0
    began_on: date | None = None
    ended_on: date | None = None
    overall: Rate | None = None
    tables: dict[str, RateTable] = field(default_factory=dict)
    # Some of the exposure rests on an assumed length or date.
    indicative: bool = False


@dataclass(frozen=True, slots=True)
class _Line:
    key: int
    product: str | None
    size: str | None
    # These defaults stand for an unknown exposure.
    length_m: float = 0
    first_day: date = date.max
    last_day: date = date.min
    assumed: bool = False

    @property
    def years(self) -> range:
        return range(self.first_day.year, self.last_day.year + 1)

    def exposure(self, began_on: date, ended_on: date) -> float:
        return km_years(self.length_m, max(began_on, self.first_day), min(ended_on, self.last_day))


def km_years(length_m: float, first_day: date, last_day: date) -> float:
    return length_m / 1000 * max((last_day - first_day).days + 1, 0) / DAYS_IN_YEAR


def poisson_limits(count: int) -> tuple[float, float]:
    """Exact two-sided limits on the mean of a Poisson count (Garwood 1936)."""
    from scipy.special import gammaincinv

    tail = (1 - CONFIDENCE) / 2
    return float(gammaincinv(count, tail)) if count else 0.0, float(gammaincinv(count + 1, 1 - tail))


def rate_of(failures: int, exposure_km_years: float) -> Rate:
    rate, lower, upper = (1000 * count / exposure_km_years for count in (failures, *poisson_limits(failures)))
    return Rate(failures, exposure_km_years, rate, lower, upper)


def fleet_rates(user: Any, selection: Selection, on_record: Sequence[Failure]) -> Rates:
    """Rates on the registered pipelines. `on_record` is unfiltered, so that a filter cannot shorten the period."""
    today = timezone.localdate()
    registered = list(_lines(user, selection, today))
    known: dict[Any, _Line] = {line.key: line for line in registered if line.years}
    dated = [each for each in on_record if (line := known.get(each.pipeline_id)) and (each.year or 0) in line.years]
    # Years before the first record may be years in which nobody kept any.
    first_year = selection.from_year or min((failure.year for failure in dated if failure.year), default=None)

    chosen = [line for line in registered if selection.takes_line(line.product, line.size)]
    lines: dict[Any, _Line] = {line.key: line for line in chosen if line.years}
    failures = [failure for failure in dated if failure.pipeline_id in lines and selection.takes_event(failure)]
    usable = {failure.record_id for failure in failures}
    left_out = counted(each for each in on_record if selection.takes(each) and each.record_id not in usable)
    unknown = len(chosen) - len(lines)
    if first_year is None:
        return Rates(unknown, left_out)
    began_on, ended_on = date(first_year, 1, 1), min(date(selection.to_year or today.year, 12, 31), today)
    exposures = {key: exposure for key, line in lines.items() if (exposure := line.exposure(began_on, ended_on))}
    if not exposures:
        return Rates(unknown, left_out)

    exposure = sum(exposures.values())

    def by_line(title: str, dimension: Dimension, classify: Callable[[_Line], Any]) -> RateTable:
        shares: dict[Any, float] = defaultdict(float)
        for key, share in exposures.items():
            shares[classify(lines[key])] += share
        return _table(title, dimension, shares, _counts(failures, lambda each: classify(lines[each.pipeline_id])))

    causes = _counts(failures, classes.CAUSE.classify)
    years = _yearly_exposure([lines[key] for key in exposures], began_on, ended_on)
    tables = {
        "cause": _table(_("Rate by cause"), classes.CAUSE, dict.fromkeys(causes, exposure), causes),
        "product": by_line(_("Rate by product"), classes.PRODUCT, lambda line: line.product),
        "size_class": by_line(_("Rate by size class"), classes.SIZE, lambda line: line.size),
        "year": _table(_("Rate by year"), classes.YEAR, years, _counts(failures, classes.YEAR.classify)),
    }
    overall, indicative = rate_of(counted(failures), exposure), any(lines[key].assumed for key in exposures)
    return Rates(unknown, left_out, len(exposures), began_on, ended_on, overall, tables, indicative)


def _lines(user: Any, selection: Selection, today: date) -> Iterator[_Line]:
    """Each pipeline that was ever laid."""
    pipelines = Pipeline.objects.visible_to(user).order_by()
    pipelines = pipelines.filter(pk=selection.asset.pk) if selection.asset else pipelines.filter(is_example=False)
    if selection.field:
        pipelines = pipelines.filter(field=selection.field)
    changed_on = "service_changes__effective_on"
    for row in pipelines.values("pk", "status", "product", "assumed", *EXPOSURE_COLUMNS).annotate(
        retired_on=Min(changed_on, filter=Q(service_changes__status__in=RETIRED)),
        commissioned_on=Min(changed_on, filter=Q(service_changes__status=Status.IN_SERVICE)),
        narrowest_m=Min("sections__outer_diameter_m"),
        widest_m=Max("sections__outer_diameter_m"),
    ):
        narrowest, widest = (size_class(nominal_inches(row[key])) for key in ("narrowest_m", "widest_m"))
        product, size = row["product"] or None, widest if narrowest == widest else None
        if row["status"] == Status.PLANNED and not row["commissioned_on"]:
            continue
        ends = [day for day in (row["removed_on"], row["retired_on"]) if day]
        if not row["length_m"] or not row["installed_on"] or (row["status"] in RETIRED and not ends):
            yield _Line(row["pk"], product, size)
        else:
            assumed = any(name in row["assumed"] for name in EXPOSURE_COLUMNS)
            yield _Line(row["pk"], product, size, row["length_m"], row["installed_on"], min([today, *ends]), assumed)


def _yearly_exposure(lines: Sequence[_Line], began_on: date, ended_on: date) -> dict[int, float]:
    import numpy as np

    first, last, length_m = np.array(
        [(line.first_day.toordinal(), line.last_day.toordinal(), line.length_m) for line in lines]
    ).T
    exposures = {}
    for year in range(max(began_on.year, min(line.first_day.year for line in lines)), ended_on.year + 1):
        days = np.minimum(last, date(year, 12, 31).toordinal()) - np.maximum(first, date(year, 1, 1).toordinal()) + 1
        if exposure := float(length_m @ days.clip(min=0)) / 1000 / DAYS_IN_YEAR:
            exposures[year] = exposure
    return exposures


def _counts(failures: Sequence[Failure], classify: Callable[[Failure], Any]) -> Counter[Any]:
    counts: Counter[Any] = Counter()
    for failure in failures:
        counts[classify(failure)] += failure.count
    return counts


def _table(title: str, dimension: Dimension, exposures: dict[Any, float], counts: Counter[Any]) -> RateTable:
    codes = dimension.in_order({code: counts[code] for code in exposures})
    rows = [RateRow(code, dimension.label(code), rate_of(counts[code], exposures[code])) for code in codes]
    return RateTable(title, str(dimension.title), rows)
