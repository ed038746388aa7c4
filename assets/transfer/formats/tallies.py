"""Vendors' in-line inspection tallies."""

import re
from contextlib import suppress
from datetime import date
from functools import partial
from itertools import islice
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from assets.models.finding_kinds import FEATURES, MEASURES
from assets.transfer.formats.claiming import Request, add, leave_out, unless, whole
from assets.transfer.headings import CLOCK, PERCENT, unit_of_heading, words_of
from assets.transfer.outcome import Remark
from assets.transfer.recognising import name_columns
from assets.transfer.table import Source, Table
from assets.transfer.values import Conversion, as_text
from assets.transfer.vocabulary import folded

TALLY = "tally"
_ODOMETER = (
    r"(ili)?(log|abs|absolute|odo|odometer)(dist|distance)|(ili)?(wheelcount|odometer|odo)|odometro"
    r"|distancia(absoluta|registro|odometro)"
)
# Matched against a heading's words, folded and without its unit.
HEADINGS = {
    "kp_m": _ODOMETER,
    "joint_number": r"(j|jt|joint|weld|gw|girthweld|pipe)(no|num|number|id)|joint|(no|num|numero)?(junta|tubo)",
    "feature_type": r"(event|feature|anomaly)(description|type|identification)?|description|identification|type"
    r"|evento|descripcion(evento)?|identificacion|tipo(anomalia|evento|indicacion)?",
    "wall_thickness_m": r"(nominal|nom|local)?(t|wt|wall|wallthickness)|espesor(pared|nominal)?",
    "defect_depth_m": r"(max|maximum|peak)?(metalloss|ml|feature|anomaly|defect)?depth(max|peak)?|(wall|metal)loss"
    r"|profundidad(maxima)?|perdida(metal|espesor)",
    "depth_tolerance_m": r"(metalloss|ml)?depthtolerance|toleranciaprofundidad",
    "dent_depth_m": r"dentdepth|[io]dreduction|profundidadabolladura",
    "defect_length_m": r"(axial|feature|anomaly|defect)?length|longitud|largo",
    "defect_width_m": r"(circumferential|circ|feature|anomaly|defect)?width|ancho",
    "angle_deg": r"o?clock(position|orientation)?|orientation|orientacion|posicionhoraria|horario",
    "side": r"idod|odid|intext|extint|internal|surface(location)?|wallside|lado|superficie|interna",
    "smys_pa": r"smys",
    "reported_erf": r"erf",
    "reported_burst_pressure_pa": r"mod(ified)?b31gpburst",
}
# Tried in order against a feature's folded names. The codes of four letters are the Pipeline Operators Forum's.
_KINDS = {
    "dent": r"(?<!i)dent(?!r)|^(den[pck]|deml)$|deforma|abolladura",
    "crack": r"crack|^scc|grieta|fisura|^(crac|[gls]wcr)$|(lack|incomplete|falta)(fusion|penetra)",
    "metal_loss": r"metalloss|^((ext|int)?ml|corr|cocl|deml)$|cluster|corrosion|pitting"
    r"|perdida(metal|espesor)|picadura",
    "girth_weld": r"^(girthweld|weld|gw|soldadura(circunferencial)?)$",
}
# Between a feature's class and its finer name.
_THEN = " / "
_UNSIZED_ANOMALY = re.compile(r"anom|defect|ovali|laminat")
# Damage that needs assessing even where the tool could not size it.
_DAMAGE = {"dent": r"buckle(?!arrest)|wrinkle|arruga|^(buck|wrin)$", "metal_loss": r"goug|groov|entalla"}
# Their depth is a share of the diameter, and says nothing of the wall.
_MISSHAPEN = re.compile(r"buckle|wrinkle|ripple|ovali|geometr|bulge|arruga|pandeo|^(buck|wrin|ripl|oval)$")
_MEAN = re.compile(r"\b(mean|avg|average|media|promedio)\b", re.IGNORECASE)
# In a tally these place the pipe on the ground, and are not what other surveys mean by them.
_OF_THE_GROUND = ("height", "altura", "elevation", "x", "y", "z")
_DEPTHS = ("defect_depth_m", "dent_depth_m")
_SIZES = (
    "defect_length_m",
    "defect_width_m",
    "wall_thickness_m",
    "dent_depth_m",
    "smys_pa",
    "reported_burst_pressure_pa",
)


def target_named(heading: str) -> str:
    # "Depth + Tolerance" is a sum, and neither of its terms. "Depth (mean)" is not the depth that counts.
    words = "" if "+" in heading or _MEAN.search(heading) else words_of(heading)
    words = "depth" if words == "d" and PERCENT in heading else words
    return next((target for target, pattern in HEADINGS.items() if re.fullmatch(pattern, words)), "")


