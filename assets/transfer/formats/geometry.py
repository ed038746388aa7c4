"""Positions that are not two columns of degrees: the shapes of a map file or of WKT, and UTM."""

import itertools
import json
import math
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from django.db.models import Count, FloatField
from django.utils.translation import gettext as _

from assets.datums import from_utm, to_wgs84
from assets.models import RoutePoint
from assets.models.record import batches
from assets.transfer import limits
from assets.transfer.formats.claiming import Request, add, claim, named, number_in, texts
from assets.transfer.headings import unit_of_heading, words_of
from assets.transfer.links import visible
from assets.transfer.map_files import STORED_POINTS, Shape
from assets.transfer.outcome import Remark, Unusable
from assets.transfer.recognising import name_columns
from assets.transfer.table import Source, Table
from assets.transfer.values import Conversion, as_text
from assets.transfer.vocabulary import folded

_WKT = re.compile(r"(POINT|LINESTRING|MULTILINESTRING) ?(?:ZM|Z|M)? ?\(", re.IGNORECASE)
_AXES = (
    ("easting", "east", "este", "x", "utmx", "xutm", "e"),
    ("northing", "north", "norte", "y", "utmy", "yutm", "n"),
)
_ZONE = ("utmzone", "zone", "zona", "zonautm", "huso")
UTM_HEADINGS = (*_AXES[0][:3], *_AXES[1][:3], *_ZONE)
_GRID = FloatField(name="grid_m")
METRES_PER_DEGREE = 111_195
# The northings at which the letter S could be a band north of the equator as well as the south.
_BAND_S = (3_540_000, 4_430_000)


def _shape(cell: Any) -> Shape | None:
    if isinstance(cell, Shape):
        return cell
    if not isinstance(cell, str) or not _WKT.match(cell) or cell.count("(") != cell.count(")"):
        return None
    with suppress(ValueError, IndexError):
        parts = [[point.split() for point in part.split(",")] for part in re.findall(r"\(([^()]+)\)", cell)]
        return Shape([[(float(point[0]), float(point[1])) for point in part] for part in parts])
    return None


def adapt_shapes(table: Table, request: Request) -> None:
    source = next((each for each in table.sources if not each.mapped and any(map(_shape, each.cells[:20]))), None)
    if source is None:
        return
    source.consumed = True
    shapes = list(map(_shape, source.cells))
    is_route = request.layout.model is RoutePoint
    name_columns(table, request.layout)
    own = "pipeline" if is_route else "code"
    if not table.source_of(own) and not request.given_as(own):
        heading = next(
            (each.heading for name in ("code", "pipeline", "name", "nombre", "id") if (each := named(table, name))),
            None,
        )
        if heading:
            add(table, own, texts(table, heading), heading=heading)
    if is_route:
        _spread_points(table, source, shapes)
        table.steps.append(_refuse_leftovers)
    elif any(shape and len(shape.parts[0]) > 1 for shape in shapes):
        table.warnings.append(Remark(None, source.heading, _("To bring in the lines, import this file as routes too.")))
        return
    elif not table.source_of("latitude_deg"):
        add(table, "longitude_deg", [shape.parts[0][0][0] if shape else "" for shape in shapes], "°", source.heading)
        add(table, "latitude_deg", [shape.parts[0][0][1] if shape else "" for shape in shapes], "°", source.heading)
    if table.datum and not table.source_of("datum") and not request.given_as("datum"):
        add(table, "datum", [table.datum] * len(table.rows))


def _spread_points(table: Table, source: Source, shapes: list[Shape | None]) -> None:
    lines: dict[Any, list[int]] = {}
    pipeline = table.source_of("pipeline")
    for index, shape in enumerate(shapes):
        if shape and len(max(shape.parts, key=len)) > 1:
            lines.setdefault(pipeline.cells[index] if pipeline else "", []).append(index)
        elif shape is None and not re.fullmatch(r"|\w+ EMPTY", as_text(source.cells[index])):
            raise Unusable(_("Expected a line: a LINESTRING or a MULTILINESTRING."), table.rows[index], source.heading)
        else:
            table.warnings.append(Remark(table.rows[index], source.heading, _("Left out: it has no line.")))
    stored, taken, points = texts(table, STORED_POINTS), [], []
    for indices in lines.values():
        line, gap_m = _chained([part for index in indices for part in shapes[index].parts])  # type: ignore[union-attr]
        if gap_m >= 1:
            message = _("The line is in pieces, which are joined end to end. The widest gap is %(gap)s m.")
            table.warnings.append(Remark(table.rows[indices[0]], source.heading, message % {"gap": round(gap_m)}))
        points += _as_stored(stored[indices[0]], line) or [
            (number, *point, table.datum) for number, point in enumerate(line, 1)
        ]
        taken += [indices[0]] * len(line)
        limits.check_shape(len(taken), 1)
    table.left_out -= sum(len(indices) - 1 for indices in lines.values())
    for each in table.sources:
        # A line's other attributes are not its points'.
        if each.target != "pipeline" and not each.mapped:
            each.target, each.ignored = "", True
    table.keep(taken)
    for place, (name, unit) in enumerate(
        (("sequence", ""), ("longitude_deg", "°"), ("latitude_deg", "°"), ("datum", ""))
    ):
        if name != "datum" or table.datum:
            add(table, name, [point[place] for point in points], unit, source.heading)


def _apart_m(one: tuple[float, float], other: tuple[float, float]) -> float:
    east = (one[0] - other[0] + 180) % 360 - 180
    return METRES_PER_DEGREE * math.hypot(east * math.cos(math.radians(one[1])), one[1] - other[1])


