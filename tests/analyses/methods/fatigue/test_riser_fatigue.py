import math

import pytest

from analyses.methods import Refusal, calculate
from analyses.methods.fatigue.frame.case import FrameInputs
from analyses.methods.fatigue.frame.layout import lay_out
from analyses.methods.reference import reference_cases

CLAY = {"soil_type": "clay", "burial_depth_m": 1, "undrained_shear_strength_pa": 7469}
SHORT = {
    "outer_diameter_m": 0.3239,
    "wall_thickness_m": 0.0159,
    "top_bend_z_m": 4,
    "bottom_bend_z_m": -19,
    "loop_bearing_deg": 90,
    "first_leg_m": 8,
    "second_leg_m": 8,
    "third_leg_m": 0,
    "soil": CLAY,
}
SEA = {"significant_wave_height_m": 1.5, "peak_period_s": 6, "probability": 1}
CURVE = {"name": "dnv_c203", "class": "F1", "environment": "seawater_cp"}


def layout(guides_m=(-14, -4), anchor_m=6, **changes):
    clamps = [{"kind": "anchor", "z_m": anchor_m}, *({"kind": "guide", "z_m": z_m} for z_m in guides_m)]
    return SHORT | {"clamps": clamps} | changes


def laid_out(layout, **more):
    case = FrameInputs.read({"layout": layout, "water_depth_m": 20, **more})
    riser, notes = lay_out(case.layout, case)
    return riser.model_dump(), notes


def sway(amplitude_m):
    return {"reference_wave_height_m": 7, "profile": [{"z_m": 0, "displacement_m": amplitude_m}], "phase_deg": 30}


def fatigue(**changes):
    inputs = {
        "layout": layout(),
        "water_depth_m": 20,
        "platform_motion": sway(0.02),
        "scatter": [SEA],
        "directions": [{"heading_deg": 60, "probability": 1}],
        "sn_curve": CURVE,
        "analysis": "deterministic",
    }
    return calculate("riser_fatigue", inputs | changes)


def test_the_layout_of_e_ku_g_gives_the_points_of_its_reference_case():
    described = layout(
        outer_diameter_m=0.219075,
        wall_thickness_m=0.0127,
        concrete_thickness_m=0.0254,
        concrete_density_kg_m3=2242.6,
        anchor_m=10.516,
        top_bend_z_m=7.315,
        bottom_bend_z_m=-58.023,
        loop_bearing_deg=120.9667,
        first_leg_m=47,
        second_leg_m=64,
        third_leg_m=54,
    )
    riser, _notes = laid_out(described)
    (case,) = (each for each in reference_cases("riser_fatigue") if each["id"] == "e-ku-g-spectral")
    for ours, theirs in zip(riser["points"], case["inputs"]["riser"]["points"], strict=True):
        for key in ("x_m", "y_m", "z_m", "bend_radius_m"):
            assert ours.get(key) == pytest.approx(theirs.get(key), abs=0.02)
        for key, stiffness in theirs.get("soil", {}).items():
            assert ours["soil"][key] == pytest.approx(stiffness, rel=1e-3)


def test_a_hot_line_pushes_its_end_towards_the_loop():
    hot = {"temperature_c": 80, "installation_temperature_c": 20}
    pipe = {key: SHORT[key] for key in ("outer_diameter_m", "wall_thickness_m")}
    held = calculate("anchor_length", pipe | hot | {"undrained_shear_strength_pa": 7469})
    pushed_m = held["end_expansion_m"] * (1 - 8 / held["anchor_length_m"]) ** 2
    # The last leg runs south, so the loop is to its north.
    assert laid_out(layout(), **hot)[0]["supports"][-1]["offset_m"] == pytest.approx([0, pushed_m, 0])


def test_a_plumb_riser_has_no_top_bend():
    assert list(fatigue(layout=layout(batter_deg=0))["locations"]) == (
        ["anchor", "guide_1", "guide_2", "bend_1", "bend_2", "line_end"]
    )


