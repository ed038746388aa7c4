"""Reads a column's numbers, settling from the rest of the file what one cell leaves open."""

import re
from collections.abc import Callable
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from assets.transfer.headings import CLOCK, PERCENT, SHARE_OF, SOUTH, WEST, stem_of, unit_in
from assets.transfer.layout import Column
from assets.transfer.positions import clock_angle, parse_chainage, parse_clock, parse_degrees
from assets.transfer.table import Source, Table
from assets.units.measures import SI, measure_of
from assets.units.parsing import decimal_mark_in, split_quantity, to_si

# Where the trade knows one unit only, a bare number is in it.
_NEEDS_NO_UNIT = re.compile(r"period_s$")
_DOLLARS = re.compile(r"^(US ?)?\$ ?|^USD ?")
_AS_PATTERN = str.maketrans("23456789", "11111111")


def marks_in(source: Source) -> set[str]:
    # Only the pattern of digits matters, and a column has few patterns.
    texts = {cell.translate(_AS_PATTERN) for cell in source.cells if isinstance(cell, str)}
    parts = (_DOLLARS.sub("", part) for text in texts for part in re.split("[;@]", text))
    return {mark for part in parts if (mark := decimal_mark_in(part))}


class Numbers:
    def __init__(self, source: Source, column: Column, table: Table, file_marks: Callable[[], set[str]]) -> None:
        self.source, self.column, self.key = source, column, column.field.name
        self.table, self.file_marks = table, file_marks
        self.factor, self.unit = 1.0, source.unit
        if " " in source.unit:
            factor, self.unit = source.unit.split(" ", 1)
            self.factor = float(factor)
        self.is_position = self.key.endswith("itude_deg")

    def read(self, cell: Any) -> float:
        value = self._read(cell)
        # Under "Longitude W" a number is west with or without its sign, unless it names its own side.
        if self.unit in (SOUTH, WEST) and (type(cell) is not str or not any(map(str.isalpha, cell))):
            return -abs(value)
        return value

    def _read(self, cell: Any) -> float:
        if self.key == "angle_deg" and (angle := self._on_the_clock(cell)) is not None:
            return angle
        if isinstance(cell, str):
            if self.is_position and (degrees := parse_degrees(cell, self.key)) is not None:
                return degrees
            if "+" in cell and self.key.startswith("kp_") and (kp_m := parse_chainage(cell, self.unit)) is not None:
                return kp_m
            if self.key.endswith("_usd"):
                cell = _DOLLARS.sub("", cell)
        number, typed = self.split(cell)
        unit = unit_in(self.column, typed) if typed else self.unit or self._unit_of_bare_numbers
        number = number if typed else number * self.factor
        if unit == PERCENT and not typed and self._may_be_fractions:
            message = _("No value is over 1 %%: they may be fractions. Use --column “%(example)s”, or (1 %%) if not.")
            raise ValidationError(message % {"example": f"{self.source.heading}={stem_of(self.key)} (100 %)"})
        if unit == PERCENT:
            return Share(number / 100) if self.key in SHARE_OF else number / 100
        return to_si(number, self.key, typed or ("°" if self.is_position else unit), str(cell))

    def read_part(self, text: str, key: str) -> float:
        """One value of a pair, which carries its own unit."""
        number, typed = self.split(text)
        if not typed and self.source.heading != self.column.name:
            raise ValidationError(_("“%(text)s” needs its unit.") % {"text": text})
        return to_si(number, key, typed, text)

    def split(self, cell: Any) -> tuple[float, str]:
        if type(cell) in (int, float):
            return float(cell), ""
        try:
            return split_quantity(str(cell), None)
        except ValidationError as error:
            if error.code != "ambiguous":
                raise
        if self._mark:
            return split_quantity(cell, self._mark, certain=True)
        # Where commas part the cells, a point is a decimal point.
        if self.table.delimiter == "," and "," not in cell and not self.file_marks():
            return split_quantity(cell, ".")
        message = _("“%(text)s” may hold a decimal mark or a thousands separator. Say which with --decimal-mark.")
        raise ValidationError(message % {"text": cell})

    @cached_property
    def _mark(self) -> str:
        marks = {stated} if (stated := self.table.decimal_mark) else marks_in(self.source) or self.file_marks()
        return next(iter(marks)) if len(marks) == 1 else ""

    @cached_property
    def _may_be_fractions(self) -> bool:
        """A workbook keeps the cell that shows 35 % as 0.35. Only a dent is often under one per cent."""
        if self.source.mapped or self.source.made or self.key == "dent_depth_m":
            return False
        texts = {str(cell) for cell in self.source.cells if str(cell)[:1] in tuple("0123456789.,")}
        return all(re.fullmatch(r"0?[.,]\d+|[01]([.,]0*)?", text) for text in texts) and any(
            re.match(r"0?[.,]0*[1-9]", text) for text in texts
        )

    @cached_property
    def _typed_units(self) -> set[str | None]:
        units = set()
        for cell in set(self.source.cells):
            if isinstance(cell, str) and (match := re.fullmatch(r"[-\d.,/ ]*\d ?(\D.*)", cell)):
                units.add(unit_in(self.column, match[1]))
        return units - {None}

    @property
    def _unit_of_bare_numbers(self) -> str | None:
        measure = measure_of(self.key)
        if len(measure.units) == 1 or _NEEDS_NO_UNIT.search(self.key):
            return measure.symbol(SI)
        if self.table.length_unit and self.key.endswith("_m") and (unit := measure.find(self.table.length_unit)):
            return unit
        if len(self._typed_units) == 1:
            return next(iter(self._typed_units))
        example = f"{self.source.heading}={stem_of(self.column.name)} ({measure.symbol('metric')})"
        message = _("The number has no unit. Put one in the heading or the cell, or use --column “%(example)s”.")
        raise ValidationError(message % {"example": example})

    def _on_the_clock(self, cell: Any) -> float | None:
        angle = parse_clock(cell)
        if angle is not None or self.unit not in (CLOCK, "h", "h.mm"):
            return angle
        number, typed = self.split(cell)
        if typed:
            return None
        if self.unit == "h.mm":
            return clock_angle(number // 1, round(number % 1 * 100, 6))
        if self.unit == CLOCK and self._all_under_one:
            return clock_angle(round(number * 24 * 3600) / 3600)
        if self.unit == "h" or number % 1 == 0:
            return clock_angle(number)
        message = _("“%(text)s” may be hours and minutes, or decimal hours. Use --column with angle (h.mm) or (h).")
        raise ValidationError(message % {"text": cell})

    @cached_property
    def _all_under_one(self) -> bool:
        """Excel's times, shown as plain numbers, are fractions of a day."""
        return all(re.match(r"0([.,]\d+)?$|$", str(cell)) for cell in set(self.source.cells))


class Share(float):
    """A size as a share of the wall or the diameter, until that is known."""
