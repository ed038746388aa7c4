"""What a survey's run keeps of its thousands of defects, and the pictures drawn from that."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

import numpy as np

from analyses.checking import DAYS_IN_YEAR
from analyses.checks.corrosion.cases import worst
from analyses.checks.corrosion.comparing import Comparison
from analyses.checks.corrosion.lapsing import INTERVAL_FRACTION, LONGEST_INTERVAL_YEARS, day_after
from analyses.checks.corrosion.table import DefectTable
from analyses.methods.chart import Axis, Chart, Series
from analyses.methods.corrosion import charts
from analyses.methods.corrosion.grouping import Defects
from analyses.methods.corrosion.rating import Rating
from analyses.methods.notices import _
from analyses.methods.sea.columns import Floats, Rows
from analyses.methods.working import Listing
from analyses.models import Run
from assets.models import Finding

MOST_LISTED, MOST_DRAWN = 200, 3000
# A shorter life than this brings the next inspection forward.
SOON_YEARS = LONGEST_INTERVAL_YEARS / INTERVAL_FRACTION
YEARS_AHEAD = np.linspace(0, 20, 41)

RESULTS = {
    "defect_count": _("Defects"),
    "fail_count": _("Defects that failed when surveyed"),
    "not_assessable_count": _("Defects that are not assessable"),
    "repaired_count": _("Defects repaired"),
    "due_count": _("Defects or groups that fail within ten years"),
    "lowest.safe_pressure_pa": _("Lowest safe pressure"),
    "lowest.kp_m": _("Where it is, KP"),
    "lowest.z_m": _("Where it is, level"),
    "as_measured.safe_pressure_pa": _("Lowest safe pressure without the tolerance"),
    "as_measured.erf": _("Highest ERF without the tolerance"),
    "highest_operating_pressure_pa": _("Highest operating pressure that the defects allowed when surveyed"),
}
COMPARISON_RESULTS = {
    "earlier_on": _("Compared with the run of"),
    "paired_weld_percent": _("Welds paired, %"),
    "matched_count": _("Matched"),
    "doubtful_count": _("Doubtful"),
    "new_count": _("New defects"),
    "merged_count": _("Earlier defects now inside a larger one"),
    "unmatched_count": _("Earlier defects not found again"),
    "found_again_percent": _("Earlier defects found again, %"),
    "growing_count": _("Grown beyond the tools' tolerance"),
}
_PLACE = {"kp_m": _("KP or level"), "clock": _("Clock position")}
REPAIR_LIST = Listing(
    _("Repair list, most urgent first"),
    "repair_list",
    {
        **_PLACE,
        "depth_percent": _("Depth with tolerance, %"),
        "defect_length_m": _("Length"),
        "dent_depth_m": _("Dent"),
        "safe_pressure_pa": _("Safe pressure"),
        "erf": _("ERF"),
        "erf_as_measured": _("ERF without tolerance"),
        "end_of_life_on": _("Fails by"),
    },
)
REPAIRED = Listing(
    _("Defects repaired"), "repaired", {**_PLACE, "defect_depth_m": _("Defect depth"), "repaired_on": _("Repaired on")}
)


def listed(values: Floats, digits: int | None = None) -> list[float | None]:
    rounded = values if digits is None else np.round(values, digits)
    return np.where(np.isfinite(values), rounded, None).tolist()  # type: ignore[call-overload]


def clock(angle_deg: float | None) -> str | None:
    if angle_deg is None:
        return None
    hours, minutes = divmod(round(2 * angle_deg) % 720, 60)
    return f"{hours or 12}:{minutes:02}"


def _place(finding: Finding) -> dict[str, Any]:
    return {"kp_m": finding.kp_m if finding.z_m is None else finding.z_m, "clock": clock(finding.angle_deg)}


def repaired(repairs: Mapping[Finding, Any]) -> dict[str, Any]:
    rows = [
        {**_place(finding), "defect_depth_m": finding.defect_depth_m, "repaired_on": repair.repaired_on.isoformat()}
        for finding, repair in list(repairs.items())[:MOST_LISTED]
    ]
    return {"repaired_count": len(repairs), "repaired": rows}


def of_table(table: DefectTable) -> dict[str, Any]:
    order = table.by_urgency()
    summary: dict[str, Any] = {
        "defect_count": len(table.findings),
        "fail_count": int(table.fails.sum()),
        "not_assessable_count": int((table.lacks & ~table.fails).sum()),
        "due_count": len(np.unique(table.group[table.life_years < SOON_YEARS])),
        "repair_list": _repair_list(table, order),
    }
    row, tightest = worst(-table.safe_pa, table.rated), worst(table.erf, table.rated)
    if row is None or tightest is None or table.rating is None:
        return summary
    drawn = _thinned(order[(table.rated & (table.depth > 0))[order]])
    pipe = table.rating.take(int(np.count_nonzero(table.rated[:tightest])))
    # No lowering of the pressure answers for a defect that fails anyway, or of which too little is known.
    if not (table.fails_at_any_pressure | table.lacks | table.outside).any():
        summary["highest_operating_pressure_pa"] = float(np.min(table.safe_pa - table.head_pa))
    return summary | {
        "lowest": {"safe_pressure_pa": float(table.safe_pa[row]), table.pipes.position: float(table.position_m[row])},
        "as_measured": {
            "safe_pressure_pa": float(np.nanmin(table.safe_as_measured_pa)),
            "erf": float(np.nanmax(table.erf_as_measured, initial=0)),
        },
        "drawn": {
            **{
                name: listed(getattr(table, name)[drawn], 4)
                for name in ("position_m", "length_m", "depth", "angle_deg")
            },
            "rating": {key: value if key == "code" else float(min(value, 1e30)) for key, value in vars(pipe).items()},
            "governing": [float(table.group_length_m[tightest]), float(table.group_depth[tightest])],
            "operating_pressure_pa": float(table.net_pa[tightest] - table.head_pa[tightest]),
            "decline": []
            if np.isnan(table.growth[table.rated]).any()
            else table.safe_pressures_after(YEARS_AHEAD).tolist(),
        },
    }


def _thinned(rows: Rows) -> Rows:
    """The first rows, and an even sample of the rest."""
    kept = MOST_DRAWN // 3
    return (
        np.append(rows[:kept], rows[kept :: len(rows) // (MOST_DRAWN - kept) + 1]) if len(rows) > MOST_DRAWN else rows
    )


def _repair_list(table: DefectTable, order: Rows) -> list[dict[str, Any]]:
    """Each group once, by its most urgent member."""
    due = order[table.life_years[order] < SOON_YEARS]
    rows = due[np.sort(np.unique(table.group[due], return_index=True)[1])][:MOST_LISTED]
    figures = {
        "depth_percent": np.round(100 * table.depth, 1),
        "defect_length_m": table.group_length_m,
        "dent_depth_m": table.dent_depth_m,
        "safe_pressure_pa": table.safe_pa,
        "erf": table.erf,
        "erf_as_measured": table.erf_as_measured,
    }
    columns = {name: listed(values[rows]) for name, values in figures.items()}
    return [
        {
            **_place(table.findings[row]),
            **{name: values[place] for name, values in columns.items()},
            "end_of_life_on": str(day_after(table.inspection.inspected_on, table.life_years[row])),
            "finding": table.findings[row].pk,
        }
        for place, row in enumerate(rows.tolist())
    ]


def of_comparison(comparison: Comparison | None) -> dict[str, Any]:
    if comparison is None or comparison.matches is None:
        return {"comparison": comparison.summary()} if comparison else {}
    before, after = comparison.of_partners(comparison.earlier.defects.depth_ratio), comparison.later.defects.depth_ratio
    pairs = {}
    for status in ("matched", "doubtful"):
        rows = np.flatnonzero((comparison.matches.status == status) & np.isfinite(before + after))
        rows = _thinned(rows[np.argsort((before - after)[rows])])
        pairs[status] = [listed(100 * before[rows], 1), listed(100 * after[rows], 1)]
    return {"comparison": comparison.summary(), "pairs": pairs}


def run_against_run(pairs: Mapping[str, Any]) -> Chart:
    series = [
        Series(label, pairs[key][0], pairs[key][1], "points")
        for key, label in (("matched", _("Matched")), ("doubtful", _("Doubtful")))
    ]
    series.append(Series(_("No growth"), [0, 100], [0, 100], "guide"))
    axes = (
        Axis(label, limits=(0, 100)) for label in (_("Depth in the earlier run, %"), _("Depth in the later run, %"))
    )
    return Chart(_("One run against another"), next(axes), next(axes), [each for each in series if each.x])


def pictures(runs: Sequence[Run]) -> list[Chart]:
    """Of the survey with the most defects standing."""
    drawable = [run.derived for run in runs if "drawn" in run.derived]
    if not drawable:
        return []
    derived = max(drawable, key=lambda each: each["defect_count"])
    drawn = derived["drawn"]
    defects = Defects(
        *(np.array(drawn[name], dtype=float) for name in ("position_m", "length_m", "depth", "angle_deg"))
    )
    if not len(defects.length_m):
        return []
    depth = replace(charts.DEPTH, label=REPAIR_LIST.columns["depth_percent"])
    curve = charts.acceptance(Rating(**drawn["rating"]), defects.length_m, defects.depth_ratio, *drawn["governing"])
    found = [replace(curve, y=depth)]
    if np.isfinite(defects.angle_deg).any():
        deepest_on_top = defects.spread(len(defects.length_m)).take(np.argsort(defects.depth_ratio))
        unrolled = replace(charts.unrolled(deepest_on_top), shade=depth)
        found.append(replace(unrolled, x=Axis(_("Level"), "z_m")) if "z_m" in derived["lowest"] else unrolled)
    if "pairs" in derived:
        found.append(run_against_run(derived["pairs"]))
    if drawn["decline"]:
        # The line ends soon after the first defect goes through the wall.
        ahead = YEARS_AHEAD[: max(np.count_nonzero(drawn["decline"]) + 2, 11)][: len(drawn["decline"])]
        days = [date.fromisoformat(derived["inspected_on"]) + timedelta(DAYS_IN_YEAR * years) for years in ahead]
        series = [
            Series(_("Lowest, if nothing is repaired"), days, drawn["decline"][: len(days)]),
            Series(_("Operating pressure"), [days[0], days[-1]], [drawn["operating_pressure_pa"]] * 2, "limit"),
        ]
        pressure = Axis(_("Pressure"), "pressure_pa", limits=(0, None))
        found.append(Chart(_("Safe pressure over the coming years"), Axis(""), pressure, series))
    return found
