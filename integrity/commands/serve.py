"""`integrity serve`"""

import logging
import os
import signal
import subprocess
import sys
import threading
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.core.wsgi import get_wsgi_application
from django.utils.translation import gettext as _
from waitress import create_server

from integrity.commands import Refused, tell, user
from integrity.home import PACKAGE

logger = logging.getLogger(__name__)

LOOPBACK, PORT, ADMINISTRATOR = "127.0.0.1", 8000, "admin"


def port_number(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise ArgumentTypeError(_("Expected a port number up to 65535."))
    return int(text)


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--host", default=LOOPBACK, help=_("the address to listen on"))
    parser.add_argument("--port", type=port_number, default=PORT)
    parser.add_argument(
        "--workers", type=int, choices=range(65), default=1, metavar="N", help=_("how many workers to start with it")
    )


def run(options: Namespace) -> None:
    server = listen(options.host, options.port)
    serve(server, options.host, None if User.objects.exists() else new_password(), options.workers)


def new_password() -> str:
    rights = {"is_staff": True, "is_superuser": True}
    return user.new_password(User.objects.get_or_create(username=ADMINISTRATOR, defaults=rights)[0])


def listen(host: str, port: int) -> Any:
    if host not in ("0.0.0.0", "::"):
        settings.ALLOWED_HOSTS.append(host)
    proxy: dict[str, Any] = {}
    if settings.PUBLIC_URL:
        # From anyone else these headers are dropped, so nobody can claim another's address.
        proxy = {"trusted_proxy": settings.PROXY_ADDRESS, "trusted_proxy_headers": "x-forwarded-for x-forwarded-proto"}
    try:
        return create_server(get_wsgi_application(), host=host, port=port, threads=8, ident="", **proxy)
    except (OSError, ValueError) as error:
        details = {"host": host, "port": port, "reason": getattr(error, "strerror", None) or error}
        raise Refused(_("Cannot listen on %(host)s:%(port)s (%(reason)s). Try another --port.") % details) from None


def serve(server: Any, host: str, password: str | None, workers: int = 1) -> None:
    port = getattr(server, "effective_port", None) or server.effective_listen[0][1]
    with _running_workers(workers):
        signal.signal(signal.SIGTERM, lambda *_signal: sys.exit(0))
        print(_("Address: %(address)s") % {"address": f"http://{f'[{host}]' if ':' in host else host}:{port}/"})
        if password:
            print(_("User: %(user)s") % {"user": ADMINISTRATOR})
            print(_("Password: %(password)s") % {"password": password})
        sys.stdout.flush()
        tell(_("Press Ctrl+C to stop."))
        server.run()


@contextmanager
def _running_workers(count: int) -> Iterator[None]:
    stopping = threading.Event()
    keepers = [threading.Thread(target=_keep_a_worker, args=[stopping]) for _number in range(count)]
    try:
        for keeper in keepers:
            keeper.start()
        yield
    finally:
        stopping.set()


def _keep_a_worker(stopping: threading.Event) -> None:
    command = [sys.executable, "-m", "integrity", "worker", "--for-server"]
    environment = {**os.environ, "INTEGRITY_HOME": str(settings.INTEGRITY_HOME)}
    while not stopping.is_set():
        # Run from the folder above the package, so that a checkout works without being installed.
        with subprocess.Popen(command, stdin=subprocess.PIPE, cwd=PACKAGE.parent, env=environment) as worker:
            while worker.poll() is None and not stopping.wait(1):
                pass
        if not stopping.wait(2):
            logger.warning("A worker ended with status %s, and is replaced", worker.returncode)
