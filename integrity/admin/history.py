"""Who changed what in a record, and when."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from django.http import Http404
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from integrity.documents import blocks as b
from integrity.reports.values import value_cell
from integrity.reports.words import admin_url

VERSION = "_version"


def history_table(record: Any, may_change: bool) -> b.Table:
    versions = list(record.history.select_related("history_user").order_by("history_date", "history_id"))
    rows: list[list[b.Cell]] = []
    for before, after in reversed(list(pairwise(versions))):
        back = b.Link(
            _("Restore what was before"), admin_url(type(record), "change", record.pk, **{VERSION: before.pk})
        )
        changes = enumerate(_changes(record, before, after))
        rows += [[*_signed(after), *change, back if may_change and not place else ""] for place, change in changes]
        if event := {"-": _("Deleted"), "+": _("Restored")}.get(after.history_type):
            rows.append([*_signed(after), event, "", "", ""])
    if record.origin:
        place = _("Imported from %(file)s, row %(row)s") % {"file": record.origin.file_name, "row": record.origin_row}
        rows.append([record.origin.imported_at, record.origin.imported_by, place, "", "", ""])
    elif versions and versions[0].history_type != "-":
        rows.append([*_signed(versions[0]), _("Record created"), "", "", ""])
    columns = [b.Column(name) for name in (_("When"), _("Who"), _("What"), _("Before"), _("After"), "")]
    return b.Table(_("History"), columns, rows, _("None."))


def version_asked(request: Any, record: Any) -> Any:
    """The earlier version from which the record's form is to start, if one is asked for."""
    if record is None or (asked := request.GET.get(VERSION)) is None:
        return None
    if not (asked.isdecimal() and len(asked) < 18 and (version := record.history.filter(pk=asked).first())):
        raise Http404
    return version


def _signed(version: Any) -> list[b.Cell]:
    return [version.history_date, version.history_user]


def _changes(record: Any, before: Any, after: Any) -> Iterator[list[b.Cell]]:
    for column in record._meta.concrete_fields:
        old, new = (getattr(version, column.attname, None) for version in (before, after))
        if column.editable and old != new:
            if column.is_relation:
                old, new = (column.related_model._base_manager.filter(pk=key).first() or key for key in (old, new))
            yield [capfirst(column.verbose_name), *(value_cell(column, value, type(record), 7) for value in (old, new))]
