"""A Field's design storms at an asset's depth."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from typing import Any

from analyses.case import EMPTY, Case
from analyses.methods.notices import Notice, _
from assets.models import DesignStorm

# Depths typed in feet and in metres meet only to within rounding.
DEPTH_TOLERANCE_M = 0.05

STORM = Notice("storm", _("Storm {name}"))
INTERPOLATED = Notice("interpolated_in_depth", _("Interpolated in depth"))
BEYOND_DEPTHS = Notice(
    "storm_beyond_depths",
    _("The storm {name} is given from {least_depth_m} to {greatest_depth_m} of water, and not at {water_depth_m}."),
)
UNLIKE_ROWS = Notice("storm_rows_differ", _("The storm {name} cannot be interpolated: its rows differ in {column}."))


@dataclass(frozen=True)
class StormAtDepth:
    """The one or two rows of a storm that lie at or around a depth, with their weights."""

    rows: tuple[tuple[DesignStorm, float], ...]
    _known: dict[str, Any] = field(default_factory=dict, init=False, repr=False, compare=False)

    def value(self, column: str) -> Any:
        """None if a row lacks it, or if it is something that cannot be interpolated and the rows differ."""
        if column not in self._known:
            self._known[column] = self._interpolate(column)
        return self._known[column]

    def _interpolate(self, column: str) -> Any:
        values = [getattr(row, column) for row, _weight in self.rows]
        if all(value == values[0] for value in values):
            return None if values[0] in EMPTY else values[0]
        if not all(isinstance(value, float) for value in values):
            return None
        if column.endswith("heading_deg"):
            turn = (values[1] - values[0] + 180) % 360 - 180
            return (values[0] + turn * self.rows[1][1]) % 360
        return sum(value * weight for value, (_row, weight) in zip(values, self.rows, strict=True))

    def uses(self, column: str) -> list[tuple[DesignStorm, str]]:
        return [(row, column) for row, _weight in self.rows]

    def take(self, case: Case, *columns: str) -> list[str]:
        """As `Case.take`. Returns the columns that had no value."""
        values = {column: self.value(column) for column in columns}
        for column, value in values.items():
            if value is not None:
                case.put(column, value, INTERPOLATED() if len(self.rows) > 1 else None, self.uses(column))
        return [column for column, value in values.items() if value is None]

    def need(self, case: Case, *columns: str, runnable: bool = False) -> None:
        """As `Case.need`, or as `Case.want` if `runnable`."""
        for column in self.take(case, *columns):
            lacking = [row for row, _weight in self.rows if getattr(row, column) in EMPTY]
            for row in lacking:
                case.lack(row, column, runnable)
            if not lacking:
                case.cannot(UNLIKE_ROWS(name=self.rows[0][0].name, column=column))


def storm_cases(
    base: Case, asset: Any, depth_m: float | None, stretch: tuple[float, float] | None = None
) -> Iterator[tuple[Case, StormAtDepth | None]]:
    """A branch of `base` for each design storm. Where there is no storm to give, the case already says why.

    A storm that is being tried takes their place. Its sea changes along a line, so it is told the `stretch`.
    """
    if asset.seas_tried:
        if depth_m is not None:
            for sea in asset.seas_tried(depth_m, stretch):
                yield base.branch(STORM(name=sea.name)), StormAtDepth(((sea, 1.0),))
            return
    elif asset.field is None:
        base.lack(asset, "field")
    elif not asset.field.design_storms.all():
        base.lack(asset.field, "design_storms")
    elif depth_m is not None:
        for name, group in groupby(asset.field.design_storms.all(), key=lambda row: row.name):
            rows, case = list(group), base.branch(STORM(name=name))
            storm = _at_depth(rows, depth_m)
            if storm is None:
                least, greatest = rows[0].water_depth_m, rows[-1].water_depth_m
                case.cannot(
                    BEYOND_DEPTHS(name=name, least_depth_m=least, greatest_depth_m=greatest, water_depth_m=depth_m)
                )
                case.lack(asset.field, "design_storms")
            yield case, storm
        return
    yield base, None


def _at_depth(rows: list[DesignStorm], depth_m: float) -> StormAtDepth | None:
    nearest = min(rows, key=lambda row: abs(row.water_depth_m - depth_m))
    if abs(nearest.water_depth_m - depth_m) <= DEPTH_TOLERANCE_M:
        return StormAtDepth(((nearest, 1.0),))
    for upper, lower in pairwise(rows):
        if upper.water_depth_m < depth_m < lower.water_depth_m:
            share = (depth_m - upper.water_depth_m) / (lower.water_depth_m - upper.water_depth_m)
            return StormAtDepth(((upper, 1 - share), (lower, share)))
    return None
