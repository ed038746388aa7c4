"""A document as an Excel workbook: which worksheets it has, and what goes on each."""

import io
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from openpyxl import Workbook

from analyses.recompute import Progress
from integrity.documents import blocks as b
from integrity.documents.long_tables import with_rows
from integrity.documents.worksheet import Worksheet

# Excel's limit, less the headings.
MOST_ROWS = 1_048_575
NOT_IN_WORKBOOKS = b.Figures | b.Lanes | b.Heading


@dataclass
class _Tab:
    name: str
    title: str
    blocks: list[b.Block]
    anchor: str = ""


def to_workbook(document: b.Document, progress: Progress | None = None) -> bytes:
    book = Workbook(write_only=True)
    book.properties.title, book.properties.creator = (
        re.sub(r"[\x00-\x1f]", " ", str(document.title)),
        "Offshore Integrity",
    )
    tabs = [piece for tab in _tabs(document) for piece in _within_the_limit(tab)]
    names = _names(tabs)
    places = {f"#{tab.anchor}": name for tab, name in zip(tabs, names, strict=True) if tab.anchor}
    rows = []
    for done, (tab, name) in enumerate(zip(tabs, names, strict=True), 1):
        rows.append(Worksheet(book.create_sheet(name), places).write(tab.title, tab.blocks))
        if progress:
            progress(done, len(tabs))
    output = io.BytesIO()
    book.save(output)
    return with_rows(output, {sheet.path: file for sheet, file in zip(book, rows, strict=True) if file})


def _tabs(document: b.Document) -> list[_Tab]:
    opening: list[b.Block] = [b.Text(document.subtitle, "quiet")]
    if cover := document.cover:
        opening += [b.Text(cover.stamp, "warning")] if cover.stamp else []
        opening += [cover.facts, cover.signatures, cover.revisions]
    tabs: list[_Tab] = []
    for part in document.parts_for("xlsx"):
        blocks = list(b.in_sequence(part.blocks))
        apart = [_Tab(each.tab, each.title, [each]) for each in blocks if isinstance(each, b.Table) and each.tab]
        rest = [each for each in blocks if not (isinstance(each, b.Table) and each.tab)]
        if not tabs:
            tabs.append(_Tab(part.tab or part.title, document.title, [*opening, *rest], part.anchor))
        elif not all(isinstance(each, NOT_IN_WORKBOOKS) for each in rest):
            if apart:
                tabs[0].blocks += [b.Heading(part.title), *rest]
            else:
                tabs.append(_Tab(part.tab or part.title, part.title, rest, part.anchor))
        tabs += apart
    return tabs


def _within_the_limit(tab: _Tab) -> list[_Tab]:
    if len(tab.blocks) > 1 or not isinstance(table := tab.blocks[0], b.Table) or len(table.rows) <= MOST_ROWS:
        return [tab]
    pieces = (replace(table, rows=table.rows[at : at + MOST_ROWS]) for at in range(0, len(table.rows), MOST_ROWS))
    return [
        _Tab(f"{tab.name[:26]} ({number})", tab.title, [piece]) if number > 1 else replace(tab, blocks=[piece])
        for number, piece in enumerate(pieces, 1)
    ]


def _names(tabs: Sequence[_Tab]) -> list[str]:
    names: dict[str, str] = {}
    for tab in tabs:
        name = re.sub(r"[\x00-\x1f\\/*?:\[\]']", " ", str(tab.name))[:31].strip() or "-"
        name = f"{name[:24]} ({len(names) + 1})" if name.casefold() in names else name
        names[name.casefold()] = name
    return list(names.values())
