"""What a page or report is made of. Text is plain, already translated, and never markup.

A cell is text, a date, a number (in SI if its column has a `key`), a `Standing`, one of the classes below,
`None` for unknown, or a list of cells to show one under another.
"""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from typing import Any, Literal, NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _

from analyses.methods.chart import Axis, Chart
from assets.units.display import decimal_mark, format_number, format_quantity, in_reader_units, unit_label

Cell = Any
Tone = Literal["plain", "quiet", "warning"]

# Ink and paper of each verdict, and a sign that tells them apart in black and white.
VERDICT_LOOKS = {
    "fail": ("991B1B", "FEE2E2", "✕"),
    "stale": ("5B21B6", "EDE9FE", "↻"),
    "not_assessable": ("854D0E", "FEF3C7", "?"),
    "outside_validity": ("9A3412", "FFEDD5", "!"),
    "pass": ("166534", "DCFCE7", "✓"),
    "not_applicable": ("475569", "F1F5F9", "–"),
}
# The same verdicts as the fill of a bar.
VERDICT_FILLS = {
    "fail": "B91C1C",
    "stale": "A78BFA",
    "not_assessable": "F5CE62",
    "outside_validity": "F39A5B",
    "pass": "3F9B68",
    "not_applicable": "CBD5E1",
}
ACCENT = "12507A"


@dataclass(frozen=True)
class Amount:
    """A quantity in SI, shown with the reader's unit."""

    key: str
    value: float
    figures: int = 4


@dataclass(frozen=True)
class Utilisation:
    """Shown rounded up, so that 1.001 never reads as 1.00."""

    value: float


@dataclass(frozen=True)
class Link:
    """`url` is a page of the site, or `#` and a part's anchor. Files keep only the second kind."""

    text: str
    url: str


class Count(int):
    """A number that, on a page, leads to its list."""

    url: str

    def __new__(cls, value: int, url: str) -> "Count":
        count = super().__new__(cls, value)
        count.url = url
        return count


@dataclass(frozen=True)
class Thumbnail:
    """A small picture from the site. Files show its text."""

    text: str
    url: str


@dataclass(frozen=True)
class Formula:
    """`X_y` has a subscript."""

    text: str


@dataclass(frozen=True)
class Aside:
    text: str


@dataclass(frozen=True)
class Inline:
    """Some words, and then cells on the same line, parted by commas."""

    lead: str
    cells: Sequence[Cell]


@dataclass(frozen=True)
class Tinted:
    """A cell in the colours of a verdict."""

    cell: Cell
    verdict: str


@dataclass(frozen=True)
class Column:
    heading: str
    # A name that ends in the unit of the column's numbers, which then goes in the heading.
    key: str = ""
    # Its share of a page. With none, it is in the workbook alone.
    width: float = 1

    @property
    def title(self) -> str:
        unit = unit_label(self.key)
        return f"{self.heading} ({unit})" if unit else str(self.heading)


@dataclass(frozen=True)
class Rows(Sequence[Any]):
    """A row for each item, made only when it is read, so that a very long table takes no memory."""

    items: Sequence[Any]
    row: Callable[[Any], Sequence[Cell]]

    def __len__(self) -> int:
        return len(self.items)

    def __getitem__(self, at: Any) -> Any:
        return Rows(self.items[at], self.row) if isinstance(at, slice) else self.row(self.items[at])

    def __iter__(self) -> Iterator[Any]:
        return map(self.row, self.items)


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    # Shown in place of a table with no rows. Without it, such a table is left out.
    empty: str = ""
    # A page or a PDF shows this many rows and says so; a workbook holds them all.
    most: int = 2000
    # With lines between the columns, for writing in by hand.
    ruled: bool = False
    # With this name, a workbook gives it a worksheet of its own.
    tab: str = ""

    @property
    def cut_notice(self) -> str:
        counts = {"shown": self.most, "all": len(self.rows)}
        return _("The first %(shown)s of %(all)s rows are shown.") % counts if len(self.rows) > self.most else ""

    def on_a_page(self) -> "Table":
        """The rows and columns that a page or a PDF shows."""
        kept = [index for index, column in enumerate(self.columns) if column.width]
        rows = [[row[index] for index in kept] for row in self.rows[: self.most]]
        return replace(self, columns=[self.columns[index] for index in kept], rows=rows)

    def is_numeric(self, index: int) -> bool:
        cells = [row[index] for row in self.rows[: self.most] if row[index] not in (None, "")]
        return bool(cells) and all(is_number(cell) for cell in cells)


