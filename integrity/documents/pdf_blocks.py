"""Blocks as the pieces that flow down a PDF's pages."""

import io
import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from statistics import fmean
from typing import Any

from reportlab.graphics.shapes import Drawing, Rect, String
from reportlab.lib.colors import HexColor, white
from reportlab.lib.units import mm
from reportlab.platypus import CondPageBreak, Image, Paragraph, Spacer, Table

from analyses.verdicts import Standing
from integrity.documents import blocks as b
from integrity.documents import pdf_text as t
from integrity.documents.charts import HEIGHT_IN, WIDTH_IN, to_png
from integrity.documents.lanes import lanes_png
from integrity.documents.maps.picture import MAP_SHAPE, map_png
from integrity.documents.pdf_text import CELL, marked

PADDING = 4
# A cell must fit on one page.
LONGEST_CELL = 1500
# Rows looked at to choose the widths.
SAMPLE_ROWS = 300
GRID = [
    ("FONT", (0, 0), (-1, -1), t.SANS, CELL.fontSize, CELL.leading),
    ("TEXTCOLOR", (0, 0), (-1, -1), t.INK),
    ("VALIGN", (0, 0), (-1, -1), "TOP"),
    *((f"{side}PADDING", (0, 0), (-1, -1), PADDING) for side in ("LEFT", "RIGHT")),
    ("TOPPADDING", (0, 0), (-1, -1), 2),
    ("BOTTOMPADDING", (0, 0), (-1, -1), 3),
]
RULES = [("LINEBELOW", (0, 0), (-1, -1), 0.3, t.RULE)]


@lru_cache(20_000)
def _width(text: str, font: str = t.SANS) -> float:
    return t.width_of(text[:200], font)


def _wrapped(text: str, room: float, font: str = t.SANS) -> str | None:
    """Bare lines are laid out many times faster than a paragraph. None if the text needs a paragraph."""
    if t.with_fonts(text) != text:
        return None
    lines: list[str] = []
    for line in t.printable(text).split("\n"):
        left = -1.0
        for word in line.split(" "):
            if (needed := _width(word, font)) > room or len(word) > 200:
                return None
            if (left := left - needed - _width(" ", font)) >= 0:
                lines[-1] += f" {word}"
            else:
                lines.append(word)
                left = room - needed
    return "\n".join(lines)


def _is_tile(cell: b.Cell) -> bool:
    return isinstance(cell, b.Tinted) and isinstance(cell.cell, list)


