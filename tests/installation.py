"""A whole installation, with real servers and workers, for the tests and the benchmarks."""

import os
import re
import sqlite3
import time
from contextlib import ExitStack, closing
from http.client import HTTPConnection
from http.cookies import SimpleCookie
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlencode
from uuid import uuid4

from tests import processes


def wait_until(condition, seconds=300):
    end = time.monotonic() + seconds
    while not (answer := condition()):
        assert time.monotonic() < end, "It did not happen in time."
        time.sleep(0.02)
    return answer


class Installation(ExitStack):
    """On leaving it, its processes, home and database go. PostgreSQL and Redis are those that .ci/servers names."""

    def __init__(self, postgresql=False, rq=False, **variables):
        super().__init__()
        self.home, self.variables = Path(self.enter_context(TemporaryDirectory())), variables
        if postgresql:
            server, name = os.environ["DATABASE_URL"].rpartition("/")[0], f"trial_{uuid4().hex}"
            self._on_postgresql(f"{server}/postgres", f"CREATE DATABASE {name}")
            self.callback(self._on_postgresql, f"{server}/postgres", f"DROP DATABASE {name} WITH (FORCE)")
            variables["DATABASE_URL"] = f"{server}/{name}"
        if rq:
            variables["REDIS_URL"] = os.environ["REDIS_URL"]

    def start(self, *arguments, **options):
        options = {"environment": self.variables, "stderr": None} | options
        process = self.enter_context(processes.start(self.home, *arguments, **options))
        self.callback(process.kill)
        return process

    def do(self, *arguments):
        finished = processes.manage(self.home, *arguments, environment=self.variables)
        assert finished.returncode == 0, finished.stderr
        return finished.stdout

    def shell(self, code):
        return self.do("shell", "-v0", "-c", code)

    def serve(self, *arguments):
        """Gives the server's process, and its port."""
        process = self.start("serve", "--port", "0", *arguments)
        return process, int(re.search(r":(\d+)/", process.stdout.readline())[1])

    def ask(self, query):
        """The first value that the query gives."""
        if url := self.variables.get("DATABASE_URL"):
            return self._on_postgresql(url, query)
        with closing(sqlite3.connect(self.home / "integrity.sqlite3", timeout=60)) as database:
            return database.execute(query).fetchone()[0]

    def log(self):
        path = self.home / "integrity.log"
        return path.read_text(encoding="utf-8") if path.exists() else ""

    @staticmethod
    def _on_postgresql(url, statement):
        import psycopg

        with psycopg.connect(url, autocommit=True) as database:
            cursor = database.execute(statement)
            return cursor.fetchone()[0] if cursor.description else None


class Visitor:
    """Keeps cookies, and follows no redirect. A response has its body as `text`."""

    def __init__(self, port, headers=None, connect=HTTPConnection):
        self.port, self.headers, self.connect, self.cookies = port, headers or {}, connect, SimpleCookie()

    def ask(self, method, path, body=None, headers=None):
        cookies = {"Cookie": "; ".join(f"{name}={each.coded_value}" for name, each in self.cookies.items())}
        with closing(self.connect("127.0.0.1", self.port, timeout=300)) as link:
            link.request(method, path, body, cookies | self.headers | (headers or {}))
            response = link.getresponse()
            response.text = response.read().decode(errors="replace")
        for cookie in response.headers.get_all("Set-Cookie", ()):
            self.cookies.load(cookie)
        return response

    def post(self, path, **boxes):
        body = urlencode({"csrfmiddlewaretoken": self.cookies["csrftoken"].value, **boxes})
        return self.ask("POST", path, body, {"Content-Type": "application/x-www-form-urlencoded"})

    def sign_in(self, user, password):
        self.ask("GET", "/admin/login/")
        return self.post("/admin/login/", username=user, password=password)
