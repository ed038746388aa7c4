"""A stored storm's track, as the method takes it."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import Any

from django.utils import timezone

from analyses.methods.notices import Notice, Refusal, _
from analyses.methods.storms.storm_sea_state import Tracked
from analyses.methods.storms.track import Track
from assets.models import Storm

SHORT_TRACK = Notice(
    "triage_short_track", _("A triage needs two or more fixes with a wind, and this storm has {count}.")
)
COLUMNS = ("latitude_deg", "longitude_deg", "max_wind_m_s", "central_pressure_pa", "radius_max_wind_m")


def fixes_of(storm: Storm) -> list[dict[str, Any]]:
    fixes = storm.track.exclude(max_wind_m_s=None).values("time", *COLUMNS)
    return [fix | {"time": fix["time"].isoformat()} for fix in fixes]


@dataclass(frozen=True)
class Passage:
    """A track in calendar time."""

    fixes: list[dict[str, Any]]
    track: Track

    @classmethod
    def of(cls, fixes: list[dict[str, Any]]) -> "Passage":
        """Raises `Refusal`."""
        if len(fixes) < 2:
            raise Refusal("track", SHORT_TRACK(count=len(fixes)))
        return cls(fixes, Tracked.read({"track": fixes}).as_track())

    @cached_property
    def began_at(self) -> datetime:
        return timezone.localtime(datetime.fromisoformat(self.fixes[0]["time"]))

    def day_at(self, time_s: float) -> date:
        return (self.began_at + timedelta(seconds=time_s)).date()

    @property
    def days(self) -> tuple[date, date]:
        return self.began_at.date(), timezone.localtime(datetime.fromisoformat(self.fixes[-1]["time"])).date()
