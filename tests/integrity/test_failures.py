"""The failure statistics as a page, a workbook, a PDF and a command."""

import io
import json
from argparse import ArgumentParser
from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from lxml import html
from openpyxl import load_workbook
from pypdf import PdfReader

from analyses.failures import failure_statistics
from assets.models import Asset, DamageRecord, DamageTally, Field, Pipeline, Storm, TallyCount
from assets.models.damage import Cause
from integrity.commands import Refused, failures
from integrity.documents import charts
from integrity.reports.failure_charts import record_charts
from integrity.reports.failures import failure_report
from integrity.reports.words import admin_url

pytestmark = pytest.mark.django_db
READER = ("view_damagerecord", "view_damagetally")


@pytest.fixture
def theses(study):
    study("campeche_lines", "failures")


@pytest.fixture
def no_pictures(monkeypatch):
    monkeypatch.setattr(charts, "to_png", lambda chart: b"")


def get(client, **query):
    return client.get(reverse("failures"), query)


def rows(response):
    return [[cell.text_content() for cell in row] for row in html.fromstring(response.text).xpath("//tr")]


def command(*arguments):
    parser = ArgumentParser()
    failures.add_arguments(parser)
    failures.run(parser.parse_args(arguments))


def test_the_page_gives_the_theses_tables_and_line_117(theses, no_pictures, client, member):
    client.force_login(member(*READER))
    assert ["South Pass block 27, 1958–1965", "271", "91", "–"] in rows(get(client))
    tallies = get(client, action="tallies")
    assert "91 of 271 failures" in tallies.text
    for row in (["Total", "180", "30", "29", "32", "271"], ["Platform damage", "253"], ["Total", "485"]):
        assert row in rows(tallies)
    roxanne = rows(get(client, action="records", storm="AL191995"))[1:]
    assert len(roxanne) == 24
    assert [row[6] for row in roxanne if "L-117" in row[0]] == ["230"]
    assert "No rate can be given" in get(client, action="rates").text


def test_line_117_shows_its_displacement_and_leads_to_similar_lines(theses, admin_client):
    listed = admin_client.get(admin_url(DamageRecord, "changelist", asset=Asset.objects.get(code="NE-10").pk))
    assert "230\N{NO-BREAK SPACE}m" in listed.text
    (link,) = html.fromstring(listed.text).xpath("//a[contains(., 'similar lines')]/@href")
    found = rows(admin_client.get(f"{link}&action=records"))[1:]
    assert [row[0].split()[0] for row in found] == ["NE-10", "NE-11"]


def test_the_page_needs_permission_and_keeps_to_the_users_fields(theses, no_pictures, client, member):
    assert get(client).url.startswith(reverse("admin:login"))
    client.force_login(member())
    assert get(client).status_code == get(client, action="xlsx").status_code == 403
    client.force_login(member("view_damagerecord"))
    assert "South Pass block" not in get(client, action="tallies").text
    client.force_login(member(*READER, fields=[Field.objects.get(name="Sonda de Campeche")]))
    assert len(rows(get(client, action="records"))) == 1 + 24
    assert "Carla" not in get(client).text
    assert "no asset with the code" in get(client, asset="DK-GAS").text


def test_a_limited_user_must_give_a_new_record_an_asset_or_a_field(client, member):
    field = Field.objects.create(name="Mine")
    line = Pipeline.objects.create(code="A", field=field)
    user = member("add_damagerecord", fields=[field])
    client.force_login(user)
    url = admin_url(DamageRecord, "add")
    assert list(client.post(url, {"line": "X"}).context["adminform"].form.errors) == ["field"]
    client.post(url, {"field": field.pk})
    client.post(url, {"asset": line.pk, "lateral_displacement_m": "100 ft", "damage": ["displacement"]})
    assert [each.lateral_displacement_m for each in DamageRecord.objects.visible_to(user)] == [None, 30.48]


@pytest.mark.parametrize(
    "query",
    [{"from_year": "x"}, {"from_year": "0"}, {"from_year": 2001, "to_year": 2000}, {"storm": "\0"}, {"cause": "<b>"}],
)
def test_a_bad_filter_gives_a_message_and_no_figures(admin_client, query):
    response = get(admin_client, action="xlsx", **query)
    assert list(response.context["form"].errors) == list(query)[-1:]
    assert not response.context["blocks"]


