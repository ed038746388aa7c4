import json
from argparse import ArgumentParser

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from lxml import html

from assets.models import Asset, Field, Platform
from integrity.commands import Refused, what_if

EXPOSED = {"stretch": "kp 62..78"}


@pytest.fixture(autouse=True)
def ring(study, monkeypatch):
    study("campeche_lines")
    monkeypatch.setattr("integrity.reports.sheet.Sheet.pictures", lambda sheet: [])


def address(code="RING-36"):
    return reverse("what_if", args=[Asset.objects.get(code=code).pk])


def command(capsys, *settings, code="RING-36", kp="70"):
    parser = ArgumentParser()
    what_if.add_arguments(parser)
    what_if.run(parser.parse_args([code, "--kp", kp, "--json", *(f"--set={each}" for each in settings)]))
    return json.loads(capsys.readouterr().out)


def test_the_page_compares_in_the_reader_s_units_and_writes_nothing(client, member):
    client.force_login(member("view_run", "view_pipeline", units="us"))
    with CaptureQueriesContext(connection) as queries:
        response = client.get(address(), EXPOSED | {"concrete_thickness_m": "6"})
    assert all(query["sql"].startswith("SELECT") for query in queries)
    recorded, tried = html.fromstring(response.text).xpath("(//table)[1]/tbody/tr")
    assert "Fail" in recorded.text_content()
    assert "Pass" in tried.text_content()
    assert "Tried here; not on record" in response.text


def test_the_page_needs_permission_and_the_line_s_field(client, member):
    assert client.get(address()).status_code == 302
    elsewhere = Field.objects.create(name="Elsewhere")
    for user, status in (
        (member("view_pipeline"), 403),
        (member("view_run"), 403),
        (member("view_run", "view_pipeline", fields=[elsewhere]), 404),
        (member("view_run", "view_pipeline"), 200),
    ):
        client.force_login(user)
        assert client.get(address()).status_code == status


def test_the_page_copes_with_bad_input_and_bare_records(admin_client):
    for query in (EXPOSED | {"water_depth_m": "-3"}, EXPOSED | {"peak_period_s": "nan"}, {"stretch": "<b>"}):
        assert admin_client.get(address(), query).context["form"].errors
    assert "Not assessable" in admin_client.get(address("SW-01"), {"stretch": "kp 0..22600"}).text
    Platform.objects.create(code="P")
    assert admin_client.get(address("P")).status_code == 404


def test_the_command_tries_each_kind_of_change(capsys):
    assert command(capsys)["remedy"]["count"] == 2
    for settings, verdict in (
        (["mattress_count=2"], "pass"),
        (["mattress_count=2", "mattress_weight_n=1 kN"], "fail"),
        (["concrete_thickness_m=0.15"], "pass"),
        (["embedment_m=12 in"], "pass"),
        (["burial_depth_m=1"], "not_applicable"),
        (["required_safety_factor=0.3"], "pass"),
        (["significant_wave_height_m=1", "current_speed_m_s=0.1"], "pass"),
        (["water_depth_m=80"], "not_assessable"),
        (["wall_thickness_m=0.3"], "not_assessable"),
    ):
        assert command(capsys, *settings)["verdict"] == verdict, settings
    assert command(capsys, "stability_method=stability_static")["method"] == "stability_static"


def test_the_command_refuses_by_name(capsys):
    for settings, options, cause in (
        (["colour=red"], {}, "colour"),
        (["water_depth_m=-1"], {}, "water_depth_m: Expected a value from"),
        (["friction_coefficient=0.5"], {"code": "SW-01"}, "no record to change: soil"),
        ([], {"kp": "9 km"}, "at that KP"),
        ([], {"kp": "here"}, "--kp"),
    ):
        with pytest.raises(Refused, match=cause):
            command(capsys, *settings, **options)


def test_the_page_opens_on_the_stretch_that_fails_worst(admin_client, runs_of):
    runs_of("RING-36", "stability")
    assert admin_client.get(address()).context["form"]["stretch"].value() == EXPOSED["stretch"]
