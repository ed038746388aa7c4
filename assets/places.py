"""Where assets lie, in WGS 84."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from assets.datums import to_wgs84
from assets.models import Riser, RoutePoint

# Longitude and latitude.
Point = tuple[float, float]
POSITION = ("longitude_deg", "latitude_deg", "datum")


def located(rows: Iterable[tuple[Any, ...]]) -> dict[Any, list[Point]]:
    """Rows of a key and a `POSITION`, as each key's points in order. A row with no position is left out."""
    rows = [row for row in rows if row[1] is not None and row[2] is not None]
    points = [(row[1], row[2]) for row in rows]
    by_datum = defaultdict(list)
    for index, row in enumerate(rows):
        by_datum[row[3]].append(index)
    for datum, indices in by_datum.items():
        # An unknown datum is off by some hundreds of metres at most, which matters to neither a map nor a storm.
        with suppress(LookupError):
            shifted = to_wgs84([points[at][0] for at in indices], [points[at][1] for at in indices], datum)
            for index, east, north in zip(indices, *shifted, strict=True):
                points[index] = (east, north)
    found = defaultdict(list)
    for row, point in zip(rows, points, strict=True):
        found[row[0]].append(point)
    return dict(found)


def places_of(assets: Any) -> dict[int, list[Point]]:
    """By asset: a pipeline's route, or else the asset's own position, or else that of a riser's platform."""
    keys = assets.values("pk")
    on_platforms = Riser.objects.filter(pk__in=keys).values_list("pk", *(f"on_platform__{name}" for name in POSITION))
    routes = RoutePoint.objects.filter(pipeline__in=keys).values_list("pipeline", *POSITION)
    return located(on_platforms) | located(assets.values_list("pk", *POSITION)) | located(routes)
