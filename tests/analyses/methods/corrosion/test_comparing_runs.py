from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

from analyses.methods.corrosion.alignment import align
from analyses.methods.corrosion.grouping import Defects
from analyses.methods.corrosion.matching import NONE, match, measured_growth

TALLIES = Path(__file__).parents[5] / "shared" / "data" / "public" / "ili" / "ILIDataV2.xlsx"
# The columns of distance, event, depth, length, clock and joint number.
COLUMNS = {"2007": (4, 6, 7, 9, 12, 0), "2015": (5, 6, 8, 12, 14, 0), "2022": (5, 6, 8, 16, 18, 0)}


@pytest.fixture(scope="module")
def real_runs():
    if not TALLIES.exists():
        pytest.skip("The public in-line tallies are not installed.")
    from python_calamine import CalamineWorkbook

    runs = {}
    for year, columns in COLUMNS.items():
        sheet = CalamineWorkbook.from_path(TALLIES).get_sheet_by_name(year).to_python()
        rows = [[row[column] for column in columns] for row in sheet[1:]]
        joints = {row[0] * 0.3048: row[5] for row in rows if row[1].replace(" ", "") == "GirthWeld"}
        defects = [
            (feet * 0.3048, length * 0.0254, depth / 100, clock.hour * 30 + clock.minute / 2)
            for feet, _, depth, length, clock, _ in rows
            if "" not in (depth, length, clock)
        ]
        runs[year] = joints, Defects(*np.array(defects).T)
    return runs


def line(seed, joints=400, spread_m=0.3):
    random = np.random.default_rng(seed)
    welds = np.cumsum(random.normal(12.2, spread_m, joints))
    sizes = random.uniform([[welds[0]], [0.01], [0.1], [0]], [[welds[-1]], [0.1], [0.5], [360]], (4, joints))
    return welds, Defects(*sizes)


def resurvey(welds, defects, seed=0, start_m=31.0, noise_m=0.02, noise_deg=4):
    """A run with 1 % drift, 3 % of welds and 10 % of defects missed, false welds, noise, and its clock an hour out."""
    random = np.random.default_rng(seed)

    def odometer(distance_m, noise_m):
        return start_m + 1.01 * distance_m + 2 * np.sin(distance_m / 500) + random.normal(0, noise_m, len(distance_m))

    seen = np.append(welds[random.random(len(welds)) > 0.03], random.uniform(welds[0], welds[-1], len(welds) // 100))
    kept = random.permutation(np.flatnonzero(random.random(len(defects.position_m)) > 0.1))
    copy = defects.spread(len(defects.position_m)).take(kept)
    angle = (copy.angle_deg + 30 + random.normal(0, noise_deg, len(kept))) % 360
    return odometer(seen, 0.01), replace(copy, position_m=odometer(copy.position_m, noise_m), angle_deg=angle), kept


def scores(matches, truth):
    sure = matches.status == "matched"
    return np.mean(matches.earlier[sure] == truth[sure]), np.mean(matches.earlier == truth)


@pytest.mark.parametrize(("spread_m", "start_m"), [(2.0, 31), (0.3, -500), (0.1, 31), (0.0, 1)])
def test_a_drifting_copy_is_aligned_and_matched(spread_m, start_m):
    welds, defects = line(1, spread_m=spread_m)
    later_welds, later, truth = resurvey(welds, defects, start_m=start_m)
    alignment = align(welds, later_welds)
    matches = match(alignment, defects, later)
    assert alignment.by_distance_only == (spread_m == 0)
    assert matches.clock_offset_deg == pytest.approx(30, abs=1)
    assert min(scores(matches, truth)) > 0.98


def test_a_run_of_part_of_the_line_leaves_the_rest_uncompared():
    welds, defects = line(2)
    alignment = align(welds[150:], welds[:250] - 40)
    matches = match(alignment, defects, Defects(np.empty(0), 0.1, 0.1))
    within = (defects.position_m > welds[150]) & (defects.position_m < welds[249])
    assert alignment.aligned
    assert np.array_equal(matches.earlier_status, np.where(within, "unmatched", "not_compared"))


def test_a_slipping_wheel_loses_no_weld():
    welds, _ = line(3)
    assert align(welds, welds - 1.5 * (np.arange(400) > 200)).paired_share == 1


@pytest.mark.parametrize("spread_m", [0.1, 0.3, 2.0])
@pytest.mark.parametrize("joints", [15, 400])
def test_runs_of_different_lines_do_not_align(spread_m, joints):
    (welds, defects), (others, _) = line(4, joints, spread_m), line(5, joints, spread_m)
    alignment = align(welds, others)
    assert not alignment.aligned
    with pytest.raises(ValueError, match="do not align"):
        match(alignment, defects, defects)


def test_runs_with_no_welds_do_not_align():
    assert not align(np.array([]), line(1)[0]).aligned


WELDS = line(1, 20)[0]


def pits(*offsets_m, length_m=0.02):
    return Defects(WELDS[3] + 5 + np.array(offsets_m), length_m, 0.2, 90.0)


def test_two_equally_near_defects_are_doubtful_until_an_engineer_decides():
    alignment, old, new = align(WELDS, WELDS), pits(0, 3), pits(-0.05, 0.05, 3, 5)
    assert match(alignment, old, new).status.tolist() == ["doubtful", "doubtful", "matched", "new"]
    decided = match(alignment, old, new, {1: 0, 2: NONE})
    assert decided.status.tolist() == ["new", "matched", "new", "new"]
    assert decided.earlier_status.tolist() == ["paired", "unmatched"]


def test_pits_that_became_one_patch_are_neither_lost_nor_new():
    matches = match(align(WELDS, WELDS), pits(0.05, 0.9), pits(0, length_m=1.0))
    assert matches.status.tolist() == ["doubtful"]
    assert sorted(matches.earlier_status) == ["merged", "paired"]


def test_only_growth_beyond_both_tolerances_gives_a_rate():
    rates = measured_growth(0.2, np.array([0.1, 0.34, 0.35]), 5, 0.1, 0.1)
    assert rates == pytest.approx([np.nan, np.nan, 0.03], nan_ok=True)


@pytest.mark.parametrize("years", list(combinations(COLUMNS, 2)), ids="-".join)
def test_real_runs_pair_the_welds_that_their_vendors_number_alike(real_runs, years):
    first, second = (real_runs[year][0] for year in years)
    alignment = align(np.array(list(first)), np.array(list(second)))
    same = [first[a] == second[b] for a, b in zip(alignment.earlier_m, alignment.later_m, strict=True)]
    assert alignment.paired_share > 0.998
    assert np.mean(same) > 0.998


@pytest.mark.parametrize(("noise_m", "noise_deg", "least"), [(0.02, 4, (0.995, 0.99)), (0.05, 9, (0.98, 0.93))])
def test_precision_on_a_noisy_copy_of_a_real_run(real_runs, noise_m, noise_deg, least):
    """The larger noise is the scatter between the real runs of 2015 and 2022."""
    joints, defects = real_runs["2022"]
    welds = np.array(list(joints))
    later_welds, later, truth = resurvey(welds, defects, noise_m=noise_m, noise_deg=noise_deg)
    precision, recall = scores(match(align(welds, later_welds), defects, later), truth)
    assert precision > least[0]
    assert recall > least[1]
