"""What part of the world a map shows."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from integrity.documents.blocks import Map

LEAST_SPAN_DEG = 0.2
# Web Mercator stops short of the poles.
POLE_DEG = 85


class View(NamedTuple):
    """Longitudes run on past 180°, so that the date line does not cut a map in two."""

    west: float
    south: float
    east: float
    north: float

    def placed(self, path: Sequence[tuple[float, float]]) -> list[tuple[float, float]]:
        """The path in one piece, at the turn of the globe that is nearest to this view."""
        last, points = (self.west + self.east) / 2, []
        for east, north in path:
            last = east - 360 * round((east - last) / 360)
            points.append((round(last, 5), round(north, 5)))
        return points


def view_of(block: Map) -> View:
    points = block.focus or [
        point for layer in block.layers for each in layer.features for path in each.paths for point in path
    ]
    if not points:
        return View(-180, -60, 180, 75)
    easts, norths = sorted({point[0] % 360 for point in points}), [point[1] for point in points]
    gap, west = max((after - before, after) for before, after in zip([easts[-1] - 360, *easts], easts, strict=False))
    width, height = 360 - gap, max(norths) - min(norths)
    west = (west + 180) % 360 - 180
    margin = max(0.06 * max(width, height), LEAST_SPAN_DEG / 2)
    south, north = max(min(norths) - margin, -POLE_DEG), min(max(norths) + margin, POLE_DEG)
    return View(west - margin, min(south, POLE_DEG - margin), west + width + margin, max(north, margin - POLE_DEG))


def shaped(view: View, shape: float) -> View:
    """Widened or heightened, until its height on the ground is `shape` times its width."""
    east, north = (view.west + view.east) / 2, (view.south + view.north) / 2
    ratio = shape * math.cos(math.radians(north))
    half = max(view.east - view.west, (view.north - view.south) / ratio) / 2
    return View(east - half, north - half * ratio, east + half, north + half * ratio)
