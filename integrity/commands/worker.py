"""`integrity worker`"""

import logging
import os
import sys
import threading
import time
from argparse import SUPPRESS, ArgumentParser, Namespace

from django.conf import settings
from django.core.management import call_command
from django.db import InterfaceError, OperationalError, connection
from django.utils.translation import gettext as _

from analyses.assessing import engine_signature
from assets.models import AssetKind
from integrity.commands import Refused
from integrity.jobs.upkeep import keep_up
from integrity.reports.schedules import watch_schedules

logger = logging.getLogger(__name__)


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--for-server", action="store_true", help=SUPPRESS)


def run(options: Namespace) -> None:
    if options.for_server:
        threading.Thread(target=_end_with_the_server, daemon=True).start()
    # Loads the checks and their methods, so that the first job does not wait for that.
    for kind in AssetKind.values:
        engine_signature(kind)
    for routine in (keep_up, watch_schedules):
        threading.Thread(target=routine, daemon=True).start()
    if settings.REDIS_URL:
        _work_for_rq()
    else:
        _work_for_the_database()
    # Python's own ending can wait for ever on a lock of Redis's client, held by a thread that it has stopped.
    os._exit(0)


def _work_for_the_database() -> None:
    while True:
        try:
            call_command("db_worker", queue_name="*", interval=0.3, reload=False, startup_delay=False, verbosity=0)
            return
        except (OperationalError, InterfaceError) as error:
            # PostgreSQL may be restarting, or a long import may hold SQLite.
            logger.warning("The worker waits for the database: %s", error)
            connection.close()
            time.sleep(5)


def _work_for_rq() -> None:
    from django_rq.workers import get_worker
    from redis import RedisError

    try:
        get_worker(*settings.QUEUE_NAMES).work(logging_level="WARNING")
    except RedisError as error:
        raise Refused(_("Redis cannot be used: %(error)s") % {"error": error}) from error


def _end_with_the_server() -> None:
    # The pipe closes however the server ends, even when it is killed. An open transaction is rolled back.
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)
