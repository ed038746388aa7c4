import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from analyses.methods import Refusal, calculate
from analyses.methods.sea.dispersion import wave_number

WAVE = {"wave_height_m": 3.0, "wave_period_s": 9.0, "water_depth_m": 30.0}
SEA = {"significant_wave_height_m": 6.0, "peak_period_s": 11.0, "water_depth_m": 40.0}


def run(inputs, **changes):
    return calculate("wave_kinematics", inputs | changes)


def codes(outputs):
    return [warning["code"] for warning in outputs["warnings"]]


@given(st.floats(1, 30), st.floats(0.5, 4000))
def test_the_wave_number_solves_the_dispersion_relation(period, depth):
    k = wave_number(period, depth)
    assert 9.80665 * k * np.tanh(k * depth) == approx((2 * math.pi / period) ** 2, rel=1e-12)


@given(st.floats(5, 20), st.floats(3, 300), st.floats(1, 7))
def test_the_short_integral_is_within_a_thousandth_of_a_fine_one(period, depth, gamma):
    peak = 2 * math.pi / period
    omega = np.linspace(0.2 * peak, 10 * peak, 20001)
    width = np.where(omega <= peak, 0.07, 0.09)
    spectrum = 5 / 16 * 4 * peak**4 * omega**-5 * np.exp(-1.25 * (peak / omega) ** 4) * (1 - 0.287 * math.log(gamma))
    spectrum *= gamma ** np.exp(-0.5 * ((omega - peak) / (width * peak)) ** 2)
    bed = spectrum * (omega / np.sinh(np.minimum(wave_number(2 * math.pi / omega, depth) * depth, 300))) ** 2
    m0, m2 = np.trapezoid(bed, omega), np.trapezoid(bed * omega**2, omega)
    outputs = run(SEA, significant_wave_height_m=2.0, peak_period_s=period, water_depth_m=depth, peak_enhancement=gamma)
    assert outputs["significant_velocity_m_s"] == approx(2 * math.sqrt(m0), rel=1e-3)
    assert outputs["zero_crossing_period_s"] == approx(2 * math.pi * math.sqrt(m0 / m2), rel=1e-3)


def test_a_long_wave_travels_at_the_shallow_water_speed():
    outputs = run(WAVE, wave_height_m=0.01, wave_period_s=100.0, water_depth_m=4.0)
    assert outputs["depth_regime"] == "shallow"
    assert outputs["celerity_m_s"] == approx(math.sqrt(9.80665 * 4), rel=1e-3)
    assert outputs["group_velocity_m_s"] == approx(outputs["celerity_m_s"], rel=1e-3)


def test_deep_water_never_overflows():
    wave = run(WAVE, wave_period_s=4.0, water_depth_m=11000.0, theory="stokes2")
    assert wave["crest_velocity_m_s"] == 0
    assert wave["group_velocity_m_s"] == approx(wave["celerity_m_s"] / 2)
    assert run(SEA, peak_period_s=4.0, water_depth_m=11000.0)["significant_velocity_m_s"] < 1e-30


def test_only_spreading_moves_water_across_a_pipe_that_lies_along_the_waves():
    assert run(SEA, wave_angle_deg=180.0)["significant_velocity_m_s"] == 0
    assert run(SEA, wave_angle_deg=0.0, spreading_exponent=2.0)["spreading_factor"] == approx(0.5)


@pytest.mark.parametrize(
    ("inputs", "code"),
    [
        (WAVE | {"wave_height_m": 9.0, "wave_period_s": 5.0}, "wave_breaking"),
        (WAVE | {"wave_period_s": 14.0, "water_depth_m": 8.0}, "wave_ursell_number"),
        (WAVE | {"height_above_bed_m": 31.0}, "wave_point_above_surface"),
        (SEA | {"water_depth_m": 6.0}, "wave_breaking"),
        (SEA | {"peak_enhancement": 8.0}, "sea_state_peak_enhancement"),
    ],
)
def test_outside_its_range_it_warns(inputs, code):
    assert codes(run(inputs)) == [code]


@pytest.mark.parametrize(
    ("inputs", "field"),
    [
        ({}, "significant_wave_height_m"),
        (WAVE | {"wave_period_s": None}, "wave_period_s"),
        (WAVE | {"water_depth_m": 0.0}, "water_depth_m"),
        (SEA | {"spreading_sd_deg": 20.0, "spreading_exponent": 4.0}, "spreading_exponent"),
    ],
)
def test_bad_input_is_refused_by_name(inputs, field):
    with pytest.raises(Refusal) as refusal:
        run(inputs)
    assert refusal.value.field == field
