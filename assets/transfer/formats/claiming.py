"""What every format does with a table: find its columns by name, and say what they hold."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import compress
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from assets.transfer.headings import match_heading
from assets.transfer.layout import Layout
from assets.transfer.outcome import Remark
from assets.transfer.table import Mapping, Sheet, Source, Table
from assets.transfer.values import as_text
from assets.transfer.vocabulary import folded

_NUMBER = re.compile(r"[+-]?(\d{1,15}[.,]?|[.,]\d)\d{0,20}([eE][+-]?\d\d?)?")


@dataclass
class Request:
    """What a format may know besides the table."""

    layout: Layout
    path: Path
    sheets: list[Sheet]
    mapping: Mapping
    # The values that the user supplies. A format removes those that it uses itself.
    given: dict[str, Any]

    def given_as(self, target: str) -> str | None:
        """The key under which a column of the record is supplied, if it is."""
        matches = ((key, match_heading(self.layout.model, key)) for key in self.given)
        return next((key for key, match in matches if match and match.target == target), None)


def named(table: Table, *headings: str) -> Source | None:
    """The first of these columns that the file has."""
    sources = {folded(source.heading): source for source in reversed(table.sources) if not source.fills}
    return next((sources[name] for name in map(folded, headings) if name in sources), None)


def texts(table: Table, *headings: str) -> list[str]:
    """A column as text, to make other columns from; blank if the file lacks it."""
    source = named(table, *headings)
    if source is None:
        return [""] * len(table.rows)
    source.consumed = True
    return [as_text(cell) for cell in source.cells]


def claim(
    table: Table,
    target: str,
    *headings: str,
    unit: str = "",
    each: Callable[[Any], Any] | None = None,
    lenient: bool = False,
) -> Source | None:
    """Give a column its target, unless the user's mapping has spoken for it."""
    source = named(table, *headings)
    if source is None or source.mapped:
        return None
    source.target, source.unit, source.lenient = target, unit, lenient
    if each:
        source.cells = [cell if cell == "" else each(cell) for cell in source.cells]
    return source


def add(table: Table, target: str, cells: Iterable[Any], unit: str = "", heading: str = "") -> Source:
    table.sources.append(Source(heading or target, list(cells), target, unit, made=True))
    return table.sources[-1]


def unless(*missing: float) -> Callable[[Any], Any]:
    """Blanks the numbers that stand for "missing" in one column."""

    def blanked(cell: Any) -> Any:
        return "" if number_in(cell) in missing else cell

    return blanked


def number_in(cell: Any) -> float | None:
    if type(cell) in (int, float):
        return float(cell)
    plain = isinstance(cell, str) and _NUMBER.fullmatch(cell)
    return float(cell.replace(",", ".")) if plain else None


def whole(text: str) -> str:
    """A code that a spreadsheet has turned into a number: 27.0 is 27."""
    return re.sub(r"^(\d+)[.,]0{1,2}$", r"\1", text)


def quoted(table: Table, *headings: str) -> list[str]:
    """For each row, as a note, the columns that no field can hold."""
    sources = [source for heading in headings if (source := named(table, heading))]
    columns = [[text and f"{each.heading}: {text}" for text in texts(table, each.heading)] for each in sources]
    return ["; ".join(filter(None, row)) for row in zip(*columns, strict=True)] or [""] * len(table.rows)


def keep_first(table: Table, keys: Iterable[Any], warn: bool = True) -> None:
    """An agency may list one record several times."""
    first: dict[Any, int] = {}
    for index, key in enumerate(keys):
        if (earlier := first.setdefault(key, index)) != index and warn:
            message = _("Left out: it repeats row %(row)s.") % {"row": table.rows[earlier]}
            table.warnings.append(Remark(table.rows[index], "", message))
    table.keep(list(first.values()))


def leave_out(table: Table, unwanted: list[bool]) -> None:
    """Footnotes and the like."""
    if any(unwanted):
        rows = compress(table.rows, unwanted)
        table.warnings += [Remark(row, "", _("Left out: it describes no record.")) for row in rows]
        table.keep([index for index, is_unwanted in enumerate(unwanted) if not is_unwanted])


def table_of(headings: Iterable[str], numbered_rows: list[tuple[int, list[Any]]], sheet: Sheet) -> Table:
    sources = [Source(name, [row[place] for _row, row in numbered_rows]) for place, name in enumerate(headings)]
    return Table(sources, [number for number, _row in numbered_rows], sheet.name, decimal_mark=".")
