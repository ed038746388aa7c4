"""A killed command, a full disk and a busy database lose nothing."""

import json
import sqlite3
import time
import zipfile
from contextlib import closing

import pytest

from tests.processes import manage, start

resource = pytest.importorskip("resource")
pytestmark = pytest.mark.slow

# Enough lines for a recompute to be shared among processes.
LINES, FINDINGS = 1000, 30_000


def ask(path, query):
    with closing(sqlite3.connect(path if path.is_file() else path / "integrity.sqlite3", timeout=60)) as database:
        return database.execute(query).fetchone()[0]


def kill_when(process, condition):
    with process:
        while not condition():
            assert process.poll() is None, "It finished before it could be killed."
            time.sleep(0.002)
        process.kill()
    assert process.returncode == -9


def disk_full_at(size):
    """No file can grow past this size, which is what a full disk looks like to the one who writes."""
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


@pytest.fixture
def home(tmp_path):
    (tmp_path / "pipelines.csv").write_text("code,length_m\n" + "".join(f"L{n},50000\n" for n in range(LINES)))
    rows = "".join(f"L1,2020-01-01,girth_weld,{n}\n" for n in range(FINDINGS))
    (tmp_path / "findings.csv").write_text("asset,inspected_on,kind,kp_m\n" + rows)
    assert manage(tmp_path, "import", "pipelines", tmp_path / "pipelines.csv").returncode == 0
    return tmp_path


def test_an_import_that_is_killed_or_runs_out_of_disk_leaves_nothing(home):
    importing, log = ("import", "findings", home / "findings.csv"), home / "integrity.sqlite3-wal"
    kill_when(start(home, *importing), lambda: log.exists() and log.stat().st_size > 1_000_000)
    assert ask(home, "PRAGMA integrity_check") == "ok"
    full = manage(home, *importing, preexec_fn=disk_full_at(2_000_000))
    assert full.returncode == 2 and "Traceback" not in full.stderr
    assert [ask(home, f"SELECT count(*) FROM assets_{name}") for name in ("finding", "inspection", "import")] == [
        0,
        0,
        1,
    ]
    assert json.loads(manage(home, *importing, "--json").stdout)["created"] == FINDINGS


def test_a_recompute_that_is_killed_or_runs_out_of_disk_is_finished_by_the_next(home):
    full = manage(home, "recompute", preexec_fn=disk_full_at(50_000))
    assert full.returncode == 2 and "Traceback" not in full.stderr
    kill_when(start(home, "recompute"), lambda: ask(home, "SELECT count(*) FROM analyses_assessment"))
    assert 0 < ask(home, "SELECT count(*) FROM analyses_assessment") < LINES
    assert manage(home, "recompute").returncode == 0
    verdicts = json.loads(manage(home, "status", "--json").stdout)
    assert len({row["asset"] for row in verdicts if row["verdict"] == "not_assessable"}) == LINES
    assert ask(home, "SELECT count(*) FROM analyses_run") == len(verdicts)


def test_a_backup_that_is_killed_or_runs_out_of_disk_spares_the_last_one(home):
    backup = home / "backup.zip"
    assert manage(home, "backup", backup).returncode == 0
    last = backup.read_bytes()
    assert manage(home, "import", "findings", home / "findings.csv").returncode == 0
    kill_when(start(home, "backup", backup), (home / ".backup.zip.part" / "backup.zip").exists)
    full = manage(home, "backup", backup, preexec_fn=disk_full_at(200_000))
    assert full.returncode == 2 and "backup.zip" in full.stderr and "Traceback" not in full.stderr
    assert backup.read_bytes() == last and not list(home.glob(".*.part"))

    full = manage(home, "restore", backup, "--replace", preexec_fn=disk_full_at(200_000))
    assert full.returncode == 2 and "Traceback" not in full.stderr
    assert ask(home, "SELECT count(*) FROM assets_finding") == FINDINGS


WRITER = """
from itertools import count
from django.db import transaction
from tests.builders import line
for number in count():
    with transaction.atomic():
        line(f"W{number}")
"""


def test_a_backup_taken_while_someone_writes_is_of_one_instant(home):
    written = "SELECT count(*) FROM assets_asset WHERE code LIKE 'W%'"
    with start(home, "shell", "-c", WRITER) as writer:
        try:
            while not ask(home, written):
                assert writer.poll() is None
                time.sleep(0.05)
            assert manage(home, "backup", home / "backup.zip").returncode == 0
            assert writer.poll() is None
        finally:
            writer.kill()
    with zipfile.ZipFile(home / "backup.zip") as archive:
        archive.extract("database.sqlite3", home / "copy")
    copy = home / "copy" / "database.sqlite3"
    assert 0 < ask(copy, written) == ask(copy, "SELECT count(*) FROM assets_section") < ask(home, written)
