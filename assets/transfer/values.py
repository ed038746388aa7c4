"""Turns a table's cells into values that obey their columns' rules."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, date
from functools import cache
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _

from assets.models.columns import Choices, Pairs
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

    def refuse(self, index: int, column: str, message: Any) -> None:
        self.bad.add(index)
        self.outcome.problems.append(Remark(self.numbers[index], self.headings.get(column, column), str(message)))

    def good(self) -> list[int]:
        return [index for index in range(len(self.numbers)) if index not in self.bad]

    def column(self, name: str) -> list[Any]:
        return self.values.get(name) or [None] * len(self.numbers)


def as_text(cell: Any) -> str:
    """A workbook keeps the code 27 as the number 27.0."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return cell.isoformat() if isinstance(cell, date) else str(cell)


def convert(table: Table, layout: Layout, outcome: Outcome) -> Rows:
    rows = Rows(table.rows, outcome)
    for index, fault in table.faults.items():
        rows.refuse(index, fault.column, fault.message)
    readers = _Readers(table, layout)
    for source in sorted((each for each in table.sources if each.target), key=lambda each: each.fills):
        column = layout.columns[source.target]
        values = rows.values.setdefault(column.name, [None] * len(table.rows))
        rows.headings.setdefault(column.name, source.heading)
        _read_into(values, source, column, readers.reader(source, column), rows, table)
    return rows


def _read_into(values: list[Any], source: Source, column: Column, read: Reader, rows: Rows, table: Table) -> None:
    holds_text = isinstance(column.field, models.CharField | models.TextField) and not column.field.choices
    checked = column.path == column.name != "uid" and not isinstance(column.field, Choices)
    known: dict[Any, Any] = {}
    unknowns = []
    for index, cell in enumerate(source.cells):
        if cell == "" or values[index] is not None or index in table.faults:
            continue
        if not holds_text and isinstance(cell, str) and cell.lower() in UNKNOWN:
            unknowns.append(index)
            continue
        # Only text is remembered: True equals 1, and a cell's number is quickly read anyway.
        value = known.get(cell)
        if value is None:
            try:
                value = read(unguarded(cell) if table.delimiter and isinstance(cell, str) else cell)
                if checked and type(value) is not Share:
                    value = column.field.clean(value, None)
                elif holds_text and not column.many:
                    column.field.run_validators(value)
            except ValidationError as error:
                value = ValidationError(" ".join(error.messages))
            if isinstance(cell, str) and len(known) < _REMEMBERED_CELLS:
                known[cell] = value
        if isinstance(value, ValidationError):
            rows.bad.add(index)
            rows.outcome.problems.append(Remark(rows.numbers[index], source.heading, str(value.message)))
        else:
            values[index] = value
    if unknowns:
        details = {"text": source.cells[unknowns[0]], "count": len(unknowns)}
        message = _("“%(text)s” is taken as unknown. Cells like it: %(count)s.") % details
        rows.outcome.warn(message, rows.numbers[unknowns[0]], source.heading)


class _Readers:
    def __init__(self, table: Table, layout: Layout) -> None:
        self.table, self.model = table, layout.model
        used = [(source, layout.columns[source.target].field) for source in table.sources if source.target]
        numeric = [source for source, each in used if isinstance(each, models.FloatField | Pairs) and not source.fills]
        self.dated = [source for source, each in used if isinstance(each, models.DateField) and not source.fills]
        self.file_marks = cache(lambda: set().union(*map(marks_in, numeric)))

    def reader(self, source: Source, column: Column) -> Reader:
        kind = column.field
        numbers = Numbers(source, column, self.table.decimal_mark, self.file_marks, self.table.delimiter)
        if column.many:
            return lambda cell: [kind.to_python(part.strip()) for part in as_text(cell).split(";") if part.strip()]
        if is_quantity(column):
            return numbers.read
        if isinstance(kind, Pairs):
            return lambda cell: parse_pairs(as_text(cell), tuple(kind.spans), numbers.read_part)
        if isinstance(kind, Choices):
            return _several(_chooser(kind.options_for(self.model)))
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
        order = next(iter(orders)) if len(orders) == 1 else None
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
