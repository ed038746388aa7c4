"""Small made-up span listings, grids of wall readings and scatter tables."""

import pytest
from pytest import approx

from assets import models
from tests.assets.transfer.sheets import said, stored


@pytest.mark.parametrize(
    "content",
    [
        "Span No.,Start KP (km),End KP (km),Length (m),Max Height (m)\n1,1.250,1.275,25,0.5\n",
        "KP inicial;KP final;Altura (cm)\n1+275;1+250;50\n",
        "KP (m),Span length (m),Gap (m)\n1250,25,0.5\n",
    ],
)
def test_span_listings(survey, content):
    survey(content)
    assert stored(models.Finding, "kind", "kp_m", "span_length_m", "gap_m") == [("free_span", 1250, 25, 0.5)]


def test_a_span_whose_length_disagrees_with_its_ends(survey):
    assert "differs" in said(survey("Start KP (m),End KP (m),Span length (m)\n100,160,25\n", refused=True).problems)


def test_a_grid_needs_its_unit_and_takes_its_place(survey):
    grid = {"Sheet1": [[None, 0, 2], [0, 0.6, 0.5], [2, None, 0.4]]}
    assert "--length-unit" in said(survey(grid, refused=True).problems)
    survey(grid, mapping={"length_unit": "in"}, given={"kp_m": "1+000"})
    assert stored(models.Finding, "kp_m", "arc_m", "wall_thickness_m") == [
        *((1000, 0, 0.01524), (1000, 0.0508, 0.0127), (1000.0508, 0.0508, 0.01016))
    ]


def test_a_grid_round_the_clock(survey):
    survey("mm;12:00;6:00;Min\n50;12,5;9;9\n")
    assert stored(models.Finding, "kp_m", "angle_deg", "wall_thickness_m") == [(0.05, 0, 0.0125), (0.05, 180, 0.009)]


@pytest.mark.parametrize(
    "grid", ["mm,,2,4\n0,9,8,9\n", "mm,0,,4\n0,9,3,9\n", "mm,0,2\n0,9,9\n,3,9\n", "mm,0,2\n0,9,9\nx,3,9\n4,9,9\n"]
)
def test_no_reading_is_lost_for_want_of_a_label(survey, grid):
    assert "no position" in said(survey(grid, mapping={"length_unit": "mm"}, refused=True).problems)


@pytest.mark.parametrize(
    ("table", "factor", "assumed"),
    [
        ("HS/TP,4-6 | 40%,6-8 | 60%\n1.0-2.0 | 70%,10,60\n0-1 | 30%,30,0\n", 1, []),
        ('Hs,5,7\n0.5,"3,000.0",-\n1.5,1E3,6000\n', 1, ["peak_period_s"]),
        ("Tp \\ Hs;0-1;1-2;Total\n4-6;0,3;0,1;0,4\n6-8;0;0,6;0,6\nTotal;0,3;0,7;1\n", 1, []),
        ("Hs/Tz,5,7\n0.5,30,0\n1.5,10,60\n", 1.286, ["peak_period_s"]),
    ],
)
def test_scatter_tables(bring, lines, table, factor, assumed):
    bring("scatter", table, given={"field": "F"})
    cells = models.ScatterCell.objects.filter(probability__gt=0)
    assert list(cells.values_list("significant_wave_height_m", "peak_period_s", "probability")) == [
        approx(each) for each in ((0.5, 5 * factor, 0.3), (1.5, 5 * factor, 0.1), (1.5, 7 * factor, 0.6))
    ]
    assert cells[0].assumed == assumed


@pytest.mark.parametrize("table", ["Hs/Tp,<4,4-5,5-6\n0-1,1,2,3\n", "Hs/Tp,4-5,5-6\n0-1,1,2\n>1,3,4\n"])
def test_an_open_class_has_no_centre(bring, lines, table):
    assert "range such as" in said(bring("scatter", table, given={"field": "F"}, refused=True).problems)
