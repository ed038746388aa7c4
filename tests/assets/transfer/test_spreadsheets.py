"""Files as people save them."""

import shutil
import subprocess
from datetime import date, time

import pytest

from assets.models import DamageRecord, Finding, Pipeline, Platform, RoutePoint, Section
from tests.assets.transfer.sheets import said, stored, write_workbook

PLAIN = "code,name,installed_on,length_m\n001,Añil,1995-03-25,1250.5\nNA,Pol A,2001-11-04,44\n"
READ = [("001", "Añil", date(1995, 3, 25), 1250.5), ("NA", "Pol A", date(2001, 11, 4), 44.0)]
SPANISH = "CLAVE;Nombre;Fecha de instalación;Longitud (km)\n001;Añil;25/03/1995;1,2505\nNA;Pol A;04/11/2001;0,044\n"
ROWS = [
    ["Inventario de ductos"],
    [],
    ["", "Código", "Nombre", "Fecha de instalacion", "Longitud"],
    ["", "", "", "", "[m]"],
    *(["", *row] for row in READ),
]


def pipelines():
    return stored(Pipeline, "code", "name", "installed_on", "length_m")


@pytest.mark.parametrize(
    "content",
    [
        *(PLAIN.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")),
        *(PLAIN.replace("\n", end) for end in ("\r\n", "\r", ",,\n\n")),
        PLAIN.replace(",", "\t"),
        PLAIN.replace(",", " , "),
        PLAIN.replace("1250.5", '"1,250.50"'),
        PLAIN.replace("length_m", "Length").replace("1250.5", "1.2505 km").replace("44", "44 m"),
        PLAIN + "Total,,,1294.5\n",
        "Fleet of 2020,,,\n,,,\n" + PLAIN.rstrip(),
        "sep=;\n" + SPANISH,
        SPANISH.encode("cp1252"),
        SPANISH.replace("(km)", "(m)").replace("1,2505", "1.250,5").replace("0,044", "44"),
        {"Portada": [["Revisión 3"]], "Datos": ROWS},
    ],
    ids=lambda _content: "",
)
def test_one_table_however_it_is_saved(bring, content):
    bring("pipelines", content)
    assert pipelines() == READ


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed.")
@pytest.mark.parametrize("ending", ["xls", "ods"])
def test_workbooks_that_libreoffice_saves(bring, tmp_path, tmp_path_factory, ending):
    write_workbook(tmp_path / "book.xlsx", {"Datos": ROWS})
    profile = f"-env:UserInstallation={(tmp_path_factory.getbasetemp() / 'office').as_uri()}"
    subprocess.run(["soffice", profile, "--headless", "--convert-to", ending, "book.xlsx"], cwd=tmp_path, check=True)
    content = (tmp_path / f"book.{ending}").read_bytes()
    bring("pipelines", content)
    assert pipelines() == READ
    assert "cut short" in said(bring("pipelines", content[: len(content) // 2], refused=True).problems)


def test_the_trades_headings_and_units(bring, lines):
    outcome = bring(
        "sections",
        "Ducto;KP inicial;KP final;OD;W.T. [mm];PMOP (kg/cm2);smys_ksi;Color\n"
        'N;0+000;1+250,5;"8 5/8""";12,7;82;52;rojo\n',
    )
    columns = ("kp_end_m", "outer_diameter_m", "wall_thickness_m", "operating_pressure_pa", "smys_pa")
    assert stored(Section, *columns)[1] == (1250.5, 0.219075, 0.0127, 8_041_453, 358_527_379)
    assert [remark[:3] for remark in outcome.warnings] == [(1, "Color", "This column is not used.")]


@pytest.mark.parametrize(
    ("content", "option", "mapping", "column", "value"),
    [
        ("code;length_m\nA;1.250\n", "--decimal-mark", {"decimal_mark": ","}, "length_m", 1250),
        ("code,installed_on\nA,03/04/2020\n", "--date-order", {"date_order": "mdy"}, "installed_on", date(2020, 3, 4)),
        ("code,length\nA,100\n", "--column", {"columns": {"length": "length (ft)"}}, "length_m", 30.48),
        ("code,length\nA,100\n", "no unit", {"length_unit": "km"}, "length_m", 100_000),
        ("code,name\nA,Северный\n".encode("cp1251"), "--encoding", {"encoding": "cp1251"}, "name", "Северный"),
        ("code,name,nombre,name\nA,x,y,z\n", "both give", {"columns": {"nombre": "name"}}, "name", "y"),
    ],
)
def test_what_is_ambiguous_is_refused_until_an_option_settles_it(bring, content, option, mapping, column, value):
    assert option in said(bring("pipelines", content, refused=True).problems)
    bring("pipelines", content, mapping=mapping)
    assert stored(Pipeline, column) == [(value,)]


@pytest.mark.parametrize(("other", "length_m"), [("2,5", 1250), ("2.5", 1.25), ("1.000.000", 1250)])
def test_the_rest_of_the_file_settles_a_number(bring, other, length_m):
    bring("pipelines", f"code;length_m\nA;1.250\nB;{other}\n")
    assert Pipeline.objects.get(code="A").length_m == length_m


def test_a_file_that_contradicts_itself_settles_nothing(bring):
    content = "code;length_m;installed_on\nA;1.250;3/4/2020\nB;2,5;13/4/2020\nC;2.5;4/13/2020\n"
    problems = bring("pipelines", content, refused=True).problems
    assert {remark[:2] for remark in problems} == {(2, "length_m"), (2, "installed_on")}


def test_a_cell_formatted_as_per_cent_is_not_read_a_hundred_times_too_small(survey):
    book = {"Dig": [["kind", "KP (m)", "Depth (%)", "O'clock"], ["Corrosion", 5, 0.8, time(4, 30)]]}
    assert "fractions" in said(survey(book, refused=True).problems)
    survey(book, mapping={"columns": {"Depth (%)": "defect_depth (100 %)"}})
    assert stored(Finding, "kind", "defect_depth_m", "angle_deg") == [("metal_loss", 0.016, 135)]


@pytest.mark.parametrize(("unit", "ovality"), [("100 %", 0.005), ("1 %", 0.00005)])
def test_the_unit_settles_whether_per_cents_are_fractions(bring, lines, unit, ovality):
    content = "pipeline,kp_start_m,Ovality (%)\nL,0,0.005\n"
    assert f"({unit})" in said(bring("sections", content, refused=True).problems)
    bring("sections", content, mapping={"columns": {"Ovality (%)": f"ovality ({unit})"}})
    assert stored(Section, "ovality") == [(ovality,)]


def test_a_failed_formula_is_not_taken_for_a_blank(bring):
    book = {"Lines": [["code", "length_m"], ["A", "#DIV/0!"], ["B", "=1+1"], ["C", "N/A"]]}
    outcome = bring("pipelines", book, refused=True)
    assert [remark.row for remark in outcome.problems] == [2, 3] and "taken as unknown" in said(outcome.warnings)


def test_sheets_that_fit_alike_must_be_chosen(bring):
    book = {"North": [["code"], ["A"]], "South": [["code"], [7]]}
    assert "“North”, “South”" in said(bring("pipelines", book, refused=True).problems)
    assert "no sheet “East”" in said(bring("pipelines", book, sheet="East", refused=True).problems)
    bring("pipelines", book, sheet="south")
    assert stored(Pipeline, "code") == [("7",)]


def test_utm_needs_its_zone_and_datum(bring):
    content = "Clave,Este,Norte\nA,627106.5,4484124.4\n"
    assert "zone and datum" in said(bring("platforms", content, refused=True).problems)
    bring("platforms", content, given={"zone": "18N", "datum": "NAD27"})
    assert stored(Platform, "latitude_deg", "longitude_deg", "datum") == [(40.5, -73.5, "NAD27")]


def test_points_with_no_sequence_follow_the_rows(bring, lines):
    bring("routes", "ducto,lat,lon\nL,19°30' N,92°15' O\nN,20,-91\nL,19.6,-92\n")
    assert stored(RoutePoint, "pipeline__code", "sequence", "longitude_deg") == [
        ("L", 1, -92.25),
        ("N", 1, -91),
        ("L", 2, -92),
    ]


def test_costs_with_a_dollar_sign(bring):
    bring("damage", 'cause,cost\nAncla,"$1,250,000.00"\nfishing,"US$ 5,000"\n')
    assert stored(DamageRecord, "cause", "cost_usd") == [("anchor", 1_250_000), ("fishing", 5000)]


@pytest.mark.parametrize(
    "content",
    [
        "code,Latitud Norte,Longitud Oeste\nA,19°30',92°15'\n",
        "code,Lat (°N),Lon (°W)\nA,19.5,92.25\n",
        "code,Latitude N,Longitude W\nA,19.5,-92.25\n",
        "code,Lat (decimal degrees),Lon (E)\nA,19.5,92.25 W\n",
        "code,lat,lon\n,degrees_north,degrees_west\nA,19.5,92.25\n",
        {"A": [["code", "Lat N", "Lon W"], ["A", 19.5, 92.25]]},
    ],
    ids=lambda _content: "",
)
def test_a_hemisphere_in_the_heading(bring, content):
    bring("platforms", content)
    assert stored(Platform, "latitude_deg", "longitude_deg") == [(19.5, -92.25)]


def test_causes_in_plain_words(bring):
    bring("damage", "cause\nHurricane\nhuracán\nfatigue\nweld\n")
    causes = [cause for (cause,) in stored(DamageRecord, "cause")]
    assert causes == ["storm_loads", "storm_loads", "abrasion_or_fatigue", "material_or_weld"]
