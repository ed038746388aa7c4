"""Dates and times in their usual spellings."""

import re
from datetime import UTC, date, datetime, time, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from assets.transfer.vocabulary import folded

DAY_FIRST, MONTH_FIRST = "dmy", "mdy"
_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
)
_MONTHS = {
    spelling: number
    for names in _MONTH_NAMES
    for number, name in enumerate(names.split(), 1)
    for spelling in (name, name[:3], name[:4])
} | {"setiembre": 9, "set": 9}
_TIME = re.compile(
    r"(?:[T\s,]+)(?P<hour>\d{1,2}):(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?\s*(?:(?P<half>[ap])\.? ?m\.?)?"
    r"\s*(?:Z|UTC|GMT)?(?:(?P<sign>[+-])(?P<zone_hours>\d\d):?(?P<zone_minutes>\d\d)?)?$",
    re.IGNORECASE,
)
# Forecasters write the hour with no colon: 2005-08-29 06Z, 2005082906, 20050829T0630Z.
_HOUR = r"(?:(\d\d)(?:(\d\d)(\d\d)?)? ?(?:Z|UTC)?)"
_YEAR_FIRST = re.compile(
    rf"(\d{{4}})([-/. ])(\d{{1,2}})\2(\d{{1,2}})(?:[- T]{_HOUR})?|(\d{{4}})(\d\d)(\d\d)(?:[ T]?{_HOUR})?"
)
_YEAR_LAST = re.compile(r"(\d{1,2})([-/. ])(\d{1,2})\2(\d{4}|\d\d)")
_EXCEL_EPOCH = datetime(1899, 12, 30)
# Excel's day numbers for 1927 to 2099. A smaller number is more likely a year.
_EXCEL_DAYS = (10_000, 73_050)
_LONGEST = 60


def date_order_in(cell: Any) -> str | None:
    """The order of day and month that `cell` proves its writer uses, if it proves any."""
    if isinstance(cell, str) and (match := _YEAR_LAST.match(cell)):
        first, second = int(match[1]), int(match[3])
        if (first > 12) != (second > 12):
            return DAY_FIRST if first > 12 else MONTH_FIRST
    return None


def parse_moment(cell: Any, order: str | None) -> datetime:
    """The date and time as written, in UTC unless the cell names its zone."""
    try:
        moment = _moment(cell, order)
    except (ValueError, OverflowError, KeyError):
        message = _("Expected a date such as 2020-03-25, not “%(text)s”.")
        raise ValidationError(message % {"text": str(cell)[:_LONGEST]}) from None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


def _moment(cell: Any, order: str | None) -> datetime:
    if isinstance(cell, datetime):
        return cell
    if isinstance(cell, date):
        return datetime.combine(cell, time())
    text = " ".join(str(cell).removesuffix(".0").split())
    if len(text) > _LONGEST:
        raise ValueError
    if re.fullmatch(r"\d{5}([.,]\d+)?", text) and _EXCEL_DAYS[0] <= (days := float(text.replace(",", "."))):
        if days > _EXCEL_DAYS[1]:
            raise ValueError
        return _EXCEL_EPOCH + timedelta(seconds=round(days * 86_400))
    clock = _TIME.search(text)
    day = _day(text[: clock.start()] if clock else text, order)
    return _at(day, clock) if clock else day


def _day(text: str, order: str | None) -> datetime:
    if match := _YEAR_FIRST.fullmatch(text):
        parts: list[Any] = [int(part) for part in match.groups() if part and part.isdigit()]
        return datetime(*parts)
    if match := _YEAR_LAST.fullmatch(text):
        first, second = int(match[1]), int(match[3])
        order = order or date_order_in(text)
        if not order and first != second and max(first, second) <= 12:
            message = _("“%(text)s” can be read day first or month first. Say which with --date-order dmy or mdy.")
            raise ValidationError(message % {"text": text}, code="ambiguous")
        day, month = (first, second) if order == DAY_FIRST else (second, first)
        return datetime(_year(match[4]), month, day)
    words = [word for word in map(folded, re.findall(r"[^\W\d_]+", text)) if word in _MONTHS]
    (first_number, second_number), (name,) = re.findall(r"\d+", text), words[-1:]
    if len(first_number) == 4:
        first_number, second_number = second_number, first_number
    return datetime(_year(second_number), _MONTHS[name], int(first_number))


def _year(digits: str) -> int:
    """Two digits name the latest such year that is at most five years ahead."""
    if len(digits) not in (2, 4):
        raise ValueError
    latest = timezone.now().year + 5
    return int(digits) if len(digits) == 4 else latest - (latest - int(digits)) % 100


def _at(day: datetime, clock: re.Match[str]) -> datetime:
    hour, seconds = int(clock["hour"]), float((clock["second"] or "0").replace(",", "."))
    if clock["half"]:
        hour = hour % 12 + (12 if clock["half"].lower() == "p" else 0)
    elif hour == 24 and not (seconds or int(clock["minute"])):
        day, hour = day + timedelta(days=1), 0
    moment = day.replace(hour=hour, minute=int(clock["minute"]), second=int(seconds))
    moment = moment.replace(microsecond=round(seconds % 1 * 1e6) % 1_000_000)
    if not clock["sign"]:
        return moment
    offset = f"{clock['sign']}{clock['zone_hours']}{clock['zone_minutes'] or '00'}"
    return moment.replace(tzinfo=datetime.strptime(offset, "%z").tzinfo)
