"""Real files of agencies and vendors, against facts that were counted in them by other means."""

import csv
import json
import re
from collections import Counter
from datetime import UTC, date, datetime
from pathlib import Path

import pytest
from django.db.models import Avg, Count, F, Max, Min, Q, Sum
from pytest import approx

from assets import models
from assets.transfer import Mapping, import_file

ROOT = Path(__file__).parents[3]
PUBLIC = ROOT.parent / "shared" / "data" / "public"
FOOT, INCH, KNOT, PSI = 0.3048, 0.0254, 1852 / 3600, 6894.757
DEPTH = 100 * F("defect_depth_m") / F("wall_thickness_m")
HS = "significant_wave_height_m"

pytestmark = [pytest.mark.skipif(not PUBLIC.is_dir(), reason="The public specimens are absent."), pytest.mark.django_db]


def load(kind, name, **options):
    outcome = import_file(kind, PUBLIC / name, **options)
    assert not outcome.refused, outcome.problems[:3]
    return outcome


def figures(records, *aggregates):
    return list(records.aggregate(**{f"n{place}": each for place, each in enumerate(aggregates)}).values())


def deepest_in_notes(heading):
    notes = " ".join(models.Pipeline.objects.values_list("notes", flat=True))
    return max(map(int, re.findall(rf"{re.escape(heading)}: (\d+)", notes)))


@pytest.mark.parametrize(
    ("sheet", "counts", "deepest"),
    [
        ("2007", [2446, 1603, 711, 11_376], (67, 18_814.52, 7, 23)),
        ("2015", [3678, 1607, 1768, 32_301], (85, 23_785.78, 5, 17)),
        ("2022", [5233, 1619, 2638, 52_004], (79, 44_872.89, 8, 5)),
    ],
)
def test_three_vendors_tallies(sheet, counts, deepest):
    models.Pipeline.objects.create(code="L")
    load("findings", "ili/ILIDataV2.xlsx", asset="L", sheet=sheet)
    found = models.Finding.objects.annotate(depth=DEPTH)
    assert figures(
        found, Count("pk"), Count("pk", filter=Q(kind="girth_weld")), Count("depth"), Sum("depth")
    ) == approx(counts)
    worst, (percent, feet, hour, minute) = found.exclude(depth=None).latest("depth"), deepest
    assert (worst.depth, worst.kp_m, worst.angle_deg) == approx((percent, feet * FOOT, hour * 30 + minute / 2))
    run = models.Inspection.objects.get()
    assert (run.inspected_on.year, run.survey_type) == (int(sheet), "in_line")
    assert "metal_loss" in run.covered_kinds and run.kp_start_m < 0 < 57_000 * FOOT < run.kp_end_m
    if sheet == "2007":
        again = load("findings", "ili/ILIDataV2_2007.csv", asset="L", given={"inspected_on": "2007-06-19"})
        assert (again.created, again.updated, again.unchanged) == (0, 0, 2446)
    if sheet == "2022":
        over = found.filter(reported_erf__gte=1)
        assert figures(over, Count("pk"), Max("reported_erf")) == approx([17, 1.369], abs=5e-4)
        burst = "reported_burst_pressure_pa"
        assert figures(found, Count(burst), Min(burst) / PSI) == approx([2636, 1040.2], abs=0.05)
        assert (worst.defect_length_m / INCH, getattr(worst, burst) / PSI) == approx((1.8, 1776.4), abs=0.05)


@pytest.mark.slow
def test_the_metric_tally_through_the_mapping_in_the_manual():
    models.Pipeline.objects.create(code="L")
    mapping = Mapping.from_json(json.loads((ROOT / "docs" / "mappings" / "pipeline-csv.json").read_bytes()))
    outcome = load("findings", "ili/infotech.csv", asset="L", given={"inspected_on": "2020-01-01"}, mapping=mapping)
    found = models.Finding.objects.annotate(depth=DEPTH)
    assert outcome.created == 30_897
    assert figures(found, Count("pk", filter=Q(kind="girth_weld")), Max("kp_m")) == approx([11_877, 130_111.9])
    corrosion = found.filter(kind="metal_loss", feature_type="Коррозия")
    assert figures(corrosion, Count("pk"), Sum("depth"), Max("depth")) == approx([1040, 11_984, 21])
    assert corrosion.get(kp_m=113_389.37).depth == approx(21)


