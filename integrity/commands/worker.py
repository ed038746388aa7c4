"""`integrity worker`"""

import os
import sys
import threading
from argparse import SUPPRESS, ArgumentParser, Namespace

from django.core.management import call_command
from django_tasks import TaskResultStatus
from django_tasks_db.models import DBTaskResult


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--for-server", metavar="ID", help=SUPPRESS)


def run(options: Namespace) -> None:
    more = {}
    if options.for_server:
        more["worker_id"] = options.for_server
        _take_back_jobs(options.for_server)
        threading.Thread(target=_end_with_the_server, daemon=True).start()
    call_command("db_worker", interval=0.3, reload=False, startup_delay=False, verbosity=0, **more)


def _take_back_jobs(worker_id: str) -> None:
    """Jobs that this server's last worker was stopped in are done again."""
    for job in DBTaskResult.objects.filter(status=TaskResultStatus.RUNNING):
        if job.worker_ids[-1:] == [worker_id]:
            DBTaskResult.objects.filter(pk=job.pk).update(status=TaskResultStatus.READY)


def _end_with_the_server() -> None:
    # The pipe closes however the server ends, even when it is killed. An open transaction is rolled back.
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)
