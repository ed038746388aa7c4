"""Tables with a scale along each edge: grids of wall readings, and wave scatter."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from assets.models import ScatterCell
from assets.transfer import limits
from assets.transfer.formats.claiming import Request, add, claim, number_in, table_of
from assets.transfer.headings import match_heading
from assets.transfer.links import visible
from assets.transfer.outcome import Remark, Unusable
from assets.transfer.positions import parse_chainage, parse_clock
from assets.transfer.table import Sheet, Table
from assets.transfer.values import Conversion, as_text
from assets.units.measures import LENGTH
from assets.units.parsing import parse_quantity, split_quantity

_CLASS = re.compile(r"[\[(]?(\d+(?:[.,]\d+)?)(?: ?(?:-|–|;|, |to|a) ?(\d+(?:[.,]\d+)?))?[\])]? ?(?:m|s|ft)? ?(?:\|.*)?")
# Tp over Tz for a JONSWAP sea with γ = 3.3.
PEAK_OVER_ZERO_CROSSING = 1.286


@dataclass
class Matrix:
    corner: str
    titles: str
    # The row's number, its label, the column's label, and the cell.
    cells: list[tuple[int, float, float, Any]]
    # The columns' labels are positions on the clock, here in degrees.
    on_clock: bool


def _label(cell: Any) -> float | None:
    """A position, or the centre of a class such as `2-3`."""
    if (number := number_in(cell)) is not None:
        return number
    match = isinstance(cell, str) and _CLASS.fullmatch(cell)
    ends = [float(end.replace(",", ".")) for end in match.groups() if end] if match else []
    return sum(ends) / len(ends) if ends else None


def _angle(cell: Any) -> float | None:
    with suppress(ValidationError):
        return parse_clock(cell)
    return None


def _labels(header: list[Any], read: Callable[[Any], float | None]) -> dict[int, float]:
    return {place: label for place, cell in enumerate(header) if place and (label := read(cell)) is not None}


def _matrix(sheet: Sheet) -> Matrix | None:
    rows = (
        (number, [cell.strip() if type(cell) is str else cell for cell in row])
        for number, row in enumerate(sheet.rows(), 1)
    )
    titles = ""
    for _number, header in islice(rows, 10):
        filled = [place for place, cell in enumerate(header) if cell != ""]
        angles = _labels(header, _angle)
        across = angles or _labels(header, _label)
        if len(across) >= 2 and len(filled) - len(across) <= 2 and len(set(across.values())) == len(across):
            break
        if len(filled) > 2:
            return None
        titles += " ".join(as_text(header[place]) for place in filled) + " "
    else:
        return None
    edge = min(across) - 1
    for cell in header[1:] if not angles else ():
        _refuse_open_class(cell, _number)
    cells: list[tuple[int, float, float, Any]] = []
    # Totals stand under a word, to the right of the table or below it. Any other number needs its two labels.
    known = {edge, *across, *(place for place in filled if place > max(across))}
    unplaced: list[int] = []
    totals: list[int] = []
    for number, row in rows:
        limits.check_shape(len(cells), 1)
        numbers = {place for place, cell in enumerate(row) if number_in(cell) is not None}
        if len(row) > edge and (down := _label(row[edge])) is not None:
            if len(row) <= max(across):
                raise Unusable(_("The file ends in the middle of this row."), number)
            cells += [(number, down, label, row[place]) for place, label in across.items() if row[place] != ""]
            unplaced += totals + [number] * bool(numbers - known)
            totals = []
        elif len(row) > edge:
            _refuse_open_class(row[edge], number)
            if numbers & across.keys():
                (totals if row[edge] != "" else unplaced).append(number)
    if cells and unplaced:
        raise Unusable(_("A number in this row has no position at the top of the table or at its side."), unplaced[0])
    return Matrix(as_text(header[edge]), titles, cells, bool(angles)) if cells else None


def _refuse_open_class(cell: Any, number: int) -> None:
    """A label in words heads the totals. One such as `>14` holds data that has no place."""
    if _label(cell) is None and re.match(r"[\W\s]*\d", as_text(cell)):
        raise Unusable(_("Expected a number or a range such as 2-3, not “%(text)s”.") % {"text": cell}, number)


def read_grid(sheet: Sheet, request: Request) -> Table | None:
    """Rows run along the pipe from the place given with --set, and columns round it."""
    if not (matrix := _matrix(sheet)):
        return None
    unit = LENGTH.find(request.mapping.length_unit or matrix.corner.strip("()[]") or "?")
    if unit is None:
        raise Unusable(_("A grid of wall readings states no unit. Give it with --length-unit, as mm or in."))
    place = "z_m" if request.given_as("z_m") else "kp_m"
    start_m = _start(request, place)
    # An angle passes through as it is.
    around_name, around_unit = ("angle_deg", "m") if matrix.on_clock else ("arc_m", unit)
    rows = [
        (number, [round((start_m or 0) + LENGTH.to_si(along, unit), 9), LENGTH.to_si(around, around_unit), cell])
        for number, along, around, cell in matrix.cells
    ]
    table = table_of((place, around_name, "wall_thickness"), rows, sheet)
    table.format, table.survey_type = _("Grid of wall readings"), "ultrasonic"
    table.decimal_mark, table.delimiter = "", sheet.delimiter
    claim(table, "wall_thickness_m", "wall_thickness", unit=unit)
    add(table, "kind", ["wall_reading"] * len(rows))
    if not request.given_as("location"):
        add(table, "location", [request.path.stem[:60]] * len(rows))
    if start_m is None:
        table.warnings.append(Remark(None, "kp_m", _("The grid is placed at KP 0. Give its start with --set kp_m=….")))
    return table


def _start(request: Request, place: str) -> float | None:
    if not (key := request.given_as(place)):
        return None
    text, match = as_text(request.given.pop(key)), match_heading(request.layout.model, key)
    try:
        return parse_chainage(text, "") or parse_quantity(text, place, unit=match and match.unit)
    except ValidationError as error:
        raise Unusable(" ".join(error.messages), None, key) from None


def read_scatter(sheet: Sheet, request: Request) -> Table | None:
    """Counts, per cent or parts of any whole: each cell becomes its share of their sum."""
    if not (matrix := _matrix(sheet)) or matrix.on_clock:
        return None
    words = f"{matrix.corner} {matrix.titles}".lower()
    turned = bool(re.match(r"t|period", matrix.corner.lower()))
    is_peak = bool(re.search(r"\btp\b|peak|pico", words))
    is_zero_crossing = not is_peak and bool(re.search(r"\bt(z|m?02)\b|zero|cruce", words))
    counts = []
    for number, _down, _across, cell in matrix.cells:
        count = _count(cell)
        if count is None or count < 0:
            raise Unusable(_("Expected a count or a share, not “%(text)s”.") % {"text": cell}, number)
        counts.append(count)
    _refuse_thousands(matrix)
    if not (total := sum(counts)):
        raise Unusable(_("The table holds no waves."))
    factor = PEAK_OVER_ZERO_CROSSING if is_zero_crossing else 1
    rows = [
        (number, [across if turned else down, round((down if turned else across) * factor, 6), count / total])
        for (number, down, across, _cell), count in zip(matrix.cells, counts, strict=True)
    ]
    table = table_of(("Hs", "peak_period_s", "probability"), rows, sheet)
    table.format = _("Wave scatter table")
    table.steps.append(_warn_of_other_cells)
    unit = request.mapping.length_unit or ("ft" if re.search(r"\b(ft|feet|pies)\b", words) else "m")
    claim(table, "significant_wave_height_m", "Hs", unit=unit)
    add(table, "assumed", ["" if is_peak else "peak_period_s"] * len(rows))
    if not is_peak:
        message = (
            _("Zero-crossing periods are turned into peak periods by the factor 1.286, and marked as assumed.")
            if is_zero_crossing
            else _("The table does not say which period it gives. It is taken as the peak period, marked as assumed.")
        )
        table.warnings.append(Remark(None, "peak_period_s", message))
    return table


def _count(cell: Any) -> float | None:
    if not isinstance(cell, str):
        return number_in(cell)
    with suppress(ValidationError):
        number, unit = split_quantity(cell, None)
        return number if unit in ("", "%") and math.isfinite(number) else None
    # Where all cells read both ways, `_refuse_thousands` stops the table.
    return 0.0 if cell in ("-", "–") else number_in(cell.rstrip("% "))


def _warn_of_other_cells(conversion: Conversion) -> None:
    rows = conversion.rows
    read = set(zip(*map(rows.column, ScatterCell.key[1:]), strict=True))
    stored = visible(ScatterCell, conversion.user).filter(field__name__in=set(rows.column("field")))
    if others := set(stored.values_list(*ScatterCell.key[1:])) - read:
        message = _("The field has cells that this table lacks: %(count)s. Delete them, or its shares pass 1.")
        rows.outcome.warn(message % {"count": len(others)})


def _refuse_thousands(matrix: Matrix) -> None:
    marked = [
        (number, cell) for number, *_labels, cell in matrix.cells if isinstance(cell, str) and re.search("[.,]", cell)
    ]
    if marked and all(re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", cell) for _number, cell in marked):
        message = _("“%(text)s” may hold a decimal mark or a thousands separator. Write the counts without one.")
        raise Unusable(message % {"text": marked[0][1]}, marked[0][0])