def test_with_its_lowest_guide_lost_the_span_down_to_the_seabed_is_screened():
    def respond(condition):
        described = layout(batter_deg=0, bend_radius_m=1)
        described["clamps"][1]["condition"] = condition
        return calculate("riser_response", {"layout": described, "water_depth_m": 20, "current_speed_m_s": 1.2})

    sound, lost = respond("sound"), respond("lost")
    foot = lost["spans"][-1]
    # From −4 m down to the bend, and a quarter of a circle round it.
    assert (foot["from"], foot["to"], foot["length_m"]) == ("guide_1", "seabed", pytest.approx(14 + math.pi / 2))
    assert (sound["passes"], lost["passes"]) == (True, False)


def test_a_guide_inside_a_bend_moves_to_its_nearer_end():
    riser, notes = laid_out(layout([-18.2], batter_deg=0, bend_radius_m=1))
    assert riser["supports"][1]["z_m"] == pytest.approx(-18)
    assert [note.code for note in notes] == ["riser_clamp_moved"]


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"anchor_m": 3}, "top_bend_z_m"),
        ({"guides_m": [-4, 7]}, "clamps.2.z_m"),
        ({"guides_m": [-20]}, "clamps.1.z_m"),
        ({"guides_m": [-4, -4]}, "clamps.2.z_m"),
        ({"clamps": []}, "clamps"),
        ({"second_leg_m": 0.5}, "bend_radius_m"),
    ],
)
def test_clamps_out_of_order_are_refused_by_name(changes, field):
    with pytest.raises(Refusal) as refusal:
        laid_out(layout(**changes))
    assert refusal.value.field == f"layout.{field}"


@pytest.mark.parametrize(
    ("index", "found", "kind", "stiffness"),
    [
        (0, {"condition": "loose"}, "guide", 6e7),
        (0, {"condition": "lost"}, "free", 6e7),
        (1, {"condition": "loose"}, "free", 7e7),
        (1, {"condition": "loose", "stiffness_n_m": 1e6}, "guide", 1e6),
    ],
)
def test_a_clamp_holds_as_it_was_found(index, found, kind, stiffness):
    described = layout([-4], stiffness_profile=[{"z_m": 6, "stiffness_n_m": 6e7}, {"z_m": -14, "stiffness_n_m": 8e7}])
    described["clamps"][index] |= found
    support = laid_out(described)[0]["supports"][index]
    assert (support["kind"], support["stiffness_n_m"]) == (kind, pytest.approx(stiffness))


def test_growth_coats_the_levels_found_and_the_thickest_band_holds():
    bands = [
        {"bottom_z_m": -30, "top_z_m": 0, "thickness_m": 0.03},
        {"bottom_z_m": -8, "top_z_m": -2, "thickness_m": 0.1},
    ]
    points = laid_out(layout(marine_growth=bands))[0]["points"]
    grown = [(round(point["z_m"], 9), point["coatings"][0]["thickness_m"]) for point in points if point["coatings"]]
    assert grown == [(0, 0.03), (-2, 0.1), (-8, 0.03)]


def test_a_line_resting_on_the_bed_is_held_by_its_own_submerged_weight():
    resting = layout(soil=CLAY | {"burial_depth_m": 0, "friction_coefficient": 0.5})
    weight = 9.80665 * math.pi * (7850 * 0.0159 * 0.308 - 1025 * 0.3239**2 / 4)
    assert laid_out(resting)[0]["points"][2]["soil"]["axial_stiffness_pa"] == pytest.approx(0.5 * weight / 0.005)


@pytest.mark.parametrize("analysis", ["deterministic", "spectral"])
def test_the_kept_blocks_give_each_locations_damage_again(analysis):
    zones = [{"bottom_z_m": -5, "top_z_m": 3, "scf": 1.5, "sn_curve": {"name": "api_x"}}]
    outputs = fatigue(analysis=analysis, zones=zones)
    for spot in [outputs["worst_point"], *outputs["locations"].values()]:
        again = calculate(
            "fatigue_miner", {key: spot[key] for key in ("blocks", "sn_curve", "scf", "wall_thickness_m")}
        )
        assert again["annual_damage"] == pytest.approx(spot["annual_damage"], rel=1e-3, abs=0)


