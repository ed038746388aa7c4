"""Finds the sheet, the header row and what each column holds."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

from django.utils.translation import gettext as _

from assets.models.record import batches
from assets.transfer import limits
from assets.transfer.headings import NAME, is_quantity, match_heading, unit_in, unit_of_heading
from assets.transfer.layout import Layout
from assets.transfer.outcome import Remark, Unusable
from assets.transfer.table import Mapping, Sheet, Source, Table
from assets.transfer.values import as_text
from assets.transfer.vocabulary import folded, in_both_languages

# The rank of a column that the user has named: ahead of any that was recognised.
MAPPED = NAME - 1
_HEADER_WITHIN_ROWS = 50
_TOTALS = ("total", "totals", "totales", "grandtotal", "totalgeneral", "sum", "suma")
_FOOTNOTE = re.compile(
    r"(sources?|fuentes?|not[ae]s?|remarks|observaciones|legend|totale?s?|elabor[oó]|revis[oó]|\w+ (by|por)) ?\d? ?:"
    r"|\*+ ?\w+ \w|\*+ \w|\(\d\) \w|# |```",
    re.IGNORECASE,
)
# Whether a format or the mapping would recognise a heading.
Known = Callable[[str], bool]


def sheet_named_for(sheets: list[Sheet], model: Any) -> Sheet | None:
    names = {folded(name) for name in (model.kind_name, *in_both_languages(model._meta.verbose_name_plural))}
    exact = [sheet for sheet in sheets if sheet.name == model.kind_name]
    return next(iter(exact or [sheet for sheet in sheets if folded(sheet.name) in names]), None)


def choose_sheet(sheets: list[Sheet], name: str | None, layout: Layout, known: Known) -> Sheet:
    names = {"sheets": ", ".join(f"“{sheet.name}”" for sheet in sheets), "name": name}
    if name and sheets and sheets[0].name:
        for sheet in sorted(sheets, key=lambda sheet: sheet.name != name):
            if sheet.name.strip().casefold() == name.strip().casefold():
                return sheet
        raise Unusable(_("There is no sheet “%(name)s”. The workbook has %(sheets)s.") % names)
    if named := sheet_named_for(sheets, layout.model):
        return named
    if len(sheets) > 1:
        sheets = [sheet for sheet in sheets if not sheet.hidden and next(sheet.rows(), None) is not None]
    if len(sheets) == 1:
        return sheets[0]
    scores = [(_best_header(sheet, layout, known)[0], sheet) for sheet in sheets]
    best = max((score for score, _sheet in scores), default=0)
    fitting = [sheet for score, sheet in scores if score > best / 2]
    if len(fitting) != 1:
        raise Unusable(_("Choose a sheet with --sheet. The workbook has %(sheets)s.") % names)
    return fitting[0]


def _best_header(sheet: Sheet, layout: Layout, known: Known) -> tuple[float, int]:
    """The score and number of the row that names most columns; failing that, of the first with most words."""
    best = (0.0, 0)
    for number, row in enumerate(islice(sheet.rows(), _HEADER_WITHIN_ROWS), 1):
        limits.check_shape(1, len(row))
        words = {cell for cell in row if isinstance(cell, str) and any(map(str.isalpha, cell[:80]))}
        matches = {word: match_heading(layout.model, word) for word in words if not known(word[:200])}
        named = len(words) - len(matches) + len({match.target for match in matches.values() if match})
        score = named or len(words) / (limits.COLUMNS + 1)
        if score > best[0]:
            best = (score, number)
    return best


def read_table(sheet: Sheet, layout: Layout, known: Known, header_row: int | None) -> Table:
    header_row = header_row or sheet.header_row or _best_header(sheet, layout, known)[1]
    rows = enumerate(sheet.rows(), 1)
    header = next((row for number, row in rows if number == header_row), None)
    if header is None:
        raise Unusable(_("No row of headings was found."))
    headings = [" ".join(as_text(cell).lstrip("\ufeff").split()) for cell in header]
    table = Table([Source(heading, []) for heading in headings], [], sheet.name, header_row, delimiter=sheet.delimiter)
    table.datum = sheet.datum
    widths = set()
    for batch in batches(_filled_rows(rows, header), 5000):
        limits.check_shape(len(table.rows) + len(batch), len(header))
        for number, row in batch:
            widths.add(len(row))
            if any(row[len(header) :]):
                message = _("This row has more cells than there are headings. A cell may lack its quotation marks.")
                table.faults[len(table.rows)] = Remark(number, "", message)
            table.rows.append(number)
        last_width = len(batch[-1][1])
        padded = (row + [""] * (len(header) - len(row)) for _number, row in batch)
        for source, cells in zip(table.sources, zip(*padded, strict=False), strict=False):
            source.cells += cells
    if table.rows and sheet.ends_mid_line and last_width < len(header) and len(widths) <= 2:
        table.faults[len(table.rows) - 1] = Remark(table.rows[-1], "", _("The file ends in the middle of this row."))
    _drop_footer(table)
    for position, source in enumerate(table.sources, 1):
        if not source.heading and any(cell != "" for cell in source.cells):
            source.heading = f"#{position}"
    table.sources = [source for source in table.sources if source.heading]
    return table


def _drop_footer(table: Table) -> None:
    """Totals and footnotes, which in a register would each become an asset."""
    end = len(table.rows)
    while end > 1 and _is_footer([source.cells[end - 1] for source in table.sources]):
        end -= 1
    if end < len(table.rows):
        table.warnings += [Remark(row, "", _("Left out: it describes no record.")) for row in table.rows[end:]]
        table.keep(list(range(end)))


def _is_footer(row: list[Any]) -> bool:
    cells = [cell for cell in row if cell != ""]
    if not cells or not isinstance(cells[0], str):
        return False
    words = [folded(cell[:40]) for cell in cells if isinstance(cell, str) and any(map(str.isalpha, cell))]
    is_total = len(words) == 1 and words[0] in _TOTALS
    # A sentence in a text file falls into several cells at its commas.
    return is_total or bool(_FOOTNOTE.match(cells[0]) and (len(cells) == 1 or ":" in cells[0]))


def _filled_rows(rows: Iterator[tuple[int, list[Any]]], header: list[Any]) -> Iterator[tuple[int, list[Any]]]:
    for number, raw in rows:
        row = [cell.strip() if type(cell) is str else cell for cell in raw]
        # A listing that was printed in pages repeats its header.
        if row.count("") < len(row) and raw != header:
            yield number, row


def name_columns(table: Table, layout: Layout) -> None:
    """Give each source that no format has claimed the target that its heading names."""
    taken = {source.target for source in table.sources if not source.fills}
    for source in () if table.closed else table.sources:
        if not (source.target or source.consumed or source.ignored or source.mapped):
            match = match_heading(layout.model, source.heading)
            if match and match.target not in taken:
                source.target, source.unit, source.rank = match


def take_units_row(table: Table, layout: Layout) -> None:
    """A first row that holds units, and no digit of its own, belongs to the header."""
    units, has_words = [], False
    for source in table.sources if table.rows else ():
        cell = "" if source.made else source.cells[0]
        if not isinstance(cell, str) or (source.target and cell[:1].isdigit() and cell != "1"):
            return
        if cell not in ("", "-") and source.target and is_quantity(column := layout.columns[source.target]):
            if (unit := unit_in(column, cell.strip("()[]"))) is None:
                return
            if unit:
                units.append((source, unit))
        has_words |= any(map(str.isalnum, cell))
    if not table.rows or (has_words and not units):
        return
    for source, unit in units:
        if source.unit and source.unit != unit and source.rank == NAME:
            message = _("The heading says %(first)s, and the row under it %(second)s.")
            raise Unusable(message % {"first": source.unit, "second": unit}, table.rows[0], source.heading)
        source.unit = unit
    table.drop_units_row()


def apply_mapping(table: Table, layout: Layout, mapping: Mapping) -> None:
    for heading, written in mapping.columns.items():
        source = _source_called(table, heading)
        source.target, source.unit = target_of(layout, written, source) if written else ("", "")
        source.rank, source.mapped, source.consumed = MAPPED, True, True
    plain = {id(source): source.cells for source in table.sources}
    made = []
    for rule in mapping.rules:
        fits = [True] * len(table.rows)
        for heading, value in rule.get("when", {}).items():
            tested = _source_called(table, heading)
            tested.consumed = True
            fits = [fit and as_text(cell) == value for fit, cell in zip(fits, plain[id(tested)], strict=True)]
        for written, value in rule.get("set", {}).items():
            made.append(Source(written, [value if fit else "" for fit in fits], *target_of(layout, written)))
        for heading, written in rule.get("columns", {}).items():
            source = _source_called(table, heading)
            if written:
                cells = [cell if fit else "" for fit, cell in zip(fits, plain[id(source)], strict=True)]
                made.append(Source(source.heading, cells, *target_of(layout, written)))
            source.cells = ["" if fit else cell for fit, cell in zip(fits, source.cells, strict=True)]
            source.consumed = True
    table.sources += [replace(source, rank=MAPPED - 1, fills=True, made=True) for source in made]


def _source_called(table: Table, heading: str) -> Source:
    for source in sorted(table.sources, key=lambda source: source.heading != heading):
        if folded(source.heading) == folded(heading):
            return source
    raise Unusable(_("The mapping names a column “%(heading)s”, which the file lacks.") % {"heading": heading})


def target_of(layout: Layout, written: str, source: Source | None = None) -> tuple[str, str]:
    match = match_heading(layout.model, written)
    if match is None:
        details = {"name": written, "columns": ", ".join(layout.columns)}
        raise Unusable(_("There is no column “%(name)s”. Expected one of: %(columns)s.") % details)
    own = unit_of_heading(layout.columns[match.target], source.heading) if source else ""
    # `wall_thickness_m` is just the column's name here: a heading that says [in] still means inches.
    return match.target, (own or match.unit) if match.rank == NAME else (match.unit or own)


def settle_rivals(table: Table, layout: Layout) -> None:
    """Of two columns for one value, the better named is used. Equals are refused."""
    chosen: dict[str, Source] = {}
    for source in sorted(table.sources, key=lambda source: source.rank):
        if not source.target or source.fills:
            continue
        first = chosen.setdefault(source.target, source)
        if first is not source:
            if (
                first.rank == source.rank
                and not source.made
                and first.cells != source.cells
                and source.target != "notes"
            ):
                message = _("“%(first)s” and “%(second)s” both give %(name)s. Remove one, or use --column.")
                details = {"first": first.heading, "second": source.heading, "name": source.target}
                raise Unusable(message % details, table.header_row, source.heading)
            source.target = ""
    for source in table.sources:
        if source.target and source.unit and unit_in(layout.columns[source.target], source.unit) is None:
            message = _("“%(unit)s” is not a unit of %(name)s. Correct the heading, or use --column.")
            raise Unusable(message % {"unit": source.unit, "name": source.target}, table.header_row, source.heading)
