"""Copies one mooring line round its hull."""

from collections.abc import Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from assets.models import MooringLine
from assets.models.record import PROVENANCE
from assets.units.display import format_quantity

MOST_LINES = 48


def evenly_spaced(line: MooringLine, count: int) -> list[float]:
    """The azimuths of the other lines, when `line` is one of `count`."""
    if line.azimuth_deg is None:
        raise ValidationError(_("Enter this line's azimuth first."))
    if not 2 <= count <= MOST_LINES:
        raise ValidationError(_("Expected from 2 to %(most)s lines.") % {"most": MOST_LINES})
    return [round((line.azimuth_deg + 360 * step / count) % 360, 6) for step in range(1, count)]


@transaction.atomic
def copy_line(line: MooringLine, azimuths_deg: Sequence[float]) -> list[MooringLine]:
    """One copy at each azimuth, with its segments and pile, numbered after the last line. All are made, or none."""
    lines = list(line.platform.mooring_lines.all())
    if len(lines) + len(azimuths_deg) > MOST_LINES:
        raise ValidationError(_("Expected from 2 to %(most)s lines.") % {"most": MOST_LINES})
    copies: list[MooringLine] = []
    for number, azimuth in enumerate(azimuths_deg, max(each.number for each in lines) + 1):
        for other in (other for other in (*lines, *copies) if other.azimuth_deg is not None):
            if abs((other.azimuth_deg - azimuth + 180) % 360 - 180) < 1e-3:
                where = {"number": other.number, "azimuth": format_quantity("azimuth_deg", azimuth)}
                raise ValidationError(_("Line %(number)s already lies at %(azimuth)s.") % where)
        copies.append(copy := _copied(line, number=number, azimuth_deg=azimuth))
        for segment in line.segments.all():
            _copied(segment, line=copy)
    return copies


def _copied(record: Any, **changes: Any) -> Any:
    names = [*(column.name for column in record.value_columns()), *PROVENANCE]
    copy = type(record)(**{name: getattr(record, name) for name in names} | changes)
    copy.full_clean(exclude=["origin", "origin_row"])
    copy.save()
    return copy
