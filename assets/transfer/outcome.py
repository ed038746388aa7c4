"""What an import did, or why it did nothing."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple


class Remark(NamedTuple):
    """`row` is numbered as a spreadsheet shows it, and is None for a remark on the whole file."""

    row: int | None
    column: str
    message: str
    # Only where several sheets are imported at once.
    sheet: str = ""

    def as_json(self) -> dict[str, Any]:
        return {name: value for name, value in self._asdict().items() if value or name != "sheet"}


class Example(NamedTuple):
    row: int
    record: Any
    # The former values of what changed; None for a new record.
    before: dict[str, Any] | None


class Unusable(Exception):
    """The file, or what was asked of it, cannot be used at all."""

    def __init__(self, message: Any, row: int | None = None, column: str = "") -> None:
        super().__init__(str(message))
        self.remark = Remark(row, column, str(message))


@dataclass
class Outcome:
    created: int = 0
    updated: int = 0
    unchanged: int = 0
    skipped: int = 0
    problems: list[Remark] = field(default_factory=list)
    warnings: list[Remark] = field(default_factory=list)
    # Nothing was written, because of the problems.
    refused: bool = False
    # The stored `Import`, if anything was written.
    origin: Any = None
    # How each sheet was read, and the first rows created and changed, for a preview.
    readings: list[dict[str, Any]] = field(default_factory=list)
    examples: list[Example] = field(default_factory=list)
    # The sheet in hand, of several.
    sheet: str = ""

    @property
    def has_bad_rows(self) -> bool:
        """Whether there are problems, and they lie in rows that can be handed back."""
        return any(remark.row for remark in self.problems) and all("columns" in each for each in self.readings)

    def warn(self, message: Any, row: int | None = None, column: str = "") -> None:
        self.warnings.append(Remark(row, column, str(message), self.sheet))

    def as_json(self) -> dict[str, Any]:
        counts = {name: getattr(self, name) for name in ("created", "updated", "unchanged", "skipped")}
        return counts | {name: [each.as_json() for each in getattr(self, name)] for name in ("problems", "warnings")}


def grouped(remarks: Iterable[Remark]) -> list[list[Remark]]:
    """Remarks on one column that differ only in the values they quote, or the same remark on one row's columns."""
    down: dict[tuple[str, ...], list[Remark]] = {}
    for remark in remarks:
        wording = re.sub(r"“.*?”|[\d.,−\xa0-]+", "", remark.message)
        down.setdefault((remark.sheet, remark.column, wording), []).append(remark)
    across: dict[Any, list[Remark]] = {}
    for key, group in down.items():
        across.setdefault(key if group[1:] else group[0]._replace(column=""), []).extend(group)
    return list(across.values())


def listed(values: Iterable[Any], most: int = 10) -> str:
    distinct = list(dict.fromkeys(str(value) for value in values if value))
    return ", ".join(distinct[:most]) + (f" (+{len(distinct) - most})" if distinct[most:] else "")
