"""Which way a stretch of pipe runs: along its route if the line has one, or else as its section says."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any

from analyses.checks.stability.stretches import Stretch
from assets.models import Pipeline, Record


@dataclass(frozen=True)
class Leg:
    bearing_deg: float
    uses: Sequence[tuple[Record, str]]
    start_m: float = -math.inf
    end_m: float = math.inf
    length_m: float = 0.0

    def angle_to(self, heading_deg: float) -> float:
        """The acute angle."""
        return abs((heading_deg - self.bearing_deg + 90) % 180 - 90)


def route_legs(line: Pipeline) -> list[Leg]:
    """Each leg with the chainages at which it can lie, which spread by as much as the two lengths disagree."""
    points: list[Any] = list(line.route.all())
    if len(points) < 2:
        return []
    from pyproj import Geod

    east, north = [each.longitude_deg for each in points], [each.latitude_deg for each in points]
    bearings, _back, lengths = Geod(ellps="WGS84").inv(east[:-1], north[:-1], east[1:], north[1:])
    along = [0.0, *accumulate(lengths)]
    doubt = abs(along[-1] - line.furthest_kp_m)
    return [
        Leg(bearing % 360, [(point, "latitude_deg") for point in ends], start - doubt, end + doubt, end - start)
        for bearing, ends, (start, end) in zip(bearings, pairwise(points), pairwise(along), strict=True)
        if end > start
    ]


def legs_of(stretch: Stretch, route: Sequence[Leg]) -> list[Leg]:
    section = stretch.section
    if legs := [leg for leg in route if leg.start_m < stretch.end_m and leg.end_m > stretch.start_m]:
        return legs
    return [] if section.bearing_deg is None else [Leg(section.bearing_deg, [(section, "bearing_deg")])]