class Layout:
    def __init__(self, width: float, anchors: set[str]) -> None:
        self.width, self.anchors = width, anchors

    def markup(self, cell: b.Cell, key: str = "") -> str:
        match cell:
            case Standing():
                ink, _paper, sign = b.VERDICT_LOOKS[cell.counts_as]
                return f'<font color="#{ink}"><b>{marked(sign)}\N{NO-BREAK SPACE}{marked(cell)}</b></font>'
            case b.Link(text, url) if url in self.anchors:
                return f'<a href="{url}" color="#{b.ACCENT}">{marked(text)}</a>'
            case b.Formula(text):
                scripted = b.with_scripts(t.escaped(text), "sub", "super").replace("<sub>", '<sub rise="1.6" size="6">')
                return t.with_fonts(scripted.replace("<super>", '<super rise="3" size="6">'))
            case b.Tinted([first, *rest], verdict):
                number = f'<font size="13"><b>{self.markup(first, key)}</b></font>'
                return f'<font color="#{b.VERDICT_LOOKS[verdict][0]}">{number}<br/>{marked(b.plain(rest))}</font>'
            case b.Tinted(inner, verdict):
                return f'<font color="#{b.VERDICT_LOOKS[verdict][0]}"><b>{self.markup(inner, key)}</b></font>'
            case b.Aside(text):
                return f'<font color="#5B6779">{marked(text[:LONGEST_CELL])}</font>'
            case b.Inline(lead, cells):
                return f"{marked(lead)} {', '.join(map(self.markup, cells))}".strip()
            case list():
                return "<br/>".join(self.markup(each, key) for each in cell)
        return marked(b.plain(cell, key))

    def blocks(self, blocks: Sequence[b.Block]) -> list[Any]:
        return [flowable for block in b.in_sequence(blocks) for flowable in self.block(block)]

    def block(self, block: b.Block) -> Iterator[Any]:
        match block:
            case b.Heading(text):
                yield from (CondPageBreak(40 * mm), Paragraph(marked(text), t.HEADING))
            case b.Text(text, "warning"):
                look = [("BACKGROUND", (0, 0), (-1, -1), "#FEF6DD"), ("LINEBEFORE", (0, 0), (0, -1), 2, "#D97706")]
                look += [("LEFTPADDING", (0, 0), (-1, -1), 8), ("BOTTOMPADDING", (0, 0), (-1, -1), 5)]
                warning = Paragraph(self.markup(text), t.style(9))
                yield Table([[warning]], [self.width], style=GRID + look, splitInRow=1, spaceBefore=6, spaceAfter=4)
            case b.Text(text, tone):
                yield Paragraph(self.markup(text), t.NOTE if tone == "quiet" else t.BODY)
            case b.Bullets(title, items) if items:
                yield from self.caption(title)
                yield from (Paragraph(self.markup(item), t.BULLET, bulletText="•") for item in items)
            case b.Facts() if block.given:
                yield from (*self.caption(block.title), self.facts(block))
            case b.Tiles(tiles) if tiles:
                yield self.tiles(tiles)
            case b.Figures(charts):
                half = min(self.width / 2, 95 * mm)
                images = [
                    Image(io.BytesIO(to_png(each)), half - 8, (half - 8) * HEIGHT_IN / WIDTH_IN) for each in charts
                ]
                for first in range(0, len(images), 2):
                    pair = images[first : first + 2]
                    yield Table([pair], [half] * len(pair), style=GRID, spaceBefore=6, hAlign="LEFT")
            case b.Map():
                width = min(self.width, 215 * mm)
                picture = Image(io.BytesIO(map_png(block)), width, width * MAP_SHAPE, hAlign="LEFT")
                yield from (CondPageBreak(width * MAP_SHAPE + 10 * mm), *self.caption(block.title), picture)
                yield Paragraph(marked(block.note), t.NOTE)
            case b.Lanes() if block.lanes:
                yield from (Spacer(0, 8), self.across(lanes_png(block)))
            case b.Bars(counts) if counts.rows:
                yield from (CondPageBreak(50 + 15 * len(counts.rows)), *self.caption(counts.title), self.bars(block))
            case b.Table() if block.rows:
                if _is_tile(block.rows[0][-1]):
                    yield CondPageBreak(60 + 36 * len(block.rows))
                table = self.table(block.on_a_page())
                # The caption stays with the first row, however tall.
                opening = Table(table._cellvalues[:2], table._argW, style=GRID).wrap(self.width, 0)[1]
                yield from self.caption(block.title, max(26 * mm, opening + 18 * mm))
                if block.cut_notice:
                    yield Paragraph(marked(block.cut_notice), t.NOTE)
                yield table
            case b.Table() if block.empty:
                yield from (*self.caption(block.title, 14 * mm), Paragraph(marked(block.empty), t.NOTE))

    def across(self, png: bytes) -> Image:
        return Image(io.BytesIO(png), self.width, 150 * mm, kind="proportional")

    def caption(self, title: str, room: float = 26 * mm) -> list[Any]:
        return [CondPageBreak(room), Paragraph(marked(title), t.CAPTION)] if title else [Spacer(0, 5)]

    def facts(self, facts: b.Facts) -> Table:
        widths = [self.width * share for share in (0.2, 0.3) * 2]
        cells = [cell for pair in facts.given for cell in pair]
        rows = [
            [self.cell(cell, "", width, t.CELL if at % 2 else t.LABEL) for at, (cell, width) in enumerate(row)]
            for first in range(0, len(cells), 4)
            for row in [zip([*cells[first : first + 4], "", ""], widths, strict=False)]
        ]
        labels = [("TEXTCOLOR", (column, 0), (column, -1), t.QUIET) for column in (0, 2)]
        return Table(rows, widths, style=GRID + RULES + labels, splitInRow=1)

    def tiles(self, tiles: Sequence[b.Tile]) -> Table:
        cells, style = [], [*GRID, ("INNERGRID", (0, 0), (-1, -1), 4, white), ("BOTTOMPADDING", (0, 0), (-1, -1), 10)]
        for index, tile in enumerate(tiles):
            ink, paper, _sign = b.VERDICT_LOOKS[tile.verdict or "not_applicable"]
            number = f'<font size="20"><b>&nbsp;{self.markup(tile.value)}&nbsp;</b></font>'
            cells.append(Paragraph(f'<font color="#{ink}">{number}<br/>{marked(tile.label)}</font>', t.CENTRED))
            style.append(("BACKGROUND", (index, 0), (index, 0), HexColor(f"#{paper}")))
        return Table([cells], [self.width / len(cells)] * len(cells), style=style, spaceBefore=5, spaceAfter=4)

    def bars(self, bars: b.Bars) -> Drawing:
        """Each count is written on its bar, and the bars keep the legend's order, so no colour is needed."""
        rows, pitch, least = bars.table.rows, 15, 26
        drawing = Drawing(self.width, pitch * len(rows) + 18)
        names = [t.printable(b.plain(row[0]))[:50] for row in rows]
        left = max(map(_width, names)) + 10
        room = self.width - left - least * len(bars.verdicts)
        scale = room / max(1, *(sum(row[1:]) for row in rows))

        def box(x: float, y: float, width: float, verdict: str, text: str) -> None:
            fill = HexColor(f"#{b.VERDICT_FILLS[verdict]}")
            drawing.add(Rect(x, y, width, 12, fillColor=fill, strokeColor=white, strokeWidth=0.8))
            ink = white if verdict in ("fail", "pass") else t.INK
            # A dash would read as a minus sign.
            sign = b.VERDICT_LOOKS[verdict][2].strip("–")
            drawing.add(String(x + 3, y + 3.3, sign, fontName="Signs", fontSize=7, fillColor=ink))
            drawing.add(String(x + 11, y + 3.3, text, fontName=t.BOLD, fontSize=7.5, fillColor=ink))

        def words(x: float, y: float, text: str) -> None:
            drawing.add(String(x, y + 3.3, text, fontName=t.SANS, fontSize=CELL.fontSize, fillColor=t.INK))

        for place, (name, row) in enumerate(zip(names, rows, strict=True), 1):
            x, y = left, drawing.height - place * pitch
            words(0, y, name)
            for count, verdict in zip(row[1:], bars.verdicts, strict=True):
                if count:
                    box(x, y, width := max(count * scale, 14 + 4 * len(str(count))), verdict, str(count))
                    x += width
        x = 0.0
        for column, verdict in zip(bars.table.columns[1:], bars.verdicts, strict=True):
            box(x, 0, 12, verdict, "")
            words(x + 15, 0, column.title)
            x += 27 + _width(column.title)
        return drawing

    def table(self, table: b.Table) -> Table:
        widths = self.widths(table)
        looks = [
            t.CENTRED if _is_tile(table.rows[0][index]) else t.NUMBER if table.is_numeric(index) else CELL
            for index in range(len(table.columns))
        ]
        style = [*GRID, *RULES, ("BACKGROUND", (0, 0), (-1, 0), t.ACCENT), ("VALIGN", (0, 0), (-1, 0), "BOTTOM")]
        style += [("FONT", (0, 0), (-1, 0), t.BOLD, t.HEAD.fontSize), ("TEXTCOLOR", (0, 0), (-1, 0), white)]
        style += [("LEADING", (0, 0), (-1, 0), t.HEAD.leading)]
        for index, look in enumerate(looks):
            style.append(("ALIGN", (index, 0), (index, -1), ("LEFT", "CENTER", "RIGHT")[look.alignment]))
            if look is t.NUMBER:
                style.append(("RIGHTPADDING", (index, 0), (index, -1), 2 * PADDING))
                style.append(("LEFTPADDING", (index, 0), (index, -1), 0))
        style += [("GRID", (0, 0), (-1, -1), 0.4, t.QUIET)] if table.ruled else []
        if t.CENTRED in looks:
            style += [("GRID", (1, 1), (-1, -1), 2, white), ("VALIGN", (0, 1), (-1, -1), "MIDDLE")]
            style.append(("BOTTOMPADDING", (0, 1), (-1, -1), 8))
        rows = [[self.cell(each.title, "", width, t.HEAD) for each, width in zip(table.columns, widths, strict=True)]]
        for row in table.rows:
            rows.append([])
            for index, (cell, column) in enumerate(zip(row, table.columns, strict=True)):
                rows[-1].append(self.cell(cell, column.key, widths[index], looks[index]))
                if isinstance(cell, b.Tinted | Standing):
                    verdict = cell.counts_as if isinstance(cell, Standing) else cell.verdict
                    place = (index, len(rows) - 1)
                    style.append(("BACKGROUND", place, place, HexColor(f"#{b.VERDICT_LOOKS[verdict][1]}")))
        return Table(rows, widths, style=style, repeatRows=1, spaceAfter=3)

    def widths(self, table: b.Table) -> list[float]:
        """No word is broken and no column is wider than its text, if the page allows; the rest goes by `width`
        and by how much the column holds."""
        least, most, weights, edges = [], [], [], 2 * PADDING + 2
        for index, column in enumerate(table.columns):
            cells = [row[index] for row in table.rows[:SAMPLE_ROWS]]
            texts = [b.plain(cell, column.key) for cell in cells]
            lines = {line for text in texts for line in text.split("\n")}
            is_form = table.ruled or _is_tile(cells[0])
            weights.append(column.width if is_form else math.sqrt(column.width * (1 + fmean(map(len, texts)))))
            badges = {f"MM{cell}".partition(" (")[0] for cell in cells if isinstance(cell, Standing)}
            tinted = {b.plain(cell)[:24] for cell in cells if isinstance(cell, b.Tinted)}
            words = max(_width(word) for line in {*lines, ""} for word in line.split(" "))
            bold = max(_width(text, t.BOLD) for text in (*column.title.split(" "), *badges, *tinted))
            least.append(min(max(words, bold) + edges, self.width / 4))
            longest = max(_width(column.title, t.BOLD), *map(_width, lines)) + edges
            most.append(self.width if is_form else max(least[-1], longest))
        low, high = 0.0, self.width * 10
        for _step in range(30):
            scale = (low + high) / 2
            widths = [min(max(weight * scale, a), z) for weight, a, z in zip(weights, least, most, strict=True)]
            low, high = (scale, high) if sum(widths) < self.width else (low, scale)
        return [width * self.width / sum(widths) for width in widths]

    def cell(self, cell: b.Cell, key: str, width: float, look: Any) -> Any:
        if isinstance(cell, str) and len(cell) > LONGEST_CELL:
            cell = f"{cell[:LONGEST_CELL]}…"
        markup = self.markup(cell, key)
        if "<" not in markup.replace("<br/>", ""):
            lines = _wrapped(b.plain(cell, key), width - 2 * PADDING, look.fontName)
            # A paragraph can be split between two pages, and bare lines cannot.
            if lines is not None and lines.count("\n") < 12:
                return lines
        return Paragraph(markup, look)
