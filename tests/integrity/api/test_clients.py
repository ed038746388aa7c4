"""The API as other programs meet it."""

import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import requests
from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.validation import validate_schema
from playwright.sync_api import expect

from analyses.models import Result
from assets.models import Pipeline, Section
from assets.transfer import kinds

MANUAL = Path(__file__).parents[3] / "docs" / "api.md"


def test_the_schema_holds_every_kind(api):
    schema = api.get("schema")
    assert not GENERATOR_STATS
    assert set(api.get("/api/v1/")) > set(kinds())
    assert set(schema["paths"]) > {f"/api/v1/{kind}/{end}" for kind in kinds() for end in ("", "{uid}/")}
    assert not any(each.get("required") for each in schema["paths"]["/api/v1/findings/"]["get"]["parameters"])


@pytest.mark.slow
def test_the_schema_is_valid_openapi(api):
    validate_schema(api.get("schema"))


def test_the_manuals_pandas_example(live_server, transactional_db, api, study, do_jobs, monkeypatch, capsys):
    study("campeche_lines")
    (example,) = re.findall(r"```python\n(.*?)```", MANUAL.read_text("utf-8"), re.DOTALL)
    monkeypatch.setenv("INTEGRITY_TOKEN", api.secret)
    monkeypatch.setenv("no_proxy", "*")
    # Small pages, so that it has to follow `next`; and the worker's turn comes while it waits.
    example = example.replace("http://127.0.0.1:8000", live_server.url).replace('"page_size": 1000', '"page_size": 3')
    names = {"do_jobs": do_jobs}
    exec(example.replace("time.sleep(0.5)", "do_jobs()"), names)
    assert Section.objects.filter(pipeline__code="RING-36").first().concrete_thickness_m == 0.12
    assert sorted(names["verdicts"].run) == sorted(Result.objects.values_list("run", flat=True))
    assert len(names["verdicts"]) > 3
    assert "stability" in capsys.readouterr().out


@pytest.mark.slow
def test_the_swagger_page_reads_and_writes_with_no_outside_request(browse, member):
    tab = browse(member(superuser=True), "/api/v1/docs/#/pipelines/pipelines_create")
    operation = tab.locator("#operations-pipelines-pipelines_create")
    operation.get_by_role("button", name="Try it out").click()
    operation.locator("textarea").fill('{"code": "TRIED"}')
    operation.get_by_role("button", name="Execute").click()
    expect(operation.locator(".live-responses-table .response .response-col_status")).to_have_text("201")
    assert Pipeline.objects.get().code == "TRIED"


@pytest.mark.slow
def test_of_eight_edits_sent_together_from_one_edition_one_is_saved(live_server, transactional_db, api):
    row = api.post("pipelines", {"code": "A"})
    headers = {"Authorization": f"Bearer {api.secret}", "If-Match": row["edition"]}

    def rename(name):
        with requests.Session() as session:
            session.trust_env = False
            url = f"{live_server.url}/api/v1/pipelines/{row['uid']}/"
            return session.patch(url, json={"name": name}, headers=headers, timeout=60).status_code

    with ThreadPoolExecutor(8) as pool:
        statuses = list(pool.map(rename, "abcdefgh"))
    assert sorted(statuses) == [200] + [412] * 7
    assert Pipeline.objects.get().name == "abcdefgh"[statuses.index(200)]
