"""Workbooks for people to fill in: a blank template, and the rows that an import refused."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any

from django.db import models
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from assets.models.columns import Choices
from assets.transfer.cells import text_cell
from assets.transfer.exporting import headings, replacing, start_sheet, workbook_cell
from assets.transfer.files import open_sheets
from assets.transfer.headings import is_quantity
from assets.transfer.layout import Column, layout_of, model_of
from assets.transfer.map_files import Shape
from assets.transfer.outcome import Outcome, Unusable
from assets.units.display import format_quantity, in_reader_units, using_units
from assets.units.measures import SI

_LAST_ROW = 50_000
# The most that Excel shows in a cell's pop-up.
_TITLE_LENGTH, _PROMPT_LENGTH = 32, 255


def write_template(
    kind: str, path: str | Path, *, units: str = SI, only: Collection[str] = (), rows: Iterable[Mapping[str, Any]] = ()
) -> None:
    """`only` keeps some of the columns. `rows` are values to start from, in SI, by column name."""
    from openpyxl import Workbook
    from openpyxl.utils import get_column_letter
    from openpyxl.worksheet.datavalidation import DataValidation

    layout, path = layout_of(model_of(kind)), Path(path)
    if path.suffix.lower() != ".xlsx":
        raise Unusable(_("Expected a file name that ends in %(endings)s.") % {"endings": ".xlsx"})
    named = zip(headings(layout, units), layout.columns.values(), strict=True)
    columns = {heading: column for heading, column in named if _is_wanted(column, only)}
    with replacing(path) as draft, draft.open("wb") as stream, using_units(units):
        workbook = Workbook(write_only=True)
        as_text = [
            place for place, column in enumerate(columns.values(), 1) if isinstance(column.field, models.CharField)
        ]
        sheet = start_sheet(workbook, kind, list(columns), text_columns=as_text)
        for row in rows:
            sheet.append([workbook_cell(sheet, _in_units(each.name, row.get(each.name))) for each in columns.values()])
        guide = start_sheet(
            workbook, _("Help"), [_("column"), _("meaning"), _("required"), _("values"), _("notes")], width=36
        )
        lists = workbook.create_sheet("lists")
        lists.sheet_state = "hidden"
        listed = 0
        for place, (heading, column) in enumerate(columns.items(), 1):
            label, values = str(capfirst(column.label)), _values(column)
            guide.append(
                [text_cell(guide, each) for each in (heading, label, _("yes") * column.required, values, column.help)]
            )
            prompt = " ".join(filter(None, (_("Required.") * column.required, str(column.help), values)))
            rule = DataValidation(
                showInputMessage=True, promptTitle=label[:_TITLE_LENGTH], prompt=(prompt or label)[:_PROMPT_LENGTH]
            )
            if options := _options(column):
                lists.append([text_cell(lists, option) for option in options])
                listed += 1
                rule.type, rule.allowBlank, rule.showErrorMessage = "list", True, True
                rule.formula1 = f"lists!$A${listed}:${get_column_letter(len(options))}${listed}"
            rule.add(f"{get_column_letter(place)}2:{get_column_letter(place)}{_LAST_ROW}")
            sheet.data_validations.append(rule)
        workbook.save(stream)


def _is_wanted(column: Column, only: Collection[str]) -> bool:
    return column.name in only if only else column.field.name != "uid" or column.required


def _in_units(name: str, value: Any) -> Any:
    return in_reader_units(name, value) if isinstance(value, float) else value


def _options(column: Column) -> list[str]:
    if isinstance(column.field, models.BooleanField):
        return [_("yes"), _("no")]
    return [str(label) for _code, label in column.field.flatchoices]


def _values(column: Column) -> str:
    kind = column.field
    if is_quantity(column) and hasattr(kind, "span"):
        low, high = (format_quantity(kind.name, limit) for limit in (kind.span.low, kind.span.high))
        return _("From %(low)s to %(high)s.") % {"low": low, "high": high}
    if isinstance(kind, Choices):
        return _("Separated by “;”: %(choices)s.") % {"choices": ", ".join(kind.options)}
    if isinstance(kind, models.DateField):
        return "2020-03-25 14:30" if isinstance(kind, models.DateTimeField) else "2020-03-25"
    return ", ".join(_options(column))


def write_bad_rows(source: Path, outcome: Outcome, path: Path, encoding: str = "") -> None:
    """The rows that had problems, as they were and under their own headings, ready to correct and import."""
    from openpyxl import Workbook

    sheets = {sheet.name: sheet for sheet in open_sheets(source, encoding)}
    with replacing(path) as draft, draft.open("wb") as stream:
        workbook = Workbook(write_only=True)
        for reading in outcome.readings:
            reasons = defaultdict(list)
            for remark in outcome.problems:
                if remark.sheet in ("", reading["sheet"]):
                    reasons[remark.row].append(": ".join(filter(None, (remark.column, remark.message))))
            if reasons:
                _copy_rows(workbook, sheets[reading["sheet"]], reading, reasons)
        workbook.save(stream)


def _copy_rows(workbook: Any, sheet: Any, reading: dict[str, Any], reasons: dict[Any, list[str]]) -> None:
    target = workbook.create_sheet(reading["kind"])
    target.column_dimensions["A"].width = 70
    heads: dict[Any, list[Any]] = {
        reading["header_row"]: [_("problem"), _("row in the file")],
        reading["units_row"]: ["", ""],
    }
    for number, row in enumerate(sheet.rows(), 1):
        if number in heads or number in reasons:
            lead: list[Any] = heads.get(number) or [" ".join(reasons[number]), number]
            cells = (str(cell) if isinstance(cell, Shape) else cell for cell in (*lead, *row))
            target.append([workbook_cell(target, cell) for cell in cells])
