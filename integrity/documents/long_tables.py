"""Writes the rows of a worksheet that is one table, several times faster than openpyxl does cell by cell.

openpyxl still makes the workbook, its styles and the table's headings. The rows are put in once it has been saved.
"""

import io
import math
import re
import shutil
import tempfile
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from typing import IO, Any
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl.utils import get_column_letter
from openpyxl.utils.datetime import to_excel

from analyses.verdicts import Standing
from assets.units.display import unit_label
from integrity.documents import blocks as b

# Text that needs no guarding: it cannot be read as a formula or an error value.
HARMLESS = re.compile(r"\w[^\x00-\x1f\ud800-\uffff]{0,2000}")
Make = Callable[[b.Cell, str], Any]
Height = Callable[[Sequence[b.Cell]], int | None]


def written_rows(sheet: Any, table: b.Table, make: Make, height_pt: Height, places: Mapping[str, str]) -> IO[bytes]:
    """From row 2 on, in a temporary file. `make` gives the openpyxl cell of anything that is not simple."""
    file = tempfile.TemporaryFile()  # noqa: SIM115
    letters = [get_column_letter(index) for index in range(1, len(table.columns) + 1)]
    writers = [_writer(column.key, make, places) for column in table.columns]
    for number, row in enumerate(table.rows, 2):
        cells = []
        for letter, write, content in zip(letters, writers, row, strict=True):
            if ending := write(content):
                cells.append(f'<c r="{letter}{number}"{ending}')
            if type(content) is b.Link and content.url in places:
                link = make(content, "").hyperlink
                link.ref = f"{letter}{number}"
                sheet._hyperlinks.append(link)
        tall = f' ht="{height}" customHeight="1"' if (height := height_pt(row)) else ""
        file.write(f'<row r="{number}"{tall}>{"".join(cells)}</row>'.encode())
    return file


def _text(style: int, text: str) -> str:
    escaped = escape(text).replace("\r", "&#13;")
    return f' s="{style}" t="inlineStr"><is><t xml:space="preserve">{escaped}</t></is></c>'


def _ending(cell: Any) -> str:
    if cell.data_type == "s":
        return _text(cell.style_id, cell.value)
    value = to_excel(cell.value) if cell.is_date else cell.value
    return f' s="{cell.style_id}"><v>{value:.16g}</v></c>' if math.isfinite(value) else ""


def _writer(key: str, make: Make, places: Mapping[str, str]) -> Callable[[b.Cell], str]:
    """For the cells of one column. What they have in common is worked out once."""
    text, count, ratio = (make(sample, "").style_id for sample in ("text", 1, b.Utilisation(1)))
    has_unit = bool(unit_label(key))
    known: dict[Any, str] = {}

    def write(content: b.Cell) -> str:
        if type(content) is b.Link and content.url not in places:
            content = content.text
        kind = type(content)
        if content is None or (kind is str and not content):
            return ""
        if kind is str and "_x" not in content and HARMLESS.fullmatch(content):
            return _text(text, content)
        if kind is int and not has_unit:
            return f' s="{count}"><v>{content}</v></c>'
        if kind is b.Utilisation and (content.value <= 1 or 1.0005 <= content.value < math.inf):
            return f' s="{ratio}"><v>{content.value:.16g}</v></c>'
        if kind in (Standing, date) or (kind is b.Tinted and isinstance(content.cell, str | date)):
            return known.get(content) or known.setdefault(content, _ending(make(content, key)))
        return _ending(make(content, key))

    return write


def with_rows(workbook: IO[bytes], rows: Mapping[str, IO[bytes]]) -> bytes:
    """`rows` are by the path of their worksheet within the workbook."""
    output = io.BytesIO()
    with ZipFile(workbook) as saved, ZipFile(output, "w", ZIP_DEFLATED) as completed:
        for name in saved.namelist():
            before, end, after = saved.read(name).partition(b"</sheetData>")
            with completed.open(name, "w") as part:
                part.write(before)
                if file := rows.get(f"/{name}"):
                    with file:
                        file.seek(0)
                        shutil.copyfileobj(file, part)
                part.write(end + after)
    return output.getvalue()
