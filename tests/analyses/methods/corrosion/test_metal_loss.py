from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyses.methods import Refusal, calculate, get_method
from analyses.methods.corrosion.grouping import Defects, assess, find_groups
from analyses.methods.corrosion.rating import Rating
from analyses.methods.reference import reference_cases

PIPE = {
    "outer_diameter_m": 0.508,
    "wall_thickness_m": 0.01,
    "smys_pa": 359e6,
    "smts_pa": 455e6,
    "operating_pressure_pa": 7e6,
}
PIT = {"defect_depth_m": 0.004, "defect_length_m": 0.1}
LIST_CODES = ["b31g_original", "b31g_modified", "dnv_rp_f101_a", "dnv_rp_f101_b"]
any_code = st.sampled_from([*LIST_CODES, "effective_area"])
defect_lists = st.lists(
    st.fixed_dictionaries(
        {
            "position_m": st.integers(0, 40).map(lambda step: step * 0.0213),
            "length_m": st.floats(0.01, 0.2),
            "depth_m": st.floats(0, 0.009),
            "angle_deg": st.sampled_from([0, 5, 30, 180, 355]),
        }
    ),
    min_size=1,
    max_size=10,
)


def rate(**inputs):
    return calculate("metal_loss", PIPE | inputs)


@given(any_code, st.floats(0, 0.008), st.floats(0, 0.0019), st.floats(0.001, 3), st.floats(1, 3))
def test_a_deeper_or_longer_defect_never_holds_more(code, depth, deeper, length, longer):
    small = rate(code=code, defect_depth_m=depth, defect_length_m=length)
    large = rate(code=code, defect_depth_m=depth + deeper, defect_length_m=length * longer)
    assert large["safe_pressure_pa"] <= small["safe_pressure_pa"] * (1 + 1e-12)


@given(st.sampled_from(LIST_CODES), defect_lists, st.randoms(use_true_random=False))
def test_the_order_of_the_defects_does_not_matter(code, defects, random):
    assert rate(code=code, defects=defects) == rate(code=code, defects=random.sample(defects, len(defects)))


@given(st.sampled_from(LIST_CODES), defect_lists)
def test_a_group_never_holds_more_than_its_weakest_member(code, defects):
    alone = min(rate(code=code, defects=[defect])["safe_pressure_pa"] for defect in defects)
    assert rate(code=code, defects=defects)["safe_pressure_pa"] <= alone * (1 + 1e-12)


@pytest.mark.parametrize(("count", "stretch_m"), [(300, 10), (400, 0.5), (200, 0.01)])
def test_groups_are_those_found_by_comparing_every_pair(count, stretch_m):
    from scipy.sparse.csgraph import connected_components

    start, length, angle, width = np.random.default_rng(3).random((4, count)) * [[stretch_m], [0.1], [360], [0.02]]
    angle = np.where(angle % 90 < 20, angle, angle % 20)
    gap = np.maximum(start - (start + length)[:, None], start[:, None] - (start + length))
    turn = np.abs(angle - angle[:, None])
    arc = np.minimum(turn, 360 - turn) / 360 * np.pi * 0.508 - (width + width[:, None]) / 2
    expected = connected_components((gap < 0.0254) & (arc < 0.06))[1]
    found = find_groups(Rating("b31g_modified", 0.508, 0.01, 4e8, 0), Defects(start, length, 0, angle, width), "b31_4")
    assert np.array_equal(found == found[:, None], expected == expected[:, None])


def test_dnv_tries_every_run_of_neighbours():
    length, depth = np.random.default_rng(5).uniform([[0.02], [0.001]], [[0.09], [0.007]], (2, 9))
    start = np.arange(9) * 0.1
    runs = [(depth[i], length[i]) for i in range(9)]
    for i, j in combinations(range(9), 2):
        overall = start[j] + length[j] - start[i]
        runs.append((depth[i : j + 1] @ length[i : j + 1] / overall, overall))
    weakest = min(rate(code="dnv_rp_f101_b", defect_depth_m=d, defect_length_m=L)["safe_pressure_pa"] for d, L in runs)
    listed = [{"position_m": x, "length_m": L, "depth_m": d} for x, L, d in zip(start, length, depth, strict=True)]
    assert rate(code="dnv_rp_f101_b", defects=listed)["safe_pressure_pa"] == pytest.approx(weakest)


