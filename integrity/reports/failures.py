"""The failure statistics as a document."""

import math
from collections.abc import Iterator
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from analyses.failures import Statistics, classes
from analyses.failures.breakdowns import Breakdown, CrossTable, Total
from analyses.failures.rates import Rate, Rates
from analyses.failures.selection import Failure
from analyses.failures.tallies import Tally
from assets.models import DamageRecord
from assets.models.record import batches
from integrity.documents import blocks as b
from integrity.reports.failure_charts import record_charts, tally_charts
from integrity.reports.words import admin_url

RECORDS_SHOWN, MOST_COLUMNS = 300, 8


def failure_report(statistics: Statistics, filters: str = "") -> b.Document:
    parts = [
        b.Part(
            _("Summary"),
            [*_summary(statistics.total), _tally_totals(statistics.tallies), b.Figures(record_charts(statistics))],
            anchor="summary",
        ),
        b.Part(_("Rates"), list(_rates(statistics.rates)), anchor="rates"),
    ]
    if statistics.tallies:
        apart = _("Totals as their sources give them. They may include the single records, and are not added to them.")
        tallies = [block for tally in statistics.tallies for block in _tally(tally)]
        charts = b.Figures(tally_charts(statistics.tallies))
        parts.append(b.Part(_("Tallies"), [b.Text(apart, "quiet"), charts, *tallies], anchor="tallies"))
    if statistics.records:
        parts += [
            b.Part(
                _("Breakdowns"),
                [each for table in statistics.breakdowns.values() for each in _breakdown(table)],
                anchor="breakdowns",
            ),
            b.Part(
                _("Two-way tables"),
                [each for table in statistics.cross_tables.values() for each in _cross(table)],
                anchor="two_way",
            ),
            b.Part(_("Single records"), [_records(statistics.records)], anchor="records"),
        ]
    subtitle = f"{timezone.localdate()} · " + (filters or _("No filters"))
    return b.Document(_("Failure statistics"), subtitle, parts, landscape=True)


def _summary(total: Total) -> Iterator[b.Block]:
    if not total.records:
        yield b.Text(_("No single record matches the filters."))
        return
    tiles = [
        b.Tile(_("Failures in single records"), total.failures),
        b.Tile(_("In a named storm"), total.storm_failures),
        b.Tile(_("Single records"), total.records),
    ]
    if total.cost_usd is not None:
        label = _("Cost, from %(known)s of %(all)s records") % {"known": total.records_with_cost, "all": total.records}
        tiles.append(b.Tile(label, b.Amount("cost_usd", total.cost_usd)))
    yield b.Tiles(tiles)


def _tally_totals(tallies: list[Tally]) -> b.Table:
    columns = [b.Column(_("Tally"), width=4), b.Column(_("Failures")), b.Column(_("In a named storm"))]
    rows = [[each.title, each.failures, each.storm_failures, each.affected_length_m] for each in tallies]
    length = b.Column(_("Known length affected"), "affected_length_m")
    return b.Table(_("Tallies, counted apart from the single records"), [*columns, length], rows)


def _share(part: int, whole: int) -> float | None:
    return round(100 * part / whole, 1) if whole else None


def _breakdown(breakdown: Breakdown) -> Iterator[b.Block]:
    columns = [
        b.Column(breakdown.dimension, width=2),
        *map(b.Column, (_("Failures"), _("Share (%)"), _("In a named storm"))),
        b.Column(_("Known length affected"), "affected_length_m"),
        b.Column(_("Known cost"), "cost_usd"),
    ]
    rows = [
        [
            *(row.label, row.total.failures, _share(row.total.failures, breakdown.failures)),
            *(row.total.storm_failures, row.total.affected_length_m, row.total.cost_usd),
        ]
        for row in breakdown.rows
    ]
    yield b.Table(breakdown.title, columns, rows)
    if breakdown.note:
        yield b.Text(breakdown.note, "quiet")


def _cross(table: CrossTable) -> Iterator[b.Table]:
    """In as many pieces as it takes to fit a page."""
    columns = [
        b.Column(table.dimension, width=2),
        *(b.Column(each.label) for each in table.columns),
        b.Column(_("Total")),
    ]
    rows = [[row.label, *cells, sum(cells)] for row, cells in zip(table.rows, table.cells, strict=True)]
    if rows:
        rows.append([_("Total"), *map(sum, zip(*(row[1:] for row in rows), strict=True))])
    pieces = math.ceil((len(columns) - 1) / MOST_COLUMNS)
    for number, places in enumerate(batches(range(1, len(columns)), math.ceil((len(columns) - 1) / pieces)), 1):
        title = f"{table.title} ({number}/{pieces})" if pieces > 1 else table.title
        kept = [0, *places]
        yield b.Table(title, [columns[place] for place in kept], [[row[place] for place in kept] for row in rows])


