"""Small made-up files in the layouts of vendors and agencies, of several editions."""

import gzip
import io
import json
from datetime import UTC, date, datetime, time

import pytest
from pytest import approx

from assets import models
from assets.as_found import load_as_found
from assets.transfer import export_file, import_file
from tests.assets.transfer.sheets import said, stored, zipped

KNOT = 1852 / 3600
DEFECT = ("kind", "kp_m", "defect_depth_m", "defect_length_m", "angle_deg", "side")
LINE = [[-92.5, 19.5], [-92.25, 19.75], [-92.0, 19.8]]


# In-line tallies


@pytest.mark.parametrize(
    "headings",
    [
        ["J. no.", "t [in]", "log dist. [ft]", "event", "depth [%]", "length [in]", "o'clock", "ID/OD"],
        ["J. no.", "Wt [in]", "Log Dist. [ft]", "Event Description", "Depth [%]", "Length [in]", "O'clock", "ID/OD"],
        [
            *("Joint Number", "WT [in]", "ILI Wheel Count \n[ft.]", "Event Description"),
            *("Metal Loss Depth \n[%]", "Length [in]", "O'clock\n[hh:mm]", "ID/OD"),
        ],
        [
            *("Junta", "Espesor (pulg)", "Odómetro (pies)", "Evento"),
            *("Profundidad (%)", "Longitud (pulg)", "Posición horaria", "Lado"),
        ],
        [
            "Spool",
            "WT (in)",
            "Distance (ft)",
            "Feature",
            "Depth (%WT)",
            "Length (in)",
            "Orientation (hh:mm)",
            "Surface",
        ],
    ],
    ids=lambda headings: headings[2][:12],
)
def test_a_tally_on_a_line_with_no_sections(bring, lines, headings):
    rows = [
        [10, 0.5, -10, "GirthWeld"],
        [10, "", 100, "Cluster", 40, 2, time(4, 30), "External"],
        [10, "", 100, "Valve"],
        [20, 0.25, 200, "Girth Weld"],
        [20, "", 250, "metal loss", "<10", 1, "12:00", "ID"],
        ["End of listing"],
    ]
    book = {"Summary": [["Start Date"], [date(2015, 5, 6)], [date(2022, 2, 23)]], "2015": [headings, *rows]}
    assert bring("findings", book, asset="N").skipped == 1
    assert stored(models.Finding, *DEFECT) == [
        ("girth_weld", -3.048, None, None, None, ""),
        ("metal_loss", 30.48, 0.00508, 0.0508, 135, "external"),
        ("feature", 30.48, None, None, None, ""),
        ("girth_weld", 60.96, None, None, None, ""),
        ("metal_loss", 76.2, 0.000635, 0.0254, 0, "internal"),
    ]
    run = models.Inspection.objects.get()
    assert (run.inspected_on, run.survey_type, run.kp_start_m) == (date(2015, 5, 6), "in_line", -3.048)
    assert bring("findings", book, asset="N").unchanged == 5


POF = (
    "Log distance (m),Feature type,Feature identification,Wall thickness (mm),Peak depth (%)\n"
    "1,WELD,,10,\n2,ANOM,CORR,,30\n3,ANOM,DENT,,2\n4,ANOM,CRAC,,20\n5,ANOM,GOUG,,\n6,Anomaly,Dent with metal loss,,15\n"
)


def test_the_identification_says_what_an_anomaly_is(survey):
    assert "“ANOM / LAMI” has no depth" in said(survey(POF + "7,ANOM,LAMI,,\n").warnings)
    assert stored(models.Finding, "kind", "defect_depth_m", "dent_depth_m") == [
        *(("girth_weld", None, None), ("metal_loss", 0.003, None), ("dent", None, 0.012)),
        *(("crack", 0.002, None), ("metal_loss", None, None), ("dent", 0.0015, None), ("feature", None, None)),
    ]


@pytest.mark.parametrize("name", ["DENP", "Deformation", "Wrinkle", "Ovality"])
def test_a_misshapen_pipe_is_not_taken_for_shallow_metal_loss(survey, name):
    survey(f"{POF.splitlines()[0]}\n2,ANOM,{name},10,8\n")
    assert stored(models.Finding, "kind", "defect_depth_m", "dent_depth_m") == [("dent", None, 0.048)]


