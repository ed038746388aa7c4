"""What a method is, and the one way to run it."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar

import numpy as np

from analyses.methods.chart import Chart
from analyses.methods.notices import Note, Refusal, SolverFailure
from analyses.methods.schema import Schema
from analyses.methods.working import Working

GRAVITY_M_S2 = 9.80665

Inputs = TypeVar("Inputs", bound=Schema)


@dataclass(frozen=True)
class Result:
    """One case's answer. `outputs` are public; `intermediates` serve the calculation sheet."""

    outputs: dict[str, Any]
    intermediates: dict[str, Any] = field(default_factory=dict)
    notes: Sequence[Note] = ()


@dataclass(frozen=True)
class Method(Generic[Inputs]):
    """A pure calculation over many cases at once. Raise `version` whenever a result can change."""

    name: str
    version: int
    schema: type[Inputs]
    compute: Callable[[Sequence[Inputs]], Sequence[Result]]
    working: Working
    # Drawn when a run is shown, from its stored inputs and result.
    pictures: Callable[[Inputs, Result], Sequence[Chart]] | None = None

    def run(self, inputs: Any) -> Result:
        """One case, from plain data. Raises `Refusal`."""
        (outcome,) = self.run_all([self.schema.read(inputs)])
        if isinstance(outcome, Refusal):
            raise outcome
        return outcome

    def run_all(self, cases: Sequence[Inputs]) -> list[Result | Refusal]:
        """Many cases in one call. A case with no answer gives its refusal in its place and spares the rest."""
        if not cases:
            return []
        try:
            # Overflow is not an error here: whatever ends up infinite is refused just below.
            with np.errstate(all="ignore"):
                results = self.compute(cases)
        except (Refusal, ArithmeticError, ValueError) as error:
            if len(cases) == 1:
                return [error if isinstance(error, Refusal) else SolverFailure()]
            half = len(cases) // 2
            return self.run_all(cases[:half]) + self.run_all(cases[half:])
        return [_finite(result) for result in results]


def case_by_case(compute: Callable[[Inputs], Result]) -> Callable[[Sequence[Inputs]], list[Result]]:
    """For methods whose arrays run within a case (over stress blocks, along a hull) rather than across cases."""
    return lambda cases: [compute(case) for case in cases]


def ratio(numerator: float | None, denominator: float | None) -> float | None:
    """A ratio, or `None` when a part is unknown or the denominator is not above zero."""
    if numerator is None or denominator is None or not denominator > 0:
        return None
    return numerator / denominator


def judged(**utilisations: float | None) -> dict[str, Any]:
    """The outputs `checks` and `passes`. A utilisation of `None` fails."""
    return {
        "checks": {name: {"utilisation": value} for name, value in utilisations.items()},
        "passes": all(value is not None and value <= 1 for value in utilisations.values()),
    }


def _finite(result: Result) -> Result | Refusal:
    try:
        _plain([note.values for note in result.notes])
        return replace(result, outputs=_plain(result.outputs), intermediates=_plain(result.intermediates))
    except SolverFailure as failure:
        return failure


def _plain(value: Any) -> Any:
    """The same value in JSON's types, without NumPy's."""
    # Most values are plain already, and `isinstance` on the others is slow.
    if value is None or (type(value) is float and math.isfinite(value)):
        return value
    if type(value) is dict:
        return {
            key: item if type(item) is float and math.isfinite(item) else _plain(item) for key, item in value.items()
        }
    if type(value) in (str, bool, int):
        return value
    if isinstance(value, np.ndarray) and value.dtype.kind == "f" and np.isfinite(value).all():
        return value.tolist()
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        if not math.isfinite(value):
            raise SolverFailure
        return value
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value
