import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from analyses.methods import Refusal, calculate

CHAIN = {"kind": "studless", "diameter_m": 0.1, "length_m": 900}
LINE = {"horizontal_span_m": 850, "vertical_span_m": 250, "segments": [CHAIN]}


def run(**changes):
    return calculate("mooring_line", LINE | changes)


def test_a_stiff_line_is_the_classical_catenary():
    # With H/w = 400 m, a rise of 100 m hangs 300 m of line over 400·ln 2 m.
    segment = {"length_m": 500, "submerged_weight_n_m": 1000, "axial_stiffness_n": 1e18}
    outputs = run(horizontal_span_m=200 + 400 * math.log(2), vertical_span_m=100, segments=[segment])
    assert (outputs["horizontal_tension_n"], outputs["tension_n"]) == approx((4e5, 5e5))


def test_a_very_taut_line_is_a_spring():
    segment = {"length_m": 100, "submerged_weight_n_m": 1e-3, "axial_stiffness_n": 1e12}
    assert run(horizontal_span_m=3000, vertical_span_m=4000, segments=[segment])["tension_n"] == approx(49e12)


def test_a_vertical_taut_line_resists_sideways_like_a_pendulum():
    segment = {"length_m": 600, "submerged_weight_n_m": 1e-3, "axial_stiffness_n": 6e8}
    outputs = run(horizontal_span_m=0, vertical_span_m=601, segments=[segment])
    assert outputs["horizontal_stiffness_n_m"] == approx(1e6 / 601, rel=1e-4)


@given(st.floats(5e5, 2e7))
def test_any_pretension_within_reach_is_met(pretension_n):
    assert run(pretension_n=pretension_n)["tension_n"] == approx(pretension_n)


def test_of_two_lengths_that_give_a_pretension_the_shorter_is_taken():
    # Paying out more heavy chain in place of hanging rope raises the tension again, to 850 kN.
    rope = {"length_m": 500, "submerged_weight_n_m": 50, "axial_stiffness_n": 2e8}
    line = {"horizontal_span_m": 300, "vertical_span_m": 500, "segments": [rope, CHAIN]}
    assert run(**line)["tension_n"] > 8e5
    outputs = run(**line, pretension_n=6e5)
    assert outputs["tension_n"] == approx(6e5)
    assert outputs["segments"][1]["length_m"] < 100


def test_the_life_ends_when_the_utilisation_reaches_one():
    life = run(segments=[CHAIN | {"corrosion_loss_m": 0.005}], age_years=10)["segments"][0]["remaining_life_years"]
    worn = run(segments=[CHAIN | {"corrosion_loss_m": 0.0005 * (10 + life)}])
    assert worn["checks"]["tension"]["utilisation"] == approx(1)
    spent = run(segments=[CHAIN | {"corrosion_loss_m": 0.09}], age_years=10)
    assert (spent["passes"], spent["segments"][0]["remaining_life_years"]) == (False, 0)


def test_a_segment_of_unknown_strength_is_not_checked_and_says_so():
    outputs = run(segments=[{"length_m": 900, "submerged_weight_n_m": 700, "axial_stiffness_n": 4e8}])
    assert (outputs["checks"], outputs["segments"][0]["utilisation"]) == ({}, None)
    assert [warning["code"] for warning in outputs["warnings"]] == ["spar_unknown_strength"]


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"pretension_n": 1e5}, "pretension_n"),
        ({"pretension_n": 1e9, "segments": [CHAIN | {"length_m": 880}, CHAIN]}, "pretension_n"),
        ({"vertical_span_m": 0}, "vertical_span_m"),
        ({"adjusted_segment": 1}, "adjusted_segment"),
        ({"segments": []}, "segments"),
        ({"segments": [{"length_m": 900}]}, "segments.0.submerged_weight_n_m"),
        ({"segments": [{"length_m": 900, "kind": "polyester"}]}, "segments.0.diameter_m"),
        ({"segments": [CHAIN | {"kind": "nylon"}]}, "segments.0.kind"),
        ({"segments": [CHAIN | {"diameter_m": 0.6}]}, "segments.0.diameter_m"),
        ({"segments": [CHAIN | {"corrosion_loss_m": 0.1}]}, "segments.0.corrosion_loss_m"),
        ({"segments": [CHAIN | {"kind": "polyester"}], "water_density_kg_m3": 1400}, "segments.0.submerged_weight_n_m"),
    ],
)
def test_refusals_name_the_field(changes, field):
    with pytest.raises(Refusal) as refusal:
        run(**changes)
    assert refusal.value.field == field
