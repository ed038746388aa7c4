"""Zipped shapefiles, GeoJSON and KML, read as a sheet with one row for each feature and written for routes."""

import io
import json
import struct
import zipfile
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path, PurePosixPath
from typing import Any

from django.utils.translation import gettext as _

from assets.datums import WGS84, datum_name, to_wgs84
from assets.transfer import limits
from assets.transfer.outcome import Unusable
from assets.transfer.table import Sheet

# The property in which an exported route keeps its points' own numbers and datums.
STORED_POINTS = "stored_points"
_KML = "http://www.opengis.net/kml/2.2"


@dataclass(eq=False)
class Shape:
    """A point, or the pieces of a line, as longitudes and latitudes."""

    parts: list[list[tuple[float, float]]]

    def __str__(self) -> str:
        return " ".join(f"{value:.5f}" for value in self.parts[0][0])


def _damaged(format_name: str) -> Unusable:
    return Unusable(_("The file is damaged or cut short, or is not %(format)s.") % {"format": format_name})


def _sheet(name: str, features: list[tuple[dict[str, Any], Any]], crs: Any, datum: str) -> Sheet:
    """`features` holds each one's attributes and its geometry in GeoJSON's form."""
    names = list(dict.fromkeys(key for attributes, _geometry in features for key in attributes))
    limits.check_shape(len(features), len(names))
    unproject = None
    if crs is not None:
        import pyproj

        datum = datum_name(crs)
        if crs.is_projected:
            unproject = pyproj.Transformer.from_crs(crs, crs.geodetic_crs, always_xy=True).transform
    rows: list[list[Any]] = [[*names, "geometry"]]
    for attributes, geometry in features:
        parts = [[(float(x), float(y)) for x, y, *_height in part] for part in _parts(geometry) if part]
        parts = [[unproject(*point) for point in part] for part in parts] if unproject else parts
        rows.append([*(_cell(attributes.get(key)) for key in names), Shape(parts) if parts else ""])
    return Sheet(name, lambda: iter(rows), datum=datum, header_row=1)


def _parts(geometry: Any) -> list[Any]:
    kind, points = (geometry or {}).get("type"), (geometry or {}).get("coordinates")
    if kind == "GeometryCollection":
        return [part for each in geometry["geometries"] for part in _parts(each)]
    return {"Point": [points and [points]], "LineString": [points], "MultiLineString": points}.get(kind) or []  # type: ignore[arg-type]


def _cell(value: Any) -> Any:
    return "" if value is None else json.dumps(value) if isinstance(value, list | dict) else value


def geojson_sheet(path: Path) -> Sheet:
    import pyproj

    limits.check_bytes(path.stat().st_size, limits.MAP_BYTES)
    data = path.read_bytes()
    try:
        try:
            document = json.loads(data)
        except UnicodeDecodeError:
            document = json.loads(data.decode("cp1252"))
        listed = {"FeatureCollection": document.get("features"), "Feature": [document]}.get(document["type"])
        features = [
            (
                {
                    **({"id": each["id"]} if "id" in each and not each.get("properties") else {}),
                    **(each.get("properties") or {}),
                },
                each.get("geometry"),
            )
            for each in ([{"geometry": document}] if listed is None else listed)
        ]
        # Files from before RFC 7946 may name another system.
        crs = document.get("crs") and pyproj.CRS(document["crs"]["properties"]["name"])
        return _sheet("", features, crs or None, WGS84)
    except (ValueError, LookupError, TypeError, AttributeError, RuntimeError, OverflowError):
        raise _damaged("GeoJSON") from None


def kml_sheet(data: bytes) -> Sheet:
    from lxml import etree

    try:
        root = etree.fromstring(data.lstrip(), etree.XMLParser(resolve_entities=False, no_network=True))
        if etree.QName(root).localname != "kml":
            raise ValueError
        return _sheet("", [_placemark(each) for each in root.iter("{*}Placemark")], None, WGS84)
    except (etree.XMLSyntaxError, ValueError):
        raise _damaged("KML") from None


