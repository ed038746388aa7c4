"""All or nothing, matching, undoing, permissions and limits."""

import csv
import gzip
import subprocess
import sys
import tracemalloc
from datetime import date

import pytest
from openpyxl import Workbook, load_workbook

from analyses.models import Citation
from analyses.tracking.due import due_inspections
from assets.as_found import load_as_found
from assets.models import Field, Finding, Import, Inspection, Pipeline, Programme, Section
from assets.transfer import Unusable, export_file, import_file, limits, undo
from assets.transfer.blanks import write_bad_rows, write_template
from assets.transfer.outcome import grouped
from tests.assets.transfer.sheets import said, stored, write_workbook, zipped

MIXED = "code,length_m\nA,100\nB,long\nC,-5\nD,wide\n"


def counts(outcome):
    return outcome.created, outcome.updated, outcome.unchanged, outcome.skipped


def test_one_bad_row_stops_all_and_like_problems_are_grouped(bring):
    outcome = bring("pipelines", MIXED, refused=True)
    assert [[remark[:2] for remark in group] for group in grouped(outcome.problems)] == [
        [(3, "length_m"), (5, "length_m")],
        [(4, "length_m")],
    ]
    assert not Pipeline.objects.exists() and not Import.objects.exists()


def test_skipped_rows_come_back_with_their_reasons_and_import_once_corrected(bring, tmp_path):
    outcome = bring("pipelines", MIXED, skip_bad_rows=True)
    assert counts(outcome) == (1, 0, 0, 3)
    write_bad_rows(tmp_path / "file.csv", outcome, path := tmp_path / "bad.xlsx")
    workbook = load_workbook(path)
    assert [cell.value for cell in workbook.active[2]] == [
        "length_m: Expected a finite number, not “long”.",
        3,
        "B",
        "long",
    ]
    for row in (2, 3, 4):
        workbook.active.cell(row, 4, 50)
    workbook.save(path)
    assert counts(import_file("pipelines", path)) == (3, 0, 0, 0)


def test_a_dry_run_counts_and_writes_nothing(bring):
    assert counts(bring("pipelines", "code\nA\n", dry_run=True)) == (1, 0, 0, 0)
    assert not Pipeline.objects.exists() and not Import.objects.exists()


def test_a_change_touches_only_the_files_columns_and_keeps_history(bring, member):
    first = bring("pipelines", "code,name,length_m\nA,Alpha,100\nB,Beta,200\n").origin
    revision, user = Pipeline.objects.get(code="A").revision, member(superuser=True)
    assert counts(bring("pipelines", "code,length (km)\nB,0.2\nA,0.3\n", user=user)) == (0, 1, 1, 0)
    line = Pipeline.objects.get(code="A")
    assert (line.name, line.origin, line.origin_row) == ("Alpha", first, 2) and line.revision > revision
    assert list(line.history.values_list("length_m", "history_user")) == [(300, user.pk), (100, None)]
    assert counts(bring("pipelines", f"uid,code\n{line.uid},Z\n")) == (0, 1, 0, 0)
    assert stored(Pipeline, "code") == [("Z",), ("B",)]


def test_features_at_one_distance_stay_apart_and_import_once(survey):
    rows = ["metal_loss,5,0.001\n", "metal_loss,5,0.002\n", "metal_loss,5,0.002\n"]
    header = "kind,kp_m,defect_depth_m\n"
    assert counts(survey(header + "".join(rows))) == (3, 0, 0, 0)
    assert counts(survey(header + "".join(reversed(rows)))) == (0, 0, 3, 0)
    assert Inspection.objects.get().covered_kinds == [] and Import.objects.count() == 1
    assert "overwrites a finding" in said(survey(header + "metal_loss,5,0.0005\n", dry_run=True).warnings)


