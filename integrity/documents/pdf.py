"""A document as a PDF."""

import io
import re
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

import matplotlib
from django.utils.translation import gettext as _
from reportlab import rl_config
from reportlab.lib import pagesizes
from reportlab.lib.colors import HexColor
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import CondPageBreak, Image, PageBreak, Paragraph, SimpleDocTemplate, Spacer, Table

from analyses.recompute import Progress
from analyses.verdicts import Standing
from assets.units.display import current_system
from integrity.documents import blocks as b
from integrity.documents.charts import HEIGHT_IN, WIDTH_IN, to_png
from integrity.documents.maps.picture import MAP_SHAPE, map_png

# Binary streams: encoding every picture as text is slow, and makes the file a quarter larger.
rl_config.useA85 = False

MARGIN, PADDING = 16 * mm, 3.5
# A cell must fit on one page.
LONGEST_CELL = 1500
# Rows looked at to choose the widths.
SAMPLE_ROWS = 300
ACCENT, INK, QUIET, RULE, SHADE = (HexColor(f"#{code}") for code in (b.ACCENT, "1E293B", "64748B", "CBD5E1", "F1F5F9"))


def _style(name: str, size: float, bold: bool = False, **more: Any) -> ParagraphStyle:
    font = "Sans-Bold" if bold else "Sans"
    return ParagraphStyle(
        name, **{"fontName": font, "fontSize": size, "leading": size * 1.35, "textColor": INK, **more}
    )


TITLE = _style("title", 20, True, textColor=ACCENT, spaceAfter=4)
SUBTITLE = _style("subtitle", 10.5, textColor=QUIET, spaceAfter=10)
PART = _style("part", 13, True, textColor=ACCENT, spaceBefore=12, spaceAfter=6)
HEADING = _style("heading", 10.5, True, textColor=ACCENT, spaceBefore=12, spaceAfter=2)
CAPTION = _style("caption", 9, True, spaceBefore=9, spaceAfter=4)
BODY = _style("body", 8.5, spaceBefore=4, spaceAfter=2)
NOTE = _style("note", 7.5, textColor=QUIET, spaceBefore=3)
BULLET = _style("bullet", 8, leftIndent=10, bulletFontName="Sans", bulletFontSize=8, spaceAfter=2)
CELL = _style("cell", 7.2)
NUMBER = _style("number", 7.2, alignment=2)
HEAD = _style("head", 7, True)
HEAD_NUMBER = _style("head number", 7, True, alignment=2)
LABEL = _style("label", 7.2, textColor=QUIET)
TILE = _style("tile", 7.5, alignment=1, autoLeading="max")
GRID = [
    ("FONT", (0, 0), (-1, -1), "Sans", CELL.fontSize, CELL.leading),
    ("TEXTCOLOR", (0, 0), (-1, -1), INK),
    ("VALIGN", (0, 0), (-1, -1), "TOP"),
    *((f"{side}PADDING", (0, 0), (-1, -1), PADDING) for side in ("LEFT", "RIGHT")),
    *((f"{side}PADDING", (0, 0), (-1, -1), 2.5) for side in ("TOP", "BOTTOM")),
]


@cache
def _register_fonts() -> None:
    # The PDF's built-in fonts have no Greek letters or raised digits.
    folder = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
    pdfmetrics.registerFont(TTFont("Sans", folder / "DejaVuSans.ttf"))
    pdfmetrics.registerFont(TTFont("Sans-Bold", folder / "DejaVuSans-Bold.ttf"))
    pdfmetrics.registerFontFamily("Sans", "Sans", "Sans-Bold", "Sans", "Sans-Bold")


def to_pdf(document: b.Document, progress: Progress | None = None) -> bytes:
    _register_fonts()
    paper = pagesizes.A4 if current_system() == "metric" else pagesizes.LETTER
    output = io.BytesIO()
    template = _Template(
        output,
        pagesize=pagesizes.landscape(paper) if document.landscape else paper,
        title=str(document.title),
        creator="Offshore Integrity",
        author="",
        subject=str(document.subtitle),
        **dict.fromkeys(("leftMargin", "rightMargin", "topMargin"), MARGIN),
        bottomMargin=MARGIN + 2 * mm,
    )
    # The frame keeps 6 points to itself on each side.
    layout = _Layout(template.width - 12, {f"#{part.anchor}" for part in document.parts if part.anchor})
    story = [Paragraph(_text(document.title), TITLE), Paragraph(_text(document.subtitle), SUBTITLE)]
    for number, part in enumerate(document.parts):
        heading = Paragraph(_text(part.title), PART)
        heading.bookmark = (part.anchor or f"part-{number}", str(part.title))
        story += [PageBreak() if part.new_page and number else CondPageBreak(45 * mm), heading]
        story += [flowable for block in part.blocks for flowable in layout.block(block)]
        if progress:
            progress(number + 1, len(document.parts))
    template.build(story, canvasmaker=_canvas_with_footer(f"{document.title} · {document.subtitle}"))
    return output.getvalue()


