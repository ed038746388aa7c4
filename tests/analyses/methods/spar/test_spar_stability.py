import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from analyses.methods import Refusal, calculate, get_method

AREA = math.pi * 100
# A cylinder 20 m across that floats at 100 m, with KB = 50, BM = 0.25 and GM = 6.25 m.
MASS = {"mass_kg": 1025 * AREA * 100, "z_m": 44, "radius_of_gyration_m": 40}
CYLINDER = {"hull_sections": [{"length_m": 120, "diameter_m": 20}], "masses": [MASS]}
WIND = {"wind_speed_m_s": 40, "wind_areas": [{"area_m2": 1000, "z_m": 110, "shape_coefficient": 1}]}
ROOM = {"bottom_z_m": 90, "top_z_m": 115, "plan_area_m2": 50}


def run(**changes):
    return calculate("spar_stability", CYLINDER | changes)


def codes(outputs):
    return [warning["code"] for warning in outputs["warnings"]]


def test_a_cone_floats_at_its_closed_form_draft():
    sections = [{"length_m": 100, "diameter_m": 10, "top_diameter_m": 30}]
    frustum_m3 = math.pi * 50 * (10**2 + 10 * 20 + 20**2) / 12
    outputs = run(hull_sections=sections, masses=[{"mass_kg": 1025 * frustum_m3, "z_m": 10}])
    assert outputs["draft_m"] == approx(50)
    assert outputs["kb_m"] == approx(50 * (10**2 + 2 * 10 * 20 + 3 * 20**2) / (4 * (10**2 + 10 * 20 + 20**2)))


def test_the_area_ratio_is_the_integral_of_the_reported_curve():
    angles = np.linspace(0, 30, 601)
    outputs = run(**WIND, masses=[MASS | {"y_m": 0.2}], heel_angles_deg=angles.tolist())
    area = np.trapezoid(outputs["righting_moments_nm"], angles)
    assert outputs["area_ratio"] == approx(area / (30 * outputs["heeling_moment_nm"]), rel=1e-5)


def test_without_fairleads_the_hull_heels_about_the_centre_of_its_drag():
    assert run(**WIND)["heeling_moment_nm"] == approx(0.5 * 1.225 * 1000 * 40**2 * (110 - 50))


def test_wind_below_the_pivot_still_heels_the_hull():
    assert run(**WIND, fairlead_z_m=120)["heel_deg"] == approx(run(**WIND, fairlead_z_m=100)["heel_deg"])


def test_an_off_centre_weight_lists_the_hull():
    tangent = math.tan(math.radians(run(masses=[MASS | {"x_m": 0.3, "y_m": -0.4}])["list_deg"]))
    assert (6.25 + 0.125 * tangent**2) * tangent == approx(0.5)


def test_a_drowned_compartment_sinks_the_hull_as_its_water_would():
    flooded = run(flooded_compartments=[{"bottom_z_m": 10, "top_z_m": 20, "plan_area_m2": 100, "x_m": 3}])
    filled = run(masses=[MASS, {"mass_kg": 1025 * 950, "z_m": 15, "x_m": 3}])
    for key in ("draft_m", "pitch_stiffness_nm", "list_deg", "heave_period_s", "reserve_buoyancy_kg"):
        assert flooded[key] == approx(filled[key])


def test_damage_relaxes_the_limits_unless_they_are_given():
    damaged = run(**WIND, flooded_compartments=[ROOM])
    assert damaged["checks"]["heel"]["utilisation"] == approx(damaged["heel_deg"] / 17)
    assert damaged["checks"]["area_ratio"]["utilisation"] == approx(1 / damaged["area_ratio"])
    strict = run(**WIND, flooded_compartments=[ROOM], allowable_heel_deg=1, required_area_ratio=2)
    assert strict["checks"]["heel"]["utilisation"] == approx(damaged["heel_deg"])
    assert strict["checks"]["area_ratio"]["utilisation"] == approx(2 / damaged["area_ratio"])


def test_growth_as_dense_as_the_sea_leaves_the_draft_alone():
    band = {"bottom_z_m": 20, "top_z_m": 90, "thickness_m": 0.1, "density_kg_m3": 1025}
    outputs = run(marine_growth=[band, band])
    assert outputs["draft_m"] == approx(100)
    assert outputs["marine_growth_kg"] == approx(1025 * 70 * math.pi * (10.2**2 - 100))


def test_a_plate_out_of_the_water_adds_no_mass():
    assert run(heave_plates=[{"z_m": 110, "added_mass_kg": 1e7}])["heave_period_s"] == run()["heave_period_s"]


def test_a_hull_that_sinks_fails_and_says_so():
    outputs = run(masses=[MASS, MASS])
    assert codes(outputs) == ["spar_sinks"]
    assert outputs == {"floats": False, "passes": False, "warnings": outputs["warnings"]}


