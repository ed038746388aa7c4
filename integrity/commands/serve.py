"""`integrity serve`"""

import os
import signal
import socket
import subprocess
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.core.wsgi import get_wsgi_application
from django.utils.translation import gettext as _
from waitress import create_server

from integrity.commands import Refused, tell, user
from integrity.home import PACKAGE

LOOPBACK, PORT, ADMINISTRATOR = "127.0.0.1", 8000, "admin"


def port_number(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise ArgumentTypeError(_("Expected a port number up to 65535."))
    return int(text)


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--host", default=LOOPBACK, help=_("the address to listen on"))
    parser.add_argument("--port", type=port_number, default=PORT)


def run(options: Namespace) -> None:
    server = listen(options.host, options.port)
    serve(server, options.host, None if User.objects.exists() else new_password())


def new_password() -> str:
    rights = {"is_staff": True, "is_superuser": True}
    return user.new_password(User.objects.get_or_create(username=ADMINISTRATOR, defaults=rights)[0])


def listen(host: str, port: int) -> Any:
    if host not in ("0.0.0.0", "::"):
        settings.ALLOWED_HOSTS.append(host)
    try:
        return create_server(get_wsgi_application(), host=host, port=port, threads=8, ident="")
    except (OSError, ValueError) as error:
        details = {"host": host, "port": port, "reason": getattr(error, "strerror", None) or error}
        raise Refused(_("Cannot listen on %(host)s:%(port)s (%(reason)s). Try another --port.") % details) from None


def serve(server: Any, host: str, password: str | None) -> None:
    port = getattr(server, "effective_port", None) or server.effective_listen[0][1]
    name = f"serve-{socket.gethostname()[:40]}-{port}"
    # Run from the folder above the package, so that a checkout works without being installed.
    command = [sys.executable, "-m", "integrity", "worker", "--for-server", name]
    environment = {**os.environ, "INTEGRITY_HOME": str(settings.INTEGRITY_HOME)}
    with subprocess.Popen(command, stdin=subprocess.PIPE, cwd=PACKAGE.parent, env=environment):
        signal.signal(signal.SIGTERM, lambda *_signal: sys.exit(0))
        print(_("Address: %(address)s") % {"address": f"http://{f'[{host}]' if ':' in host else host}:{port}/"})
        if password:
            print(_("User: %(user)s") % {"user": ADMINISTRATOR})
            print(_("Password: %(password)s") % {"password": password})
        sys.stdout.flush()
        tell(_("Press Ctrl+C to stop."))
        server.run()
