import json
from pathlib import Path

import pytest
from openpyxl import load_workbook

from assets.models import Pipeline

pytestmark = pytest.mark.django_db


def test_a_refused_import_names_file_row_and_column_in_the_users_language(command):
    Path("lines.csv").write_text("code,length_m\nA,100\nB,long\n")
    out, errors = command("import", "pipelines", "lines.csv", "--json", status=2)
    problem = {"row": 3, "column": "length_m", "message": "Expected a finite number, not “long”."}
    counts = dict.fromkeys(("created", "updated", "unchanged", "skipped"), 0)
    assert json.loads(out) == {**counts, "problems": [problem], "warnings": []}
    assert "lines.csv; row 3; length_m" in errors
    assert "fila 3" in command("import", "pipelines", "lines.csv", "--language", "es", status=2).err
    command("import", "pipelines", "lines.csv", "--skip-bad-rows", "--bad-rows", "bad.xlsx")
    assert Pipeline.objects.count() == 1 and load_workbook("bad.xlsx").active["C2"].value == "B"


def test_a_mapping_is_saved_used_again_and_its_import_undone(command):
    Path("a.csv").write_text("Ref;Run\nA;1.250\n")
    Path("b.csv").write_text("Ref;Run\nB;2.000\n")
    options = ("--column", "Ref=code", "--column", "Run=length (ft)", "--decimal-mark", ",")
    command("import", "pipelines", "a.csv", *options, "--save-mapping", "vendor")
    command("import", "pipelines", "b.csv", "--mapping", "vendor", "--set", "product=gas")
    assert list(Pipeline.objects.values_list("code", "length_m", "product")) == [("A", 381, ""), ("B", 609.6, "gas")]
    number = next(line for line in command("undo").out.splitlines() if "b.csv" in line).split()[0]
    assert "Removed: 1" in command("undo", number).err
    command("undo", number, status=2)

    command("export", "pipelines", "out.xlsx", "--units", "us")
    assert json.loads(command("import", "pipelines", "out.xlsx", "--json").out)["unchanged"] == 1


@pytest.mark.parametrize(
    "arguments",
    [
        "import pipelines absent.csv",
        "import pipelines a.csv --set name",
        "import pipelines a.csv --set colour=red",
        "import pipelines a.csv --mapping absent",
        "import pipelines a.csv --mapping absent.json",
        "import pipelines a.csv --encoding klingon",
        "import pipelines a.csv --header-row 9",
        "import pipelines a.csv --asset B",
        "import all a.csv",
        "export pipelines out.pdf",
        "export pipelines absent/out.csv",
        "export sections out.csv --asset B",
        "export all out.csv",
        "export valves out.xlsx --template",
    ],
)
def test_a_wrong_request_is_refused_and_writes_nothing(command, arguments):
    Path("a.csv").write_text("code\nA\n")
    assert command(*arguments.split(), status=2).err
    assert not Pipeline.objects.exists() and [path.name for path in Path().iterdir()] == ["a.csv"]
