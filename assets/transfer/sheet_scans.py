"""A first pass over a workbook's XML, for what the reader would not tell us.

The reader fills the whole rectangle that a sheet spans, so one far cell in a tiny file could take gigabytes. It also
gives a failed formula as an empty cell, which would import as "unknown" with no word said.
"""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from html import unescape
from typing import Any

from assets.transfer import limits

# Text for the cells that hold no value, by row and column counted from 0.
Faults = dict[int, dict[int, str]]

_FILLED = re.compile(rb"<(?:\w+:)?c [^<>]*?\br=[\"']([A-Z]{1,4})(\d{1,9})[\"'][^<>]*(?<!/)>")
_FAILED = re.compile(rb"<(?:\w+:)?c ([^<>]*)(?<!/)>((?:(?!</(?:\w+:)?c>).){0,9000})", re.DOTALL)
_SUSPECT = re.compile(rb"t=[\"']e[\"']|<(?:\w+:)?f[ >/]")
_REFERENCE = re.compile(rb"\br=[\"']([A-Z]{1,4})(\d{1,9})")
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)")
_FORMULA = re.compile(rb"<(?:\w+:)?f\b[^<>]*>([^<]*)")
_FAULTS_KEPT = 100_000


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + letter - ord("A") + 1
    return number


def _elements(archive: zipfile.ZipFile, part: str, *tags: str, events: tuple[str, ...] = ("end",)) -> Iterator[Any]:
    from lxml import etree

    with archive.open(part) as stream:
        try:
            yield from etree.iterparse(stream, events, tag=[f"{{*}}{tag}" for tag in tags], resolve_entities=False)
        except etree.XMLSyntaxError as error:
            raise zipfile.BadZipFile from error


def _attributes(element: Any) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.items()}


def _part_of(archive: zipfile.ZipFile, sheet: str) -> str:
    listed = (_attributes(each) for _event, each in _elements(archive, "xl/workbook.xml", "sheet"))
    identifier = next((each["id"] for each in listed if each["name"] == sheet), None)
    relations = _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")
    target = {each.get("Id"): each.get("Target") for _event, each in relations}[identifier]
    return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")


def scan_xlsx(archive: zipfile.ZipFile, sheet: str) -> Faults:
    faults: Faults = {}
    height = width = rows = filled = 0
    rest = b""
    with archive.open(_part_of(archive, sheet)) as stream:
        while chunk := stream.read(limits.MEGABYTE):
            text, end, rest = (rest + chunk).rpartition(b"row>")
            limits.check_bytes(len(rest), 10 * limits.LINE_BYTES)
            rows += text.count(b"row>") // (1 + (b"<row>" in text)) + bool(end)
            if found := _FILLED.findall(text):
                letters, numbers = zip(*found, strict=True)
                filled += len(found)
                width = max(width, *map(_column_number, set(letters)))
                height = max(height, *map(int, set(numbers)))
            limits.check_shape(max(height, rows), 1)
            limits.check_shape(height, width)
            if len(faults) < _FAULTS_KEPT and _SUSPECT.search(text):
                _note_faults(text, faults)
    limits.check_spread(height, width, filled)
    return faults


def _note_faults(text: bytes, faults: Faults) -> None:
    for attributes, content in _FAILED.findall(text):
        value, formula, place = _VALUE.search(content), _FORMULA.search(content), _REFERENCE.search(attributes)
        kind = re.search(rb"\bt=[\"'](\w+)", attributes)
        if place and kind and kind[1] == b"e":
            shown = value[1] if value else b"#"
        elif place and formula and not value and not (kind and kind[1] in (b"str", b"inlineStr")):
            # A program wrote the formula, and no spreadsheet has yet worked it out.
            shown = b"=" + formula[1]
        else:
            continue
        row = faults.setdefault(int(place[2]) - 1, {})
        row[_column_number(place[1]) - 1] = unescape(shown.decode(errors="replace"))


def scan_ods(archive: zipfile.ZipFile) -> dict[str, Faults]:
    """By sheet. In this format one cell can claim to repeat a million times, and all sheets are read at once."""
    faults: dict[str, Faults] = {}
    found: Faults = {}
    row = column = height = width = cells_before = written = 0
    filled = False
    for _event, element in _elements(archive, "content.xml", "table", "table-row", "table-cell", "covered-table-cell"):
        attributes = _attributes(element)
        if element.tag.endswith("cell"):
            if any(name.endswith("value-type") and value == "error" for name, value in element.items()):
                found.setdefault(row, {})[column] = "".join(element.itertext()).strip()
            column += int(attributes.get("number-columns-repeated", 1))
            if "value-type" in attributes or "formula" in attributes:
                width, filled, written = max(width, column), True, written + 1
        elif element.tag.endswith("row"):
            row += int(attributes.get("number-rows-repeated", 1))
            height, column, filled = row if filled else height, 0, False
            limits.check_shape(height, width, cells_before)
            element.clear()
        else:
            faults[attributes.get("name", "")], found = found, {}
            limits.check_spread(height, width, written)
            cells_before += height * width
            row = height = width = written = 0
    return faults