def _placemark(placemark: Any) -> tuple[dict[str, Any], Any]:
    attributes = {"name": placemark.findtext("{*}name")}
    attributes |= {each.get("name", ""): each.findtext("{*}value") for each in placemark.iter("{*}Data")}
    attributes |= {each.get("name", ""): each.text for each in placemark.iter("{*}SimpleData")}
    # A line may carry a point too, for its label.
    shapes = list(placemark.iter("{*}LineString")) or list(placemark.iter("{*}Point"))
    written = [",".join(map(str.strip, each.findtext("{*}coordinates", "").split(","))) for each in shapes]
    parts = [[point.split(",") for point in text.split()] for text in written]
    return attributes, {"type": "MultiLineString", "coordinates": parts}


def archived_sheets(archive: zipfile.ZipFile) -> list[Sheet]:
    """The layers of a zipped shapefile, or the drawing in a KMZ."""
    members = {each.filename.lower(): each for each in archive.infolist() if "__MACOSX" not in each.filename}
    limits.check_bytes(sum(each.file_size for each in members.values()), limits.MAP_BYTES)
    layers = [name.removesuffix(".shp") for name in members if name.endswith(".shp")]
    sheets = []
    for layer in layers:
        endings = ("shp", "dbf", "prj", "cpg")
        files = {each: archive.read(members[f"{layer}.{each}"]) for each in endings if f"{layer}.{each}" in members}
        sheets.append(_shapefile_sheet(PurePosixPath(layer).name, files))
    return sheets or [kml_sheet(archive.read(each)) for name, each in members.items() if name.endswith(".kml")][:1]


def _shapefile_sheet(name: str, files: dict[str, bytes]) -> Sheet:
    import pyproj
    import shapefile

    stated = files.get("cpg", b"").decode("ascii", "ignore").strip().removeprefix("ANSI ")
    for encoding in (*([f"cp{stated}" if stated.isdigit() else stated] if stated else []), "utf-8", "cp1252"):
        try:
            reader: Any = shapefile.Reader(
                shp=io.BytesIO(files["shp"]), dbf=io.BytesIO(files["dbf"]), encoding=encoding
            )
            shapes = [shape.__geo_interface__ if shape.points else None for shape in reader.iterShapes()]
            records = [record and record.as_dict() for record in reader.iterRecords(deleted_as_None=True)]
            features = [pair for pair in zip(records, shapes, strict=True) if pair[0] is not None]
            return _sheet(name, features, pyproj.CRS(files["prj"].decode("latin-1")) if "prj" in files else None, "")
        except (ValueError, LookupError, TypeError, RuntimeError, struct.error, shapefile.ShapefileException):
            continue
    raise _damaged(_("a shapefile with its .shp and .dbf"))


def _routes(points: Any) -> list[tuple[dict[str, Any], list[tuple[float, float]]]]:
    columns = ("pipeline__code", "sequence", "longitude_deg", "latitude_deg", "datum")
    routes = []
    for code, rows in groupby(points.order_by("pipeline__code", "sequence").values_list(*columns), lambda row: row[0]):
        stored = [row[1:] for row in rows]
        try:
            line = [to_wgs84(east - 360 * (east > 180), north, datum) for _number, east, north, datum in stored]
        except LookupError as error:
            raise Unusable(f"{code}: {error}") from None
        routes.append(({"pipeline": code, STORED_POINTS: json.dumps(stored)}, line))
    return routes


def write_geojson(path: Path, points: Any) -> None:
    features = [
        {
            "type": "Feature",
            "properties": attributes,
            "geometry": {"type": "LineString", "coordinates": line}
            if line[1:]
            else {"type": "Point", "coordinates": line[0]},
        }
        for attributes, line in _routes(points)
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}), encoding="ascii")


def write_kml(path: Path, points: Any) -> None:
    from lxml import builder, etree

    tag = builder.ElementMaker(namespace=_KML, nsmap={None: _KML})
    placemarks = [
        tag.Placemark(
            tag.name("".join(filter(str.isprintable, attributes["pipeline"]))),
            tag.ExtendedData(tag.Data(tag.value(attributes[STORED_POINTS]), name=STORED_POINTS)),
            tag("LineString" if line[1:] else "Point", tag.coordinates(" ".join(f"{x!r},{y!r}" for x, y in line))),
        )
        for attributes, line in _routes(points)
    ]
    path.write_bytes(etree.tostring(tag.kml(tag.Document(*placemarks)), xml_declaration=True, encoding="UTF-8"))
