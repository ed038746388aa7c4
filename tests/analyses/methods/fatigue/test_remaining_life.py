import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyses.methods import Refusal, calculate, get_method

FREE = {"name": "dnv_c203", "class": "F1", "environment": "free_corrosion"}
PIPE = {
    "outer_diameter_m": 0.5,
    "wall_thickness_m": 0.02,
    "sn_curve": FREE,
    "blocks": [{"stress_range_pa": 1e7, "cycles": 4e5}],
    "age_years": 20,
}
ANNUAL = 4e5 * 10**3 / 10**11.222
FLAT = [{"frequency_hz": f, "range_per_height_n_m3": 8e6} for f in (0.05, 1)]
SEA = {"age_years": 5, "significant_wave_height_m": 6, "peak_period_s": 10, "duration_s": 1e4}


def life(**changes):
    return calculate("remaining_life", PIPE | changes)


def stress_factor(wall_m):
    diameter_m = 0.46 + 2 * wall_m
    return (0.5**4 - 0.46**4) / 0.5 / ((diameter_m**4 - 0.46**4) / diameter_m)


def test_a_repair_lowers_the_rate_and_keeps_the_damage():
    result = life(inspections=[{"age_years": 15, "scf": 1}, {"age_years": 10, "scf": 2}])
    assert result["annual_damage"] == pytest.approx(ANNUAL)
    assert result["damage"] == pytest.approx(ANNUAL * (15 + 5 * 8))


def test_the_later_of_two_inspections_at_one_age_holds():
    readings = [{"age_years": 10, "wall_thickness_m": wall_m} for wall_m in (0.012, 0.018)]
    assert life(inspections=readings, wall_history="linear")["current_wall_thickness_m"] == 0.018


def test_a_wall_above_nominal_earns_no_credit():
    assert life(inspections=[{"age_years": 1, "wall_thickness_m": 0.03}])["damage"] == pytest.approx(20 * ANNUAL)


def test_a_reading_below_the_minimum_stays_and_ends_the_life():
    reading = [{"age_years": 19, "wall_thickness_m": 0.015}]
    result = life(inspections=reading, minimum_wall_thickness_m=0.016, annual_wall_loss_m=1e-3)
    assert result["current_wall_thickness_m"] == 0.015
    assert (result["remaining_life_years"], result["governed_by"], result["passes"]) == (0, "wall", False)


def test_fatigue_is_named_when_both_limits_are_past():
    result = life(annual_wall_loss_m=2e-3)
    assert result["current_wall_thickness_m"] == pytest.approx(0.004)
    assert (result["remaining_life_years"], result["governed_by"]) == (0, "fatigue")


def test_damage_that_starts_when_thinning_crosses_the_endurance_limit():
    ages = (np.arange(800_000) + 0.5) * 1e-4
    ranges_mpa = 30 * stress_factor(0.02 - 2e-4 * ages)
    allowed = 2e6 * (ranges_mpa / (14.5 * 6.894757)) ** -4.38
    damage = np.cumsum(np.where(allowed <= 2e8, 1e6 / allowed, 0)) * 1e-4
    result = life(
        sn_curve={"name": "api_x", "endurance_limit": True},
        blocks=[{"stress_range_pa": 3e7, "cycles": 1e6}],
        annual_wall_loss_m=2e-4,
    )
    assert 0 < result["damage"] == pytest.approx(damage[199_999], rel=1e-4)
    assert result["remaining_life_years"] == pytest.approx(ages[np.searchsorted(damage, 0.1)] - 20, rel=1e-3)


@given(st.floats(1e-7, 3e-4), st.floats(0, 15))
def test_the_damage_is_at_its_limit_when_the_life_runs_out(loss_m, age_years):
    left_years = life(annual_wall_loss_m=loss_m, age_years=age_years)["remaining_life_years"]
    assert life(annual_wall_loss_m=loss_m, age_years=age_years + left_years)["damage"] == pytest.approx(0.1, rel=1e-3)


@given(st.floats(0.005, 0.0199), st.floats(0.1, 19))
def test_a_thinner_wall_shortens_the_life_and_more_so_if_it_thinned_early(wall_m, age_years):
    reading = [{"age_years": age_years, "wall_thickness_m": wall_m}]
    step, linear = (life(inspections=reading, wall_history=history) for history in ("step", "linear"))
    assert step["stress_factor"] == pytest.approx(stress_factor(wall_m))
    assert linear["remaining_life_years"] <= step["remaining_life_years"] < life()["remaining_life_years"]


def test_a_storm_meets_the_weld_of_its_own_age():
    def storm_damage(age_years):
        storms = [SEA | {"age_years": age_years}]
        return life(storms=storms, transfer_function=FLAT, inspections=[{"age_years": 10, "scf": 2}])["storm_damage"]

    assert storm_damage(10) == pytest.approx(8 * storm_damage(9.9))


def test_the_history_rises_through_the_storms_to_the_limit():
    result = get_method("remaining_life").run(PIPE | {"storms": [SEA], "transfer_function": FLAT})
    history = result.intermediates["history"]
    before, after = (point["damage"] for point in history if point["age_years"] == 5)
    assert after - before == pytest.approx(result.outputs["storm_damage"])
    assert history[-1] == pytest.approx({"age_years": 20 + result.outputs["remaining_life_years"], "damage": 0.1})


def test_a_new_pipe_has_its_whole_life():
    assert life(age_years=0)["remaining_life_years"] == pytest.approx(0.1 / ANNUAL)


@pytest.mark.parametrize(
    ("storm", "code"),
    [({"peak_enhancement": 8}, "fatigue_peak_enhancement"), ({"peak_period_s": 25}, "transfer_misses_sea")],
)
def test_an_unusual_storm_is_warned_of(storm, code):
    assert [each["code"] for each in life(storms=[SEA | storm], transfer_function=FLAT)["warnings"]] == [code]


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"inspections": [{"age_years": 21}]}, "inspections.0.age_years"),
        ({"inspections": [{"age_years": -1}]}, "inspections.0.age_years"),
        ({"inspections": [{"age_years": 1, "wall_thickness_m": 0.25}]}, "inspections.0.wall_thickness_m"),
        ({"storms": [SEA | {"age_years": 21}], "transfer_function": FLAT}, "storms.0.age_years"),
        ({"storms": [SEA]}, "transfer_function"),
        ({"storms": [SEA | {"duration_s": None}]}, "storms.0.duration_s"),
        ({"storms": [SEA | {"blocks": PIPE["blocks"]}]}, "storms.0.significant_wave_height_m"),
        ({"transfer_function": FLAT[::-1]}, "transfer_function.1.frequency_hz"),
        ({"wall_thickness_m": 0.25}, "wall_thickness_m"),
    ],
)
def test_bad_input_is_refused_by_name(changes, field):
    with pytest.raises(Refusal) as refusal:
        life(**changes)
    assert refusal.value.field == field
