import hashlib

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from analyses.models import Report, TriageRow
from assets.models import Field, StormFix
from tests.builders import days_ago, line

DRILL = {"storm": "EX-DRILL"}


@pytest.fixture
def finish(do_jobs):
    def run(api, path, body="", edition=None, state="done"):
        started = api.post(path, body, 202, edition)
        do_jobs()
        job = started | api.get(started["url"])
        assert job["state"] == state, job["message"]
        return job

    return run


def test_a_storm_is_ranked_and_read_within_the_users_fields(api, api_as, study, finish):
    study("example_storm")
    elsewhere = line("UNPLACED", field=Field.objects.create(name="Elsewhere")).field
    assert "not been ranked" in api.get("triage", 404, **DRILL)["detail"]
    assert "storm" in api.get("triage", 400)
    assert "storm" in api.post("triage", {"storm": "AL00"}, 400)
    api_as().get("triage", 403, **DRILL)
    api_as("view_triage").post("triage", DRILL, 403)
    api_as("view_triage", "add_triage", fields=[]).post("triage", DRILL, 403)

    finish(api, "triage", DRILL)
    rows = api.rows("triage", **DRILL)
    assert [(row["rank"], row["asset"]) for row in rows] == list(TriageRow.objects.values_list("rank", "asset__code"))
    assert (rows[0]["rank"], rows[0]["stale"], rows[-1]["rank"]) == (1, False, None)
    assert rows[0]["reasons"]
    urgency = rows[0]["class"]
    assert api.rows("triage", **DRILL, **{"class": urgency}) == [row for row in rows if row["class"] == urgency]
    assert [row["asset"] for row in api_as("view_triage", fields=[elsewhere]).rows("triage", **DRILL)] == ["UNPLACED"]

    counts = set()
    for size in (1, 100):
        with CaptureQueriesContext(connection) as queries:
            api.get("triage", page_size=size, **DRILL)
        counts.add(len(queries))
    assert len(counts) == 1
    StormFix.objects.update(max_wind_m_s=70)
    assert api.rows("triage", **DRILL)[0]["stale"]


def test_a_working_copy_needs_no_more_than_reading(api_as, finish):
    line()
    api_as().post("reports/working_copy", {"format": "xlsx"}, 403)
    reader = api_as("view_run", read_only=True)
    assert "asset" in reader.post("reports/working_copy", {"format": "xlsx", "asset": "L-2"}, 400)
    assert "starts_on" in reader.post("reports/working_copy", {"format": "pdf", "starts_on": days_ago(-1)}, 400)
    job = finish(reader, "reports/working_copy", {"format": "xlsx", "asset": "L-1", "language": "es"})
    answer = reader.client.get(job["file"], headers={"Accept": "application/octet-stream"})
    assert (answer.getvalue()[:2], answer["Content-Disposition"][-9:]) == (b"PK", '-es.xlsx"')
    assert not Report.objects.exists()


def test_a_report_goes_from_draft_to_issue(api_as, finish, monkeypatch):
    # The files' content has its own tests, and is slow to make.
    monkeypatch.setattr("integrity.documents.render", lambda document, ending, progress: ending.encode())
    own = line(field=Field.objects.create(name="Own")).field
    author = api_as("view_run", "add_run", "view_report", "add_report", "delete_report", fields=[own])
    approver = api_as("view_report", "check_report", "issue_report")
    assert "field" in author.post("reports", {}, 400)
    approver.post("reports", {"field": "Own"}, 403)
    url = finish(author, "reports", {"field": "Own", "commentary": "All quiet"})["report"]
    draft = approver.get(url)
    assert (draft["state"], draft["field"], draft["commentary"]) == ("draft", "Own", "All quiet")
    for file in draft["files"]:
        assert hashlib.sha256(approver.client.get(file["url"]).getvalue()).hexdigest() == file["sha256"]

    stranger = api_as(superuser=True, fields=[])
    assert stranger.rows("reports") == []
    for path in (url, draft["files"][0]["url"]):
        stranger.get(path, 404)
    stranger.post(f"{url}check/", "", 404, draft["edition"])
    author.post(f"{url}check/", "", 403, draft["edition"])

    finish(author, f"{url}prepare/", {"commentary": "One line lacks data"})
    approver.post(f"{url}check/", "", 412, draft["edition"])
    approver.post(f"{url}check/", "", 428, "*")
    edition = approver.get(url)["edition"]
    assert "has to be checked" in finish(approver, f"{url}issue/", edition=edition, state="refused")["message"]
    for step in ("check", "issue"):
        finish(approver, f"{url}{step}/", edition=edition)
    assert [row["issued_name"] for row in author.rows("reports", state="issued")] == [approver.user.username]

    assert "cannot change" in author.delete(url, 400)["detail"]
    revision = finish(author, f"{url}revise/", {"reason": "A late survey"})["report"]
    assert author.get(revision)["revision"] == 1
    approver.delete(revision, 403)
    author.delete(revision)
    assert Report.objects.get().state == "issued"
