"""Moves a whole database to or from a SQLite file, which is how a backup holds it whatever it came from."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, connections, models, transaction
from django.db.migrations.recorder import MigrationRecorder

from analyses.recompute import Progress
from assets.models.record import batches

SNAPSHOT = "snapshot"
ROWS_AT_A_TIME = 1000
# Sessions, lockouts and waiting work belong to the running installation.
_PASSING = ("django_session", "django_tasks_", "axes_", "analyses_job")


def every_table(registry: Any = apps) -> list[Any]:
    stored = (model for model in registry.get_models(include_auto_created=True) if model._meta.can_migrate(connection))
    return [MigrationRecorder.Migration, *stored]


def _is_passing(model: Any) -> bool:
    return model._meta.db_table.startswith(_PASSING)


@contextmanager
def opened_snapshot(path: Path) -> Iterator[Any]:
    # A scratch file: if the work stops, it is thrown away.
    options = {"init_command": "PRAGMA journal_mode=OFF; PRAGMA synchronous=OFF"}
    described = {"ENGINE": "django.db.backends.sqlite3", "NAME": path, "OPTIONS": options}
    connections.settings[SNAPSHOT] = connections.configure_settings({"default": described})["default"]
    try:
        yield connections[SNAPSHOT]
    finally:
        connections[SNAPSHOT].close()
        del connections[SNAPSHOT], connections.settings[SNAPSHOT]


def write_snapshot(path: Path, tables: list[Any], progress: Progress | None) -> None:
    """The database as it was at one instant. Nobody waits for it."""
    if connection.vendor == "sqlite":
        connection.ensure_connection()
        with closing(sqlite3.connect(path)) as copy, connection.wrap_database_errors:
            connection.connection.backup(copy)
            emptying = (f'DELETE FROM "{model._meta.db_table}"' for model in filter(_is_passing, tables))
            copy.executescript("; ".join(["PRAGMA journal_mode=OFF", "PRAGMA secure_delete=ON", *emptying]))
        return
    with opened_snapshot(path) as snapshot, transaction.atomic():
        with connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
        with snapshot.schema_editor() as editor:
            for model in tables:
                if not model._meta.auto_created:
                    editor.create_model(model)
            _copy_rows(connection, snapshot, tables, progress)
            _copy_last_keys(snapshot, tables)


def _copy_last_keys(snapshot: Any, tables: list[Any]) -> None:
    """SQLite would otherwise go on from the highest key that is left, and reuse those of deleted records."""
    asked = "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))"
    with connection.cursor() as source, snapshot.cursor() as target:
        target.execute("DELETE FROM sqlite_sequence")
        for meta in (model._meta for model in tables if model._meta.auto_field):
            source.execute(asked, [meta.db_table, meta.auto_field.column])
            target.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [meta.db_table, source.fetchone()[0] or 0])


def load_snapshot(path: Path, progress: Progress | None) -> None:
    """Replace the whole database, in one transaction."""
    if connection.vendor == "sqlite":
        connection.ensure_connection()
        with closing(sqlite3.connect(path)) as copy, connection.wrap_database_errors:
            copy.backup(connection.connection)
        return
    names = [model._meta.db_table for model in every_table()]
    with opened_snapshot(path) as snapshot, transaction.atomic(), connection.cursor() as cursor:
        for statement in connection.ops.sql_flush(no_style(), names):
            cursor.execute(statement)
        _copy_rows(snapshot, connection, every_table(), progress)
        for statement in connection.ops.sequence_reset_sql(no_style(), every_table()):
            cursor.execute(statement)
        _keep_deleted_keys_free(cursor)


def _keep_deleted_keys_free(cursor: Any) -> None:
    """A new record must not take the number, and with it the history, of one that was deleted."""
    for model in every_table():
        if hasattr(model, "history") and not model._meta.parents:
            highest = model.history.aggregate(highest=models.Max("id"))["highest"] or 0
            if highest and not model._base_manager.filter(pk__gte=highest).exists():
                cursor.execute("SELECT setval(pg_get_serial_sequence(%s, 'id'), %s)", [model._meta.db_table, highest])


def _copy_rows(source: Any, target: Any, tables: list[Any], progress: Progress | None) -> None:
    """Below the models' own `save`, which would raise revisions and write history."""
    kept: dict[Any, Any] = {
        model: models.QuerySet(model, using=source.alias) for model in tables if not _is_passing(model)
    }
    done, total = 0, sum(rows.count() for rows in kept.values())
    quote = target.ops.quote_name
    for model, rows in kept.items():
        columns = model._meta.local_concrete_fields
        names, slots = ", ".join(quote(each.column) for each in columns), ", ".join(["%s"] * len(columns))
        values = rows.order_by("pk").values_list(*(each.attname for each in columns))
        for batch in batches(values.iterator(ROWS_AT_A_TIME), ROWS_AT_A_TIME):
            prepared = [[_prepared(*cell, target) for cell in zip(columns, row, strict=True)] for row in batch]
            with target.cursor() as cursor:
                cursor.executemany(f"INSERT INTO {quote(model._meta.db_table)} ({names}) VALUES ({slots})", prepared)
            done += len(batch)
            if progress:
                progress(done, total)


def _prepared(column: Any, value: Any, target: Any) -> Any:
    # In a JSON column that cannot be NULL, `None` is JSON's own null.
    return None if value is None and column.null else column.get_db_prep_value(value, target)
