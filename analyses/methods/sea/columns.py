"""Many sections at once: inputs and answers held as one array per quantity, with NaN for "not given"."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from analyses.methods.method import Result
from analyses.methods.notices import Note, Notice

Floats: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Rows: TypeAlias = NDArray[np.intp]
# One value for all sections, or a one-dimensional array with a value for each.
Column: TypeAlias = Any


def column(cases: Sequence[Any], name: str) -> Column:
    values = [getattr(case, name) for case in cases]
    return np.array(values) if isinstance(values[0], str) else np.array(values, dtype=np.float64)


def quotient(numerator: ArrayLike, denominator: ArrayLike) -> Floats:
    """`ratio` for arrays: NaN where the denominator is not above zero."""
    return np.divide(numerator, np.where(np.greater(denominator, 0), denominator, np.nan))


def given_or(value: Column, fallback: Column) -> Floats:
    return np.asarray(np.where(np.isnan(value), fallback, value))


def blocks(count: int, size: int) -> Iterator[slice]:
    """Slices that keep work arrays small enough for the processor's cache, however many sections there are."""
    return (slice(start, start + size) for start in range(0, count, size))


@dataclass(frozen=True)
class Columns:
    """A group of inputs for an array core. Nothing here is validated: that is the job of a method's schema."""

    @classmethod
    def of(cls, cases: Sequence[Any]) -> Self:
        """The same-named inputs of validated cases, stacked."""
        return cls(**{name: column(cases, name) for name in cls.__dataclass_fields__})

    def take(self, rows: Rows | Mask | slice) -> Self:
        return replace(self, **{name: value[rows] for name, value in vars(self).items()})

    def spread(self, count: int) -> Self:
        """Every field as an array of `count` values."""
        return replace(self, **{name: _spread(value, count) for name, value in vars(self).items()})


def _spread(value: Column, count: int) -> Column:
    array = np.asarray(value)
    return array if array.shape == (count,) else np.full(count, array)


def section_count(*groups: Columns) -> int:
    sizes = {np.size(value) for group in groups for value in vars(group).values()} - {1}
    if len(sizes) > 1:
        raise ValueError(f"Columns differ in length: {sorted(sizes)}.")
    return sizes.pop() if sizes else 1


@dataclass(frozen=True)
class Caution:
    """A notice, the sections it applies to, and the numbers it quotes."""

    notice: Notice
    where: Mask
    values: Mapping[str, Floats] = field(default_factory=dict)


@dataclass(frozen=True)
class Answers:
    """What an array core returns: a method's outputs with an array in place of each number, and NaN for `null`."""

    outputs: dict[str, Any]
    intermediates: dict[str, Any] = field(default_factory=dict)
    cautions: Sequence[Caution] = ()

    @property
    def outside_validity(self) -> Mask:
        return np.logical_or.reduce([each.where for each in self.cautions if each.notice.outside_validity])

    def results(self) -> list[Result]:
        outputs = _split(self.outputs)
        intermediates = _split(self.intermediates) if self.intermediates else [{} for _ in outputs]
        notes: list[list[Note]] = [[] for _ in outputs]
        for caution in self.cautions:
            for row in np.flatnonzero(caution.where):
                notes[row].append(caution.notice(**{key: value[row] for key, value in caution.values.items()}))
        return [Result(*parts) for parts in zip(outputs, intermediates, notes, strict=True)]


def _split(tree: Any) -> list[Any]:
    """One tree of arrays as a tree of plain values for each section."""
    if isinstance(tree, dict):
        return [dict(zip(tree, row, strict=True)) for row in zip(*map(_split, tree.values()), strict=True)]
    if isinstance(tree, list):
        return [list(row) for row in zip(*map(_split, tree), strict=True)]
    return [value if value == value else None for value in tree.tolist()]
