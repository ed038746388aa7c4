"""Numbers as the current reader sees them."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from django.utils.formats import get_format
from django.utils.translation import gettext

from assets.units.measures import measure_of

_system: ContextVar[str] = ContextVar("unit_system", default="metric")
SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
NO_BREAK = "\N{NO-BREAK SPACE}"


def current_system() -> str:
    return _system.get()


@contextmanager
def using_units(system: str) -> Iterator[None]:
    token = _system.set(system)
    try:
        yield
    finally:
        _system.reset(token)


def decimal_mark() -> str:
    return str(get_format("DECIMAL_SEPARATOR"))


def unit_label(key: str) -> str:
    symbol = measure_of(key).symbol(current_system())
    return gettext("years") if symbol == "a" else symbol


def in_reader_units(key: str, value: float) -> float:
    measure = measure_of(key)
    return measure.from_si(value, measure.symbol(current_system()))


def decimals_for(value: float, figures: int) -> int:
    return max(figures - 1 - math.floor(math.log10(abs(value))), 0) if value else 0


def needs_exponent(value: float) -> bool:
    return value != 0 and not 1e-4 <= abs(value) < 1e9


def format_number(value: float, figures: int = 4) -> str:
    """To so many significant figures, never dropping whole digits. Groups are spaced, since `1,250` is ambiguous."""
    if needs_exponent(value):
        mantissa, exponent = f"{value:.{figures - 1}e}".split("e")
        text = f"{_trimmed(mantissa)}×10{str(int(exponent)).translate(SUPERSCRIPT)}"
    else:
        grouping = "," if abs(value) >= 10_000 else ""
        text = _trimmed(f"{value + 0.0:{grouping}.{decimals_for(value, figures)}f}").replace(",", NO_BREAK)
    return text.replace(".", decimal_mark()).replace("-", "−")


def format_quantity(key: str, value: float, figures: int = 4) -> str:
    return _with_unit(format_number(in_reader_units(key, value), figures), key, NO_BREAK)


def editable_quantity(key: str, value: float) -> str:
    """Text for a form's box, which parses back: exact if that is short, else to six figures."""
    shown = in_reader_units(key, value)
    text = f"{shown:.10g}"
    if not math.isclose(float(text), shown, rel_tol=1e-12):
        text = _trimmed(f"{shown:.{decimals_for(shown, 9 if key.endswith('itude_deg') else 6)}f}")
    return _with_unit(text.replace(".", decimal_mark()), key, " ")


def _with_unit(number: str, key: str, space: str) -> str:
    unit = unit_label(key)
    return number + unit if unit in ("", "°") else number + space + unit


def _trimmed(number: str) -> str:
    return number.rstrip("0").rstrip(".") if "." in number else number
