import io
import json
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from django.urls import reverse
from openpyxl import load_workbook
from pypdf import PdfReader

from analyses.models import Triage, TriageSetting
from analyses.triage.ranking import triage
from assets import transfer
from assets.models import DamageRecord, DesignStorm, Field, Inspection, Platform, Storm, WaveObservation
from integrity.cli import main
from integrity.documents import render
from integrity.reports.storm import storm_report

TRACK = "2030-09-01 00:00; 19.9; -90.6; 90\n2030-09-01 12:00; 19.4; -92.9; 105; 955"
MARKUP = "=<img src=x onerror=alert(1)>"


@pytest.fixture
def ranking(study):
    study("example_storm")
    Storm.objects.update(scenario="")
    Platform.objects.create(code=MARKUP, latitude_deg=19.5, longitude_deg=-92.5)
    Platform.objects.create(code="nowhere")
    return triage(Storm.objects.get())


def test_from_a_typed_track_to_the_map_the_list_and_planned_inspections(browse, study, member):
    from playwright.sync_api import expect

    study("example_storm")
    Platform.objects.create(code=MARKUP, latitude_deg=19.6, longitude_deg=-92.2)
    tab = browse(member(superuser=True), reverse("type_track"))
    tab.get_by_label("Code").fill("D-1")
    tab.get_by_label("Scenario").select_option("drill")
    tab.locator("#id_track").fill(TRACK)
    tab.get_by_role("button", name="Rank the assets").click()
    chart = tab.locator(".oi-map[aria-busy=false]")
    expect(chart).to_be_visible()
    expect(tab.locator(".oi-map-legend")).to_contain_text("Waves over 6 m")
    expect(tab.locator(".oi-table tbody tr").first).to_contain_text("EX-TRUNK")
    chart.click(position=chart.evaluate("map => ({...map.leaflet.latLngToContainerPoint([19.6, -92.2])})"))
    expect(tab.locator(".leaflet-popup a.oi-link")).to_have_text(MARKUP)
    tab.get_by_role("link", name="Plan inspections").click()
    tab.get_by_role("button", name="Plan inspections").click()
    expect(tab.get_by_text("Inspections planned: 2.")).to_be_visible()
    assert set(Inspection.objects.values_list("asset__code", "storm__code")) == {("EX-TRUNK", "D-1"), (MARKUP, "D-1")}


@pytest.mark.parametrize(
    ("track", "problem"),
    [
        ("\n".join(reversed(TRACK.splitlines())), "Line 2: time: This fix is out of order"),
        (TRACK.replace("105", "400"), "Line 2: max_wind (kt): Expected a value above 0"),
        (f"\n{TRACK}\n2030-09-02 00:00; 19", "Line 4: Expected a time, a latitude"),
    ],
)
def test_a_bad_track_is_refused_by_line_and_nothing_is_kept(admin_client, track, problem):
    typed = {"code": "D", "scenario": "drill", "wind_unit": "kt", "track": track}
    assert problem in admin_client.post(reverse("type_track"), typed).context["form"].errors["track"][0]
    assert not Storm.objects.exists()


def test_a_forecast_is_replaced_but_a_real_track_is_not(admin_client, ranking, do_jobs):
    typed = {"scenario": "forecast", "wind_unit": "km/h", "track": TRACK}
    assert "code" in admin_client.post(reverse("type_track"), typed | {"code": "EX-DRILL"}).context["form"].errors
    for track in (TRACK, TRACK.replace("12:00", "18:00").replace(";", ",")):
        admin_client.post(reverse("type_track"), typed | {"code": "F", "track": track})
        do_jobs()
    forecast = Storm.objects.get(code="F")
    assert [(fix.time.hour, round(fix.max_wind_m_s)) for fix in forecast.track.all()] == [(0, 25), (18, 29)]
    assert forecast.triages.count() == 2


def test_the_command_lists_plans_and_refuses(ranking, capsys, tmp_path):
    assert main(["storm", "ex-drill", "--json", "--plan", "1"]) == 0
    output = capsys.readouterr()
    rows = json.loads(output.out)
    assert [(row["asset"], row["rank"]) for row in rows] == [("EX-TRUNK", 1), (MARKUP, 2), ("nowhere", None)]
    assert rows[0]["upper_wave_height_m"] > rows[0]["significant_wave_height_m"] > 7 and rows[0]["reasons"]
    assert "runs low in big seas" in output.err and Inspection.objects.get().asset.code == "EX-TRUNK"

    (path := tmp_path / "one.csv").write_text(
        "storm,time,latitude_deg,longitude_deg,max_wind_m_s\nONE,2020-01-01,1,2,30"
    )
    assert transfer.import_file("storms", path).created == 1
    assert [main(["storm", code]) for code in ("ONE", "campeche")] == [2, 2]
    refusals = capsys.readouterr().err
    assert "two or more fixes" in refusals and "Storms of that name: EX-DRILL" in refusals


def test_the_report_holds_the_map_the_sea_used_and_the_damage_found(ranking):
    DamageRecord.objects.create(asset=Platform.objects.get(code=MARKUP), storm=ranking.storm)
    DamageRecord.objects.create(line="unregistered", storm=ranking.storm, latitude_deg=19, longitude_deg=-93)
    pages = PdfReader(io.BytesIO(render(storm_report(ranking, None, "pdf"), "pdf"))).pages
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    assert sum(len(page.images) for page in pages) == 1
    for words in ("2 estimated", "runs low", "nowhere", "unregistered", "had called for inspection: 1."):
        assert words in text
    book = load_workbook(io.BytesIO(render(storm_report(ranking, None, "xlsx"), "xlsx")))
    headings, first, second = book["Ranking"].iter_rows()
    top = {heading.value: cell.value for heading, cell in zip(headings, first, strict=True)}
    assert (top["Asset"], top["Sea used"], top["Latitude"]) == ("EX-TRUNK", "Estimate", "19.4500")
    assert (second[1].value, second[1].data_type, len(book["Map"]._images)) == (MARKUP, "s", 1)


