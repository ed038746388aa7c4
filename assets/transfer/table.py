"""The shapes that a file passes through: sheets of rows, then a table of columns that know what they hold."""

from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from django.utils.translation import gettext as _
from pydantic import ConfigDict, TypeAdapter, ValidationError

from assets.transfer.outcome import Remark, Unusable


@dataclass
class Sheet:
    name: str
    # Each call starts again from row 1. An empty cell is "".
    rows: Callable[[], Iterator[list[Any]]]
    # Only a text file has these.
    delimiter: str = ""
    ends_mid_line: bool = False
    hidden: bool = False
    # Only a map file has these.
    header_row: int | None = None
    datum: str = ""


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
    # The user's mapping has said what it is.
    mapped: bool = False
    # A format has made it; has made other columns out of it; or knows that its heading misleads.
    made: bool = False
    consumed: bool = False
    ignored: bool = False
    # A bad value is left blank with a warning, since the user cannot correct an agency's file.
    lenient: bool = False
    # It describes new records, and leaves alone what users have since written in stored ones.
    only_new: bool = False


@dataclass
class Table:
    sources: list[Source]
    # The number in the file of each row.
    rows: list[int]
    sheet: str = ""
    header_row: int | None = None
    units_row: int | None = None
    format: Any = ""
    # The format knows all its columns, so no others are guessed from their headings.
    closed: bool = False
    delimiter: str = ""
    datum: str = ""
    length_unit: str = ""
    # What the user or the format lays down, where cells could be read in two ways.
    decimal_mark: str = ""
    date_order: str = ""
    # The format's order, unless a spreadsheet has plainly rewritten the dates.
    usual_date_order: str = ""
    # Rows that could not be split into cells, by index; and what the reader should know.
    faults: dict[int, Remark] = field(default_factory=dict)
    warnings: list[Remark] = field(default_factory=list)
    left_out: int = 0
    # The type of survey that the format implies, and whether it lists all that there is in its stretch.
    survey_type: str = ""
    complete: bool = False
    # What the format does once the cells are converted, and the columns which that adds.
    steps: list[Callable[[Any], None]] = field(default_factory=list)
    derived: set[str] = field(default_factory=set)

    def source_of(self, target: str) -> Source | None:
        return next((source for source in self.sources if source.target == target), None)

    def keep(self, indices: list[int]) -> None:
        """Take these rows, in this order; one may be taken several times."""
        self.left_out += len(self.rows) - len(set(indices))
        self.rows = [self.rows[index] for index in indices]
        self.faults = {new: self.faults[old] for new, old in enumerate(indices) if old in self.faults}
        for source in self.sources:
            source.cells = [source.cells[index] for index in indices]

    def drop_units_row(self) -> None:
        self.units_row = self.rows[0]
        self.keep(list(range(1, len(self.rows))))
        self.left_out -= 1


@dataclass
class Mapping:
    """What a user says of a file, where recognising it is not enough. It can be saved for the next one."""

    __pydantic_config__ = ConfigDict(extra="forbid", coerce_numbers_to_str=True)

    header_row: int | None = None
    # Heading in the file → column of the record, as `wall_thickness (mm)`; "" leaves it out.
    columns: dict[str, str] = field(default_factory=dict)
    # For the rows whose cells equal `when`: values to `set`, and `columns` that mean something else there.
    rules: list[dict[Literal["when", "set", "columns"], dict[str, str]]] = field(default_factory=list)
    decimal_mark: Literal["", ".", ","] = ""
    date_order: Literal["", "dmy", "mdy"] = ""
    encoding: str = ""
    # Of the lengths that state no unit.
    length_unit: str = ""
    # "tally" has the rows treated as an in-line tally's.
    format: Literal["", "tally"] = ""

    @classmethod
    def from_json(cls, data: Any) -> "Mapping":
        try:
            return TypeAdapter(cls).validate_python(data)
        except ValidationError as error:
            place = ".".join(map(str, error.errors()[0]["loc"]))
            raise Unusable(_("The mapping is not valid at “%(place)s”.") % {"place": place}) from None

    def as_json(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value}