@dataclass(frozen=True)
class Facts:
    """Labelled values. Those that are `None` or empty are left out."""

    items: Sequence[tuple[str, Cell]]
    title: str = ""

    @property
    def given(self) -> list[tuple[str, Cell]]:
        return [(label, cell) for label, cell in self.items if cell not in (None, "", [])]


@dataclass(frozen=True)
class Text:
    text: Cell
    tone: Tone = "plain"


@dataclass(frozen=True)
class Bullets:
    title: str
    items: Sequence[Cell]


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Figures:
    charts: Sequence[Chart]


@dataclass(frozen=True)
class Tile:
    label: str
    value: Cell
    url: str = ""
    verdict: str = ""


@dataclass(frozen=True)
class Tiles:
    tiles: Sequence[Tile]


class Feature(NamedTuple):
    """Something on a map. Each path is a list of longitude and latitude in WGS 84; a path of one is a point."""

    paths: Sequence[Sequence[tuple[float, float]]]
    name: str = ""
    url: str = ""
    note: str = ""
    # A word or number that is printed beside it, where there is room.
    tag: str = ""


@dataclass(frozen=True)
class Layer:
    """One entry of a map's legend. An `area` lies under the land; the others are drawn over it, the last on top."""

    label: str
    colour: str
    features: Sequence[Feature]
    style: Literal["asset", "damage", "track", "area"] = "asset"


@dataclass(frozen=True)
class Map:
    title: str
    layers: Sequence[Layer] = ()
    # What the map opens on; all its layers if this is empty.
    focus: Sequence[tuple[float, float]] = ()
    note: str = ""
    # For a page alone: the address from which it fetches all of the above, once it is open.
    source: str = ""


@dataclass(frozen=True)
class Bars:
    """A table of names and counts, drawn as stacked bars. In a workbook it is the table with a native chart."""

    table: Table
    # For each column of counts, the verdict whose colour it takes.
    verdicts: Sequence[str]


@dataclass(frozen=True)
class Mark:
    """A stretch of a lane, or a point if it has no `end`. Both are numbers in SI, or both are dates."""

    start: Any
    end: Any = None
    text: str = ""
    verdict: str = ""


@dataclass(frozen=True)
class Lanes:
    """Named rows of marks along one axis, across the whole page, with a chart on the same axis `below` them."""

    title: str
    axis: Axis
    lanes: dict[str, list[Mark]]
    below: Chart | None = None


@dataclass(frozen=True)
class Beside:
    """Columns on a page that is wide enough. Files put one after another."""

    columns: Sequence[Sequence["Block"]]


@dataclass(frozen=True)
class Later:
    """Slow blocks, which a page fetches from `url` once it is shown. Files have only the blocks shown `meanwhile`."""

    url: str
    meanwhile: Sequence["Block"] = ()


Block = Table | Facts | Text | Bullets | Heading | Figures | Tiles | Map | Bars | Lanes | Beside | Later


@dataclass(frozen=True)
class Part:
    """A chapter of the PDF, and a worksheet.

    If some of its tables have a `tab`, they are its worksheets, and its other blocks join the first sheet.
    """

    title: str
    blocks: Sequence[Block]
    # A short name for the worksheet's tab, if the title is too long for one.
    tab: str = ""
    anchor: str = ""
    new_page: bool = False
    # A section of the chapter before it. The contents list it only if it is `listed`.
    minor: bool = False
    listed: bool = False
    # Shrunk if need be.
    one_page: bool = False
    # The format that has it, where the other shows the same rows in another shape.
    only: Literal["", "pdf", "xlsx"] = ""


