"""A map as a picture, for files."""

import math
from typing import Any

from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from matplotlib.ticker import FuncFormatter, MaxNLocator

from assets.units.display import format_number
from integrity.documents.blocks import Layer, Map
from integrity.documents.charts import drawn_png
from integrity.documents.maps.coast import land_in
from integrity.documents.maps.view import View, shaped, view_of

WIDTH_IN, MAP_SHAPE = 8.0, 0.66
LEFT_IN, RIGHT_IN, TOP_IN, AXIS_IN, LEGEND_ROW_IN, LEGEND_COLUMNS = 0.55, 0.1, 0.06, 0.27, 0.16, 4
SEA, LAND, SHORE = "#f4f9fc", "#e7e2d6", "#a8a29e"
MOST_TAGS = 40


def map_png(block: Map) -> bytes:
    return drawn_png((WIDTH_IN, WIDTH_IN * MAP_SHAPE), lambda figure: _draw(figure, block))


def _draw(figure: Figure, block: Map) -> None:
    layers, height_in = [layer for layer in block.layers if layer.features], WIDTH_IN * MAP_SHAPE
    bottom_in = AXIS_IN + LEGEND_ROW_IN * math.ceil(len(layers) / LEGEND_COLUMNS)
    wide_in, high_in = WIDTH_IN - LEFT_IN - RIGHT_IN, height_in - bottom_in - TOP_IN
    axes = figure.add_axes((LEFT_IN / WIDTH_IN, bottom_in / height_in, wide_in / WIDTH_IN, high_in / height_in))
    view = shaped(view_of(block), high_in / wide_in)
    axes.set(xlim=(view.west, view.east), ylim=(view.south, view.north), facecolor=SEA)
    axes.add_collection(PolyCollection(land_in(view), facecolor=LAND, edgecolor=SHORE, linewidth=0.4, zorder=2))
    crowded = sum(len(layer.features) for layer in layers) > 300
    handles = [_layer(axes, layer, view, crowded) for layer in layers]
    _tags(axes, layers, view, (wide_in, high_in))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(FuncFormatter(lambda at, _place: f"{format_number((at + 180) % 360 - 180, 6)}°"))
    axes.spines[:].set_visible(True)
    axes.set_axisbelow(False)
    axes.grid(color="#64748b", alpha=0.2, linewidth=0.4)
    if handles:
        figure.legend(handles=handles[::-1], loc="lower center", ncols=LEGEND_COLUMNS, frameon=False, borderaxespad=0)


def _layer(axes: Any, layer: Layer, view: View, crowded: bool) -> Any:
    """Draws it, and returns its entry in the legend."""
    paths = [view.placed(path) for feature in layer.features for path in feature.paths]
    if layer.style == "area":
        outline = Path.make_compound_path(*(Path(path, closed=True) for path in paths))
        axes.add_patch(PathPatch(outline, facecolor=layer.colour, linewidth=0, zorder=1))
        return Patch(facecolor=layer.colour, label=layer.label)
    lines, points = [path for path in paths if len(path) > 1], [path[0] for path in paths if len(path) == 1]
    dashes: Any = "--" if layer.style == "track" else "-"
    width = 0.6 if crowded and layer.style == "asset" else 1.5
    axes.add_collection(LineCollection(lines, color=layer.colour, linewidth=width, linestyle=dashes, zorder=3))
    marker, size = {"asset": ("o", 2.5 if crowded else 6), "damage": ("X", 4 if crowded else 6), "track": ("o", 3.5)}[
        layer.style
    ]
    look: dict[str, Any] = {"color": layer.colour, "marker": marker, "markeredgecolor": "white", "markeredgewidth": 0.3}
    if lines and layer.style == "asset" and not crowded:
        # From afar, a short line shows only by its ends.
        ends = [end for line in lines for end in (line[0], line[-1])]
        axes.plot(*zip(*ends, strict=True), linestyle="", markersize=4, zorder=3, **look)
    if points:
        axes.plot(*zip(*points, strict=True), linestyle="", markersize=size, zorder=3, **look)
    return Line2D([], [], linestyle=dashes if lines else "", label=layer.label, **look)


def _tags(axes: Any, layers: list[Layer], view: View, size_in: tuple[float, float]) -> None:
    """Those of the top layers first, and none over another."""
    taken: list[tuple[float, float, float]] = []
    for feature in (feature for layer in reversed(layers) for feature in layer.features if feature.tag):
        path = view.placed(feature.paths[0])
        east, north = path[len(path) // 2]
        x = (east - view.west) / (view.east - view.west) * size_in[0]
        y = (north - view.south) / (view.north - view.south) * size_in[1]
        end = x + 0.08 + 0.065 * len(feature.tag)
        inside = x > 0 and end < size_in[0] and 0 < y < size_in[1] - 0.15
        if inside and not any(x < right and left < end and abs(y - level) < 0.12 for left, right, level in taken):
            taken.append((x, end, y))
            halo = [withStroke(linewidth=2, foreground="white")]
            axes.annotate(feature.tag, (east, north), (4, 2), textcoords="offset points", size=7, path_effects=halo)
        if len(taken) == MOST_TAGS:
            return
