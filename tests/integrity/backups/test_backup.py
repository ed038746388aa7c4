"""Backups are made and restored by the real commands, each in a process and a home of its own."""

import hashlib
import json
import os
import shutil
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path
from uuid import uuid4

import pytest
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from django.urls import reverse

from tests.builders import line
from tests.processes import manage

KEPT = Path(__file__).parent / "kept"
FILL = """
from django.core.files.base import ContentFile
from analyses.recompute import recompute
from assets.models import Attachment
from tests.builders import find, line, survey
inspection = survey(line("Línea"), 10)
find(inspection, "leak", 5)
Attachment.attach(inspection, [ContentFile(b"a photograph", "leak.jpg")])
line("Deleted").delete()
recompute()
"""


def done(home, *arguments, **options):
    finished = manage(home, *arguments, **options)
    assert finished.returncode == 0, finished.stderr
    return finished.stdout


def contents(home):
    with closing(sqlite3.connect(home / "integrity.sqlite3")) as database:
        tables = [name for (name,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
        rows = {name: sorted(map(str, database.execute(f'SELECT * FROM "{name}"'))) for name in tables}
    return rows, {path.name: path.read_bytes() for path in home.glob("files/attachments/*")}


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    home = tmp_path_factory.mktemp("original")
    done(home, "shell", "-c", FILL)
    done(home, "backup", home / "backup.zip")
    return home


def rewritten(source, target, change):
    with zipfile.ZipFile(source) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members.pop("manifest.json"))
    change(members, manifest)
    with zipfile.ZipFile(target, "w") as archive:
        for name, content in {**members, "manifest.json": json.dumps(manifest)}.items():
            archive.writestr(name, content)
    return target


def with_sql(script, folder):
    def change(members, manifest):
        (path := folder / "edited.sqlite3").write_bytes(members["database.sqlite3"])
        with closing(sqlite3.connect(path)) as database:
            database.executescript(script)
        members["database.sqlite3"] = path.read_bytes()
        manifest["sha256"]["database.sqlite3"] = hashlib.sha256(path.read_bytes()).hexdigest()

    return change


def test_every_row_and_file_comes_back_and_nothing_is_overwritten_unasked(original, tmp_path):
    done(tmp_path, "restore", original / "backup.zip")
    assert contents(tmp_path) == contents(original) and list(contents(tmp_path)[1].values()) == [b"a photograph"]
    refused = manage(tmp_path, "restore", original / "backup.zip")
    assert refused.returncode == 2 and "--replace" in refused.stderr
    done(tmp_path, "restore", original / "backup.zip", "--replace")
    assert len(list(tmp_path.glob("before-restore-*.zip"))) == 1


@pytest.mark.django_db
@pytest.mark.parametrize(
    ("change", "said"),
    [
        (
            lambda members, manifest: members.update({min(set(members) - {"database.sqlite3"}): b"other"}),
            "attachments/",
        ),
        (lambda members, manifest: members.pop("database.sqlite3"), "damaged"),
        (lambda members, manifest: manifest["sha256"].update({"files/../secret.key": ""}), "secret.key"),
        (lambda members, manifest: manifest.update(format=2), "newer version"),
        (lambda members, manifest: manifest.clear(), "damaged"),
    ],
)
def test_a_damaged_backup_is_refused(original, integrity, tmp_path, change, said):
    assert said in integrity("restore", rewritten(original / "backup.zip", tmp_path / "bad.zip", change), status=2)


@pytest.mark.django_db
def test_half_a_backup_is_refused_and_another_file_is_never_overwritten(original, integrity, tmp_path):
    whole = (original / "backup.zip").read_bytes()
    (tmp_path / "half.zip").write_bytes(whole[: len(whole) // 2])
    assert "damaged" in integrity("restore", "half.zip", status=2)
    (tmp_path / "notes.txt").write_text("Mine")
    with zipfile.ZipFile(tmp_path / "photos.zip", "w") as photos:
        photos.writestr("leak.jpg", "Mine")
    for name in ("notes.txt", "photos.zip"):
        assert "not a backup" in integrity("backup", name, status=2)


@pytest.mark.slow
def test_an_older_backup_is_upgraded_and_a_newer_one_refused(original, tmp_path):
    older = with_sql("DROP TABLE django_session; DELETE FROM django_migrations WHERE app = 'sessions'", tmp_path)
    done(tmp_path / "a", "restore", rewritten(original / "backup.zip", tmp_path / "older.zip", older))
    rows, _files = contents(tmp_path / "a")
    assert rows["django_session"] == [] and rows["assets_finding"] == contents(original)[0]["assets_finding"]
    newer = with_sql("INSERT INTO django_migrations VALUES (NULL, 'assets', '9999_later', '2030')", tmp_path)
    refused = manage(tmp_path / "b", "restore", rewritten(original / "backup.zip", tmp_path / "newer.zip", newer))
    assert refused.returncode == 2 and "newer version" in refused.stderr


@pytest.mark.slow
def test_a_lost_attachment_is_named_and_the_rest_is_saved(original, tmp_path):
    shutil.copytree(original, home := tmp_path / "home", ignore=shutil.ignore_patterns("attachments"))
    finished = manage(home, "backup", tmp_path / "backup.zip")
    assert finished.returncode == 0 and "files are missing" in finished.stderr
    assert "is sound" in done(home, "restore", tmp_path / "backup.zip", "--check")


@pytest.mark.django_db(transaction=True)
def test_an_administrator_downloads_a_backup(admin_client, do_jobs, tmp_path, allow_snapshots):
    # The tests' database is made without migrations, and a backup copies their table too.
    MigrationRecorder(connection).ensure_schema()
    line()
    job = admin_client.post(reverse("backup")).url
    do_jobs()
    (tmp_path / "backup.zip").write_bytes(admin_client.get(f"{job}file/").getvalue())
    with closing(
        sqlite3.connect(zipfile.ZipFile(tmp_path / "backup.zip").extract("database.sqlite3", tmp_path))
    ) as copy:
        assert copy.execute("SELECT code FROM assets_asset").fetchall() == [("L-1",)]
        assert copy.execute("SELECT * FROM django_session").fetchall() == []


@pytest.fixture
def allow_snapshots(monkeypatch, django_db_blocker):
    """Django's tests refuse a connection that the settings do not name."""
    from django.db.backends.base.base import BaseDatabaseWrapper

    monkeypatch.setattr(BaseDatabaseWrapper, "ensure_connection", django_db_blocker._real_ensure_connection)


@pytest.fixture
def postgresql(transactional_db):
    if connection.vendor != "postgresql":
        pytest.skip("The tests are not running on PostgreSQL")
    name = f"restored_{uuid4().hex}"
    with connection.cursor() as cursor:
        cursor.execute(f"CREATE DATABASE {name}")
        yield {"DATABASE_URL": f"{os.environ['DATABASE_URL'].rpartition('/')[0]}/{name}"}
        cursor.execute(f"DROP DATABASE {name}")


def test_an_installation_moves_to_postgresql_and_back(original, postgresql, tmp_path):
    server = tmp_path / "server"
    done(server, "restore", original / "backup.zip", environment=postgresql)
    assert done(server, "status", "--json", environment=postgresql) == done(original, "status", "--json")
    done(server, "backup", tmp_path / "back.zip", environment=postgresql)
    add = "from tests.builders import line; print(line('New').history.count())"
    assert done(server, "shell", "-v0", "-c", add, environment=postgresql) == "1\n"

    done(tmp_path / "laptop", "restore", tmp_path / "back.zip")
    dump = ("dumpdata", "--all", "assets", "analyses", "auth")
    assert json.loads(done(tmp_path / "laptop", *dump)) == json.loads(done(original, *dump))
    assert contents(tmp_path / "laptop")[1] == contents(original)[1]
    assert done(tmp_path / "laptop", "shell", "-v0", "-c", add) == "1\n"


def test_an_upgrade_on_postgresql_waits_to_be_asked_for_and_backs_up_first(original, postgresql, tmp_path):
    done(tmp_path, "restore", original / "backup.zip", environment=postgresql)
    done(tmp_path, "migrate", "sessions", "zero", environment=postgresql)
    assert "integrity migrate" in manage(tmp_path, "status", environment=postgresql).stderr
    done(tmp_path, "migrate", environment=postgresql)
    (before,) = tmp_path.glob("before-upgrade-*.zip")
    done(laptop := tmp_path / "laptop", "restore", before)
    assert done(laptop, "status", "--json") == done(tmp_path, "status", "--json", environment=postgresql)
    assert contents(laptop)[1] == contents(original)[1]


@pytest.mark.parametrize("backup", sorted(KEPT.glob("*.zip")), ids=lambda path: path.stem)
def test_a_kept_backup_of_the_sample_fleet_restores_to_its_verdicts(backup, tmp_path):
    def verdicts(rows):
        # Time, or a later version of a method, makes a verdict stale. The one before is still shown.
        return {row["run"]: [row["asset"], row["last_verdict"] or row["verdict"], row["utilisation"]] for row in rows}

    done(tmp_path, "restore", backup)
    restored = verdicts(row for row in json.loads(done(tmp_path, "status", "--json")) if row["run"])
    assert restored == verdicts(json.loads(backup.with_suffix(".json").read_text(encoding="utf-8")))
