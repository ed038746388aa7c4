"""Small made-up registers and map files, in the agencies' layouts."""

import io
import json
from datetime import date

import pytest
from pytest import approx

from assets import models
from assets.transfer import export_file, import_file
from tests.assets.transfer.sheets import said, stored, zipped

LINE = [[-92.5, 19.5], [-92.25, 19.75], [-92.0, 19.8]]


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
