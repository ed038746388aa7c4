"""Which column of a record, in which unit, a heading stands for."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from django.db import models

from assets.transfer.layout import Column, layout_of
from assets.transfer.vocabulary import CLOCK_HEADINGS, HEADINGS, folded, in_both_languages
from assets.units.measures import NUMBER, SI, measure_of, suffix_of

CLOCK = "clock"
PERCENT = "%"
# Sizes that may be given in per cent, and of what.
SHARE_OF = {
    "defect_depth_m": "wall_thickness_m",
    "depth_tolerance_m": "wall_thickness_m",
    "dent_depth_m": "outer_diameter_m",
}
SOUTH, WEST = "°S", "°W"


def _sides(symbol: str, *words: str) -> dict[str, str]:
    return {before + word: symbol for before in ("", "°", "º", "deg_", "degrees_", "degrees") for word in words}


# Units that only one column has. `h.mm` is a clock position written 4.42 for 4:42; `h` is 4.7 for the same.
_OWN_UNITS = {
    "angle_deg": {CLOCK: CLOCK, "oclock": CLOCK, "hh:mm": CLOCK, "h:mm": CLOCK, "h.mm": "h.mm", "h": "h"},
    "latitude_deg": _sides("°", "n", "north", "norte") | _sides(SOUTH, "s", "south", "sur"),
    "longitude_deg": _sides("°", "e", "east", "este") | _sides(WEST, "w", "o", "west", "oeste"),
    **{name: dict.fromkeys((PERCENT, "%wt", "%t", "%od", "pct", "percent"), PERCENT) for name in SHARE_OF},
}
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_LONGEST = 200
NAME, STEM, LABEL, OTHER_WORD, LOOSELY = range(5)


class Match(NamedTuple):
    target: str
    unit: str
    rank: int


def is_quantity(column: Column) -> bool:
    return isinstance(column.field, models.FloatField)


def stem_of(name: str) -> str:
    return name.removesuffix(suffix_of(name))


def unit_in(column: Column, typed: str) -> str | None:
    """The symbol that `typed` stands for in this column, if any. It may carry a factor, as `0.1 mm`."""
    measure = measure_of(column.field.name)
    if own := _OWN_UNITS.get(column.name, {}).get(re.sub(r"[\s']", "", typed.lower())):
        return own
    if scaled := re.fullmatch(r"(0\.0*1|10*) (.+)", typed.strip()):
        return (symbol := unit_in(column, scaled[2])) and f"{scaled[1]} {symbol}"
    if measure is NUMBER:
        return PERCENT if typed.strip() == PERCENT else "" if typed.strip() in ("", "-", "1") else None
    return measure.find(typed)


def match_heading(model: Any, heading: str) -> Match | None:
    names, columns = _names(model), layout_of(model).columns
    heading = " ".join(heading[:_LONGEST].split())
    if found := names.get(folded(heading)):
        rank, column = found[0]
        if rank == NAME and is_quantity(column):
            return Match(column.name, measure_of(column.field.name).symbol(SI), rank)
        return Match(column.name, _implied_unit(column, heading), rank)
    for words, typed in _words_and_unit(heading):
        for rank, column in names.get(folded(words), ()):
            if is_quantity(column) and (unit := unit_in(column, typed)) is not None:
                return Match(column.name, unit, max(rank, STEM))
    if (brackets := _BRACKETS.search(heading)) and (found := names.get(folded(_BRACKETS.sub("", heading)))):
        column = columns[found[0][1].name]
        # An unknown unit is kept, so that it is refused by name and the column is not lost unnoticed.
        return Match(column.name, brackets[1] if is_quantity(column) else "", LOOSELY)
    return None


def words_of(heading: str) -> str:
    """A heading folded, without what stands in brackets or a unit at its end."""
    words = _BRACKETS.sub(" ", heading[:_LONGEST]).strip()
    return folded(re.sub(r"([ _,](mm|cm|km|m|in|ft|psi|bar|mpa|deg|pct)\.?| ?%)$", "", words, flags=re.IGNORECASE))


def unit_of_heading(column: Column, heading: str) -> str:
    """The unit that a heading gives, whatever its other words."""
    if not is_quantity(column):
        return ""
    units = (unit_in(column, typed) for _words, typed in _words_and_unit(heading[:_LONGEST]))
    return next(filter(None, units), _implied_unit(column, heading))


def _implied_unit(column: Column, heading: str) -> str:
    if column.name == "angle_deg" and folded(heading) in CLOCK_HEADINGS:
        return CLOCK
    return "km" if column.name.startswith("kp_") and folded(heading).startswith("km") else ""


def _words_and_unit(heading: str) -> Iterator[tuple[str, str]]:
    for brackets in _BRACKETS.finditer(heading):
        yield heading[: brackets.start()] + heading[brackets.end() :], brackets[1]
        yield heading[: brackets.start()], brackets[1]
    for gap in re.finditer(r"[ _,/-]+(?:(?:in|en) (?=\S))?|(?=%)", heading):
        if typed := heading[gap.end() :]:
            yield heading[: gap.start()], re.sub("[_ ]", "/", typed)


@cache
def _names(model: Any) -> dict[str, list[tuple[int, Column]]]:
    names: dict[str, list[tuple[int, Column]]] = defaultdict(list)
    for column in layout_of(model).columns.values():
        others = HEADINGS.get(column.name, []) + (CLOCK_HEADINGS if column.name == "angle_deg" else [])
        labels = in_both_languages(column.label)
        for rank, spellings in (
            (NAME, [column.name]),
            (STEM, [stem_of(column.name)]),
            (LABEL, [*labels, *(_BRACKETS.sub("", label) for label in labels)]),
            (OTHER_WORD, others),
        ):
            for spelling in spellings:
                names[folded(spelling)].append((rank, column))
    return {spelling: sorted(found, key=lambda each: each[0]) for spelling, found in names.items()}
