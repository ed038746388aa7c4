"""Draws a `Chart` in the reader's language and units."""

import io
import textwrap
import threading
import warnings
from collections.abc import Callable
from datetime import date
from functools import cache
from itertools import cycle
from typing import Any

import numpy as np
from django.utils.translation import gettext
from font_source_sans_pro import font_files_ttf
from matplotlib import rc_context
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import LogNorm, Normalize
from matplotlib.dates import AutoDateLocator, DateFormatter
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator
from PIL import Image

from analyses.methods.chart import Axis, Chart, Series
from assets.units.display import SUPERSCRIPT, format_number, in_reader_units, unit_label

WIDTH_IN, HEIGHT_IN, DOTS_PER_INCH = 4.6, 3.3, 170
COLOURS = ("#12507a", "#d97706", "#15803d", "#7c3aed", "#0891b2", "#be185d", "#65a30d", "#78716c")
LIMIT, GUIDE = "#b91c1c", "#94a3b8"
STYLE = {
    "font.family": ["Source Sans Pro", "DejaVu Sans"],
    "font.size": 9.5,
    "text.color": "#1e293b",
    "axes.titley": 1.0,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#64748b",
    "axes.axisbelow": True,
    "grid.color": "#e2e8f0",
    "legend.fontsize": 8.3,
    # A dollar sign in a user's text is a dollar sign.
    "text.parse_math": False,
}
# Matplotlib's settings are global, and the server answers in threads.
_drawing = threading.Lock()


def to_png(chart: Chart) -> bytes:
    return drawn_png((WIDTH_IN, HEIGHT_IN), lambda figure: _draw(figure, chart))


