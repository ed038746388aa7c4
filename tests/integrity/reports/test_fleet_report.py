import io

import pytest
from django.utils import translation
from openpyxl import load_workbook
from pypdf import PdfReader

from analyses.models import Run
from analyses.recompute import recompute
from assets.models import Asset, Platform, Section
from assets.units.display import using_units
from integrity.documents import render
from integrity.reports import fleet
from integrity.reports.fleet import fleet_report
from tests.builders import days_ago, find, line, survey

pytestmark = pytest.mark.django_db


def workbook(report):
    return load_workbook(io.BytesIO(render(report, "xlsx")))


def text_of(report):
    pages = PdfReader(io.BytesIO(render(report, "pdf"))).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())


@pytest.fixture
def ring(study, monkeypatch):
    study("campeche_lines")
    # Drawing is slow, and has its own tests.
    monkeypatch.setattr(fleet, "asset_pictures", lambda runs: [])
    monkeypatch.setattr(fleet.Sheet, "pictures", lambda sheet: [])
    recompute(chosen := Asset.objects.filter(code="RING-36"))
    return chosen


def test_the_workbook_gives_the_stored_figures_and_a_sheet_for_each_computed_run(ring):
    runs = Run.objects.filter(result__asset__in=ring).exclude(utilisation=None)
    book = workbook(fleet_report(ring))
    rows = [row for row in list(book["Verdicts"].values)[1:] if row[4] is not None]
    assert sorted(row[4] for row in rows) == pytest.approx(sorted(run.utilisation for run in runs))
    assert {f"{row[6]} RING-36" for row in rows} <= set(book.sheetnames)


def test_a_sheet_shows_inputs_sources_assumptions_working_and_limits_in_either_language(ring):
    english = text_of(fleet_report(ring))
    for expected in (
        "Wall thickness 12.7 mm Section: 2",
        "Ávila Aranda 2002",
        "Assumed values",
        "= π·(0.508 − 0.0127)·0.0127·7849.1",
        "Limits of the method",
        "Not compared with a standard",
        "Wave kinematics",
    ):
        assert expected in english
    with translation.override("es"), using_units("mexican"):
        spanish = text_of(fleet_report(ring))
    assert "0,5 in" in spanish and "= π·(0,508 − 0,0127)" in spanish and "No cumple" in spanish
    assert not any(word in spanish for word in ("Verdict", "thickness", " the "))


def test_a_stale_report_says_so_and_still_counts_the_failure(ring):
    Section.objects.update(concrete_thickness_m=0.2)
    text = text_of(fleet_report(ring))
    assert "Recompute them before signing" in text and "Stale (was: fail)" in text and "1 Fail" in text


def test_a_past_report_leaves_out_later_findings_and_stores_nothing():
    find(survey(line(), 10), "crack", 5)
    subjects = {
        age: [row[2] for row in workbook(fleet_report(Asset.objects.all(), day=days_ago(age)))["Verdicts"].values]
        for age in (11, 10)
    }
    assert "Crack" in subjects[10] and "Crack" not in subjects[11] and not Run.objects.exists()


def test_an_asset_with_no_checks_is_listed_and_an_empty_fleet_has_a_report():
    assert "Assets in this report: 0" in text_of(fleet_report(Asset.objects.all()))
    Platform.objects.create(code="P-1", name="=Jacket", is_example=True)
    recompute()
    assert list(workbook(fleet_report(Asset.objects.all()))["Assets"].values)[1][:5] == (
        "P-1",
        "=Jacket (example)",
        "Platform",
        None,
        "Not assessable",
    )


def test_past_the_limit_the_worst_sheets_are_kept_and_the_report_says_so(ring, monkeypatch):
    monkeypatch.setattr(fleet, "MOST_SHEETS", 1)
    book = workbook(fleet_report(ring))
    (row,) = (row for row in list(book["Verdicts"].values)[1:] if row[6])
    assert row[4] == pytest.approx(max(run.utilisation or 0 for run in Run.objects.filter(beside=None)))
    assert "the 1 worst of" in str(list(book["Summary"].values))
