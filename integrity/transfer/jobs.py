"""Previews, commits, undoes and exports, as the worker does them."""

import re
from typing import Any

from django.urls import reverse
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from assets.models import Import
from assets.transfer import Mapping, Outcome, Remark, Unusable, export_file, import_file, undo
from assets.transfer.blanks import write_bad_rows
from assets.transfer.outcome import grouped, listed
from integrity.commands import Refused
from integrity.documents.blocks import plain
from integrity.jobs import Job
from integrity.reports.values import value_cell
from integrity.transfer.forms import ReadingForm
from integrity.transfer.uploads import Upload

GROUPS_SHOWN = 100
COLUMNS_SHOWN = 9


def _tried(job: Job, token: str, **options: bool) -> tuple[Upload, Outcome]:
    upload = Upload.find(token, job.user)
    if upload is None:
        job.next_url = reverse("import")
        raise Refused(_("The uploaded file is no longer there. Upload it again."))
    return upload, import_file(
        upload.kind,
        upload.path,
        user=job.user,
        asset=upload.asset or None,
        sheet=upload.sheet or None,
        given=upload.given,
        mapping=Mapping.from_json(upload.mapping),
        progress=job.progress,
        **options,
    )


def preview_job(job: Job, token: str) -> str:
    upload, outcome = _tried(job, token, dry_run=True, skip_bad_rows=True)
    upload.preview = {
        "counts": [outcome.created, outcome.updated, outcome.unchanged, outcome.skipped],
        "refused": outcome.refused,
        "problems": _remarks(outcome.problems),
        "warnings": _remarks(outcome.warnings),
        "reading": outcome.readings[0] if len(outcome.readings) == 1 else {},
        **_examples(outcome),
    }
    upload.save()
    return ""


def _remarks(remarks: list[Remark]) -> list[list[Any]]:
    return [
        [
            " · ".join(filter(None, (group[0].sheet, listed(each.row for each in group)))),
            listed(each.column for each in group),
            _for_the_page(group[0].message),
            len(group),
        ]
        for group in grouped(remarks)[:GROUPS_SHOWN]
    ]


def _for_the_page(message: str) -> str:
    """A message names the command's option that settles it. Here, that is a box of the form."""
    boxes = {"column": _("Holds"), "set": ReadingForm.base_fields["others"].label}
    message = re.sub(r"--column “[^”]*\(([^()]*)\)”", lambda match: f"“{_('Unit')}”: {match[1]}", message)
    message = re.sub(r"(?<=--date-order) dmy \w+ mdy", "", message)

    def label(option: re.Match[str]) -> str:
        box = ReadingForm.base_fields.get(option[1].replace("-", "_"))
        return f"“{box.label if box else boxes[option[1]]}”"

    return re.sub(r"--(column|set|sheet|decimal-mark|date-order|length-unit|encoding)\b", label, message)


def _shown(record: Any, column: Any, value: Any) -> str:
    if column.is_relation:
        known = column.get_cached_value(record, None)
        value = known if known and known.pk == value else column.related_model._base_manager.filter(pk=value).first()
    return plain(value_cell(column, value, type(record)))[:120]


def _examples(outcome: Outcome) -> dict[str, Any]:
    """The first rows as they would be stored, in the reader's units: where a wrong unit or column shows."""
    new = [each for each in outcome.examples if each.before is None]
    new = [each for each in new if type(each.record) is type(new[0].record)]
    columns = [
        column
        for column in (type(new[0].record).value_columns() if new else ())
        if any(getattr(each.record, column.attname) not in (None, "", [], False) for each in new)
    ]
    columns.sort(key=lambda column: column.name not in column.model.key)
    del columns[COLUMNS_SHOWN:]
    changes = []
    for row, record, before in outcome.examples:
        for name, old in (before or {}).items():
            column = record._meta.get_field(name)
            values = [_shown(record, column, value) for value in (old, getattr(record, name))]
            changes.append([row, str(record), str(capfirst(column.verbose_name)), *values])
    return {
        "new_headings": [str(capfirst(column.verbose_name)) for column in columns],
        "new": [
            [row, *(_shown(record, each, getattr(record, each.attname)) for each in columns)] for row, record, _b in new
        ],
        "changes": changes,
    }


def commit_job(job: Job, token: str, skip_bad_rows: bool) -> str:
    upload, outcome = _tried(job, token, skip_bad_rows=skip_bad_rows)
    if outcome.refused:
        # The records have changed since the preview.
        preview_job(job, token)
        raise Refused(f"{_('Nothing was imported.')} {outcome.problems[0].message}")
    if outcome.has_bad_rows:
        target = job.download(_("rows-to-correct") + ".xlsx")
        write_bad_rows(upload.path, outcome, target, upload.mapping.get("encoding", ""))
    upload.discard()
    job.next_url = reverse("imported", args=[outcome.origin.pk]) if outcome.origin else reverse("import")
    return _("Created: %(created)s. Changed: %(updated)s. Unchanged: %(unchanged)s. Skipped: %(skipped)s.") % vars(
        outcome
    )


def undo_job(job: Job, pk: int, in_part: bool) -> str:
    try:
        undoing = undo(Import.objects.get(pk=pk), user=job.user, in_part=in_part)
    except Unusable as error:
        raise Refused(error) from None
    if not undoing.done:
        job.next_url = reverse("undo_import", args=[pk])
        raise Refused(undoing.worded())
    return undoing.worded()


def export_job(job: Job, kind: str, ending: str, asset: str, units: str) -> str:
    try:
        count = export_file(kind, job.download(kind + ending), user=job.user, asset=asset or None, units=units)
    except Unusable as error:
        raise Refused(error) from None
    return _("Rows written to %(file)s: %(count)s") % {"file": job.file_name, "count": count}
