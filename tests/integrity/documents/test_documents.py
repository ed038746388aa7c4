import io
from datetime import date

import pytest
from django.utils import timezone
from hypothesis import given
from hypothesis import strategies as st
from lxml import html
from openpyxl import load_workbook
from pypdf import PdfReader

from analyses.methods.chart import Axis, Chart, Series
from analyses.verdicts import Standing
from assets.units.display import using_units
from integrity.documents import blocks as b
from integrity.documents import render
from integrity.documents.html import to_html

TYPED = ["=1+1", "<b>t<tmin</b> & co", '"><img src=x>', "Año $x^$ 10⁻⁴"]


def document(*blocks, title="Title"):
    return b.Document(title, "Subtitle", [b.Part(title, blocks)])


def pdf_text(described):
    return "\n".join(page.extract_text() for page in PdfReader(io.BytesIO(render(described, "pdf"))).pages)


def cells(described):
    return [
        cell
        for row in load_workbook(io.BytesIO(render(described, "xlsx"))).active.rows
        for cell in row
        if cell.value is not None
    ]


@pytest.mark.parametrize("text", TYPED)
def test_users_text_stays_text(text):
    row = [text, b.Link(text, "/x"), b.Aside(text), b.Tinted(text, "fail"), b.Inline("", [text])]
    chart = Chart(text, Axis(text), Axis(text), [Series(text, [text], [1], "bars")])
    blocks = [
        b.Table(text, [b.Column(text)] * 5, [row]),
        b.Facts([(text, text)]),
        b.Text(text, "warning"),
        b.Bullets(text, [text]),
    ]
    page = html.fromstring(to_html(blocks))
    assert page.text_content().count(text) == 16 and not page.xpath("//b | //img")
    described = document(*blocks, b.Figures([chart]), title=text)
    assert pdf_text(described).count(text) >= 8
    written = [cell for cell in cells(described) if cell.value == text]
    assert len(written) >= 15 and {cell.data_type for cell in written} == {"s"}


def test_control_characters_and_endless_text_do_no_harm():
    texts = ["a\x00b\x0bc", "word " * 4000, "x" * 5000]
    blocks = [
        b.Table("T", [b.Column("C")] * 3, [texts]),
        b.Facts([("F", text) for text in texts]),
        b.Text(texts[1], "warning"),
    ]
    described = document(*blocks, title="a/b\x01" * 20)
    assert "a b c" in pdf_text(described) and texts[1] in [cell.value for cell in cells(described)]


def test_a_workbook_holds_numbers_and_dates_in_the_readers_units():
    columns = [b.Column("Wall", "wall_thickness_m"), b.Column("Load"), b.Column("Day"), b.Column("Verdict")]
    table = b.Table(
        "", columns, [[0.0127, b.Amount("pressure_pa", 6894757.29), date(2020, 3, 4), Standing("stale", "fail")]]
    )
    with using_units("us"):
        *_above, heading, _, _, _, wall, load, day, verdict = cells(document(table))
        assert "1000 psi" in pdf_text(document(table))
    assert (heading.value, wall.value, load.value) == ("Wall (in)", 0.5, pytest.approx(1000))
    assert "psi" in load.number_format and day.is_date and verdict.value == "Stale (was: fail)"


def test_a_long_table_is_cut_in_the_pdf_with_a_word_and_whole_in_the_workbook():
    described = document(b.Table("", [b.Column("N")], [[f"row {number}"] for number in range(200)], most=150))
    text = pdf_text(described)
    assert "The first 150 of 200" in text and "row 150" not in text and "Page 2 of" in text
    assert cells(described)[-1].value == "row 199"


@given(st.floats(0, 999) | st.floats(0.99999, 1.00001))
def test_a_utilisation_is_never_shown_lower_or_on_the_wrong_side_of_one(value):
    shown = float(b.plain(b.Utilisation(value)))
    assert value - 1e-9 <= shown <= value * 1.01 + 0.0101 and (shown > 1) == (value > 1)


