"""One import, from the file to the commit: read, recognise, convert, validate, write."""

import gc
import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from assets.models import Import
from assets.models.access import may_write
from assets.transfer import formats, recognising
from assets.transfer.files import open_sheets
from assets.transfer.formats.claiming import Request
from assets.transfer.headings import LOOSELY
from assets.transfer.layout import ALL, Layout, kinds, layout_of, model_of
from assets.transfer.loading import Loading, Progress
from assets.transfer.outcome import Outcome, Unusable
from assets.transfer.table import Mapping, Source, Table
from assets.transfer.values import Conversion, as_text
from assets.transfer.vocabulary import folded


@contextmanager
def _collecting_rarely() -> Iterator[None]:
    """An import makes millions of objects and few cycles. Searching them for garbage would take a fifth of its time."""
    usual = gc.get_threshold()
    gc.set_threshold(500_000)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


@_collecting_rarely()
def import_file(
    kind: str,
    path: str | Path,
    *,
    user: Any = None,
    asset: str | None = None,
    sheet: str | None = None,
    given: dict[str, Any] | None = None,
    mapping: Mapping | None = None,
    dry_run: bool = False,
    skip_bad_rows: bool = False,
    progress: Progress | None = None,
) -> Outcome:
    """Bring in a file, all or nothing. Whatever is wrong with it comes back as the outcome's problems.

    `given` supplies columns that the file lacks. `progress` is told the rows done and the rows in all.
    The kind `all` is a workbook with a sheet for each kind.
    """
    path, mapping, outcome = Path(path), mapping or Mapping(), Outcome()
    try:
        layout = layout_of(model_of(kind if kind != ALL else "fields"))
        request = Request(layout, path, open_sheets(path, mapping.encoding), mapping, dict(given or {}))
        if kind == ALL and (asset or sheet or given or mapping.columns or mapping.rules):
            raise Unusable(_("A whole fleet is imported as it is. To choose or add columns, import one kind."))
        if asset:
            request.given[layout.asset_column] = asset
        # A large file is read before the transaction, which keeps other writers waiting.
        tables = (
            _every_sheet(request, outcome) if kind == ALL else iter([(layout, _recognised(request, sheet, outcome))])
        )
        del request
        with path.open("rb") as stream:
            digest = hashlib.file_digest(stream, "sha256").hexdigest()
        with transaction.atomic():
            origin = Import.objects.create(kind=kind, file_name=path.name[:255], sha256=digest, imported_by=user)
            for layout, table in tables:
                _load(table, layout, origin, outcome, asset, progress)
                # The sheets that follow would only miss this one's records.
                outcome.refused = bool(outcome.problems) and not skip_bad_rows
                if outcome.refused:
                    break
            if dry_run or outcome.refused or not (outcome.created or outcome.updated or origin.changes.exists()):
                transaction.set_rollback(True)
            else:
                origin.created, origin.updated = outcome.created, outcome.updated
                origin.save()
                outcome.origin = origin
    except Unusable as error:
        outcome.problems.append(error.remark._replace(sheet=outcome.sheet))
        outcome.refused = True
    if outcome.refused:
        outcome.created = outcome.updated = outcome.skipped = 0
    outcome.problems.sort(key=lambda remark: (remark.sheet, remark.row or 0))
    return outcome


def _every_sheet(request: Request, outcome: Outcome) -> Iterator[tuple[Layout, Table]]:
    named = {model: recognising.sheet_named_for(request.sheets, model) for model in kinds().values()}
    if not any(named.values()):
        raise Unusable(
            _("No sheet is named after a kind of record. Expected any of: %(kinds)s.") % {"kinds": ", ".join(kinds())}
        )
    for sheet in request.sheets:
        if sheet not in named.values() and not sheet.hidden:
            outcome.warn(_("The sheet “%(name)s” is not used.") % {"name": sheet.name})
    for model, found in named.items():
        if found:
            outcome.sheet = found.name
            yield (
                layout_of(model),
                _recognised(replace(request, layout=layout_of(model), given={}), found.name, outcome),
            )


