from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone

import pytest
from django.core.exceptions import ValidationError
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from assets.datums import from_utm
from assets.transfer.cells import guarded, unguarded
from assets.transfer.dates import date_order_in, parse_moment
from assets.transfer.formats.phmsa import read_position
from assets.transfer.positions import parse_chainage, parse_clock, parse_degrees

DAYS = st.dates(date(1950, 1, 1), date(2025, 12, 31))
MESES = "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre"
SCRAPS = st.text("0123456789 .,:/-+°'\"NSEWTZapm", max_size=20)


@given(DAYS)
def test_a_date_that_names_its_parts_needs_no_order(day):
    mes = MESES.split()[day.month - 1]
    spellings = ("%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d-%b-%y", "%d %B %Y", "%b %d, %Y", "%Y-%m-%d 00:00:00")
    serial = (day - date(1899, 12, 30)).days
    others = (
        f"{day.day} de {mes} de {day.year}",
        f"{day.day}/{mes[:3].upper()}/{day.year}",
        serial,
        float(serial),
        day,
    )
    for cell in (*map(day.strftime, spellings), *others):
        assert parse_moment(cell, None).date() == day


@given(DAYS, st.sampled_from("/-."), st.sampled_from(["dmy", "mdy"]))
def test_day_and_month_are_never_swapped(day, mark, order):
    parts = (day.day, day.month) if order == "dmy" else (day.month, day.day)
    text = mark.join(map(str, (*parts, day.year)))
    assert parse_moment(text, order).date() == day
    assert date_order_in(text) == (order if day.day > 12 else None)
    if day.day > 12 or day.day == day.month:
        assert parse_moment(text, None).date() == day
    else:
        with pytest.raises(ValidationError, match="--date-order"):
            parse_moment(text, None)


@given(DAYS, st.times(), st.integers(-48, 48))
def test_a_time_keeps_its_instant(day, clock, quarters):
    moment = datetime.combine(day, clock, timezone(timedelta(minutes=15 * quarters)))
    assert parse_moment(moment.isoformat(), None) == moment
    assert parse_moment(f"{moment:%d/%m/%Y %I:%M:%S %p}", "dmy") == moment.replace(microsecond=0, tzinfo=UTC)


@pytest.mark.parametrize("text", ["2005-08-29T06Z", "2005-08-29 0600 UTC", "2005082906", "20050829T060000Z"])
def test_an_hour_with_no_colon(text):
    assert parse_moment(text, None) == datetime(2005, 8, 29, 6, tzinfo=UTC)


@pytest.mark.parametrize("text", ["1995", "2020-02-30", "13/13/2020", "March 2020", "2020-01-01 25:00", "soon"])
def test_what_is_no_date_is_refused(text):
    with pytest.raises(ValidationError):
        parse_moment(text, "dmy")


@given(st.integers(0, 179), st.integers(0, 59), st.integers(0, 5999), st.booleans())
def test_degrees_in_every_spelling(degrees, minutes, hundredths, west):
    seconds, side, word = hundredths / 100, "EW"[west], ("Este", "Oeste")[west]
    size = degrees + minutes / 60 + seconds / 3600
    for text in (
        f"{degrees}°{minutes}'{seconds}\" {side}",
        f"{side}{degrees:03} {minutes:02} {seconds}",
        f"{'-' * west}{degrees}:{minutes}:{seconds}",
        f"{degrees}º {minutes + seconds / 60:.7f}′ {word}".replace(".", ","),
        f"{size:.9f}{side.lower()}",
    ):
        assert parse_degrees(text, "longitude_deg") == approx(-size if west else size, abs=1e-8)


@pytest.mark.parametrize("text", ["19°61' N", "19.5°30' N", "92 10 W", "-19 30 N"])
def test_an_impossible_latitude_is_refused(text):
    with pytest.raises(ValidationError):
        parse_degrees(text, "latitude_deg")


def test_utm_agrees_with_a_worked_example():
    # Snyder (1987), Map Projections: A Working Manual, p. 269: 40°30' N, 73°30' W on Clarke's ellipsoid of 1866.
    assert from_utm(627_106.5, 4_484_124.4, 18, False, "NAD27") == approx((-73.5, 40.5), abs=1e-6)


@given(st.floats(-80, 80), st.floats(-2.9, 2.9), st.integers(1, 60))
def test_utm_agrees_with_the_registered_zones(latitude, offset, zone):
    import pyproj

    longitude = zone * 6 - 183 + offset
    grid = pyproj.Proj(f"EPSG:{(32_700 if latitude < 0 else 32_600) + zone}")(longitude, latitude)
    assert from_utm(*grid, zone, latitude < 0, "wgs84") == approx((longitude, latitude), abs=1e-8)


@pytest.mark.parametrize(
    ("north", "west", "expected"),
    [
        ("N27 30.6", "W92 15.0", (27.51, -92.25)),
        ("29*15'36", "89*30'00", (29.26, -89.5)),
        ("28^15'36", "-90^45'00", (28.26, -90.75)),
        ("28.30.36", "91.15.00", (28.51, -91.25)),
        ("28DEG15MIN", "91DEG30MIN", (28.25, -91.5)),
        ("2830.60N", "09115.00W", (28.51, -91.25)),
        ("X= 2,100,000", "Y= 100,000", None),
        ("28 15 75", "91 15 10", None),
        ("91.5", "28.5", None),
        ("28.5", "", None),
    ],
)
def test_an_operators_free_text_position(north, west, expected):
    assert read_position(north, west) == (expected and approx(expected))


@given(st.integers(0, 999_999))
def test_chainage_in_metres_and_stations_in_feet(whole):
    assert parse_chainage(f"Km {whole // 1000}+{whole % 1000:03},25", "km") == whole + 0.25
    assert parse_chainage(f"{whole // 100}+{whole % 100:02}", "ft") == approx(whole * 0.3048)
    assert parse_chainage(f"{whole // 100}+{whole % 100:02}", "m") is None


@given(st.integers(0, 12), st.integers(0, 59))
def test_clock_positions(hour, minute):
    excel = (time(hour, minute), timedelta(hours=hour, minutes=minute), datetime(1900, 1, 1, hour, minute))
    for cell in (f"{hour}:{minute:02}", f"{hour:02}:{minute:02}:00", *excel):
        assert parse_clock(cell) == approx((hour * 60 + minute) % 720 / 2)


@given(SCRAPS)
def test_any_scrap_is_read_or_refused_with_a_message(text):
    for read in (parse_clock, lambda cell: parse_moment(cell, None), lambda cell: parse_degrees(cell, "latitude_deg")):
        with suppress(ValidationError):
            assert isinstance(read(text), float | datetime | None)


@given(st.text("'=+-@ \t\ra1", max_size=6))
def test_guarded_text_starts_no_formula_and_reads_back(text):
    assert not guarded(text).lstrip().startswith(tuple("=+-@")) and unguarded(guarded(text)) == text
