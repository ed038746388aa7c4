import json
import re
import shlex
from pathlib import Path

import pytest

from analyses.models import Report, ReportFile, ReportSchedule
from assets.models import Field
from tests.builders import days_ago, line
from tests.report_files import book_of, pages_of, rows_of

TUTORIAL = Path(__file__).parents[3] / "docs" / "tutorial.md"


@pytest.fixture
def typed(db, command):
    def run(words, status=0):
        printed = command(*shlex.split(words)[1:], status=status)
        return printed.err if status else printed.out

    return run


def test_the_tutorial_leads_from_a_spreadsheet_to_an_issued_report(typed):
    text = TUTORIAL.read_text("utf-8")
    for name, table in re.findall(r"`(\S+\.csv)`\s+```csv\n(.*?)```", text, re.S):
        Path(name).write_text(table, "utf-8")
    shown = [[*map(typed, block.splitlines())][-1] for block in re.findall(r"```sh\n(.*?)```", text, re.S)]
    lacking, supplied, surveyed, _drafted, listed = shown
    assert "Not assessable" in lacking and "smys_pa" in lacking and "Pass" not in lacking
    assert "Pass" in supplied and not re.search("Not assessable|Fail", supplied)
    assert "Fail" in surveyed and "Issued" in listed
    pages = pages_of(Path("issued/EO-2025-001-rev0.pdf").read_bytes())
    assert "Approved by Integrity manager" in pages[0] and "needs a sleeve" in pages[2] and "L-101" in pages[2]
    assert rows_of(book_of(Path("issued/EO-2025-001-rev0.xlsx").read_bytes()), "Anomalies")


def test_revising_verifying_and_scheduling(typed, mailoutbox, quickly):
    line(field=Field.objects.create(name="North"))
    number = typed("integrity reports draft --field North --by A --language es").strip()
    assert "is a draft" in typed(f"integrity reports revise {number} --by A --reason Typo", 2)
    for step in ("update", "check", "issue", "revise --reason Typo"):
        typed(f"integrity reports {step} {number} --by B")
    listed = json.loads(typed("integrity reports list --json"))
    assert [(each["revision"], each["state"], each["field"]) for each in listed] == [
        (0, "issued", "North"),
        (1, "draft", "North"),
    ]
    typed(f"integrity reports discard {number}")
    assert (
        listed[0]["files"][0]["sha256"] in typed("integrity reports verify") and Report.objects.get().language == "es"
    )
    Path(ReportFile.objects.first().file.path).unlink()
    assert "is missing" in typed("integrity reports verify", 1)

    typed(f"integrity reports schedule Yearly --every year --from {days_ago(0).year - 1}-06-01 --mail-to a@example.org")
    assert [len(typed("integrity reports run-schedules").split()) for _turn in range(2)] == [1, 0] and len(
        mailoutbox
    ) == 1


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("report r.pdf --period 2020 --to 2020-05-01", "not both"),
        ("report r.pdf --field Nowhere", "Nowhere"),
        ("report r.pdf --to 0001-01-01", "from 1900"),
        ("reports draft --by A --period 2999", "cannot start after"),
        (f"reports draft --by A --commentary {'x' * 1501}", "1500"),
        ("reports issue IR-9 --by A", "no such report"),
        ("reports schedule S --every month --mail-to nobody", "not an e-mail address"),
        ("reports schedule S --every month --from 1026-01-01", "five years"),
    ],
    ids=lambda text: text[:30],
)
def test_a_refusal_says_why_and_stores_nothing(typed, arguments, said):
    assert said in typed(f"integrity {arguments}", 2)
    assert not (list(Path().iterdir()) or Report.objects.exists() or ReportSchedule.objects.exists())
