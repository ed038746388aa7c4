"""One import, from the file to the commit: read, recognise, convert, validate, write."""

import hashlib
from pathlib import Path
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from assets.models import Import
from assets.transfer import recognising
from assets.transfer.files import open_sheets
from assets.transfer.layout import Layout, layout_of, model_of
from assets.transfer.loading import Loading, Progress
from assets.transfer.outcome import Outcome, Unusable
from assets.transfer.table import Mapping, Sheet, Source, Table
from assets.transfer.values import as_text, convert
from assets.transfer.vocabulary import folded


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
    """
    path, mapping, outcome = Path(path), mapping or Mapping(), Outcome()
    try:
        layout = layout_of(model_of(kind))
        table = _recognised(open_sheets(path, mapping.encoding), sheet, layout, mapping)
        _supply(table, layout, given or {}, asset)
        with path.open("rb") as stream:
            digest = hashlib.file_digest(stream, "sha256").hexdigest()
        with transaction.atomic():
            origin = Import.objects.create(kind=kind, file_name=path.name[:255], sha256=digest, imported_by=user)
            _load(table, layout, origin, outcome, asset, progress)
            outcome.refused = bool(outcome.problems) and not skip_bad_rows
            if dry_run or outcome.refused or not (outcome.created or outcome.updated or origin.changes.exists()):
                transaction.set_rollback(True)
            else:
                origin.created, origin.updated = outcome.created, outcome.updated
                origin.save()
                outcome.origin = origin
    except Unusable as error:
        outcome.problems.append(error.remark)
        outcome.refused = True
    if outcome.refused:
        outcome.created = outcome.updated = outcome.skipped = 0
    outcome.problems.sort(key=lambda remark: remark.row or 0)
    return outcome


def _recognised(sheets: list[Sheet], name: str | None, layout: Layout, mapping: Mapping) -> Table:
    known = set(map(folded, mapping.columns))
    sheet = recognising.choose_sheet(sheets, name, layout, known)
    table = recognising.read_table(sheet, layout, known, mapping.header_row)
    recognising.name_columns(table, layout)
    recognising.apply_mapping(table, layout, mapping)
    recognising.take_units_row(table, layout)
    recognising.settle_rivals(table, layout)
    return table


def _supply(table: Table, layout: Layout, given: dict[str, Any], asset: str | None) -> None:
    if not any(source.target for source in table.sources):
        message = _("No column was recognised. Expected headings such as: %(columns)s.")
        raise Unusable(message % {"columns": ", ".join(list(layout.columns)[:8])}, table.header_row)
    for written, value in ({layout.asset_column: asset} if asset else {}).items() | given.items():
        cells = [value.strip() if isinstance(value, str) else value] * len(table.rows)
        table.sources.append(Source(written, cells, *recognising.target_of(layout, written), fills=True))


def _load(
    table: Table, layout: Layout, origin: Import, outcome: Outcome, asset: str | None, progress: Progress | None
) -> None:
    outcome.warnings += table.warnings
    outcome.skipped += table.left_out
    for source in table.sources:
        if not source.target and not source.consumed:
            outcome.warn(_("This column is not used."), table.header_row, source.heading)
    _require_key(table, layout)
    rows = convert(table, layout, outcome)
    table.sources.clear()
    for index, code in enumerate(rows.column(layout.asset_column) if asset else ()):
        if code is not None and code != asset:
            message = _("This row is for “%(code)s”, and the import for “%(asset)s”.")
            rows.refuse(index, layout.asset_column, message % {"code": as_text(code), "asset": asset})
    Loading(layout, rows, origin, table.survey).run(progress)


def _require_key(table: Table, layout: Layout) -> None:
    """Rows that have a uid, or their whole key, may change stored records with just a few columns."""
    if table.source_of("uid"):
        return
    needed = [name for part in layout.model.key for name in layout.links.get(part, [part])]
    needed += ["asset", "inspected_on"] if "inspection" in needed else []
    for name, column in layout.columns.items():
        if column.required and name in needed and not table.source_of(name):
            message = _("The file has no column %(name)s. Add it, or give it with --set %(name)s=… or --column.")
            raise Unusable(message % {"name": name}, table.header_row, name)