def test_incident_forms():
    corrosion = Q(cause__endswith="corrosion")
    natural = Q(cause__in=("storm_loads", "mudslide", "natural_force"))
    placed = Q(latitude_deg__isnull=False) | Q(notes__contains="LATITUDE: ")
    counted = {}
    for name in ("gtgg1986to2001.xlsx", "gtgg2002to2009.csv", "hl2002to2009.csv", "gtggungs2010toPresent.xlsx"):
        outcome = load("damage", f"phmsa/{name}")
        offshore = models.DamageRecord.objects.filter(origin=outcome.origin, offshore=True)
        tests = (placed, corrosion, Q(cause="internal_corrosion"), natural)
        counts = figures(offshore, Count("pk"), Sum("cost_usd"), *(Count("pk", filter=each) for each in tests))
        counted[name[:8]] = (outcome.created, *counts)
    assert counted["gtgg1986"][:5] == (344, 239, 69_972_636, 0, 100)
    assert counted["gtgg2002"] == (366, 292, 646_723_245, 267, 122, 111, 81)
    assert counted["hl2002to"][:4] == (362, 65, 149_600_626, 8) and counted["hl2002to"][-1] == 27
    assert counted["gtggungs"][:6] == (324, 194, 236_508_082, 194, 133, 116)

    offshore = models.DamageRecord.objects.filter(offshore=True)
    assert list(offshore.order_by("-cost_usd").values_list("cost_usd", flat=True)[:2]) == [100_054_277, 61_000_000]
    assert offshore.filter(notes__icontains="andrew", origin__file_name__contains="1986").count() == 4
    stories = offshore.filter(origin__file_name__contains="2002to").values_list("notes", flat=True)
    names = ("lili", "ivan", "katrina", "rita", "gustav", "ike")
    assert [sum(bool(re.search(rf"\b{name}\b", each.lower())) for each in stories) for name in names] == [
        *(6, 14, 21, 33, 4, 31)
    ]
    with (PUBLIC / "phmsa" / "storm-damage-positions.csv").open() as stream:
        for row in csv.DictReader(stream):
            places = offshore.filter(source__endswith=row["report_id"]).values_list("latitude_deg", "longitude_deg")
            assert approx((float(row["latitude_deg"]), float(row["longitude_deg"])), abs=1e-5) in list(places)
    positions = load("damage", "phmsa/storm-damage-positions.csv").origin
    storms = models.DamageRecord.objects.filter(origin=positions).values_list("storm__code", flat=True)
    assert Counter(storms) == {"AL092004": 7, "AL122005": 11, "AL182005": 22}


def test_twelve_gulf_storms():
    fixes = models.StormFix.objects.all()
    assert load("storms", "hurdat2/hurdat2-twelve-gulf-storms.txt").created == 632
    summary = (
        Count("pk"),
        Max("max_wind_m_s") / KNOT,
        Min("central_pressure_pa") / 100,
        Count("pk", filter=Q(landfall=True)),
    )
    for code, name, *facts in (
        ("AL071956", "FLOSSY", 52, 80, 974, 2),
        ("AL031961", "CARLA", 60, 125, 927, 1),
        ("AL041992", "ANDREW", 52, 150, 922, 5),
        ("AL171995", "OPAL", 39, 130, 916, 1),
        ("AL191995", "ROXANNE", 56, 100, 956, 1),
        ("AL132002", "LILI", 57, 125, 938, 4),
        ("AL092004", "IVAN", 94, 145, 910, 2),
        ("AL122005", "KATRINA", 34, 150, 902, 3),
        ("AL182005", "RITA", 36, 155, 895, 1),
        ("AL072008", "GUSTAV", 50, 135, 941, 6),
        ("AL092008", "IKE", 62, 125, 935, 4),
        ("AL092021", "IDA", 40, 130, 929, 3),
    ):
        assert figures(fixes.filter(storm__code=code, storm__name=name), *summary) == approx(facts)


