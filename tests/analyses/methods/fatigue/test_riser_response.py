import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analyses.methods import Refusal, calculate

D, T, E = 0.3239, 0.0159, 2.034e11
AREA, INERTIA = math.pi * T * (D - T), math.pi * (D**4 - (D - 2 * T) ** 4) / 64
MODULUS = 2 * INERTIA / D
SOIL = {"axial_stiffness_pa": 1e6, "lateral_stiffness_pa": 3e5, "vertical_stiffness_pa": 9e5}


def point(x, y, z, **more):
    return {"x_m": x, "y_m": y, "z_m": z, **more}


def support(name, kind="anchor", **more):
    return {"name": name, "kind": kind, **more}


ROOT = support("root", point=0)
POST = [point(0, 0, 20), point(0, 0, 10)]
ELBOW = [point(0, 0, 20), point(0, 0, 10, bend_radius_m=1), point(5, 0, 10)]
SPAN = [point(0, 0, -5), point(0, 0, -23)]


def respond(points, supports=(ROOT,), pipe=None, **inputs):
    riser = {"outer_diameter_m": D, "wall_thickness_m": T, "points": points, "supports": list(supports), **(pipe or {})}
    return calculate("riser_response", {"riser": riser, "water_depth_m": 40, "include_weight": False, **inputs})


def codes(outputs):
    return {warning["code"] for warning in outputs["warnings"]}


def test_a_round_cantilever_has_its_first_frequency_twice():
    first = 1.87510**2 / (2 * math.pi * 10**2) * math.sqrt(E * INERTIA / (7850 * AREA))
    assert respond(POST)["natural_frequencies_hz"] == pytest.approx([first, first, first * 6.2669], rel=1e-4)


def test_a_cranked_cantilever_bends_and_twists():
    outputs = respond([point(0, 0, 9), point(4, 0, 9), point(4, 3, 9)], forces=[{"point": 2, "force_n": [0, 0, 1e4]}])
    assert outputs["max_displacement_m"] == pytest.approx(1e4 / (E * INERTIA) * (64 / 3 + 9 + 1.3 * 9 * 4), rel=1e-3)
    # Tresca on a moment of 4 and a torque of 3.
    assert outputs["max_combined_stress_pa"] == pytest.approx(5e4 / MODULUS)
    assert outputs["max_principal_stress_pa"] == pytest.approx(4.5e4 / MODULUS)


def test_a_bend_takes_its_out_of_plane_factor_across_its_plane():
    bend = respond(ELBOW, forces=[{"point": 2, "force_n": [0, 1e4, 0]}], pipe={"wall_thickness_m": 0.008})
    bend, modulus = bend["locations"]["bend_1"], math.pi * (D**4 - (D - 0.016) ** 4) / (32 * D)
    # Along the arc the moment is P·(4·sin θ + R·cos θ), whose peak is P·√17.
    assert bend["bending_stress_pa"] == pytest.approx(bend["sif_out_of_plane"] * 1e4 * 17**0.5 / modulus, rel=2e-3)


def test_a_free_pipe_grows_with_heat_and_pressure_and_carries_only_its_end_cap():
    outputs = respond(POST, operating_pressure_pa=1e7, temperature_c=70, installation_temperature_c=20)
    end_stress = 1e7 * (D - T) / (4 * T)
    assert outputs["max_displacement_m"] == pytest.approx(10 * (1.17e-5 * 50 + 0.4 * end_stress / E))
    assert outputs["max_longitudinal_stress_pa"] == pytest.approx(end_stress)


def test_a_hanging_pipe_weighs_less_under_water():
    outputs = respond([point(0, 0, 3.3), point(0, 0, -6.7)], include_weight=True)
    weight = 9.80665 * (10 * 7850 * AREA - 6.7 * 1025 * math.pi * D**2 / 4)
    assert outputs["locations"]["root"]["reaction_n"] == pytest.approx(weight)


