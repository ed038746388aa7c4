import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analyses.methods import Refusal, calculate, get_method
from analyses.methods.reference import reference_cases

PIPE = {"outer_diameter_m": 0.3239, "wall_thickness_m": 0.0191, "smys_pa": 448e6, "submerged_weight_n_m": 600.0}


def lay(model, tension, lift):
    return calculate(
        "pipe_lay", PIPE | {"sagbend_model": model, "horizontal_tension_n": tension, "lift_height_m": lift}
    )


@pytest.mark.parametrize("tension", [0, 1e-3, 10, 1e5])
def test_the_stiffened_catenary_is_a_beam_at_small_slopes(tension):
    stiffened, beam = lay("stiffened_catenary", tension, 0.5), lay("beam", tension, 0.5)
    for key in ("suspended_length_m", "top_angle_deg", "sagbend_strain"):
        assert stiffened[key] == pytest.approx(beam[key], rel=1e-3)


def test_the_stiffened_catenary_is_a_chain_in_deep_water():
    stiffened, chain = lay("stiffened_catenary", 2e6, 3000), lay("catenary", 2e6, 3000)
    for key in ("suspended_length_m", "top_angle_deg", "sagbend_strain"):
        assert stiffened[key] == pytest.approx(chain[key], rel=2e-3)
    assert chain["warnings"] == []


@settings(max_examples=15)
@given(st.floats(3, 6.5), st.floats(0.5, 3.3))
def test_more_tension_eases_the_sagbend_at_any_depth(log_tension, log_lift):
    slack, taut = (lay("stiffened_catenary", factor * 10**log_tension, 10**log_lift) for factor in (1, 2))
    assert taut["sagbend_strain"] < slack["sagbend_strain"]
    assert taut["suspended_length_m"] > math.hypot(taut["horizontal_length_m"], 10**log_lift)


@pytest.mark.parametrize(("model", "warning"), [("beam", "lay_beam_too_steep"), ("catenary", "lay_catenary_too_stiff")])
def test_the_simple_models_say_when_they_do_not_hold(model, warning):
    assert [each["code"] for each in lay(model, 3e4, 60)["warnings"]] == [warning]


@pytest.mark.parametrize(
    ("inputs", "field"),
    [
        ({"sagbend_model": "catenary", "water_depth_m": 50}, "horizontal_tension_n"),
        ({"sagbend_model": "beam"}, "lift_height_m"),
        (
            {"sagbend_model": "beam", "water_depth_m": 50, "submerged_weight_n_m": None, "wall_thickness_m": 0.005},
            "submerged_weight_n_m",
        ),
    ],
)
def test_a_pipe_that_cannot_hang_is_refused(inputs, field):
    with pytest.raises(Refusal) as refusal:
        calculate("pipe_lay", PIPE | inputs)
    assert refusal.value.field == field


@pytest.mark.parametrize("case", reference_cases("pipe_lay"), ids=lambda case: case["id"])
def test_the_lay_curve_rises_from_touchdown_to_the_inflection_point(case):
    method = get_method("pipe_lay")
    charts = method.pictures(method.schema.read(case["inputs"]), result := method.run(case["inputs"]))
    assert len(charts) == ("sagbend_model" in case["inputs"])
    for chart in charts:
        heights = chart.series[0].y
        assert [heights[0], heights[-1]] == pytest.approx([0, result.intermediates["lift_height_m"]], abs=1e-3)