def _rate_table(title: str, dimension: str, rates: list[tuple[str, Rate]]) -> b.Table:
    headings = (_("Failures"), _("Exposure (km-years)"), _("Per 1,000 km-years"), _("Lower limit"), _("Upper limit"))
    rows = [[label, each.failures, each.exposure_km_years, each.rate, each.lower, each.upper] for label, each in rates]
    return b.Table(title, [b.Column(dimension, width=2), *map(b.Column, headings)], rows)


def _period(began_on: Any, ended_on: Any) -> str:
    return f"{began_on or '?'} – {ended_on or '?'}"


def _rates(rates: Rates) -> Iterator[b.Block]:
    yield b.Facts(
        [
            (_("Pipelines counted"), rates.lines),
            (_("Pipelines left out for want of a length or a date"), rates.lines_left_out),
            (_("Failures left out: undated, or on no line counted"), rates.failures_left_out),
        ]
    )
    if not rates.overall:
        yield b.Text(
            _(
                "No rate can be given. It needs registered pipelines with a length and an installation date, "
                "and either a dated failure on one of them or a first year."
            )
        )
        return
    yield _rate_table(_("Overall rate"), _("Period"), [(_period(rates.began_on, rates.ended_on), rates.overall)])
    yield b.Text(
        _(
            "A rate holds only if every failure of its period is on record. The limits are exact 95 percent Poisson "
            "limits. They are too narrow for storm damage, where many lines fail at once."
        ),
        "warning",
    )
    if rates.indicative:
        yield b.Text(_("Indicative: the length or the dates of some of these pipelines are assumed."), "warning")
    for table in rates.tables.values():
        yield _rate_table(table.title, table.dimension, [(row.label, row.rate) for row in table.rows])


def _tally(tally: Tally) -> Iterator[b.Block]:
    lines: list[Any] = [(row.label, row) for row in tally.rows] + [(_("Total"), tally)]
    columns: list[tuple[b.Column, list[b.Cell]]] = [(b.Column(_("Class"), width=2), [label for label, _row in lines])]
    if len(tally.storms) > 1:
        for place, storm in enumerate(tally.storms):
            columns.append((b.Column(storm.label), [row.by_storm[place] for _label, row in lines]))
    columns.append((b.Column(_("Failures")), [row.failures for _label, row in lines]))
    lengths = [row.affected_length_m for _label, row in lines]
    columns.append((b.Column(_("Known length affected"), "affected_length_m"), lengths))
    given = [(column, cells) for column, cells in columns if any(cell is not None for cell in cells)]
    yield b.Table(
        tally.title, [column for column, _cells in given], list(zip(*(each[1] for each in given), strict=True))
    )

    remarks = []
    if tally.storm_failures and tally.failures and len(tally.storms) > 1:
        counts = {"storm": tally.storm_failures, "all": tally.failures}
        counts["share"] = round(100 * tally.storm_failures / tally.failures)
        remarks.append(_("In named storms: %(storm)s of %(all)s failures (%(share)s %%).") % counts)
    elif len(tally.storms) == 1 and tally.storms[0].code != classes.NO_STORM:
        remarks.append(_("All in %(storm)s.") % {"storm": tally.storms[0].label})
    if tally.failures_per_100_lines is not None:
        remarks.append(
            _("Failures per 100 lines exposed: %(count)s.") % {"count": b.plain(tally.failures_per_100_lines)}
        )
    if remarks:
        yield b.Text(" ".join(remarks))
    if tally.rate:
        yield _rate_table("", _("Period"), [(_period(tally.began_on, tally.ended_on), tally.rate)])
    if credit := " ".join(filter(None, (tally.source and f"{tally.source}.", tally.notes))):
        yield b.Text(credit, "quiet")


def _records(failures: list[Failure]) -> b.Table:
    columns = [
        b.Column(_("Line"), width=3),
        *(b.Column(_("Date")), b.Column(_("Storm"), width=1.5), b.Column(_("Cause"), width=1.5)),
        *(b.Column(_("Damage"), width=2), b.Column(_("Failures"))),
        b.Column(_("Lateral displacement"), "lateral_displacement_m", 1.3),
        b.Column(_("Known cost"), "cost_usd"),
    ]
    rows = [
        [
            b.Link(each.line or "?", admin_url(DamageRecord, "change", each.record_id)),
            *(each.when or None, each.storm and str(each.storm), classes.CAUSE.label(each.cause)),
            ", ".join(map(classes.DAMAGE.label, classes.DAMAGE.of(each))),
            *(each.count, each.lateral_displacement_m, each.cost_usd),
        ]
        for each in failures
    ]
    return b.Table("", columns, rows, most=RECORDS_SHOWN)