def test_the_allowance_raises_the_stresses_but_not_the_range():
    wave = {"wave_height_m": 3, "wave_period_s": 8}
    whole, corroded = respond(SPAN, **wave), respond(SPAN, pipe={"corrosion_allowance_m": 0.003}, **wave)
    assert corroded["max_stress_range_pa"] == whole["max_stress_range_pa"]
    thinner = math.pi * (D**4 - (D - 2 * (T - 0.003)) ** 4) / (32 * D)
    assert corroded["max_bending_stress_pa"] == pytest.approx(whole["max_bending_stress_pa"] * MODULUS / thinner)


def test_a_sheared_current_loads_the_pipe_by_the_square_of_its_speed():
    profile = [{"depth_m": 10, "speed_m_s": 0}, {"depth_m": 0, "speed_m_s": 2}]
    outputs = respond([point(0, 0, 2), point(0, 0, -15)], current_profile=profile, current_speed_m_s=9)
    assert outputs["locations"]["root"]["reaction_n"] == pytest.approx(0.5 * 1025 * D * 4 * 10 / 3, rel=1e-5)
    assert outputs["max_stress_range_pa"] == 0


def test_only_a_stretched_crest_reaches_a_pipe_above_still_water():
    stub, wave = [point(0, 0, 5), point(0, 0, 0.5)], {"wave_height_m": 4, "wave_period_s": 8}
    assert respond(stub, **wave, stretching="none")["max_stress_range_pa"] == 0
    assert respond(stub, **wave)["max_stress_range_pa"] > 1e5


def test_at_resonance_the_sway_is_amplified_by_the_damping_alone():
    ends = [support("a", "pin", point=0), support("b", "guide", point=1)]
    omega = (math.pi / 24) ** 2 * math.sqrt(E * INERTIA / (7850 * AREA))
    sway = {"reference_wave_height_m": 1, "profile": [{"z_m": 0, "displacement_m": 0.001}]}
    wave = {"wave_height_m": 1, "wave_period_s": 2 * math.pi / omega, "damping_ratio": 0.005}
    outputs = respond([point(0, 0, 30), point(0, 0, 6)], ends, platform_motion=sway, **wave)
    assert outputs["max_displacement_m"] == pytest.approx(0.001 * 4 / math.pi / (2 * 0.005), rel=2e-3)


@settings(max_examples=8)
@given(st.floats(0, 360))
def test_turning_the_riser_and_the_sea_together_changes_nothing(bearing):
    def turned(degrees):
        east, north = math.sin(math.radians(degrees)), math.cos(math.radians(degrees))
        foot = point(2 * east, 2 * north, -12, bend_radius_m=1, soil=SOIL)
        points = [point(0, 0, 4), foot, point(12 * east, 12 * north, -12)]
        wave = {"wave_height_m": 3, "wave_period_s": 6, "wave_heading_deg": degrees + 40, "current_speed_m_s": 0.5}
        outputs = respond(points, include_weight=True, **wave)
        return [outputs["max_stress_range_pa"], outputs["max_combined_stress_pa"], *outputs["natural_frequencies_hz"]]

    assert turned(bearing) == pytest.approx(turned(0), rel=1e-4)


def test_a_tide_is_the_same_as_lowering_the_riser():
    def answers(drop_m, **sea):
        supports = [ROOT, support("g", "guide", point=1)]
        sea |= {"wave_height_m": 3, "wave_period_s": 8, "current_profile": [{"depth_m": 0, "speed_m_s": 1}]}
        outputs = respond([point(0, 0, 5 - drop_m), point(2, 0, -9 - drop_m)], supports, include_weight=True, **sea)
        return outputs["max_combined_stress_pa"], outputs["checks"]["viv_cross_flow"]["utilisation"]

    assert answers(0, tide_m=1.7) == pytest.approx(answers(1.7, water_depth_m=41.7), rel=1e-5)


