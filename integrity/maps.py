"""The fleet on a map."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from analyses.standing import with_standing
from analyses.verdicts import Standing, Verdict
from assets.models.damage import Cause, known_date
from assets.places import POSITION, located, places_of
from integrity.documents import blocks as b

# Brighter than the verdicts' inks, which look alike as thin lines.
COLOURS = {
    "fail": "#dc2626",
    "stale": "#8b5cf6",
    "not_assessable": "#ca8a04",
    "outside_validity": "#f97316",
    "pass": "#16a34a",
    "not_applicable": "#64748b",
}
DAMAGE_COLOUR = "#111827"
# With more assets than this, their names would hide them.
MOST_NAMED = 60


def url_pattern(route: str) -> str:
    """For `format`: reversing a route for each of a large fleet's assets would take longer than all the rest."""
    return reverse(route, args=[0]).replace("/0/", "/{}/")


def fleet_map(
    assets: Any, damage: Any = None, standings: Mapping[int, Standing] | None = None, title: str = ""
) -> b.Map:
    """`assets` coloured by verdict: today's, or those in `standings`, by key. `damage` is a queryset of its records."""
    places, url = places_of(assets), url_pattern("asset")
    features: dict[str, list[b.Feature]] = defaultdict(list)
    rows = with_standing(assets).values_list("pk", "code", "name", "is_example", "verdict_now", "last_verdict")
    for key, code, name, is_example, now, last in rows:
        if key in places:
            standing = (standings or {}).get(key) or Standing(now, last if now == Verdict.STALE else "")
            name = _("%(name)s (example)") % {"name": name} if is_example else name
            tag = code if len(places) <= MOST_NAMED else ""
            features[standing.counts_as].append(b.Feature([places[key]], code, url.format(key), name, tag))
    layers = [b.Layer(str(Verdict(name).label), COLOURS[name], features[name]) for name in reversed(Verdict.values)]
    unplaced = len(rows) - len(places)
    note = _("Assets with no position, which are not on the map: %(count)s.") % {"count": unplaced} if unplaced else ""
    focus = [point for points in places.values() for point in points]
    return b.Map(title, [*([] if damage is None else [damage_layer(damage)]), *layers], focus, note)


def live_map(title: str = "", **query: Any) -> b.Map:
    """For a page: the reader's fleet, fetched once the page is open, so that a large one does not hold it up."""
    return b.Map(title, source=reverse("map_data", query=query))


def damage_layer(damage: Any) -> b.Layer:
    damage = damage.exclude(latitude_deg=None).exclude(longitude_deg=None)
    places, url = located(damage.values_list("pk", *POSITION)), url_pattern("admin:assets_damagerecord_change")
    causes, unnamed = {cause: str(label) for cause, label in Cause.choices}, _("Damage")
    rows = damage.values_list("pk", "asset__code", "line", "occurred_on", "date_precision", "cause")
    features = [
        b.Feature(
            [places[key]],
            code or line or unnamed,
            url.format(key),
            ", ".join(filter(None, (known_date(day, precision), causes.get(cause)))),
        )
        for key, code, line, day, precision, cause in rows
    ]
    return b.Layer(_("Damage records"), DAMAGE_COLOUR, features, "damage")
