"""Writes an import's rows. `bulk_create` builds SQL for every value; one statement run many times is far quicker."""

from collections.abc import Callable, Sequence
from operator import itemgetter
from typing import Any

from django.core.exceptions import ValidationError
from django.db import IntegrityError, connections, models, transaction
from django.utils.translation import gettext as _

from assets.models import Import, ImportChange
from assets.postgresql.statistics import note_growth

# Values of these go to the database as they are.
_PLAIN = (models.FloatField, models.CharField, models.TextField, models.IntegerField, models.ForeignKey)

Conflict = tuple[Any, str, str]


def insert(origin: Import, records: Sequence[Any]) -> list[Conflict]:
    """Store new records of one model, and return those that the database refused."""
    if not records:
        return []
    model = type(records[0])
    for record in records:
        record.origin_id = origin.pk
        record.derive()
    conflicts = _as_many_as_fit(records, _insert)
    for table in _tables(model):
        note_growth(table, len(records))
    model.raise_revisions([record.pk for record in records if not record._state.adding])
    return conflicts


def update(origin: Import, edits: Sequence[tuple[Any, dict[str, Any]]], keep_for_undo: bool = True) -> list[Conflict]:
    """Store changed records of one model, each given with the former values of what changed."""
    if not edits:
        return []
    records = [record for record, _before in edits]
    model = type(records[0])
    for record in records:
        record.derive()
    with model.changing([record.pk for record in records]):
        conflicts = _as_many_as_fit(records, _update)
    refused = {record.pk for record, _column, _message in conflicts}
    done = [(record, before) for record, before in edits if record.pk not in refused]
    model.history.bulk_history_create(
        [record for record, _before in done],
        update=True,
        default_user=origin.undone_by or origin.imported_by,
        default_change_reason=origin.file_name[:100],
    )
    if keep_for_undo:
        ImportChange.objects.bulk_create(ImportChange.of(origin, record, before) for record, before in done)
    return conflicts


def _as_many_as_fit(records: Sequence[Any], write: Callable[[Sequence[Any]], None]) -> list[Conflict]:
    def left_over(some: Sequence[Any]) -> list[Any]:
        try:
            with transaction.atomic():
                write(some)
        except IntegrityError:
            half = len(some) // 2
            return left_over(some[:half]) + left_over(some[half:]) if half else list(some)
        return []

    # Renumbered rows may each need the key that another is about to give up.
    waiting = left_over(records)
    while waiting and len(still := left_over(waiting[::-1])) < len(waiting):
        waiting = still
    return [_conflict(record) for record in waiting]


def _conflict(record: Any) -> Conflict:
    try:
        record.validate_unique()
        record.validate_constraints()
    except ValidationError as error:
        column, messages = next(iter(error.message_dict.items()))
        return record, column.replace("__all__", ""), " ".join(messages)
    return record, "", _("This row conflicts with a stored record.")


def _tables(model: Any) -> list[Any]:
    """An asset lies in two tables: the common one first."""
    return [*reversed(model._meta.all_parents), model]


def _insert(records: Sequence[Any]) -> None:
    connection = connections["default"]
    quote = connection.ops.quote_name
    root, *children = _tables(type(records[0]))
    last = root._base_manager.aggregate(last=models.Max("pk"))["last"] or 0
    keys: list[int] = []
    for table in (root, *children):
        fields = [each for each in table._meta.local_concrete_fields if not each.primary_key]
        # Binding a NULL costs more than binding a value, and most of a record's columns are unknown.
        fields = [each for each in fields if not _is_unknown_in_all(each, records)]
        names, rows = [each.column for each in fields], _prepared(records, fields, adding=True)
        if table is not root:
            names, rows = [*names, table._meta.pk.column], [(*row, key) for row, key in zip(rows, keys, strict=True)]
        marks = ", ".join(["%s"] * len(names))
        with connection.cursor() as cursor:
            statement = f"INSERT INTO {quote(table._meta.db_table)} ({', '.join(map(quote, names))}) VALUES ({marks})"
            cursor.executemany(statement, rows)
        if table is root:
            added = root._base_manager.filter(pk__gt=last, origin=records[0].origin_id)
            keys = list(added.order_by("pk").values_list("pk", flat=True))
    for record, key in zip(records, keys, strict=True):
        record.id = record.pk = key
        record._state.adding, record._state.db = False, "default"


def _is_unknown_in_all(column: Any, records: Sequence[Any]) -> bool:
    if not column.null or column.has_db_default() or not isinstance(column, _PLAIN):
        return False
    return set(map(itemgetter(column.attname), map(vars, records))) == {None}


def _update(records: Sequence[Any]) -> None:
    connection = connections["default"]
    quote = connection.ops.quote_name
    for table in _tables(type(records[0])):
        fields = [each for each in table._meta.local_concrete_fields if not each.primary_key]
        fields = [each for each in fields if each.name != "revision"]
        settings = ", ".join(f"{quote(each.column)} = %s" for each in fields)
        with connection.cursor() as cursor:
            cursor.executemany(
                f"UPDATE {quote(table._meta.db_table)} SET {settings} WHERE {quote(table._meta.pk.column)} = %s",
                _prepared(records, [*fields, table._meta.pk], adding=False),
            )


def _prepared(records: Sequence[Any], fields: list[Any], adding: bool) -> list[tuple[Any, ...]]:
    connection = connections["default"]
    columns = []
    for each in fields:
        if isinstance(each, _PLAIN):
            columns.append(list(map(itemgetter(each.attname), map(vars, records))))
            continue
        values = [each.pre_save(record, adding) for record in records]
        if values.count(values[0]) == len(values):
            columns.append([each.get_db_prep_save(values[0], connection)] * len(values))
        else:
            columns.append([each.get_db_prep_save(value, connection) for value in values])
    return list(zip(*columns, strict=True)) or [()] * len(records)


def set_list(origin: Import, record: Any, name: str, keys: list[int], keep_for_undo: bool) -> None:
    """Store a many-to-many relation."""
    before = sorted(getattr(record, name).values_list("pk", flat=True))
    if before != keys:
        getattr(record, name).set(keys)
        if keep_for_undo:
            ImportChange.of(origin, record, {name: before}).save()
