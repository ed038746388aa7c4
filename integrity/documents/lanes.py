"""Draws `Lanes`: what lies along a line, or what happened over the years."""

import re
from datetime import date
from typing import Any

import numpy as np
from matplotlib.dates import date2num
from matplotlib.figure import Figure

from analyses.methods.chart import Axis, Chart, Series
from integrity.documents import blocks as b
from integrity.documents.charts import draw_series, drawn_png, dress, shown

WIDTH_IN, LEFT_IN, RIGHT_IN = 9.2, 1.75, 0.3
TITLE_IN, LANE_IN, CHART_IN, AXIS_IN, LEGEND_IN = 0.34, 0.27, 1.6, 0.48, 0.26
LETTER_IN = 0.062


def lanes_png(block: b.Lanes) -> bytes:
    height_in = TITLE_IN + LANE_IN * len(block.lanes) + AXIS_IN + (CHART_IN + LEGEND_IN if block.below else 0)
    return drawn_png((WIDTH_IN, height_in), lambda figure: _draw(figure, block, height_in))


def _draw(figure: Figure, block: b.Lanes, height_in: float) -> None:
    def add_axes(top_in: float, tall_in: float, **more: Any) -> Any:
        bottom, width = 1 - (top_in + tall_in) / height_in, 1 - (LEFT_IN + RIGHT_IN) / WIDTH_IN
        return figure.add_axes((LEFT_IN / WIDTH_IN, bottom, width, tall_in / height_in), **more)

    figure.text(0.008, 1 - 0.05 / height_in, block.title, va="top", fontsize=11, fontweight="semibold")
    axes = add_axes(TITLE_IN, LANE_IN * len(block.lanes))
    ends = [
        end for marks in block.lanes.values() for mark in marks for end in (mark.start, mark.end) if end is not None
    ]
    low, high = _places([min(ends), max(ends)], block.axis)
    margin = (high - low) * 0.015 or 30
    axes.set_xlim(low - margin, high + margin)
    for row, marks in enumerate(block.lanes.values()):
        _lane(axes, row, marks, block.axis, (WIDTH_IN - LEFT_IN - RIGHT_IN) / (high - low + 2 * margin))
    dress(axes, Chart("", block.axis, Axis(""), [Series("", ends[:1], [0])]))
    axes.set_yticks(range(len(block.lanes)), [name if len(name) < 31 else f"{name[:29]}…" for name in block.lanes])
    for label, marks in zip(axes.get_yticklabels(), block.lanes.values(), strict=True):
        label.set_fontweight("semibold" if marks[0].verdict and marks[0].end is not None else "normal")
    axes.set_ylim(len(block.lanes) - 0.5, -0.5)
    axes.tick_params("y", length=0)
    axes.spines["left"].set_visible(False)
    if block.below:
        lower = add_axes(TITLE_IN + LANE_IN * len(block.lanes) + 0.15, CHART_IN - 0.15, sharex=axes)
        draw_series(lower, block.below)
        axes.tick_params("x", labelbottom=False, length=0)
        axes.set_xlabel("")
        figure.legend(loc="lower center", ncols=6, frameon=False, borderaxespad=0)


def _places(values: list[Any], axis: Axis) -> Any:
    return date2num(values) if values and isinstance(values[0], date) else shown(values, axis)


def _lane(axes: Any, row: int, marks: list[b.Mark], axis: Axis, inches_a_unit: float) -> None:
    # The worst is drawn last, so that nothing hides it.
    for verdict in ("", *reversed(b.VERDICT_LOOKS)):
        ink, paper, sign = b.VERDICT_LOOKS.get(verdict, (b.ACCENT, "DCE9F2", ""))
        alike = [mark for mark in marks if mark.verdict == verdict]
        starts = _places([mark.start for mark in alike], axis)
        widths = _places([mark.start if mark.end is None else mark.end for mark in alike], axis) - starts
        wide = widths * inches_a_unit > 0.04
        if wide.any():
            spans = list(zip(starts[wide], widths[wide], strict=True))
            axes.broken_barh(spans, (row - 0.36, 0.72), facecolor=f"#{paper}", edgecolor=f"#{ink}", linewidth=0.7)
        if not wide.all():
            look = {"marker": "X" if verdict == "fail" else "o" if len(alike) < 60 else "|", "markersize": 5.5}
            axes.plot(starts[~wide], np.full((~wide).sum(), row), linestyle="", color=f"#{ink}", **look)
        for index in np.flatnonzero(wide):
            text = re.sub(r"[\x00-\x20\x7f]+", " ", f"{sign} {alike[index].text}").strip()
            room = widths[index] * inches_a_unit / LETTER_IN - 1
            if text := text if len(text) <= room else sign if room >= 1 else "":
                middle = starts[index] + widths[index] / 2
                axes.text(middle, row, text, ha="center", va="center_baseline", fontsize=8.3, color=f"#{ink}")
