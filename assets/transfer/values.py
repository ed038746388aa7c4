"""Turns a table's cells into values that obey their columns' rules."""

import json
import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, date
from functools import cache
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _

from assets.models.columns import Choices, Pairs, Quantity
from assets.transfer.cells import unguarded
from assets.transfer.dates import date_order_in, parse_moment
from assets.transfer.headings import is_quantity
from assets.transfer.layout import Column, Layout
from assets.transfer.numbers import Numbers, Share, marks_in
from assets.transfer.outcome import Outcome, Remark
from assets.transfer.table import Source, Table
from assets.transfer.vocabulary import NO, UNKNOWN, VALUES, YES, folded, in_both_languages
from assets.units.pairs import parse_pairs

Reader = Callable[[Any], Any]
_REMEMBERED_CELLS = 50_000


@dataclass
class Rows:
    """A table's values, column by column. A blank is None."""

    numbers: list[int]
    outcome: Outcome
    values: dict[str, list[Any]] = field(default_factory=dict)
    # What the file calls each column.
    headings: dict[str, str] = field(default_factory=dict)
    bad: set[int] = field(default_factory=set)
    only_new: set[str] = field(default_factory=set)

    def refuse(self, index: int, column: str, message: Any) -> None:
        self.bad.add(index)
        heading = self.headings.get(column, column)
        self.outcome.problems.append(Remark(self.numbers[index], heading, str(message), self.outcome.sheet))

    def good(self) -> list[int]:
        return [index for index in range(len(self.numbers)) if index not in self.bad]

    def column(self, name: str) -> list[Any]:
        return self.values.get(name) or [None] * len(self.numbers)


def as_text(cell: Any) -> str:
    """A workbook keeps the code 27 as the number 27.0."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return cell.isoformat() if isinstance(cell, date) else str(cell)


class Conversion:
    def __init__(self, table: Table, layout: Layout, outcome: Outcome, user: Any) -> None:
        self.table, self.layout, self.user = table, layout, user
        self.rows = Rows(table.rows, outcome)
        used = [(each, layout.columns[each.target].field) for each in table.sources if each.target]
        # A value that the user supplies says nothing of how the file is written.
        used = [(source, kind) for source, kind in used if not (source.made and source.fills)]
        numeric = [source for source, kind in used if isinstance(kind, models.FloatField | Pairs)]
        self.dated = [source for source, kind in used if isinstance(kind, models.DateField)]
        self.file_marks = cache(lambda: set().union(*map(marks_in, numeric)))

    def run(self) -> Rows:
        for index, fault in self.table.faults.items():
            self.rows.refuse(index, fault.column, fault.message)
        sources = sorted((each for each in self.table.sources if each.target), key=lambda each: each.rank)
        for source in sources:
            self.rows.headings.setdefault(source.target, source.heading)
            self.rows.values[source.target] = self.read(source, source.target, self.rows.values.get(source.target))
        self.rows.only_new = {each.target for each in sources} - {each.target for each in sources if not each.only_new}
        for step in self.table.steps:
            step(self)
        return self.rows

    def read(self, source: Source, like: str | Column, values: list[Any] | None = None) -> list[Any]:
        """The source's cells as values of a column, in the places that `values` leaves blank."""
        column = self.layout.columns[like] if isinstance(like, str) else like
        values = values or [None] * len(source.cells)
        read, rows, faults = self._checked(source, column), self.rows, self.table.faults
        holds_text = isinstance(column.field, models.CharField | models.TextField) and not column.field.choices
        known: dict[str, Any] = {}
        unknowns = []
        for index, cell in enumerate(source.cells):
            if cell == "" or values[index] is not None or index in faults:
                continue
            if type(cell) is not str:
                value = read(cell)
            elif not holds_text and cell.lower() in UNKNOWN:
                unknowns.append(index)
                continue
            elif (value := known.get(cell)) is None:
                value = read(unguarded(cell) if self.table.delimiter else cell)
                if len(known) < _REMEMBERED_CELLS:
                    known[cell] = value
            if type(value) is not Remark:
                values[index] = value
            elif source.lenient:
                rows.outcome.warn(
                    _("Left blank. %(reason)s") % {"reason": value.message}, rows.numbers[index], source.heading
                )
            else:
                rows.bad.add(index)
                rows.outcome.problems.append(value._replace(row=rows.numbers[index], sheet=rows.outcome.sheet))
        if unknowns:
            details = {"text": source.cells[unknowns[0]], "count": len(unknowns)}
            message = _("“%(text)s” is taken as unknown. Cells like it: %(count)s.") % details
            rows.outcome.warn(message, rows.numbers[unknowns[0]], source.heading)
        return values

    def check(self, index: int, name: str, value: Any) -> None:
        """Hold a value that a format has worked out to its column's rules."""
        try:
            self.layout.columns[name].field.clean(value, None)
        except ValidationError as error:
            self.rows.refuse(index, name, " ".join(error.messages))

    def _checked(self, source: Source, column: Column) -> Reader:
        """A reader that answers a bad cell with a remark."""
        read, kind = self.reader(source, column), column.field
        own = column.path == column.name != "uid" and not isinstance(kind, Choices)
        low, high = (kind.span.low, kind.span.high) if isinstance(kind, Quantity) else (0, 0)

        def checked(cell: Any) -> Any:
            try:
                value = read(cell)
                if type(value) is float:
                    if low < value < high:
                        return value
                    # A value at its limit comes back from another unit a hair beyond it.
                    value = next((end for end in (low, high) if math.isclose(value, end, rel_tol=1e-11)), value)
                if own and type(value) is not Share:
                    return kind.clean(value, None)
                if isinstance(value, str | int):
                    kind.run_validators(value)
            except ValidationError as error:
                return Remark(None, source.heading, " ".join(error.messages))
            return value

        return checked

    def reader(self, source: Source, column: Column) -> Reader:
        kind = column.field
        numbers = Numbers(source, column, self.table, self.file_marks)
        if column.many:
            return lambda cell: [kind.to_python(part.strip()) for part in as_text(cell).split(";") if part.strip()]
        if is_quantity(column):
            return numbers.read
        if isinstance(kind, Pairs):
            return lambda cell: parse_pairs(as_text(cell), tuple(kind.spans), numbers.read_part)
        if isinstance(kind, Choices):
            return _several(_chooser(kind.options_for(self.layout.model)))
        if kind.choices:
            return _chooser(dict(kind.flatchoices))
        if isinstance(kind, models.DateField):
            return self._date_reader(source, with_time=isinstance(kind, models.DateTimeField))
        if isinstance(kind, models.BooleanField):
            return _yes_or_no
        if isinstance(kind, models.IntegerField):
            return lambda cell: _whole(*numbers.split(cell), cell)
        if isinstance(kind, models.JSONField):
            return _json
        return lambda cell: kind.to_python(as_text(cell))

    def _date_reader(self, source: Source, with_time: bool) -> Reader:
        def proven(sources: list[Source]) -> set[str]:
            return {order for each in sources for cell in set(each.cells) if (order := date_order_in(cell))}

        orders = {self.table.date_order} if self.table.date_order else proven([source]) or proven(self.dated)
        order = next(iter(orders)) if len(orders) == 1 else self.table.usual_date_order
        if with_time:
            return lambda cell: parse_moment(cell, order).astimezone(UTC)
        return lambda cell: parse_moment(cell, order).date()