def test_a_clamp_a_hair_from_the_waterline_gives_the_same_answer():
    def stress(z_m):
        supports = [ROOT, support("g", "guide", z_m=z_m)]
        return respond([point(0, 0, 5), point(0, 0, -9)], supports, current_speed_m_s=1)["max_bending_stress_pa"]

    assert stress(1e-5) == pytest.approx(stress(0), rel=1e-4)


def test_warnings_name_what_is_outside_the_model():
    assert codes(respond(SPAN, wave_height_m=3, wave_period_s=8)) == set()
    assert codes(respond(SPAN, wave_height_m=1, wave_period_s=0.9)) == {"wave_breaking", "riser_diffraction"}
    assert codes(respond(SPAN, wave_height_m=16, wave_period_s=20)) == {"wave_ursell_number"}
    assert codes(respond(SPAN, current_speed_m_s=3, pipe={"smys_pa": 1e8})) == {"riser_over_yield"}
    bedded = [point(0, 0, -40, soil=SOIL), point(30, 0, -40)]
    assert codes(respond(bedded, temperature_c=60, installation_temperature_c=20)) == {"riser_soil_slips"}


@pytest.mark.parametrize(
    ("points", "supports", "field", "code"),
    [
        ([POST[0], POST[0]], [ROOT], "points.1", "same_point"),
        ([POST[0], ELBOW[1]], [ROOT], "points.1.bend_radius_m", "bend_on_end"),
        ([*ELBOW[:2], point(0, 0, 5)], [ROOT], "points.1.bend_radius_m", "bend_no_turn"),
        ([*ELBOW[:2], point(0.5, 0, 10)], [ROOT], "points.1.bend_radius_m", "bend_too_large"),
        ([*ELBOW[:2], point(0, 0, 15)], [ROOT], "points.1.bend_radius_m", "bend_too_large"),
        (ELBOW, [ROOT, support("g", "guide", z_m=10.5)], "supports.1.z_m", "inside_bend"),
        (ELBOW, [support("a", point=1)], "supports.0.point", "inside_bend"),
        (ELBOW, [support("a", z_m=9)], "supports.0.z_m", "off_pipe"),
        (ELBOW, [support("a", point=3)], "supports.0.point", "no_such_point"),
        (ELBOW, [ROOT, ROOT], "supports.1.name", "repeated_name"),
        (ELBOW, [support("bend_1", point=0)], "supports.0.name", "repeated_name"),
        (POST, [], "supports", "free_to_move"),
        (POST, [support("a", "pin", point=0)], "supports", "free_to_move"),
        (ELBOW, [support("a", "guide", z_m=18), support("b", "guide", z_m=12)], "supports", "free_to_move"),
        ([point(0, 0, -40, soil=SOIL), point(9, 7, -40)], [], "supports", "free_to_move"),
        ([POST[0], point(1e6, 0, 0)], [ROOT], "points", "too_long"),
    ],
)
def test_a_frame_that_cannot_be_built_is_refused_by_name(points, supports, field, code):
    with pytest.raises(Refusal) as refusal:
        respond(points, supports)
    assert (refusal.value.field, refusal.value.note.code) == (f"riser.{field}", f"riser_{code}")


@pytest.mark.parametrize(
    ("inputs", "field"),
    [
        ({"wave_height_m": 2}, "wave_period_s"),
        ({"wave_height_m": 80, "wave_period_s": 9}, "wave_height_m"),
        ({"temperature_c": 60}, "installation_temperature_c"),
        ({"pipe": {"corrosion_allowance_m": T}}, "riser.corrosion_allowance_m"),
        ({"forces": [{"point": 1, "force_n": [1, 0, 0]}]}, "forces.0.point"),
    ],
)
def test_bad_loads_are_refused_by_name(inputs, field):
    with pytest.raises(Refusal) as refusal:
        respond(ELBOW, **inputs)
    assert refusal.value.field == field
