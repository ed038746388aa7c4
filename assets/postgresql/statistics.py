"""Keeps the query planner aware of rows that a transaction has just added."""

from typing import Any

from django.db import connection

FEWEST_ROWS = 200


def note_growth(model: Any, added: int) -> None:
    """Autovacuum sees only committed rows. Taking a large table for empty, the planner can spend minutes on a join."""
    if connection.vendor != "postgresql" or added < FEWEST_ROWS:
        return
    table = connection.ops.quote_name(model._meta.db_table)
    with connection.cursor() as cursor:
        cursor.execute("SELECT reltuples FROM pg_class WHERE oid = %s::regclass", [table])
        if cursor.fetchone()[0] < added:
            cursor.execute(f"ANALYZE {table}")
