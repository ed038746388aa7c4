import io
import math
import shutil
import subprocess
from collections import Counter
from datetime import date, datetime

import pytest
from pypdf import PdfReader

from analyses.models import Action, Anomaly, Run
from analyses.periods import Period
from analyses.recompute import recompute
from analyses.tracking import anomalies
from analyses.verdicts import Verdict
from assets.models import Asset, DamageRecord, Field, Inspection, Platform, Programme, Section, Storm
from integrity.reports.fleet import state
from tests.builders import days_ago, find, line, repair, survey
from tests.report_files import book_of, made, pages_of, rows_of, text_of

pytestmark = pytest.mark.django_db


@pytest.fixture
def surveyed(study):
    study("example_tracking")
    recompute()
    return Asset.objects.get(code="EX-SURVEYS")


def days(rows, heading):
    return [row[heading] and row[heading].date() for row in rows]


def test_both_files_give_the_figures_in_the_database(surveyed):
    line("L-2")
    recompute()
    runs = Run.objects.filter(result__isnull=False)
    book, pdf = book_of(made("xlsx")), made("pdf")
    pages, rows = pages_of(pdf), rows_of(book, "Verdicts")
    text = " ".join(pages)

    assert {row["Run number"]: row["Verdict"] for row in rows} == {run.pk: Verdict(run.verdict).label for run in runs}
    for run in runs.exclude(utilisation=None):
        (row,) = (row for row in rows if row["Run number"] == run.pk)
        assert row["Utilisation"] == pytest.approx(run.utilisation)
        assert f"{row['Sheet']} EX-SURVEYS" in book.sheetnames and f"Sheet {row['Sheet']}. EX-SURVEYS" in text
        assert f"{row['Verdict']} {math.ceil(run.utilisation * 100) / 100:.2f}" in text
    assert "1 Fail 0 Stale 1 Not assessable" in pages[2] and "What changed" in pages[3]

    open_count = Anomaly.objects.filter(closed_on=None).count()
    assert len(rows_of(book, "Anomalies")) == open_count and f"{open_count} Open anomalies" in pages[2]
    done = sorted(Inspection.objects.exclude(inspected_on=None).values_list("inspected_on", flat=True))
    assert list(filter(None, days(rows_of(book, "Inspections"), "Done on"))) == done
    assert all(str(day) in text for day in done) and f"{len(done)} Inspections done" in pages[2]
    waiting = Counter(column for run in runs.filter(verdict="not_assessable") for column in run.missing)
    assert {row["Key"]: row["Checks waiting"] for row in rows_of(book, "Missing data")} == waiting != {}

    reader = PdfReader(io.BytesIO(pdf))
    chapters = [entry for entry in reader.outline if not isinstance(entry, list)]
    assert len(chapters) == 13 and all(f"Page {at} of {len(pages)}" in page for at, page in enumerate(pages[1:], 2))
    for chapter in chapters:
        title, at = " ".join(chapter.title.split()), reader.get_destination_page_number(chapter)
        assert title in pages[at] and f"{title} {at + 1} " in f"{pages[1]} "


def test_the_workbook_has_tidy_tables_and_native_charts_and_opens_in_libreoffice(surveyed, tmp_path):
    (tmp_path / "r.xlsx").write_bytes(content := made("xlsx", units="us", with_sheets=False))
    book = book_of(content)
    assert book.sheetnames[0] == "Summary" and len(book["Summary"]._charts) == 3 and "Sheets" not in book.sheetnames
    for tab in ("Assets", "Verdicts", "Risk", "Inspections", "Anomalies", "Inspections due", "Remaining lives"):
        assert book[tab].freeze_panes == "B2" and book[tab].auto_filter.ref == book[tab].dimensions
    assert "Pressure (psi)" in next(book["Service changes"].values)
    assert (book["Assets"]["E2"].value, book["Assets"]["E2"].fill.fgColor.rgb) == ("Fail", "00FEE2E2")
    assert isinstance(rows_of(book, "Assets")[0]["Installed on"], datetime)
    if office := shutil.which("soffice"):
        profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
        subprocess.run([office, profile, "--headless", "--convert-to", "csv", "r.xlsx"], cwd=tmp_path, check=True)
        assert "Integrity report" in (tmp_path / "r.csv").read_text(errors="replace")


def test_sheets_show_inputs_sources_assumptions_and_working_in_either_language(surveyed):
    whole = text_of(made("pdf", asset=surveyed))
    expected = ("Wall thickness 12.7 mm Section:", "Made up as an example", "Assumed values", "For comparison")
    assert all(each in whole for each in (*expected, "= π·(0.508 − 0.0127)·0.0127", "Not compared with a standard"))
    brief = text_of(made("pdf", field=surveyed.field, language="es", units="mexican"))
    assert "= 0,5 in" in brief and "= π·(0,508 − 0,0127)" in brief and "No cumple" in brief
    assert not any(word in brief for word in ("Verdict", " thickness", " the "))


def test_a_stale_report_says_so_and_still_counts_the_failure(surveyed):
    Section.objects.update(concrete_thickness_m=0.2)
    text = text_of(made("pdf", with_sheets=False))
    assert "Recompute them before signing" in text and "Stale (was: fail)" in text and "1 Fail" in text


