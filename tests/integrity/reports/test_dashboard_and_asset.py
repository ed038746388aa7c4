import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from lxml import html

from analyses.models import Action, Anomaly, Run
from analyses.recompute import recompute
from analyses.verdicts import Standing
from assets.as_found import load_as_found
from assets.models import DamageRecord, Programme, Section, Storm
from integrity.pages import dashboard
from integrity.reports.pictures import along_the_line
from tests.builders import days_ago, find, line, repair, survey

pytestmark = pytest.mark.django_db
STEEL = {"smys_pa": 4e8, "design_pressure_pa": 2e7, "operating_pressure_pa": 2e7, "corrosion_allowance_m": 0}
SERVICE = {"temperature_c": 20, "water_depth_m": 30, "content_density_kg_m3": 900, "placement": "offshore"}


def troubled(code):
    pipe = line(code, product="oil")
    Section.objects.filter(pipeline=pipe).update(wall_thickness_m=0.012, **STEEL, **SERVICE)
    Programme.objects.create(asset=pipe, survey_type="rov", interval_years=1)
    anomaly = Anomaly.objects.create(asset=pipe, title="Span", priority="low")
    Action.objects.create(anomaly=anomaly, description="Place bags", due_on=days_ago(3))
    recompute()
    return pipe


def opened(client, url="/admin/", **query):
    return html.fromstring(client.get(url, query or None).text)


def tiles(page):
    return {
        tile[1].text: (int(tile[0].text_content()), tile.get("href")) for tile in page.xpath("//*[@class='oi-tiles']/a")
    }


def rows(page, title):
    return [
        [" ".join(cell.text_content().split()) for cell in row]
        for row in page.xpath(f"//section[h3='{title}']//tbody/tr")
    ]


def test_an_empty_installation_shows_three_steps(admin_client):
    steps = tiles(opened(admin_client)).values()
    assert [(number, admin_client.get(url).status_code) for number, url in steps] == [(1, 200), (2, 200), (3, 200)]


def test_the_steps_stay_until_the_first_recompute(admin_client):
    line()
    assert "The next step is to recompute" in opened(admin_client).text_content()
    recompute()
    assert "Three steps" not in opened(admin_client).text_content()


def test_every_number_is_the_length_of_the_list_that_it_opens(admin_client):
    troubled("L-1")
    troubled("L-2").save()
    page = opened(admin_client)
    counts = dict(tiles(page))
    (missing, *_others) = page.xpath("//a[contains(@href, 'missing=')]")
    counts["Missing"] = int(missing.text), missing.get("href")
    for label in (
        "Failing checks",
        "Stale checks",
        "Inspections overdue",
        "Actions overdue",
        "Open anomalies",
        "Fail",
        "Missing",
    ):
        count, url = counts[label]
        assert count == len(opened(admin_client, url).xpath("//tbody/tr[td or th]")) > 0, label


def test_the_dashboard_follows_each_change_in_a_fixed_number_of_queries(admin_client):
    queries = []
    for count, code in enumerate(("L-1", "L-2", "L-3"), 1):
        troubled(code)
        with CaptureQueriesContext(connection) as made:
            assert tiles(opened(admin_client))["Actions overdue"][0] == count
        queries.append(len(made))
    assert queries[1] == queries[2]
    Action.objects.update(done_on=days_ago(0))
    assert tiles(opened(admin_client))["Actions overdue"][0] == 0
    Programme.objects.all().delete()
    assert tiles(opened(admin_client))["Inspections overdue"][0] == 0


def test_a_large_fleet_opens_on_dated_figures_and_fetches_the_new_ones(client, member, monkeypatch):
    troubled("L-1")
    client.force_login(member(superuser=True))
    opened(client)
    monkeypatch.setattr(dashboard, "MOST_WAITED_FOR", 1)
    troubled("L-2")
    page = opened(client)
    assert "These figures are from" in page.text_content() and tiles(page)["Fail"][0] == 1
    assert tiles(opened(client, reverse("workload")))["Fail"][0] == 2 == tiles(opened(client))["Fail"][0]
    client.force_login(member(superuser=True, fields=[]))
    assert "L-1" not in client.get(reverse("workload")).text
    client.force_login(member())
    assert client.get(reverse("workload")).status_code == 403


def test_comparing_two_runs_shows_the_input_that_changed(client, member):
    pipe = troubled("L-1")
    Section.objects.update(wall_thickness_m=0.024)
    recompute()
    client.force_login(member(superuser=True))
    url = opened(client, reverse("asset", args=[pipe.pk])).xpath(
        "//tr[contains(., 'Wall thickness')]//a[.='What changed']/@href"
    )[0]
    page = opened(client, url)
    assert [row[:4] for row in rows(page, "Inputs that changed")] == [["Wall thickness", "12 mm", "24 mm", "100"]]
    assert ["Verdict", "✕ Fail", "✓ Pass"] in rows(page, "Results")
    first, *_others, last = Run.objects.values_list("pk", flat=True)
    assert rows(opened(client, url.partition("?")[0], earlier=last, later=first), "Results")
    for user, status in ((member("view_run"), 403), (member("view_asset", "view_run", fields=[]), 404)):
        client.force_login(user)
        assert [client.get(each).status_code for each in (url, reverse("asset_pictures", args=[pipe.pk]))] == [
            status
        ] * 2


def test_an_assets_timeline_and_its_view_along_the_line(client, member):
    pipe = troubled("L-1")
    seen = survey(pipe, 90)
    find(seen, "free_span", 100, span_length_m=30), find(seen, "crack", 700)
    repair(pipe, "sleeve", 30, 690, 710)
    DamageRecord.objects.create(
        asset=pipe, occurred_on=days_ago(100), storm=Storm.objects.create(code="S", began_on=days_ago(101))
    )
    for user, shown in (
        (member("view_asset"), []),
        (member(superuser=True), ["Runs", "Repair", "Inspection", "Damage", "Storm"]),
    ):
        client.force_login(user)
        assert [row[1] for row in rows(opened(client, reverse("asset", args=[pipe.pk])), "Timeline")] == [
            *shown,
            "Installed",
        ]
    assert opened(client, reverse("asset_pictures", args=[pipe.pk])).xpath("//img/@alt")[0] == "Along the line"

    runs = [(run, Standing(run.verdict)) for run in Run.objects.all()]
    view = along_the_line(pipe, load_as_found([pipe.pk], days_ago(0))[pipe.pk], runs, days_ago(0))
    spans = {name: [(mark.start, mark.end) for mark in marks] for name, marks in view.lanes.items()}
    assert (spans["Sections"], spans["Free span"], spans["Repairs"]) == ([(0, 1000)], [(100, 130)], [(690, 710)])
    assert "Crack" not in spans and view.lanes["Strength"][0].verdict == "fail"
    assert max(view.below.series[0].y) == max(run.utilisation or 0 for run, _standing in runs)


def test_the_view_along_the_line_marks_the_defects_that_fail():
    seen = survey(pipe := line(product="oil"), 10)
    Section.objects.update(**STEEL, **SERVICE)
    for kp_m, depth_m in ((100, 0.001), (700, 0.018)):
        find(seen, "metal_loss", kp_m, defect_depth_m=depth_m, defect_length_m=0.1)
    recompute()
    runs = [(run, Standing(run.verdict)) for run in Run.objects.all()]
    view = along_the_line(pipe, load_as_found([pipe.pk], days_ago(0))[pipe.pk], runs, days_ago(0))
    assert [(mark.start, mark.verdict) for mark in view.lanes["Corrosion and dents"]] == [(700, "fail")]