def test_the_workbook_holds_numbers_in_the_readers_language_and_units(theses, client, member):
    client.force_login(member(*READER, language="es", units="us"))
    book = load_workbook(io.BytesIO(b"".join(get(client, action="xlsx").streaming_content)))
    assert ("Daño de plataforma", 253) in [row[:2] for row in book["Recuentos"].values]
    (line_117,) = (row for row in book["Registros individuales"].values if "L-117" in row[0])
    assert line_117[6] == pytest.approx(230 / 0.3048)


def test_users_text_stays_text(admin_client, no_pictures):
    DamageRecord.objects.create(line="=1+1 <b>x</b>")
    assert rows(get(admin_client, action="records"))[1][0] == "=1+1 <b>x</b>"
    book = load_workbook(io.BytesIO(b"".join(get(admin_client, action="xlsx").streaming_content)))
    assert book["Single records"]["A2"].data_type == "s"


def test_the_page_makes_as_many_queries_for_many_records_as_for_few(admin_client, no_pictures, study):
    DamageRecord.objects.create()
    counts = []
    for folders in ((), ("campeche_lines", "failures")):
        study(*folders)
        with CaptureQueriesContext(connection) as queries:
            get(admin_client, action="records")
        counts.append(len(queries))
    assert counts[1] <= counts[0]


def test_a_wide_table_is_cut_into_pieces_that_keep_every_column():
    for cause in Cause.values:
        DamageRecord.objects.create(cause=cause, occurred_on=date(2005, 1, 1))
    (part,) = (part for part in failure_report(failure_statistics(None)).parts if part.anchor == "two_way")
    pieces = [table for table in part.blocks if table.title.startswith("Year against cause")]
    assert max(len(table.columns) for table in pieces) <= 9
    assert [cell for table in pieces for cell in table.rows[0][1:]] == [*[1] * len(Cause), len(Cause)]


def test_no_chart_loses_a_failure():
    for number in range(30):
        storm = Storm.objects.create(code=str(number), name="A name so long that it is cut before the code")
        DamageRecord.objects.create(storm=storm, occurred_on=date(1990 + number, 8, 1), line_count=number + 1)
    drawn = {chart.title: chart for chart in record_charts(failure_statistics(None))}
    assert list(drawn) == ["By year", "By month", "By storm"]
    for chart in drawn.values():
        assert sum(sum(series.y) for series in chart.series) == 465
        assert len(set(chart.series[0].x)) == len(chart.series[0].x)


def test_the_command_writes_a_pdf_with_rates_and_pictures(tmp_path):
    line = Pipeline.objects.create(code="A", length_m=100_000, installed_on=date(1990, 1, 1))
    DamageRecord.objects.create(asset=line, occurred_on=date(2001, 5, 1), latitude_deg=28, longitude_deg=270)
    tally = DamageTally.objects.create(
        name="T", began_on=date(2001, 1, 1), ended_on=date(2004, 12, 31), exposed_length_m=1e6, exposed_line_count=8
    )
    TallyCount.objects.create(tally=tally, name="All", failure_count=10)
    command(str(tmp_path / "f.pdf"), "--to-year", "2004")
    pages = PdfReader(tmp_path / "f.pdf").pages
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    assert "Last year: 2004" in text
    assert "2004-12-31 1 400 2.5 0.06329 13.93" in text
    assert "2004-12-31 10 4000 2.5 1.199 4.598" in text
    # Year, month, storm, age, position, yearly rate and the tally.
    assert sum(len(page.images) for page in pages) == 7


def test_the_command_prints_tables_or_json(theses, capsys):
    command("--storm", "AL041992")
    assert ["Total", "485"] in [line.split() for line in capsys.readouterr().out.splitlines()]
    command("--json", "--from-year", "1984", "--to-year", "1989")
    rates = json.loads(capsys.readouterr().out)["rates"]
    assert (rates["began_on"], rates["indicative"], rates["overall"]["failures"]) == ("1984-01-01", True, 0)
    assert rates["overall"]["upper"] == pytest.approx(3689 / (435 * 6), rel=1e-3)


@pytest.mark.parametrize("option", ["--field", "--asset", "--storm", "--from-year"])
def test_the_command_refuses_an_unknown_filter_by_name(option):
    with pytest.raises(Refused, match=option):
        command(option, "nowhere")
