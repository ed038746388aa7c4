"""A storm on the map: its track, its highest waves, and the assets coloured by class."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
from contourpy import contour_generator
from django.utils.translation import gettext as _

from analyses.methods.storms import hurricane
from analyses.methods.storms.track import Track, great_circle_m
from analyses.models import Triage, Urgency
from analyses.triage.tracks import Passage
from assets.models import Asset
from assets.places import places_of
from assets.units.display import format_quantity
from integrity.documents import blocks as b
from integrity.maps import COLOURS, MOST_NAMED, damage_layer, url_pattern

# The verdict whose colours each class borrows. None is green: an estimated sea clears nothing.
TINTS = {"inspect_first": "fail", "inspect": "outside_validity", "watch": "not_assessable", "routine": "not_applicable"}
CLASS_COLOURS = {name: COLOURS[verdict] for name, verdict in TINTS.items()} | {"watch": "#eab308"}
WAVE_COLOURS = {4: "#dbeafe", 6: "#bfdbfe", 8: "#93c5fd", 10: "#6aa9f5", 12: "#4a8be8"}
TRACK_COLOUR = "#581c87"
GRID_POINTS, MARGIN_DEG, NEAR_M = 160, 9, 300_000


def storm_map(passage: Passage, ranking: Triage | None, user: Any, damage: Any) -> b.Map:
    track = passage.track
    fixes = list(zip(track.longitude_deg.tolist(), track.latitude_deg.tolist(), strict=True))
    winds = (format_quantity("max_wind_m_s", fix["max_wind_m_s"], 3) for fix in passage.fixes)
    times = (f"{fix['time'][:16].replace('T', ' ')} UTC" for fix in passage.fixes)
    marks = [b.Feature([[place]], time, note=wind) for place, time, wind in zip(fixes, times, winds, strict=True)]
    path = b.Layer(_("Track"), TRACK_COLOUR, [b.Feature([fixes]), *marks], "track")
    classes, struck = _assets(ranking, user) if ranking else ([], [])
    focus = fixes
    if struck:
        distances = great_circle_m(track.latitude_deg, track.longitude_deg, struck[0][1], struck[0][0])
        focus = [*struck, *(fixes[at] for at in np.flatnonzero(distances <= distances.min() + NEAR_M))]
    note = _("The shading is the highest significant wave estimated for deep water. It runs low in big seas.")
    return b.Map("", [*_wave_layers(track), *classes, path, damage_layer(damage)], focus, note)


def _assets(ranking: Triage, user: Any) -> tuple[list[b.Layer], list[Any]]:
    """A layer for each class, and the places of the assets that the storm reached, from the top of the list."""
    rows = ranking.rows.visible_to(user).exclude(rank=None)
    places, url = places_of(Asset.objects.filter(pk__in=rows.values("asset"))), url_pattern("asset_storms")
    features, struck, words = defaultdict(list), [], _("Rank %(rank)s")
    columns = ("asset", "asset__code", "rank", "urgency", "significant_wave_height_m")
    for number, (key, code, rank, urgency, height_m) in enumerate(rows.values_list(*columns)):
        if key in places:
            tag = f"{rank} · {code}" if len(places) <= MOST_NAMED else str(rank) if number < 20 else ""
            features[urgency].append(b.Feature([places[key]], code, url.format(key), words % {"rank": rank}, tag))
            struck += places[key] if height_m else []
    return [b.Layer(str(each.label), CLASS_COLOURS[each], features[each]) for each in reversed(Urgency)], struck


def _wave_layers(track: Track) -> Iterator[b.Layer]:
    east, north = (
        np.linspace(degrees.min() - MARGIN_DEG, degrees.max() + MARGIN_DEG, GRID_POINTS)
        for degrees in (track.longitude_deg, track.latitude_deg.clip(-76, 76))
    )
    sites = hurricane.on_the_globe(*(each.ravel() for each in np.meshgrid(north, east, indexing="ij")))
    heights = hurricane.peaks(track, sites, np.full(sites.shape[1], np.nan)).deep_height_m
    contours = contour_generator(east, north, heights.reshape(GRID_POINTS, GRID_POINTS), fill_type="OuterOffset")
    for level_m, colour in WAVE_COLOURS.items():
        shapes: Any = zip(*contours.filled(level_m, np.inf), strict=True)
        rings = [ring.tolist() for points, starts in shapes for ring in np.split(points, starts[1:-1])]
        label = _("Waves over %(height)s") % {"height": format_quantity("wave_height_m", level_m, 2)}
        yield b.Layer(label, colour, [b.Feature(rings)] if rings else [], "area")
