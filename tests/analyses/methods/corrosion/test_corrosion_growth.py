import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyses.methods import Refusal, calculate

PIPE = {
    "outer_diameter_m": 0.508,
    "wall_thickness_m": 0.01,
    "smys_pa": 359e6,
    "smts_pa": 455e6,
    "operating_pressure_pa": 7e6,
}
PIT = {"age_years": 10, "depth_m": 0.001, "length_m": 0.01}


def grow(**inputs):
    return calculate("corrosion_growth", PIPE | {"inspections": [PIT]} | inputs)


@given(st.sampled_from(["b31g_original", "b31g_modified", "dnv_rp_f101_a"]), st.floats(1e-4, 1e-3), st.floats(0, 0.05))
def test_the_grown_defect_passes_just_before_the_end_of_its_life_and_fails_just_after(code, deeper, longer):
    life = grow(code=code, annual_depth_growth_m=deeper, annual_length_growth_m=longer)["remaining_life_years"]
    sizes = [
        {"defect_depth_m": 0.001 + deeper * years, "defect_length_m": 0.01 + longer * years}
        for years in (life - 0.001, life + 0.001)
    ]
    assert [calculate("metal_loss", PIPE | {"code": code} | size)["passes"] for size in sizes] == [True, False]


def test_a_life_of_whole_years_keeps_its_last_day():
    outputs = grow(annual_depth_growth_m=0.000875, inspection_date="2020-01-01")
    assert (outputs["remaining_life_years"], outputs["next_inspection_date"]) == (8, "2024-01-01")


def test_a_defect_that_does_not_grow_is_still_inspected():
    outputs = grow(annual_depth_growth_m=0)
    assert [outputs[key] for key in ("remaining_life_years", "governing_limit", "next_inspection_years")] == [
        None,
        None,
        5,
    ]


def test_a_later_start_means_faster_growth_and_the_default_says_so():
    assert grow(initiation_years=8)["annual_depth_growth_m"] == pytest.approx(5 * grow()["annual_depth_growth_m"])
    assert [warning["code"] for warning in grow()["warnings"]] == ["growth_since_new"]


def test_corrosion_in_a_dent_ends_at_an_eighth_of_the_wall():
    outputs = grow(dent_depth_m=0.01)
    assert (outputs["remaining_life_years"], outputs["governing_limit"]) == (pytest.approx(2.5), "dent")


def test_a_rare_failure_is_given_as_a_bound_and_a_seed_repeats():
    assert grow(uncertainty={"depth_sd_m": 0.0005}, samples=10_000)["failure_probability_under"] == 0.001
    first, again, other = (
        grow(uncertainty={"depth_sd_m": 0.005}, samples=10_000, seed=seed)["failure_probability"] for seed in (1, 1, 2)
    )
    assert first == again != other


@pytest.mark.parametrize(
    ("inputs", "field"),
    [
        ({"inspections": [PIT, PIT]}, "inspections.1.age_years"),
        ({"inspections": [PIT | {"depth_m": 0.01}]}, "inspections.0.depth_m"),
        ({"initiation_years": 10}, "initiation_years"),
        ({"inspection_date": "01/06/2024"}, "inspection_date"),
        ({"inspection_date": "9999-12-31"}, "inspection_date"),
        ({"samples": 10**12}, "samples"),
    ],
)
def test_an_impossible_history_is_refused_by_name(inputs, field):
    with pytest.raises(Refusal) as refusal:
        grow(**inputs)
    assert refusal.value.field == field


def test_a_whole_number_of_draws_may_be_written_as_a_float():
    assert grow(uncertainty={}, samples=1e3) == grow(uncertainty={}, samples=1000)
    with pytest.raises(Refusal, match="samples"):
        grow(uncertainty={}, samples=1000.5)
