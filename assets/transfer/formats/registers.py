"""The registers of BSEE (United States) and Sodir (Norway)."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from assets.transfer.dates import MONTH_FIRST, parse_moment
from assets.transfer.formats.claiming import Request, add, claim, keep_first, named, quoted, texts, unless, whole
from assets.transfer.outcome import Remark
from assets.transfer.table import Source, Table
from assets.transfer.values import as_text

# Each is spelt one way in the query results, another in the raw tables, and cut to ten letters in a shapefile.
_COMPLEX = ("COMPLEX_ID_NUM", "COMPLEX_ID", "Complex Id Number")
_STRUCTURE = ("STRUCTURE_NUMBER", "STRUCTURE_", "STRUCTURE_NUM")
_SEGMENT = ("Segment Number", "SEGMENT_NUM", "SEGMENT_NU")
_INSTALLED = ("INSTALL_DATE", "INSTALL_DA", "Date Installed", "PPL_CONST_DATE")
_OPERATOR = ("BUS_ASC_NAME", "Operator", "Company Name", "SDE_COMPAN")
HEADINGS = (*_COMPLEX, *_STRUCTURE, *_SEGMENT, "Well Name", "Block", "pplNpdidPipeline", "pplName", "fclNpdidFacility")

_BSEE_STATUS = {
    **{"ACT": "in_service", "REM": "removed"},
    **dict.fromkeys(("OUT", "PABN", "PREM", "O/C"), "out_of_service"),
    **dict.fromkeys(("ABN", "A/C"), "abandoned"),
    **dict.fromkeys(("PROP", "CNCL"), "planned"),
}
_BSEE_PRODUCTS = {
    **dict.fromkeys(("GAS", "GASH", "BLKG", "BLGH", "LIFT", "FLG", "SPLY", "INJ", "G/C", "G/CH"), "gas"),
    **dict.fromkeys(("OIL", "OILH", "BLKO", "BLOH", "O/W"), "oil"),
    **{"G/O": "oil_and_gas", "G/OH": "oil_and_gas", "COND": "condensate", "H2O": "water"},
}
_BSEE_STRUCTURES = {"SPAR": "spar", **dict.fromkeys(("FIXED", "CAIS", "WP"), "fixed")}
_SODIR_STATUS = {
    **{"IN SERVICE": "in_service", "ABANDONED IN PLACE": "abandoned"},
    **dict.fromkeys(("DECOMMISSIONED", "SHUT DOWN", "PARTLY REMOVED"), "out_of_service"),
    **dict.fromkeys(("REMOVED", "DISPOSAL COMPLETED"), "removed"),
    **dict.fromkeys(("FUTURE", "FABRICATION", "INSTALLATION"), "planned"),
}
_SODIR_PRODUCTS = {"GAS": "gas", "OIL": "oil", "OIL/GAS": "oil_and_gas", "CONDENSATE": "condensate", "WATER": "water"}


def _coded(codes: dict[str, str], otherwise: str = "") -> Callable[[Any], str]:
    return lambda cell: codes.get(as_text(cell).upper(), otherwise)


def _joined(table: Table, *columns: tuple[str, ...]) -> list[str]:
    return [" ".join(filter(None, row)) for row in zip(*(texts(table, *names) for names in columns), strict=True)]


def _is_bsee(table: Table) -> None:
    table.format, table.closed, table.usual_date_order, table.decimal_mark = "BSEE", True, MONTH_FIRST, "."


def _position(table: Table) -> None:
    claim(table, "latitude_deg", "LATITUDE", each=unless(0))
    if claim(table, "longitude_deg", "LONGITUDE", each=unless(0)):
        years = texts(table, "NAD_YEAR_CD", "NAD Year Code")
        add(table, "datum", [year and f"NAD{whole(year)[-2:]}" for year in years])


def _moment(cell: Any) -> Any:
    with suppress(ValidationError):
        return parse_moment(cell, MONTH_FIRST)
    return None


def adapt_platforms(table: Table, request: Request) -> None:
    if named(table, "fclNpdidFacility"):
        _sodir_facilities(table)
        return
    numbered = named(table, *_COMPLEX) and named(table, *_STRUCTURE)
    if named(table, "code") or not (numbered or (named(table, "Well Name") and named(table, "Block"))):
        return
    _is_bsee(table)
    names = ("STRUCTURE_NAME", "STRUCTURE1", "Well Name")
    places = _joined(table, ("AREA_CODE", "Area"), ("BLOCK_NUMBER", "Block"), names)
    add(table, "name", places)
    if numbered:
        numbers = zip(texts(table, *_COMPLEX), texts(table, *_STRUCTURE), strict=True)
        codes = ["-".join(map(whole, pair)) if all(pair) else "" for pair in numbers]
    else:
        codes = places
    add(table, "code", codes)
    claim(table, "operator", *_OPERATOR)
    claim(table, "water_depth_m", "WATER_DEPTH", "Water Depth (ft)", "Water Depth (feet)", unit="ft")
    claim(table, "manned", "MANNED_24_HR_FL", "Manned 24 Hrs")
    claim(table, "platform_type", "STRUC_TYPE_CODE", "Structure Type Code", each=_coded(_BSEE_STRUCTURES, "other"))
    _position(table)
    installed = claim(table, "installed_on", *_INSTALLED)
    removed = claim(table, "removed_on", "REMOVAL_DATE", "REMOVAL_DA")
    starts = list(map(_moment, installed.cells)) if installed else []
    if installed and removed:
        for index, (start, end) in enumerate(zip(starts, map(_moment, removed.cells), strict=True)):
            if start and end and end < start:
                message = _(
                    "The register removes this structure before it installs it. Its installation is left blank."
                )
                table.warnings.append(Remark(table.rows[index], installed.heading, message))
                installed.cells[index], starts[index] = "", None
        add(table, "status", ["" if cell == "" else "removed" for cell in removed.cells]).only_new = True
    if installed:
        # The register writes 1 January where it knows only the year.
        years_only = [bool(start and (start.month, start.day) == (1, 1)) for start in starts]
        add(table, "assumed", ["installed_on" * each for each in years_only]).only_new = True
    keep_first(table, codes)


def _segment_numbers(table: Table, target: str) -> Source | None:
    signs = ("Status Code", "STATUS_COD", "Originating Area Code", "Point Sequence Number", "ASBUILT_SEQ_NUM")
    if named(table, target) or not named(table, *signs):
        return None
    return claim(table, target, *_SEGMENT, each=lambda cell: whole(as_text(cell)))


def _sodir_facilities(table: Table) -> None:
    table.format, table.closed = "Sodir", True
    claim(table, "code", "fclNpdidFacility")
    claim(table, "name", "fclName")
    claim(table, "operator", "fclCurrentOperatorName")
    claim(table, "status", "fclPhase", each=_coded(_SODIR_STATUS))
    claim(table, "water_depth_m", "fclWaterDepth", unit="m")
    claim(table, "design_life_years", "fclDesignLifetime", each=unless(0))
    claim(table, "datum", "fclGeodeticDatum")
    for target, axis in (("latitude_deg", "Ns"), ("longitude_deg", "Ew")):
        if named(table, f"fcl{axis}Deg"):
            parts = _joined(table, *((f"fcl{axis}{part}",) for part in ("Deg", "Min", "Sec", "Code")))
            add(table, target, [text if re.search("[1-9]", text) else "" for text in parts])


def adapt_pipelines(table: Table, request: Request) -> None:
    if claim(table, "code", "pplNpdidPipeline"):
        table.format, table.closed = "Sodir", True
        claim(table, "name", "pplName")
        claim(table, "operator", "cmpLongName")
        claim(table, "starts_at", "fclNameFrom")
        claim(table, "ends_at", "fclNameTo")
        notes = quoted(
            table, "pplDimension", "pplWaterDepth", "pplMedium", "pplCurrentPhase", "pplCurrentPhaseFromDate"
        )
        add(table, "notes", notes).only_new = True
        claim(table, "status", "pplCurrentPhase", each=_coded(_SODIR_STATUS))
        claim(table, "product", "pplMedium", each=_coded(_SODIR_PRODUCTS, "other"))
    elif segments := _segment_numbers(table, "code"):
        _is_bsee(table)
        _bsee_segments(table)
        keep_first(table, segments.cells, warn=not named(table, "Point Sequence Number"))


def _bsee_segments(table: Table) -> None:
    statuses, products = ("Status Code", "STATUS_COD"), ("Production Code", "PROD_CODE")
    sizes = ("Pipeline Size Code", "PPL_SIZE_CODE", "PPL_SIZE_C")
    limits = ("Max Water Depth (feet)", "MAX_WTR_DPTH", "Max Allowable Operating Pressure", "MAOP_PRSS")
    add(table, "notes", quoted(table, *statuses, *products, *sizes, *limits)).only_new = True
    for target, long, short in (("starts_at", "Originating", "ORIG"), ("ends_at", "Receiving", "DEST")):
        parts = (("Area Code", "AR_CODE"), ("Block Number", "BLK_NUM"), ("Id Name", "ID_NAME"))
        columns = [(f"{long} {words}", f"{short}_{code}") for words, code in parts]
        if named(table, *columns[0]):
            add(table, target, _joined(table, *columns))
    claim(table, "status", *statuses, each=_coded(_BSEE_STATUS))
    claim(table, "product", *products, each=_coded(_BSEE_PRODUCTS, "other"))
    claim(table, "operator", *_OPERATOR)
    claim(table, "installed_on", *_INSTALLED, lenient=True)
    claim(table, "length_m", "Segment Length", "SEG_LENGTH", unit="ft", each=unless(0), lenient=True)


def adapt_routes(table: Table, request: Request) -> None:
    if claim(table, "pipeline", "pplNpdidPipeline"):
        table.format, table.closed = "Sodir", True
        # Sodir publishes in this datum, though its files do not say so.
        table.datum = table.datum or "ED50"
    elif _segment_numbers(table, "pipeline"):
        _is_bsee(table)
        claim(table, "sequence", "Point Sequence Number", "ASBUILT_SEQ_NUM")
        _position(table)
        claim(table, "notes", "PPL Apurt Type")