def test_a_past_period_leaves_out_what_came_later_and_stores_nothing():
    pipe = line()
    Programme.objects.create(asset=pipe, survey_type="rov", interval_years=1)
    survey(pipe, 500, survey_type="rov")
    crack = find(survey(pipe, 120, survey_type="diver", planned_on=days_ago(125)), "crack", 5)
    find(survey(pipe, 50, survey_type="rov", planned_on=days_ago(110)), "leak", 700)
    anomaly = anomalies.raise_for(crack)
    Anomaly.objects.update(opened_on=days_ago(120))
    Action.objects.create(anomaly=anomaly, description="Sleeve it", due_on=days_ago(105), done_on=days_ago(40))
    repair(pipe, "sleeve", 40, 0, 10)
    anomalies.close(Anomaly.objects.get(), "Sleeved")
    Storm.objects.create(code="Drill", scenario="drill", began_on=days_ago(115))
    for age in (115, 30):
        storm = Storm.objects.create(code=f"S{age}", began_on=days_ago(age))
        DamageRecord.objects.create(asset=pipe, occurred_on=days_ago(age), storm=storm)

    then = book_of(made("xlsx", starts_on=days_ago(130), ends_on=days_ago(100)))
    subjects = [row["Subject"] for row in rows_of(then, "Verdicts")]
    assert "Crack" in subjects and "Leak" not in subjects and not rows_of(then, "Repairs")
    inspections = rows_of(then, "Inspections")
    assert [row["Outcome"] for row in inspections] == ["Done late", "Not done"]
    assert days(inspections, "Done on") == [days_ago(120), None] and inspections[1]["Findings"] is None
    assert [(row["State"], row["Closed on"]) for row in rows_of(then, "Anomalies")] == [("Overdue", None)]
    assert days(rows_of(then, "Inspections due"), "Last survey") == [days_ago(500)]
    assert [row["What to do"] for row in rows_of(then, "Actions due")] == ["Sleeve it"]
    assert [row["Storm"] for row in rows_of(then, "Storms")] == ["S115"]
    assert days(rows_of(then, "Damage records"), "Date") == [days_ago(115)]
    reasons = rows_of(then, "Risk")[0]["Reasons"]
    assert all(each in reasons for each in ("Overdue inspections: 1", "past damage: 1", "medium priority: 1"))

    since = book_of(made("xlsx", starts_on=days_ago(99), ends_on=days_ago(1)))
    subjects = [row["Subject"] for row in rows_of(since, "Verdicts")]
    assert "Crack" not in subjects and "Leak" in subjects and len(rows_of(since, "Repairs")) == 1
    assert not Run.objects.exists()


def test_an_anomaly_that_was_reopened_since_was_still_closed_then():
    anomaly = anomalies.raise_for(find(survey(line(), 30), "crack", 5))
    Anomaly.objects.update(opened_on=days_ago(30))
    anomaly.events.create(kind="closed", happened_on=days_ago(20), reason="Ground out")
    anomaly.events.create(kind="reopened", happened_on=days_ago(10))
    states = [rows_of(book_of(made("xlsx", ends_on=days_ago(age))), "Anomalies")[0]["State"] for age in (21, 20, 10)]
    assert states == ["Open", "Closed", "Open"]


def test_an_empty_period_gives_a_short_report_and_users_text_prints_as_typed():
    assert "Assets in this report: 0" in (pages := pages_of(made("pdf", **Period.named("2001-02")._asdict())))[2]
    assert len(pages) <= 6 and "February 2001" in pages[0]
    name = "=1+1 <b>Añil</b> & \x07" + "long " * 30
    jacket = Platform.objects.create(
        code="@P<1>", name=name, is_example=True, field=Field.objects.create(name="x" * 200)
    )
    recompute()
    (row,) = rows_of(book_of(made("xlsx")), "Assets")
    assert (
        row["Asset"] == "@P<1>" and row["Name"].startswith("=1+1 <b>Añil</b> &") and row["Verdict"] == "Not assessable"
    )
    pages = pages_of(made("pdf", asset=jacket, commentary="<i>t<tmin\n" * 140))
    assert "@P<1> =1+1 <b>Añil</b> & long" in pages[0] and "(example)" in pages[0]
    assert pages[2].count("<i>t<tmin") == 140 and "The period in figures" in pages[2]


def test_a_large_fleets_pdf_details_only_the_worst_and_says_so_but_names_every_asset(surveyed, monkeypatch):
    for name, value in {"LARGE_FLEET": 2, "MOST_DETAILED": 1, "BATCH": 2}.items():
        monkeypatch.setattr(state, name, value)
    for code in ("A-1", "A-2", "Z-1"):
        line(code)
    recompute()
    text = text_of(made("pdf", with_sheets=False))
    assert "This is a large fleet" in text and "the 1 most pressing of the 4 assets" in text
    assert "EX-SURVEYS · Oil line" in text and "Not assessable: 3 A-1, A-2, Z-1" in text


def test_a_limited_users_report_holds_only_their_fields(surveyed, member):
    mine = line("MINE", field=Field.objects.create(name="North"))
    DamageRecord.objects.create(line="Secret line")
    book = book_of(made("xlsx", member(fields=[mine.field])))
    everything = str([list(sheet.values) for sheet in book])
    assert "North · " in everything and "EX-SURVEYS" not in everything and "Secret" not in everything


@pytest.mark.parametrize(
    ("name", "first", "last", "following"),
    [
        ("2024-02", date(2024, 2, 1), date(2024, 2, 29), "March 2024"),
        ("2025-q4", date(2025, 10, 1), date(2025, 12, 31), "Quarter 1 of 2026"),
        ("2025", date(2025, 1, 1), date(2025, 12, 31), "Year 2026"),
    ],
)
def test_periods_follow_the_calendar(name, first, last, following):
    assert Period.named(name) == (first, last) and str(Period.named(name).following) == following
