"""Blocks on one worksheet, with real numbers and dates."""

import io
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime
from functools import cache, partial
from typing import IO, Any

from django.utils import timezone
from openpyxl.cell import WriteOnlyCell
from openpyxl.chart import BarChart, Reference
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.image import Image
from openpyxl.drawing.line import LineProperties
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.hyperlink import Hyperlink

from analyses.verdicts import Standing
from assets.transfer.cells import text_cell
from assets.units.display import decimals_for, in_reader_units, needs_exponent, unit_label
from integrity.documents import blocks as b
from integrity.documents.long_tables import written_rows

NARROWEST, WIDEST = 10, 55
LINE_HEIGHT_PT, TALLEST_PT = 15, 400
WORDY = (str, list, b.Link, b.Formula, b.Aside, b.Inline)
MAP_WIDTH_PX = 880
# Rows looked at to choose the widths.
SAMPLE_ROWS = 300

# A font with no name and size is drawn in whatever the program falls back on.
_font = partial(Font, name="Calibri", size=11)
LOOKS = {
    "title": (_font(bold=True, size=14, color=b.ACCENT), None),
    "heading": (_font(bold=True, size=12, color=b.ACCENT), None),
    "caption": (_font(bold=True), None),
    "head": (_font(bold=True, color="FFFFFF"), PatternFill("solid", fgColor=b.ACCENT)),
    "quiet": (_font(color="64748B"), None),
    "link": (_font(color=b.ACCENT, underline="single"), None),
    **{
        name: (_font(bold=True, color=ink), PatternFill("solid", fgColor=paper))
        for name, (ink, paper, _) in b.VERDICT_LOOKS.items()
    },
}
WRAPPED = Alignment(wrap_text=True, vertical="top", horizontal="left")
NUMERIC = Alignment(wrap_text=True, vertical="top", horizontal="right", indent=1)


@cache
def _number_format(decimals: int | None, unit: str) -> str:
    digits = "0.000E+00" if decimals is None else f"0.{'0' * decimals}".rstrip(".")
    return f'{digits}" {unit}"' if unit else digits


