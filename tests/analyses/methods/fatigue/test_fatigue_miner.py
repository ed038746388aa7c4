import math
from typing import get_args

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyses.methods import Refusal, calculate
from analyses.methods.fatigue.named_curves import SnCurve, WeldClass

D_AIR = {"name": "dnv_c203", "class": "D", "environment": "air"}
WOHLER = {"name": "wohler", "smts_pa": 5e8, "endurance_limit_pa": 1e8}
CURVES = [
    D_AIR,
    WOHLER,
    {"name": "api_x", "endurance_limit": True},
    {"name": "dnv_1977"},
    {"name": "asme_viii"},
    {"name": "custom", "m1": 3, "log_a1": 12, "m2": 5, "knee_cycles": 1e7},
]
STRAIN_LIFE = {"name": "strain_life", "smts_pa": 5e8, "fracture_strain": 0.8}


def miner(**changes):
    return calculate(
        "fatigue_miner", {"sn_curve": D_AIR, "blocks": [{"stress_range_pa": 6e7, "cycles": 1e4}]} | changes
    )


@pytest.mark.parametrize("environment", ["air", "seawater_cp"])
@pytest.mark.parametrize("weld_class", get_args(WeldClass))
def test_the_two_slopes_of_every_weld_class_meet(weld_class, environment):
    # A mistyped intercept would part them. Three decimals of log a are worth up to 0.5 %.
    curve = SnCurve.read({"name": "dnv_c203", "class": weld_class, "environment": environment}).curve()
    below, above = curve.damage(curve.starts_mpa[1] * 1e6 * np.array([1 - 1e-9, 1 + 1e-9]))
    assert below == pytest.approx(above, rel=5e-3)


@pytest.mark.parametrize("shape", [1, 2])
@pytest.mark.parametrize("named", [*CURVES, STRAIN_LIFE], ids=lambda named: named["name"])
def test_weibull_damage_is_the_mean_over_its_ranges(named, shape):
    curve, scale_pa = SnCurve.read(named).curve(), 8e7
    x = (np.arange(200_000) + 0.5) * 2e-4
    density = shape * x ** (shape - 1) * np.exp(-(x**shape))
    mean = (curve.damage(x * scale_pa) * density).sum() * 2e-4
    assert curve.weibull_damage(scale_pa, shape) == pytest.approx(mean, rel=1e-3)


@pytest.mark.parametrize("named", CURVES, ids=lambda named: named["name"])
def test_large_arrays_give_what_small_ones_give(named):
    curve = SnCurve.read(named).curve()
    std_pa = np.concatenate([[0.0], np.geomspace(1, 1e10, 9999)])
    direct = curve.rayleigh_damage(std_pa[::9])
    assert curve.rayleigh_damage(std_pa)[::9] == pytest.approx(direct, rel=1e-3, abs=1e-45)


@given(st.floats(1, 11.9))
def test_strain_life_chords_follow_their_equation(log_cycles):
    cycles = 10**log_cycles
    range_pa = 3.5 * 5e8 / cycles**0.12 + 2.034e11 * (0.8 / cycles) ** 0.6
    assert 1 / SnCurve.read(STRAIN_LIFE).curve().damage(range_pa) == pytest.approx(cycles, rel=1e-3)


@given(st.sampled_from(CURVES), st.sampled_from(["stress_range_pa", "stress_std_pa"]), st.floats(0, 5e8))
def test_more_stress_never_does_less_damage(curve, key, stress_pa):
    low, high = miner(sn_curve=curve, blocks=[{key: stress_pa * k, "cycles": 1} for k in (1, 1.01)])["blocks"]
    assert low["damage"] <= high["damage"]


def test_rayleigh_damage_on_one_slope_has_its_closed_form():
    result = miner(sn_curve={"name": "custom", "m1": 3, "log_a1": 12}, blocks=[{"stress_std_pa": 1e7, "cycles": 1e6}])
    assert result["damage"] == pytest.approx(1e6 * (math.sqrt(8) * 10) ** 3 * math.gamma(2.5) / 1e12)


def test_no_damage_is_an_endless_life_that_passes():
    result = miner(blocks=[{"stress_std_pa": 0, "cycles": 1e6}], service_life_years=30)
    assert (result["life_years"], result["factored_life_years"], result["passes"]) == (None, None, True)


def test_there_is_no_verdict_without_a_service_life():
    assert "passes" not in miner()


def test_only_the_keys_of_the_named_curve_are_used():
    assert {"temperature_c", "endurance_limit"} <= SnCurve.read(D_AIR).unused()
    assert "temperature_c" not in SnCurve.read(WOHLER).unused()


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"blocks": []}, "blocks"),
        ({"blocks": [{"cycles": 1}]}, "blocks.0.stress_range_pa"),
        ({"blocks": [{"cycles": -1, "stress_range_pa": 1}]}, "blocks.0.cycles"),
        ({"blocks": [{"cycles": 1, "stress_range_pa": -1}]}, "blocks.0.stress_range_pa"),
        ({"blocks": [{"cycles": 1, "stress_range_pa": 1, "stress_std_pa": 1}]}, "blocks.0.stress_std_pa"),
        ({"design_fatigue_factor": 0.9}, "design_fatigue_factor"),
        ({"duration_s": 0}, "duration_s"),
        ({"sn_curve": {"name": "api_y"}}, "sn_curve.name"),
        ({"sn_curve": {"name": "dnv_c203", "environment": "air"}}, "sn_curve.class"),
        ({"sn_curve": {"name": "dnv_c203", "class": "D"}}, "sn_curve.environment"),
        ({"sn_curve": {"name": "custom", "m1": 3, "log_a1": 12, "m2": 5}}, "sn_curve.knee_cycles"),
        ({"sn_curve": WOHLER | {"temperature_c": 551}}, "sn_curve.temperature_c"),
        ({"sn_curve": WOHLER | {"endurance_limit_pa": 4.6e8}}, "sn_curve.endurance_limit_pa"),
        ({"blocks": [{"cycles": 1, "stress_range_pa": 1e300}]}, "inputs"),
    ],
)
def test_bad_input_is_refused_by_name(changes, field):
    with pytest.raises(Refusal) as refusal:
        miner(**changes)
    assert refusal.value.field == field
