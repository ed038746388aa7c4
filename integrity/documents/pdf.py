"""A document as a PDF: its cover, contents, chapters, and the head and foot of each page."""

import io
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _
from reportlab import rl_config
from reportlab.lib import pagesizes
from reportlab.lib.colors import HexColor, white
from reportlab.lib.units import mm
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import (
    CondPageBreak,
    Flowable,
    KeepInFrame,
    PageBreak,
    Paragraph,
    SimpleDocTemplate,
    Spacer,
    Table,
)

from analyses.recompute import Progress
from assets.units.display import current_system
from integrity.documents import blocks as b
from integrity.documents import pdf_text as t
from integrity.documents.pdf_blocks import GRID, Layout
from integrity.documents.pdf_text import marked

# Binary streams: encoding every picture as text is slow, and makes the file a quarter larger.
rl_config.useA85 = False

MARGIN = 18 * mm
# What a page's frame keeps to itself on each side.
FRAME_PADDING = 6
STAMP = HexColor("#B45309")


@dataclass(frozen=True)
class _Chapter:
    part: b.Part
    key: str
    title: str


def to_pdf(document: b.Document, progress: Progress | None = None) -> bytes:
    output = io.BytesIO()
    chapters = list(_chapters(document))
    pages = _Pages(output, document, chapters, progress)
    layout = Layout(pages.width - 2 * FRAME_PADDING, {f"#{chapter.key}" for chapter in chapters})
    if document.cover:
        story = [*_cover(document, document.cover, layout, pages.height), *_contents(chapters, layout.width)]
    else:
        story = [Paragraph(marked(document.title), t.TITLE), Paragraph(marked(document.subtitle), t.SUBTITLE)]
    for number, chapter in enumerate(chapters):
        part, opens = chapter.part, number == 0
        heading = Paragraph(marked(chapter.title), t.SECTION if part.minor or not document.cover else t.CHAPTER)
        heading.chapter = chapter
        on_new_page = bool(document.cover) if opens else part.new_page
        body = layout.blocks(part.blocks)
        # The heading stays with what follows it.
        room = max([35 * mm, *(each.height for each in body[:2] if isinstance(each, CondPageBreak))]) + 28 * mm
        story += [PageBreak() if on_new_page else CondPageBreak(room), heading]
        story += [_fitted(body, layout.width, pages.height - 60)] if part.one_page else body
        if progress:
            progress(number + 1, 2 * len(chapters))
    pages.build(story, canvasmaker=pages.canvas_class())
    return output.getvalue()


def _chapters(document: b.Document) -> Iterator[_Chapter]:
    number = 0
    for place, part in enumerate(document.parts_for("pdf")):
        number += not part.minor
        title = f"{number}\N{EN SPACE}{part.title}" if document.cover and not part.minor else str(part.title)
        yield _Chapter(part, part.anchor or f"part-{place}", title)


def _fitted(flowables: list[Any], width: float, height: float, **more: Any) -> KeepInFrame:
    kept = [each for each in flowables if not isinstance(each, CondPageBreak)]
    return KeepInFrame(width, height, kept, mode="shrink", **more)


class _Band(Flowable):
    """The top of the cover: the operator, and under it the title on a band of colour that runs off the page."""

    def __init__(self, document: b.Document, cover: b.Cover, width: float, height: float) -> None:
        super().__init__()
        self.document, self.cover, self.width, self.height = document, cover, width, height

    def draw(self) -> None:
        canvas, cover, top = self.canv, self.cover, self.height - 34 * mm
        logo_width = 55 * mm if cover.logo else 0
        if cover.logo:
            place = (self.width - logo_width, top + 12 * mm, logo_width, 24 * mm)
            canvas.drawImage(ImageReader(io.BytesIO(cover.logo)), *place, "auto", True, "e")
        name = Paragraph(marked(cover.operator), t.style(17, True, textColor=t.ACCENT))
        self._put([name], self.width - logo_width - 5 * mm, top + 24 * mm, 24 * mm)
        canvas.setFillColor(t.ACCENT)
        canvas.rect(-30 * mm, 0, self.width + 60 * mm, top, stroke=0, fill=1)
        canvas.setFillColor(HexColor("#E0A030"))
        canvas.rect(-30 * mm, -1.6 * mm, self.width + 60 * mm, 1.6 * mm, stroke=0, fill=1)
        title = [Paragraph(marked(self.document.title), t.style(36, True, textColor=white, spaceAfter=12))]
        for place_of_line, line in enumerate(cover.lines):
            look = t.style(14, textColor=HexColor("#D5E5F0")) if place_of_line else t.style(20, textColor=white)
            title += [Paragraph(marked(line), look), Spacer(0, 5)]
        self._put(title, self.width, top / 2, top - 20 * mm)

    def _put(self, flowables: list[Any], width: float, middle: float, height: float) -> None:
        frame = _fitted(flowables, width, height)
        frame.drawOn(self.canv, 0, middle - frame.wrapOn(self.canv, width, height)[1] / 2)


