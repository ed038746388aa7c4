"""The sea that a storm brought to one asset, and its form as a design storm, for the asset's own checks."""

import math
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal, NamedTuple

from analyses.methods.storms import hurricane
from assets.models import DesignStorm, StormSea

Level = Literal["upper", "estimate", "calm"]
Stretch = tuple[float, float] | None

# Stability is also tried at a longer period, since the estimate's are short.
PERIOD_FACTORS = (1.0, 1.25)
# The spectral methods need some sea, and a period that is a wave's.
RIPPLE_M, SHORTEST_PERIOD_S, CALM_PERIOD_S = 0.01, 2.0, 6.0


class Sea(NamedTuple):
    """What a given sea leaves open, where there is no estimate either, is `None`."""

    significant_wave_height_m: float
    peak_period_s: float
    wind_speed_m_s: float | None
    surface_current_m_s: float | None
    bed_current_m_s: float | None
    wave_heading_deg: float | None = None
    current_heading_deg: float | None = None

    def as_design_storm(self, depth_m: float, tide_m: float = 0.0, regular: bool = False) -> DesignStorm:
        """Never stored. `regular` gives it the period of its largest wave, for a method that takes that alone."""
        height_m, profile = max(self.significant_wave_height_m, RIPPLE_M), None
        if self.surface_current_m_s is not None and depth_m > 0:
            speeds = {0.0: self.surface_current_m_s, min(depth_m, hurricane.CURRENT_DEPTH_M): self.bed_current_m_s}
            profile = [{"depth_m": depth, "speed_m_s": speed} for depth, speed in speeds.items()]
        values: dict[str, Any] = {
            # A check that picks its storms by return period is to take this one.
            "return_period_years": 100_000.0,
            "significant_wave_height_m": height_m,
            "wave_height_m": min(1.86 * height_m, 0.78 * depth_m),
            "peak_period_s": max(self.peak_period_s, SHORTEST_PERIOD_S) * (0.9 if regular else 1),
            "wave_heading_deg": self.wave_heading_deg,
            "current_speed_m_s": self.bed_current_m_s,
            "current_heading_deg": self.current_heading_deg,
            "current_profile": profile,
            "wind_speed_m_s": self.wind_speed_m_s,
        }
        return DesignStorm(water_depth_m=depth_m, tide_m=tide_m, peak_enhancement=1.0, **values)


CALM = Sea(0.0, CALM_PERIOD_S, 0.0, 0.0, 0.0, 0.0)


@dataclass
class Exposure:
    """One asset in one storm. The lists run over its sites: one, or several along a route, or none with no position."""

    key: int
    kind: str
    day: date
    wind_factor: float
    given: StormSea | None = None
    distance_m: float | None = None
    along_m: list[float] = field(default_factory=list)
    deep_height_m: list[float] = field(default_factory=list)
    wind_speed_m_s: list[float] = field(default_factory=list)
    # By how much a chainage can differ from the distance along the route.
    slack_m: float = 0.0
    cautions: list[dict[str, Any]] = field(default_factory=list)
    dates_unknown: bool = False
    _seas: dict[Any, Sea] = field(default_factory=dict, repr=False)

    @property
    def has_sea(self) -> bool:
        return bool(self.given or self.along_m)

    @property
    def reached(self) -> bool:
        return bool(self.given or any(self.deep_height_m))

    def sea(self, level: Level, depth_m: float | None, stretch: Stretch = None) -> Sea:
        """The worst at the sites on and next to a stretch. A sea that is given serves as the upper one too."""
        if level == "calm":
            return CALM
        if (level, depth_m, stretch) not in self._seas:
            self._seas[level, depth_m, stretch] = self._sea(level, depth_m, stretch)
        return self._seas[level, depth_m, stretch]

    def _sea(self, level: Level, depth_m: float | None, stretch: Stretch) -> Sea:
        sites, depth = self._sites(stretch), math.nan if depth_m is None else depth_m
        wind = max(self.wind_speed_m_s[sites], default=None)
        if wind is not None and level == "upper":
            wind *= self.wind_factor
        if self.given:
            return self._given(self.given, depth, wind)
        deep = max(self.deep_height_m[sites])
        deep = float(hurricane.upper_height_m(deep)) if level == "upper" else deep
        height, period = float(hurricane.within_depth_m(deep, depth)), float(hurricane.peak_period_s(deep))
        return Sea(height, period, wind, *_currents(wind, None, None, depth))

    def _sites(self, stretch: Stretch) -> slice:
        if stretch is None:
            return slice(None)
        first = max(bisect_right(self.along_m, stretch[0] - self.slack_m) - 1, 0)
        return slice(first, bisect_left(self.along_m, stretch[1] + self.slack_m) + 1)

    def _given(self, given: StormSea, depth_m: float, estimated_wind_m_s: float | None) -> Sea:
        height = given.significant_wave_height_m
        # Only a sea given at the very place is known to fit its depth.
        if given.asset_id is None or self.kind == "pipeline":
            height = float(hurricane.within_depth_m(height, depth_m))
        wind = estimated_wind_m_s if given.wind_speed_m_s is None else given.wind_speed_m_s
        currents = _currents(wind, given.surface_current_m_s, given.bed_current_m_s, depth_m)
        return Sea(height, given.peak_period_s, wind, *currents, given.wave_heading_deg, given.current_heading_deg)


def _currents(
    wind: float | None, surface: float | None, bed: float | None, depth_m: float
) -> tuple[float | None, float | None]:
    if surface is None and wind is not None:
        surface = hurricane.CURRENT_RATIO * wind
    if bed is None and surface is not None:
        bed = float(hurricane.bed_current_m_s(surface, depth_m))
    return surface, bed