@pytest.mark.slow
def test_the_atlantic_best_track():
    fixes = models.StormFix.objects.all()
    load("storms", "hurdat2/hurdat2-twelve-gulf-storms.txt")
    outcome = load("storms", "hurdat2/hurdat2-atlantic-1851-2024.txt")
    assert (outcome.created, outcome.unchanged, models.Storm.objects.count()) == (55_230 - 632, 632, 1991)
    tests = (Q(longitude_deg__gt=0), Q(longitude_deg=-99), Q(max_wind_m_s=None))
    # One of the 120 eastern longitudes is 0.0E.
    assert [fixes.filter(each).count() for each in tests] == [120 - 1, 27, 57]
    assert sum(bool(time.hour % 6 or time.minute) for time in fixes.values_list("time", flat=True)) == 1056
    strongest = fixes.exclude(max_wind_m_s=None).latest("max_wind_m_s")
    assert (strongest.storm.code, strongest.max_wind_m_s / KNOT) == ("AL041980", approx(165))
    assert models.Storm.objects.filter(name="KATRINA").count() == 3


def test_both_layouts_of_ibtracs():
    fixes, wind = models.StormFix.objects, Max("max_wind_m_s") / KNOT
    assert load("storms", "ibtracs/ibtracs.ACTIVE.list.v04r01.csv").created == 197
    assert figures(fixes, Count("storm", distinct=True), wind) == approx([5, 125])
    assert figures(fixes.filter(storm__name="KIKO"), wind) == approx([125])
    assert load("storms", "ibtracs/Year.2015.ibtracs_wmo.v03r10.csv").created == 3477
    assert models.Storm.objects.count() == 5 + 100
    assert figures(fixes.filter(storm__name="JOAQUIN"), Count("pk"), wind) == approx([76, 135])


def test_bsee_structures():
    platforms = models.Platform.objects.all()
    assert load("platforms", "bsee/mv_platstruc_structures_first100.csv").created == 100
    assert Counter(platforms.values_list("platform_type", flat=True)) == {"fixed": 78 + 12 + 9, "other": 1}
    assert figures(platforms, Sum("water_depth_m") / FOOT, Count("removed_on")) == approx([11_719, 72])

    load("platforms", "bsee/Platform.zip")
    assert [platforms.filter(each).count() for each in (Q(), Q(removed_on=None), Q(installed_on=None))] == [
        *(7317, 1567, 232)
    ]
    katrina = date(2005, 8, 29)
    assert platforms.filter(installed_on__lte=katrina).exclude(removed_on__lte=katrina).count() == 3890
    assert platforms.filter(installed_on__month=1, installed_on__day=1).count() == 4902
    perdido = platforms.get(code="2008-1")
    assert (perdido.latitude_deg, perdido.longitude_deg) == approx((26.12890, -94.89791), abs=5e-6)
    assert perdido.datum == "NAD27"

    deep = platforms.filter(origin=load("platforms", "bsee/PermanentPlatforms.csv").origin)
    depth = F("water_depth_m") / FOOT
    assert figures(deep, Count("pk"), Min(depth), Max(depth)) == approx([59, 1000, 9560])
    assert deep.get(name__contains="Hoover").water_depth_m == approx(4825 * FOOT)


@pytest.mark.slow
def test_bsee_segments_and_their_routes():
    outcome, lines = load("pipelines", "bsee/PipelinePermitsSegments.csv"), models.Pipeline.objects
    assert (outcome.created, outcome.skipped) == (18_531, 5)
    assert lines.filter(notes__startswith="Status Code: ABN;").count() == 9100
    assert deepest_in_notes("Max Water Depth (feet)") == 9700
    # The file's totals count its five repeated rows: two active, three with no date, and 192,930 ft.
    assert (lines.filter(status="in_service").count(), lines.filter(installed_on=None).count()) == (3641 - 2, 6495 - 3)
    assert figures(lines, Sum("length_m") / FOOT) == approx([271_818_100 - 192_930], rel=1e-9)

    outcome, points = (
        load("routes", "bsee/PipelineLocation_2017_2020.csv", skip_bad_rows=True),
        models.RoutePoint.objects,
    )
    assert outcome.created + outcome.skipped == 42_600
    assert {remark.message for remark in outcome.problems} == {
        "No such pipeline: “900001”. Correct it, or import it first."
    }
    assert figures(points, Count("pipeline", distinct=True), Count("pk", filter=Q(pipeline__code="19659"))) == [
        697,
        1450,
    ]
    assert points.filter(notes="RISER").count() == 208
    assert list(points.filter(pipeline__code="158").values_list("sequence", "datum")[:2]) == [
        (1, "NAD27"),
        (2, "NAD27"),
    ]


