"""A picture as SI numbers. Whoever displays it converts the units, translates the labels and draws it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal


@dataclass(frozen=True)
class Axis:
    """`key` is any name that ends in the axis's unit, such as `kp_m`. The label names no unit."""

    label: str
    key: str = ""
    log: bool = False
    # For depths, which grow downwards.
    inverted: bool = False
    limits: tuple[float | None, float | None] = (None, None)


@dataclass(frozen=True)
class Series:
    """Lists or arrays of one length; NaN breaks a line. `x` may also hold dates, or the names of bars.

    A `limit` is a dashed red line, a `guide` a thin grey one, a `mark` a point that stands out, an `area` a filled
    outline, and `steps` holds each `y` until the next `x`. An empty label keeps the series out of the legend.
    """

    label: str
    x: Any
    y: Any
    style: Literal["line", "points", "steps", "bars", "area", "limit", "guide", "mark"] = "line"
    # A third value at each point, shown as colour on the chart's `shade` axis.
    shade: Any = None
    # A word beside each point.
    names: Sequence[str] = ()


@dataclass(frozen=True)
class Chart:
    title: str
    x: Axis
    y: Axis
    series: Sequence[Series]
    shade: Axis | None = None
    # A drawing rather than a graph: a metre is as long on both axes.
    to_scale: bool = False
