"""Shares a command's batches among the cores of its machine."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from multiprocessing import get_context, parent_process
from threading import Thread
from typing import TypeVar

import django
from django.db import connection
from django.utils.translation import gettext as _

Batch = TypeVar("Batch")
Done = TypeVar("Done")

# Each takes a few hundred megabytes.
MOST_PROCESSES = 4


def shared_map(work: Callable[[Batch], Done], batches: Sequence[Batch], share: bool) -> Iterator[Done]:
    """Like `map`. Starting other processes takes seconds, so the caller says whether that pays."""
    processes = min(os.cpu_count() or 1, MOST_PROCESSES)
    # Another process would not see what an open transaction or a database in memory holds.
    private = connection.in_atomic_block or getattr(connection, "is_in_memory_db", bool)()
    if not share or private or processes == 1:
        yield from map(work, batches)
        return
    pool = ProcessPoolExecutor(processes, get_context("spawn"), _start, (connection.settings_dict["NAME"],))
    try:
        yield from pool.map(work, batches)
    except BrokenExecutor as error:
        raise ChildProcessError(_("A process was stopped, perhaps for lack of memory. Try again.")) from error
    finally:
        pool.shutdown(cancel_futures=True)


def _start(database: str) -> None:
    Thread(target=_end_with_parent, daemon=True).start()
    django.setup()
    connection.settings_dict["NAME"] = database


def _end_with_parent() -> None:
    """A pool whose command was killed would wait for work for ever."""
    if parent := parent_process():
        parent.join()
        os._exit(1)
