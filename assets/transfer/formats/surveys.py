"""Listings of free spans, and the plain "length" of any listing of findings."""

import re
from functools import partial

from django.utils.translation import gettext as _

from assets.models.finding_kinds import MEASURES
from assets.transfer.formats.claiming import Request, add
from assets.transfer.headings import NAME, unit_of_heading, words_of
from assets.transfer.recognising import name_columns
from assets.transfer.table import Source, Table
from assets.transfer.values import Conversion
from assets.transfer.vocabulary import HEADINGS, folded

_STARTS = {"kpstart", "spanstart", "spanstartkp", "startspan", *HEADINGS["kp_start_m"]}
_ENDS = {"kpend", "spanend", "spanendkp", "endspan", *HEADINGS["kp_end_m"]}
# Chainages are often listed to the metre.
_ROUNDING_M = 1.0


def is_heading(heading: str) -> bool:
    return words_of(heading) in _STARTS | _ENDS


def adapt(table: Table, request: Request) -> None:
    if table.format:
        return
    kp = request.layout.columns["kp_m"]
    end = None
    for source in table.sources:
        if source.mapped or source.fills:
            continue
        if is_heading(source.heading):
            source.unit = unit_of_heading(kp, source.heading)
            if words_of(source.heading) in _STARTS:
                source.target, source.rank = "kp_m", NAME + 1
            else:
                end, source.consumed = source, True
        elif re.fullmatch(r"(span|freespan|claro)(id|no|number|ref)|(no|numero)claro", folded(source.heading)):
            source.target = "location"
    name_columns(table, request.layout)
    unnamed = not table.source_of("kind") and not request.given_as("kind") and not table.source_of("uid")
    if unnamed and (table.source_of("span_length_m") or table.source_of("gap_m")):
        table.format = _("Listing of free spans")
        add(table, "kind", ["free_span"] * len(table.rows))
    length = table.source_of("length_m")
    if end or (length and length.rank != NAME):
        table.steps.append(partial(_place_lengths, end))


def _place_lengths(end: Source | None, conversion: Conversion) -> None:
    """A length, given or between two chainages, goes to the column that the finding's kind has for it."""
    rows = conversion.rows
    lengths, starts = rows.column("length_m"), rows.column("kp_m")
    ends = conversion.read(end, "kp_m") if end else [None] * len(starts)
    for index, kind in enumerate(rows.column("kind")):
        name = next((name for name in MEASURES.get(kind, ()) if name.endswith("length_m")), None)
        if name is None or (lengths[index] is None and ends[index] is None):
            continue
        own = rows.values.setdefault(name, [None] * len(starts))
        if own[index] is None:
            own[index], lengths[index] = lengths[index], None
        if end and ends[index] is not None and starts[index] is not None:
            between_m = round(abs(ends[index] - starts[index]), 6)
            # A survey may run against the chainage.
            starts[index] = min(starts[index], ends[index])
            if own[index] is None:
                own[index] = between_m or None
            elif abs(own[index] - between_m) > _ROUNDING_M + 0.05 * between_m:
                rows.refuse(index, end.heading, _("The length differs from the distance between start and end."))
        if own[index] is not None:
            conversion.check(index, name, own[index])
