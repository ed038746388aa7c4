"""How the wind, current and sea on a Spar are described. All three act in one direction."""

from itertools import pairwise
from typing import Annotated

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from analyses.methods.notices import Note, Notice, Refusal, _
from analyses.methods.schema import NonNegative, Number, Positive, Schema

PROFILE_OUT_OF_ORDER = Notice("spar_current_out_of_order", _("Expected a depth greater than the last, {depth_m}."))
NO_WIND_AREA = Notice(
    "spar_no_wind_area",
    _("A wind is given but no wind area stands above the water, so the wind loads nothing."),
    outside_validity=True,
)


class WindArea(Schema):
    area_m2: NonNegative = Field(title=_("Area"))
    z_m: Number = Field(title=_("Height above the keel"))
    shape_coefficient: NonNegative = Field(title=_("Shape coefficient"))


class CurrentPoint(Schema):
    depth_m: NonNegative = Field(title=_("Depth"))
    speed_m_s: Number = Field(title=_("Current speed"))


class WeatherInputs(Schema):
    wind_speed_m_s: NonNegative = Field(0.0, title=_("Wind speed, one-hour mean"))
    air_density_kg_m3: Positive = Field(1.225, title=_("Air density"))
    wind_peak_coefficient: Positive = Field(0.025, title=_("Wind spectrum peak coefficient"))
    wind_areas: list[WindArea] = Field([], max_length=200, title=_("Wind areas"))
    current_speed_m_s: Number = Field(0.0, title=_("Current speed"))
    current_profile: list[CurrentPoint] = Field([], max_length=200, title=_("Current profile"))
    drag_coefficient: NonNegative = Field(0.9, title=_("Drag coefficient"))
    peak_period_s: Positive | None = Field(None, title=_("Peak period"))
    tide_m: Number = Field(0.0, title=_("Tide"))

    def check(self) -> None:
        super().check()
        for index, (above, point) in enumerate(pairwise(self.current_profile), start=1):
            if point.depth_m <= above.depth_m:
                raise Refusal(f"current_profile.{index}.depth_m", PROFILE_OUT_OF_ORDER(depth_m=above.depth_m))

    def unused(self) -> set[str]:
        unused = super().unused() | {"current_speed_m_s" if self.current_profile else "current_profile"}
        if not (self.wind_speed_m_s and self.wind_areas):
            unused |= {"air_density_kg_m3", "wind_peak_coefficient"}
        return unused

    def wind_notes(self, draft_m: float) -> list[Note]:
        sheltered = self.wind_speed_m_s and not any(area.z_m > draft_m for area in self.wind_areas)
        return [NO_WIND_AREA()] if sheltered else []

    def current_at(self, depth_m: NDArray[np.float64]) -> NDArray[np.float64]:
        """Linear between the profile's points, and held beyond them."""
        if not self.current_profile:
            return np.full_like(depth_m, self.current_speed_m_s)
        points = self.current_profile
        return np.interp(depth_m, [point.depth_m for point in points], [point.speed_m_s for point in points])

    def current_kinks_m(self) -> list[float]:
        """The depths at which the current changes slope or reverses."""
        reversals = [
            above.depth_m + (below.depth_m - above.depth_m) * above.speed_m_s / (above.speed_m_s - below.speed_m_s)
            for above, below in pairwise(self.current_profile)
            if above.speed_m_s * below.speed_m_s < 0
        ]
        return [point.depth_m for point in self.current_profile] + reversals


class SeaInputs(WeatherInputs):
    significant_wave_height_m: NonNegative = Field(0.0, title=_("Significant wave height"))
    # Beyond about 32 the spectrum's scale factor turns negative.
    peak_enhancement: Annotated[float, Field(strict=True, gt=0, le=30)] = Field(1.0, title=_("Peak enhancement"))

    def check(self) -> None:
        super().check()
        if self.significant_wave_height_m:
            self.require("peak_period_s")

    def unused(self) -> set[str]:
        return super().unused() | (set() if self.significant_wave_height_m else {"peak_enhancement"})
