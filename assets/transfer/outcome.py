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
    examples: list[dict[str, Any]] = field(default_factory=list)

    def warn(self, message: Any, row: int | None = None, column: str = "") -> None:
        self.warnings.append(Remark(row, column, str(message)))

    def as_json(self) -> dict[str, Any]:
        counts = {name: getattr(self, name) for name in ("created", "updated", "unchanged", "skipped")}
        return counts | {name: [each._asdict() for each in getattr(self, name)] for name in ("problems", "warnings")}


def grouped(remarks: Iterable[Remark]) -> list[list[Remark]]:
    """Remarks on one column that differ only in the values they quote."""
    groups: dict[tuple[str, str], list[Remark]] = {}
    for remark in remarks:
        groups.setdefault((remark.column, re.sub(r"“.*?”|[\d.,−\xa0-]+", "", remark.message)), []).append(remark)
    return list(groups.values())
