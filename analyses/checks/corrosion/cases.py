"""The few defects of a survey that govern it, as cases whose sheets show the working."""

from typing import Any

import numpy as np

from analyses.case import Case
from analyses.checks.corrosion.pipes import NOWHERE
from analyses.checks.corrosion.table import DefectTable
from analyses.checks.unassessed import AT_KP, AT_LEVEL
from analyses.methods.notices import Note, Notice, _
from analyses.methods.sea.columns import Floats, Mask

MOST_GAPS = 40
# A tolerance is stated at 80 % confidence.
TOLERANCE_IN_DEVIATIONS = 1.2816
USUAL_SPREAD = {"growth_cov": 0.3, "capacity_bias": 1.1, "capacity_cov": 0.12, "pressure_cov": 0.05}

ROLE = Notice("corrosion_role", "{role_label}")
WITH_TOLERANCE = Notice("corrosion_with_tolerance", _("{defect_depth_m} as measured, plus the tool's tolerance"))
THIN_NEARBY = Notice(
    "corrosion_thin_nearby", _("The thinnest reading within 5 m, as the defect has no wall of its own")
)
GROUP = Notice("corrosion_group", _("Its group of {count} defects, with the tool's tolerance"))
DENT_CORROSION = Notice("corrosion_in_dent", _("The deepest corrosion in the dent, with the tool's tolerance"))
WELD_NEARBY = Notice("corrosion_dent_weld", _("From the survey's welds. Where it lists none, on a weld."))
PLAIN_DENT = Notice("corrosion_plain_dent", _("The in-line run reports no gouge"))
NAMED_GOUGE = Notice("corrosion_named_gouge", _("From the vendor's name for it, or for a defect in it"))
NOT_BLUNT = Notice(
    "corrosion_not_blunt",
    _("The survey calls a defect “{name}”. The method holds for blunt metal loss only."),
    outside_validity=True,
)
BETWEEN_RUNS = Notice("corrosion_between_runs", _("Measured between two surveys"))
WHOLE_LIFE = Notice("corrosion_whole_life", _("The depth over the age of the steel"))
FASTEST = Notice("corrosion_fastest", _("The fastest in its group"))
USUAL = Notice("corrosion_usual_spread", _("A usual value, from memory"))
UNTIL_INSPECTED = Notice("corrosion_until_inspected", _("Up to the next inspection"))


def place_label(table: DefectTable, row: int) -> list[Note]:
    position = table.position_m[row]
    if np.isnan(position):
        return []
    return [AT_LEVEL(z_m=position) if table.pipes.is_riser else AT_KP(kp_m=position)]


def worst(values: Floats, among: Mask) -> int | None:
    rows = np.flatnonzero(among & ~np.isnan(values))
    return int(rows[values[rows].argmax()]) if rows.size else None


def governing_cases(table: DefectTable) -> list[Case]:
    sound = table.rated & ~(table.is_dent & np.isnan(table.dent_depth_m))
    picks = {
        _("Highest repair factor"): (worst(table.erf + 1e-9 * table.depth, sound), True),
        _("Deepest defect"): (worst(table.depth, sound & (table.depth > 0)), False),
        _("Worst dent"): (worst(table.dent_utilisation + 1e3 * table.gouged, sound), False),
        _("Outside the code's range"): (worst(table.erf, sound & table.outside), True),
    }
    cases, shown = [], set()
    for role, (row, grouped) in picks.items():
        if row is not None and (key := (row, grouped and table.group_size[row] > 1)) not in shown:
            shown.add(key)
            cases.append(_defect_case(table, row, key[1], ROLE(role_label=role)))
    if table.lacks.any():
        cases.append(_gaps_case(table))
    return cases


def _pipe_case(table: DefectTable, row: int, *label: Note) -> Case:
    finding, at = table.findings[row], int(table.at[row])
    case = table.cases[table.steel[row]].branch(*label, *place_label(table, row))
    if reading := table.readings.get(row):
        case.put("wall_thickness_m", reading.wall_thickness_m, THIN_NEARBY(), [(reading, "wall_thickness_m")])
    elif finding.wall_thickness_m or at != NOWHERE:
        case.need(finding if finding.wall_thickness_m else table.pipes.records[at], "wall_thickness_m")
    if table.is_dent[row]:
        case.need(finding, "dent_depth_m")
        if finding.on_weld is None:
            case.put("dent_on_weld", bool(table.on_weld[row]), WELD_NEARBY(), stand_in=True)
        if finding.has_gouge is None and table.gouged[row]:
            case.put("dent_has_gouge", True, NAMED_GOUGE())
        elif finding.has_gouge is None and not table.gouge_unknown[row]:
            case.put("dent_has_gouge", False, PLAIN_DENT(), stand_in=True)
        case.take(finding, dent_on_weld="on_weld", dent_has_gouge="has_gouge")
    elif table.sharp[row]:
        case.notes.append(NOT_BLUNT(name=finding.feature_type))
    return case


