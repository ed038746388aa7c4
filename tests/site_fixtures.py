"""Fixtures for tests that use the database, the pages or a browser."""

import json
import os
import shutil
import threading
from itertools import islice
from unittest import mock
from urllib.parse import urlsplit

import pytest


@pytest.fixture
def study(db):
    """Loads studies of the sample fleet by folder: `study("campeche_lines")`."""
    from assets import transfer
    from integrity.sample_fleet import sample_files

    def load(*folders):
        for path in sample_files():
            if path.parent.name in folders:
                assert not transfer.import_file(path.stem, path).problems

    return load


@pytest.fixture
def runs_of(db):
    """Recomputes an asset, and gives its current runs of one check by subject."""
    from analyses.models import Run
    from analyses.recompute import recompute
    from assets.models import Asset

    def current(code, check):
        recompute(Asset.objects.filter(code=code))
        runs = Run.objects.filter(result__asset__code=code, check_name=check).order_by("result")
        assert not [run for run in runs if "check_broke" in str(run.notes)]
        return {run.subject: run for run in runs}

    return current


@pytest.fixture
def member(db):
    """Makes a user with the permissions named, limited to `fields` if any are given."""
    from django.contrib.auth.models import Permission, User

    from assets.models import Profile

    def make(*codenames, fields=None, superuser=False, **profile):
        user = User.objects.create_user(f"user{User.objects.count()}", is_staff=True, is_superuser=superuser)
        user.user_permissions.set(Permission.objects.filter(codename__in=codenames))
        Profile.objects.create(user=user, limited=fields is not None, **profile).fields.set(fields or [])
        return user

    return make


@pytest.fixture
def command(capsys, monkeypatch, tmp_path):
    """Runs a command in this process, on the tests' database, and gives its output and its errors."""
    from django.utils import translation

    from integrity.cli import main

    monkeypatch.setattr("integrity.database._prepare", lambda to_migrate: None)
    monkeypatch.setenv("INTEGRITY_HOME", str(tmp_path))
    monkeypatch.chdir(tmp_path)

    def run(*arguments, status=0):
        # The demo changes the environment, which later tests' processes would inherit.
        with translation.override("en"), mock.patch.dict(os.environ):
            ended_with = main([str(each) for each in arguments])
        printed = capsys.readouterr()
        assert ended_with == status, printed
        return printed

    return run


@pytest.fixture
def integrity(command):
    """Runs a command, and gives what it answered: text, JSON as values, or the reason for a refusal."""

    def run(*arguments, status=0):
        out, errors = command(*arguments, status=status)
        return errors if status == 2 and not out else json.loads(out) if out[:1] in "[{" and out else out

    return run


def _next_call():
    """Takes the next call off whichever queue the settings choose, and gives the step that it is for."""
    from django.conf import settings
    from django_tasks_db.models import DBTaskResult

    if settings.REDIS_URL:
        from django_rq import get_queue

        for queue in map(get_queue, settings.QUEUE_NAMES):
            if queue.count:
                return queue.fetch_job(queue.pop_job_id()).args
    elif call := DBTaskResult.objects.ready().first():
        call.claim("tests")
        return call.args_kwargs["args"]
    return None


def _do_waiting_jobs(most=None):
    from integrity.jobs.steps import take_step

    for arguments in islice(iter(_next_call, None), most):
        take_step.call(*arguments)


@pytest.fixture
def do_jobs(db):
    """Does the background jobs that are waiting, or with `most` only so many of their steps."""
    return _do_waiting_jobs


@pytest.fixture
def tab(monkeypatch):
    """A Chromium tab. The test fails if a page has a script error or asks anything of another host."""
    from django.db import connections
    from playwright.sync_api import expect, sync_playwright

    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    # Playwright runs an event loop, which Django mistakes for asynchronous code.
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
    expect.set_options(timeout=60_000)
    faults = []

    def note_outsiders(request):
        if urlsplit(request.url).hostname not in ("127.0.0.1", "localhost", None):
            faults.append(request.url)

    with sync_playwright() as playwright:
        offline = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"
        browser = playwright.chromium.launch(executable_path=chromium, args=[offline])
        page = browser.new_page(viewport={"width": 1400, "height": 900})
        page.set_default_timeout(60_000)
        page.on("request", note_outsiders)
        page.on("pageerror", faults.append)
        yield page
        # Those opened under the event loop, which would keep PostgreSQL from dropping the tests' database.
        connections.close_all()
    assert faults == []


@pytest.fixture
def browse(live_server, transactional_db, client, tab):
    """`browse(user, path)` opens a page as that user and gives the tab. A worker does the jobs meanwhile."""
    from django.db import connection

    finished = threading.Event()

    def work():
        while not finished.wait(0.1):
            _do_waiting_jobs()
        connection.close()

    def open_as(user, path="/admin/"):
        client.force_login(user)
        tab.context.add_cookies([{"name": "sessionid", "value": client.session.session_key, "url": live_server.url}])
        tab.goto(live_server.url + path)
        return tab

    worker = threading.Thread(target=work)
    worker.start()
    yield open_as
    finished.set()
    worker.join()
