"""The PDF's fonts and styles, and text that is safe to put in it."""

import re
from functools import cache
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

import matplotlib
from font_source_sans_pro import font_files_ttf
from reportlab.lib.colors import HexColor, white
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from integrity.documents import blocks as b

SANS, BOLD = "Sans", "Sans-Bold"
ACCENT, INK, QUIET, RULE = (HexColor(f"#{code}") for code in (b.ACCENT, "1E293B", "5B6779", "CBD5E1"))

_REGULAR = TTFont(SANS, font_files_ttf["SourceSansPro"])
pdfmetrics.registerFont(_REGULAR)
pdfmetrics.registerFont(TTFont(BOLD, font_files_ttf["SourceSansProSemibold"]))
pdfmetrics.registerFontFamily(SANS, SANS, BOLD, SANS, BOLD)
# For the signs and scripts that the text's own font lacks.
pdfmetrics.registerFont(TTFont("Signs", Path(matplotlib.get_data_path()) / "fonts" / "ttf" / "DejaVuSans.ttf"))
pdfmetrics.registerFontFamily("Signs", *["Signs"] * 4)


def style(size: float, bold: bool = False, **more: Any) -> ParagraphStyle:
    usual = {"fontName": BOLD if bold else SANS, "fontSize": size, "leading": size * 1.28, "textColor": INK}
    return ParagraphStyle("", **usual | more)


TITLE = style(22, True, textColor=ACCENT, spaceAfter=4)
SUBTITLE = style(12, textColor=QUIET, spaceAfter=10)
CHAPTER = style(16, True, textColor=ACCENT, spaceBefore=22, spaceAfter=7)
SECTION = style(12.5, True, textColor=ACCENT, spaceBefore=16, spaceAfter=3)
HEADING = style(11, True, textColor=ACCENT, spaceBefore=12, spaceAfter=2)
CAPTION = style(9.8, True, spaceBefore=10, spaceAfter=4)
BODY = style(9.8, spaceBefore=4, spaceAfter=3)
NOTE = style(8.5, textColor=QUIET, spaceBefore=3, spaceAfter=2)
BULLET = style(9.2, leftIndent=10, bulletFontName=SANS, bulletFontSize=9.2, spaceAfter=2)
CELL = style(8.2)
NUMBER = style(8.2, alignment=2)
CENTRED = style(8.2, alignment=1, autoLeading="max")
HEAD = style(8, True, textColor=white)
LABEL = style(8.2, textColor=QUIET)


def printable(text: Any) -> str:
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff]", " ", str(text))


@cache
def _in_a_font(letter: str) -> str:
    return letter if ord(letter) in _REGULAR.face.charToGlyph else f'<font name="Signs">{letter}</font>'


def with_fonts(markup: str) -> str:
    return markup if markup.isascii() else re.sub(r"[^\x00-\xff]", lambda match: _in_a_font(match[0]), markup)


def escaped(text: Any) -> str:
    return escape(printable(text)).replace("\n", "<br/>")


def marked(text: Any) -> str:
    """Plain text as a paragraph's markup."""
    return with_fonts(escaped(text))


def width_of(text: str, font: str = SANS, size: float = CELL.fontSize) -> float:
    return pdfmetrics.stringWidth(text, font, size)
