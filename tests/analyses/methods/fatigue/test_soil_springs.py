import math

import pytest

from analyses.methods import Refusal, calculate
from analyses.methods.fatigue.soil_springs import bearing_factors

SAND = {
    "soil_type": "sand",
    "outer_diameter_m": 0.5,
    "burial_depth_m": 1,
    "friction_angle_deg": 30,
    "submerged_unit_weight_n_m3": 8000,
}
LINE = {"outer_diameter_m": 0.5, "wall_thickness_m": 0.02, "friction_n_m": 1000, "installation_temperature_c": 20}


def test_the_bearing_factor_tends_to_prandtls():
    assert bearing_factors(1e-12)["nc"] == pytest.approx(2 + math.pi)


def test_given_factors_replace_the_usual_ones():
    outputs = calculate("soil_springs", SAND | {"lateral_bearing_factor": 7, "uplift_factor_q": 2})
    assert outputs["lateral"]["resistance_n_m"] == pytest.approx(8000 * 7 * 0.5)
    assert outputs["up"]["resistance_n_m"] == pytest.approx(8000 * 2 * 0.5)


def test_a_pipe_lifted_off_the_bed_has_no_lateral_spring():
    resting = {"burial_depth_m": 0, "friction_coefficient": 0.6, "submerged_weight_n_m": 500, "lift_n_m": 600}
    outputs = calculate("soil_springs", SAND | resting)
    assert outputs["lateral"]["stiffness_pa"] == 0
    assert "up" not in outputs


def test_a_steep_friction_angle_is_computed_with_a_warning():
    (warning,) = calculate("soil_springs", SAND | {"friction_angle_deg": 51})["warnings"]
    assert warning["code"] == "soil_springs_friction_angle"


def test_a_cold_line_shrinks_as_far_as_a_hot_one_grows():
    hot, cold = (calculate("anchor_length", LINE | {"temperature_c": each}) for each in (35, 5))
    assert cold["anchor_length_m"] == hot["anchor_length_m"]
    assert cold["end_expansion_m"] == -hot["end_expansion_m"] < 0


@pytest.mark.parametrize(
    ("method", "inputs", "field"),
    [
        ("soil_springs", SAND | {"submerged_unit_weight_n_m3": None}, "submerged_unit_weight_n_m3"),
        ("soil_springs", SAND | {"soil_type": "clay"}, "undrained_shear_strength_pa"),
        ("soil_springs", SAND | {"burial_depth_m": 0}, "friction_coefficient"),
        ("anchor_length", LINE, "temperature_c"),
        ("anchor_length", LINE | {"temperature_c": 5, "undrained_shear_strength_pa": 1e3}, "friction_n_m"),
    ],
)
def test_bad_input_is_refused_by_name(method, inputs, field):
    with pytest.raises(Refusal) as refusal:
        calculate(method, inputs)
    assert refusal.value.field == field
