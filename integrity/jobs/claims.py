"""A worker's hold on a step: a lock that ends with the process, so that a killed worker's step is free at once."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress

from django.conf import settings
from django.db import Error, connection
from filelock import FileLock, Timeout


def claim(step_id: int) -> AbstractContextManager[bool]:
    """Gives False, without waiting, if another worker holds the step."""
    return _in_postgresql(step_id) if connection.vendor == "postgresql" else _in_a_file(step_id)


@contextmanager
def _in_postgresql(step_id: int) -> Iterator[bool]:
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_lock(%s)", [step_id])
        (held,) = cursor.fetchone()
    try:
        yield held
    finally:
        if held:
            # If the connection is lost, so is the lock.
            with suppress(Error), connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [step_id])


@contextmanager
def _in_a_file(step_id: int) -> Iterator[bool]:
    # A lock file cannot safely be deleted, so they are reused. Two steps that share one just take turns.
    lock = FileLock(settings.INTEGRITY_HOME / "locks" / str(step_id % 256), timeout=0)
    with suppress(Timeout):
        lock.acquire()
    try:
        yield lock.is_locked
    finally:
        lock.release()