@pytest.mark.parametrize(("change", "code"), [({"z_m": 60}, "spar_capsizes"), ({"x_m": 5}, "spar_heels_over")])
def test_a_hull_that_capsizes_fails_and_says_so(change, code):
    outputs = run(masses=[MASS | change], deck_z_m=120, wave_height_m=5)
    assert (outputs["passes"], outputs["heel_deg"], outputs["air_gap_m"]) == (False, None, None)
    assert codes(outputs) == [code]


def test_a_deck_under_water_fails():
    assert run(deck_z_m=95, wave_height_m=0)["checks"]["air_gap"]["utilisation"] is None


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"heel_angles_deg": [45]}, "spar_beyond_limit_angle"),
        ({"deck_z_m": 120}, "spar_air_gap_not_checked"),
        ({"wind_speed_m_s": 30}, "spar_no_wind_area"),
        ({"mooring_surge_stiffness_n_m": 1e5, "current_speed_m_s": -1}, "spar_vortex_lock_in"),
        (
            WIND | {"hull_sections": [{"length_m": 102, "diameter_m": 20}, {"length_m": 18, "diameter_m": 12}]},
            "spar_not_wall_sided",
        ),
    ],
)
def test_warnings(changes, code):
    assert codes(run(**changes)) == [code]


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"hull_sections": []}, "hull_sections"),
        ({"hull_sections": [{"length_m": 120, "diameter_m": 20, "well_side_m": 18}]}, "hull_sections.0.well_side_m"),
        ({"flooded_compartments": [ROOM | {"plan_area_m2": 320}]}, "flooded_compartments.0.plan_area_m2"),
        ({"flooded_compartments": [ROOM | {"plan_area_m2": 200}] * 2}, "flooded_compartments.1.plan_area_m2"),
        ({"flooded_compartments": [ROOM | {"top_z_m": 130}]}, "flooded_compartments.0.top_z_m"),
        ({"flooded_compartments": [ROOM | {"top_z_m": 90}]}, "flooded_compartments.0.top_z_m"),
        ({"flooded_compartments": [ROOM | {"y_m": 11}]}, "flooded_compartments.0.y_m"),
        ({"marine_growth": [{"bottom_z_m": 130, "top_z_m": 140, "thickness_m": 0.1}]}, "marine_growth.0.bottom_z_m"),
        ({"heave_plates": [{"z_m": 130, "added_mass_kg": 1}]}, "heave_plates.0.z_m"),
        ({"masses": [MASS | {"mass_kg": -1}]}, "masses.0.mass_kg"),
        ({"masses": [MASS | {"mass_kg": 0}]}, "masses"),
        ({"vertical_loads": [{"force_n": -1e9, "z_m": 0}]}, "vertical_loads"),
        ({"fairlead_z_m": 121}, "fairlead_z_m"),
        ({"heel_angles_deg": [90]}, "heel_angles_deg.0"),
        ({"limit_angle_deg": 0}, "limit_angle_deg"),
        ({"current_profile": [{"depth_m": 5, "speed_m_s": 1}] * 2}, "current_profile.1.depth_m"),
    ],
)
def test_refusals_name_the_field(changes, field):
    with pytest.raises(Refusal) as refusal:
        run(**changes)
    assert refusal.value.field == field


def test_defaults_that_play_no_part_are_not_listed():
    read = get_method("spar_stability").schema.read
    assert {"crest_ratio", "air_density_kg_m3", "strakes"} <= read(CYLINDER).unused()
    assert (
        not {"crest_ratio", "air_density_kg_m3"} & read(CYLINDER | WIND | {"deck_z_m": 1, "wave_height_m": 1}).unused()
    )


@given(st.floats(1e3, 6e6), st.floats(110, 150))
def test_weight_on_deck_deepens_the_draft_and_lowers_gm(mass_kg, z_m):
    outputs = run(masses=[MASS, {"mass_kg": mass_kg, "z_m": z_m}])
    assert outputs["draft_m"] == approx(100 + mass_kg / (1025 * AREA))
    assert outputs["gm_m"] < 6.25


@given(st.floats(1, 119))
def test_cutting_a_section_in_two_changes_nothing(cut_m):
    cut = run(**WIND, hull_sections=[{"length_m": length, "diameter_m": 20} for length in (cut_m, 120 - cut_m)])
    whole = run(**WIND)
    assert codes(cut) == []
    for key in ("draft_m", "gm_m", "heel_deg", "pitch_period_s"):
        assert cut[key] == approx(whole[key])


def test_the_spare_deck_load_is_the_last_that_passes():
    spare_kg = run(**WIND, spare_load_z_m=130, allowable_heel_deg=5)["spare_deck_load_kg"]
    loaded = [[MASS, {"mass_kg": spare_kg * share, "z_m": 130}] for share in (1, 1.001)]
    assert [run(**WIND, masses=masses, allowable_heel_deg=5)["passes"] for masses in loaded] == [True, False]


def test_a_failing_hull_has_no_spare_deck_load():
    assert run(spare_load_z_m=130, minimum_gm_m=7)["spare_deck_load_kg"] == 0
