import pytest
from pytest import approx

from analyses.methods import get_method
from analyses.methods.reference import reference_cases

DRAWN = ("spar_sizing", "spar_stability", "mooring_line", "spar_mooring", "anchor_pile")


def draw(name, inputs):
    method = get_method(name)
    return method.pictures(method.schema.read(inputs), method.run(inputs))


@pytest.mark.parametrize("name", DRAWN)
def test_pictures_build_for_every_case(name):
    series = [each for case in reference_cases(name) for chart in draw(name, case["inputs"]) for each in chart.series]
    assert series
    assert all(len(each.x) == len(each.y) > 0 for each in series)


def test_a_drawn_line_ends_at_its_fairlead():
    for inputs in (case["inputs"] for case in reference_cases("mooring_line")):
        line = draw("mooring_line", inputs)[0].series[1]
        assert (line.x[-1], line.y[-1]) == approx((inputs["horizontal_span_m"], inputs["vertical_span_m"]), abs=1e-3)


def test_a_sweep_is_drawn_against_heading_even_with_no_equilibrium():
    inputs = reference_cases("spar_mooring")[1]["inputs"] | {"heading_deg": 0, "headings_deg": [0, 90]}
    assert len(draw("spar_mooring", inputs)) == 4
    (chart,) = draw("spar_mooring", inputs | {"broken_lines": [0, 1, 2]})
    assert chart.series[-1].x == [0, 90]


def test_a_size_is_drawn_among_the_fourteen_spars():
    *built, ours = draw("spar_sizing", reference_cases("spar_sizing")[0]["inputs"])[0].series
    assert (sum(len(each.x) for each in built), ours.y) == (14, [approx(195.44, abs=0.01)])
