import json
import re
from argparse import ArgumentParser

import pytest
from django.db import transaction
from django.urls import reverse

from analyses.models import DefectMatch, DefectResult
from analyses.recompute import recompute
from assets import transfer
from assets.models import Finding, Inspection, Pipeline
from integrity.commands import Refused, compare, defects
from integrity.reports.words import admin_url
from integrity.sample_fleet import sample_files
from tests.builders import days_ago

pytestmark = pytest.mark.django_db
VIEWER = ("view_pipeline", "view_run", "view_finding")


@pytest.fixture(scope="module", autouse=True)
def line(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), transaction.atomic():
        for path in sample_files():
            if path.parent.name == "example_corrosion":
                transfer.import_file(path.stem, path)
        recompute()
        yield Pipeline.objects.get()
        transaction.set_rollback(True)


@pytest.fixture(autouse=True)
def no_drawing(monkeypatch):
    monkeypatch.setattr("integrity.documents.charts.to_png", lambda chart: b"")


@pytest.fixture
def runs(line):
    return list(Inspection.objects.filter(survey_type="in_line").order_by("inspected_on"))


@pytest.fixture
def correction_url(runs):
    return reverse(
        "correct_match", args=[DefectResult.objects.filter(match_status="matched")[0].finding_id, runs[0].pk]
    )


def command(module, capsys, *arguments):
    module.add_arguments(parser := ArgumentParser())
    module.run(parser.parse_args(["EX-CORROSION", *arguments]))
    return capsys.readouterr().out


def test_the_pages_need_permission_and_the_lines_field(client, member, line, correction_url):
    urls = [reverse("corrosion", args=[line.pk]), reverse("compare_runs", args=[line.pk]), correction_url]
    engineer = (*VIEWER, "add_defectmatch", "change_defectmatch")
    for user, statuses in (
        (member("view_pipeline"), [403, 403, 403]),
        (member(*VIEWER), [200, 200, 403]),
        (member(*engineer, fields=[]), [404, 404, 404]),
        (member(*engineer, fields=[line.field], language="es"), [200, 200, 200]),
    ):
        client.force_login(user)
        assert [client.get(url).status_code for url in urls] == statuses


def test_a_correction_is_kept_with_its_author_and_makes_the_results_stale(admin_client, line, correction_url):
    assert admin_client.post(correction_url, {"earlier_finding": Finding.objects.first().pk}).status_code == 200
    assert not DefectMatch.objects.exists()
    assert admin_client.post(correction_url, {"earlier_finding": 0, "notes": "Dug up"}).status_code == 302
    match = DefectMatch.objects.get()
    assert (match.earlier_finding, match.history.get().history_user.username) == (None, "admin")
    assert "stale" in admin_client.get(reverse("corrosion", args=[line.pk])).text
    recompute()
    assert DefectResult.objects.get(finding=match.finding).match_status == "new"


def test_runs_in_the_wrong_order_are_refused(admin_client, line, runs):
    asked = {"earlier": runs[1].pk, "later": runs[0].pk}
    assert "Choose an earlier run" in admin_client.get(reverse("compare_runs", args=[line.pk]), asked).text
    assert admin_client.get(reverse("compare_runs", args=[line.pk]), {"earlier": "x"}).status_code == 200


def test_any_match_can_be_reached_by_its_kind_or_its_place(admin_client, line):
    def offered(**asked):
        page = admin_client.get(reverse("compare_runs", args=[line.pk]), asked).text
        return [int(key) for key in re.findall(r"/finding/(\d+)/match/", page)]

    matched = DefectResult.objects.filter(match_status="matched")
    assert {each.finding_id for each in matched} <= set(offered(only="matched"))
    last = matched.latest("kp_m")
    assert offered(only="matched", near_m=f"{last.kp_m} m")[0] == last.finding_id


def test_defects_can_be_sorted_and_filtered(admin_client):
    def listed(**query):
        return list(admin_client.get(admin_url(DefectResult, "changelist"), query).context["cl"].result_list)

    assert [row.state for row in listed()[:3]] == ["fail", "fail", "pass"]
    assert [row.state for row in listed(state="repaired")] == ["repaired"]
    depths = [row.depth_percent for row in listed(state="pass", o="-4")]
    assert depths == sorted(depths, reverse=True)


def test_the_commands_give_what_the_pages_do(capsys):
    found = json.loads(command(defects, capsys, "--json"))
    assert found["lowest"]["safe_pressure_pa"] == found["defects"][0]["safe_pressure_pa"]
    assert len(found["defects"]) == DefectResult.objects.count()
    assert re.search(r"(?s)Survey of 2025-06-17: .*Fail.*psi", command(defects, capsys, "--units", "us"))
    compared = json.loads(command(compare, capsys, "--json"))
    assert [row["status"] for row in compared["defects"]].count("new") == compared["new_count"] > 0
    with pytest.raises(Refused, match="2025-06-17"):
        command(compare, capsys, "--later", "2001-01-01")


def test_the_repair_list_has_no_empty_column_and_warns_of_what_no_pressure_mends(capsys):
    printed = command(defects, capsys)
    assert "fail at any pressure: 1" in printed
    assert "ERF" in printed.partition("Clock position")[2]
    assert "Dent" not in printed


def test_a_run_with_no_findings_yet_is_named_on_the_page_and_by_the_command(line, admin_client, capsys):
    Inspection.objects.create(asset=line, inspected_on=days_ago(0), covered_kinds=["metal_loss", "dent"])
    recompute()
    assert "lists no metal loss" in admin_client.get(reverse("corrosion", args=[line.pk])).text
    assert "Deep defects not found again" in command(defects, capsys)
