"""The shapes that a file passes through: sheets of rows, then a table of columns that know what they hold."""

from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, field
from typing import Any

from assets.transfer.outcome import Remark


@dataclass
class Sheet:
    name: str
    # Each call starts again from row 1. An empty cell is "".
    rows: Callable[[], Iterator[list[Any]]]
    # Only a text file has these.
    delimiter: str = ""
    ends_mid_line: bool = False
    hidden: bool = False


@dataclass
class Source:
    """One column of a file."""

    heading: str
    cells: list[Any]
    # The column of the record that it fills, if any, and the unit of its bare numbers.
    target: str = ""
    unit: str = ""
    # Of two columns with the same target, the lower rank is used.
    rank: int = 0
    # It only fills the blanks that the other sources of its target leave.
    fills: bool = False
    # A format has made other columns out of it.
    consumed: bool = False


@dataclass
class Table:
    sources: list[Source]
    # The number in the file of each row.
    rows: list[int]
    sheet: str = ""
    header_row: int | None = None
    format: Any = ""
    delimiter: str = ""
    # What the format lays down, where cells could be read in two ways.
    decimal_mark: str = ""
    date_order: str = ""
    # Rows that could not be split into cells, by index; and what the reader should know.
    faults: dict[int, Remark] = field(default_factory=dict)
    warnings: list[Remark] = field(default_factory=list)
    left_out: int = 0
    # Values for the inspection that a survey's findings create.
    survey: dict[str, Any] = field(default_factory=dict)

    def source_of(self, target: str) -> Source | None:
        return next((source for source in self.sources if source.target == target), None)

    def keep(self, indices: list[int]) -> None:
        """Take these rows, in this order; one may be taken several times."""
        self.left_out += len(self.rows) - len(set(indices))
        self.rows = [self.rows[index] for index in indices]
        self.faults = {new: self.faults[old] for new, old in enumerate(indices) if old in self.faults}
        for source in self.sources:
            source.cells = [source.cells[index] for index in indices]


@dataclass
class Mapping:
    """What a user says of a file, where recognising it is not enough. It can be saved for the next one."""

    header_row: int | None = None
    # Heading in the file → column of the record, as `wall_thickness (mm)`; "" leaves it out.
    columns: dict[str, str] = field(default_factory=dict)
    # For the rows whose cells equal `when`: values to `set`, and `columns` that mean something else there.
    rules: list[dict[str, dict[str, str]]] = field(default_factory=list)
    decimal_mark: str = ""
    date_order: str = ""
    encoding: str = ""

    def as_json(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value}
