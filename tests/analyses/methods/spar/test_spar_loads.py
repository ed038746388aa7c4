import math

import numpy as np
import pytest
from pytest import approx
from scipy.special import h1vp

from analyses.methods import Refusal, calculate
from analyses.methods.spar.waves import diffraction_factor, drift_factor

CYLINDER = {"hull_sections": [{"length_m": 120, "diameter_m": 20}], "draft_m": 100}
SEA = {"significant_wave_height_m": 8, "peak_period_s": 12}


def run(**changes):
    return calculate("spar_loads", CYLINDER | changes)


def test_the_hankel_recurrence_agrees_with_scipy():
    xs = np.array([0.002, 0.1, 1, 7.3, 29.9])
    assert diffraction_factor(xs) == approx(2 / (np.pi * xs**2 * np.abs(h1vp(1, xs))))
    for x, ours in zip(xs, drift_factor(xs), strict=True):
        n = np.arange(int(x) + 12)
        terms = (1 - n * (n + 1) / x**2) / np.abs(h1vp(n, x) * h1vp(n + 1, x))
        assert ours == approx(4 * np.sum(terms**2) / (np.pi**2 * x**3))
    assert drift_factor(np.array([29.9, 500])) == approx(2 / 3, rel=0.02)


@pytest.mark.parametrize("period_s", [1, 6, 20])
def test_morison_forces_match_their_closed_forms(period_s):
    wave = run(wave_height_m=4, wave_period_s=period_s)["wave"]
    k = (2 * math.pi / period_s) ** 2 / 9.80665
    assert wave["inertia_force_n"] == approx(1025 * 9.80665 * 2 * math.pi * 100 * 2 * -math.expm1(-100 * k), rel=1e-4)
    assert wave["drag_force_n"] == approx(1025 * 9.80665 * 0.9 * 20 * -math.expm1(-200 * k), rel=1e-3)


def test_where_drag_governs_the_morison_force_is_the_peak_of_the_cycle():
    wave = run(hull_sections=[{"length_m": 120, "diameter_m": 1}], wave_height_m=20, wave_period_s=12)["wave"]
    phase = np.linspace(0, np.pi / 2, 2001)
    peak = np.max(wave["drag_force_n"] * np.cos(phase) ** 2 + wave["inertia_force_n"] * np.sin(phase))
    assert wave["morison_force_n"] == approx(peak)


def test_waves_add_drag_only_in_a_current_and_along_it():
    assert run(**SEA)["sea"]["drag_force_n"] == 0
    ahead, astern = (run(**SEA, current_speed_m_s=speed) for speed in (1, -1))
    assert ahead["sea"]["drag_force_n"] == approx(-astern["sea"]["drag_force_n"])
    assert ahead["sea"]["drag_force_n"] > ahead["current"]["force_n"]


def test_marine_growth_widens_the_hull():
    band = {"bottom_z_m": 50, "top_z_m": 110, "thickness_m": 0.1}
    assert run(marine_growth=[band])["current"]["projected_area_m2"] == approx(2000 + 50 * 0.2)


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        (SEA | {"water_depth_m": 105}, "spar_shallow_water"),
        (SEA | {"peak_period_s": 2}, "spar_spectrum_cut_off"),
        (SEA | {"peak_enhancement": 9}, "spar_peak_enhancement"),
        ({"wave_height_m": 1, "wave_period_s": 5}, "spar_too_wide_for_morison"),
        (
            {
                "wind_speed_m_s": 30,
                "wind_peak_coefficient": 0.2,
                "wind_areas": [{"area_m2": 9, "z_m": 110, "shape_coefficient": 1}],
            },
            "spar_wind_peak_coefficient",
        ),
    ],
)
def test_warnings(changes, code):
    assert [warning["code"] for warning in run(**changes)["warnings"]] == [code]


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"draft_m": 121}, "draft_m"),
        ({"water_depth_m": 90}, "draft_m"),
        ({"wave_height_m": 5}, "wave_period_s"),
        ({"significant_wave_height_m": 5}, "peak_period_s"),
        ({"gust_duration_s": 61}, "gust_duration_s"),
    ],
)
def test_refusals_name_the_field(changes, field):
    with pytest.raises(Refusal) as refusal:
        run(**changes)
    assert refusal.value.field == field