def _defect_case(table: DefectTable, row: int, grouped: bool, role: Note) -> Case:
    case, finding, wall = _pipe_case(table, row, role), table.findings[row], table.wall_m[row]
    depth, length = (table.group_depth, table.group_length_m) if grouped else (table.depth, table.length_m)
    basis: Any = None
    if grouped:
        basis = GROUP(count=table.group_size[row])
    elif table.tolerance[row]:
        basis = DENT_CORROSION() if table.is_dent[row] else WITH_TOLERANCE(defect_depth_m=table.measured[row] * wall)
    assumed = bool(table.tolerance_assumed[row])
    case.put("defect_depth_m", float(depth[row] * wall), basis, [(finding, "defect_depth_m")], stand_in=assumed)
    case.put("defect_length_m", float(length[row]), basis if grouped else None, [(finding, "defect_length_m")])
    return case


def _gaps_case(table: DefectTable) -> Case:
    """Names what the defects that could not be assessed lack."""
    pipes, rows = table.pipes, np.flatnonzero(table.lacks)
    case = Case("metal_loss", ROLE(role_label=_("Defects that lack data")))
    case.runnable = False
    placed = rows[np.isfinite(table.position_m[rows]) | pipes.is_riser]
    for at, steel in sorted(set(zip(table.at[placed].tolist(), table.steel[placed].tolist(), strict=True))):
        case.gaps += [gap for gap in table.cases[steel].gaps if gap not in case.gaps]
        if at != NOWHERE and np.isnan(table.wall_m[table.at == at]).any():
            case.lack(pipes.records[at], "wall_thickness_m")
    if not pipes.asset.installed_on and np.isnan(table.age_years[rows]).any():
        case.lack(pipes.asset, "installed_on")
    for row in rows.tolist():
        finding = table.findings[row]
        needed = [pipes.position, "dent_depth_m" if table.is_dent[row] else "defect_depth_m"]
        needed += ["defect_length_m"] * bool(np.isnan(table.length_m[row])) + ["has_gouge"] * bool(
            table.gouge_unknown[row]
        )
        for column in needed:
            if getattr(finding, column) is None and len(case.gaps) < MOST_GAPS:
                case.lack(finding, column)
    if not case.gaps:
        # The records are all there, and the method will say which of them it refuses.
        return _defect_case(table, int(rows[0]), False, case.label[0])
    return case


def growth_case(table: DefectTable, interval_years: float) -> Case | None:
    """The defect whose life ends first, with its probability of failing before the next inspection."""
    candidates = table.rated & ~table.lacks & np.isfinite(table.life_years)
    row = worst(-table.life_years + 1e-6 * np.minimum(table.utilisation, 100), candidates)
    if row is None:
        return None
    grouped = table.group_size[row] > 1 and table.life_years[row] < table.depth_life_years[row]
    case, finding, wall = _pipe_case(table, row), table.findings[row], float(table.wall_m[row])
    case.method = "corrosion_growth"
    depth, length, rate = (
        (table.group_depth[row], table.group_length_m[row], table.group_growth[row])
        if grouped
        else (table.depth[row], table.length_m[row], table.growth[row])
    )
    tolerance = max(min(table.depth[row] - table.measured[row], depth), 0.0)
    size = {"age_years": table.age_years[row], "depth_m": (depth - tolerance) * wall, "length_m": length}
    for key, value in size.items():
        case.put(f"inspections.0.{key}", float(np.nan_to_num(value)), uses=[(finding, "defect_depth_m")])
    basis = FASTEST if grouped else BETWEEN_RUNS if table.measured_growth[row] == rate else WHOLE_LIFE
    case.put("annual_depth_growth_m", float(rate * wall), basis())
    if gained_m := (table.group_lengthening_m if grouped else table.lengthening_m)[row]:
        case.put("annual_length_growth_m", float(gained_m), (FASTEST if grouped else BETWEEN_RUNS)())
    case.put("depth_tolerance_m", float(tolerance * wall), stand_in=bool(table.tolerance_assumed[row]))
    case.put("inspection_date", table.inspection.inspected_on.isoformat(), uses=[(table.inspection, "inspected_on")])
    case.put("uncertainty.depth_sd_m", float(table.tolerance[row] * wall / TOLERANCE_IN_DEVIATIONS))
    for key, value in USUAL_SPREAD.items():
        case.put(f"uncertainty.{key}", value, USUAL(), stand_in=True)
    case.put("horizon_years", interval_years, UNTIL_INSPECTED())
    case.put("samples", 200_000)
    return case
