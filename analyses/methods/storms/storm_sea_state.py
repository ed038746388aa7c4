"""A screening estimate of the wind, waves and current that a hurricane's track brings to each site."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from pydantic import Field

from analyses.methods.chart import Axis, Chart, Series
from analyses.methods.method import Method, Result, case_by_case
from analyses.methods.notices import Note, Notice, Refusal, _
from analyses.methods.schema import Flag, Number, Positive, Schema
from analyses.methods.storms import hurricane
from analyses.methods.storms.times import Floats, seconds_of
from analyses.methods.storms.track import FETCH_WINDS_M_S, HOURLY_RATIO, STEP_S, Track
from analyses.methods.working import Listing, Step, Working

MAX_FIXES, MAX_DAYS, MAX_SITES, MAX_HISTORY_ROWS = 5000, 120, 500_000, 500_000
SIDES = {1: "right", -1: "left", 0: "none"}

OUT_OF_ORDER = Notice("storm_fix_out_of_order", _("Expected a time after that of the fix before, {before}."))
TOO_LONG = Notice("storm_track_too_long", _("Expected a track that lasts {limit} days at most."))
LONG_HISTORY = Notice(
    "storm_history_too_long", _("The history would have {count} rows, and {limit} is the most. Ask for fewer sites.")
)
FAR = Notice("storm_far", _("The storm came no nearer than {limit_distance_m}, where the estimate is untested."), True)
SHALLOW = Notice(
    "storm_shallow", _("The water is under {limit_depth_m} deep, and the bed's friction is ignored."), True
)
NO_DEPTH = Notice("storm_no_depth", _("The depth is not known, so the water is taken as deep."), True)
SPARSE = Notice("storm_sparse_track", _("Some fixes of the track are more than 12 hours apart."), True)
ODD_WIND = Notice(
    "storm_wind_out_of_range",
    _("At the peak the storm's hourly wind is outside the range of the fetch, {least_m_s} to {greatest_m_s}."),
    True,
)
FAST = Notice("storm_fast", _("At the peak the storm moves faster than {limit_m_s}."), True)
POLEWARD = Notice("storm_poleward", _("At the peak the storm is more than 40° from the equator."), True)
AT_SITES = Notice(
    "storm_at_sites", _("The warning above holds at {count} sites, of which the first is number {first}.")
)


class Place(Schema):
    latitude_deg: Number = Field(ge=-90, le=90, title=_("Latitude"))
    longitude_deg: Number = Field(ge=-180, le=360, title=_("Longitude"))


class Fix(Place):
    time: str = Field(title=_("Time"))
    max_wind_m_s: Positive = Field(le=100, title=_("Maximum wind"))
    central_pressure_pa: Number | None = Field(None, ge=85_000, le=105_000, title=_("Central pressure"))
    radius_max_wind_m: Number | None = Field(None, ge=5000, le=600_000, title=_("Radius of maximum wind"))


class Site(Place):
    water_depth_m: Positive | None = Field(None, title=_("Water depth"))


class Tracked(Schema):
    track: list[Fix] = Field(min_length=2, max_length=MAX_FIXES, title=_("Track"))

    def check(self) -> None:
        super().check()
        seconds = self.seconds()
        for before in np.flatnonzero(np.diff(seconds) <= 0):
            raise Refusal(f"track.{before + 1}.time", OUT_OF_ORDER(before=self.track[before].time))
        if seconds[-1] - seconds[0] > MAX_DAYS * 86_400:
            raise Refusal("track", TOO_LONG(limit=MAX_DAYS))

    def seconds(self) -> Floats:
        return seconds_of((fix.time for fix in self.track), "track")

    def as_track(self) -> Track:
        keys = ("latitude_deg", "longitude_deg", "max_wind_m_s", "central_pressure_pa", "radius_max_wind_m")
        return Track.of(self.seconds(), *([getattr(fix, key) for fix in self.track] for key in keys))


class Inputs(Tracked):
    sites: list[Site] = Field(min_length=1, max_length=MAX_SITES, title=_("Sites"))
    threshold_wave_height_m: Positive = Field(4.0, title=_("Threshold wave height"))
    history: Flag = Field(False, title=_("With the history at each site"))

    def check(self) -> None:
        super().check()
        count = self.history and len(self.sites) * int(np.ptp(self.seconds()) / STEP_S + 1)
        if count > MAX_HISTORY_ROWS:
            raise Refusal("history", LONG_HISTORY(count=count, limit=MAX_HISTORY_ROWS))


def cautions(track: Track, peaks: hurricane.Peaks, distance_m: Floats, depth_m: Floats) -> Iterator[tuple[Note, Any]]:
    """Each limit of the estimate, with the sites that are beyond it."""
    wind, speed, latitude = np.array(
        [(HOURLY_RATIO * step.max_wind_m_s, step.speed_m_s, step.latitude_deg) for step in track.steps]
    )[peaks.step].T
    reached, (least, greatest) = peaks.deep_height_m > 0, FETCH_WINDS_M_S
    yield FAR(limit_distance_m=500_000), distance_m > 500_000
    yield SHALLOW(limit_depth_m=20), depth_m < 20
    yield NO_DEPTH(), np.isnan(depth_m)
    yield SPARSE(), np.full(len(depth_m), np.diff(track.time_s).max() > 12 * 3600)
    yield ODD_WIND(least_m_s=least, greatest_m_s=greatest), reached & ((wind < least) | (wind > greatest))
    yield FAST(limit_m_s=12), reached & (speed > 12)
    yield POLEWARD(), reached & (abs(latitude) > 40)


def _rows(columns: dict[str, Any]) -> list[dict[str, Any]]:
    """NaN stands for `null`."""
    listed = ([None if value != value else value for value in np.asarray(each).tolist()] for each in columns.values())
    return [dict(zip(columns, row, strict=True)) for row in zip(*listed, strict=True)]


def _sea(deep_m: Floats, depth_m: Any, heading_deg: Floats) -> dict[str, Floats]:
    return {
        "significant_wave_height_m": hurricane.within_depth_m(deep_m, depth_m),
        "peak_period_s": np.where(deep_m > 0, hurricane.peak_period_s(deep_m), np.nan),
        "wave_heading_deg": np.where(deep_m > 0, heading_deg, np.nan),
    }


def compute(case: Inputs) -> Result:
    track = case.as_track()
    latitude, longitude, depth = np.array(
        [(site.latitude_deg, site.longitude_deg, site.water_depth_m) for site in case.sites], dtype=float
    ).T
    sites = hurricane.on_the_globe(latitude, longitude)
    peaks = hurricane.peaks(track, sites, depth, case.threshold_wave_height_m)
    approach, deep = track.closest_approach(latitude, longitude), peaks.deep_height_m
    heading, upper = np.zeros(len(deep)), hurricane.upper_height_m(deep)
    for number in np.unique(peaks.step):
        step, rows = track.steps[number], peaks.step == number
        heading[rows] = hurricane.moment(step, sites[:, rows]).wave_heading_deg(step)
    times, durations = np.array([step[:2] for step in track.steps]).T
    found = _rows(
        {
            "closest_approach_m": approach.distance_m,
            "closest_approach_time_s": approach.time_s,
            "side": [SIDES[side] for side in approach.side],
            "peak_wind_m_s": peaks.peak_wind_m_s,
            "wind_speed_m_s": peaks.wind_speed_m_s,
            **_sea(deep, depth, heading),
            "peak_time_s": np.where(deep > 0, times[peaks.step], np.nan),
            "depth_limited": deep > hurricane.BREAKING_RATIO * depth,
            "duration_above_threshold_s": peaks.duration_above_threshold_s,
            "upper_wave_height_m": hurricane.within_depth_m(upper, depth),
            "upper_peak_period_s": np.where(deep > 0, hurricane.peak_period_s(upper), np.nan),
            "surface_current_m_s": peaks.surface_current_m_s,
            "bed_current_m_s": hurricane.bed_current_m_s(peaks.surface_current_m_s, depth),
        }
    )
    if case.history:
        winds, heights, headings = hurricane.history(track, sites)
        for index, site in enumerate(found):
            sea = _sea(heights[:, index], depth[index], headings[:, index])
            site["history"] = _rows({"time_s": times, "duration_s": durations, "wind_m_s": winds[:, index], **sea})
    notes = []
    for note, beyond in cautions(track, peaks, approach.distance_m, depth):
        if beyond.any():
            notes += [note] if beyond.all() else [note, AT_SITES(count=beyond.sum(), first=beyond.argmax() + 1)]
    index = int(deep.argmax())
    step = track.steps[peaks.step[index]]
    now = hurricane.moment(step, sites[:, [index]])
    worst = {key: value for key, value in found[index].items() if key != "history"} | {
        "deep_height_m": deep[index],
        "water_depth_m": case.sites[index].water_depth_m,
        "decay": now.decay[0],
        "asymmetry": now.asymmetry[0],
    }
    return Result({"sites": found}, {"worst": worst, "step": step._asdict()} if deep[index] else {}, notes)


def draw(case: Inputs, result: Result) -> list[Chart]:
    sites = result.outputs["sites"]
    distances = [site["closest_approach_m"] for site in sites]
    series = [
        Series(label, distances, [site[key] for site in sites], "points")
        for label, key in ((_("Estimate"), "significant_wave_height_m"), (_("Upper estimate"), "upper_wave_height_m"))
    ]
    axes = (
        Axis(_("Closest approach"), "closest_approach_m"),
        Axis(_("Significant wave height"), "height_m", limits=(0, None)),
    )
    return [Chart(_("Highest sea at each site"), *axes, series)]


SCREENING = _("This is a screening estimate, and it runs low in big seas. Never use it for design.")

WORKING = Working(
    title=_("Sea state from a storm's track"),
    source=_("Holland 1980; Young 1988; Willoughby et al. 2006; fitted to buoy 42001"),
    limits=(
        SCREENING,
        _("It knows no land, bed friction, surge, tide, ocean current, background sea or mudslide."),
        _("It ignores how wide the gales are and how long they blow, so wide or stalled storms read low."),
    ),
    unchecked=(
        _("The wind profile, the depth limit and the current are from memory, and untested."),
        _("The decay with distance, the weak side and the heading of the waves are this project's own rules."),
    ),
    symbols={
        "V": "step.max_wind_m_s",
        "R": "step.radius_max_wind_m",
        "c": "step.speed_m_s",
        "F": "step.fetch_m",
        "H_Y": "step.highest_sea_m",
        "D": "worst.decay",
        "A": "worst.asymmetry",
        "H_0": "worst.deep_height_m",
        "d": "worst.water_depth_m",
        "W": "worst.peak_wind_m_s",
    },
    steps=(
        Step(_("The storm's highest sea"), "H_Y", "0.0016·0.9·{V}·√({F}/9.80665)", "step.highest_sea_m"),
        Step(_("Deep-water height at the worst site"), "H_0", "0.70·{H_Y}·{D}·{A}", "worst.deep_height_m"),
        Step(_("Significant wave height"), "H_s", "min({H_0}, 0.6·{d})", "worst.significant_wave_height_m"),
        Step(_("Peak period"), "T_p", "12.1·√({H_0}/9.80665)", "worst.peak_period_s"),
        Step(_("Upper estimate"), "H_u", "min(max({H_0} + 1.7, 1.5·{H_0}), 0.6·{d})", "worst.upper_wave_height_m"),
        Step(_("Surface current"), "U_c", "0.03·0.9·{W}", "worst.surface_current_m_s"),
    ),
    listings=(
        Listing(
            _("Sites"),
            "sites",
            {
                "closest_approach_m": _("Closest approach"),
                "wind_speed_m_s": _("Wind speed"),
                "significant_wave_height_m": _("Significant wave height"),
                "upper_wave_height_m": _("Upper estimate"),
                "peak_period_s": _("Peak period"),
            },
        ),
    ),
    results={"worst.significant_wave_height_m": _("Significant wave height")},
)

METHOD = Method("storm_sea_state", 1, Inputs, case_by_case(compute), WORKING, draw)