@pytest.mark.parametrize("depths", ["Depth (mean) [%],Depth (max) [%]", "d (mean) [%],d (peak) [%]", "x,Wall loss %"])
def test_the_peak_depth_counts_and_not_the_mean(survey, depths):
    survey(f"Log distance (m),Feature type,{depths}\n2,Corrosion,20,70\n")
    assert stored(models.Finding, "defect_depth_m") == [(0.014,)]


def test_two_columns_of_depths_must_be_told_apart(survey):
    content = "Log distance (m),Feature type,Depth (2015) [%],Depth (2020) [%]\n2,Corrosion,20,70\n"
    assert "both give defect_depth_m" in said(survey(content, refused=True).problems)
    survey(content, mapping={"columns": {"Depth (2015) [%]": ""}})
    assert stored(models.Finding, "defect_depth_m") == [(0.014,)]


def test_a_dents_depth_waits_for_the_diameter(survey):
    assert "outer_diameter_m" in said(survey(POF, asset="N").warnings)
    assert models.Finding.objects.get(kp_m=3).dent_depth_m is None


def test_damage_with_no_depth_is_not_a_plain_feature(survey):
    names = ("Gouge", "Buckle", "Buckle arrestor", "Lack of fusion")
    survey("Odometer (m),Event\n" + "".join(f"{at},{name}\n" for at, name in enumerate(names)))
    assert stored(models.Finding, "kind") == [("metal_loss",), ("dent",), ("feature",), ("crack",)]
    assert "metal_loss" not in models.Inspection.objects.get().covered_kinds


def test_a_series_whose_time_is_in_parts(bring):
    bring("waves", "Año;Mes;Día;Hora;Minuto;VHM0 (m)\n2020;1;31;6;5;2,5\n2020;1;31;24;0;3\n")
    assert stored(models.WaveObservation, "time", "significant_wave_height_m") == [
        (datetime(2020, 1, 31, 6, 5, tzinfo=UTC), 2.5),
        (datetime(2020, 2, 1, tzinfo=UTC), 3),
    ]


def test_damage_finds_a_storm_by_its_name_and_season(bring):
    for year in (1981, 2005):
        models.Storm.objects.create(code=f"AL12{year}", name="KATRINA", began_on=date(year, 8, 23))
    content = "Date,Storm\n2005-08-29,Katrina\n1999-10-30,Katrina\n"
    assert "is taken as the storm KATRINA (AL122005)" in said(bring("damage", content).warnings)
    assert stored(models.DamageRecord, "storm__code") == [("AL122005",), ("Katrina",)]
    assert bring("damage", content).unchanged == 2


def test_only_a_whole_tally_supersedes_older_findings(survey):
    def standing():
        line = models.Pipeline.objects.get(code="L").pk
        return sorted(each.kp_m for each in load_as_found([line], date(2025, 1, 1))[line].standing("metal_loss"))

    survey("kind,kp_m\nmetal_loss,4.5\nmetal_loss,900\n", given={"inspected_on": "2010-01-01"})
    survey(POF + "7,ANOM,CORR,,deep\n", skip_bad_rows=True)
    assert standing() == [2, 4.5, 5, 900]
    survey(POF)
    assert standing() == [2, 5, 900]


def test_a_mapping_whose_columns_change_meaning_by_row(survey):
    mapping = {
        "format": "tally",
        "columns": {"Dist": "kp (mm)", "Max": "defect_depth (%)", "From": "angle (h.mm)", "To": "angle (h.mm)"},
        "rules": [
            {"when": {"Class": "0"}, "set": {"kind": "girth_weld"}},
            {"when": {"Class": "3"}, "columns": {"Max": "wall_thickness (0.1 mm)"}},
        ],
    }
    survey("Dist;Class;Max;From;To\n\n0;0;;;\n50;3;150;;\n900;2; 20,0 ;11,30;1,30\n", mapping=mapping)
    assert stored(models.Finding, "kind", "kp_m", "defect_depth_m", "angle_deg") == [
        *(("girth_weld", 0, None, None), ("feature", 0.05, None, None), ("metal_loss", 0.9, 0.003, 15))
    ]


# Spans, grids and scatter tables


