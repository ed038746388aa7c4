import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyses.methods import Refusal, calculate, get_method
from analyses.methods.reference import reference_cases

METHOD = get_method("free_span")
SPAN = {
    "outer_diameter_m": 0.508,
    "wall_thickness_m": 0.0159,
    "coatings": [{"thickness_m": 0.05, "density_kg_m3": 3040}],
    "span_length_m": 30,
    "current_speed_m_s": 0.5,
}
SEABED = {"end_fixity": "seabed", "soil_class": "soft_clay"}
MODELS = [{}, {"end_fixity": "fixed"}, SEABED, {"code": "dnv_1981"}, {"code": "api_rp_1111", "end_fixity": "fixed"}]


@given(st.sampled_from(MODELS), st.floats(0.4, 1.2), st.floats(0, 1), st.floats(-1e6, 1e6))
def test_every_span_under_the_allowable_passes_and_the_next_fails(model, current, wave, tension):
    inputs = SPAN | model | {"current_speed_m_s": current, "wave_velocity_m_s": wave, "effective_tension_n": tension}
    longest = calculate("free_span", inputs)["allowable_span_m"]
    lengths = longest * np.append(np.linspace(0.05, 0.9999, 12), 1.0001)
    results = METHOD.run_all([METHOD.schema.read(inputs | {"span_length_m": length}) for length in lengths.tolist()])
    assert [result.outputs["passes"] for result in results] == [True] * 12 + [False]


@pytest.mark.parametrize("code", ["dnv_rp_f105", "api_rp_1111"])
def test_a_span_buckles_at_eulers_load_even_in_still_water(code):
    euler_n = np.pi**2 * 207e9 * np.pi / 64 * (0.508**4 - 0.4762**4) / 30**2
    outputs = calculate(
        "free_span", SPAN | {"code": code, "current_speed_m_s": 0, "effective_tension_n": -1.0201 * euler_n}
    )
    assert not outputs["passes"]
    assert outputs["allowable_span_m"] == pytest.approx(30 / 1.01)
    assert outputs["warnings"][0]["code"] == "span_buckled"


@pytest.mark.parametrize(("code", "diameters"), [("dnv_rp_f105", 140), ("dnv_1981", 1000)])
def test_the_allowable_span_is_capped_in_still_water(code, diameters):
    outputs = calculate("free_span", SPAN | {"code": code, "current_speed_m_s": 0})
    assert outputs["allowable_span_m"] == pytest.approx(diameters * 0.508)


def test_a_very_long_span_is_outside_validity_though_its_sag_makes_it_pass():
    result = METHOD.run(SPAN | {"span_length_m": 200})
    assert result.outputs["passes"]
    assert result.outputs["allowable_span_m"] < 40
    assert any(note.outside_validity for note in result.notes)


@pytest.mark.parametrize(
    ("inputs", "field"),
    [
        ({"end_fixity": "seabed"}, "soil_class"),
        ({"end_fixity": "seabed", "lateral_soil_stiffness_pa": 1e7}, "vertical_soil_stiffness_pa"),
        (SEABED | {"code": "dnv_1981"}, "end_fixity"),
    ],
)
def test_ends_on_the_seabed_need_a_soil(inputs, field):
    with pytest.raises(Refusal) as refusal:
        METHOD.run(SPAN | inputs)
    assert refusal.value.field == field


@pytest.mark.parametrize("case", reference_cases("free_span"), ids=lambda case: case["id"])
def test_the_picture_crosses_the_limit_at_the_allowable_span(case):
    result = METHOD.run(case["inputs"])
    (chart,) = METHOD.pictures(METHOD.schema.read(case["inputs"]), result)
    curves = [series for series in chart.series if series.style == "line"]
    worst = np.max([series.y for series in curves], axis=0)
    assert np.interp(result.outputs["allowable_span_m"], curves[0].x, worst) == pytest.approx(1, rel=0.01)


def test_waves_alone_are_a_flow_but_no_flow_is_refused():
    still = SPAN | {"current_speed_m_s": None}
    assert calculate("free_span", still | {"wave_velocity_m_s": 0.5})["wave_fatigue_check_needed"]
    with pytest.raises(Refusal, match="current_speed_m_s"):
        calculate("free_span", still)
