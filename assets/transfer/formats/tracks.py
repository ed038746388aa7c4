"""NOAA's storm tracks: HURDAT2 and IBTrACS."""

import re
from itertools import islice
from typing import Any

from django.utils.translation import gettext as _

from assets.transfer.formats.claiming import (
    Request,
    add,
    claim,
    keep_first,
    leave_out,
    named,
    number_in,
    table_of,
    texts,
)
from assets.transfer.outcome import Remark, Unusable
from assets.transfer.table import Sheet, Table
from assets.transfer.values import as_text

IBTRACS_HEADINGS = ("SID", "Serial_Num", "ISO_TIME")
_STORM_ID = re.compile(r"[A-Z]{2}\d{6}")
# The radius of maximum wind is the 21st field, which editions before 2022 lack.
_FIELDS = 20
# These give one-minute winds. Other agencies average over two, three or ten minutes.
_US_AGENCIES = re.compile(r"hurdat|atcf|cphc|nhc|jtwc|tcvitals")


def _known(cell: Any) -> Any:
    """Winds, pressures and radii are positive: 0, -1, -99 and -999 all stand for missing."""
    number = number_in(cell)
    return "" if number is not None and number <= 0 else cell


def _starts_storm(cells: list[str]) -> bool:
    return len(cells) == 3 and bool(_STORM_ID.fullmatch(cells[0])) and cells[2].isdecimal()


def _trimmed(row: list[Any]) -> list[str]:
    cells = [as_text(cell).strip() for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def read_hurdat2(sheet: Sheet, request: Request) -> Table | None:
    if not any(_starts_storm(_trimmed(row)) for row in islice(sheet.rows(), 10)):
        return None
    rows: list[tuple[int, list[Any]]] = []
    storms: list[tuple[int, list[str], int]] = []
    for number, row in enumerate(sheet.rows(), 1):
        cells = _trimmed(row)
        if _starts_storm(cells):
            storms.append((number, cells, len(rows)))
        elif storms and cells and not cells[0].startswith("<"):
            # A line may lack the comma between its latitude and its longitude.
            cells[4:5] = "".join(cells[4:5]).split() or [""]
            if len(cells) < _FIELDS or not re.fullmatch(r"\d{8} \d{1,4}", " ".join(cells[:2])):
                raise Unusable(_("Expected a HURDAT2 fix: a date, a time and 18 or 19 more fields."), number)
            day, clock, record, _status, latitude, longitude, *measured = cells
            time = f"{day} {clock.zfill(4)[:2]}:{clock.zfill(4)[2:]}"
            wind, pressure, radius = map(_known, (*measured[:2], "".join(cells[_FIELDS : _FIELDS + 1])))
            place = [latitude, _within_half_turn(longitude)]
            rows.append((number, [*storms[-1][1][:2], time, *place, wind, pressure, radius, record == "L"]))
    ends = [first for *_storm, first in storms[1:]] + [len(rows)]
    for (number, (code, _name, count), first), end in zip(storms, ends, strict=True):
        if end - first != int(count):
            message = _("%(storm)s should have %(stated)s fixes, and has %(found)s. The file may be cut short.")
            raise Unusable(message % {"storm": code, "stated": count, "found": end - first}, number)
    headings = ("storm", "name", "time", "latitude", "longitude", "max_wind (kt)", "central_pressure (mb)")
    table = table_of((*headings, "radius_max_wind", "landfall"), rows, sheet)
    table.format = "HURDAT2"
    claim(table, "radius_max_wind_m", "radius_max_wind", unit="nmi", lenient=True)
    return table


def _within_half_turn(longitude: str) -> str:
    """Some editions go on counting west past the date line, or past Greenwich."""
    degrees = number_in(longitude.removesuffix("W")) if longitude.endswith("W") else None
    return f"{360 - degrees:.1f}E" if degrees and 180 < degrees <= 360 else longitude


def adapt_ibtracs(table: Table, request: Request) -> None:
    time = named(table, "ISO_TIME")
    if time is None or not claim(table, "storm", "SID", "Serial_Num"):
        return
    table.format, table.closed, table.decimal_mark = "IBTrACS", True, "."
    if table.rows and not as_text(time.cells[0])[:1].isdigit():
        table.drop_units_row()
    claim(table, "time", "ISO_TIME")
    claim(table, "name", "NAME")
    if latitude := claim(table, "latitude_deg", "LAT", "Latitude"):
        # Version 3 lists the times at which the official agency gave no position.
        leave_out(table, [number_in(cell) == -999 for cell in latitude.cells])
    claim(table, "longitude_deg", "LON", "Longitude")
    claim(table, "radius_max_wind_m", "USA_RMW", unit="nmi", each=_known, lenient=True)
    us_winds, official_winds, us_pressures, official_pressures = (
        list(map(_known, texts(table, *headings)))
        for headings in (
            ("USA_WIND", "atcf_wind"),
            ("WMO_WIND", "Wind(WMO)"),
            ("USA_PRES", "atcf_pres"),
            ("WMO_PRES", "Pres(WMO)"),
        )
    )
    add(table, "max_wind_m_s", [us or other for us, other in zip(us_winds, official_winds, strict=True)], "kt")
    pressures = zip(us_pressures, official_pressures, strict=True)
    add(table, "central_pressure_pa", [us or other for us, other in pressures], "hPa").lenient = True
    averaged = [
        bool(official and not us and not _US_AGENCIES.search(agency.lower()))
        for us, official, agency in zip(us_winds, official_winds, texts(table, "WMO_AGENCY", "Center"), strict=True)
    ]
    add(table, "assumed", ["max_wind_m_s" * each for each in averaged])
    if any(averaged):
        message = _("Winds that are not one-minute means read low, and are marked as assumed. Fixes: %(count)s.")
        table.warnings.append(Remark(table.rows[averaged.index(True)], "", message % {"count": sum(averaged)}))
    keep_first(table, zip(texts(table, "SID", "Serial_Num"), time.cells, strict=True))
