"""A storm's track: its fixes, its state every half hour, and how near it came to each site."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from analyses.methods.method import GRAVITY_M_S2
from analyses.methods.storms.times import Floats

EARTH_RADIUS_M = 6_371_000.0
STEP_S = 1800.0
MOTION_WINDOW_S = 3 * 3600.0
# The one-hour mean wind over the one-minute mean.
HOURLY_RATIO = 0.9
FETCH_WINDS_M_S = (20.0, 60.0)
ON_TRACK_M = 1000.0


def wrap(degrees: Any) -> Any:
    return (degrees + 180) % 360 - 180


def great_circle_m(latitude_deg: Any, longitude_deg: Any, to_latitude_deg: Any, to_longitude_deg: Any) -> Floats:
    start, end = np.radians(latitude_deg), np.radians(to_latitude_deg)
    across = np.sin(np.radians(to_longitude_deg - longitude_deg) / 2) ** 2
    haversine = np.sin((end - start) / 2) ** 2 + np.cos(start) * np.cos(end) * across
    return 2 * EARTH_RADIUS_M * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))


class Step(NamedTuple):
    """The storm at one time."""

    time_s: float
    duration_s: float
    latitude_deg: float
    longitude_deg: float
    max_wind_m_s: float
    radius_max_wind_m: float
    holland_parameter: float
    speed_m_s: float
    heading_deg: float
    fetch_m: float
    highest_sea_m: float


class Approach(NamedTuple):
    distance_m: Floats
    time_s: Floats
    # 1 to the right of the track, -1 to the left, and 0 on it.
    side: Floats


@dataclass(frozen=True)
class Track:
    """Arrays over the fixes. Times count from the first, and longitudes run on across the date line."""

    time_s: Floats
    latitude_deg: Floats
    longitude_deg: Floats
    max_wind_m_s: Floats
    radius_max_wind_m: Floats
    holland_parameter: Floats

    @classmethod
    def of(
        cls, time_s: Any, latitude_deg: Any, longitude_deg: Any, wind_m_s: Any, pressure_pa: Any, radius_m: Any
    ) -> "Track":
        """A pressure or a radius that is not known is `None`."""
        time, latitude, longitude, wind, pressure, radius = (
            np.array(each, dtype=float)
            for each in (time_s, latitude_deg, longitude_deg, wind_m_s, pressure_pa, radius_m)
        )
        radius = np.where(np.isnan(radius), 46_400 * np.exp(-0.0155 * wind + 0.0169 * abs(latitude)), radius)
        holland = np.where(
            np.isnan(pressure),
            1.881 - 0.00557 * radius / 1000 - 0.01295 * abs(latitude),
            1.15 * np.e * wind**2 / np.maximum(101_300 - pressure, 100),
        )
        unwrapped = longitude[0] + np.concatenate([[0], np.cumsum(wrap(np.diff(longitude)))])
        return cls(time - time[0], latitude, unwrapped, wind, radius, holland.clip(1, 2.5))

    @cached_property
    def steps(self) -> list[Step]:
        end = self.time_s[-1]
        time = np.append(np.arange(0, end, STEP_S), end)
        gaps = np.diff(time, prepend=0, append=end)

        def at(values: Floats, times: Floats = time) -> Floats:
            return np.interp(times, self.time_s, values)

        before, after = (time - MOTION_WINDOW_S).clip(0, end), (time + MOTION_WINDOW_S).clip(0, end)
        latitude, wind, radius = at(self.latitude_deg), at(self.max_wind_m_s), at(self.radius_max_wind_m)
        north, east = (
            EARTH_RADIUS_M * np.radians(at(degrees, after) - at(degrees, before)) / (after - before)
            for degrees in (self.latitude_deg, self.longitude_deg)
        )
        east = east * np.cos(np.radians(latitude))
        speed, u = np.hypot(east, north), (HOURLY_RATIO * wind).clip(*FETCH_WINDS_M_S)
        trapped = np.maximum(0, speed * (0.01506 * u - 0.1223 * speed + 0.6737))
        fetch = (22_500 * np.log10(radius) - 70_800) * (-0.002175 * u**2 + 0.219 * u + 0.798 + trapped)
        highest = 0.0016 * HOURLY_RATIO * wind * np.sqrt(fetch / GRAVITY_M_S2)
        state = (latitude, at(self.longitude_deg), wind, radius, at(self.holland_parameter))
        columns = (time, (gaps[:-1] + gaps[1:]) / 2, *state, speed, np.degrees(np.arctan2(east, north)), fetch, highest)
        return [Step(*row) for row in np.transpose(columns).tolist()]

    def closest_approach(self, latitude_deg: Floats, longitude_deg: Floats, legs: Any = None) -> Approach:
        """Along the legs between fixes: all of them, or those whose numbers are in `legs`."""
        nearest = Approach(np.full(len(latitude_deg), np.inf), *np.zeros((2, len(latitude_deg))))
        k = np.cos(np.radians(latitude_deg))
        for leg in range(len(self.time_s) - 1) if legs is None else legs:
            start, (north, east, lasts) = (
                (self.latitude_deg[leg], self.longitude_deg[leg]),
                (each[leg + 1] - each[leg] for each in (self.latitude_deg, self.longitude_deg, self.time_s)),
            )
            x, y, dx = k * wrap(longitude_deg - start[1]), latitude_deg - start[0], k * east
            length = dx**2 + north**2
            share = np.divide(x * dx + y * north, length, out=np.zeros_like(x), where=length > 0).clip(0, 1)
            distance = great_circle_m(latitude_deg, longitude_deg, start[0] + share * north, start[1] + share * east)
            side = np.sign(x * north - y * dx) * (distance >= ON_TRACK_M)
            nearer = distance < nearest.distance_m - 0.001
            for kept, found in zip(nearest, (distance, self.time_s[leg] + share * lasts, side), strict=True):
                np.copyto(kept, found, where=nearer)
        return nearest
