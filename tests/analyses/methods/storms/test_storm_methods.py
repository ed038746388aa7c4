import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyproj import Geod
from scipy import stats

from analyses.methods import Refusal, calculate

quick = settings(max_examples=15, deadline=None, derandomize=True)
HEIGHT = "significant_wave_height_m"


def track(*places, wind=50):
    times = (f"2030-09-01T{6 * at:02}:00:00Z" for at in range(4))
    return [
        {"time": time, "latitude_deg": north, "longitude_deg": east, "max_wind_m_s": wind}
        for time, (north, east) in zip(times, places, strict=False)
    ]


def sea(fixes, north, east, **more):
    site = {"latitude_deg": north, "longitude_deg": east, **more}
    return calculate("storm_sea_state", {"track": fixes, "sites": [site]})["sites"][0]


@quick
@given(st.floats(-3, 3), st.floats(-3, 3), st.floats(15, 80))
def test_the_sea_is_the_same_across_the_date_line_and_mirrored_south_of_the_equator(north, east, wind):
    plain = sea(track((20, 0.5), (21, -0.4), wind=wind), 20 + north, east)
    crossing = sea(track((20, -179.5), (21, 179.6), wind=wind), 20 + north, 180 + east)
    southern = sea(track((-20, 0.5), (-21, -0.4), wind=wind), -20 - north, east)
    for key in (HEIGHT, "peak_wind_m_s", "closest_approach_m"):
        assert [crossing[key], southern[key]] == pytest.approx([plain[key]] * 2, rel=1e-6, abs=1e-3)
    assert plain["upper_wave_height_m"] > plain[HEIGHT] > 0


def test_the_distance_from_a_storm_that_stands_still_is_that_of_pyproj():
    found = sea(track((24, -92), (24, -92)), 25.5, -90.2)
    assert found["closest_approach_m"] == pytest.approx(Geod(a=6_371_000, f=0).inv(-92, 24, -90.2, 25.5)[2])
    assert found["side"] == "none"


def test_the_eye_has_waves_but_no_wind_and_shallow_water_limits_them():
    eye = sea(track((24, -92), (24, -92)), 24, -92, water_depth_m=5)
    assert (eye["peak_wind_m_s"], eye[HEIGHT], eye["depth_limited"]) == (pytest.approx(0), 3, True)


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"time": "2030-08-31T00:00:00Z"}, "track.1.time"),
        ({"time": "2030-09-01T02:00:00+02:00"}, "track.1.time"),
        ({"time": "noon"}, "track.1.time"),
        ({"time": "2031-09-01T00:00:00Z"}, "track"),
        ({"max_wind_m_s": 150}, "track.1.max_wind_m_s"),
        ({"max_wind_m_s": 0}, "track.1.max_wind_m_s"),
    ],
)
def test_a_bad_fix_is_refused_by_name(change, field):
    first, second = track((24, -92), (25, -92))
    with pytest.raises(Refusal) as refusal:
        sea([first, second | change], 24, -92)
    assert refusal.value.field == field


@quick
@given(st.lists(st.integers(100, 2500), min_size=5, max_size=30, unique=True))
def test_gumbel_is_scipys(centimetres):
    peaks = [each / 100 for each in centimetres]
    fit = calculate("extreme_waves", {"peaks_m": peaks, "sampling": "annual_maxima"})
    location, scale = stats.gumbel_r.fit(peaks)
    assert (fit["location_m"], fit["scale_m"]) == pytest.approx((location, scale), rel=1e-6)
    assert fit["return_levels"][2][HEIGHT] == pytest.approx(stats.gumbel_r.isf(0.01, location, scale), rel=1e-6)


def test_a_large_pareto_sample_gives_back_its_shape():
    peaks = 3 + stats.genpareto.ppf((np.arange(2000) + 0.5) / 2000, 0.1, scale=0.8)
    fit = calculate("extreme_waves", {"peaks_m": peaks.tolist(), "threshold_m": 3, "record_years": 100})
    assert (fit["shape"], fit["scale_m"]) == pytest.approx((0.1, 0.8), abs=0.005)


@pytest.mark.parametrize(
    ("inputs", "field"),
    [
        ({"peaks_m": [5, 6, 7, 8, 1], "record_years": 3}, "peaks_m"),
        ({"peaks_m": [5] * 6, "record_years": 3}, "peaks_m"),
        ({"peaks_m": [5, 6, 7, 8, 9]}, "record_years"),
        ({"peaks_m": [5, 6, 7, 8, 9], "record_years": 3, "distribution": "gumbel"}, "distribution"),
        ({"series": [{"time": "2020-01-01", HEIGHT: 5}] * 2}, "series.1.time"),
        ({"series": []}, "series"),
    ],
)
def test_what_cannot_be_fitted_is_refused_by_name(inputs, field):
    with pytest.raises(Refusal) as refusal:
        calculate("extreme_waves", {"threshold_m": 4, **inputs})
    assert refusal.value.field == field
