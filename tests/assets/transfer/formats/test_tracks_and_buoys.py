"""Small made-up storm tracks and series of waves, in the agencies' layouts of several editions."""

import gzip
from datetime import UTC, date, datetime, time

import pytest

from assets import models
from tests.assets.transfer.sheets import said, stored

KNOT = 1852 / 3600


def hurdat(last="", count=3, longitude="179.5E"):
    radii = " -999," * 12
    return (
        f"EP991990,      SAMPLE,     {count},\n"
        f"19900901, 0000,  , TD, 20.0N,  99.0W, -99, -999,{radii}{last}\n"
        f"19900901, 0630, L, HU, 21.5N   90.5W, 100,  999,{radii}{last}\n"
        f"19900901, 1200,  , EX,  5.0S, {longitude},  35, 1004,{radii}{last}\n"
    )


@pytest.mark.parametrize(
    ("content", "radius_m"), [(hurdat(), None), (hurdat(" 20"), 37_040), (hurdat(" -999", 3, "180.5W"), None)]
)
def test_hurdat2_before_and_since_the_radius_of_maximum_wind(bring, content, radius_m):
    bring("storms", content)
    columns = ("latitude_deg", "longitude_deg", "max_wind_m_s", "central_pressure_pa", "landfall", "radius_max_wind_m")
    assert stored(models.StormFix, *columns) == [
        (20, -99, None, None, False, radius_m),
        (21.5, -90.5, 100 * KNOT, 99_900, True, radius_m),
        (-5, 179.5, 35 * KNOT, 100_400, False, radius_m),
    ]
    assert models.StormFix.objects.get(landfall=True).time == datetime(1990, 9, 1, 6, 30, tzinfo=UTC)
    assert stored(models.Storm, "code", "name", "began_on") == [("EP991990", "SAMPLE", date(1990, 9, 1))]


def test_a_track_that_is_cut_short(bring):
    assert "should have 4 fixes" in said(bring("storms", hurdat(count=4), refused=True).problems)
    assert bring("storms", hurdat()[:-40], refused=True).problems[0].row == 4


@pytest.mark.parametrize(
    "content",
    [
        "SID,BASIN,NAME,ISO_TIME,LAT,LON,WMO_WIND,WMO_PRES,WMO_AGENCY,USA_WIND,USA_PRES\n"
        " , , , ,degrees_north,degrees_east,kts,mb, ,kts,mb\n"
        "S1,NA,NA,1990-09-01 00:00:00,20.0,-90.0, , , , , \n"
        "S1,NA,NA,1990-09-01 06:00:00,21.0,181.0,70,990,tokyo,80, \n"
        "S1,NA,NA,1990-09-01 12:00:00,22.0,-91.0,60, ,tokyo, , \n",
        "IBTrACS WMO: a title -- Version: v03r10\n"
        "Serial_Num,Basin,Name,ISO_time,Latitude,Longitude,Wind(WMO),Pres(WMO),Center\n"
        "N/A,BB,N/A,YYYY-MM-DD HH:MM:SS,deg_north,deg_east,kt,mb,N/A\n"
        "S1, NA,NA,1990-09-01 00:00:00, 20.00, -90.00,  0.0,   -1.0,atcf\n"
        "S1, NA,NA,1990-09-01 06:00:00, 21.00, 181.00, 80.0,  990.0,atcf\n"
        "S1, NA,NA,1990-09-01 12:00:00, 22.00, -91.00, 60.0,    0.0,tokyo\n"
        "S1, NA,NA,1990-09-01 18:00:00,-999.0,-999.0,-999.0,-999.0,N/A\n",
    ],
    ids=["v04", "v03"],
)
def test_ibtracs_marks_winds_that_are_not_one_minute_means(bring, content):
    bring("storms", content)
    assert stored(
        models.StormFix, "storm__name", "longitude_deg", "max_wind_m_s", "central_pressure_pa", "assumed"
    ) == [
        ("NA", -90, None, None, []),
        ("NA", 181, 80 * KNOT, 99_000, []),
        ("NA", -91, 60 * KNOT, None, ["max_wind_m_s"]),
    ]


@pytest.mark.parametrize(
    ("header", "year", "minute", "missing"),
    [
        ("YY MM DD hh WD WVHT DPD APD BAR", "98", "", "99.00"),
        ("YYYY MM DD hh WD WVHT DPD APD BAR", "1998", "", "99.00"),
        ("YYYY MM DD hh WD WVHT DPD APD BAR TIDE", "1998", "", "99.00"),
        ("YYYY MM DD hh mm WD WVHT DPD APD BAR", "1998", "50", "999.0"),
        ("#YY MM DD hh mm WDIR WVHT DPD APD PRES\n#yr mo dy hr mn degT m sec sec hPa", "1998", "50", "99.00"),
        ("#YY MM DD hh mm WDIR WVHT DPD APD PRES\n#yr mo dy hr mn degT m sec sec hPa", "1998", "50", "MM"),
    ],
)
def test_ndbc_layouts(bring, header, year, minute, missing):
    rows = f"{year} 02 03 05 {minute} 99 9.90 {missing} 7.50 999.0\n{year} 02 03 04 {minute} 99 {missing} 9 7 999.0\n"
    outcome = bring("waves", gzip.compress(f"{header}\n{rows}".encode()), "42099h1998.txt.gz")
    assert outcome.skipped == 1
    assert stored(
        models.WaveObservation,
        "station",
        "time",
        "significant_wave_height_m",
        "peak_period_s",
        "zero_crossing_period_s",
    ) == [("42099", datetime(1998, 2, 3, 5, int(minute or 0), tzinfo=UTC), 9.9, None, 7.5)]
    assert "cut short" in said(bring("waves", f"{header}\n{rows[:-12]}", refused=True).problems)


def test_a_series_of_waves_by_the_hour(bring):
    content = (
        "time (YYYY-MM-DD-HH); significant wave height (m); zero-up-crossing period (s)\n1999-02-08-11; 1.5; 4.25\n"
    )
    bring("waves", content, given={"station": "B"})
    assert stored(models.WaveObservation, "time", "zero_crossing_period_s") == [
        (datetime(1999, 2, 8, 11, tzinfo=UTC), 4.25)
    ]


@pytest.mark.parametrize(
    "content",
    [
        "Fecha;Hora;Hs (m)\n29/08/2005;06:00;2,5\n",
        "date,hour,Hs (m)\n2005-08-29,6,2.5\n",
        "Date,Time (UTC),Hs (m)\n20050829,0600,2.5\n",
        "date,time,Hs (m)\n2005-08-29,2005-08-29T06:00Z,2.5\n",
        {"B": [["Date", "Time", "Hs (m)"], [date(2005, 8, 29), time(6), 2.5]]},
    ],
    ids=lambda _content: "",
)
def test_the_date_and_the_hour_in_columns_of_their_own(bring, content):
    bring("waves", content)
    assert stored(models.WaveObservation, "time") == [(datetime(2005, 8, 29, 6, tzinfo=UTC),)]


def test_a_series_whose_time_is_in_parts(bring):
    bring("waves", "Año;Mes;Día;Hora;Minuto;VHM0 (m)\n2020;1;31;6;5;2,5\n2020;1;31;24;0;3\n")
    assert stored(models.WaveObservation, "time", "significant_wave_height_m") == [
        (datetime(2020, 1, 31, 6, 5, tzinfo=UTC), 2.5),
        (datetime(2020, 2, 1, tzinfo=UTC), 3),
    ]
