"""Enters a storm that happened among the storms that each riser has undergone, once."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from django.utils import timezone

from analyses.methods.storms import hurricane
from analyses.models.triage import Rules
from analyses.triage.seas import Exposure
from analyses.triage.structures import depth_of
from analyses.triage.tracks import Passage
from assets.models import Riser, RiserStorm, Storm
from assets.places import places_of

# The slope of a weld's S-N curve at high stress. A steeper one would shorten the equivalent storm.
SN_SLOPE = 3
USUAL_DURATION_S, LONGEST_S = 10_800.0, 3e6
SEA = ("significant_wave_height_m", "peak_period_s", "duration_s")


def enter_fatigue(storm: Storm, passage: Passage, exposures: Sequence[Exposure], rules: Rules) -> None:
    """Replaces what an earlier triage of the storm entered. A sea that a user typed for those days stays instead."""
    entered = {met.riser_id: met for met in storm.riser_storms.all()}
    reached = {each.key: each for each in exposures if each.kind == "riser" and each.reached}
    others = RiserStorm.objects.filter(occurred_on__range=passage.days).exclude(triaged_storm=storm)
    typed = set(others.filter(triaged_storm=None).values_list("riser", flat=True))
    taken = set(others.values_list("riser", "occurred_on"))
    durations_s, new = _durations_s(passage) if reached else {}, []
    for riser in Riser.objects.select_related("on_platform") if reached else ():
        exposure = reached.get(riser.pk)
        if (
            not exposure
            or riser.pk in typed
            or exposure.day > timezone.localdate()
            or (riser.pk, exposure.day) in taken
        ):
            continue
        sea, given = exposure.sea("upper", depth_of(riser)), exposure.given
        if sea.significant_wave_height_m <= rules["fatigue_wave_height_m"]:
            continue
        values: dict[str, Any] = {
            "occurred_on": exposure.day,
            "name": storm.name or storm.code,
            "significant_wave_height_m": min(sea.significant_wave_height_m, 30),
            "peak_period_s": sea.peak_period_s,
            "duration_s": (given and given.duration_s) or durations_s.get(riser.pk) or USUAL_DURATION_S,
            "wave_heading_deg": sea.wave_heading_deg,
            "assumed": list(SEA) if not given else [] if given.duration_s else ["duration_s"],
        }
        if (met := entered.pop(riser.pk, None)) is None:
            new.append(RiserStorm(riser=riser, triaged_storm=storm, **values))
        elif any(getattr(met, name) != value for name, value in values.items()):
            RiserStorm.objects.filter(pk=met.pk).update(**values)
    RiserStorm.objects.bulk_create(new)
    for met in entered.values():
        met.delete()


def _durations_s(passage: Passage) -> dict[int, float]:
    """How long the peak sea would take to do the damage of all the storm's half hours, with stress as the height."""
    places = places_of(Riser.objects.all())
    if not places:
        return {}
    east, north = np.array([points[0] for points in places.values()]).T
    _wind, deep, _heading = hurricane.history(passage.track, hurricane.on_the_globe(north, east))
    # The waves of a sea are as many as one over the root of its height.
    weights = (deep / np.maximum(deep.max(axis=0), 1e-9)) ** (SN_SLOPE - 0.5)
    seconds = np.array([step.duration_s for step in passage.track.steps]) @ weights
    return dict(zip(places, seconds.round().clip(0, LONGEST_S).tolist(), strict=True))
