"""Reads the variables that choose an installation's servers. They may hold passwords, so no message repeats them."""

import os
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured

from integrity.wording import _, translator

# PostgreSQL then notices within a minute that a machine is gone, and frees the locks that it held.
_KEEPALIVE = "-c tcp_keepalives_idle=30 -c tcp_keepalives_interval=10 -c tcp_keepalives_count=3"


def database(home: Path) -> dict[str, Any]:
    schemes = ("postgres", "postgresql", "sqlite")
    url = _url("DATABASE_URL", schemes, example="postgres://user:password@host/integrity")
    chosen: dict[str, Any] = {"NAME": home / "integrity.sqlite3"}
    if url:
        chosen = environ.Env.db_url_config(os.environ["DATABASE_URL"])
    if not url or url.scheme == "sqlite":
        # Without these, the server and its worker fail with "database is locked" when both write.
        options = {"transaction_mode": "IMMEDIATE", "timeout": 60, "init_command": "PRAGMA journal_mode=WAL"}
        return chosen | {"ENGINE": "django.db.backends.sqlite3", "OPTIONS": options}
    _require("DATABASE_URL", module="psycopg", extra="postgres")
    options = {"connect_timeout": 10, **chosen.get("OPTIONS", {})}
    options["options"] = f"{_KEEPALIVE} {options.get('options', '')}".strip()
    return chosen | {"OPTIONS": options, "CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}


def redis_url() -> str:
    if _url("REDIS_URL", ("redis", "rediss", "unix"), example="redis://:password@host:6379/0"):
        _require("REDIS_URL", module="django_tasks_rq", extra="rq")
    return os.environ.get("REDIS_URL", "")


def public_url() -> SplitResult | None:
    """Where users reach the site, when a TLS proxy stands before it."""
    example = "https://integrity.example.com"
    url = _url("INTEGRITY_URL", ("https",), example)
    if url and (not url.hostname or url.username or url.path.strip("/") or url.query):
        raise _malformed("INTEGRITY_URL", example)
    return url


def log_handler(home: Path) -> dict[str, Any]:
    place = os.environ.get("INTEGRITY_LOG") or home / "integrity.log"
    if place == "-":
        return {"class": "logging.StreamHandler"}
    if not Path(place).parent.is_dir() or Path(place).is_dir():
        raise _malformed("INTEGRITY_LOG", str(home / "integrity.log"))
    # It opens the file anew once logrotate has moved it.
    return {"class": "logging.handlers.WatchedFileHandler", "filename": place, "encoding": "utf-8", "delay": True}


def _url(variable: str, schemes: tuple[str, ...], example: str) -> SplitResult | None:
    if not (text := os.environ.get(variable)):
        return None
    try:
        url = urlsplit(text)
        if url.scheme in schemes and url.port != 0:
            return url
    except ValueError:
        pass
    raise _malformed(variable, example)


def _malformed(variable: str, example: str) -> ImproperlyConfigured:
    message = _("%(variable)s cannot be used. Expected a value such as %(example)s")
    return _refusal(message, variable=variable, example=example)


def _require(variable: str, module: str, extra: str) -> None:
    if not find_spec(module):
        message = _("%(variable)s is set, but what it needs is not installed. Install %(package)s.")
        raise _refusal(message, variable=variable, package=f"offshore-integrity[{extra}]")


def _refusal(message: str, **details: str) -> ImproperlyConfigured:
    return ImproperlyConfigured(translator(os.environ.get("INTEGRITY_LANGUAGE", "en"))(message) % details)