def test_sodir_trunk_lines():
    lines = models.Pipeline.objects
    assert load("pipelines", "sodir/pipLine.csv").created == 79
    assert [lines.filter(each).count() for each in (Q(product="gas"), Q(product="oil"), Q(status="in_service"))] == [
        *(56, 14, 66)
    ]
    assert lines.get(code="303866").name == '36" Gas Disconnected, EKOFISK S'
    assert deepest_in_notes("pplWaterDepth") == 1265
    # Six of the 76 LINESTRINGs are EMPTY.
    assert load("routes", "sodir/pipLine.csv").skipped == 6
    count, south, east = figures(
        models.RoutePoint.objects, Count("pipeline", distinct=True), Min("latitude_deg"), Max("longitude_deg")
    )
    assert count == 73 and south > 50 and east < 25


@pytest.mark.parametrize(
    ("name", "rows", "valid", "mean", "highest"),
    [
        ("pacific_stdmet_2005.txt", 8743, 8737, 1.9067, 5.85),
        ("pacific_stdmet_2008.txt", 8671, 8665, 1.9769, 8.60),
        ("46097_realtime.txt", 6490, 2164, 2.182, 5.7),
        ("burl1h2010.txt", 8755, 0, None, None),
    ],
)
def test_ndbc_layouts(name, rows, valid, mean, highest):
    outcome = load("waves", f"ndbc/{name}")
    assert (outcome.created + outcome.skipped, outcome.created) == (rows, valid)
    assert figures(models.WaveObservation.objects, Avg(HS), Max(HS)) == approx([mean, highest], abs=5e-4)


def test_the_ndbc_file_of_1998_holds_one_day_three_times():
    outcome, waves = load("waves", "ndbc/pacific_stdmet_1998.txt"), models.WaveObservation.objects
    assert (outcome.created + outcome.skipped, outcome.created) == (4656, 4511 - 48)
    (total, highest), (repeated,) = (
        figures(waves, Sum(HS), Max(HS)),
        figures(waves.filter(time__date="1998-08-27"), Sum(HS)),
    )
    assert ((total + 2 * repeated) / 4511, highest) == approx((2.4506, 7.34), abs=5e-5)


@pytest.mark.slow
def test_ten_years_at_buoy_42001():
    load("waves", "ndbc/42001_hs_tz_1996-2005.txt")
    waves = models.WaveObservation.objects.filter(station="42001")
    assert figures(waves, Count("pk"), Avg(HS)) == approx([81_749, 1.0975], abs=5e-5)
    lili = waves.latest(HS)
    assert (lili.time, getattr(lili, HS)) == (datetime(2002, 10, 2, 21, tzinfo=UTC), 11.246)
    ivan, katrina = (waves.filter(time__year=year, time__month=month) for year, month in ((2004, 9), (2005, 8)))
    assert figures(ivan, Max(HS)) + figures(katrina, Max(HS)) == [8.7944, 7.4631]


@pytest.mark.parametrize(
    ("name", "cells", "share"), [("rec34_rev2.csv", 20 * 16, 0.1275082), ("Hs_Tp_scatter.csv", 14 * 21, 6.78 / 99.92)]
)
def test_scatter_tables(name, cells, share):
    models.Field.objects.create(name="F")
    assert load("scatter", f"wave-scatter/{name}", given={"field": "F"}).created == cells
    largest = models.ScatterCell.objects.latest("probability")
    assert (getattr(largest, HS), largest.peak_period_s, largest.probability) == approx((1.5, 6.5, share))
    assert figures(models.ScatterCell.objects, Sum("probability")) == approx([1])


@pytest.mark.parametrize(
    ("name", "count", "least", "mean"),
    [
        ("area1", 224, (0.565, 14, 14), 0.6302),
        ("area3", 1200, (0.488, 11, 1), 0.6336),
        ("16in", 306, (0.878, 6, 29), 0.9687),
    ],
)
def test_grids_of_wall_readings(name, count, least, mean):
    models.Pipeline.objects.create(code="L")
    options = {"asset": "L", "given": {"inspected_on": "2020-01-01"}, "mapping": Mapping(length_unit="in")}
    load("findings", f"ut-grid/gas_export_{name}_grid.xlsx", **options)
    readings = models.Finding.objects.filter(kind="wall_reading")
    assert figures(readings, Count("pk"), Avg("wall_thickness_m") / INCH) == approx([count, mean], abs=5e-5)
    thinnest = readings.order_by("wall_thickness_m", "pk").values_list("wall_thickness_m", "kp_m", "arc_m")[0]
    assert [each / INCH for each in thinnest] == approx(least)