@pytest.mark.parametrize(
    "content",
    [
        "Span No.,Start KP (km),End KP (km),Length (m),Max Height (m)\n1,1.250,1.275,25,0.5\n",
        "KP inicial;KP final;Altura (cm)\n1+275;1+250;50\n",
        "KP (m),Span length (m),Gap (m)\n1250,25,0.5\n",
    ],
)
def test_span_listings(survey, content):
    survey(content)
    assert stored(models.Finding, "kind", "kp_m", "span_length_m", "gap_m") == [("free_span", 1250, 25, 0.5)]


def test_a_span_whose_length_disagrees_with_its_ends(survey):
    assert "differs" in said(survey("Start KP (m),End KP (m),Span length (m)\n100,160,25\n", refused=True).problems)


def test_a_grid_needs_its_unit_and_takes_its_place(survey):
    grid = {"Sheet1": [[None, 0, 2], [0, 0.6, 0.5], [2, None, 0.4]]}
    assert "--length-unit" in said(survey(grid, refused=True).problems)
    survey(grid, mapping={"length_unit": "in"}, given={"kp_m": "1+000"})
    assert stored(models.Finding, "kp_m", "arc_m", "wall_thickness_m") == [
        *((1000, 0, 0.01524), (1000, 0.0508, 0.0127), (1000.0508, 0.0508, 0.01016))
    ]


def test_a_grid_round_the_clock(survey):
    survey("mm;12:00;6:00;Min\n50;12,5;9;9\n")
    assert stored(models.Finding, "kp_m", "angle_deg", "wall_thickness_m") == [(0.05, 0, 0.0125), (0.05, 180, 0.009)]


@pytest.mark.parametrize(
    "grid", ["mm,,2,4\n0,9,8,9\n", "mm,0,,4\n0,9,3,9\n", "mm,0,2\n0,9,9\n,3,9\n", "mm,0,2\n0,9,9\nx,3,9\n4,9,9\n"]
)
def test_no_reading_is_lost_for_want_of_a_label(survey, grid):
    assert "no position" in said(survey(grid, mapping={"length_unit": "mm"}, refused=True).problems)


@pytest.mark.parametrize(
    ("table", "factor", "assumed"),
    [
        ("HS/TP,4-6 | 40%,6-8 | 60%\n1.0-2.0 | 70%,10,60\n0-1 | 30%,30,0\n", 1, []),
        ('Hs,5,7\n0.5,"3,000.0",-\n1.5,1E3,6000\n', 1, ["peak_period_s"]),
        ("Tp \\ Hs;0-1;1-2;Total\n4-6;0,3;0,1;0,4\n6-8;0;0,6;0,6\nTotal;0,3;0,7;1\n", 1, []),
        ("Hs/Tz,5,7\n0.5,30,0\n1.5,10,60\n", 1.286, ["peak_period_s"]),
    ],
)
def test_scatter_tables(bring, lines, table, factor, assumed):
    bring("scatter", table, given={"field": "F"})
    cells = models.ScatterCell.objects.filter(probability__gt=0)
    assert list(cells.values_list("significant_wave_height_m", "peak_period_s", "probability")) == [
        approx(each) for each in ((0.5, 5 * factor, 0.3), (1.5, 5 * factor, 0.1), (1.5, 7 * factor, 0.6))
    ]
    assert cells[0].assumed == assumed


@pytest.mark.parametrize("table", ["Hs/Tp,<4,4-5,5-6\n0-1,1,2,3\n", "Hs/Tp,4-5,5-6\n0-1,1,2\n>1,3,4\n"])
def test_an_open_class_has_no_centre(bring, lines, table):
    assert "range such as" in said(bring("scatter", table, given={"field": "F"}, refused=True).problems)


# Storm tracks and buoys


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


# Incident reports