def _chooser(options: dict[Any, Any]) -> Reader:
    codes = {word: code for code in options for word in VALUES.get(code, ())}
    codes |= {folded(word): code for code, label in options.items() for word in in_both_languages(label)}
    codes |= {folded(str(code)): code for code in options}
    # Folding drops the prime that tells API X′ from API X.
    exact = {word.lower(): code for code, label in options.items() for word in in_both_languages(label)}

    def choose(cell: Any) -> Any:
        text = as_text(cell)
        code = exact.get(text.lower().replace("'", "′"), codes.get(folded(text[:200])))
        if code is None:
            details = {"choices": ", ".join(map(str, options)), "text": text[:80]}
            raise ValidationError(_("Expected one of: %(choices)s. Found “%(text)s”.") % details)
        return code

    return choose


def _several(choose: Reader) -> Reader:
    def read(cell: Any) -> list[Any]:
        codes = []
        for part in filter(str.strip, as_text(cell).split(";")):
            try:
                codes.append(choose(part.strip()))
            except ValidationError:
                codes += map(choose, re.findall(r"[^\s,]+", part))
        return list(dict.fromkeys(codes))

    return read


def _yes_or_no(cell: Any) -> bool:
    word = folded(as_text(cell)[:20])
    if word not in YES + NO or as_text(cell).startswith("-"):
        raise ValidationError(_("Expected yes or no, not “%(text)s”.") % {"text": as_text(cell)[:80]})
    return word in YES


def _whole(number: float, unit: str, cell: Any) -> int:
    if unit or not number.is_integer():
        raise ValidationError(_("Expected a whole number, not “%(text)s”.") % {"text": cell})
    return int(number)


def _json(cell: Any) -> Any:
    try:
        return json.loads(as_text(cell))
    except (ValueError, RecursionError):
        raise ValidationError(_("Expected JSON, not “%(text)s”.") % {"text": as_text(cell)[:80]}) from None
