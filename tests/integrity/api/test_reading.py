import json

import pytest

from analyses.methods import calculate
from analyses.recompute import recompute
from analyses.status import fleet_status
from assets.models import Asset, Field, Pipeline, Section
from integrity.commands.status import verdict_entry
from tests.builders import days_ago, find, line, survey

MINER = {
    "method": "fatigue_miner",
    "inputs": {"sn_curve": {"name": "api_x"}, "blocks": [{"cycles": 2e6, "stress_range_pa": 1e8}]},
}


def test_pages_hold_every_row_once(api):
    for number in range(5):
        Pipeline.objects.create(code=f"P-{number}")
    page, codes = api.get("pipelines", page_size=2, ordering="-code"), []
    assert (page["count"], page["previous"]) == (5, None)
    while True:
        codes += [row["code"] for row in page["results"]]
        if not page["next"]:
            break
        page = api.get(page["next"])
    assert codes == ["P-4", "P-3", "P-2", "P-1", "P-0"]
    api.get("pipelines", 404, page=2)


def test_filters(api):
    north = line("N", field=Field.objects.create(name="North"), name="100% gas")
    for pipeline, age, places in ((north, 10, (10, 20)), (north, 400, (30,)), (line("S"), 10, (40, None))):
        inspection = survey(pipeline, age)
        for kp_m in places:
            find(inspection, "free_span", kp_m, span_length_m=5)

    def places(**query):
        return [row["kp_m"] for row in api.rows("findings", **query)]

    assert places(asset="N") == places(field="North") == [10, 20, 30]
    assert places(field="") == [40, None]
    assert places(kp_m__gt=10, kp_m__lte=30) == [20, 30]
    assert places(kp_m=[10, 40]) == [10, 40]
    assert places(inspected_on__lt=days_ago(100)) == [30]
    assert places(ordering="-kp_m") == [40, 30, 20, 10, None]
    assert [row["pipeline"] for row in api.rows("sections", asset="S")] == ["S"]
    assert [row["code"] for row in api.rows("pipelines", search="0% G")] == ["N"]


@pytest.mark.parametrize(
    "query",
    [
        {"aset": "N"},
        {"asset__field__name": "North"},
        {"kind__gte": "dent"},
        {"kind": "rust"},
        {"kp_m": "nan"},
        {"kp_m__gte": ""},
        {"asset": "a\0"},
        {"asset": "TYPO"},
        {"field": "Nowhere"},
        {"asset": ["N"] * 101},
        {"inspected_on": "03/04/2020"},
        {"ordering": "inspection__assigned_to__password"},
        {"page_size": 1001},
        {"page": 0},
    ],
)
def test_a_filter_that_is_not_understood_is_refused_and_not_ignored(api, query):
    assert list(api.get("findings", 400, **query)) == list(query)


def test_verdicts_are_those_of_the_status_command_and_follow_the_records(api, study, do_jobs):
    study("campeche_lines")
    never_run = api.rows("verdicts", asset="RING-36")
    assert [(row["verdict"], row["run"]) for row in never_run] == [("stale", None)]

    job = api.post("recompute", {"asset": "RING-36"}, 202)
    assert (job["state"], job["finished"], api.last["Location"]) == ("waiting", False, job["url"])
    do_jobs()
    job = api.get(job["url"])
    assert (job["state"], job["finished"], job["file"]) == ("done", True, None)
    (status,) = fleet_status(Asset.objects.filter(code="RING-36"))
    rows = api.rows("verdicts", asset="RING-36", page_size=1000)
    assert job["result"] == {"computed": len(rows), "unchanged": 0}
    expected = json.loads(json.dumps([verdict_entry("RING-36", each) for each in status.lines]))
    assert sorted(rows, key=lambda row: row["run"]) == sorted(expected, key=lambda row: row["run"])
    failures = [row["run"] for row in rows if row["verdict"] == "fail"]
    check = next(row["check"] for row in rows if row["verdict"] == "fail")
    assert api.rows("verdicts", check=check, utilisation__gt=1, page_size=1000) == [
        row for row in rows if row["check"] == check and (row["utilisation"] or 0) > 1
    ]

    section = api.rows("sections", pipeline="RING-36")[0]
    api.patch(f"sections/{section['uid']}", {"notes": "Checked"})
    assert api.rows("verdicts", verdict="pass") == []
    api.get("verdicts", 400, verdict="")
    stale = api.rows("verdicts", verdict="fail", page_size=1000)
    assert [(row["run"], row["verdict"], row["last_verdict"]) for row in stale] == [
        (run, "stale", "fail") for run in failures
    ]
    run = api.get(f"runs/{failures[0]}")
    assert (run["verdict"], run["verdict_now"], run["computed_by"]) == ("fail", "stale", api.user.username)
    assert run["outputs"]["passes"] is False


def test_a_superseded_run_is_kept_and_no_run_is_written(api):
    line()
    recompute()
    Section.objects.update(wall_thickness_m=0.01)
    recompute()
    old = api.rows("runs", current=False)
    assert old
    assert {run["verdict_now"] for run in old} == {None}
    assert {run["id"] for run in api.rows("runs", current=True)} == {row["run"] for row in api.rows("verdicts")}
    api.post("runs", old[0], 405)
    api.patch(f"runs/{old[0]['id']}", {"verdict": "pass"}, 405)
    api.delete(f"runs/{old[0]['id']}", 405)


def test_a_recompute_needs_permission_keeps_to_the_users_fields_and_is_their_own(api, api_as, do_jobs):
    own = Field.objects.create(name="Own")
    line("MINE", field=own), line("THEIRS")
    api_as("view_run").post("recompute", "", 403)
    limited = api_as("add_run", fields=[own])
    limited.post("recompute", {"asset": "THEIRS"}, 400)
    job = limited.post("recompute", "", 202)
    do_jobs()
    assert {row["asset"] for row in api.rows("runs")} == {"MINE"}
    api.get(job["url"], 404)
    limited.get(f"{job['url']}file/", 404)


def test_calc_answers_as_the_command_does(api_as):
    api = api_as(read_only=True)
    assert api.post("calc", MINER, 200) == calculate(**MINER)
    good, bad = api.post("calc", [MINER, {**MINER, "inputs": {"colour": 1}}], 400)
    assert "damage" in good
    assert set(bad["error"]) == {"field", "message"}
    api.post("calc", [MINER] * 101, 413)
