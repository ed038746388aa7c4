"""Tracks and series of waves that spread a time over several columns."""

import re
from datetime import date, datetime
from typing import Any

from assets.transfer.formats.claiming import Request, add, whole
from assets.transfer.headings import words_of
from assets.transfer.table import Table
from assets.transfer.values import as_text

_DATES, _CLOCKS = ("date", "fecha"), ("time", "hour", "hora", "timeutc", "hourutc", "horautc")
_PARTS = (("year", "ano"), ("month", "mes"), ("day", "dia"), ("minute", "minuto"))


def join_date_and_clock(table: Table, request: Request) -> None:
    free = [source for source in table.sources if not (source.target or source.mapped or table.closed)]
    day, clock, year, month, number, minute = (
        next((each for each in free if words_of(each.heading) in names), None) for names in (_DATES, _CLOCKS, *_PARTS)
    )
    if year and month and number and clock and not day:
        parts = zip(year.cells, month.cells, number.cells, strict=True)
        day = add(table, "time", ("-".join(whole(as_text(cell)) for cell in row) for row in parts))
        year.consumed = month.consumed = number.consumed = True
        if minute:
            pairs = zip(clock.cells, minute.cells, strict=True)
            clock.cells, minute.consumed = [f"{as_text(h)}:{as_text(m).zfill(2)}" for h, m in pairs], True
    # A column of whole dates and times needs no other.
    if day and clock and not any(re.match(r"\d+[-/.]\w+[-/.]", as_text(cell)) for cell in clock.cells[:20]):
        day.cells = [_joined(*pair) for pair in zip(day.cells, clock.cells, strict=True)]
        day.target, clock.consumed = "time", True


def _joined(day: Any, clock: Any) -> str:
    if isinstance(day, date):
        day = day.date() if isinstance(day, datetime) else day
    written = as_text(clock)
    if digits := re.fullmatch(r"(\d{1,2}?)(\d\d)?Z?", written.zfill(4) if len(written) == 3 else written):
        written = f"{digits[1]}:{digits[2] or '00'}"
    return f"{as_text(day)} {written}".strip()
