import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from analyses.methods import Refusal, calculate

CLAY = {"kind": "clay", "thickness_m": 100, "submerged_unit_weight_n_m3": 8000, "undrained_shear_strength_pa": 40_000}
SAND = {
    "kind": "sand",
    "thickness_m": 100,
    "submerged_unit_weight_n_m3": 10_000,
    "friction_angle_deg": 35,
    "subgrade_modulus_n_m3": 2e7,
    "shaft_friction_factor": 0.4,
    "shaft_friction_limit_pa": 80_000,
}
PILE = {
    "outer_diameter_m": 2,
    "wall_thickness_m": 0.05,
    "length_m": 50,
    "smys_pa": 3.45e8,
    "soil_layers": [CLAY],
    "horizontal_load_n": 2e6,
    "vertical_load_n": 1e6,
}
EI = 2.1e11 * math.pi * (2**4 - 1.9**4) / 64


def run(**changes):
    return calculate("anchor_pile", PILE | changes)


def test_a_light_load_in_sand_gives_the_elastic_solution():
    # Matlock and Reese's long pile in soil that stiffens with depth: y = 2.435·H·T³/EI, M = 0.772·H·T.
    outputs, t = run(soil_layers=[SAND], horizontal_load_n=1000), (EI / 2e7) ** 0.2
    assert outputs["head_displacement_m"] == approx(2.435 * 1000 * t**3 / EI, rel=5e-3)
    assert outputs["max_moment_nm"] == approx(0.772 * 1000 * t, rel=5e-3)


def test_sand_has_limited_friction_and_no_end_bearing():
    outputs = run(soil_layers=[SAND])
    assert outputs["axial_capacity_n"] == approx(2 * math.pi * 80_000 * (20 / 2 + 30))
    assert (outputs["end_bearing_n"], outputs["compression_capacity_n"]) == (None, None)


def test_a_tip_on_a_boundary_belongs_to_the_layer_above():
    assert run(soil_layers=[CLAY | {"thickness_m": 50}, SAND])["end_bearing_n"] == approx(9 * 40_000 * math.pi)


@pytest.mark.parametrize(("padeye_m", "share"), [(0, math.sqrt(2) - 1), (25, 1), (50, math.sqrt(2) - 1)])
def test_lateral_capacity_in_uniform_resistance(padeye_m, share):
    # So weak a clay reaches 9·s_u·D within a centimetre of the mudline.
    outputs = run(soil_layers=[CLAY | {"undrained_shear_strength_pa": 10}], padeye_depth_m=padeye_m)
    assert outputs["lateral_capacity_n"] == approx(share * 9 * 10 * 2 * 50, rel=1e-3)


@settings(max_examples=15)
@given(st.floats(1e-9, 60))
def test_cutting_a_layer_in_two_changes_nothing(cut_m):
    cut, whole = run(soil_layers=[CLAY | {"thickness_m": cut_m}, CLAY], padeye_depth_m=9), run(padeye_depth_m=9)
    for key in ("axial_capacity_n", "lateral_capacity_n", "head_displacement_m", "axial_displacement_m"):
        assert cut[key] == approx(whole[key], rel=1e-3)


def test_a_lost_line_lowers_the_safety_factors():
    intact, damaged = run()["checks"], run(condition="damaged")["checks"]
    for name in ("axial", "lateral"):
        assert damaged[name]["utilisation"] == approx(0.75 * intact[name]["utilisation"])


def test_a_lightly_loaded_buried_chain_hangs_vertically():
    outputs = run(horizontal_load_n=1e4, vertical_load_n=0, chain_diameter_m=0.1, padeye_depth_m=10)
    assert outputs["padeye_horizontal_n"] == approx(0, abs=1e-6)
    assert outputs["padeye_vertical_n"] == approx(1e4 * math.exp(-0.2 * math.pi))


def test_no_load_passes_and_no_soil_strength_fails():
    idle = run(horizontal_load_n=0, vertical_load_n=0)
    assert (idle["passes"], idle["max_stress_pa"], idle["tension_safety_factor"]) == (True, 0, None)
    mud = run(soil_layers=[CLAY | {"undrained_shear_strength_pa": 0}], cyclic=True)
    assert (mud["passes"], mud["checks"]["stress"]["utilisation"]) == (False, None)
    assert [warning["code"] for warning in mud["warnings"]] == ["spar_pile_ploughs", "spar_pile_pulls_out"]


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"padeye_depth_m": 51}, "padeye_depth_m"),
        ({"wall_thickness_m": 1}, "wall_thickness_m"),
        ({"vertical_load_n": -1}, "vertical_load_n"),
        ({"soil_layers": [CLAY | {"thickness_m": 49}]}, "soil_layers"),
        ({"soil_layers": [CLAY | {"kind": "sand"}]}, "soil_layers.0.friction_angle_deg"),
        ({"soil_layers": [SAND | {"kind": "clay"}]}, "soil_layers.0.undrained_shear_strength_pa"),
    ],
)
def test_refusals_name_the_field(changes, field):
    with pytest.raises(Refusal) as refusal:
        run(**changes)
    assert refusal.value.field == field
