"""Users' text stays text: it never becomes a formula, and reads back as it was typed."""

import re
from typing import Any

LONGEST_CELL = 32_767
# What XML cannot hold, and an underscore that would be taken for the start of such an escape.
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]|_(?=x[0-9A-Fa-f]{4})")
_NOT_CHARACTERS = re.compile(r"[\ud800-\udfff\ufffe\uffff]")
_FORMULA = re.compile(r"'*(\s*[=+\-@]|[\t\r])")


def text_cell(worksheet: Any, text: Any) -> Any:
    """A cell for an openpyxl write-only sheet that holds `text` as text, whatever it starts with."""
    from openpyxl.cell import WriteOnlyCell

    escaped = _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", _NOT_CHARACTERS.sub("\ufffd", str(text)))
    cell = WriteOnlyCell(worksheet, escaped[:LONGEST_CELL])
    cell.data_type = "s"
    if _FORMULA.match(escaped):
        # Or Excel would make it a formula as soon as someone edits the cell.
        cell.quotePrefix = True
    return cell


def guarded(text: str) -> str:
    """Text for a CSV file. A spreadsheet does not evaluate what follows an apostrophe."""
    return "'" + text if _FORMULA.match(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
