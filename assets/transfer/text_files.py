"""Delimited text, in the encodings that spreadsheets save."""

import codecs
import csv
import gzip
import re
import zlib
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path
from typing import IO, Any

from django.utils.translation import gettext as _

from assets.transfer import limits
from assets.transfer.outcome import Unusable
from assets.transfer.table import Sheet

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# A last line of our own: if it does not come back as a row, a quotation was left open.
_END = "\ue000"
_SAMPLE_LINES = 60
# What other alphabets, and damaged UTF-8, look like in the Western code page.
_GARBLED = re.compile(r"([¡-ÿ])(?!\1)[¡-ÿ]{4}|[ÂÃ][¡-¿]")


def _opened(path: Path, mode: str, **options: Any) -> IO[Any]:
    """NDBC publishes its files gzipped."""
    with path.open("rb") as stream:
        opener: Any = gzip.open if stream.read(2) == b"\x1f\x8b" else open
    return opener(path, mode, **options)


def text_sheet(path: Path, encoding: str = "") -> Sheet:
    try:
        encoding, last = _checked_encoding(path, encoding)
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise Unusable(_("The file is damaged or cut short, or is not %(format)s.") % {"format": "gzip"}) from None
    with _opened(path, "rt", encoding=encoding, newline="") as stream:
        sample = list(islice(stream, _SAMPLE_LINES))
    declared = re.match(r'"?sep=(.)"?\s*$', sample[0], re.IGNORECASE) if sample else None
    limits.check_shape(1, max((line.count(mark) for line in sample[:1] for mark in "\t;,"), default=0))
    csv.field_size_limit(limits.LINE_BYTES)
    delimiter = declared[1] if declared else max("\t;,|", key=lambda mark: _plausible_cells(sample, mark))
    if not declared and not _plausible_cells(sample, delimiter):
        delimiter = ","

    def rows() -> Iterator[list[str]]:
        with _opened(path, "rt", encoding=encoding, newline="") as stream:
            number = 0
            try:
                reader = csv.reader(chain(stream, [_END]), delimiter=delimiter, skipinitialspace=True)
                for number, row in enumerate(reader, 1):  # noqa: B007
                    if row and row[-1].endswith(_END):
                        if row == [_END]:
                            return
                        break
                    yield row
            except csv.Error:
                number += 1
        raise Unusable(_("A quotation mark opens here and never closes. The file may be cut short."), number)

    return Sheet("", rows, delimiter, ends_mid_line=last not in "\r\n")


def _plausible_cells(lines: list[str], mark: str) -> int:
    """Split at the wrong mark, a line falls into pieces that still hold the right one."""
    wrong = re.compile({",": r"[\t;]", ";": r"[\t@]|,.*,", "\t": r"[,;].*[,;]", "|": r"[\t;,]"}[mark])
    rows = [row for row in csv.reader((line[:10_000] for line in lines), delimiter=mark) if len(row) > 1]
    return sum(not wrong.search(cell) for row in rows for cell in row)


def _checked_encoding(path: Path, stated: str) -> tuple[str, str]:
    """The encoding in which the whole file reads, and its last character."""
    with _opened(path, "rb") as stream:
        start = stream.read(4096)
    candidates = [name for mark, name in _MARKS if start.startswith(mark)][:1]
    if stated and not candidates:
        candidates = [stated]
    elif not candidates and start.count(0) > len(start) / 4:
        candidates = ["utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"]
    for encoding in candidates or ["utf-8", "cp1252"]:
        try:
            return encoding, _scan(path, encoding, guessed=not candidates and encoding == "cp1252")
        except UnicodeError:
            continue
        except LookupError:
            raise Unusable(_("There is no encoding “%(name)s”.") % {"name": encoding}) from None
    raise Unusable(_("The text cannot be decoded. Save it as UTF-8, or name its code page with --encoding."))


def _scan(path: Path, encoding: str, guessed: bool) -> str:
    size, lines, open_line, last = 0, 0, 0, ""
    with _opened(path, "rt", encoding=encoding) as stream:
        while text := stream.read(limits.MEGABYTE):
            if "\0" in text:
                raise Unusable(_("This is neither text nor a workbook that can be read. Save it as .xlsx or .csv."))
            if guessed and _GARBLED.search(text):
                raise UnicodeError
            size += len(text)
            limits.check_unpacked(size, path.stat().st_size)
            lines += text.count("\n")
            open_line = len(text) - text.rfind("\n") + (0 if "\n" in text else open_line)
            limits.check_shape(lines, 1)
            if open_line > limits.LINE_BYTES:
                limit = limits.LINE_BYTES // limits.MEGABYTE
                raise Unusable(_("This line is over the limit of %(limit)s MB.") % {"limit": limit}, lines + 1)
            last = text[-1]
    return last
