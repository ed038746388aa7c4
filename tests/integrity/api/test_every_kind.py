"""What holds for every resource, on the sample fleet."""

import csv
import json

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext
from rest_framework.renderers import JSONRenderer

from analyses.recompute import recompute
from assets.models import Asset, Field
from assets.transfer import export_file, kinds
from integrity.api.resources import RESOURCES
from integrity.api.rows import row_of, with_links
from integrity.sample_fleet import load_sample_fleet

LISTS = [name for name, resource in RESOURCES.items() if hasattr(resource, "list") and name != "triage"]
COMMON = ("risk_matrix", "storm_details", "storms", "thresholds", "triage_settings", "waves")


@pytest.fixture(scope="module", autouse=True)
def fleet(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), transaction.atomic():
        load_sample_fleet()
        recompute(Asset.objects.filter(code="RING-36"))
        yield
        transaction.set_rollback(True)


@pytest.fixture(scope="module")
def rows(fleet):
    """The first row of each kind that has any."""
    firsts = {kind: with_links(model.objects.order_by("pk")).first() for kind, model in kinds().items()}
    return {kind: json.loads(JSONRenderer().render(row_of(first))) for kind, first in firsts.items() if first}


def test_a_row_has_the_names_and_the_values_of_an_export(rows, tmp_path):
    assert len(rows) > 25
    for kind, row in rows.items():
        export_file(kind, tmp_path / "kind.csv")
        with (tmp_path / "kind.csv").open(encoding="utf-8-sig", newline="") as stream:
            written = next(each for each in csv.DictReader(stream) if each["uid"] == row["uid"])
        assert [*written, "edition"] == list(row), kind
        for name, text in written.items():
            if type(row[name]) in (float, int):
                assert float(text) == row[name], (kind, name)
            elif not isinstance(row[name], list | bool):
                assert text.removeprefix("'") == (row[name] or ""), (kind, name)


def test_a_row_sent_back_as_it_came_changes_nothing(api, rows):
    revisions = list(Asset.objects.values_list("revision"))
    for kind, row in rows.items():
        assert api.patch(f"{kind}/{row['uid']}", row, edition=row["edition"]) == row
    assert list(Asset.objects.values_list("revision")) == revisions


def test_a_row_that_is_deleted_can_be_posted_again(api, rows):
    posted = 0
    for kind, row in rows.items():
        with transaction.atomic():
            answer = api.client.delete(f"/api/v1/{kind}/{row['uid']}/", headers={"If-Match": row["edition"]})
            assert answer.status_code in (204, 403, 409), kind
            if answer.status_code == 204:
                assert api.post(kind, row) | {"edition": ""} == row | {"edition": ""}
                posted += 1
            transaction.set_rollback(True)
    assert posted > 15


def test_a_list_makes_as_many_queries_for_a_hundred_rows_as_for_one(api):
    api.get("fields")
    for name in LISTS:
        counts = []
        for size in (1, 100):
            with CaptureQueriesContext(connection) as queries:
                api.get(name, page_size=size)
            counts.append(len(queries))
        assert counts[1] <= counts[0] + (name == "verdicts") <= 6, name


def test_nothing_answers_without_signing_in_or_without_permission(api_as, client, rows):
    nobody = api_as()
    for name in ("", "schema/", *(f"{name}/" for name in RESOURCES if name != "jobs")):
        assert client.get(f"/api/v1/{name}").status_code == client.post(f"/api/v1/{name}").status_code == 401
    for name in LISTS:
        nobody.get(name, 403)
    for kind, row in rows.items():
        nobody.get(f"{kind}/{row['uid']}", 403)


def test_a_viewer_writes_nothing(api_as, rows):
    viewer = api_as(*(f"view_{model._meta.model_name}" for model in kinds().values()))
    for kind, row in rows.items():
        viewer.post(kind, row, 403)
        viewer.patch(f"{kind}/{row['uid']}", {"notes": "Mine"}, 403)
        viewer.delete(f"{kind}/{row['uid']}", 403)


def test_a_user_of_another_field_reads_only_what_is_common_and_writes_none_of_it(api, api_as, rows):
    stranger = api_as(superuser=True, fields=[Field.objects.create(name="Elsewhere")])
    assert {name for name in LISTS if stranger.get(name)["count"]} <= {"fields", *COMMON}
    assert [row["name"] for row in stranger.rows("fields")] == ["Elsewhere"]
    for kind, row in rows.items():
        path, status = f"{kind}/{row['uid']}", 403 if kind in COMMON else 404
        stranger.get(path, 200 if kind in COMMON else 404)
        stranger.patch(path, {"notes": "Mine"}, status)
        stranger.delete(path, status)
    stranger.get(f"runs/{api.rows('runs')[0]['id']}", 404)