def adapt(table: Table, request: Request) -> None:
    free = [source for source in table.sources if not source.mapped and not source.fills]
    found = {target_named(source.heading) for source in free}
    # A sheet under our own headings says for itself what it holds.
    ours = any(folded(source.heading) in ("kind", "uid") for source in free)
    fits = not ours and "feature_type" in found and (bool(found & {"kp_m", "joint_number"}) or _lists_welds(free))
    if not fits and request.mapping.format != TALLY:
        return
    table.format = _("In-line inspection tally")
    for source in free if fits else ():
        _claim(source, request)
    depths = [source for source in free if source.target in _DEPTHS]
    for source in depths:
        # Two columns in one unit are rivals, such as this run's depth and the last one's.
        source.fills = sum((each.target, each.unit) == (source.target, source.unit) for each in depths) == 1
    _join_names([source for source in free if source.target == "feature_type"])
    for source in free:
        misleads = words_of(source.heading) in _OF_THE_GROUND or _MEAN.search(source.heading)
        source.ignored = bool(misleads and not source.target and source.heading not in request.layout.columns)
    name_columns(table, request.layout)
    telling = [each.cells for each in table.sources if each.target in ("kp_m", "kind", "feature_type", *_DEPTHS)]
    leave_out(table, [row.count("") == len(row) for row in zip(*telling, strict=True)])
    for source in table.sources:
        if source.target in _SIZES:
            source.cells = list(map(unless(0), source.cells))
        if source.target == "defect_depth_m":
            _take_upper_bounds(source, table)
    _date_from_summary(table, request)
    table.survey_type, table.complete = "in_line", True
    table.derived.add("kind")
    angles = [source for source in table.sources if source.target == "angle_deg" and source.mapped]
    if len(angles) == 2:
        angles[1].target, angles[1].consumed = "", True
        table.steps.append(partial(_centre_between, angles[1]))
    table.steps += [_name_kinds, _place_dent_depths, _carry_walls]


def _lists_welds(sources: list[Source]) -> bool:
    """With only a plain distance, it is the welds and the depths in per cent that tell a tally from a dig list."""
    has_depths = any(target_named(each.heading) == "defect_depth_m" and PERCENT in each.heading for each in sources)
    names = {cell for each in sources if target_named(each.heading) == "feature_type" for cell in each.cells}
    return has_depths and any(re.search(_KINDS["girth_weld"], folded(as_text(name))) for name in names)


def _join_names(sources: list[Source]) -> None:
    """The class may say only "Anomaly", and leave it to the identification to say "Dent"."""
    for finer in (each for each in sources[1:] if "identifica" in folded(each.heading)):
        pairs = zip(sources[0].cells, finer.cells, strict=True)
        sources[0].cells = [_THEN.join(dict.fromkeys(filter(None, map(as_text, pair)))) for pair in pairs]


def _take_upper_bounds(source: Source, table: Table) -> None:
    bounded = [index for index, cell in enumerate(source.cells) if isinstance(cell, str) and cell.startswith("<")]
    if bounded:
        message = _("A depth such as “%(text)s” is taken at its bound. Cells like it: %(count)s.")
        details = {"text": source.cells[bounded[0]], "count": len(bounded)}
        table.warnings.append(Remark(table.rows[bounded[0]], source.heading, message % details))
    for index in bounded:
        source.cells[index] = source.cells[index].lstrip("<= ")


def _claim(source: Source, request: Request) -> None:
    if not (target := target_named(source.heading)):
        return
    source.target, source.unit = target, unit_of_heading(request.layout.columns[target], source.heading)
    words = words_of(source.heading)
    if target == "angle_deg" and not source.unit and not words.startswith("orienta"):
        source.unit = CLOCK
    elif target == "side":
        sides = {"yes": "internal", "si": "internal", "no": "external"} if words.startswith("interna") else {}
        sides |= dict.fromkeys(("unknown", "unkn", "unk", "u", "undefined", "desconocido"), "")
        source.cells = [sides.get(folded(as_text(cell)), cell) for cell in source.cells]
    elif target == "joint_number":
        source.cells = [whole(as_text(cell)) for cell in source.cells]
    elif target == "feature_type":
        source.fills = True
    elif target in _DEPTHS:
        # Tools measure metal loss as a share and a dent as a length; the other column is rounded from it.
        source.rank = int((source.unit == PERCENT) == (target == "dent_depth_m"))
    elif target == "wall_thickness_m":
        source.rank = int(words.startswith("nom"))


