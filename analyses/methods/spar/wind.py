"""Wind on a Spar's exposed areas (Romero Galindo 2007, equations IV.5 to IV.15)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analyses.methods.spar.numerics import Array
from analyses.methods.spar.weather_inputs import WeatherInputs


@dataclass(frozen=True)
class Wind:
    """One entry for each area that stands in the wind. Heights are above the waterline."""

    height_m: Array
    speed_m_s: Array
    turbulence_intensity: Array
    force_n: Array
    peak_frequency_hz: Array

    @classmethod
    def on(cls, case: WeatherInputs, draft_m: float) -> "Wind":
        areas = [area for area in case.wind_areas if area.z_m > draft_m and case.wind_speed_m_s]
        height = np.array([area.z_m - draft_m for area in areas])
        drag_area = np.array([area.shape_coefficient * area.area_m2 for area in areas])
        speed = case.wind_speed_m_s * (height / 10) ** 0.125
        return cls(
            height_m=height,
            speed_m_s=speed,
            turbulence_intensity=0.15 * (height / 20) ** np.where(height <= 20, -0.125, -0.275),
            force_n=0.5 * case.air_density_kg_m3 * drag_area * speed**2,
            peak_frequency_hz=case.wind_peak_coefficient * speed / height,
        )

    def gust_spectrum(self, frequency_hz: ArrayLike) -> Array:
        """S_u per hertz, with the areas along the last axis."""
        reduced = np.asarray(frequency_hz)[..., None] / self.peak_frequency_hz
        variance = (self.turbulence_intensity * self.speed_m_s) ** 2
        return variance / (self.peak_frequency_hz * (1 + 1.5 * reduced) ** (5 / 3))
