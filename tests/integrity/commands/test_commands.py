import json
import re
import sqlite3
import subprocess
import sys
from pathlib import Path

import pytest
from openpyxl import load_workbook

from analyses.methods import reference
from analyses.models import Anomaly
from assets.models import Attachment, Inspection, Programme
from integrity.cli import COMMANDS
from tests.builders import days_ago, find, line, survey
from tests.processes import manage

ROOT = Path(__file__).parents[3]
MINER = {
    "method": "fatigue_miner",
    "inputs": {"sn_curve": {"name": "api_x"}, "blocks": [{"cycles": 2e6, "stress_range_pa": 1e8}]},
}


def calc(integrity, content, status=0, encoding="utf-8"):
    Path("case.json").write_text(content if isinstance(content, str) else json.dumps(content), encoding)
    return integrity("calc", "case.json", status=status)


def test_help_names_every_command_in_either_language(integrity):
    for language in ("en", "es"):
        assert all(f"  {name} " in integrity("--help", "--language", language) for name in COMMANDS)
    assert "no command" in integrity("recompte", status=2)


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help_and_a_line_in_the_manual(name, capsys, integrity):
    with pytest.raises(SystemExit, match="0"):
        integrity(name, "--help")
    assert capsys.readouterr().out.startswith(f"usage: integrity {name}")
    assert f"`{name}" in (ROOT / "docs" / "commands.md").read_text("utf-8")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_calc_answers_in_the_shape_that_it_was_asked(integrity, encoding):
    # The API X curve passes through 14.5 ksi, or 99.97 MPa, at two million cycles.
    assert calc(integrity, MINER | {"id": "ignored"}, encoding=encoding)["damage"] == pytest.approx(1, rel=2e-3)
    assert len(calc(integrity, [MINER, MINER], encoding=encoding)) == 2


@pytest.mark.parametrize(
    ("case", "field"),
    [
        (MINER | {"inputs": MINER["inputs"] | {"scf": -1}}, "scf"),
        (MINER | {"inputs": MINER["inputs"] | {"scf": float("nan")}}, "scf"),
        (MINER | {"inputs": MINER["inputs"] | {"sfc": 1}}, "sfc"),
        (MINER | {"method": "fatigue"}, "method"),
        ({"method": "fatigue_miner"}, "inputs"),
        (7, "method"),
    ],
)
def test_a_refused_case_names_its_field_and_spares_the_others(integrity, case, field):
    refused, answered = calc(integrity, [case, MINER], status=2)
    assert refused["error"]["field"] == field and refused["error"]["message"] and "damage" in answered


@pytest.mark.parametrize(
    ("text", "said"),
    [('{"method": \n', "line 2"), ('{"a": 1, "a": 2}', "twice"), ("[" * 10**5, "not valid")],
    ids=range(3),
)
def test_broken_json_is_refused_with_its_place(integrity, text, said):
    assert said in calc(integrity, text, status=2)


def test_a_missing_file_is_named(integrity):
    assert "absent.json" in integrity("calc", "absent.json", status=2)


def test_calc_loads_no_django_and_touches_no_home(tmp_path):
    script = "import sys; from integrity.cli import main; main(['calc', '-']); assert 'django' not in sys.modules"
    home = {"INTEGRITY_HOME": str(tmp_path / "home")}
    subprocess.run(
        [sys.executable, "-c", script],
        input=json.dumps(MINER).encode(),
        cwd=ROOT,
        env=home,
        check=True,
        capture_output=True,
    )
    assert not (tmp_path / "home").exists()


def test_verify_exits_1_on_a_mismatch(integrity, monkeypatch):
    assert "Mismatches: 0." in integrity("verify", "--method", "fatigue_miner")
    wrong = MINER | {"id": "wrong", "expect": {"damage": {"value": 2, "rel": 0.01, "basis": "printed"}}}
    monkeypatch.setattr(
        "integrity.commands.verify.reference_cases", lambda name: [*reference.reference_cases(name), wrong]
    )
    assert "MISMATCH" in integrity("verify", "--method", "fatigue_miner", status=1)