class _Template(SimpleDocTemplate):
    def afterFlowable(self, flowable: Any) -> None:
        if bookmark := getattr(flowable, "bookmark", None):
            self.canv.bookmarkPage(bookmark[0])
            self.canv.addOutlineEntry(bookmark[1], bookmark[0])


def _canvas_with_footer(footer: str) -> type:
    before, _total, after = (_("Page %(page)s of %(pages)s") % {"page": "{page}", "pages": "\0"}).partition("\0")

    class Numbered(Canvas):
        def showPage(self) -> None:
            right = self._pagesize[0] - MARGIN - 22
            self.setFont("Sans", 7)
            self.setFillColor(QUIET)
            self.drawString(MARGIN + 6, 10 * mm, footer if len(footer) < 100 else f"{footer[:99]}…")
            self.drawRightString(right, 10 * mm, before.format(page=self.getPageNumber()))
            # The number of pages is a form, filled in once it is known.
            self.translate(right, 10 * mm)
            self.doForm("pages")
            super().showPage()

        def save(self) -> None:
            self.beginForm("pages", lowery=-5)
            self.setFont("Sans", 7)
            self.setFillColor(QUIET)
            self.drawString(0, 0, f"{self.getPageNumber() - 1}{after}")
            self.endForm()
            super().save()

    return Numbered


def _text(text: Any) -> str:
    text = re.sub(r"[\x00-\x09\x0b-\x1f\x7f]", " ", str(text))
    return escape(text).replace("\n", "<br/>")


def _width(text: str, font: str = "Sans") -> float:
    return pdfmetrics.stringWidth(text[:200], font, CELL.fontSize) + 2 * PADDING + 1