def _chained(parts: list[list[tuple[float, float]]]) -> tuple[list[tuple[float, float]], float]:
    """Pieces come in any order and direction. Starting from the longest, join each at the nearest end."""
    if not all(math.isfinite(value) for part in parts for point in part for value in point) or len(parts) > 2000:
        raise Unusable(_("Expected a line: a LINESTRING or a MULTILINESTRING."))
    line, *rest = sorted(parts, key=lambda part: -_apart_m(part[0], part[-1]))
    widest_m = 0.0
    while rest:
        gap_m, place, end, start = min(
            (_apart_m(line[end], part[start]), place, end, start)
            for place, part in enumerate(rest)
            for end in (-1, 0)
            for start in (0, -1)
        )
        onward = rest.pop(place)[:: 1 if start == 0 else -1][gap_m == 0 :]
        line = line + onward if end == -1 else onward[::-1] + line
        widest_m = max(widest_m, gap_m)
    return line, widest_m


def _as_stored(text: str, line: list[tuple[float, float]]) -> list[Any]:
    """Our own export notes each point's number and datum. They hold as long as nobody has redrawn the line."""
    with suppress(ValueError, TypeError, LookupError, RecursionError):
        stored = [
            (int(number), float(east), float(north), str(datum)) for number, east, north, datum in json.loads(text)
        ]
        pairs = zip(stored, line, strict=True)
        if all(_apart_m(to_wgs84(east, north, datum), drawn) < 0.01 for (_number, east, north, datum), drawn in pairs):
            return stored
    return []


def number_points(table: Table, request: Request) -> None:
    """With no column for their order, a line's points follow the rows."""
    name_columns(table, request.layout)
    if table.closed or table.source_of("sequence") or table.source_of("uid") or request.given_as("sequence"):
        return
    table.derived.add("sequence")
    table.steps += [_number_points, _refuse_leftovers]
    table.warnings.append(Remark(None, "sequence", _("The points are taken in the order of the rows.")))


def _number_points(conversion: Conversion) -> None:
    counters: dict[str, Iterator[int]] = defaultdict(lambda: itertools.count(1))
    conversion.rows.values["sequence"] = [next(counters[code]) for code in conversion.rows.column("pipeline")]


def _refuse_leftovers(conversion: Conversion) -> None:
    counts: dict[str, int] = {}
    for code in conversion.rows.column("pipeline"):
        counts[code] = counts.get(code, 0) + 1
    for batch in batches(counts):
        stored = visible(RoutePoint, conversion.user).filter(pipeline__code__in=batch).order_by()
        for code, count in stored.values_list("pipeline__code").annotate(Count("pk")):
            if count > counts[code]:
                message = _("“%(code)s” has a route with more points than this one. Delete that route first.")
                raise Unusable(message % {"code": code})


def adapt_utm(table: Table, request: Request) -> None:
    free = [source for source in table.sources if not source.mapped and not source.fills and not source.target]
    axes = [next((source for source in free if words_of(source.heading) in names), None) for names in _AXES]
    if table.closed or axes[0] is None or axes[1] is None:
        return
    name_columns(table, request.layout)
    if table.source_of("latitude_deg"):
        return
    key = next((key for key in request.given if folded(key) in _ZONE), None)
    given_zone = as_text(request.given.pop(key)) if key else ""
    if not (given_zone or named(table, *_ZONE)) or not (table.source_of("datum") or request.given_as("datum")):
        raise Unusable(_("UTM needs its zone and datum: in columns, or as --set zone=15N --set datum=WGS84."))
    claim(table, "datum", "datum")
    for source in axes:
        source.consumed = True  # type: ignore[union-attr]
    table.derived |= {"latitude_deg", "longitude_deg"}
    table.steps.append(partial(_from_utm, axes, [zone or given_zone for zone in texts(table, *_ZONE)]))


def _from_utm(axes: list[Any], zones: list[str], conversion: Conversion) -> None:
    rows = conversion.rows
    metres = replace(conversion.layout.columns["latitude_deg"], name="grid_m", field=_GRID)
    for source in axes:
        source.unit = unit_of_heading(metres, source.heading) or "m"
    eastings, northings = (conversion.read(source, metres) for source in axes)
    places: list[Any] = [(None, None)] * len(zones)
    for index, (east, north, zone, datum) in enumerate(
        zip(eastings, northings, zones, rows.column("datum"), strict=True)
    ):
        if (east is None and north is None) or index in rows.bad:
            continue
        side = re.fullmatch(r"(\d{1,2})([c-hj-np-x]|north|norte|south|sur)", folded(zone))
        if east is None or north is None or not (100_000 <= east <= 900_000 and 0 <= north <= 10_000_000):
            rows.refuse(index, axes[0].heading, _("Expected a UTM easting and northing, in metres."))
        elif (
            not side or not 1 <= (number_in(side[1]) or 0) <= 60 or (side[2] == "s" and _BAND_S[0] < north < _BAND_S[1])
        ):
            rows.refuse(
                index, "zone", _("Expected a UTM zone such as 15 north or 17 south, not “%(text)s”.") % {"text": zone}
            )
        else:
            try:
                places[index] = from_utm(east, north, int(side[1]), side[2][0] == "s" or side[2] < "n", datum or "")
            except LookupError as error:
                rows.refuse(index, "datum", error)
    rows.values["longitude_deg"], rows.values["latitude_deg"] = ([place[axis] for place in places] for axis in (0, 1))
