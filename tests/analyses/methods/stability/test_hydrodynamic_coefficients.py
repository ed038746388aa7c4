import pytest
from pytest import approx

from analyses.methods import Refusal, calculate

KEYS = ("drag_coefficient", "lift_coefficient", "inertia_coefficient")


def run(**inputs):
    return calculate("hydrodynamic_coefficients", {"hydrodynamic_diameter_m": 1.0} | inputs)


@pytest.mark.parametrize(
    ("speed", "expected"),
    [
        (0.049, (1.3, 1.5, 2)),
        (0.05, (1.2, 1, 2)),
        (0.1, (1.53 - 1 / 3, 1, 2)),
        (0.15, (1.03, 0.9, 2)),
        (0.25, (0.7, 0.7, 2)),
        (0.4, (0.7, 0.7, 1.7)),
        (2.0, (0.7, 0.7, 1.5)),
    ],
)
def test_each_range_of_mousselli_s_table_includes_its_lower_limit(speed, expected):
    # Arévalo Loor 2004, Table 15.
    outputs = run(coefficient_set="mousselli", current_speed_m_s=speed, kinematic_viscosity_m2_s=1e-6)
    assert [outputs[key] for key in KEYS] == approx(expected)


@pytest.mark.parametrize(
    ("kc", "ratio", "expected"),
    [
        (20, 0.4, (1.78, 1.82)),
        (25, 0.5, (1.595, 1.475)),
        (500, 0, (1.3, 1.05)),
        (5, 50, (1, 0.9)),
        (1.25, 1, (6.5, 1.05)),
    ],
)
def test_the_peak_tables_are_interpolated_and_held_at_their_edges(kc, ratio, expected):
    outputs = run(wave_velocity_m_s=kc / 10, wave_period_s=10.0, current_speed_m_s=ratio * kc / 10)
    assert (outputs["peak_horizontal_coefficient"], outputs["peak_vertical_coefficient"]) == approx(expected)


def test_a_faint_wave_does_not_multiply_the_force_of_a_current():
    # The factor 2.5/KC alone would be 25 000.
    outputs = run(wave_velocity_m_s=1e-5, wave_period_s=10.0, current_speed_m_s=1.0)
    assert outputs["peak_horizontal_coefficient"] == approx(1, abs=1e-3)


def test_a_measurement_without_acceleration_says_nothing_of_inertia():
    measured = {"velocity_m_s": -2, "acceleration_m_s2": 0, "drag_force_n_m": -2050, "lift_force_n_m": 1025}
    outputs = run(measured=measured | {"inertia_force_n_m": 0})
    assert [outputs[key] for key in KEYS] == [1, 0.5, None]


def test_a_wave_needs_its_period():
    with pytest.raises(Refusal, match="wave_period_s"):
        run(wave_velocity_m_s=1.0)
