import uuid

import pytest
from django.db import OperationalError

from analyses.models import Anomaly
from assets.models import Asset, Field, Finding, Inspection, Pipeline, Section, Soil, Storm
from tests.builders import days_ago, find, line, survey

SPAN = {"kind": "free_span", "kp_m": 100, "span_length_m": 20}


def test_a_record_is_added_changed_and_deleted_in_its_users_name(api):
    Field.objects.create(name="North")
    added = api.post("pipelines", {"code": " P-1 ", "field": "North", "installed_on": "2001-02-03"})
    address = api.last["Location"]
    assert api.get(address) == added
    assert (added["code"], added["name"], api.last["ETag"]) == ("P-1", None, f'"{added["edition"]}"')
    changed = api.patch(address, {"length_m": 1200, "field": None}, edition=api.last["ETag"])
    assert (changed["length_m"], changed["field"], changed["installed_on"]) == (1200, None, "2001-02-03")
    api.delete(address, edition=changed["edition"])
    api.get(address, 404)
    history = Pipeline.history.order_by("history_id").values_list("history_type", "history_user")
    assert list(history) == [(change, api.user.pk) for change in "+~-"]


def test_the_second_of_two_edits_is_refused(api):
    section = line().sections.get()
    path = f"sections/{section.uid}"
    edition = api.get(path)["edition"]
    section.wall_thickness_m = 0.015
    section.save()
    assert "changed since" in api.patch(path, {"wall_thickness_m": 0.03}, 412, edition)["detail"]
    api.delete(path, 412, edition)
    assert "If-Match" in api.patch(path, {"wall_thickness_m": 0.03}, 428, None)["detail"]
    assert api.get(path)["wall_thickness_m"] == 0.015
    api.patch(path, {"wall_thickness_m": 0.03}, edition=f'"{edition}", W/{api.last["ETag"]}')


@pytest.mark.parametrize(
    ("given", "column", "words"),
    [
        ({"wall_thickness_m": 20}, "wall_thickness_m", "up to 0.5"),
        ({"outer_diameter_m": 0.3, "wall_thickness_m": 0.2}, "wall_thickness_m", "thinner than the pipe's radius"),
        ({"kp_start_m": 500}, "kp_start_m", "overlap"),
        ({"kp_start_m": None}, "kp_start_m", "null"),
        ({"wall_thickness_m": "20 mm"}, "wall_thickness_m", "number"),
        ({"wall_thickness_m": True}, "wall_thickness_m", "number"),
        ({"wall_thickness_m": float("nan")}, "wall_thickness_m", "number"),
        ({"wall_thickness_m": 10**400}, "wall_thickness_m", "large"),
        ({"wall_thickness_mm": 20}, "wall_thickness_mm", "not known"),
        ({"\ud800": 20}, "\ud800", "not known"),
        ({"pipeline": "L-2"}, "pipeline", "No such pipeline"),
        ({"name": "a\0b"}, "name", "Null"),
        ({"placement": "aloft"}, "placement", "Expected any of"),
        ({"coatings": [{"thickness_m": 0.01}]}, "coatings", "Expected"),
        ({"assumed": ["colour"]}, "assumed", "wall_thickness_m"),
    ],
)
def test_bad_input_names_its_column_and_stores_nothing(api, given, column, words):
    line()
    errors = api.post("sections", {"pipeline": "L-1", "kp_start_m": 1000, "kp_end_m": 1000.5} | given, 400)
    assert words in str(errors[column])
    assert Section.objects.count() == 1


def test_a_key_or_a_uid_is_not_used_twice(api):
    first = api.post("pipelines", {"code": "A", "uid": str(uuid.uuid4())})
    assert "code" in api.post("risers", {"code": "A"}, 400)
    assert "uid" in api.post("pipelines", {"code": "B", "uid": first["uid"]}, 400)
    assert "uid" in api.patch(f"pipelines/{first['uid']}", {"uid": str(uuid.uuid4())}, 400)
    change = {"asset": "A", "effective_on": "2020-01-01", "status": "abandoned"}
    api.post("service_changes", change)
    assert "already exists" in api.post("service_changes", change, 400)["non_field_errors"][0]


@pytest.mark.parametrize("body", ["", "{", "[]", "null", "7", '{"code": "A", "code": "B"}', "[" * 100_000, b"\xff\x81"])
def test_a_body_that_is_no_record_is_refused(api, body):
    api.post("pipelines", body, 400)


def test_a_large_body_and_another_format_are_refused(api):
    # Either side of Django's own limit.
    for size in (2_000_000, 3_000_000):
        assert "2 MB" in api.post("pipelines", {"code": "A", "notes": "x" * size}, 413)["detail"]
    assert api.client.post("/api/v1/pipelines/", {"code": "A"}).status_code == 415
    assert not Asset.objects.exists()


def test_a_post_without_the_closing_slash_is_still_a_post(api):
    api.post("/api/v1/pipelines", {"code": "A"})
    assert "detail" in api.get("pipes", 404)


def test_errors_are_in_the_users_language_and_in_si(api_as):
    line()
    api = api_as(superuser=True, language="es", units="us")
    errors = api.post("sections", {"pipeline": "L-1", "kp_start_m": 1000, "kp_end_m": 1001, "water_depth_m": -2}, 400)
    assert "Se esperaba" in errors["water_depth_m"][0]
    assert "2\xa0m" in errors["water_depth_m"][0]
    assert api.post("pipelines", {"code": []}, 400) == {"code": ["Se esperaba un texto."]}