def _cover(document: b.Document, cover: b.Cover, layout: Layout, height: float) -> list[Any]:
    signatures = layout.table(cover.signatures)
    signatures.setStyle([(f"{side}PADDING", (0, 1), (-1, -1), 9) for side in ("TOP", "BOTTOM")])
    control = [Paragraph(marked(cover.stamp), t.style(13, True, textColor=STAMP, spaceAfter=6))] if cover.stamp else []
    control += [layout.facts(cover.facts), Spacer(0, 16), signatures, *layout.blocks([cover.revisions])]
    band = _Band(document, cover, layout.width, height * 0.54)
    return [band, Spacer(0, 12 * mm), _fitted(control, layout.width, height * 0.46 - 20 * mm), PageBreak()]


class _PageNumber(Flowable):
    """It is known only later, so a form stands in its place."""

    def __init__(self, key: str) -> None:
        super().__init__()
        self.key, self.width, self.height = key, 0, 10

    def draw(self) -> None:
        self.canv.doForm(f"at-{self.key}")


def _is_listed(chapter: _Chapter) -> bool:
    return chapter.part.listed or not chapter.part.minor


def _contents(chapters: list[_Chapter], width: float) -> list[Any]:
    rows, style = [], [*GRID, ("ALIGN", (1, 0), (1, -1), "RIGHT"), ("VALIGN", (0, 0), (-1, -1), "BOTTOM")]
    for row, chapter in enumerate(filter(_is_listed, chapters)):
        look = t.style(9, leftIndent=16) if chapter.part.minor else t.style(11, True)
        title = Paragraph(f'<a href="#{chapter.key}">{marked(chapter.title)}</a>', look)
        rows.append([title, _PageNumber(chapter.key)])
        if chapter.part.minor:
            style.append(("BOTTOMPADDING", (0, row), (-1, row), 1))
        else:
            style += [("TOPPADDING", (0, row), (-1, row), 6), ("LINEBELOW", (0, row), (-1, row), 0.3, t.RULE)]
    return [Paragraph(marked(_("Contents")), t.CHAPTER), Table(rows, [width - 40, 40], style=style)]


class _Pages(SimpleDocTemplate):
    def __init__(self, output: Any, document: b.Document, chapters: list[_Chapter], progress: Progress | None) -> None:
        paper = pagesizes.A4 if current_system() == "metric" else pagesizes.LETTER
        super().__init__(
            output,
            pagesize=pagesizes.landscape(paper) if document.landscape else paper,
            title=t.printable(document.title),
            creator="Offshore Integrity",
            author=t.printable(document.cover.operator if document.cover else ""),
            subject=t.printable(document.subtitle),
            initialFontName=t.SANS,
            **dict.fromkeys(("leftMargin", "rightMargin"), MARGIN - FRAME_PADDING),
            topMargin=MARGIN + 2 * mm if document.cover else MARGIN - FRAME_PADDING,
            bottomMargin=MARGIN,
        )
        self.document, self.chapters, self.progress = document, chapters, progress
        self.page_of: dict[str, int] = {}

    def afterFlowable(self, flowable: Any) -> None:
        if chapter := getattr(flowable, "chapter", None):
            self.canv.bookmarkPage(chapter.key, fit="XYZ", top=self.frame._y + 45)
            self.canv.addOutlineEntry(t.printable(chapter.title), chapter.key, int(chapter.part.minor), closed=True)
            self.page_of[chapter.key] = self.page
            if self.progress:
                self.progress(len(self.chapters) + len(self.page_of), 2 * len(self.chapters))

    def afterPage(self) -> None:
        canvas, cover, (width, height) = self.canv, self.document.cover, self.pagesize
        if cover and self.page == 1:
            return
        canvas.saveState()
        canvas.setStrokeColor(t.RULE)
        canvas.setLineWidth(0.5)
        canvas.line(MARGIN, 14.5 * mm, width - MARGIN, 14.5 * mm)
        self._line(f"{self.document.title} · {self.document.subtitle}", 10 * mm, 110)
        if cover:
            canvas.line(MARGIN, height - 15.5 * mm, width - MARGIN, height - 15.5 * mm)
            self._line(cover.operator, height - 14 * mm, 55)
            canvas.setFont(t.BOLD, 8)
            canvas.setFillColor(STAMP if cover.stamp else t.QUIET)
            reference = " · ".join(filter(None, (cover.reference, cover.stamp)))
            canvas.drawRightString(width - MARGIN, height - 13.3 * mm, t.printable(reference))
        canvas.translate(width - MARGIN, 10.7 * mm)
        canvas.doForm(f"page-{self.page}")
        canvas.restoreState()

    def _line(self, text: str, y: float, most: int) -> None:
        text = text.replace("\n", " ")
        line = Paragraph(marked(text if len(text) <= most else f"{text[:most]}…"), t.style(8, textColor=t.QUIET))
        line.wrapOn(self.canv, 2000, 20)
        line.drawOn(self.canv, MARGIN, y)

    def canvas_class(self) -> type:
        pages = self

        class Numbered(Canvas):
            def save(self) -> None:
                for page in range(1, pages.page + 1):
                    self._form(f"page-{page}", _("Page %(page)s of %(pages)s") % {"page": page, "pages": pages.page}, 8)
                for chapter in filter(_is_listed, pages.chapters):
                    self._form(f"at-{chapter.key}", str(pages.page_of[chapter.key]), 10)
                super().save()

            def _form(self, name: str, text: str, size: float) -> None:
                self.beginForm(name, -200, -5, 5, 15)
                self.setFont(t.SANS, size)
                self.setFillColor(t.QUIET)
                self.drawRightString(0, 0 if size < 10 else 2, text)
                self.endForm()

        return Numbered