@pytest.mark.parametrize(
    "content",
    [
        {
            "Fields": [["Field name", "Meaning"], ["RPTID", "The report's number"]],
            "Data": [
                ["RPTID", "IDATE", "SHORE", "TOTAL_COST", "MAP_CAUSE", "MAP_SUBCAUSE", "NARRATIVE"],
                [19990001, date(1999, 3, 4), "YES", 190_000, "CORROSION", "INTERNAL", "Null"],
            ],
        },
        "RPTID,IDATE,OFFSHORE_TEXT,TOTAL_COST,MAP_CAUSE,MAP_SUBCAUSE\n19990001,3/4/99,OFFSHORE,190000,CORROSION,INTERNAL\n"
        "A footnote,,,,,\n",
        "RPTID;IDATE;OFFSHORE;TOTAL_COST;MAP_CAUSE;MAP_SUBCAUSE\n19990001;19990304;YES;190.000,00;CORROSION;INTERNAL\n",
        "REPORT_NUMBER\tLOCAL_DATETIME\tON_OFF_SHORE\tPRPTY\tCAUSE\tCAUSE_DETAILS\n"
        "19990001\t3/4/1999 1:30:00 PM\tOFFSHORE\t190000\tCORROSION FAILURE\tINTERNAL CORROSION\n",
    ],
    ids=["1986", "2002", "saved again", "2010"],
)
def test_incident_forms(bring, content):
    bring("damage", content)
    assert stored(models.DamageRecord, "occurred_on", "offshore", "cost_usd", "cause", "asset") == [
        (date(1999, 3, 4), True, 190_000, "internal_corrosion", None)
    ]
    assert "Null" not in models.DamageRecord.objects.get().notes


def test_a_doubtful_position_stays_as_text_until_the_report_is_revised(bring):
    form = "RPTID,IDATE,OFFSHORE,LATITUDE,LONGITUDE\n20050001,8/29/05,YES,28 15 {},90 30\n"
    assert "doubtful" in said(bring("damage", form.format(75)).warnings)
    assert stored(models.DamageRecord, "latitude_deg", "notes") == [(None, "LATITUDE: 28 15 75; LONGITUDE: 90 30")]
    assert bring("damage", form.format(36)).updated == 1
    assert stored(models.DamageRecord, "latitude_deg", "longitude_deg") == [(28.26, -90.5)]


# Registers and map files


def shapefile_of(fields, records, epsg):
    import pyproj
    import shapefile

    parts = {ending: io.BytesIO() for ending in ("shp", "shx", "dbf")}
    with shapefile.Writer(**parts) as writer:
        for name in fields:
            writer.field(name, "C")
        for shape, *values in records:
            writer.shape(shape)
            writer.record(*values)
    system = {"data/layer.prj": pyproj.CRS(epsg).to_wkt("WKT1_ESRI")}
    return zipped({f"data/layer.{ending}": part.getvalue() for ending, part in parts.items()} | system)


def test_bsee_structures_from_the_shapefile_and_then_the_table(bring):
    fields = ("COMPLEX_ID", "STRUCTURE_", "STRUCTURE1", "INSTALL_DA", "REMOVAL_DA")
    point = {"type": "Point", "coordinates": [-90.5, 28.5]}
    bring("platforms", shapefile_of(fields, [(point, "77", "1", "A", "1/1/1980", "3/4/2006")], 4267))
    columns = ("code", "latitude_deg", "datum", "removed_on", "assumed", "platform_type", "water_depth_m")
    facts = ("77-1", 28.5, "NAD27", date(2006, 3, 4), ["installed_on"])
    assert stored(models.Platform, *columns) == [(*facts, "", None)]
    bring("platforms", "COMPLEX_ID_NUM,STRUCTURE_NUMBER,STRUC_TYPE_CODE,WATER_DEPTH\n77.0,1.0,SPAR,1000\n")
    assert stored(models.Platform, *columns) == [(*facts, "spar", 304.8)]


def test_bsee_deepwater_platforms(bring):
    bring("platforms", "Area,Block,Well Name,Manned 24 Hrs,Water Depth (ft)\nGC,   9,A-Sample,YES,5000\n")
    assert stored(models.Platform, "code", "manned", "water_depth_m") == [("GC 9 A-Sample", True, 1524)]


