"""NDBC's buoy files, in the layouts of every period, and other series of waves."""

import re
from collections.abc import Iterator
from itertools import islice

from django.utils.translation import gettext as _

from assets.transfer.formats.claiming import Request, add, keep_first, number_in, table_of
from assets.transfer.outcome import Remark, Unusable
from assets.transfer.recognising import name_columns
from assets.transfer.table import Sheet, Table
from assets.transfer.values import as_text

# Wave height, dominant period and average period. In each, a run of nines stands for missing.
_WAVES = ("WVHT", "DPD", "APD")
_MISSING = (99, 999, 9999)


def _lines(sheet: Sheet) -> Iterator[tuple[int, list[str]]]:
    for number, row in enumerate(sheet.rows(), 1):
        if words := " ".join(map(as_text, row)).split():
            yield number, words


def _is_header(words: list[str]) -> bool:
    return bool(re.match(r"#? ?(YY|YYYY) MM DD HH\b", " ".join(words[:6]).upper()))


def read_ndbc(sheet: Sheet, request: Request) -> Table | None:
    if not any(_is_header(words) for _number, words in islice(_lines(sheet), 10)):
        return None
    rows, names, unit, without_waves = [], [], "m", 0
    for number, words in _lines(sheet):
        # Years that were joined into one file each bring their own header.
        if _is_header(words):
            names = " ".join(words).lstrip("#").upper().split()
            if "WVHT" not in names:
                raise Unusable(_("This NDBC file has no column WVHT. Use a standard meteorological file."), number)
        elif names and words[0].lower() in ("#yr", "yr"):
            unit = words[names.index("WVHT")] if len(words) > names.index("WVHT") else unit
        elif names and not words[0].startswith("#"):
            # In 2000 the last column, the tide, appears only part of the way through the year.
            if len(words) != len(names) and not (names[-1] == "TIDE" and len(words) == len(names) - 1):
                message = _("Expected %(expected)s values, and found %(found)s. The file may be cut short.")
                raise Unusable(message % {"expected": len(names), "found": len(words)}, number)
            height, peak, average = (_value(words[names.index(name)]) if name in names else "" for name in _WAVES)
            if height:
                # The month and the minute are both MM but for their case, so the time is read by position.
                year, month, day, hour = words[:4]
                minute = words[4] if names[4] == "MM" else "0"
                time = f"{'19' * (len(year) == 2)}{year}-{month}-{day} {hour}:{minute.zfill(2)}"
                # A calm sea has no period, which is written as zero.
                rows.append(
                    (number, [time, height, *(each if number_in(each) != 0 else "" for each in (peak, average))])
                )
            else:
                without_waves += 1
    headings = ("time", f"significant_wave_height ({unit})", "peak_period_s", "zero_crossing_period_s")
    table = table_of(headings, rows, sheet)
    table.format, table.left_out = "NDBC", without_waves
    if without_waves:
        message = _("Rows with no wave height are left out: %(count)s.") % {"count": without_waves}
        table.warnings.append(Remark(None, "WVHT", message))
    keep_first(table, table.sources[0].cells)
    return table


def _value(word: str) -> str:
    return "" if word.upper() == "MM" or number_in(word) in _MISSING else word


def name_station(table: Table, request: Request) -> None:
    """NDBC's files name their station only in the file's name, as `42001h2005.txt`."""
    name_columns(table, request.layout)
    if table.source_of("station") or table.source_of("uid") or request.given_as("station"):
        return
    if not table.source_of("significant_wave_height_m"):
        return
    stem = request.path.name.split(".")[0]
    match = re.match(r"(\d{5}|[a-z]{3}[a-z\d]\d)(h\d{4}|[1-9abc]\d{4}|[_ -]|$)", stem, re.IGNORECASE)
    station = match[1].upper() if match else stem[:60]
    add(table, "station", [station] * len(table.rows))
    message = _("The station is named “%(station)s”, after the file. Give another name with --set station=….")
    table.warnings.append(Remark(None, "station", message % {"station": station}))