@dataclass(frozen=True)
class Cover:
    """What makes a controlled document. With it, a PDF has a cover, contents, numbered chapters and a running head."""

    operator: str
    # As PNG.
    logo: bytes
    # Such as the number and revision, for the head of every page.
    reference: str
    # Such as "Draft". Empty once the document is final.
    stamp: str
    lines: Sequence[str]
    facts: Facts
    signatures: Table
    revisions: Table


@dataclass(frozen=True)
class Document:
    title: str
    subtitle: str = ""
    parts: list[Part] = field(default_factory=list)
    landscape: bool = False
    cover: Cover | None = None

    def parts_for(self, file_format: str) -> list[Part]:
        return [part for part in self.parts if part.only in ("", file_format)]


def in_sequence(blocks: Iterable[Block]) -> Iterator[Block]:
    """As a file shows them."""
    for block in blocks:
        if isinstance(block, Beside):
            yield from in_sequence(each for column in block.columns for each in column)
        elif isinstance(block, Later):
            yield from in_sequence(block.meanwhile)
        else:
            yield block


def cells_of(blocks: Iterable[Block]) -> Iterator[Cell]:
    """All that the blocks say in words and figures."""
    for block in in_sequence(blocks):
        match block:
            case Table(rows=rows) | Bars(Table(rows=rows)) | Facts(rows):
                yield from (cell for row in rows for cell in row)
            case Text(text) | Heading(text) | Map(note=text):
                yield text
            case Bullets(items=items):
                yield from items
            case Tiles(tiles):
                yield from (tile.value for tile in tiles)


def is_number(cell: Cell) -> bool:
    return isinstance(cell, int | float | Amount | Utilisation) and not isinstance(cell, bool)


def rounded_up(utilisation: float) -> float:
    hundredths = math.ceil(round(utilisation * 100, 9)) if abs(utilisation) < 1e9 else utilisation * 100
    return max(hundredths / 100, 1.01) if utilisation > 1 else hundredths / 100


def plain(cell: Cell, key: str = "") -> str:
    """A cell as text in the reader's language and units."""
    match cell:
        case str():
            return str(cell)
        case None:
            return "–"
        case bool():
            return _("Yes") if cell else _("No")
        case int() if not unit_label(key):
            return format_number(cell, 12)
        case int() | float():
            return format_number(in_reader_units(key, cell), 7 if key.startswith("kp_") else 4)
        case Amount():
            return format_quantity(cell.key, cell.value, cell.figures)
        case Utilisation(value):
            if value < 100:
                return f"{rounded_up(value):.2f}".replace(".", decimal_mark())
            return format_number(math.ceil(value) if value < 1e9 else value, 3)
        case datetime():
            return f"{timezone.localtime(cell):%Y-%m-%d %H:%M %Z}"
        case date():
            return cell.isoformat()
        case Link(text) | Thumbnail(text) | Formula(text) | Aside(text):
            return str(text)
        case Inline(lead, cells):
            return f"{lead} {', '.join(map(plain, cells))}".strip()
        case Tinted(inner):
            return plain(inner, key)
        case list():
            return "\n".join(plain(each, key) for each in cell)
    return str(cell)


def with_scripts(escaped: str, lowered: str, raised: str) -> str:
    """Mark up a formula that has been escaped already. `lowered` and `raised` are the tags to use."""
    text = re.sub(r"_([^\W_²³⁴]+)", rf"<{lowered}>\1</{lowered}>", escaped)
    return re.sub(r"\^(?:\(([^()]*)\)|(−?[\w.,]*\w)(?![\w<]))", rf"<{raised}>\1\2</{raised}>", text)