class Worksheet:
    def __init__(self, sheet: Any, places: dict[str, str]) -> None:
        self.sheet, self.places = sheet, places
        self.widths: list[float] = []
        self.row = 0
        self.styles: dict[tuple[Any, ...], Any] = {}

    def write(self, title: str, blocks: Sequence[b.Block]) -> IO[bytes] | None:
        """Of a lone table it writes only the headings, and gives the rows for `with_rows`."""
        sheet = self.sheet
        self._fit(blocks)
        sheet.sheet_view.showGridLines = False
        sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        if len(blocks) == 1 and isinstance(table := blocks[0], b.Table):
            # A lone table starts in A1, where filters, formulas and other programs look for it.
            sheet.freeze_panes, sheet.print_title_rows = "B2", "1:1"
            sheet.auto_filter.ref = f"A1:{get_column_letter(len(table.columns))}{len(table.rows) + 1}"
            sheet.sheet_view.showGridLines = True
            self._head(table)
            return written_rows(sheet, table, self._cell, self._height_pt, self.places)
        self._across(title, "title")
        for block in blocks:
            self._block(block)
        return None

    def _fit(self, blocks: Sequence[b.Block]) -> None:
        lengths = [NARROWEST, NARROWEST]
        for row in self._samples(blocks):
            lengths += [NARROWEST] * (len(row) - len(lengths))
            for index, text in enumerate(row):
                lengths[index] = max(lengths[index], *(len(line) + 3 for line in text.split("\n")))
        self.widths = [min(length, WIDEST) for length in lengths]
        for index, width in enumerate(self.widths, 1):
            self.sheet.column_dimensions[get_column_letter(index)].width = width

    def _samples(self, blocks: Sequence[b.Block]) -> Iterator[list[str]]:
        for block in (each.table if isinstance(each, b.Bars) else each for each in blocks):
            if isinstance(block, b.Table):
                yield [column.title[:24] + "  " for column in block.columns]
                rows = block.rows[:: len(block.rows) // SAMPLE_ROWS + 1]
                yield from ([b.plain(cell) for cell in row] for row in rows)
            elif isinstance(block, b.Facts):
                yield from ([str(label), b.plain(cell)] for label, cell in block.given)
            elif isinstance(block, b.Map):
                yield [" " * 18] * 6
            elif isinstance(block, b.Tiles):
                yield from ([str(tile.label)] for tile in block.tiles)

    def _block(self, block: b.Block) -> None:
        match block:
            case b.Heading(text):
                self._caption(text, "heading")
            case b.Text(text, tone):
                self._across(text, {"quiet": "quiet", "warning": "not_assessable"}.get(tone, ""))
            case b.Bullets(title, items) if items:
                self._caption(title)
                for item in items:
                    self._across(f"• {b.plain(item)}")
            case b.Facts() if block.given:
                self._caption(block.title)
                for label, cell in block.given:
                    self._append([self._cell(label, look="quiet"), self._cell(cell, numeric=False)], (label, cell))
            case b.Tiles(tiles):
                self._caption("")
                for tile in tiles:
                    self._append([self._cell(tile.label, look=tile.verdict), self._cell(tile.value, numeric=False)])
            case b.Map():
                self._map(block)
            case b.Bars(table) if table.rows:
                self._block(table)
                self._chart(block)
            case b.Table() if block.rows:
                self._caption(block.title)
                self._table(block)
            case b.Table() if block.empty:
                self._caption(block.title)
                self._across(block.empty, "quiet")

    def _map(self, block: b.Map) -> None:
        from integrity.documents.maps.picture import MAP_SHAPE, map_png

        self._caption(block.title)
        picture = Image(io.BytesIO(map_png(block)))
        picture.width, picture.height = MAP_WIDTH_PX, MAP_WIDTH_PX * MAP_SHAPE
        self.sheet.add_image(picture, f"A{self.row + 1}")
        for _row in range(math.ceil(picture.height * 0.75 / LINE_HEIGHT_PT)):
            self.sheet.row_dimensions[self.row + 1].height = LINE_HEIGHT_PT
            self._append([])
        self._across(block.note, "quiet")

    def _head(self, table: b.Table) -> None:
        titles = [column.title for column in table.columns]
        sample = replace(table, rows=table.rows[:SAMPLE_ROWS])
        self._append([self._cell(each, "", "head", sample.is_numeric(at)) for at, each in enumerate(titles)], titles)

    def _table(self, table: b.Table) -> None:
        self._head(table)
        for row in table.rows:
            cells = zip(row, table.columns, strict=True)
            self._append([None if cell in (None, "") else self._cell(cell, each.key) for cell, each in cells], row)

    def _chart(self, bars: b.Bars) -> None:
        """Under the table that was just written, from whose cells it reads."""
        table, chart = bars.table, BarChart()
        head = self.row - len(table.rows)
        chart.type, chart.grouping, chart.overlap, chart.gapWidth = "bar", "stacked", 100, 50
        chart.add_data(Reference(self.sheet, 2, head, len(table.columns), self.row), titles_from_data=True)
        chart.set_categories(Reference(self.sheet, 1, head + 1, 1, self.row))
        for series, verdict in zip(chart.series, bars.verdicts, strict=True):
            series.graphicalProperties.solidFill = b.VERDICT_FILLS[verdict]
        chart.x_axis.scaling.orientation, chart.y_axis.crosses = "maxMin", "max"
        chart.x_axis.delete = chart.y_axis.delete = chart.roundedCorners = False
        chart.y_axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill="E2E8F0"))
        chart.legend.position = "b"
        rows = len(table.rows) + 7
        chart.width, chart.height = 22, rows * LINE_HEIGHT_PT * 2.54 / 72
        self.sheet.add_chart(chart, f"A{self.row + 2}")
        for _row in range(rows + 2):
            self._append([])

    def _caption(self, title: str, look: str = "caption") -> None:
        self._append([])
        if title:
            self._across(title, look)

    def _across(self, text: b.Cell, look: str = "") -> None:
        """One cell as wide as the sheet. Excel does not fit the height of merged cells, so that is set here."""
        row, scale = self.row + 1, 1.4 if look == "title" else 1.1
        lines = sum(math.ceil(len(line) * scale / sum(self.widths)) or 1 for line in b.plain(text).split("\n"))
        self.sheet.row_dimensions[row].height = min(lines * LINE_HEIGHT_PT * scale, TALLEST_PT)
        self.sheet.merged_cells.add(f"A{row}:{get_column_letter(len(self.widths))}{row}")
        self._append([self._cell(text, look=look)])

    def _height_pt(self, row: Sequence[b.Cell]) -> int | None:
        """Of a row whose text wraps, which LibreOffice would otherwise draw over the next."""
        lines = 1
        for content, width in zip(row, self.widths, strict=False):
            if isinstance(content.cell if type(content) is b.Tinted else content, WORDY):
                text = content if type(content) is str else b.plain(content)
                if len(text) > width - 3 or "\n" in text:
                    lines = max(lines, sum(math.ceil(len(line) / (width - 3)) or 1 for line in text.split("\n")))
        return min(lines * LINE_HEIGHT_PT, TALLEST_PT) if lines > 1 else None

    def _append(self, cells: list[Any], contents: Sequence[b.Cell] = ()) -> None:
        if height_pt := self._height_pt(contents):
            self.sheet.row_dimensions[self.row + 1].height = height_pt
        self.sheet.append(cells)
        self.row += 1

    def _cell(self, content: b.Cell, key: str = "", look: str = "", numeric: bool | None = None) -> Any:
        if isinstance(content, b.Tinted):
            content, look = content.cell, content.verdict
        if b.is_number(content):
            cell = self._number(content, key)
        elif isinstance(content, date):
            timed = isinstance(content, datetime)
            cell = WriteOnlyCell(self.sheet, timezone.make_naive(content) if isinstance(content, datetime) else content)
            cell.number_format = "yyyy-mm-dd hh:mm" if timed else "yyyy-mm-dd"
        else:
            cell = text_cell(self.sheet, b.plain(content, key))
        if isinstance(content, Standing):
            look = content.counts_as
        elif isinstance(content, b.Link) and content.url in self.places:
            cell.hyperlink, look = Hyperlink("", location=f"'{self.places[content.url]}'!A1"), "link"
        self._dress(cell, look, b.is_number(content) if numeric is None else numeric)
        return cell

    def _dress(self, cell: Any, look: str, numeric: bool) -> None:
        """Looking a style up in the workbook is slow, so each is looked up once."""
        if (name := (look, numeric, tuple(cell._style or ()))) not in self.styles:
            cell.alignment = NUMERIC if numeric else WRAPPED
            if look:
                cell.font, fill = LOOKS[look]
                if fill:
                    cell.fill = fill
            self.styles[name] = cell._style
        cell._style = self.styles[name]

    def _number(self, content: b.Cell, key: str) -> Any:
        if isinstance(content, b.Utilisation):
            # Only a figure that would show as 1.000 though it fails is given more digits.
            cell = WriteOnlyCell(self.sheet, content.value)
            cell.number_format = "0.000000" if 1 < content.value < 1.0005 else "0.000"
            return cell
        unit = ""
        if isinstance(content, b.Amount):
            key, unit, content = content.key, unit_label(content.key), content.value
        value = in_reader_units(key, +content)
        decimals = len(f"{value:.{decimals_for(value, 4)}f}".partition(".")[2].rstrip("0"))
        cell = WriteOnlyCell(self.sheet, value)
        cell.number_format = _number_format(None if needs_exponent(value) else decimals, unit)
        return cell
