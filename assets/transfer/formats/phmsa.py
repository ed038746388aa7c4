"""PHMSA's incident reports for gas transmission and hazardous liquids, on the forms of 1986, 2002 and 2010."""

import re
import uuid

from django.utils.translation import gettext as _

from assets.transfer.dates import MONTH_FIRST
from assets.transfer.formats.claiming import Request, add, claim, leave_out, named, texts, unless, whole
from assets.transfer.outcome import Remark
from assets.transfer.table import Table

_REPORT = ("RPTID", "REPORT_NUMBER")
_DATE = ("IDATE", "LOCAL_DATETIME")
_SHORE = ("ON_OFF_SHORE", "OFFSHORE_TEXT", "OFFSHORE", "SHORE")
HEADINGS = (*_REPORT, *_DATE, *_SHORE, "TOTAL_COST", "NARRATIVE")
# A report keeps its number when it is revised, so its uid is made from that.
_NAMESPACE = uuid.uuid5(uuid.NAMESPACE_DNS, "phmsa.dot.gov")

# Tried in order against "cause / subcause".
_CAUSES = (
    ("internal_corrosion", r"^CORROSION.*INTERNAL"),
    ("external_corrosion", r"^CORROSION.*EXTERNAL"),
    ("corrosion", r"^CORROSION"),
    ("storm_loads", r"^NATURAL.*(WIND|RAIN|FLOOD|HURRICANE)"),
    ("mudslide", r"^NATURAL.*EARTH MOVEMENT.*/ OFFSHORE$"),
    ("natural_force", r"^NATURAL"),
    ("operating_error", r"^INCORRECT"),
    ("equipment", r"^EQUIP|/ .*(EQUIPMENT|PUMP|THREAD|TUBING|CONNECTION)"),
    ("material_or_weld", r"MATERIAL|WELD"),
    ("fishing", r"FISHING"),
    ("vessel", r"VEHICLE.*/ OFFSHORE$|BOAT|MARITIME"),
    ("construction", r"OPERATOR.*(EXCAVATION|CONTRACTOR)"),
    ("third_party", r"EXCAVATION|OUTSIDE FORCE"),
    ("unknown", r"UNKNOWN"),
    ("other", r"OTHER"),
)
# The United States, from Puerto Rico to Alaska.
_LATITUDES, _WEST_LONGITUDES = (17, 72), (64, 180)
_UNIT_WORDS = re.compile(r"DEG(REES?)?\.?|MIN(UTES?|S)?\.?|SEC(ONDS?|S)?\.?|(?<=\d) ?[DO](?![A-Z])")


def adapt(table: Table, request: Request) -> None:
    if not (named(table, *_REPORT) and named(table, *_DATE) and named(table, *_SHORE)):
        return
    table.format, table.closed, table.usual_date_order, table.decimal_mark = "PHMSA", True, MONTH_FIRST, "."
    for source in table.sources:
        source.cells = ["" if cell in ("Null", "NULL", "N/A") else cell for cell in source.cells]
    system = "hazardous liquid" if named(table, "COMM", "SPUNIT_TEXT", "UNINTENTIONAL_RELEASE_BBLS") else "gas"
    leave_out(table, [not re.search(r"\d", number) for number in texts(table, *_REPORT)])
    reports = [f"PHMSA, {system}, {whole(number)}" for number in texts(table, *_REPORT)]
    add(table, "source", reports)
    add(table, "uid", [str(uuid.uuid5(_NAMESPACE, report)) for report in reports], heading=_REPORT[0])
    shores = [{"YES": "OFFSHORE", "NO": "ONSHORE"}.get(text.upper(), text.upper()) for text in texts(table, *_SHORE)]
    add(table, "offshore", [{"OFFSHORE": "yes", "ONSHORE": "no"}.get(shore, shore) for shore in shores])
    claim(table, "occurred_on", *_DATE)
    claim(table, "operator", "NAME")
    claim(table, "cost_usd", "TOTAL_COST", "PRPTY", unit="USD")
    claim(table, "nominal_diameter_m", "NPS", "NMDIA", "PIPE_DIAMETER", unit="in", each=unless(0), lenient=True)
    claim(table, "water_depth_m", "OFF_WATER_DEPTH", unit="ft", lenient=True)
    add(table, "region", _first(table, "OFFAREA", "OFF_OCS_AREA", "OFF_INSTATE_AREA"))
    add(table, "block", map(whole, _first(table, "BNUMB", "OFF_OCS_BLOCK", "OFF_INSTATE_BLOCK")))
    products = _first(table, "COMM", "COMMODITY_RELEASED_TYPE")
    add(table, "product", ["gas" if system == "gas" else _liquid(product.upper()) for product in products])
    causes = list(
        zip(
            texts(table, "MAP_CAUSE", "CAUSE_TEXT", "CAUSE"),
            texts(table, "MAP_SUBCAUSE", "CAUSE_DETAILS_TEXT", "CAUSE_DETAILS"),
            strict=True,
        )
    )
    add(table, "cause", [_cause(*words, shore) for words, shore in zip(causes, shores, strict=True)])
    notes = zip(
        (" / ".join(filter(None, words)) for words in causes), _positions(table), texts(table, "NARRATIVE"), strict=True
    )
    add(table, "notes", ["\n".join(filter(None, parts)) for parts in notes])