class _Layout:
    def __init__(self, width: float, anchors: set[str]) -> None:
        self.width, self.anchors = width, anchors

    def markup(self, cell: b.Cell, key: str = "") -> str:
        match cell:
            case Standing():
                ink, _paper, sign = b.VERDICT_LOOKS[cell.counts_as]
                return f'<font color="#{ink}"><b>{sign}\N{NO-BREAK SPACE}{_text(cell)}</b></font>'
            case b.Link(text, url) if url in self.anchors:
                return f'<a href="{url}" color="#{b.ACCENT}">{_text(text)}</a>'
            case b.Formula(text):
                return b.with_scripts(_text(text), "sub", "super")
            case b.Tinted(inner, verdict):
                return f'<font color="#{b.VERDICT_LOOKS[verdict][0]}">{self.markup(inner, key)}</font>'
            case b.Aside(text):
                return f'<font color="#64748B">{_text(text[:LONGEST_CELL])}</font>'
            case list():
                return "<br/>".join(self.markup(each, key) for each in cell)
        return _text(b.plain(cell, key))

    def block(self, block: b.Block) -> Iterator[Any]:
        match block:
            case b.Heading(text):
                yield from (CondPageBreak(40 * mm), Paragraph(_text(text), HEADING))
            case b.Text(text, "warning"):
                colours = [("BACKGROUND", (0, 0), (-1, -1), HexColor("#FEF3C7"))]
                warning = Paragraph(self.markup(text), BODY)
                yield Table([[warning]], [self.width], style=GRID + colours, splitInRow=1, spaceBefore=5)
            case b.Text(text, tone):
                yield Paragraph(self.markup(text), NOTE if tone == "quiet" else BODY)
            case b.Bullets(title, items) if items:
                yield from self.caption(title)
                yield from (Paragraph(self.markup(item), BULLET, bulletText="•") for item in items)
            case b.Facts() if block.given:
                yield from (*self.caption(block.title), self.facts(block))
            case b.Tiles(tiles):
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
                yield Paragraph(_text(block.note), NOTE)
            case b.Table() if block.rows:
                yield from (*self.caption(block.title), self.table(block))
                if block.cut_notice:
                    yield Paragraph(_text(block.cut_notice), NOTE)
            case b.Table() if block.empty:
                yield from (*self.caption(block.title), Paragraph(_text(block.empty), NOTE))

    def caption(self, title: str) -> list[Any]:
        return [CondPageBreak(24 * mm), Paragraph(_text(title), CAPTION)] if title else [Spacer(0, 4)]

    def facts(self, facts: b.Facts) -> Table:
        pairs = [[Paragraph(_text(label), LABEL), Paragraph(self.markup(cell), CELL)] for label, cell in facts.given]
        rows = [[*pairs[at], *(pairs[at + 1 : at + 2] or [["", ""]])[0]] for at in range(0, len(pairs), 2)]
        rules = [("LINEBELOW", (0, 0), (-1, -1), 0.3, RULE)]
        return Table(rows, [self.width * share for share in (0.21, 0.29) * 2], style=GRID + rules, splitInRow=1)

    def tiles(self, tiles: Sequence[b.Tile]) -> Table:
        cells, style = [], [*GRID, ("GRID", (0, 0), (-1, -1), 3, "white"), ("BOTTOMPADDING", (0, 0), (-1, -1), 8)]
        for index, tile in enumerate(tiles):
            ink, paper, _sign = b.VERDICT_LOOKS[tile.verdict or "not_applicable"]
            number = f'<font size="17"><b>{self.markup(tile.value)}</b></font>'
            cells.append(Paragraph(f'<font color="#{ink}">{number}<br/>{_text(tile.label)}</font>', TILE))
            style.append(("BACKGROUND", (index, 0), (index, 0), HexColor(f"#{paper}")))
        return Table([cells], [self.width / len(cells)] * len(cells), style=style, spaceBefore=4, spaceAfter=4)

    def table(self, table: b.Table) -> Table:
        numeric = [table.is_numeric(index) for index in range(len(table.columns))]
        widths = self.widths(table)
        style = [*GRID, ("BACKGROUND", (0, 0), (-1, 0), SHADE), ("LINEBELOW", (0, 0), (-1, -1), 0.3, RULE)]
        style += [("ALIGN", (index, 0), (index, -1), "RIGHT") for index, right in enumerate(numeric) if right]
        style += [("GRID", (0, 0), (-1, -1), 0.4, QUIET)] if table.ruled else []
        titles = zip(table.columns, numeric, strict=True)
        rows: list[list[Any]] = [
            [Paragraph(_text(each.title), HEAD_NUMBER if right else HEAD) for each, right in titles]
        ]
        for row in table.rows[: table.most]:
            rows.append([])
            for index, (cell, column) in enumerate(zip(row, table.columns, strict=True)):
                rows[-1].append(self.cell(cell, column.key, widths[index], numeric[index]))
                if isinstance(cell, b.Tinted):
                    place = (index, len(rows) - 1)
                    style.append(("BACKGROUND", place, place, HexColor(f"#{b.VERDICT_LOOKS[cell.verdict][1]}")))
        return Table(rows, widths, style=style, repeatRows=1)

    def widths(self, table: b.Table) -> list[float]:
        """No word is broken and no column is wider than its text, if the page allows; the rest goes by `width`."""
        least, most = [], []
        for index, column in enumerate(table.columns):
            cells = [row[index] for row in table.rows[: min(table.most, SAMPLE_ROWS)]]
            lines = {line for cell in cells for line in b.plain(cell, column.key).split("\n")}
            badges = {f"✕ {cell}".partition(" (")[0] for cell in cells if isinstance(cell, Standing)}
            words = max(_width(word) for line in {*lines, ""} for word in line.split(" "))
            bold = max(_width(text, "Sans-Bold") for text in (*column.title.split(" "), *badges))
            least.append(min(max(words, bold), self.width / 4))
            most.append(
                self.width if table.ruled else max(least[-1], _width(column.title, "Sans-Bold"), *map(_width, lines))
            )
        low, high = 0.0, self.width * 10
        for _step in range(30):
            scale = (low + high) / 2
            widths = [min(max(each.width * scale, a), z) for each, a, z in zip(table.columns, least, most, strict=True)]
            low, high = (scale, high) if sum(widths) < self.width else (low, scale)
        return [width * self.width / sum(widths) for width in widths]

    def cell(self, cell: b.Cell, key: str, width: float, numeric: bool) -> Any:
        if isinstance(cell, str) and len(cell) > LONGEST_CELL:
            cell = f"{cell[:LONGEST_CELL]}…"
        markup = self.markup(cell, key)
        # Bare text that fits on its line is laid out many times faster than a paragraph.
        if (
            not re.search("[<&]", markup)
            and pdfmetrics.stringWidth(markup, "Sans", CELL.fontSize) < width - 2 * PADDING
        ):
            return markup
        return Paragraph(markup, NUMBER if numeric else CELL)