@pytest.mark.parametrize(
    ("kind", "content", "cause"),
    [
        ("sections", "pipeline,kp_start_m,kp_end_m\nL,100,200\n", "overlap"),
        ("sections", "pipeline,kp_start_m,kp_end_m\nN,0,200\nN,100,300\n", "overlap"),
        ("sections", "pipeline,kp_start_m,kp_end_m\nX,0,200\n", "No such pipeline: “X”"),
        ("pipelines", "code,name\nA,x\nA,y\n", "Row 2 has the same code"),
        ("platforms", "code\nL\n", "already exists"),
        ("pipelines", "name\nx\n", "no column code"),
        ("pipelines", "code,length (furlongs)\nA,2\n", "“furlongs” is not a unit"),
        ("findings", "asset,inspected_on,kind,kp_m,defect_depth_m\nL,2020-01-01,metal_loss,5,0.03\n", "deeper"),
        ("findings", "asset,inspected_on,kind,kp_m\nL,2020-01-01,dent,60000\n", "beyond the end"),
        ("findings", "asset,inspected_on,kind,kp_m,length_m\nL,2020-01-01,burial,5,60000\n", "beyond the end"),
        ("findings", "asset,inspected_on,kind\nL,2999-01-01,dent\n", "future"),
        ("valves", "code\nA\n", "no kind of record"),
    ],
)
def test_an_import_obeys_the_records_rules(bring, lines, kind, content, cause):
    assert cause in said(bring(kind, content, refused=True).problems)
    assert not Inspection.objects.exists()


@pytest.mark.parametrize("footer", ["\nFuente: PEMEX, 2020\n", "Total,300\nNotes:\n* As built\n", "```\n"])
def test_footnotes_do_not_become_assets(bring, footer):
    assert "describes no record" in said(bring("pipelines", "code,length_m\nA,300\nNota-1,\n" + footer).warnings)
    assert stored(Pipeline, "code") == [("A",), ("Nota-1",)]


# Completing a planned inspection


@pytest.fixture
def work_pack(bring, survey):
    """Imports rows of date, KP and length for a planned survey of spans. Spans at 100 and 900 m stand already."""
    survey("kp_m,span_length_m\n100,30\n900,60\n")
    plan = Inspection.objects.create(
        asset=Pipeline.objects.get(code="L"), planned_on=date(2021, 1, 1), covered_kinds=["free_span"]
    )

    def run(*rows, **options):
        content = "inspection,inspected_on,kp_m,span_length_m\n" + "".join(f"{plan.uid},{row}\n" for row in rows)
        return bring("findings", content, asset="L", **options)

    return run


def standing_spans():
    line = Pipeline.objects.get(code="L").pk
    return sorted(each.span_length_m for each in load_as_found([line], date(2025, 1, 1))[line].standing())


def test_a_skipped_row_does_not_clear_the_finding_that_it_measured_again(work_pack):
    outcome = work_pack("2021-01-05,100,31", "2021-01-05,900,sixty", skip_bad_rows=True)
    assert standing_spans() == [30, 31, 60] and "supersedes nothing" in said(outcome.warnings)
    assert undo(outcome.origin).done
    assert Inspection.objects.get(inspected_on=None).covered_kinds == ["free_span"]


def test_a_survey_of_several_days_does_not_supersede_itself(work_pack):
    work_pack("2021-01-06,100,31", "2021-01-05,900,61")
    assert standing_spans() == [31, 61]
    assert "would supersede it" in said(work_pack("2021-01-04,500,70", refused=True).problems)


def test_undoing_a_work_pack_brings_back_the_older_findings(work_pack, runs_of):
    origin = work_pack("2021-01-05,100,31").origin
    runs_of("L", "free_span")
    assert undo(origin, in_part=True).withdrawn == 1 and standing_spans() == [30, 60]


# Undoing


def test_undo_removes_the_new_and_puts_back_the_changed(bring):
    bring("pipelines", "code,length_m\nA,100\n")
    origin = bring("pipelines", "code,length_m\nA,150\nB,200\n").origin
    undoing = undo(origin)
    assert (undoing.removed, undoing.restored) == (1, 1) and stored(Pipeline, "code", "length_m") == [("A", 100)]
    with pytest.raises(Unusable, match="already"):
        undo(origin)


