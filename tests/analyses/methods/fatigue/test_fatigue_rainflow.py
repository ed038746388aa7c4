from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyses.methods import calculate
from analyses.methods.fatigue.rainflow import count_cycles, count_on_stack, turning_points

CURVE = {"name": "custom", "m1": 3, "log_a1": 12}


def counted(history):
    return dict(zip(*(each.tolist() for each in count_cycles(history)), strict=True))


@given(st.lists(st.integers(-4, 4), min_size=1, max_size=120))
def test_closing_cycles_by_arrays_counts_what_the_stack_alone_counts(history):
    whole, halves = count_on_stack(turning_points(history).tolist())
    expected = Counter(whole * 2 + halves)
    assert counted(history) == {size: halves / 2 for size, halves in expected.items()}


@given(st.lists(st.integers(-50, 50), min_size=1, max_size=120))
def test_the_cycles_travel_as_far_as_the_record(history):
    assert sum(2 * size * cycles for size, cycles in counted(history).items()) == np.abs(np.diff(history)).sum()


def test_a_dying_oscillation_is_all_half_cycles():
    assert counted([5, -4, 3, -2, 1]) == {9: 0.5, 7: 0.5, 5: 0.5, 3: 0.5}


def test_a_steady_record_has_no_cycles_and_no_end_of_life():
    outputs = calculate("fatigue_rainflow", {"stress_history_pa": [5e7] * 4, "sn_curve": CURVE})
    assert (outputs["blocks"], outputs["max_stress_range_pa"], outputs["life_years"]) == ([], 0, None)


def test_a_ramp_is_half_a_cycle():
    inputs = {"stress_history_pa": [0, 5e7, 1e8], "sn_curve": CURVE, "scf": 2}
    assert calculate("fatigue_rainflow", inputs)["damage"] == pytest.approx(0.5 * 200**3 / 1e12)
