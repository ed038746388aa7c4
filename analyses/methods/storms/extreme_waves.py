"""The significant wave height of a return period, from a measured series or its peaks."""

from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from analyses.methods.chart import Axis, Chart, Series
from analyses.methods.method import Method, Result, case_by_case
from analyses.methods.notices import Notice, Refusal, _
from analyses.methods.schema import CONFLICT, REQUIRED, NonNegative, Positive, Schema
from analyses.methods.storms.times import Floats, seconds_of
from analyses.methods.working import Listing, Step, Working

YEAR_S = 365.25 * 86_400
SEPARATION_S, MINIMUM_COVERAGE = 172_800.0, 0.7
FEWEST_PEAKS, ENOUGH_PEAKS, MAX_ROWS = 5, 20, 2_000_000
OVER_THRESHOLD, ANNUAL = "peaks_over_threshold", "annual_maxima"
DISTRIBUTIONS = {OVER_THRESHOLD: ("generalized_pareto", "exponential"), ANNUAL: ("gumbel",)}
FITS = {"generalized_pareto": _("Generalised Pareto"), "exponential": _("Exponential"), "gumbel": _("Gumbel")}

TOO_FEW_PEAKS = Notice("extremes_too_few", _("A fit needs five peaks or more, and there are {count}."))
ALL_EQUAL = Notice("extremes_all_equal", _("The peaks are all equal, so nothing can be fitted to them."))
REPEATED = Notice("extremes_repeated_time", _("Another row has this time."))
UNSUITED = Notice("extremes_unsuited", _("With this sampling, expected one of: {choices}."))
FEW_PEAKS = Notice("extremes_few_peaks", _("The fit rests on only {count} peaks; 20 or more are wanted."), True)

Height = Annotated[float, Field(strict=True, ge=0, le=30)]


class Observation(Schema):
    time: str = Field(title=_("Time"))
    significant_wave_height_m: Height | None = Field(None, title=_("Significant wave height"))


class Inputs(Schema):
    series: list[Observation] | None = Field(None, max_length=MAX_ROWS, title=_("Wave series"))
    peaks_m: list[Height] | None = Field(None, max_length=MAX_ROWS, title=_("Peaks"))
    sampling: Literal["peaks_over_threshold", "annual_maxima"] = Field("peaks_over_threshold", title=_("Sampling"))
    distribution: Literal["generalized_pareto", "exponential", "gumbel"] | None = Field(None, title=_("Distribution"))
    return_periods_years: list[Positive] = Field([10.0, 50.0, 100.0], max_length=1000, title=_("Return periods"))
    threshold_m: NonNegative | None = Field(None, title=_("Threshold wave height"))
    separation_s: NonNegative = Field(SEPARATION_S, title=_("Gap that parts two storms"))
    record_years: Positive | None = Field(None, title=_("Length of the record"))
    sample_interval_s: Positive | None = Field(None, title=_("Interval between observations"))
    minimum_coverage: NonNegative = Field(MINIMUM_COVERAGE, le=1, title=_("Least share of a year observed"))

    def check(self) -> None:
        super().check()
        if self.series is None and self.peaks_m is None:
            raise Refusal("series", REQUIRED())
        if self.series is not None and self.peaks_m is not None:
            raise Refusal("peaks_m", CONFLICT(other="series"))
        if self.distribution not in (None, *DISTRIBUTIONS[self.sampling]):
            raise Refusal("distribution", UNSUITED(choices=", ".join(DISTRIBUTIONS[self.sampling])))
        if self.sampling == OVER_THRESHOLD:
            self.require("threshold_m", *(["record_years"] if self.series is None else []))

    def unused(self) -> set[str]:
        of_series = {"separation_s", "minimum_coverage"}
        return (
            of_series - {"minimum_coverage" if self.sampling == ANNUAL else "separation_s"}
            if self.series
            else of_series
        )


def usual_interval_s(time_s: Floats) -> float:
    return float(np.median(np.diff(time_s))) if len(time_s) > 1 else 0.0