@pytest.mark.parametrize("options", [{"cycle_rate": "peaks"}, {"range_distribution": "dirlik", "peak_enhancement": 3}])
def test_the_kept_transfer_function_gives_the_damage_again(options):
    outputs = fatigue(analysis="spectral", **options)
    (kept,) = outputs["worst_point"]["transfer_functions"]
    inputs = {"scatter": [SEA], "sn_curve": CURVE, "transfer_function": kept["transfer_function"], **options}
    assert calculate("fatigue_spectral", inputs)["annual_damage"] == pytest.approx(outputs["annual_damage"], rel=1e-3)


def test_a_natural_frequency_among_the_waves_gets_points_of_its_own():
    outputs = fatigue(analysis="spectral", layout=layout([], bottom_bend_z_m=-39), water_depth_m=40)
    frequencies = [
        point["frequency_hz"] for point in outputs["worst_point"]["transfer_functions"][0]["transfer_function"]
    ]
    first = outputs["natural_frequencies_hz"][0]
    assert all(pytest.approx(first * near, abs=1e-6) in frequencies for near in (0.95, 0.98, 1, 1.02, 1.05))


def test_damage_is_summed_point_by_point_before_the_largest_is_taken():
    (case,) = (each["inputs"] for each in reference_cases("riser_fatigue") if each["id"] == "dry-sway-deterministic")
    both = [SEA | {"probability": 0.5, "heading_deg": heading} for heading in (0, 90)]
    # Two headings at right angles strain different points: cos³φ + sin³φ never exceeds 1.
    halved = calculate("riser_fatigue", case)["annual_damage"] / 2
    assert calculate("riser_fatigue", case | {"scatter": both})["annual_damage"] == pytest.approx(halved, rel=1e-5)


def test_the_first_zone_that_holds_a_level_applies_and_its_ends_count():
    zones = [{"bottom_z_m": -4, "top_z_m": 0, "scf": 2}, {"bottom_z_m": -14, "top_z_m": 0, "scf": 3}]
    found = fatigue(zones=zones)["locations"]
    assert [found[name]["scf"] for name in ("anchor", "guide_1", "guide_2", "bend_2")] == [1, 2, 3, 1]


def test_steady_loads_change_no_life():
    hot = fatigue(operating_pressure_pa=1e7, temperature_c=90, installation_temperature_c=20, include_weight=False)
    assert hot["annual_damage"] == fatigue()["annual_damage"]


@pytest.mark.parametrize("dynamic", [True, False])
def test_the_sensitivity_equals_a_run_with_the_sway_doubled(dynamic):
    doubled = fatigue(platform_motion=sway(0.04), dynamic=dynamic)["life_years"]
    assert fatigue(sway_sensitivity=True, dynamic=dynamic)["doubled_sway_life_years"] == pytest.approx(
        doubled, rel=1e-5
    )


def test_halving_the_mesh_changes_no_life_by_more_than_a_hundredth():
    coarse, fine = (fatigue(mesh_refinement=each) for each in (1, 2))
    assert fine["life_years"] == pytest.approx(coarse["life_years"], rel=0.01)
    for name, spot in coarse["locations"].items():
        assert fine["locations"][name]["life_years"] == pytest.approx(spot["life_years"], rel=0.01), name


@pytest.mark.parametrize("analysis", ["deterministic", "spectral"])
def test_a_calm_with_a_current_does_no_damage(analysis):
    calm = fatigue(scatter=[SEA | {"significant_wave_height_m": 0}], current_speed_m_s=1, analysis=analysis)
    assert calm["life_years"] is None


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"directions": None}, "directions"),
        ({"scatter": [SEA, SEA]}, "scatter"),
        ({"zones": [{"bottom_z_m": 1, "top_z_m": 0, "scf": 2}]}, "zones.0.top_z_m"),
        ({"wave_height_m": 2}, "wave_height_m"),
    ],
)
def test_bad_input_is_refused_by_name(changes, field):
    with pytest.raises(Refusal) as refusal:
        fatigue(**changes)
    assert refusal.value.field == field
