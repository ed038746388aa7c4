"""The wind and waves round a hurricane, over arrays of sites."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from analyses.methods.method import GRAVITY_M_S2
from analyses.methods.storms.times import Floats
from analyses.methods.storms.track import EARTH_RADIUS_M, HOURLY_RATIO, Step, Track

REACH_M = 1_000_000.0
EARTH_SPIN_RAD_S = 7.292e-5
# Least squares on the storm peaks of buoy 42001, 1996 to 2005.
HEIGHT_FACTOR, DECAY_EXPONENT = 0.70, 0.27
BREAKING_RATIO = 0.6
CURRENT_RATIO, CURRENT_DEPTH_M = 0.03, 100.0
# Sites taken at once, so that their arrays stay in the processor's cache.
BLOCK = 8192


class Moment(NamedTuple):
    """One step at each site. Heights are those of deep water."""

    wind_m_s: Floats
    height_m: Floats
    distance_m: Floats
    east: Floats
    north: Floats
    decay: Floats
    asymmetry: Floats

    def wave_heading_deg(self, step: Step) -> Floats:
        hand = 1 if step.latitude_deg >= 0 else -1
        bearing = np.degrees(np.arctan2(self.east, self.north))
        return (np.where(self.distance_m <= 1, step.heading_deg + hand * 90, bearing) - hand * 60) % 360


def on_the_globe(latitude_deg: Any, longitude_deg: Any) -> Floats:
    """Unit vectors, as [axis, site]."""
    north, east = np.radians(latitude_deg), np.radians(longitude_deg)
    return np.array([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])


def _compass(step: Step) -> Floats:
    """East, north and up at the storm's centre."""
    north, east = step.latitude_deg, step.longitude_deg
    return on_the_globe([0, north + 90, north], [east + 90, east, east]).T


def moment(step: Step, sites: Floats) -> Moment:
    east, north, up = _compass(step) @ sites
    level = np.maximum(np.sqrt(east * east + north * north), 1e-300)
    distance = np.maximum(EARTH_RADIUS_M * np.arctan2(level, up), 1.0)
    heading, hand = math.radians(step.heading_deg), 1 if step.latitude_deg >= 0 else -1
    strong = np.where(distance <= 1, 1.0, hand * (east * math.cos(heading) - north * math.sin(heading)) / level)
    added = min(0.5 * step.speed_m_s, 0.25 * step.max_wind_m_s)
    own, spin = step.max_wind_m_s - added, EARTH_SPIN_RAD_S * abs(math.sin(math.radians(step.latitude_deg)))
    x, q = (step.radius_max_wind_m / distance) ** step.holland_parameter, spin * distance
    gradient = (np.sqrt(own**2 * x * np.exp(1 - x) + q * q) - q).clip(0) * (distance <= REACH_M)
    at_radius = math.hypot(own, spin * step.radius_max_wind_m) - spin * step.radius_max_wind_m
    decay = np.where(distance <= step.radius_max_wind_m, 1.0, (gradient / at_radius) ** DECAY_EXPONENT)
    asymmetry = 1 - 0.125 * min(1, step.speed_m_s / 5) * (1 - strong)
    height = HEIGHT_FACTOR * step.highest_sea_m * decay * asymmetry
    return Moment(gradient * (1 + strong * (added / own)), height, distance, east, north, decay, asymmetry)


def peak_period_s(deep_height_m: Any) -> Any:
    return 12.1 * np.sqrt(deep_height_m / GRAVITY_M_S2)


def upper_height_m(deep_height_m: Any) -> Any:
    """The estimate plus 1.28 standard errors of the fit. It is not a bound."""
    return np.where(deep_height_m > 0, np.maximum(deep_height_m + 1.7, 1.5 * deep_height_m), 0.0)


def within_depth_m(deep_height_m: Any, depth_m: Any) -> Any:
    """A depth that is not known is NaN, and sets no limit."""
    return np.fmin(deep_height_m, BREAKING_RATIO * depth_m)


def bed_current_m_s(surface_current_m_s: Any, depth_m: Any) -> Any:
    return surface_current_m_s * np.fmax(0, 1 - depth_m / CURRENT_DEPTH_M)


@dataclass(frozen=True)
class Peaks:
    """The worst of a storm at each site."""

    deep_height_m: Floats
    # The number of the step with that height.
    step: Any
    peak_wind_m_s: Floats
    duration_above_threshold_s: Floats

    @property
    def wind_speed_m_s(self) -> Floats:
        return HOURLY_RATIO * self.peak_wind_m_s

    @property
    def surface_current_m_s(self) -> Floats:
        return CURRENT_RATIO * self.wind_speed_m_s


def peaks(track: Track, sites: Floats, depth_m: Floats, threshold_m: float = 4.0) -> Peaks:
    count = sites.shape[1]
    found = Peaks(np.zeros(count), np.zeros(count, dtype=int), np.zeros(count), np.zeros(count))
    for first in range(0, count, BLOCK):
        rows = slice(first, first + BLOCK)
        height, wind = found.deep_height_m[rows], found.peak_wind_m_s[rows]
        deep_enough = ~(BREAKING_RATIO * depth_m[rows] <= threshold_m)
        for number, step, now in _within_reach(track, np.ascontiguousarray(sites[:, rows])):
            higher = now.height_m > height + 1e-6
            np.copyto(height, now.height_m, where=higher)
            np.copyto(found.step[rows], number, where=higher)
            np.maximum(wind, now.wind_m_s, out=wind)
            found.duration_above_threshold_s[rows] += step.duration_s * ((now.height_m > threshold_m) & deep_enough)
    return found


def _within_reach(track: Track, sites: Floats) -> Iterator[tuple[int, Step, Moment]]:
    centres = on_the_globe([step.latitude_deg for step in track.steps], [step.longitude_deg for step in track.steps])
    # A metre to spare, so that rounding leaves the last word to `moment`.
    horizon = math.cos((REACH_M + 1) / EARTH_RADIUS_M)
    for number, (step, centre) in enumerate(zip(track.steps, centres.T, strict=True)):
        if (centre @ sites).max() >= horizon:
            yield number, step, moment(step, sites)


def history(track: Track, sites: Floats) -> tuple[Floats, Floats, Floats]:
    """The wind, the deep-water height and the wave heading, each as [step, site]."""
    wind, height, heading = np.zeros((3, len(track.steps), sites.shape[1]))
    for number, step, now in _within_reach(track, sites):
        wind[number], height[number], heading[number] = now.wind_m_s, now.height_m, now.wave_heading_deg(step)
    return wind, height, heading
