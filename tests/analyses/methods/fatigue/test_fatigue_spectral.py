import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyses.methods import Refusal, calculate

SEA = {"significant_wave_height_m": 2, "peak_period_s": 8, "probability": 1}


def transfer(*frequencies_hz, value=5e6):
    return [{"frequency_hz": each, "range_per_height_n_m3": value} for each in frequencies_hz]


def spectral(**changes):
    inputs = {"scatter": [SEA], "transfer_function": transfer(0.01, 50), "sn_curve": {"name": "api_x"}}
    return calculate("fatigue_spectral", inputs | changes)


def codes(outputs):
    return [warning["code"] for warning in outputs["warnings"]]


def test_a_flat_transfer_function_gives_the_sea_its_own_moments():
    # Pierson-Moskowitz: σ = H_s/4 and T_z = T_p/(1.25π)^¼.
    (sea,) = spectral()["sea_states"]
    assert sea["stress_std_pa"] == pytest.approx(5e6 * 2 / 4, rel=1e-5)
    assert sea["zero_crossing_period_s"] == pytest.approx(8 / (1.25 * math.pi) ** 0.25, rel=1e-4)


@given(st.floats(0.1, 5), st.sampled_from(["rayleigh", "dirlik"]))
def test_damage_grows_with_the_height_to_the_slope_of_the_curve(scale, distribution):
    higher = spectral(scatter=[SEA | {"significant_wave_height_m": 2 * scale}], range_distribution=distribution)
    assert higher["damage"] == pytest.approx(spectral(range_distribution=distribution)["damage"] * scale**4.38)


def test_dirlik_meets_rayleigh_on_a_narrow_band():
    narrow = {"transfer_function": transfer(0.124, 0.126)}
    assert spectral(**narrow, range_distribution="dirlik")["damage"] == pytest.approx(
        spectral(**narrow)["damage"], 1e-3
    )


@pytest.mark.parametrize("distribution", ["rayleigh", "dirlik"])
def test_a_calm_has_no_periods_and_no_damage(distribution):
    outputs = spectral(scatter=[SEA | {"significant_wave_height_m": 0}], range_distribution=distribution)
    assert (outputs["sea_states"][0]["crest_period_s"], outputs["damage"], outputs["life_years"]) == (None, 0, None)


def test_missing_probability_is_warned_of_and_never_rescaled():
    half = spectral(scatter=[SEA | {"probability": 0.5}])
    assert half["damage"] == pytest.approx(spectral()["damage"] / 2)
    assert codes(half) == ["scatter_incomplete"]


def test_a_sea_outside_the_transfer_function_is_warned_of():
    assert codes(spectral(transfer_function=transfer(0.5, 1))) == ["transfer_misses_sea"]


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"scatter": [SEA, SEA | {"probability": 0.02}]}, "scatter"),
        ({"transfer_function": None}, "transfer_function"),
        ({"transfer_function": transfer(0.1)}, "transfer_function"),
        ({"scatter": [SEA | {"transfer_function": transfer(0.2, 0.2)}]}, "scatter.0.transfer_function.1.frequency_hz"),
    ],
)
def test_bad_input_is_refused_by_name(changes, field):
    with pytest.raises(Refusal) as refusal:
        spectral(**changes)
    assert refusal.value.field == field


def test_directions_that_sum_to_over_one_are_refused():
    with pytest.raises(Refusal, match=r"directions: The probabilities sum to 1\.2"):
        calculate("wave_cycles", {"scatter": [SEA], "directions": [{"heading_deg": 0, "probability": 0.6}] * 2})
