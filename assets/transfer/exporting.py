"""Writes records to a file that imports again unchanged."""

import csv
import json
import os
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from datetime import UTC, date, datetime
from pathlib import Path
from typing import Any

from django.db import models
from django.utils.translation import gettext as _

from assets.models import Asset
from assets.models.columns import Choices, Pairs
from assets.transfer.cells import guarded, text_cell
from assets.transfer.headings import is_quantity, stem_of
from assets.transfer.layout import ALL, Column, Layout, kinds, layout_of, model_of
from assets.transfer.map_files import write_geojson, write_kml
from assets.transfer.outcome import Unusable
from assets.units.measures import SI, measure_of
from assets.units.pairs import format_pairs

EXCEL_ROWS = 1_048_575
_MAP_WRITERS = {".geojson": write_geojson, ".kml": write_kml}


def endings_for(kind: str) -> tuple[str, ...]:
    return {ALL: (".xlsx",), "routes": (".xlsx", ".csv", *_MAP_WRITERS)}.get(kind, (".xlsx", ".csv"))


def export_file(kind: str, path: str | Path, *, user: Any = None, asset: str | None = None, units: str = SI) -> int:
    """Write the records that `user` may see, and return how many. Raises `Unusable` with the cause."""
    path = Path(path)
    if kind == ALL and asset:
        raise Unusable(_("The whole fleet cannot be limited to one asset. Export one kind."))
    chosen = [model for model in kinds().values() if may_export(model, user)] if kind == ALL else [model_of(kind)]
    parts = [(layout_of(model), chosen_records(layout_of(model), user, asset)) for model in chosen]
    if not parts or not may_export(chosen[0], user):
        raise Unusable(_("You may not view these records."))
    layout, records = parts[0]
    if path.suffix.lower() not in endings_for(kind):
        raise Unusable(_("Expected a file name that ends in %(endings)s.") % {"endings": ", ".join(endings_for(kind))})
    with replacing(path) as draft:
        if path.suffix.lower() in _MAP_WRITERS:
            _MAP_WRITERS[path.suffix.lower()](draft, records)
        elif path.suffix.lower() == ".csv":
            _write_csv(draft, headings(layout, units), _rows(layout, records, units))
        else:
            _write_workbook(draft, parts, units)
    return sum(records.count() for _layout, records in parts)


def may_export(model: Any, user: Any) -> bool:
    return user is None or user.has_perm(f"{model._meta.app_label}.view_{model._meta.model_name}")


def chosen_records(layout: Layout, user: Any, asset: str | None) -> Any:
    records = layout.model.objects.visible_to(user)
    if asset:
        if not Asset.objects.visible_to(user).filter(code=asset).exists():
            raise Unusable(_("There is no asset with the code “%(code)s”.") % {"code": asset})
        records = records.filter(**{layout.columns[layout.asset_column].path: asset})
    # Rows whose keys repeat are matched in order, so they keep the order in which they came.
    return records.order_by("pk") if layout.model.key_repeats else records


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """The old file stays whole until the new one is."""
    if not path.parent.is_dir() or path.is_dir():
        raise Unusable(_("The file cannot be written there. Check its folder."))
    draft = path.with_name(f".{os.getpid()}-{path.name}")
    try:
        yield draft
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def headings(layout: Layout, units: str) -> list[str]:
    return [
        f"{stem_of(name)} ({symbol})"
        if is_quantity(column) and units != SI and (symbol := measure_of(column.field.name).symbol(units))
        else name
        for name, column in layout.columns.items()
    ]


def _rows(layout: Layout, records: Any, units: str) -> Iterator[list[Any]]:
    columns = list(layout.columns.values())
    writers = [_writer(column, records, units) for column in columns]
    paths = [models.F("pk" if column.many else column.path) for column in columns]
    for row in records.values_list(*paths).iterator():
        yield [None if value in (None, "") else write(value) for write, value in zip(writers, row, strict=True)]


def _writer(column: Column, records: Any, units: str) -> Callable[[Any], Any]:
    kind = column.field
    if column.many:
        listed = defaultdict(list)
        for pk, key in records.filter(**{f"{column.name}__isnull": False}).values_list("pk", column.path):
            listed[pk].append(str(key))
        return lambda pk: "; ".join(sorted(listed[pk]))
    if is_quantity(column):
        measure = measure_of(kind.name)
        return lambda value: measure.from_si(value, measure.symbol(units))
    if isinstance(kind, Pairs):
        return lambda pairs: format_pairs(pairs, tuple(kind.spans), lambda key, value: _with_unit(key, value, units))
    if isinstance(kind, Choices):
        return "; ".join
    if isinstance(kind, models.JSONField):
        return json.dumps
    return str if isinstance(kind, models.UUIDField) else lambda value: value


def _with_unit(key: str, value: float, units: str) -> str:
    symbol = measure_of(key).symbol(units)
    number = _number(float(measure_of(key).from_si(value, symbol)))
    # 1.125 could be read as a thousand and more; 1.1250 cannot.
    return f"{number}{'0' * bool(re.search(r'[.][0-9]{3}$', number))} {symbol}".strip()


def _number(value: float) -> str:
    return repr(value).removesuffix(".0")


def _as_csv(value: Any) -> Any:
    if isinstance(value, str):
        return guarded(value)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, datetime):
        return value.astimezone(UTC).isoformat().replace("+00:00", "Z")
    return _number(value) if isinstance(value, float) else value


def _write_csv(path: Path, header: list[str], rows: Iterable[list[Any]]) -> None:
    # Without the mark, Excel takes UTF-8 for the Windows code page.
    with path.open("w", encoding="utf-8-sig", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(header)
        writer.writerows(map(_as_csv, row) for row in rows)


def workbook_cell(sheet: Any, value: Any) -> Any:
    if isinstance(value, date):
        # Excel has no time zones, no microseconds and no dates before 1900.
        if value.year <= 1900 or (isinstance(value, datetime) and value.microsecond):
            return str(_as_csv(value))
        return value.astimezone(UTC).replace(tzinfo=None) if isinstance(value, datetime) and value.tzinfo else value
    return text_cell(sheet, value) if isinstance(value, str) and value else value


def start_sheet(workbook: Any, name: str, header: list[str], text_columns: Iterable[int] = (), width: int = 19) -> Any:
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    sheet = workbook.create_sheet(name)
    sheet.freeze_panes = "A2"
    for position, heading in enumerate(header, 1):
        sheet.column_dimensions[get_column_letter(position)].width = min(max(len(heading) + 3, width), 50)
    for position in text_columns:
        # Or Excel would turn the code 001 into 1 as it is typed.
        sheet.column_dimensions[get_column_letter(position)].number_format = "@"
    cells = [text_cell(sheet, heading) for heading in header]
    for cell in cells:
        cell.font = Font(name="Calibri", size=11, bold=True)
    sheet.append(cells)
    return sheet


def _write_workbook(path: Path, parts: list[tuple[Layout, Any]], units: str) -> None:
    from openpyxl import Workbook

    if any(records.count() > EXCEL_ROWS for _layout, records in parts):
        raise Unusable(_("There are more rows than a sheet can hold. Export them as .csv, or one asset at a time."))
    with path.open("wb") as stream:
        workbook = Workbook(write_only=True)
        for layout, records in parts:
            sheet = start_sheet(workbook, layout.model.kind_name, headings(layout, units))
            for row in _rows(layout, records, units):
                sheet.append([workbook_cell(sheet, value) for value in row])
        workbook.save(stream)