def _first(table: Table, *headings: str) -> list[str]:
    return [next(filter(None, row), "") for row in zip(*(texts(table, heading) for heading in headings), strict=True)]


def _liquid(words: str) -> str:
    kinds = (("condensate", "CONDENSATE"), ("oil", "CRUDE"), ("fuel", "GASOLINE|DIESEL|FUEL|REFINED"), ("other", "."))
    return next((kind for kind, pattern in kinds if re.search(pattern, words)), "")


def _cause(cause: str, subcause: str, shore: str) -> str:
    words = f"{cause} / {subcause} / {shore}".upper()
    return next((code for code, pattern in _CAUSES if re.search(pattern, words)), "")


def _positions(table: Table) -> list[str]:
    """Add the positions that can be trusted, and return the text of those that cannot."""
    written = zip(
        texts(table, "LOCATION_LATITUDE", "LATITUDE"), texts(table, "LOCATION_LONGITUDE", "LONGITUDE"), strict=True
    )
    places, doubtful = [], []
    for number, (north, west) in zip(table.rows, written, strict=True):
        place = read_position(north, west)
        places.append(place or ("", ""))
        doubtful.append(f"LATITUDE: {north}; LONGITUDE: {west}" if (north or west) and not place else "")
        if doubtful[-1]:
            message = _("The position “%(text)s” is doubtful, and is kept only in the notes.")
            table.warnings.append(Remark(number, "LATITUDE", message % {"text": f"{north}, {west}"}))
    add(table, "latitude_deg", [place[0] for place in places], "°")
    add(table, "longitude_deg", [place[1] for place in places], "°")
    return doubtful


def read_position(north: str, west: str) -> tuple[float, float] | None:
    """Operators typed these freely, and often left out the sign of the longitude."""
    latitude = None if north.startswith("-") else _degrees(north, r"N(ORTH)?")
    longitude = _degrees(west, r"W(EST?)?")
    if latitude is None or longitude is None:
        return None
    inside = _LATITUDES[0] <= latitude <= _LATITUDES[1] and _WEST_LONGITUDES[0] <= longitude <= _WEST_LONGITUDES[1]
    return (latitude, -longitude) if inside else None


def _degrees(written: str, hemisphere: str) -> float | None:
    text = re.sub(rf"{hemisphere}\.?|(?<=\d) S$", " ", _UNIT_WORDS.sub(" ", written.upper()[:60])).strip()
    # Other letters mean a grid, a township or the other axis.
    if re.search(r"[A-Z]|(?<!\d)\.|\. +\d", text):
        return None
    if re.fullmatch(r"-?\d{2,3}\.\d{1,2}\.\d{1,2}(\.\d+)?", text):
        text = text.replace(".", " ", 2)
    elif packed := re.fullmatch(r"-?(\d{2,3})(\d\d\.\d+)", text):
        text = " ".join(packed.groups())
    numbers = re.findall(r"[\d.]+", text)
    if not 1 <= len(numbers) <= 3 or not re.fullmatch(r"(\d+ )*\d+(\.\d*)?", " ".join(numbers)):
        return None
    parts = [float(number) for number in numbers]
    return None if any(part >= 60 for part in parts[1:]) else sum(part / 60**place for place, part in enumerate(parts))