def test_undo_names_the_later_work_in_its_way(bring):
    origin = bring("pipelines", "code\nA\nB\nC\n").origin
    Section.objects.create(pipeline=Pipeline.objects.get(code="A"), kp_start_m=0, kp_end_m=1)
    Pipeline.objects.filter(code="B").update(name="Edited")
    refusal = undo(origin)
    assert not refusal.done and Pipeline.objects.count() == 3
    assert "sections. A" in refusal.worded() and "edited since. B" in refusal.worded()
    assert undo(origin, in_part=True).done and stored(Pipeline, "code") == [("A",), ("B",)]


def test_undo_withdraws_the_findings_that_a_run_cites(survey, runs_of):
    tally = "Odometer (m),Event,Depth (%),Length (mm)\n1,Weld,,\n5,Corrosion,40,100\n"
    origin = survey(tally).origin
    runs_of("L", "corrosion")
    cited = Citation.objects.values_list("finding", flat=True)[0]
    undoing = undo(origin)
    assert (undoing.done, undoing.withdrawn) == (True, 1)
    assert stored(Finding, "pk", "withdrawn_reason") == [(cited, "Its import was undone: file.csv")]
    assert Inspection.objects.get().covered_kinds == []
    Programme.objects.create(asset=Pipeline.objects.get(code="L"), survey_type="in_line", interval_years=50)
    assert [due.basis for due in due_inspections(Pipeline.objects.all()) if due.survey_type] == ["first_survey"]
    assert survey(tally).created == 2


# Who may


def test_a_limited_user_reads_and_writes_only_their_fields(bring, lines, member, tmp_path):
    verbs = [f"{verb}_pipeline" for verb in ("view", "add", "change")]
    user = member(*verbs, fields=Field.objects.all())
    assert export_file("pipelines", tmp_path / "seen.csv", user=user) == 1
    for content in ("code,name,field\nN,Taken,F\n", "code\nLoose\n"):
        bring("pipelines", content, user=user, refused=True)
    assert stored(Pipeline, "code", "name") == [("L", ""), ("N", "")]
    origin = bring("pipelines", "code,field\nMine,F\n", user=user).origin
    assert "may not" in said(bring("platforms", "code,field\nP,F\n", user=user, refused=True).problems)
    for forbidden in (lambda: undo(origin, user=user), lambda: export_file("sections", tmp_path / "s.csv", user=user)):
        with pytest.raises(Unusable, match="may not"):
            forbidden()


# Writing


def test_a_plain_export_has_default_headings_and_no_formula(bring, tmp_path):
    def exported():
        export_file("pipelines", tmp_path / "out.csv")
        with (tmp_path / "out.csv").open(encoding="utf-8-sig") as stream:
            return list(csv.reader(stream))

    (header,) = exported()
    bring("pipelines", "code;name;installed_on;longitude_deg\n=1+1;@x;25/03/1995;-92,5\n")
    row = dict(zip(header, exported()[1], strict=True))
    assert [row[name] for name in ("code", "name", "installed_on", "longitude_deg")] == [
        "'=1+1",
        "'@x",
        "1995-03-25",
        "-92.5",
    ]


def test_a_template_has_units_help_and_lists_and_imports_once_filled(db, tmp_path):
    write_template("platforms", path := tmp_path / "blank.xlsx", units="us")
    workbook = load_workbook(path)
    sheet, places = workbook["platforms"], {cell.value: cell.column_letter for cell in workbook["platforms"][1]}
    rule = next(each for each in sheet.data_validations.dataValidation if f"{places['status']}2" in each.sqref)
    options = [cell.value for cell in workbook["lists"][rule.formula1.partition("!")[2]][0]]
    assert "In service" in options and workbook["Help"].max_row == len(places) + 1
    for heading, value in (("code", "001"), ("status", options[1]), ("water_depth (ft)", 100)):
        sheet[f"{places[heading]}2"] = value
    workbook.save(path)
    record = import_file("platforms", path).examples[0].record
    assert (record.code, record.status, record.water_depth_m) == ("001", "in_service", 30.48)


# Limits and damage


