import pytest
from pytest import approx

from analyses.methods import Refusal, calculate
from analyses.methods.reference import reference_cases

NEPTUNE = reference_cases("spar_sizing")[1]["inputs"]


def run(**changes):
    return calculate("spar_sizing", NEPTUNE | changes)


def test_with_its_spare_buoyancy_taken_up_at_g_the_hull_floats_as_sized():
    size = run(fixed_ballast_kg=8e6, well_side_m=9)
    length = size["hull_length_m"]
    masses = [
        (13.65e6, length + NEPTUNE["deck_height_m"] / 2),
        (size["hull_mass_kg"], length / 2),
        (size["ballast_water_kg"], size["ballast_length_m"] / 2),
        (8e6, 0),
        (size["spare_buoyancy_kg"], size["kg_m"]),
    ]
    hull = {"length_m": length, "diameter_m": size["diameter_m"], "well_side_m": 9}
    afloat = calculate(
        "spar_stability", {"hull_sections": [hull], "masses": [{"mass_kg": m, "z_m": z} for m, z in masses]}
    )
    assert (afloat["draft_m"], afloat["gm_m"]) == approx((size["draft_m"], size["gm_m"]))


def test_a_size_unlike_any_built_is_flagged():
    assert [warning["code"] for warning in run(deck_area_m2=20_000)["warnings"]] == ["spar_outside_fleet"]


@pytest.mark.parametrize(
    "change", [{"water_depth_m": 150}, {"well_side_m": 20}, {"draft_factor": 0.5}, {"steel_density_kg_m3": 10}]
)
def test_refusals_name_the_field(change):
    with pytest.raises(Refusal) as refusal:
        run(**change)
    assert [refusal.value.field] == list(change)


@pytest.mark.parametrize("change", [{"fixed_ballast_kg": 4e6}, {"draft_factor": 2.8}])
def test_ballast_or_a_deeper_draft_cures_a_low_gm(change):
    assert (run()["passes"], run(**change)["passes"]) == (False, True)