def _recognised(request: Request, name: str | None, outcome: Outcome) -> Table:
    layout, mapping, kind = request.layout, request.mapping, request.layout.model.kind_name
    mapped = set(map(folded, mapping.columns))

    def known(heading: str) -> bool:
        return folded(heading) in mapped or formats.knows_heading(kind, heading)

    reading: dict[str, Any] = {"kind": kind, "sheets": [sheet.name for sheet in request.sheets if sheet.name]}
    outcome.readings.append(reading)
    sheet = recognising.choose_sheet(request.sheets, name, layout, known)
    reading["sheet"] = sheet.name
    reader = None if mapping.header_row or sheet.header_row else formats.READERS.get(kind)
    table = (reader and reader(sheet, request)) or recognising.read_table(sheet, layout, known, mapping.header_row)
    try:
        recognising.apply_mapping(table, layout, mapping)
        for adapt in formats.ADAPTERS.get(kind, ()):
            adapt(table, request)
        recognising.name_columns(table, layout)
        recognising.take_units_row(table, layout)
        recognising.settle_rivals(table, layout)
    finally:
        reading |= _described(table)
    if table.delimiter == ";":
        # No agency writes semicolons: a spreadsheet has saved the file again, in its own way.
        table.decimal_mark = ""
    for option in ("decimal_mark", "date_order", "length_unit"):
        setattr(table, option, getattr(mapping, option) or getattr(table, option))
    if not any(source.target for source in table.sources):
        message = _("No column was recognised. Expected headings such as: %(columns)s.")
        raise Unusable(message % {"columns": ", ".join(list(layout.columns)[:8])}, table.header_row)
    for written, value in request.given.items():
        cells = [value.strip() if isinstance(value, str) else value] * len(table.rows)
        target, unit = recognising.target_of(layout, written)
        table.sources.append(Source(written, cells, target, unit, rank=LOOSELY + 1, fills=True, made=True))
    return table


def _described(table: Table) -> dict[str, Any]:
    columns = [
        {
            **{name: getattr(source, name) for name in ("heading", "target", "unit", "consumed", "mapped")},
            "samples": [as_text(cell)[:40] for cell in islice(filter(lambda cell: cell != "", source.cells), 3)],
        }
        for source in table.sources
        if not source.made and (source.target or source.consumed or not table.closed)
    ]
    return {
        "header_row": table.header_row,
        "units_row": table.units_row,
        "format": str(table.format),
        "columns": columns,
        "supplied": [source.target for source in table.sources] + list(table.derived),
    }


def _load(
    table: Table, layout: Layout, origin: Import, outcome: Outcome, asset: str | None, progress: Progress | None
) -> None:
    outcome.warnings += [remark._replace(sheet=outcome.sheet) for remark in table.warnings]
    outcome.skipped += table.left_out
    for source in table.sources:
        if not source.target and not source.consumed:
            outcome.warn(_("This column is not used."), table.header_row, source.heading)
    _require_key(table, layout)
    _require_permission(layout, origin.imported_by)
    rows = Conversion(table, layout, outcome, origin.imported_by).run()
    table.sources.clear()
    for index, code in enumerate(rows.column(layout.asset_column) if asset else ()):
        if code is not None and code != asset:
            message = _("This row is for “%(code)s”, and the import for “%(asset)s”.")
            rows.refuse(index, layout.asset_column, message % {"code": as_text(code), "asset": asset})
    Loading(layout, rows, origin, table).run(progress)


def may_import(model: Any, user: Any) -> bool:
    meta = model._meta
    needed = [f"{meta.app_label}.{verb}_{meta.model_name}" for verb in ("add", "change")]
    return user is None or (user.has_perms(needed) and may_write(user, model))


def _require_permission(layout: Layout, user: Any) -> None:
    if not may_import(layout.model, user):
        raise Unusable(_("You may not add and change %(kind)s.") % {"kind": layout.model._meta.verbose_name_plural})


def _require_key(table: Table, layout: Layout) -> None:
    """Rows that have a uid, or their whole key, may change stored records with just a few columns."""
    if table.source_of("uid"):
        return
    needed = [name for part in layout.model.key for name in layout.links.get(part, [part])]
    needed += ["asset", "inspected_on"] if "inspection" in needed else []
    for name, column in layout.columns.items():
        if column.required and name in needed and not table.source_of(name) and name not in table.derived:
            message = _("The file has no column %(name)s. Add it, or give it with --set %(name)s=… or --column.")
            raise Unusable(message % {"name": name}, table.header_row, name)