def _date_from_summary(table: Table, request: Request) -> None:
    """A workbook of several runs names its sheets by year, and lists the runs' dates on another."""
    year = re.search(r"(19|20)\d\d", table.sheet)
    if not year or table.source_of("inspected_on") or request.given_as("inspected_on"):
        return
    for sheet in request.sheets:
        if folded(sheet.name) in ("summary", "resumen", "runs", "corridas"):
            dated = [
                [cell for cell in row if isinstance(cell, date) and cell.year == int(year[0])]
                for row in islice(sheet.rows(), 100)
            ]
            if len(days := [row[0] for row in dated if row]) == 1:
                add(table, "inspected_on", [days[0]] * len(table.rows))
                message = _("The survey's date, %(date)s, is taken from the sheet “%(sheet)s”.")
                table.warnings.append(Remark(None, "inspected_on", message % {"date": days[0], "sheet": sheet.name}))


def _centre_between(last_edge: Source, conversion: Conversion) -> None:
    angles = conversion.rows.column("angle_deg")
    for index, end in enumerate(conversion.read(last_edge, "angle_deg")):
        if end is not None and angles[index] is not None:
            angles[index] = (angles[index] + (end - angles[index]) % 360 / 2) % 360


def _name_kinds(conversion: Conversion) -> None:
    rows = conversion.rows
    kinds = rows.values.setdefault("kind", [None] * len(rows.numbers))
    names, depths, dents = map(rows.column, ("feature_type", "defect_depth_m", "dent_depth_m"))
    known = {name: _kind_named(name, conversion) for name in set(names) - {None}}
    unsized: dict[str, list[int]] = {}
    for index, name in enumerate(names):
        kind = kinds[index] or known.get(name, "feature")
        # Whatever it is called, a feature with a depth is a defect.
        if dents[index] and kind in (*FEATURES, "metal_loss"):
            kind = "dent"
        elif depths[index] and kind in FEATURES:
            misshapen = any(_MISSHAPEN.search(folded(part)) for part in (name or "").split(_THEN))
            kind = "dent" if misshapen else "metal_loss"
        elif kind == "feature" and name and (damage := _kind_among(_DAMAGE, name)):
            kind = damage
        elif kind == "feature" and name and _UNSIZED_ANOMALY.search(folded(name)):
            unsized.setdefault(name, []).append(rows.numbers[index])
        kinds[index] = kind
    measured = {name for names in MEASURES.values() for name in names} & rows.values.keys()
    for name in measured:
        values = rows.values[name]
        for index, kind in enumerate(kinds):
            if kind in FEATURES and name not in MEASURES[kind]:
                values[index] = None
    for name, numbers in unsized.items():
        message = _("“%(name)s” has no depth, so it is listed as a feature and not assessed. Rows: %(count)s.")
        rows.outcome.warn(message % {"name": name, "count": len(numbers)}, numbers[0], rows.headings["feature_type"])


def _kind_named(name: str, conversion: Conversion) -> Any:
    with suppress(ValidationError):
        return conversion.reader(Source("", []), conversion.layout.columns["kind"])(name)
    return _kind_among(_KINDS, name) or "feature"


def _kind_among(patterns: dict[str, str], name: str) -> str | None:
    return next((kind for kind, pattern in patterns.items() if _is_called(name, pattern)), None)


def _is_called(name: str, pattern: str) -> bool:
    return any(re.search(pattern, folded(part)) for part in name.split(_THEN))


def _place_dent_depths(conversion: Conversion) -> None:
    """Where one column holds all the depths, a plain dent's is its own, and in per cent is of the diameter."""
    rows = conversion.rows
    if "dent_depth_m" in rows.values or "dent" not in rows.column("kind"):
        return
    depths, dents = rows.column("defect_depth_m"), rows.column("dent_depth_m")
    for index, (kind, name) in enumerate(zip(rows.column("kind"), rows.column("feature_type"), strict=True)):
        if (
            kind == "dent"
            and depths[index]
            and not any(_is_called(name or "", _KINDS[each]) for each in ("metal_loss", "crack"))
        ):
            dents[index], depths[index] = depths[index], None
    if any(dents):
        rows.values["dent_depth_m"], rows.headings["dent_depth_m"] = dents, rows.headings["defect_depth_m"]


def _carry_walls(conversion: Conversion) -> None:
    """Some tallies give the wall only where it changes. It then holds downstream, until the next."""
    rows = conversion.rows
    walls, places, kinds = map(rows.column, ("wall_thickness_m", "kp_m", "kind"))
    lines = list(zip(rows.column("asset"), rows.column("inspected_on"), strict=True))
    last: dict[Any, float] = {}
    for index in sorted((index for index, kp_m in enumerate(places) if kp_m is not None), key=places.__getitem__):
        if walls[index]:
            last[lines[index]] = walls[index]
        elif kinds[index] not in FEATURES and "wall_thickness_m" in MEASURES[kinds[index]]:
            walls[index] = last.get(lines[index])