def storm_peaks(time_s: Floats, height_m: Floats, threshold_m: float, separation_s: float = SEPARATION_S) -> Any:
    """The row of each storm's highest sea. Times are in order."""
    above = np.flatnonzero(height_m > threshold_m)
    storms = np.split(above, np.flatnonzero(np.diff(time_s[above]) > separation_s) + 1)
    return np.array([rows[height_m[rows].argmax()] for rows in storms if len(rows)], dtype=int)


def annual_peaks(time_s: Floats, height_m: Floats, interval_s: float, coverage: float = MINIMUM_COVERAGE) -> Any:
    """The row of each calendar year's highest sea, for the years that were observed well enough."""
    year = np.floor(time_s).astype("int64").astype("datetime64[s]").astype("datetime64[Y]")
    years = np.split(np.arange(len(year)), np.flatnonzero(year[1:] != year[:-1]) + 1)
    observed = (rows for rows in years if len(rows) and len(rows) * interval_s / YEAR_S >= coverage)
    return np.array([rows[height_m[rows].argmax()] for rows in observed], dtype=int)


def _peaks_and_years(case: Inputs) -> tuple[Floats, float]:
    threshold = case.threshold_m or 0.0
    if case.series is None:
        peaks = np.array(case.peaks_m)
        return (peaks, len(peaks)) if case.sampling == ANNUAL else (peaks[peaks > threshold], case.record_years or 0)
    time = seconds_of((row.time for row in case.series), "series")
    height = np.array([row.significant_wave_height_m for row in case.series], dtype=float)
    rows = np.flatnonzero(~np.isnan(height))
    rows = rows[time[rows].argsort(kind="stable")]
    time, height = time[rows], height[rows]
    for repeated in np.flatnonzero(np.diff(time) == 0):
        raise Refusal(f"series.{rows[repeated + 1]}.time", REPEATED())
    interval = case.sample_interval_s or usual_interval_s(time)
    if case.sampling == ANNUAL:
        peaks = height[annual_peaks(time, height, interval, case.minimum_coverage)]
        return peaks, len(peaks)
    years = case.record_years or len(rows) * interval / YEAR_S
    return height[storm_peaks(time, height, threshold, case.separation_s)], years


def _gumbel(peaks: Floats) -> tuple[float, float]:
    """Location and scale of greatest likelihood."""
    from scipy.optimize import brentq

    # From the least peak, so that the exponentials cannot all vanish.
    x = peaks - peaks.min()
    scale = brentq(
        lambda s: x.mean() - np.average(x, weights=np.exp(-x / s)) - s, 1e-9 * x.mean(), 2 * x.mean(), xtol=1e-15
    )
    return peaks.min() - scale * np.log(np.exp(-x / scale).mean()), scale


def level_m(fit: dict[str, Any], gumbel: bool, period_years: float) -> float | None:
    """The height of a return period, from the outputs of a fit. None if the period is too short to have one."""
    count, shape = period_years * fit["peak_count"] / fit["record_years"], fit["shape"]
    if count <= 1:
        return None
    if gumbel:
        return fit["location_m"] - fit["scale_m"] * np.log(-np.log1p(-1 / period_years))
    rise = np.log(count) if abs(shape) <= 1e-9 else np.expm1(shape * np.log(count)) / shape
    return fit["location_m"] + fit["scale_m"] * rise


def compute(case: Inputs) -> Result:
    peaks, years = _peaks_and_years(case)
    count, given = len(peaks), "peaks_m" if case.series is None else "series"
    if count < FEWEST_PEAKS:
        raise Refusal(given, TOO_FEW_PEAKS(count=count))
    if np.ptp(peaks) == 0:
        raise Refusal(given, ALL_EQUAL())
    distribution = case.distribution or DISTRIBUTIONS[case.sampling][0]
    shape, working = 0.0, {}
    if distribution == "gumbel":
        location, scale = _gumbel(peaks)
    else:
        location = case.threshold_m or 0.0
        excess = np.sort(peaks) - location
        spread = (2 * np.arange(1, count + 1) - count - 1) @ excess / (count * (count - 1))
        if distribution == "generalized_pareto":
            shape = float(np.clip(2 - excess.mean() / spread, -0.5, 0.5))
        scale, working = (1 - shape) * excess.mean(), {"mean_excess_m": excess.mean(), "l_moment_m": spread}
    fit = {"peaks_m": peaks, "peak_count": count, "record_years": float(years), "peaks_per_year": count / years}
    fit |= {"location_m": location, "scale_m": scale, "shape": shape}
    levels = [
        {
            "return_period_years": period,
            "significant_wave_height_m": level_m(fit, distribution == "gumbel", period),
            "extrapolated": period > 3 * years,
        }
        for period in case.return_periods_years
    ]
    form = "pareto" if abs(shape) > 1e-9 else "gumbel" if distribution == "gumbel" else "exponential"
    rarest = max(levels, key=lambda level: level["return_period_years"] or 0, default={})
    return Result(
        fit | {"return_levels": levels},
        {**working, "distribution": distribution, "form": form, "rarest": rarest},
        [FEW_PEAKS(count=count)] if count < ENOUGH_PEAKS else [],
    )


