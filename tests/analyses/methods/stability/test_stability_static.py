import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from analyses.methods import Refusal, calculate, get_method
from analyses.methods.stability.stability_static import columns, static_stability
from tests.analyses.methods.stability.samples import codes, wave_sections

LINE = {"hydrodynamic_diameter_m": 0.5, "submerged_weight_n_m": 1000.0, "friction_coefficient": 0.6}
WAVE = {"wave_height_m": 4.0, "wave_period_s": 10.0, "water_depth_m": 30.0}


def run(inputs=LINE, **changes):
    return calculate("stability_static", inputs | changes)


def balance(inputs, **changes):
    """The outputs without the search for concrete."""
    return (
        static_stability(*columns([get_method("stability_static").schema.read(inputs | changes)])).results()[0].outputs
    )


@given(wave_sections)
def test_a_quarter_of_the_cycle_finds_what_the_whole_cycle_does(inputs):
    outputs = balance(inputs)
    d, w, mu = outputs["hydrodynamic_diameter_m"], outputs["submerged_weight_n_m"], inputs["friction_coefficient"]
    phase, slope, z = np.radians(np.arange(360)), np.radians(abs(inputs["seabed_slope_deg"])), inputs["embedment_m"]
    u = outputs["current_velocity_m_s"] + outputs["wave_velocity_m_s"] * np.cos(phase)
    a = 2 * np.pi / inputs["wave_period_s"] * outputs["wave_velocity_m_s"] * np.sin(phase)
    push = abs(0.5 * 1025 * d * 0.7 * u * abs(u) + 1025 * np.pi * d**2 / 4 * 3.29 * a)
    lift, passive = 0.5 * 1025 * d * 0.9 * u**2, 2 * inputs["cohesion_pa"] * np.sqrt(z * (d - z))
    needed = (1.1 * push + mu * lift - passive) / (mu * np.cos(slope) - 1.1 * np.sin(slope))
    assert outputs["required_submerged_weight_n_m"] == approx(max(lift.max() / np.cos(slope), needed.max()))
    if push.min() > 1e-6:
        factor = (mu * np.maximum(w * np.cos(slope) - lift, 0) + passive) / (push + max(w, 0) * np.sin(slope))
        assert outputs["lateral_safety_factor"] == approx(factor.min())
        assert outputs["critical_phase_deg"] == np.argmax(factor <= factor.min() + 1e-9)


@given(wave_sections, st.floats(0.01, 1))
def test_a_stronger_current_never_helps(inputs, more):
    before, after = balance(inputs), balance(inputs, current_speed_m_s=inputs["current_speed_m_s"] + more)
    assert after["passes"] <= before["passes"]
    assert after["required_submerged_weight_n_m"] >= before["required_submerged_weight_n_m"]
    assert before["lateral_safety_factor"] is None or after["lateral_safety_factor"] <= before["lateral_safety_factor"]


def test_a_stronger_current_can_help_across_a_step_of_mousselli_s_table():
    slow, fast = (run(coefficient_set="mousselli", current_speed_m_s=speed) for speed in (0.104, 0.106))
    assert slow["reynolds_number"] < 5e4 < fast["reynolds_number"]
    assert fast["lateral_safety_factor"] > slow["lateral_safety_factor"]


@settings(max_examples=15)
@given(wave_sections)
def test_the_concrete_needed_just_passes(inputs):
    outputs = run(inputs)
    needed = outputs["required_concrete_thickness_m"]
    if needed is None:
        assert not balance(inputs, concrete_thickness_m=0.3)["passes"]
        assert "stability_no_concrete_enough" in codes(outputs)
    else:
        assert balance(inputs, concrete_thickness_m=needed)["passes"]
        assert needed == 0 or not balance(inputs, concrete_thickness_m=needed - 1e-6)["passes"]


def test_the_weight_needed_uses_up_the_resistance_exactly():
    loaded = LINE | WAVE | {"seabed_slope_deg": 4.0, "current_speed_m_s": 0.4}
    outputs = run(loaded, submerged_weight_n_m=run(loaded)["required_submerged_weight_n_m"])
    assert outputs["checks"]["lateral"]["utilisation"] == approx(1)


def test_mattresses_count_as_weight():
    assert run(**WAVE, added_weight_n_m=500.0)["checks"] == run(**WAVE, submerged_weight_n_m=1500.0)["checks"]


def test_a_slope_steeper_than_friction_fails_at_any_weight():
    outputs = run(seabed_slope_deg=35.0)
    assert outputs["required_submerged_weight_n_m"] is None
    assert not outputs["passes"]


def test_with_no_load_a_line_passes_unless_it_floats():
    assert run()["lateral_safety_factor"] is None
    assert run()["passes"]
    assert not run(submerged_weight_n_m=0.0)["passes"]


def test_deep_water_never_overflows():
    assert run(LINE | WAVE, wave_period_s=3.0, water_depth_m=11000.0)["wave_velocity_m_s"] == 0


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        (WAVE | {"water_depth_m": 4.0}, "wave_breaking"),
        (WAVE | {"drag_force_n_m": 10.0}, "stability_flow_ignored"),
        ({"embedment_m": 0.5}, "stability_buried"),
    ],
)
def test_it_warns(changes, code):
    assert code in codes(run(**changes))


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"friction_coefficient": None}, "friction_coefficient"),
        ({"lift_force_n_m": 100.0}, "drag_force_n_m"),
        ({"acceleration_m_s2": 1.0}, "velocity_m_s"),
        ({"wave_period_s": 10.0}, "wave_height_m"),
        ({"wave_velocity_m_s": 1.0}, "wave_period_s"),
        (WAVE | {"water_depth_m": None}, "water_depth_m"),
        (WAVE | {"wave_velocity_m_s": 1.0}, "wave_velocity_m_s"),
    ],
)
def test_half_a_load_is_refused_by_name(changes, field):
    with pytest.raises(Refusal) as refusal:
        run(**changes)
    assert refusal.value.field == field