def test_a_table_past_excels_limit_goes_on_to_another_sheet(monkeypatch):
    monkeypatch.setattr("integrity.documents.workbook.MOST_ROWS", 4)
    texts = [*TYPED, "#N/A", "a_x0041_", "plain"]
    table = b.Table(
        "",
        [b.Column("Text"), b.Column("Load")],
        b.Rows(texts, lambda text: [text, b.Utilisation(len(text))]),
        tab="Long",
    )
    _summary, *sheets = load_workbook(io.BytesIO(render(document(table), "xlsx")))
    assert [(sheet.title, sheet["A1"].value, sheet.max_row) for sheet in sheets] == [
        ("Long", "Text", 5),
        ("Long (2)", "Text", 4),
    ]
    rows = [row for sheet in sheets for row in sheet.iter_rows(2)]
    assert [load.value for _text, load in rows] == list(map(len, texts)) and {
        text.data_type for text, _load in rows
    } == {"s"}


@pytest.mark.parametrize(("start", "end"), [(0, 0), (-5, 1e4), (date(1990, 1, 1), date(2020, 1, 1))])
def test_lanes_are_drawn_along_numbers_or_dates(start, end):
    lanes = b.Lanes("Title", Axis("KP", "kp_m"), {TYPED[3]: [b.Mark(start, end, TYPED[3], "fail"), b.Mark(end)]})
    (page,) = PdfReader(io.BytesIO(render(document(lanes), "pdf"))).pages
    assert (0x99, 0x1B, 0x1B) in {colour for _count, colour in page.images[0].image.getcolors(10**6)}


def test_a_table_on_its_own_sheet_holds_what_openpyxl_writes_for_it_among_other_blocks():
    day, link = date(1956, 9, 1), b.Link("1", "#there")
    texts = [*TYPED, " a\r\nb\x01 ", "A & <b>", "#N/A", "\ud800", b.Link("=x", "/x"), link, ["a", "b"], True, "", None]
    numbers = [0, 7, 1e-12, b.Count(3, "/x"), b.Utilisation(1.001), b.Utilisation(0.5), b.Amount("kp_m", 12.5), day]
    others = [
        b.Tinted(day, "fail"),
        b.Tinted(2, "pass"),
        Standing("stale", "fail"),
        timezone.now().replace(microsecond=0),
    ]
    table = b.Table(
        "",
        [b.Column("Bare"), b.Column("Wall", "wall_thickness_m")],
        [[each] * 2 for each in (*texts, *numbers, *others)],
    )
    parts = [b.Part("Among", [table], anchor="there"), b.Part("Alone", [table])]
    among, alone = load_workbook(io.BytesIO(render(b.Document("Title", "", parts), "xlsx")))

    def read(sheet):
        rows = list(sheet.iter_rows())[-len(table.rows) :]
        return [
            (each.value, each.data_type, each.style_id, each.hyperlink and each.hyperlink.location)
            for row in rows
            for each in row
        ]

    assert read(alone) == read(among)


@pytest.mark.parametrize("others", [[], [b.Text("Above")]])
def test_a_workbooks_row_is_as_tall_as_its_text_and_a_heading_stands_over_its_numbers(others):
    table = b.Table("", [b.Column("Why"), b.Column("Count")], [["word " * 30, 1], ["short", 2]])
    sheet = load_workbook(
        io.BytesIO(render(b.Document("T", "", [b.Part("P", []), b.Part("Q", [*others, table])]), "xlsx"))
    )["Q"]
    *_above, head, long, short = sheet.rows
    assert [sheet.row_dimensions[row[0].row].height for row in (long, short)] == [45, None]
    assert head[1].alignment.horizontal == long[1].alignment.horizontal == "right"
    assert (head[0].font.name, head[0].font.size) == (long[0].font.name, long[0].font.size)
