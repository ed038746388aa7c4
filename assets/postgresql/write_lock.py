"""Transactions on the records take turns, on PostgreSQL as they do on SQLite.

What a transaction has read and validated therefore still holds when it commits: two users cannot store overlapping
sections, and two imports cannot both create one row. With one lock, taken first, there is no deadlock either.
Reading outside a transaction never waits.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from django.db import connection, transaction

# Any number would do: PostgreSQL keeps such locks apart for each database.
_KEY = 0
_ALONE = f"SELECT pg_advisory_xact_lock({_KEY})"
_SHARED = f"SELECT pg_advisory_xact_lock_shared({_KEY})"
# Signing in and queueing work go on during a long import.
_NOT_RECORDS = re.compile(r'[^"]*"(django_session|django_tasks_|axes_|analyses_job)')


class _TakingTurns:
    """Sees each statement of one connection, and takes the lock before a transaction's first that needs it."""

    undecided = False

    def __call__(self, execute: Callable[..., Any], sql: Any, params: Any, many: bool, context: Any) -> Any:
        database = context["connection"]
        if database.in_atomic_block:
            self.undecided |= database.connection.info.transaction_status.name == "IDLE"
            if self.undecided and not _NOT_RECORDS.match(str(sql)):
                self.undecided = False
                # One that sets its own isolation, as a backup does, reads a snapshot and holds nobody up.
                if sql != _SHARED and not str(sql).upper().startswith("SET TRANSACTION"):
                    with database.wrap_database_errors:
                        database.connection.execute(_ALONE)
        return execute(sql, params, many, context)


def take_turns(connection: Any, **_signal: Any) -> None:
    wrappers = connection.execute_wrappers
    if connection.vendor == "postgresql" and not any(isinstance(each, _TakingTurns) for each in wrappers):
        wrappers.insert(0, _TakingTurns())


@contextmanager
def shared_transaction() -> Iterator[None]:
    """Waits for edits, but not for others of its kind: each must lock, in order, the assets that it writes for."""
    with transaction.atomic():
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute(_SHARED)
        yield
