import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyses.methods import Refusal, calculate, get_method

PIPE = {"outer_diameter_m": 0.4064, "wall_thickness_m": 0.0127, "smys_pa": 414e6, "smts_pa": 517e6}
RING = {"type": "sleeve", "outer_diameter_m": 0.44, "wall_thickness_m": 0.016, "smys_pa": 414e6, "length_m": 1.0}
CODES = ["asme_b31_4", "asme_b31_8", "api_rp_1111", "dnv_st_f101"]


def warnings(outputs):
    return [warning["code"] for warning in outputs["warnings"]]


@pytest.mark.parametrize(
    ("barrels_a_day", "level", "within"), [(599_999, "C2", True), (600_000, "C1", True), (1_100_001, "C1", False)]
)
def test_production_levels_change_at_the_tabulated_flows(barrels_a_day, level, within):
    flow = barrels_a_day * 0.158987 / 86_400
    outputs = calculate("line_category", {"fluid": "heavy_crude", "flow_rate_m3_s": flow, "zone": "B"})
    assert (outputs["production_level"], outputs["within_range"]) == (level, within)


@given(st.sampled_from(CODES), st.floats(5e6, 20e6), st.floats(0, 300), st.floats(0, 190), st.booleans())
def test_the_required_wall_holds_exactly_the_design_pressure(code, pressure, depth, temperature, riser):
    shared = PIPE | {"code": code, "water_depth_m": depth, "temperature_c": temperature, "mill_tolerance": 0.1}
    shared |= {"corrosion_allowance_m": 0.002, "location": "riser" if riser else "pipeline", "joint_factor": 0.95}
    wall = calculate("wall_thickness", shared | {"design_pressure_pa": pressure})["required_thickness_m"]
    limits = calculate("pressure_limits", shared | {"wall_thickness_m": wall})
    assert limits["max_operating_pressure_pa"] == pytest.approx(pressure)


@pytest.mark.parametrize(("fahrenheit", "factor"), [(250, 1), (300, 0.967), (375, 0.9165), (450, 0.867)])
def test_hot_gas_lines_are_derated_as_b31_8_tabulates(fahrenheit, factor):
    outputs = calculate("pressure_limits", PIPE | {"code": "asme_b31_8", "temperature_c": (fahrenheit - 32) / 1.8})
    assert outputs["allowable_net_pressure_pa"] == pytest.approx(2 * 0.0127 * 0.72 * 414e6 / 0.4064 * factor)


def test_sea_pressure_above_the_contents_needs_no_wall():
    outputs = calculate("wall_thickness", PIPE | {"design_pressure_pa": 1e5, "water_depth_m": 500})
    assert outputs["pressure_thickness_m"] == 0
    assert outputs["selected_thickness_m"] is None


@pytest.mark.parametrize("method", ["wall_thickness", "pressure_limits", "support_span", "pipe_lay"])
def test_there_is_no_verdict_without_a_check(method):
    sizing = {"wall_thickness_m": None, "design_pressure_pa": 1e6} if method == "wall_thickness" else {}
    assert "passes" not in calculate(method, PIPE | sizing)


@pytest.mark.parametrize(
    ("method", "inputs"),
    [
        ("pressure_limits", {"operating_pressure_pa": 1e6, "axial_stress_pa": 9e8}),
        ("pressure_limits", {"code": "asme_b31_4", "operating_pressure_pa": 1e6, "effective_tension_n": 9e8}),
        ("pressure_limits", {"code": "asme_b31_4", "operating_pressure_pa": 1e6, "temperature_c": 300}),
        ("buckling", {"code": "dnv_st_f101", "water_depth_m": 10, "bending_strain": 0.5}),
        ("buckling", {"water_depth_m": 10, "wall_thickness_m": 0.007, "bending_strain": 0.001}),
        ("buckling", {"code": "dnv_st_f101", "water_depth_m": 10, "wall_thickness_m": 0.007}),
        ("buckling", {"water_depth_m": 10, "arrestor": RING | {"length_m": 0.3}}),
    ],
)
def test_a_pass_that_left_something_out_is_outside_validity(method, inputs):
    result = get_method(method).run(PIPE | inputs)
    assert result.outputs["passes"]
    assert any(note.outside_validity for note in result.notes)


