"""From a station's wave observations to return-period waves and a scatter table, and from those to a Field."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from typing import Any

import numpy as np
from django.db import transaction

from analyses.methods import Refusal
from analyses.methods.method import Result
from analyses.methods.storms import extreme_waves as extremes
from analyses.methods.storms.hurricane import BREAKING_RATIO
from analyses.methods.storms.times import Floats
from assets.models import DesignStorm, Field, ScatterCell, WaveObservation

PEAK_OVER_ZERO_CROSSING = 1.3
HEIGHT_STEP_M, PERIOD_STEP_S, LONGEST_PERIOD_S = 0.5, 1.0, 30.0
RETURN_PERIODS_YEARS = (1.0, 10.0, 50.0, 100.0)


@dataclass(frozen=True)
class Station:
    """The observations that have a height, in order of time. A period that is not known is NaN."""

    name: str
    time_s: Floats
    height_m: Floats
    peak_period_s: Floats
    # Some peak periods were made from zero-crossing ones.
    periods_derived: bool

    @classmethod
    def load(cls, name: str) -> "Station | None":
        rows = WaveObservation.objects.filter(station=name).exclude(significant_wave_height_m=None).order_by("time")
        values = rows.values_list("time", "significant_wave_height_m", "peak_period_s", "zero_crossing_period_s")
        if not values:
            return None
        time, height, peak, zero = np.array([(at.timestamp(), *rest) for at, *rest in values], dtype=float).T
        derived = np.isnan(peak) & ~np.isnan(zero)
        return cls(name, time, height, np.where(derived, PEAK_OVER_ZERO_CROSSING * zero, peak), bool(derived.any()))

    @property
    def span(self) -> tuple[datetime, datetime]:
        return datetime.fromtimestamp(self.time_s[0], UTC), datetime.fromtimestamp(self.time_s[-1], UTC)

    @property
    def source(self) -> str:
        return "{}, {:%Y-%m-%d} – {:%Y-%m-%d}".format(self.name, *self.span)

    @property
    def record_years(self) -> float:
        return len(self.time_s) * extremes.usual_interval_s(self.time_s) / extremes.YEAR_S

    @property
    def usual_threshold_m(self) -> float:
        """Passed by one observation in two hundred."""
        return round(float(np.quantile(self.height_m, 0.995)), 1)

    def fits(self, threshold_m: float, periods_years: Sequence[float]) -> dict[str, Result | Refusal]:
        peaks = self.height_m[extremes.storm_peaks(self.time_s, self.height_m, threshold_m)].tolist()
        annual = extremes.annual_peaks(self.time_s, self.height_m, extremes.usual_interval_s(self.time_s))
        samples = {
            extremes.OVER_THRESHOLD: {
                "peaks_m": peaks,
                "threshold_m": threshold_m,
                "record_years": self.record_years or 1,
            },
            extremes.ANNUAL: {"peaks_m": self.height_m[annual].tolist()},
        }
        cases = {
            name: samples[sampling]
            | {"sampling": sampling, "distribution": name, "return_periods_years": periods_years}
            for sampling, names in extremes.DISTRIBUTIONS.items()
            for name in names
        }
        return dict(zip(cases, extremes.METHOD.run_all(list(map(extremes.Inputs.read, cases.values()))), strict=True))

    def period_for(self, height_m: float, threshold_m: float) -> float | None:
        """The peak period of a sea as steep as the median storm peak."""
        rows = extremes.storm_peaks(self.time_s, self.height_m, threshold_m)
        ratios = self.peak_period_s[rows] / np.sqrt(self.height_m[rows])
        return None if np.isnan(ratios).all() else round(float(np.nanmedian(ratios) * height_m**0.5), 1)

    @cached_property
    def scatter(self) -> list[dict[str, float]]:
        """The centre and the probability of each class, over the observations that have a period."""
        known = ~np.isnan(self.peak_period_s)
        steps = np.array([HEIGHT_STEP_M, PERIOD_STEP_S])
        seas = np.minimum(np.transpose([self.height_m[known], self.peak_period_s[known]]), LONGEST_PERIOD_S - 1e-6)
        classes, counts = np.unique(seas // steps, axis=0, return_counts=True)
        return [
            {"significant_wave_height_m": height, "peak_period_s": period, "probability": count / int(known.sum())}
            for (height, period), count in zip(((classes + 0.5) * steps).tolist(), counts.tolist(), strict=True)
        ]


@transaction.atomic
def adopt_scatter(station: Station, field: Field) -> int:
    """In place of the Field's own."""
    field.scatter.all().delete()
    assumed = ["peak_period_s"] * station.periods_derived
    cells = (ScatterCell(field=field, source=station.source, assumed=assumed, **cell) for cell in station.scatter)
    return len(ScatterCell.objects.bulk_create(cells))


@transaction.atomic
def adopt_storm(field: Field, name: str, height_m: float, depths_m: tuple[float, float], **more: Any) -> int:
    """As a design storm between two depths, in place of any of that name. Raises `ValidationError`."""
    field.design_storms.filter(name=name).delete()
    # Rows are interpolated in depth, so one more goes where the depth begins to limit the sea.
    depths = sorted({*depths_m, min(max(height_m / BREAKING_RATIO, depths_m[0]), depths_m[1])})
    for depth_m in depths:
        limited_m = min(height_m, BREAKING_RATIO * depth_m)
        storm = DesignStorm(field=field, name=name, water_depth_m=depth_m, significant_wave_height_m=limited_m, **more)
        storm.wave_height_m = min(1.86 * limited_m, 0.78 * depth_m)
        storm.full_clean(exclude=["origin", "origin_row"])
        storm.save()
    return len(depths)
