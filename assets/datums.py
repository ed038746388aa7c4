"""Positions are stored in their own datum. This turns them into WGS 84 where a map needs that."""

import re
from functools import cache
from typing import Any

from django.utils.translation import gettext as _

WGS84 = "WGS 84"
EPSG_CODES = {
    **{WGS84: 4326, "NAD27": 4267, "NAD83": 4269, "ED50": 4230, "ETRS89": 4258, "PSAD56": 4248},
    **{"SIRGAS 2000": 4674, "ITRF92": 4483, "ITRF2008": 6365},
}


def _bare(name: str) -> str:
    return re.sub(r"\W|_", "", name.upper()).replace("1984", "84").replace("1927", "27").replace("1983", "83")


@cache
def _crs(datum: str) -> Any:
    import pyproj

    codes = {_bare(name): code for name, code in EPSG_CODES.items()}
    stated = re.fullmatch(r"EPSG(\d{4,5})", _bare(datum))
    try:
        return pyproj.CRS.from_epsg(stated[1] if stated else codes[_bare(datum)]).geodetic_crs
    except (KeyError, pyproj.exceptions.CRSError):
        message = _("The datum “%(datum)s” is not known. Expected an EPSG code or one of: %(datums)s.")
        raise LookupError(message % {"datum": datum, "datums": ", ".join(EPSG_CODES)}) from None


def datum_name(crs: Any) -> str:
    code = crs.geodetic_crs.to_epsg(min_confidence=25)
    names = {code: name for name, code in EPSG_CODES.items()}
    return names.get(code) or (f"EPSG:{code}" if code else crs.geodetic_crs.name.replace("(CRS84)", "").strip()[:40])


@cache
def _shift(datum: str) -> Any:
    import pyproj

    return pyproj.Transformer.from_crs(_crs(datum), EPSG_CODES[WGS84], always_xy=True)


def to_wgs84(longitude_deg: Any, latitude_deg: Any, datum: str) -> tuple[Any, Any]:
    """Takes numbers or arrays. A blank datum counts as WGS 84; an unknown one raises LookupError."""
    if _bare(datum) in ("", _bare(WGS84)):
        return longitude_deg, latitude_deg
    return _shift(datum).transform(longitude_deg, latitude_deg)


@cache
def _utm(zone: int, south: bool, datum: str) -> Any:
    import pyproj

    shape = _crs(datum).ellipsoid
    return pyproj.Proj(proj="utm", zone=zone, south=south, a=shape.semi_major_metre, b=shape.semi_minor_metre)


def from_utm(easting_m: float, northing_m: float, zone: int, south: bool, datum: str) -> tuple[float, float]:
    """Longitude and latitude, in the same datum."""
    return _utm(zone, south, datum)(easting_m, northing_m, inverse=True)