@pytest.mark.parametrize(
    ("method", "inputs", "field"),
    [
        ("buckling", {"corrosion_allowance_m": 0.0127}, "corrosion_allowance_m"),
        ("buckling", {"annual_corrosion_m": 0.001, "design_life_years": 20}, "annual_corrosion_m"),
        ("buckling", {"annual_corrosion_m": 0.001}, "design_life_years"),
        ("buckling", {"wall_thickness_m": 0.3}, "wall_thickness_m"),
        ("buckling", {"code": "dnv_st_f101", "arrestor": RING}, "arrestor.type"),
        ("buckling", {"code": "dnv_st_f101", "temperature_c": 201}, "temperature_c"),
        ("pressure_limits", {"temperature_c": 233}, "temperature_c"),
        ("pressure_limits", {"smts_pa": None}, "smts_pa"),
        ("pressure_limits", {"smts_pa": 300e6}, "smts_pa"),
        ("pressure_limits", {"outer_diameter_m": 406.4}, "outer_diameter_m"),
        ("weld_strength", {"weld_type": "butt", "design_pressure_pa": 1e6, "smys_pa": None}, "smys_pa"),
    ],
)
def test_impossible_inputs_are_refused_by_name(method, inputs, field):
    with pytest.raises(Refusal) as refusal:
        calculate(method, PIPE | inputs)
    assert refusal.value.field == field


@given(st.sampled_from(["arevalo", "api_rp_1111", "dnv_st_f101"]), st.floats(0, 0.01), st.floats(1e-5, 0.002))
def test_a_thinner_wall_never_collapses_later(code, allowance, more):
    thick, thin = (
        calculate("buckling", PIPE | {"code": code, "corrosion_allowance_m": lost})
        for lost in (allowance, allowance + more)
    )
    assert thin["collapse_pressure_pa"] < thick["collapse_pressure_pa"] < thick["elastic_collapse_pressure_pa"]
    assert "buckling_no_sea" in warnings(thin)


def test_nothing_allowed_is_a_failure_with_no_utilisation():
    crushed = calculate("buckling", PIPE | {"water_depth_m": 3000, "bending_strain": 0.001})
    strained = calculate("support_span", PIPE | {"design_pressure_pa": 50e6, "span_length_m": 1})
    assert crushed["checks"]["bending"] == strained["checks"]["stress"] == {"utilisation": None}
    assert not crushed["passes"]
    assert not strained["passes"]


def test_fixed_ends_carry_two_thirds_of_the_moment_and_sag_a_fifth():
    pinned, fixed = (
        calculate("support_span", PIPE | {"span_length_m": 20, "end_fixity": ends}) for ends in ("pinned", "fixed")
    )
    assert fixed["bending_stress_pa"] / pinned["bending_stress_pa"] == pytest.approx(2 / 3)
    assert fixed["deflection_m"] / pinned["deflection_m"] == pytest.approx(1 / 5)


def test_a_pipe_that_floats_loads_its_supports_upwards():
    steel, water = math.pi * 0.3937 * 0.0127 * 7850, math.pi * 0.2032**2 * 1025
    outputs = calculate("support_span", PIPE | {"submerged": True})
    assert outputs["load_n_m"] == pytest.approx((water - steel) * 9.80665)


@pytest.mark.parametrize(("wall_in", "least", "most"), [(0.1875, 2, 3), (0.25, 2, 3), (0.5, 3, 7), (1.0, 5, 15)])
def test_fillet_sizes_follow_aisc_table_j2_4(wall_in, least, most):
    inputs = PIPE | {"wall_thickness_m": wall_in * 0.0254, "weld_type": "fillet", "design_pressure_pa": 1e5}
    outputs = calculate("weld_strength", inputs)
    assert [outputs[key] / 0.0254 * 16 for key in ("min_leg_m", "max_leg_m")] == pytest.approx([least, most])
