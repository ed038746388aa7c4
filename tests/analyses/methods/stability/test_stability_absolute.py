import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from analyses.methods import Refusal, calculate
from tests.analyses.methods.stability.samples import SECTION_2, codes, storm_sections

RING = {key: value for key, value in SECTION_2.items() if value is not None}


def run(inputs=RING, **changes):
    return calculate("stability_absolute", inputs | changes)


@pytest.mark.parametrize(("soil", "factor"), [("clay", 2.54), ("sand", 2.46), ("rock", 2.46)])
def test_the_safety_class_gives_the_factor_unless_one_is_given(soil, factor):
    classed = RING | {"soil_type": soil, "storm_region": "gulf_of_mexico_cyclonic", "safety_class": "high"}
    assert run(classed, required_safety_factor=None)["required_safety_factor"] == factor
    assert run(classed)["required_safety_factor"] == 0.9


@given(storm_sections, st.floats(0.05, 2), st.floats(6, 45))
def test_a_trench_lessens_both_forces(inputs, depth, angle):
    bare = inputs | {"required_safety_factor": 1.0}
    open_bed, trenched = run(bare), run(bare, trench_depth_m=depth, trench_angle_deg=angle)
    for force in ("horizontal_force_n_m", "lift_force_n_m"):
        assert 0 <= trenched[force] < open_bed[force]


def test_a_longer_storm_brings_a_larger_wave():
    assert run(storm_duration_s=43200.0)["design_velocity_m_s"] > run()["design_velocity_m_s"]


def test_a_line_that_floats_fails():
    outputs = run(concrete_thickness_m=0.0, significant_wave_height_m=0.0, current_speed_m_s=0.0)
    assert outputs["checks"]["uplift"]["utilisation"] is None
    assert not outputs["passes"]


def test_in_deep_water_only_the_current_is_left():
    assert run(water_depth_m=11000.0)["lift_force_n_m"] == approx(run(significant_wave_height_m=0.0)["lift_force_n_m"])


@pytest.mark.parametrize("angle", [2.0, 60.0])
def test_a_trench_outside_its_range_warns(angle):
    assert codes(run(trench_depth_m=0.5, trench_angle_deg=angle)) == ["stability_trench_angle"]


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"required_safety_factor": None}, "storm_region"),
        ({"trench_depth_m": 1.0}, "trench_angle_deg"),
        ({"storm_duration_s": 3.0}, "storm_duration_s"),
    ],
)
def test_bad_input_is_refused_by_name(changes, field):
    with pytest.raises(Refusal) as refusal:
        run(**changes)
    assert refusal.value.field == field
