import pytest
from pytest import approx

from analyses.methods import Refusal, calculate
from analyses.methods.reference import reference_cases

HYWIND = reference_cases("spar_draft")[0]["inputs"]


def run(**changes):
    return calculate("spar_draft", HYWIND | changes)


def test_the_published_draft():
    assert run()["draft_m"] == approx(120, abs=0.01)


def test_lines_far_stiffer_than_the_waterplane_hold_the_hull_down():
    tendon = {"length_m": 245, "submerged_weight_n_m": 100, "axial_stiffness_n": 2e9}
    tethered = {"line_defaults": HYWIND["line_defaults"] | {"anchor_radius_m": 5.2, "segments": [tendon]}}
    draft_m = run(**tethered)["draft_m"]
    assert draft_m == approx(125, abs=0.2)
    assert calculate("spar_mooring", HYWIND | tethered | {"draft_m": draft_m})["ballast_adjustment_kg"] == approx(
        0, abs=100
    )


def test_a_removed_mass_cancels_the_same_mass_added():
    module = {"mass_kg": 1e5, "z_m": 130}
    assert run(masses=[*HYWIND["masses"], module], removed_masses=[module])["draft_m"] == approx(run()["draft_m"])


def test_a_hull_that_sinks_fails_and_says_so():
    outputs = run(masses=HYWIND["masses"] * 2)
    assert (outputs["passes"], outputs["warnings"][0]["code"]) == (False, "spar_sinks")


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"surveyed_draft_m": 131}, "surveyed_draft_m"),
        ({"water_depth_m": 100}, "water_depth_m"),
        ({"removed_masses": HYWIND["masses"]}, "masses"),
    ],
)
def test_refusals_name_the_field(changes, field):
    with pytest.raises(Refusal) as refusal:
        run(**changes)
    assert refusal.value.field == field
