"""Who changed what in a record, and when."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from integrity.documents import blocks as b
from integrity.reports.values import value_cell


def history_table(record: Any) -> b.Table:
    versions = list(record.history.select_related("history_user").order_by("history_date", "history_id"))
    rows = [row for before, after in pairwise(versions) for row in _changes(record, before, after)]
    if record.origin:
        place = _("Imported from %(file)s, row %(row)s") % {"file": record.origin.file_name, "row": record.origin_row}
        rows.insert(0, [record.origin.imported_at, record.origin.imported_by, place, "", ""])
    elif versions:
        rows.insert(0, [versions[0].history_date, versions[0].history_user, _("Record created"), "", ""])
    columns = [b.Column(name) for name in (_("When"), _("Who"), _("What"), _("Before"), _("After"))]
    return b.Table(_("History"), columns, rows[::-1], _("None."))


def _changes(record: Any, before: Any, after: Any) -> Iterator[list[b.Cell]]:
    for column in record._meta.concrete_fields:
        old, new = (getattr(version, column.attname, None) for version in (before, after))
        if column.editable and old != new:
            if column.is_relation:
                old, new = (column.related_model._base_manager.filter(pk=key).first() or key for key in (old, new))
            label = capfirst(column.verbose_name)
            values = [value_cell(column, value, type(record), 7) for value in (old, new)]
            yield [after.history_date, after.history_user, label, *values]