def drawn_png(size_in: tuple[float, float], draw: Callable[[Figure], None]) -> bytes:
    """A PNG in the product's style, of whatever `draw` puts on the figure."""
    with _drawing, rc_context(STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        _add_fonts()
        canvas = FigureCanvasAgg(Figure(size_in, DOTS_PER_INCH))
        draw(canvas.figure)
        pixels, size = canvas.print_to_buffer()
    image = io.BytesIO()
    Image.frombytes("RGBA", size, pixels).convert("RGB").save(image, "png", compress_level=2)
    return image.getvalue()


@cache
def _add_fonts() -> None:
    for file in (font_files_ttf["SourceSansPro"], font_files_ttf["SourceSansProSemibold"]):
        fontManager.addfont(file)


def draw_series(axes: Any, chart: Chart) -> None:
    """A chart with no shading, on axes that the caller lays out."""
    colours = cycle(COLOURS)
    for series in chart.series:
        label = gettext(series.label) if series.label else None
        _plot(axes, series, shown(series.x, chart.x), shown(series.y, chart.y), label, colours, {})
    dress(axes, chart)


def _draw(figure: Figure, chart: Chart) -> None:
    axes = figure.add_subplot()
    colours = cycle(COLOURS)
    shaded = [shown(series.shade, chart.shade) for series in chart.series if chart.shade and series.shade is not None]
    scale = _shade_scale(np.concatenate(shaded), chart.shade) if shaded and chart.shade else None
    stacked: dict[Any, float] = {}
    for series in chart.series:
        x, y = shown(series.x, chart.x), shown(series.y, chart.y)
        label = gettext(series.label) if series.label else None
        if scale and chart.shade and series.shade is not None:
            values = np.clip(shown(series.shade, chart.shade), scale.vmin, scale.vmax)
            points = axes.scatter(x, y, 12, values, cmap="viridis", norm=scale, label=label, zorder=3)
        else:
            _plot(axes, series, x, y, label, colours, stacked)
        for name, *place in zip(series.names, x, y, strict=False):
            axes.annotate(name, place, xytext=(4, 3), textcoords="offset points", fontsize=8)  # type: ignore[arg-type]
    if scale and chart.shade:
        ticks = FuncFormatter(_power if chart.shade.log and (scale.vmax or 0) > 1e4 else _tick)
        bar = figure.colorbar(points, figure.add_axes((0, 0, 1, 1)), label=_title(chart.shade), format=ticks)
        bar.minorticks_off()
    dress(axes, chart)
    _lay_out(figure, textwrap.fill(gettext(chart.title), 62))


def _lay_out(figure: Figure, title: str) -> None:
    """Margins in inches, from the lengths of the texts. Matplotlib's own layout would double the time."""
    axes, *bar = figure.axes
    figure.text(0.015, 0.985, title, va="top", fontsize=11, fontweight="semibold")
    handles, labels = axes.get_legend_handles_labels()
    legend_in = 0.0
    if entries := dict(zip((textwrap.shorten(each, 75) for each in labels), handles, strict=True)):
        columns = max(1, min(len(entries), 78 // (max(map(len, entries)) + 8)))
        figure.legend(
            entries.values(), entries.keys(), loc="lower center", ncols=columns, frameon=False, borderaxespad=0
        )
        legend_in = min(-(-len(entries) // columns), 8) * 0.18 + 0.03
    widest = {
        axis: max((len(tick.get_text()) for tick in axis.get_ticklabels()), default=0)
        for axis in (axes.xaxis, axes.yaxis)
    }
    slanted = axes.xaxis.get_tick_params().get("rotation")
    left, right = 0.33 + 0.07 * widest[axes.yaxis], 0.95 if bar else 0.22
    if slanted:
        # The first name hangs out to the left of its bar.
        left = max(left, 0.047 * len(axes.get_xticklabels()[0].get_text()) - 0.25)
    bottom, top = (
        legend_in + 0.48 + (0.04 * min(widest[axes.xaxis], 28) if slanted else 0),
        0.3 + 0.19 * title.count("\n"),
    )
    height = 1 - (bottom + top) / HEIGHT_IN
    axes.set_position((left / WIDTH_IN, bottom / HEIGHT_IN, 1 - (left + right) / WIDTH_IN, height))
    if bar:
        bar[0].set_position((1 - 0.85 / WIDTH_IN, bottom / HEIGHT_IN, 0.025, height))


def _plot(
    axes: Any, series: Series, x: Any, y: Any, label: str | None, colours: Any, stacked: dict[Any, float]
) -> None:
    match series.style:
        case "limit":
            axes.plot(x, y, "--", color=LIMIT, linewidth=1.1, label=label)
        case "guide":
            axes.plot(x, y, color=GUIDE, linewidth=0.9, label=label)
        case "mark":
            axes.plot(x, y, "D", color=next(colours), markeredgecolor="black", markersize=6, label=label, zorder=5)
        case "points":
            axes.plot(x, y, "o", color=next(colours), markersize=4 if len(x) < 200 else 1.5, label=label, zorder=4)
        case "area":
            colour = next(colours)
            axes.fill(x, y, facecolor=f"{colour}33", edgecolor=colour, linewidth=0.9, label=label)
        case "bars":
            width = 0.8 if isinstance(x, list) or len(set(x)) < 2 else 0.8 * np.diff(np.unique(x)).min()
            axes.bar(x, y, width, bottom=[stacked.get(each, 0.0) for each in x], color=next(colours), label=label)
            stacked.update({each: stacked.get(each, 0.0) + height for each, height in zip(x, y, strict=True)})
        case _:
            steps = "steps-post" if series.style == "steps" else "default"
            axes.plot(x, y, color=next(colours), linewidth=1.4, drawstyle=steps, label=label)


def dress(axes: Any, chart: Chart) -> None:
    first = next((series.x[0] for series in chart.series if len(series.x)), 0)
    for name, axis in (("x", chart.x), ("y", chart.y)):
        axes.set(**{f"{name}label": _title(axis)})
        drawn = getattr(axes, f"{name}axis")
        if name == "x" and isinstance(first, date):
            drawn.set_major_locator(AutoDateLocator(minticks=2, maxticks=6))
            low, high = axes.get_xlim()
            drawn.set_major_formatter(DateFormatter("%Y" if high - low > 1500 else "%Y-%m-%d"))
        elif name == "x" and isinstance(first, str):
            if sum(len(tick.get_text()) + 2 for tick in drawn.get_ticklabels()) > 56:
                axes.tick_params("x", labelrotation=40, labelrotation_mode="xtick")
        else:
            if axis.log:
                axes.set(**{f"{name}scale": "log"})
                low, high = sorted(drawn.get_view_interval())
                # Within a decade or so, the powers of ten alone would leave the axis bare.
                steps = (1,) if high > 100 * low else (1, 2, 5) if high > 4 * low else range(1, 10)
                drawn.set_major_locator(LogLocator(subs=tuple(steps), numticks=9))
                drawn.set_minor_locator(NullLocator())
            elif _holds_counts(chart, name):
                drawn.get_major_locator().set_params(integer=True)
            elif name == "x" and max(drawn.get_view_interval()) >= 1e4:
                # Long numbers would run into each other.
                drawn.get_major_locator().set_params(nbins=5)
            wide = axis.log and max(drawn.get_view_interval()) > 1e5 and len(steps) == 1
            drawn.set_major_formatter(FuncFormatter(_power if wide else _tick))
            if axis.limits != (None, None):
                axes.set(
                    **{f"{name}lim": [end if end is None else in_reader_units(axis.key, end) for end in axis.limits]}
                )
        drawn.set_inverted(axis.inverted)
    axes.grid(axis="y" if isinstance(first, str) else "both")
    if chart.to_scale:
        axes.set_aspect("equal", adjustable="datalim")


def _holds_counts(chart: Chart, name: str) -> bool:
    bars = all(series.style == "bars" for series in chart.series)
    return bars and all(isinstance(value, int) for series in chart.series for value in getattr(series, name))


def shown(values: Any, axis: Axis) -> Any:
    if len(values) and isinstance(values[0], str | date):
        return list(values)
    zero = in_reader_units(axis.key, 0.0)
    return np.asarray(values, dtype=float) * (in_reader_units(axis.key, 1.0) - zero) + zero


def _shade_scale(values: Any, axis: Axis) -> Normalize:
    usable = values[np.isfinite(values) & (values > 0 if axis.log else True)]
    ends = (usable.min(), usable.max()) if usable.size else (1.0, 1.0)
    low, high = (
        end if limit is None else in_reader_units(axis.key, limit) for end, limit in zip(ends, axis.limits, strict=True)
    )
    return (LogNorm if axis.log else Normalize)(min(low, high), high if high > low else low * 2 + 1)


def _title(axis: Axis) -> str:
    label, unit = gettext(axis.label) if axis.label else "", unit_label(axis.key)
    return f"{label} ({unit})" if unit else label


def _tick(value: float, _position: Any) -> str:
    return format_number(value, 7).removeprefix("1×") if abs(value) > 1e-300 else "0"


def _power(value: float, _position: Any) -> str:
    return "10" + str(round(np.log10(value))).translate(SUPERSCRIPT)