def test_a_defect_with_no_clock_position_joins_any_neighbour():
    defects = Defects(np.array([0.0, 0.05, 0.1]), 0.04, 0.3, np.array([0.0, np.nan, 180.0]))
    assert assess(Rating("b31g_modified", 0.508, 0.01, 4e8, 0), defects).length_m == pytest.approx([0.14] * 3)


@pytest.mark.parametrize(("depth", "passes"), [(0.008, True), (0.00801, False)])
def test_over_eighty_per_cent_deep_fails_whatever_the_burst_pressure(depth, passes):
    outputs = rate(defect_depth_m=depth, defect_length_m=0.005)
    assert outputs["erf"] < 0.7
    assert outputs["passes"] is passes


@given(any_code, st.floats(0.3, 3))
def test_the_allowable_depth_has_a_repair_factor_of_one(code, length):
    depth = rate(code=code, defect_depth_m=0, defect_length_m=length)["allowable_depth_m"]
    assert rate(code=code, defect_depth_m=depth, defect_length_m=length)["erf"] == pytest.approx(1)


def test_a_gouge_fails_a_dent_of_any_size():
    dent = {"defect_depth_m": 0, "defect_length_m": 0.1, "dent_depth_m": 0.005}
    assert rate(**dent)["passes"]
    assert not rate(**dent, dent_has_gouge=True)["passes"]


def test_compression_beyond_the_steels_strength_leaves_nothing():
    outputs = rate(
        code="dnv_rp_f101_a", defect_depth_m=0.007, defect_length_m=0.005, defect_width_m=1.59, axial_stress_pa=-4e8
    )
    assert (outputs["safe_pressure_pa"], outputs["erf"], outputs["passes"]) == (0, None, False)


@pytest.mark.parametrize(
    "inputs",
    [
        {"smys_pa": 552e6, "smts_pa": 621e6},
        {"temperature_c": 130},
        {"code": "dnv_rp_f101_b", "smys_pa": 690e6, "smts_pa": 760e6},
        {"axial_stress_pa": -2e8},
    ],
)
def test_what_a_code_does_not_cover_is_outside_validity(inputs):
    assert any(note.outside_validity for note in get_method("metal_loss").run(PIPE | PIT | inputs).notes)


POINTS = [{"position_m": 0, "depth_m": 0}, {"position_m": 0.1, "depth_m": 0.002}]


@pytest.mark.parametrize(
    ("inputs", "field"),
    [
        ({"defect_depth_m": 0.004}, "defect_length_m"),
        (PIT | {"defect_depth_m": 0.01}, "defect_depth_m"),
        (PIT | {"code": "effective_area", "profile": POINTS}, "profile"),
        ({"profile": POINTS}, "profile"),
        ({"code": "effective_area", "profile": POINTS[::-1]}, "profile.1.position_m"),
        ({"defects": [{"position_m": 0, "depth_m": 0.011, "length_m": 0.1}]}, "defects.0.depth_m"),
        (PIT | {"code": "dnv_rp_f101_a", "depth_ratio_sd": 0.2}, "depth_ratio_sd"),
        (PIT | {"code": "dnv_rp_f101_a", "axial_stress_pa": -1e8}, "defect_width_m"),
        (PIT | {"flow_stress_rule": "mean", "smts_pa": None}, "smts_pa"),
    ],
)
def test_impossible_defects_are_refused_by_name(inputs, field):
    with pytest.raises(Refusal) as refusal:
        rate(**inputs)
    assert refusal.value.field == field


@pytest.mark.parametrize("name", ["metal_loss", "corrosion_growth"])
def test_every_case_has_its_pictures(name):
    method = get_method(name)
    for case in reference_cases(name):
        inputs = case["inputs"] | ({"samples": 100} if name == "corrosion_growth" else {})
        charts = method.pictures(method.schema.read(inputs), method.run(inputs))
        assert charts
        for series in (series for chart in charts for series in chart.series):
            assert len(series.x) == len(series.y) > 0
            assert np.isfinite(series.y).all()


@pytest.mark.parametrize("code", ["b31g_modified", "dnv_rp_f101_b"])
def test_working_in_blocks_splits_no_group(code, monkeypatch):
    defects = Defects(*np.random.default_rng(7).random((4, 500)) * [[40], [0.2], [0.7], [30]])
    rating = Rating(code, 0.508, np.where(defects.position_m < 20, 0.01, 0.012), 4e8, 0)
    whole = assess(rating, defects)
    monkeypatch.setattr("analyses.methods.corrosion.grouping._BLOCK", 8)
    assert np.array_equal(list(vars(assess(rating, defects)).values()), list(vars(whole).values()))