def far_cell(tmp_path, row, column):
    workbook = Workbook()
    workbook.active.append(["code"])
    workbook.active.cell(row, column, "x")
    workbook.save(tmp_path / "far.xlsx")
    return (tmp_path / "far.xlsx").read_bytes()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda _folder: b"code\n" + b"A\n" * limits.ROWS, "2000000 rows"),
        (lambda _folder: b"code" + b",x" * limits.COLUMNS + b"\n", "2000 columns"),
        (lambda _folder: b"code\n" + b"A" * 2 * limits.LINE_BYTES, "line is over"),
        (lambda _folder: gzip.compress((b"A" * 99 + b"\n") * 300_000), "Unpacked"),
        (lambda _folder: zipped({"xl/workbook.xml": b" " * 30_000_000}), "Unpacked"),
        (lambda folder: far_cell(folder, 1_000_000, 1000), "cells"),
        (lambda folder: far_cell(folder, 1_000_000, 50), "stray cells"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_past_a_limit_a_file_is_refused_in_little_memory(bring, tmp_path, content, cause):
    data = content(tmp_path)
    tracemalloc.start()
    try:
        assert cause in said(bring("pipelines", data, refused=True).problems)
        assert tracemalloc.get_traced_memory()[1] < 20_000_000
    finally:
        tracemalloc.stop()


def test_a_file_over_the_size_limit(bring, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", limits.MEGABYTE)
    assert "limit of 1 MB" in said(bring("pipelines", b"code\n" * 300_000, refused=True).problems)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"%PDF-1.7\n", "neither text nor"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), ""),
        (b"<html><table><tr><td>code</td></tr></table></html>", "neither text nor"),
        (zipped({"word/document.xml": "<a/>"}), "not a workbook"),
        (b"\0\0\x27\x0a" + bytes(96), "Zip the .shp"),
        (b'code,name\nA,"Alpha\nB,Beta\n', "never closes"),
        (b"code,name,length_m\nA,Alpha,100\nB,Be", "middle of this row"),
        (b"code,length_m\nA,1,5\n", "more cells"),
        ("code,name\nA,Añil\n".encode() + b"B,\xe9\n", "cannot be decoded"),
        (gzip.compress(b"code\nA\n")[:-6], "cut short"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_mislabelled_or_damaged_file_gets_a_plain_message(bring, content, cause):
    (problem,) = bring("pipelines", content, "file.xlsx", refused=True).problems
    assert cause in problem.message


def test_a_workbook_cut_or_spoilt_anywhere_is_refused_or_read_whole(db, tmp_path):
    write_workbook(path := tmp_path / "book.xlsx", {"Lines": [["code"], *([f"L{number}"] for number in range(20))]})
    whole = path.read_bytes()
    for place in range(1, len(whole), 97):
        for content in (whole[:place], whole[:place] + bytes(8) + whole[place + 8 :]):
            path.write_bytes(content)
            outcome = import_file("pipelines", path, dry_run=True)
            assert outcome.created == (0 if outcome.problems else 20)


STALLED = """
import sys, time, django
from django.conf import settings
settings.DATABASES["default"]["NAME"] = sys.argv[1]
django.setup()
from assets.transfer import import_file, loading
loading.CHUNK = 2
import_file("pipelines", sys.argv[2], progress=lambda done, total: (print(done, flush=True), time.sleep(60)))
"""


def test_killing_an_import_leaves_the_database_as_it_was(transactional_db, tmp_path, request):
    from django.db import connection

    Pipeline.objects.create(code="A", name="Before")
    (path := tmp_path / "lines.csv").write_text("code,name\nA,After\nB,\nC,\n")
    command = [sys.executable, "-c", STALLED, connection.settings_dict["NAME"], path]
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=request.config.rootpath) as process:
        written = process.stdout.readline()
        process.kill()
    assert written.strip() == b"2"
    assert stored(Pipeline, "code", "name") == [("A", "Before")] and not Import.objects.exists()
    assert counts(import_file("pipelines", path)) == (2, 1, 0, 0)
