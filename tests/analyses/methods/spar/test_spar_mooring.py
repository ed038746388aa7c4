import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from analyses.methods import Refusal, calculate
from analyses.methods.reference import reference_cases
from analyses.methods.spar.mooring_inputs import SparMooring
from analyses.methods.spar.station import MooredHull

CASES = {case["id"]: case["inputs"] for case in reference_cases("spar_mooring")}
NEPTUNE, HYWIND = CASES["neptune-100yr-intact"] | {"heading_deg": None}, CASES["oc3-hywind-thrust"]


def run(base=NEPTUNE, **changes):
    return calculate("spar_mooring", base | changes)


def codes(outputs):
    return [warning["code"] for warning in outputs["warnings"]]


def with_lines(base, **changes):
    return {"line_defaults": base["line_defaults"] | changes}


def test_the_stiffness_is_the_slope_of_the_reactions():
    masses = [*NEPTUNE["masses"], {"mass_kg": 1e5, "z_m": 200, "x_m": 20, "y_m": -9}]
    moored = MooredHull(SparMooring.read(NEPTUNE | {"masses": masses}))
    pose, steps = np.array([12, -7, 1, 0.05, -0.08]), np.diag([0.01, 0.01, 0.01, 1e-4, 1e-4])
    poses = np.vstack([pose, pose + steps, pose - steps])
    loads, stiffness, _lines = moored.reactions(poses, np.tile([1, 0, 1, 1, 1, 1], (11, 1)))
    assert stiffness[0] == approx((loads[6:] - loads[1:6]).T / (2 * steps.diagonal()), rel=1e-3)


def test_a_sweep_gives_the_worst_of_its_single_cases():
    headings = [10, 100, 200]
    swept = run(headings_deg=headings, lose_each_line=True, broken_lines=[3])
    singles = [run(heading_deg=heading, broken_lines=[3, lost]) for lost in (0, 1, 2, 4, 5) for heading in headings]
    for name, check in swept["checks"].items():
        assert check["utilisation"] == approx(max(single["checks"][name]["utilisation"] for single in singles))
    overall = [max(check["utilisation"] for check in single["checks"].values()) for single in singles]
    assert [trial["utilisation"] for trial in swept["sweep"]] == approx(overall)
    assert swept["max_offset_m"] == approx(run(**swept["governing"])["max_offset_m"])
    assert swept["governing"] == singles[int(np.argmax(overall))]["governing"]
    for index, line in enumerate(swept["envelope"]):
        assert line["anchor_uplift_n"] == approx(max(single["lines"][index]["anchor_uplift_n"] for single in singles))


def test_a_sweep_longer_than_one_block_keeps_its_order():
    swept = run(headings_deg=[15 * step for step in range(24)], lose_each_line=True)["sweep"]
    # Turning both the storm and the lost line by 60° changes nothing.
    assert swept[-1]["utilisation"] == approx(swept[3]["utilisation"], rel=1e-2)
    assert (swept[-1]["heading_deg"], swept[-1]["broken_lines"]) == (345, [5])


@settings(max_examples=10)
@given(st.floats(0, 360))
def test_turning_the_lines_with_the_storm_changes_little(angle):
    turned = run(HYWIND, heading_deg=30 + angle, lines=[{"azimuth_deg": angle + 120 * line} for line in range(3)])
    # Holding yaw at zero is not quite the same constraint at every heading.
    assert turned["max_tension_n"] == approx(run(HYWIND)["max_tension_n"], rel=2e-3)


def test_a_lost_line_keeps_its_place_and_relaxes_the_limit():
    outputs = run(tension_limit_ratio=None, broken_lines=[2])
    assert outputs["lines"][2]["pretension_n"] == approx(4005525)
    assert [outputs["lines"][2][key] for key in ("max_tension_n", "anchor_uplift_n", "utilisation")] == [0, 0, 0]
    strict = run(tension_limit_ratio=0.35, broken_lines=[2])
    assert strict["checks"]["tension"]["utilisation"] == approx(2 * outputs["checks"]["tension"]["utilisation"])


def test_lines_may_differ_in_their_number_of_segments():
    (whole,) = HYWIND["line_defaults"]["segments"]
    halves = [whole | {"length_m": whole["length_m"] / 2}] * 2
    mixed = run(HYWIND, lines=[*HYWIND["lines"][:2], {"azimuth_deg": 240, "segments": halves}])
    assert mixed["mean"] == approx(run(HYWIND)["mean"])


def test_a_hull_on_slack_lines_drifts_until_they_hold():
    (segment,) = HYWIND["line_defaults"]["segments"]
    outputs = run(HYWIND, **with_lines(HYWIND, segments=[segment | {"length_m": 1200}]))
    assert outputs["calm"]["surge_stiffness_n_m"] == 0
    assert outputs["equilibrium"]
    assert outputs["mean"]["offset_m"] > 300


@pytest.mark.parametrize(
    "changes",
    [
        {"broken_lines": [0, 1, 2]},
        {"masses": [{"mass_kg": 8.06e6, "z_m": 80}]},
        {"external_loads": [], **with_lines(HYWIND, anchor_radius_m=400)},
        {"vertical_loads": [{"force_n": 8e7, "z_m": 0}], "masses": [{"mass_kg": 1, "z_m": 0}]},
    ],
    ids=["no line left", "top-heavy", "slack and unloaded", "pulled under"],
)
def test_no_equilibrium_fails_and_says_so(changes):
    outputs = run(HYWIND, **changes)
    assert (outputs["passes"], outputs["equilibrium"], outputs["checks"]["offset"]["utilisation"]) == (
        False,
        False,
        None,
    )
    assert "spar_no_equilibrium" in codes(outputs)


def test_a_hull_that_sinks_fails_and_says_so():
    outputs = run(masses=NEPTUNE["masses"] * 2)
    assert not outputs["passes"]
    assert "spar_sinks" in codes(outputs)


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"masses": [*NEPTUNE["masses"], {"mass_kg": 2e6, "z_m": 0}]}, "spar_doubtful_weights"),
        ({"external_loads": [{"force_n": 5e6, "z_m": 250}]}, "spar_large_tilt"),
        ({"peak_period_s": 30}, "spar_shallow_water"),
    ],
)
def test_warnings(changes, code):
    assert code in codes(run(**changes))
    assert codes(run()) == []


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        (with_lines(NEPTUNE, pretension_n=1e4), "line_defaults.pretension_n"),
        ({"lines": [{"azimuth_deg": 0}, {"azimuth_deg": 180, "pretension_n": 1e9}]}, "lines.1.pretension_n"),
        ({"lines": [{}]}, "lines.0.azimuth_deg"),
        (with_lines(NEPTUNE, fairlead_z_m=300), "line_defaults.fairlead_z_m"),
        (with_lines(NEPTUNE, anchor_radius_m=5), "line_defaults.anchor_radius_m"),
        ({"broken_lines": [6]}, "broken_lines.0"),
        ({"draft_m": 220}, "draft_m"),
        ({"water_depth_m": 190}, "draft_m"),
        ({"heading_deg": 5, "headings_deg": [0]}, "headings_deg"),
    ],
)
def test_refusals_name_the_field(changes, field):
    with pytest.raises(Refusal) as refusal:
        run(**changes)
    assert refusal.value.field == field
