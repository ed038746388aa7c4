"""Several connections at once. These mean most on PostgreSQL, which has no single writer of its own."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest
from django.core.exceptions import ValidationError
from django.db import connection, transaction

from analyses import recompute as recomputing
from analyses.models import Result, Run
from analyses.recompute import recompute
from analyses.standing import stale_assets
from assets.models import Asset, Finding, Pipeline, Section
from assets.transfer import import_file
from integrity.jobs import submit
from integrity.jobs.claims import claim
from integrity.pages.recompute import recompute_job
from tests.builders import find, line, saved, survey

pytestmark = pytest.mark.django_db(transaction=True)
on_postgresql = pytest.mark.skipif(connection.vendor != "postgresql", reason="SQLite has one writer at a time")


def together(*works):
    def on_its_own_connection(work):
        try:
            return work()
        finally:
            connection.close()

    with ThreadPoolExecutor(len(works)) as pool:
        return list(pool.map(on_its_own_connection, works))


@contextmanager
def after(monkeypatch, name, then):
    """Recompute does `then()` each time that it has called its function of this name."""
    usual = getattr(recomputing, name)
    with monkeypatch.context() as patch:
        patch.setattr(recomputing, name, lambda *given, **options: (usual(*given, **options), then())[0])
        yield


def test_of_two_sections_that_overlap_only_one_is_stored():
    pipeline = saved(Pipeline(code="L-1", length_m=1000))

    @transaction.atomic
    def add(start_m):
        section = Section(pipeline=pipeline, kp_start_m=start_m, kp_end_m=start_m + 500)
        try:
            section.validate_constraints()
        except ValidationError:
            return "refused"
        time.sleep(0.3)
        section.save()
        return "saved"

    assert sorted(together(lambda: add(0), lambda: add(100))) == ["refused", "saved"]


def test_edits_that_cross_neither_deadlock_nor_lose_a_change():
    keys = [line(code).sections.get().pk for code in "AB"]

    @transaction.atomic
    def thicken(order):
        for key in order:
            section = Section.objects.get(pk=key)
            section.wall_thickness_m += 0.001
            section.save()
            time.sleep(0.2)

    together(lambda: thicken(keys), lambda: thicken(keys[::-1]))
    assert list(Section.objects.values_list("wall_thickness_m", flat=True)) == pytest.approx([0.022, 0.022])


def test_a_file_imported_twice_at_once_is_stored_once(tmp_path):
    line()
    path = tmp_path / "findings.csv"
    path.write_text("asset,inspected_on,kind,kp_m\n" + "".join(f"L-1,2020-01-01,girth_weld,{n}\n" for n in range(50)))
    outcomes = together(*[lambda: import_file("findings", path, progress=lambda *_done: time.sleep(0.1))] * 2)
    assert sorted((each.created, each.unchanged) for each in outcomes) == [(0, 50), (50, 0)]
    assert Finding.objects.count() == 50


def test_two_recomputes_of_one_asset_store_each_run_once(monkeypatch):
    line()
    with after(monkeypatch, "assess", threading.Barrier(2, timeout=60).wait):
        counts = together(recompute, recompute)
    assert sorted(each.computed for each in counts) == [0, Run.objects.count()]
    assert Run.objects.count() == Result.objects.count() > 0


def test_a_recompute_that_begins_while_another_commits_stores_nothing_again(monkeypatch):
    line()
    written, read = threading.Event(), threading.Event()
    with (
        after(monkeypatch, "track", lambda: (written.set(), read.wait(60))),
        after(monkeypatch, "assess", lambda: written.is_set() and read.set()),
    ):
        together(recompute, lambda: written.wait(60) and recompute())
    assert read.is_set() and Run.objects.count() == Result.objects.count() > 0


def test_an_edit_that_commits_during_a_recompute_ends_stale(monkeypatch):
    line()
    edited, read = threading.Event(), threading.Event()

    @transaction.atomic
    def edit():
        Section.objects.update(wall_thickness_m=0.01)
        edited.set()
        assert read.wait(60)

    with after(monkeypatch, "assess", read.set):
        together(edit, lambda: edited.wait(60) and recompute())
    assert stale_assets(Asset.objects.all()).exists() and recompute().computed


def test_a_finding_deleted_during_a_recompute_does_not_stop_it(monkeypatch):
    find(survey(line(), 5), "crack", 10)
    with after(monkeypatch, "assess", lambda: together(Finding.objects.all().delete)):
        recompute()
    assert not Finding.objects.exists() and recompute(everything=True).computed == 0


def test_a_step_is_held_by_one_worker_at_a_time():
    def is_free():
        with claim(7) as held:
            return held

    with claim(7) as held:
        assert held and together(is_free) == [False]
    assert together(is_free) == [True]


@on_postgresql
def test_an_import_tells_the_planner_of_rows_that_autovacuum_cannot_see(tmp_path):
    path = tmp_path / "pipelines.csv"
    path.write_text("code\n" + "".join(f"L{number}\n" for number in range(300)))
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("ANALYZE assets_asset, assets_pipeline")
        import_file("pipelines", path)
        cursor.execute("SELECT reltuples FROM pg_class WHERE relname IN ('assets_asset', 'assets_pipeline')")
        assert cursor.fetchall() == [(300,), (300,)]


@on_postgresql
def test_workers_store_different_assets_side_by_side(monkeypatch):
    line("A"), line("B")
    recompute()
    Section.objects.update(wall_thickness_m=0.01)
    with after(monkeypatch, "track", threading.Barrier(2, timeout=60).wait):
        counts = together(*(lambda code=code: recompute(Asset.objects.filter(code=code)) for code in "AB"))
    assert counts[0].computed == counts[1].computed > 0


@on_postgresql
def test_a_long_edit_holds_up_neither_reading_nor_signing_in_nor_queueing(client, member):
    user = member(superuser=True)

    def carry_on():
        with connection.cursor() as cursor:
            cursor.execute("SET lock_timeout = '2s'")
        client.force_login(user)
        submit(user, recompute_job, "Recompute", keys=None)
        return client.get("/admin/assets/pipeline/").status_code

    with transaction.atomic():
        line()
        assert together(carry_on) == [200]
