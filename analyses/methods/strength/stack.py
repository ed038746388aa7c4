"""Runs cases that take the same branches as one case whose numbers are arrays."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from types import SimpleNamespace
from typing import Any, TypeAlias

import numpy as np

from analyses.methods.method import Result
from analyses.methods.schema import Schema
from analyses.methods.sea.columns import Answers, Caution, Column, Floats, Mask, quotient

# A method's inputs by name. Options and absent inputs are as in one case; each number may be an array.
Stack: TypeAlias = Any


def stacked(core: Callable[[Stack], Answers]) -> Callable[[Sequence[Schema]], list[Result]]:
    def compute(cases: Sequence[Schema]) -> list[Result]:
        alike = defaultdict(list)
        for row, case in enumerate(cases):
            alike[_shape(case)].append(row)
        results: dict[int, Result] = {}
        for rows in alike.values():
            answers = _spread(core(stack([cases[row] for row in rows])), len(rows))
            results.update(zip(rows, answers.results(), strict=True))
        return [results[row] for row in range(len(cases))]

    return compute


def single_result(answers: Answers) -> Result:
    """The answers of a core that was given one case as it stands."""
    return _spread(answers, 1).results()[0]


def stack(values: Sequence[Any]) -> Stack:
    """Values of one shape as a single one."""
    first = values[0]
    if isinstance(first, Schema):
        return SimpleNamespace(**{name: stack([getattr(each, name) for each in values]) for name in vars(first)})
    if isinstance(first, list):
        return [stack(items) for items in zip(*values, strict=True)]
    return np.array(values) if isinstance(first, float) else first


def _shape(value: Any) -> Hashable:
    if isinstance(value, Schema | list):
        items = value if isinstance(value, list) else vars(value).values()
        return tuple([float if type(item) is float else _shape(item) for item in items])
    return value


def _spread(answers: Answers, count: int) -> Answers:
    def spread(tree: Any) -> Any:
        if isinstance(tree, dict):
            return {key: spread(value) for key, value in tree.items()}
        return np.broadcast_to(tree, count)

    cautions = [Caution(each.notice, spread(each.where), spread(dict(each.values))) for each in answers.cautions]
    return Answers(spread(answers.outputs), spread(answers.intermediates), cautions)


def utilisation(demand: Column, allowed: Column) -> Floats:
    """Zero for a negative demand; NaN, which fails, where nothing is allowed."""
    return quotient(np.maximum(demand, 0), allowed)


def bisect(fails: Callable[[Floats], Mask], low: Column, high: Column, halvings: int = 50) -> tuple[Floats, Floats]:
    """Narrows each bracket to where `fails` turns true. One that never does ends at `high`."""
    for _ in range(halvings):
        middle = (low + high) / 2
        failing = fails(middle)
        low, high = np.where(failing, low, middle), np.where(failing, middle, high)
    return low, high
