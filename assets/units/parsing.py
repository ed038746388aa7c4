"""Reads what people type: `20 in`, `8 5/8"`, `12,5 mm`, `82 kg/cm2`."""

import math
import re
import unicodedata

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from assets.units.measures import NUMBER, SI, measure_of

_FRACTION = re.compile(r"(?P<sign>[+-]?)(?:(?P<whole>\d+)[ -]+)?(?P<top>\d+)/(?P<bottom>[1-9]\d*)(?P<unit>\D.*|)")
_DECIMAL = re.compile(
    r"(?P<sign>[+-]?)(?P<digits>[\d.,]*\d(?: \d{3}(?!\d)[\d.,]*)*\.?)(?P<power>[eE][+-]?\d+)?(?P<unit>.*)"
)
# One mark before exactly three digits: a decimal mark to some, a thousands separator to others.
_AMBIGUOUS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
# The commonest form by far, which needs no further thought.
_PLAIN = re.compile(r"-?(?![1-9]\d{0,2}\.\d{3}$)\d{1,20}(\.\d{1,20})?")
_LONGEST = 80


def parse_quantity(text: str, key: str, *, unit: str | None = None, decimal_mark: str | None = ".") -> float:
    """The SI value of `text` for the quantity `key`. A bare number is in `unit`, or else in SI.

    Either decimal mark is read. `decimal_mark` says which one `1.250` or `1,250` may hold; the other is refused.
    """
    number, typed_unit = split_quantity(text, decimal_mark)
    return to_si(number, key, typed_unit or unit, text)


def to_si(number: float, key: str, unit: str | None, text: str) -> float:
    """`number` in `unit`, however that is spelt, or in SI if there is none. `text` is what a refusal quotes."""
    measure = measure_of(key)
    symbol = (unit if unit in measure.units else measure.find(unit)) if unit else measure.symbol(SI)
    if symbol is None or (measure is NUMBER and unit):
        if measure is NUMBER:
            raise ValidationError(_("Expected a number with no unit, not “%(text)s”.") % {"text": text})
        raise ValidationError(
            _("Expected a number in one of these units: %(units)s. Found “%(text)s”.")
            % {"units": ", ".join(measure.units), "text": text}
        )
    value = measure.to_si(number, symbol)
    if not math.isfinite(value):
        raise _not_a_number(text)
    return value


def decimal_mark_in(text: str) -> str | None:
    """The decimal mark that `text` proves its writer uses, if it proves any."""
    match = _DECIMAL.fullmatch(_tidy(text))
    if not match or _AMBIGUOUS.fullmatch(match["digits"]):
        return None
    marks = [character for character in match["digits"] if character in ".,"]
    if not marks:
        return None
    return marks[-1] if marks.count(marks[-1]) == 1 else _other(marks[-1])


def _tidy(text: str) -> str:
    spaced = re.sub(r"[¼½¾⅛⅜⅝⅞]", lambda match: " " + unicodedata.normalize("NFKC", match[0]), text[: _LONGEST + 1])
    return " ".join(spaced.replace("−", "-").replace("⁄", "/").split())


def split_quantity(text: str, decimal_mark: str | None, certain: bool = False) -> tuple[float, str]:
    """The number and the unit typed after it. If the decimal mark is `certain`, the other one parts thousands."""
    if _PLAIN.fullmatch(text):
        return float(text), ""
    tidy = _tidy(text) if len(text) <= _LONGEST else ""
    if match := _FRACTION.fullmatch(tidy):
        size = int(match["whole"] or 0) + int(match["top"]) / int(match["bottom"])
    elif match := _DECIMAL.fullmatch(tidy):
        size = float(_plain_digits(match["digits"], text, decimal_mark, certain) + (match["power"] or ""))
    # A minus after the number would be lost among the punctuation of a unit.
    if not match or match["unit"].strip() == "-":
        raise _not_a_number(text)
    return -size if match["sign"] == "-" else size, match["unit"].strip()


def _plain_digits(digits: str, text: str, decimal_mark: str | None, certain: bool) -> str:
    if _AMBIGUOUS.fullmatch(digits):
        if certain and digits[-4] != decimal_mark:
            return digits[:-4] + digits[-3:]
        if digits[-4] != decimal_mark:
            raise ValidationError(
                _("“%(text)s” can be read in two ways. Write %(whole)s, or %(decimal)s if it has decimals.")
                % {"text": text, "whole": digits[:-4] + digits[-3:], "decimal": digits + "0"},
                code="ambiguous",
            )
        return digits.replace(",", ".")
    mark = decimal_mark_in(digits) or "."
    whole, _point, decimals = digits.partition(mark)
    if not re.fullmatch(rf"\d*|[1-9]\d{{0,2}}([ {_other(mark)}]\d{{3}})+", whole) or not re.fullmatch(r"\d*", decimals):
        raise _not_a_number(text)
    return re.sub(r"\D", "", whole) + "." + decimals


def _other(mark: str) -> str:
    return "," if mark == "." else "."


def _not_a_number(text: str) -> ValidationError:
    return ValidationError(_("Expected a finite number, not “%(text)s”.") % {"text": text[:_LONGEST]})
