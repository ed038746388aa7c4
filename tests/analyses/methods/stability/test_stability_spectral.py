import math

import numpy as np
import pytest
from hypothesis import given, settings
from pytest import approx

from analyses.methods import Refusal, calculate
from analyses.methods.stability.peak_loads import peak_coefficients
from analyses.methods.stability.self_burial import wave_amplitudes
from tests.analyses.methods.stability.samples import INCH, SECTION_2, SECTION_3, codes, storm_sections

# Ávila Aranda 2002, Tables VI.12 and VI.19: inches of concrete, and the lesser of L2STAB's two safety factors.
L2STAB_RUNS = [
    *((SECTION_2, *run) for run in [(2, 0.64), (2.25, 0.78), (2.5, 0.82), (2.75, 0.87), (3, 0.90)]),
    *((SECTION_3, *run) for run in [(2, 0.55), (2.2, 0.67), (2.4, 0.80), (2.6, 0.89), (2.8, 0.95)]),
]


def run(inputs=SECTION_2, **changes):
    return calculate("stability_spectral", inputs | changes)


@pytest.mark.parametrize(("section", "inches", "printed"), L2STAB_RUNS)
def test_the_safety_factor_is_as_near_to_the_thesis_runs_as_documented(section, inches, printed):
    assert -0.18 < run(section, concrete_thickness_m=inches * INCH)["safety_factor"] / printed - 1 < 0.10


@pytest.mark.parametrize(("section", "inches"), [(SECTION_2, 4.25), (SECTION_3, 4.6)])
def test_the_concrete_needed_is_the_first_step_that_passes(section, inches):
    step = (0.25 if section is SECTION_2 else 0.2) * INCH
    needed = run(section, concrete_step_m=step)["required_concrete_thickness_m"]
    assert needed == approx(inches * INCH)
    assert run(section, concrete_thickness_m=needed)["passes"]
    assert not run(section, concrete_thickness_m=needed - step)["passes"]


@pytest.mark.parametrize("period", [5.0, 11.9, 20.0])
def test_the_tabulated_build_up_waves_solve_their_sum(period):
    count = round(14400 / period)
    amplitudes = wave_amplitudes(np.array([period]))[:200]
    exceeding = np.exp(-2 * (amplitudes * count / np.arange(1, count + 1)) ** 2).sum(axis=1)
    assert exceeding == approx(np.arange(200, 0, -1) - 0.5, rel=1e-3)


def plain_embedments(inputs, outputs):
    """The wave-by-wave rule, one number at a time and in its own units."""
    d, w, v = (outputs[key] for key in ("hydrodynamic_diameter_m", "submerged_weight_n_m", "current_velocity_m_s"))
    period, sand, s_u = outputs["zero_crossing_period_s"], inputs["soil_type"] == "sand", 9000.0
    g, gamma, mu = s_u / (d * 18000), 10000, 0.6 if sand else 0.2
    start = zeta = outputs["initial_embedment_m"] / d
    work, history = 0.0, []
    for u in wave_amplitudes(np.array([period]))[:, 0] * outputs["significant_velocity_m_s"]:
        c_y, c_z = map(float, peak_coefficients(u * period / d, v / u))
        push = 0.5 * 1025 * d * c_y * (u + v) ** 2 * (1 - 0.7 * zeta)
        lift = 0.5 * 1025 * d * c_z * (u + v) ** 2 * (1 - zeta)
        if sand:
            pressed = w > lift and gamma * d**2 / (w - lift) <= 26.7
            passive = gamma * d**2 * zeta**1.25 * (5 - 0.15 * gamma * d**2 / (w - lift) if pressed else 1)
        else:
            passive = 4.1 * s_u * d * g**-0.39 * zeta**1.31
        if push > mu * max(0, w - lift) + passive:
            work += 4 * 0.07 * d * passive
            mean = w - lift * (v**2 + u**2 / 2) / (u + v) ** 2
            if mean > 0 and sand:
                s, xi = mean / (gamma * d**2), work / (gamma * d**3)
                reached = start + min(0.23 * (xi * s / math.sqrt(0.07)) ** 0.31, math.sqrt(0.07 * s))
                zeta = max(zeta, min(reached, 0.3))
            elif mean > 0:
                s, xi = mean / (s_u * d), work / (s_u * d**2)
                zeta = max(zeta, min(0.12 * xi**0.32 * s**0.637 * 0.07**-0.25, 1.1 * s * g**0.54 * 0.07**-0.17, 0.3))
        history.append(zeta * d)
    return history[199], history[-1]


@settings(max_examples=20)
@given(storm_sections.filter(lambda inputs: inputs["soil_type"] != "rock"))
def test_the_array_loop_digs_as_deep_as_a_plain_one(inputs):
    outputs = run(inputs, undrained_shear_strength_pa=9000.0)
    assert (outputs["buildup"]["embedment_m"], outputs["storm"]["embedment_m"]) == approx(
        plain_embedments(inputs, outputs)
    )


@settings(max_examples=20)
@given(storm_sections)
def test_the_initial_embedment_is_a_lower_bound(inputs):
    assert run(inputs, embedment_model="initial")["safety_factor"] <= run(inputs)["safety_factor"]


def test_a_line_that_floats_fails_even_in_still_water():
    outputs = run(concrete_thickness_m=0.0, significant_wave_height_m=0.0, current_speed_m_s=0.0)
    assert outputs["safety_factor"] is None
    assert outputs["checks"]["lateral"]["utilisation"] == 0
    assert not outputs["passes"]
    assert "stability_pipe_floats" in codes(outputs)


def test_the_force_tends_to_that_of_the_current_as_the_waves_die_away():
    steady = run(significant_wave_height_m=0.0)["safety_factor"]
    assert run(water_depth_m=3000.0)["safety_factor"] == approx(steady, rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"water_depth_m": 8.0}, "wave_breaking"),
        ({"undrained_shear_strength_pa": 80e3}, "stability_clay_strength"),
        ({"outer_diameter_m": 1.0}, "stability_soil_diameter"),
        ({"embedment_m": 0.25}, "stability_embedment_ratio"),
        ({"soil_type": "rock", "embedment_m": 0.05}, "stability_embedded_in_rock"),
        ({"required_safety_factor": 50.0, "concrete_step_m": 0.05}, "stability_no_concrete_enough"),
    ],
)
def test_it_warns(changes, code):
    assert code in codes(run(**changes))


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"wall_thickness_m": 0.254}, "wall_thickness_m"),
        ({"significant_wave_height_m": None}, "significant_wave_height_m"),
        ({"undrained_shear_strength_pa": None}, "undrained_shear_strength_pa"),
        ({"concrete_density_kg_m3": None}, "concrete_density_kg_m3"),
        ({"current_law": "log"}, "seabed_roughness_m"),
        ({"cutback_m": 7.0}, "cutback_m"),
    ],
)
def test_bad_input_is_refused_by_name(changes, field):
    with pytest.raises(Refusal) as refusal:
        run(**changes)
    assert refusal.value.field == field