def test_status_and_recompute(integrity, study):
    study("campeche_lines")
    stale = integrity("status", "--json", "--asset", "RING-36")
    assert {row["verdict"] for row in stale} == {"stale"}
    counts = integrity("recompute", "--json")
    rows = integrity("status", "--json")
    assert counts == {"computed": len(rows), "unchanged": 0}
    assert integrity("recompute", "--json", "--all") == {"computed": 0, "unchanged": len(rows)}
    assert rows == sorted(rows, key=lambda row: (row["asset"], row["subject"], row["check"]))
    assert all(isinstance(row["method"], str) for row in rows)
    roxanne = [row for row in rows if row["asset"][:3] in ("SW-", "NE-")]
    assert {row["verdict"] for row in roxanne} == {"not_assessable"}
    assert all("wall_thickness_m" in row["missing"] for row in roxanne if row["check"] == "stability")
    assert "Not assessable" in integrity("status", "--asset", "SW-01")


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (("status", "--asset", "NOPE"), "NOPE"),
        (("report", "r.docx"), ".pdf or .xlsx"),
        (("report", "nowhere/r.pdf"), "nowhere"),
        (("report", "r.pdf", "--from", "2020-02-01", "--to", "2020-01-01"), "cannot start after"),
        (("anomalies", "--close", "A-99", "Why"), "A-99"),
        (("work-pack", "L-1", "p.pdf"), "no such inspection"),
    ],
)
def test_a_refusal_says_why_and_writes_nothing(integrity, db, arguments, said):
    line()
    assert said in integrity(*arguments, status=2)
    assert not list(Path().iterdir())


def test_tracking_from_the_command_line(integrity, db):
    pipe = line()
    find(survey(pipe, 400, survey_type="rov"), "free_span", 100, span_length_m=40)
    Programme.objects.create(asset=pipe, survey_type="rov", interval_years=1)
    plan = Inspection.objects.create(
        asset=pipe, survey_type="rov", planned_on=days_ago(-5), covered_kinds=["free_span"]
    )
    integrity("recompute")
    (due,) = integrity("due", "--overdue", "--json")
    assert (due["basis"], due["planned_on"]) == ("programme", str(plan.planned_on))
    (anomaly,) = integrity("anomalies", "--json")
    assert integrity("risk", "--json")[0]["likelihood"] == 5
    assert all("L-1" in integrity(command) for command in ("due", "risk", "anomalies"))

    integrity("work-pack", "L-1", "pack.xlsx", "--units", "us", "--language", "es")
    book = load_workbook("pack.xlsx")
    cells = {head.value: cell for head, cell in zip(*book.active.rows, strict=True)}
    assert cells["kp (ft)"].value == pytest.approx(100 / 0.3048) and cells["span_length (ft)"].value is None
    assert "inspected_on" in str(integrity("import", "findings", "pack.xlsx", "--json", status=2))
    cells["inspected_on"].value, cells["span_length (ft)"].value = days_ago(0), 30
    book.save("pack.xlsx")
    assert integrity("import", "findings", "pack.xlsx", "--json")["created"] == 1
    plan.refresh_from_db()
    assert plan.inspected_on == days_ago(0)
    assert [each["span_length_m"] for each in integrity("found", "L-1", "--json")] == [pytest.approx(9.144)]
    assert [each["span_length_m"] for each in integrity("found", "L-1", "--on", days_ago(1), "--json")] == [40]

    assert "Several inspections" in integrity("attach", "L-1", "pack.xlsx", status=2)
    for _again in range(2):
        integrity("attach", "L-1", "pack.xlsx", "--on", days_ago(0))
    assert Attachment.objects.get().inspection == plan

    integrity("recompute")
    assert integrity("anomalies", "--json")[0]["present"] is False
    assert "reason" in integrity("anomalies", "--close", anomaly["number"], " ", status=2)
    integrity("anomalies", "--close", anomaly["number"], "It filled in")
    assert integrity("anomalies", "--json") == [] and Anomaly.objects.get().closure_reason == "It filled in"


def test_the_database_is_created_backed_up_before_an_upgrade_and_refused_if_newer(tmp_path):
    assert manage(tmp_path, "status", "--json").stdout.strip() == "[]"
    assert (tmp_path / "secret.key").stat().st_mode & 0o077 == 0

    def change(script):
        with sqlite3.connect(tmp_path / "integrity.sqlite3") as database:
            database.executescript(script)

    change("DROP TABLE django_session; DELETE FROM django_migrations WHERE app = 'sessions'")
    assert manage(tmp_path, "status").returncode == 0
    assert len(list(tmp_path.glob("before-upgrade-*.sqlite3"))) == 1
    change("SELECT * FROM django_session; INSERT INTO django_migrations VALUES (NULL, 'assets', '9999_later', '2030')")
    refused = manage(tmp_path, "status")
    assert refused.returncode == 2 and "newer version" in refused.stderr


@pytest.mark.slow
def test_a_new_database_has_the_tables_that_the_migrations_give(tmp_path):
    def schema(home, *command):
        assert manage(home, *command).returncode == 0
        with sqlite3.connect(home / "integrity.sqlite3") as database:
            # Columns and constraints may come in another order.
            tables = database.execute("SELECT name, sql FROM sqlite_master WHERE sql IS NOT NULL")
            made = {name: sorted(re.findall(r"\w+", sql)) for name, sql in tables}
            return made, sorted(database.execute("SELECT app, name FROM django_migrations"))

    assert schema(tmp_path / "new", "status") == schema(tmp_path / "migrated", "migrate")