def test_bsee_segments_and_points_out_of_order(bring):
    header = "Segment Number,Originating Area Code,Originating Block Number,Install Date,Status Code,Segment Length\n"
    assert bring("pipelines", header + "7,EI,  207,6/10/1970,ABN,1000\n" * 2 + "8,SS,1,,PROP,0\n").skipped == 1
    assert stored(models.Pipeline, "code", "starts_at", "installed_on", "status", "length_m") == [
        ("7", "EI 207", date(1970, 6, 10), "abandoned", 304.8),
        ("8", "SS 1", None, "planned", None),
    ]
    bring(
        "routes",
        "Segment Number,Point Sequence Number,Latitude,Longitude,NAD Year Code\n7,2,29,-89,27\n7,1,28,-89,83\n",
    )
    assert list(models.RoutePoint.objects.values_list("latitude_deg", "datum")) == [(28, "NAD83"), (29, "NAD27")]


def test_a_register_that_a_spanish_spreadsheet_has_saved_again(bring):
    content = "Segment Number;Status Code;Install Date;Segment Length\n1;ACT;25/03/1990;2,5\n2;ACT;04/03/1990;1.000\n"
    bring("pipelines", content)
    assert stored(models.Pipeline, "installed_on", "length_m")[1] == (date(1990, 3, 4), 304.8)


def test_sodir_lines_routes_and_facilities(bring):
    content = (
        "\ufeffpplName,pplNpdidPipeline,pplCurrentPhase,pplMedium,pipGeometryWKT\n"
        '"30"" Gas A, B",1,IN SERVICE,Gas,"MULTILINESTRING ((2 58,2 59),(2 57.5,2 58))"\n'
        "C,2,FUTURE,Oil,LINESTRING EMPTY\n"
    )
    bring("pipelines", content)
    assert stored(models.Pipeline, "name", "status", "product") == [
        ('30" Gas A, B', "in_service", "gas"),
        ("C", "planned", "oil"),
    ]
    bring("routes", content)
    assert stored(models.RoutePoint, "longitude_deg", "latitude_deg", "datum") == [
        (2, north, "ED50") for north in (57.5, 58, 59)
    ]
    axes = ",".join(f"fcl{axis}{part}" for axis in ("Ns", "Ew") for part in ("Deg", "Min", "Sec", "Code"))
    bring("platforms", f"fclNpdidFacility,fclWaterDepth,{axes}\n9,70,56,30,36.0,N,3,15,0,E\n")
    assert stored(models.Platform, "latitude_deg", "longitude_deg", "water_depth_m") == [(56.51, 3.25, 70)]


def map_file(name):
    import pyproj

    geometry = {"type": "LineString", "coordinates": LINE}
    points = " ".join(f"{east},{north},0" for east, north in LINE)
    kml = (
        '<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2"><Document><Folder><Placemark><name>N</name>'
        f"<LineString><coordinates>\n{points}\n</coordinates></LineString></Placemark></Folder></Document></kml>"
    )
    if name == "shapefile":
        grid = [pyproj.Proj("EPSG:32615")(*point) for point in LINE]
        return shapefile_of(["NAME"], [({**geometry, "coordinates": grid}, "N")], 32615)
    feature = {"type": "Feature", "properties": {"name": "N"}, "geometry": geometry}
    return {"kml": kml.encode(), "kmz": zipped({"doc.kml": kml}), "geojson": json.dumps(feature).encode()}[name]


@pytest.mark.parametrize("name", ["shapefile", "kml", "kmz", "geojson"])
def test_a_route_from_a_map_file(bring, lines, name):
    content = map_file(name)
    assert "cut short" in said(bring("routes", content[:-30], refused=True).problems)
    bring("routes", content)
    assert stored(models.RoutePoint, "longitude_deg", "latitude_deg", "datum") == [(*point, "WGS 84") for point in LINE]


@pytest.mark.parametrize("ending", [".geojson", ".kml"])
def test_a_route_goes_out_in_wgs84_and_comes_back_in_its_own_datum(bring, lines, tmp_path, ending):
    bring("routes", "pipeline,sequence,lat,lon,datum\nN,10,28.5,-90.5,NAD27\nN,20,28.6,-90.4,NAD27\n")
    export_file("routes", path := tmp_path / f"route{ending}")
    assert import_file("routes", path).unchanged == 2
    if ending == ".geojson":
        east, north = json.loads(path.read_bytes())["features"][0]["geometry"]["coordinates"][0]
        # In the northern Gulf, NAD27 lies some 25 m south of WGS 84.
        assert east == approx(-90.5, abs=3e-4) and 15 < (north - 28.5) * 111_000 < 45
