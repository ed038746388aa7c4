"""Which assets stood in a storm, and its estimated sea at each: the whole fleet in one set of arrays."""

from collections.abc import Iterator
from datetime import date, timedelta
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
from django.db.models import Max, Min
from django.utils import timezone
from pyproj import Geod

from analyses.methods.storms import hurricane
from analyses.methods.storms.storm_sea_state import cautions
from analyses.methods.storms.times import Floats
from analyses.models.triage import Rules
from analyses.triage.seas import Exposure
from analyses.triage.tracks import Passage
from assets.models import Asset, Pipeline, Platform, Riser, Status, Storm
from assets.places import Point, places_of

SPACING_M = 2000.0
_GLOBE = Geod(ellps="WGS84")


def sites_along(route: list[Point]) -> list[tuple[float, float, float]]:
    """Longitude, latitude and distance along the route, at even steps from one end to the other."""
    if len(route) == 1:
        return [(*route[0], 0.0)]
    east, north = zip(*route, strict=True)
    along = [0.0, *accumulate(_GLOBE.line_lengths(east, north))]
    if len(route) == 2 and along[1] <= SPACING_M:
        return [(*point, at) for point, at in zip(route, along, strict=True)]
    steps = np.linspace(0, along[-1], int(along[-1] / SPACING_M) + 2)
    columns = np.interp(steps, along, np.unwrap(east, period=360)), np.interp(steps, along, north), steps
    return list(zip(*(column.tolist() for column in columns), strict=True))


def survey(storm: Storm, passage: Passage, rules: Rules) -> list[Exposure]:
    assets = Asset.objects.only("kind", "field", "status", "installed_on", "removed_on")
    sites = {key: sites_along(route) for key, route in places_of(Asset.objects.all()).items()}
    lines = Pipeline.objects.order_by().values_list("pk", "length_m")
    extents = lines.annotate(Min("sections__water_depth_m"), Min("sections__kp_start_m"), Max("sections__kp_end_m"))
    depths_m = {
        **{key: depth for key, _length, depth, _low, _high in extents},
        **dict(Platform.objects.values_list("pk", "water_depth_m")),
        **dict(Riser.objects.values_list("pk", "on_platform__water_depth_m")),
    }
    ends_m = {key: max(high or 0, max(low or 0, 0) + (length or 0)) for key, length, _depth, low, high in extents}
    estimates = dict(_estimates(passage, sites, depths_m)) if sites else {}
    given = {(sea.asset_id, sea.field_id): sea for sea in storm.seas.all()}
    platforms = dict(Riser.objects.values_list("pk", "on_platform"))
    first_day, last_day = passage.days
    exposures = []
    for asset in assets.order_by("pk").prefetch_related("service_changes"):
        # With no position, any day of the storm may have been the asset's own.
        found = estimates.get(asset.pk) or {"day": first_day if _stood(asset, first_day) else last_day}
        if _stood(asset, found["day"]):
            exposure = Exposure(asset.pk, asset.kind, wind_factor=rules["upper_wind_factor"], **found)
            nearest_first = ((asset.pk, None), (platforms.get(asset.pk), None), (None, asset.field_id))
            exposure.given = next((given[place] for place in nearest_first if place in given), None)
            exposure.dates_unknown = not asset.installed_on or (asset.status == Status.REMOVED and not asset.removed_on)
            if exposure.along_m:
                exposure.slack_m = abs(exposure.along_m[-1] - ends_m.get(asset.pk, 0))
            exposures.append(exposure)
    return exposures


def _stood(asset: Asset, day: date) -> bool:
    status = asset.status_on(day)
    if status == Status.REMOVED and asset.status == Status.REMOVED and not asset.removed_on:
        # Nobody knows when it went, so it may have met any storm but a recent one.
        return day < timezone.localdate() - timedelta(days=365)
    return status not in (Status.PLANNED, Status.REMOVED)


def _estimates(
    passage: Passage, sites: dict[int, list[Any]], depths_m: dict[int, float | None]
) -> Iterator[tuple[int, dict[str, Any]]]:
    east, north, along = np.array([site for its_sites in sites.values() for site in its_sites]).T
    counts = [len(its_sites) for its_sites in sites.values()]
    depth = np.repeat(np.array([depths_m.get(key) for key in sites], dtype=float), counts)
    peaks = hurricane.peaks(passage.track, hurricane.on_the_globe(north, east), depth)
    approach = passage.track.closest_approach(north, east)
    limits = [(note.stored(), beyond) for note, beyond in cautions(passage.track, peaks, approach.distance_m, depth)]
    columns: dict[str, Floats] = {
        "along_m": along,
        "deep_height_m": peaks.deep_height_m,
        "wind_speed_m_s": peaks.wind_speed_m_s,
    }
    for key, (first, end) in zip(sites, pairwise([0, *accumulate(counts)]), strict=True):
        nearest, worst = (
            first + approach.distance_m[first:end].argmin(),
            first + peaks.deep_height_m[first:end].argmax(),
        )
        found = {
            "day": passage.day_at(approach.time_s[nearest]),
            "distance_m": float(approach.distance_m[nearest]),
            "cautions": [note for note, beyond in limits if beyond[worst]],
        }
        yield key, found | {name: values[first:end].tolist() for name, values in columns.items()}