def fits_chart(results: list[Result]) -> Chart:
    """Fits side by side, with the peaks that each was made from."""
    curves, observed = [], {}
    for result in results:
        fit, name = result.outputs, result.intermediates["distribution"]
        count, gumbel = fit["peak_count"], name == "gumbel"
        longest = max([100, *(level["return_period_years"] for level in fit["return_levels"])])
        periods = np.geomspace(1.05 / fit["peaks_per_year"], longest, 80)
        curves.append(Series(FITS[name], periods, [level_m(fit, gumbel, each) or np.nan for each in periods]))
        label = _("Annual maxima") if gumbel else _("Storm peaks")
        plotted = (count + 1) / np.arange(count, 0, -1) / fit["peaks_per_year"]
        observed[label] = Series(label, plotted, sorted(fit["peaks_m"]), "points")
    axes = Axis(_("Return period"), "period_years", log=True), Axis(_("Significant wave"), "height_m")
    return Chart(_("Wave height against return period"), *axes, [*curves, *observed.values()])


_LEVEL = _("Height of the longest return period"), "H"
_RAREST = "rarest.significant_wave_height_m"

WORKING = Working(
    title=_("Return-period waves"),
    source=_("Hosking 1990 (L-moments); Gumbel 1958"),
    limits=(
        _("The peaks are taken as independent, and from one kind of storm."),
        _("A return period of more than three times the record is an extrapolation."),
    ),
    unchecked=(_("Holding the shape between −0.5 and 0.5 is this project's own rule."),),
    symbols={
        "n": "peak_count",
        "Y": "record_years",
        "y": "mean_excess_m",
        "l_2": "l_moment_m",
        "u": "location_m",
        "σ": "scale_m",
        "ξ": "shape",
        "λ": "peaks_per_year",
        "T": "rarest.return_period_years",
    },
    steps=(
        Step(_("Peaks in a year"), "λ", "{n}/{Y}", "peaks_per_year"),
        Step(
            _("Shape"), "ξ", "min(max(2 − {y}/{l_2}, −0.5), 0.5)", "shape", when={"distribution": "generalized_pareto"}
        ),
        Step(_("Scale"), "σ", "(1 − {ξ})·{y}", "scale_m"),
        Step(*_LEVEL, "{u} + {σ}·(({λ}·{T})^{ξ} − 1)/{ξ}", _RAREST, when={"form": "pareto"}),
        Step(*_LEVEL, "{u} + {σ}·ln({λ}·{T})", _RAREST, when={"form": "exponential"}),
        Step(*_LEVEL, "{u} − {σ}·ln(−ln(1 − 1/{T}))", _RAREST, when={"form": "gumbel"}),
    ),
    listings=(
        Listing(
            _("Return-period waves"),
            "return_levels",
            {
                "return_period_years": _("Return period"),
                "significant_wave_height_m": _("Significant wave height"),
                "extrapolated": _("Extrapolated"),
            },
        ),
    ),
    results={"peak_count": _("Peaks"), "record_years": _("Length of the record")},
    choices=FITS | {OVER_THRESHOLD: _("Storm peaks"), ANNUAL: _("Annual maxima")},
)

METHOD = Method(
    "extreme_waves", 1, Inputs, case_by_case(compute), WORKING, lambda _case, result: [fits_chart([result])]
)