def test_each_page_needs_permission_and_keeps_to_the_readers_fields(ranking, client, member, do_jobs):
    hidden = Platform.objects.get(code=MARKUP)
    by_storm = [reverse(route, args=[ranking.storm_id]) for route in ("storm", "storm_map")]
    pages = [*by_storm, *(reverse(route, args=[ranking.pk]) for route in ("plan_after_storm", "link_storm_damage"))]
    pages += [reverse("metocean")]
    posts = [reverse("rank_storm", args=[ranking.storm_id]), reverse("storm_report", args=[ranking.pk, "xlsx"])]
    private = [reverse("triage_settings"), reverse("asset_storms", args=[hidden.pk]), reverse("type_track")]
    client.force_login(member())
    assert {client.get(url).status_code for url in [*pages, *private]} == {403}
    assert {client.post(url).status_code for url in posts} == {403}
    client.force_login(member("view_storm"))
    assert not any("EX-TRUNK" in client.get(url).text for url in by_storm)
    client.force_login(member(superuser=True, fields=Field.objects.all(), language="es", units="us"))
    assert {client.get(url).status_code for url in pages} == {200}
    assert [client.get(url).status_code for url in private] == [403, 404, 403]
    assert client.post(posts[0]).status_code == 403
    assert all("EX-TRUNK" in text and "onerror" not in text for text in (client.get(url).text for url in by_storm))
    client.post(pages[2], {"count": 9})
    assert Inspection.objects.get().asset.code == "EX-TRUNK"
    client.force_login(member(superuser=True))
    assert "Campeche" in client.get(private[1]).text


def test_settings_are_bounded_and_make_the_ranking_out_of_date(ranking, admin_client, do_jobs):
    url, page = reverse("triage_settings"), reverse("storm", args=[ranking.storm_id])
    typed = {box.name: box.value() for box in admin_client.get(url).context["form"]}
    assert admin_client.post(url, typed | {"load_cap": "0"}).context["form"].errors.keys() == {"load_cap"}
    admin_client.post(url, typed | {"reference_wave_height_m": "20 m"})
    assert dict(TriageSetting.objects.values_list("name", "value")) == {"reference_wave_height_m": 20}
    assert "Rank it again" in admin_client.get(page).text
    admin_client.post(reverse("rank_storm", args=[ranking.storm_id]))
    do_jobs()
    assert [each.rows.get(asset__code=MARKUP).urgency for each in Triage.objects.all()] == ["routine", "inspect"]
    assert "earlier ranking" in admin_client.get(page, {"ranking": ranking.pk}).text


@pytest.fixture
def buoy(db):
    """Six years of a calm sea every five days, with a storm every hundred."""
    heights = np.where(np.arange(438) % 20, 1.2, 4 + np.arange(438) * 7 % 11 / 4)
    start = datetime(2010, 1, 1, tzinfo=UTC)
    WaveObservation.objects.bulk_create(
        WaveObservation(
            station="B", time=start + timedelta(5 * at), significant_wave_height_m=height, peak_period_s=4 * height**0.5
        )
        for at, height in enumerate(heights.tolist())
    )
    return heights


def test_metocean_gives_the_fits_and_a_field_adopts_one(buoy, capsys, admin_client):
    field = Field.objects.create(name="F")
    adopt = ["metocean", "B", "--threshold", "3", "--field", "F", "--adopt"]
    assert main([*adopt, "exponential"]) == 2 and "least and the greatest depth" in capsys.readouterr().err
    assert main([*adopt, "exponential", "--set", "least_depth_m=10", "--set", "greatest_depth_m=90", "--json"]) == 0
    fits, peaks = json.loads(capsys.readouterr().out)["fits"], buoy[buoy > 3]
    expected = 3 + (peaks - 3).mean() * np.log(100 * len(peaks) / (438 * 5 / 365.25))
    assert fits["exponential"]["return_levels"][-1]["significant_wave_height_m"] == pytest.approx(expected)
    assert fits["gumbel"]["peak_count"] == 6
    shallow, knee, deep = DesignStorm.objects.all()
    assert (shallow.significant_wave_height_m, knee.water_depth_m) == (6, pytest.approx(expected / 0.6, abs=0.01))
    assert (deep.significant_wave_height_m, deep.peak_period_s) == pytest.approx(
        (expected, 4 * expected**0.5), abs=0.06
    )
    assert deep.assumed == ["significant_wave_height_m", "peak_period_s"]

    for _time in range(2):
        admin_client.post(reverse("adopt_waves", args=["scatter"], query={"station": "B"}), {"field": "F"})
    assert sum(cell.probability for cell in field.scatter.all()) == pytest.approx(1)
    assert field.scatter.get(significant_wave_height_m=1.25, peak_period_s=4.5).probability == (buoy < 3).mean()
    assert "A fit needs five peaks" in admin_client.get(reverse("metocean"), {"threshold": "9"}).text
    assert main(["metocean", "other"]) == 2


def test_adopting_needs_permission(buoy, client, member):
    client.force_login(member("view_waveobservation"))
    assert "Adopt" not in client.get(reverse("metocean")).text
    assert {client.post(reverse("adopt_waves", args=[what])).status_code for what in ("storm", "scatter")} == {403}
