"""Places as surveyors write them: degrees and minutes, chainage, and positions on the clock."""

import re
from datetime import datetime, time, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

_PART = r"(\d{1,3}(?:[.,]\d+)?)"
_DEGREES = re.compile(
    rf"(?P<before>[NSEWO]?) ?(?P<sign>[+-]?){_PART}(?:(?: ?[°º˚:] ?|[ -]){_PART}(?:(?: ?['′’´:] ?|[ -]){_PART})?)?"
    r" ?[°º˚'′’´\"″”]{0,2} ?(?P<after>[NSEWO]?)"
)
_DECIMAL_DEGREES = re.compile(r"-?\d{1,3}\.\d+")
_HEMISPHERES = re.compile(r"NORTH|NORTE|SOUTH|SUR|EAST|WEST|O?ESTE")
_CHAINAGE = re.compile(r"(?:KP|PK|KM|K)? ?(-?)(\d+) ?\+ ?(\d{2,3})([.,]\d+)?", re.IGNORECASE)
_CLOCK = re.compile(r"(\d{1,2})(?:[:h](\d\d)(?::(\d\d))?(?: ?[ap]\.? ?m\.?)?| ?o'? ?clock)(?: ?h(?:rs)?)?", re.I)
FOOT_M = 0.3048


def parse_degrees(text: str, key: str) -> float | None:
    """A latitude or longitude with minutes, seconds or a hemisphere; None if `text` is not written so."""
    if _DECIMAL_DEGREES.fullmatch(text):
        return float(text)
    match = _DEGREES.fullmatch(
        _HEMISPHERES.sub(lambda word: word[0][0], " ".join(text.upper().replace("−", "-").split()))
    )
    if not match:
        return None
    parts = [float(part.replace(",", ".")) for part in match.groups()[2:5] if part]
    side = match["before"] + match["after"]
    if (
        side not in (("", "N", "S") if key.endswith("latitude_deg") else ("", "E", "W", "O"))
        or (side in ("N", "E") and match["sign"] == "-")
        or any(part >= 60 for part in parts[1:])
        or any(part % 1 for part in parts[:-1])
    ):
        raise ValidationError(_("Expected degrees such as 19.5 or 19°30'00\" N, not “%(text)s”.") % {"text": text})
    size = sum(part / 60**place for place, part in enumerate(parts))
    return -size if match["sign"] == "-" or side in ("S", "W", "O") else size


def parse_chainage(text: str, unit: str) -> float | None:
    """`12+345` is 12 km and 345 m. In a column of feet, `12+34` is 12 hundred and 34 ft."""
    match = _CHAINAGE.fullmatch(text)
    if not match or (len(match[3]) == 2) != (unit == "ft"):
        return None
    size = float(match[1] + match[2] + match[3] + (match[4] or "").replace(",", "."))
    return size * FOOT_M if unit == "ft" else size


def parse_clock(cell: Any) -> float | None:
    """The angle of a position such as 4:42, or of an Excel time; None if `cell` is neither."""
    if isinstance(cell, timedelta):
        return clock_angle(cell.total_seconds() / 3600)
    if isinstance(cell, time) or (isinstance(cell, datetime) and cell.year <= 1904):
        return clock_angle(cell.hour, cell.minute + round(cell.second + cell.microsecond / 1e6) / 60)
    if isinstance(cell, str) and (match := _CLOCK.fullmatch(cell)):
        return clock_angle(int(match[1]), int(match[2] or 0) + int(match[3] or 0) / 60)
    return None


def clock_angle(hours: float, minutes: float = 0) -> float:
    if not (0 <= hours < 13 and 0 <= minutes < 60):
        raise ValidationError(_("Expected a clock position from 0:00 to 12:59."))
    return round(hours % 12 * 30 + minutes / 2, 9)