def test_findings_join_the_inspection_of_their_asset_and_date(api, api_as):
    pipeline = line()
    finding = {"asset": "L-1", "inspected_on": days_ago(5), **SPAN}
    assert "kp_m" in api.post("findings", finding | {"kp_m": 5000}, 400)
    assert "may not add" in api_as("add_finding", "view_finding").post("findings", finding, 400)["inspected_on"][0]
    assert not Inspection.objects.exists()
    revision = Asset.objects.get().revision
    first, second = (api.post("findings", finding) for _ in range(2))
    assert first["inspection"] == second["inspection"] == str(Inspection.objects.get().uid)
    assert Asset.objects.get().revision > revision

    by_diver = survey(pipeline, 5, survey_type="diver")
    assert "Several" in api.post("findings", finding, 400)["inspection"][0]
    assert api.post("findings", finding | {"survey_type": "diver"})["inspection"] == str(by_diver.uid)
    assert api.post("findings", {"inspection": by_diver.uid, **SPAN})["asset"] == "L-1"
    assert "inspected_on" in api.post(
        "findings", finding | {"inspection": by_diver.uid, "inspected_on": "2020-01-01"}, 400
    )
    assert list(api.post("findings", SPAN, 400)) == ["asset", "inspected_on"]


def test_a_finding_is_withdrawn_but_neither_deleted_nor_moved_to_another_asset(api):
    path = f"findings/{find(survey(line(), 5), **SPAN).uid}"
    elsewhere = survey(line("L-2"), 5)
    api.delete(path, 403)
    api.patch(path, {"asset": "L-2"}, 400)
    api.patch(path, {"inspection": elsewhere.uid}, 400)
    api.patch(path, {"withdrawn_reason": "Misread"})
    assert Finding.objects.values_list("asset__code", "withdrawn_reason").get() == ("L-1", "Misread")


def test_a_record_that_others_rest_on_is_kept(api, api_as):
    surveyed, bare = line(), line("L-2")
    find(survey(surveyed, 5), **SPAN)
    assert "findings (1), inspections (1)" in api.delete(f"pipelines/{surveyed.uid}", 409)["detail"]
    assert "section" in api_as("view_pipeline", "delete_pipeline").delete(f"pipelines/{bare.uid}", 403)["detail"]
    assert Section.objects.count() == 2
    api.delete(f"pipelines/{bare.uid}")


def test_an_anomaly_is_closed_only_with_a_reason_and_keeps_the_event(api):
    line()
    path = f"anomalies/{api.post('anomalies', {'asset': 'L-1', 'title': 'Anchor drag', 'priority': 'low'})['uid']}"
    assert "closed_on" in api.patch(path, {"closed_on": days_ago(0), "closure_reason": "Gone"}, 400)
    api.delete(path, 403)
    api.post(f"{path}/close", {"reason": " "}, 400, "*")
    assert api.post(f"{path}/close", {"reason": "Surveyed"}, 200, "*")["closure_reason"] == "Surveyed"
    api.post(f"{path}/close", {"reason": "Again"}, 400, "*")
    assert api.post(f"{path}/reopen", "", 200, "*")["closed_on"] is None
    assert list(Anomaly.objects.get().events.values_list("kind", "user")) == [
        (kind, api.user.pk) for kind in ("closed", "reopened")
    ]


def test_a_limited_user_writes_only_within_their_fields(api_as):
    own, other = (Field.objects.create(name=name) for name in ("Own", "Other"))
    mine, _theirs = line("MINE", field=own), line("THEIRS", field=other)
    Soil.objects.create(name="Their clay", field=other)
    api = api_as(superuser=True, fields=[own])
    api.post("pipelines", {"code": "NEW", "field": "Own"})
    api.post("thresholds", {"kind": "dent", "priority": "low", "field": "Own"})
    for kind, row in {
        "pipelines": {"code": "NOWHERE"},
        "fields": {"name": "Third"},
        "storm_details": {"code": "AL01"},
        "thresholds": {"kind": "dent", "priority": "high"},
        "damage": {"line": "Unregistered"},
    }.items():
        api.post(kind, row, 403)
    api.patch(f"pipelines/{mine.uid}", {"field": None}, 403)
    assert "No such field" in api.patch(f"pipelines/{mine.uid}", {"field": "Other"}, 400)["field"][0]
    assert "soil" in api.patch(f"sections/{mine.sections.get().uid}", {"soil": "Their clay"}, 400)
    assert "asset" in api.post("findings", {"asset": "THEIRS", "inspected_on": days_ago(1), **SPAN}, 400)
    assert dict(Asset.objects.values_list("code", "field__name")) == {"MINE": "Own", "NEW": "Own", "THEIRS": "Other"}
    assert not Storm.objects.exists()


def test_a_time_with_no_zone_is_utc_and_a_fix_does_not_rename_its_storm(api, settings):
    settings.TIME_ZONE = "America/Mexico_City"
    Storm.objects.create(code="AL01", name="Drill")
    fix = {"storm": "AL01", "time": "2020-08-01T06:00", "latitude_deg": 20, "longitude_deg": -92}
    assert "name" in api.post("storms", fix | {"name": "Other"}, 400)
    assert api.post("storms", fix)["time"] == "2020-08-01T06:00:00Z"


def test_a_busy_database_says_so(api, monkeypatch):
    def locked(*_arguments):
        raise OperationalError("database is locked")

    monkeypatch.setattr(Pipeline, "save", locked)
    assert "Try again" in api.post("pipelines", {"code": "A"}, 503)["detail"]
