"""A line's corrosion, and two of its in-line runs side by side, for the pages and the commands."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from django.db.models import Count
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext as _

from analyses.checks.corrosion import summary
from analyses.checks.corrosion.comparing import Comparison, compare, in_line_runs
from analyses.checks.corrosion.pipes import Pipes
from analyses.methods.chart import Axis, Chart, Series
from analyses.methods.corrosion.charts import ALONG
from analyses.methods.corrosion.matching import NONE
from analyses.models import DefectResult, Result, Run
from analyses.models.corrosion import MatchStatus
from analyses.standing import standing_of, with_standing
from analyses.verdicts import Verdict
from assets.models import Finding, Inspection
from assets.units.display import format_number
from integrity.documents import blocks as b
from integrity.reports.sheet import utilisation
from integrity.reports.sheet_inputs import column_cell, path_cell
from integrity.reports.words import admin_url, label_text, reasons, run_url, worded

MOST_ROWS = 200


def corrosion_results(asset: Any) -> list[Any]:
    results = Result.objects.filter(asset=asset.pk, run__check_name="corrosion").select_related("run")
    return list(with_standing(results, "asset", "run__verdict").order_by("pk"))


def lowest_safe_pressure(runs: Sequence[Run]) -> dict[str, Any] | None:
    """Over the surveys and the wall readings: `safe_pressure_pa`, with `kp_m` or `z_m` where that is known."""
    found = [run.derived["lowest"] for run in runs if "lowest" in run.derived]
    return min(found, key=lambda each: each["safe_pressure_pa"], default=None)


def repair_table(runs: Sequence[Run]) -> b.Table:
    """Each survey's list keeps its order. What failed when surveyed comes before what will fail."""
    rows = [
        (row["end_of_life_on"] > run.derived["inspected_on"], row)
        for run in runs
        for row in run.derived.get("repair_list", ())
    ]
    rows.sort(key=lambda pair: pair[1]["end_of_life_on"] if pair[0] else "")
    none_due = _("No defect that could be assessed fails within ten years of its survey.")
    return _table(summary.REPAIR_LIST, [row for _later, row in rows], none_due)


def repair_list_cut(runs: Sequence[Run]) -> str:
    left = sum(max(run.derived.get("due_count", 0) - summary.MOST_LISTED, 0) for run in runs)
    return (
        _("Less urgent repairs that are only in the list of all defects: %(count)s.") % {"count": left} if left else ""
    )


def corrosion_blocks(asset: Any) -> Iterator[b.Block]:
    results = corrosion_results(asset)
    runs = [result.run for result in results]
    if not results:
        yield b.Text(_("No metal loss, dent or wall reading has been assessed. Import a survey, and recompute."))
        return
    if any(result.verdict_now == Verdict.STALE for result in results):
        yield b.Text(_("These verdicts are stale. Recompute the asset before relying on them."), "warning")
    tiles = []
    if lowest := lowest_safe_pressure(runs):
        tiles = [
            b.Tile(gettext(summary.RESULTS[f"lowest.{key}"]), path_cell(key, value, {}))
            for key, value in lowest.items()
        ]
    yield b.Tiles([*tiles, *_count_tiles(asset, runs)])
    growths = {each.beside_id: each for each in Run.objects.filter(beside__in=runs, method="corrosion_growth")}
    headings = (
        _("Subject"),
        _("Verdict"),
        _("Utilisation"),
        _("Valid until"),
        _("Probability of failure"),
        _("Remarks"),
    )
    rows = [
        [
            b.Link(label_text(result.label), run_url(result.run)),
            standing_of(result),
            utilisation(result.run.utilisation),
            result.run.valid_until_on,
            _probability(growths.get(result.run.pk)),
            [b.Aside(reason) for reason in reasons(result.run)],
        ]
        for result in results
    ]
    yield b.Table(_("Verdicts"), [b.Column(heading) for heading in headings], rows)
    yield b.Figures(summary.pictures(runs))
    yield repair_table(runs)
    if cut := repair_list_cut(runs):
        yield b.Text(cut, "quiet")
    yield _table(summary.REPAIRED, [row for run in runs for row in run.derived.get("repaired", ())])


def _count_tiles(asset: Any, runs: Sequence[Run]) -> Iterator[b.Tile]:
    """The defects as they stand today."""
    states = DefectResult.objects.filter(run__in=runs).order_by().values_list(DefectResult.state_today())
    counts = dict(states.annotate(Count("pk")))
    for state, label, tint in (
        ("fail", _("Defects that fail"), "fail"),
        ("overdue", _("Defects overdue for inspection"), "not_assessable"),
        ("not_assessable", _("Defects that are not assessable"), "not_assessable"),
        ("repaired", _("Defects repaired"), ""),
    ):
        if (count := counts.get(state, 0)) or (counts and state == "fail"):
            url = admin_url(DefectResult, "changelist", asset=asset.pk, state=state)
            yield b.Tile(label, count, url, tint if count else "")


def _probability(growth: Run | None) -> b.Cell:
    """Of the defect whose life ends first, up to its next inspection."""
    if growth is None or "failure_probability" not in growth.outputs:
        return None
    under = growth.outputs["failure_probability_under"]
    chance = f"< {format_number(under, 2)}" if under else format_number(growth.outputs["failure_probability"], 2)
    return [
        b.Link(chance, run_url(growth)),
        b.Aside(_("The most urgent defect, by %(date)s") % {"date": growth.outputs["next_inspection_date"]}),
    ]


def _table(listing: Any, entries: Sequence[dict[str, Any]], empty: str = "") -> b.Table:
    def cell(entry: dict[str, Any], key: str) -> b.Cell:
        if key == "kp_m" and "finding" in entry:
            return b.Link(b.plain(entry[key], key), admin_url(Finding, "change", entry["finding"]))
        return utilisation(entry[key]) if key.startswith("erf") else column_cell(key, entry[key], {})

    columns = [b.Column(gettext(heading), key) for key, heading in listing.columns.items()]
    rows = [[cell(entry, key) for key in listing.columns] for entry in entries]
    return b.Table(gettext(listing.label), _in_use(columns, rows), rows, empty, MOST_ROWS)


def _in_use(columns: Sequence[b.Column], rows: Sequence[Sequence[b.Cell]]) -> list[b.Column]:
    """An empty column is left to the workbook."""
    return [
        column if any(row[at] not in (None, "") for row in rows) else replace(column, width=0)
        for at, column in enumerate(columns)
    ]


def comparable_runs(line: Any) -> list[Inspection]:
    done = line.inspections.filter(inspected_on__isnull=False).order_by("inspected_on", "uid")
    return in_line_runs(Pipes(line), list(done))


def comparison_of(line: Any, earlier: Inspection, later: Inspection) -> Comparison:
    losses = (run.findings.filter(kind="metal_loss", withdrawn_reason="") for run in (earlier, later))
    return compare(Pipes(line), earlier, later, [each for found in losses for each in found.order_by("kp_m", "uid")])


def match_rows(comparison: Comparison) -> list[dict[str, Any]]:
    """A row for each later defect, then one for each earlier defect that has no partner."""
    matches, old, new = comparison.matches, comparison.earlier, comparison.later
    if matches is None:
        return []
    old_depths, new_depths = (summary.listed(100 * run.defects.depth_ratio, 1) for run in (old, new))
    growth = summary.listed(comparison.growth() * new.walls_m)

    def side(prefix: str, findings: Sequence[Finding], depths: Sequence[Any], row: int) -> dict[str, Any]:
        keys = ("finding", "kp_m", "angle_deg", "depth_percent")
        values = (
            [None] * 4 if row == NONE else [findings[row], findings[row].kp_m, findings[row].angle_deg, depths[row]]
        )
        return {prefix + key: value for key, value in zip(keys, values, strict=True)}

    pairs = [*zip(matches.status.tolist(), range(len(new.findings)), matches.earlier.tolist(), strict=True)]
    pairs += [
        (str(matches.earlier_status[row]), NONE, row) for row in np.flatnonzero(matches.earlier_status != "paired")
    ]
    return [
        {
            "status": status,
            **side("", new.findings, new_depths, this),
            **side("earlier_", old.findings, old_depths, that),
            "annual_depth_growth_m": None if this == NONE else growth[this],
        }
        for status, this, that in pairs
    ]


def comparison_facts(comparison: Comparison) -> Iterator[b.Block]:
    yield from (b.Text(worded(note), "warning") for note in comparison.notes)
    found = comparison.summary()
    labels = {key: label for key, label in summary.COMPARISON_RESULTS.items() if key in found}
    yield b.Facts([(gettext(label), path_cell(key, found[key], {})) for key, label in labels.items()])


def status_titles() -> dict[str, str]:
    return {
        "doubtful": str(MatchStatus.DOUBTFUL.label),
        "matched": str(MatchStatus.MATCHED.label),
        **{key: gettext(summary.COMPARISON_RESULTS[f"{key}_count"]) for key in ("new", "unmatched", "merged")},
        "not_compared": str(MatchStatus.NOT_COMPARED.label),
    }


def comparison_blocks(
    comparison: Comparison, correctable: bool = False, only: str = "", near_m: float | None = None
) -> Iterator[b.Block]:
    """The fastest growing first, or the nearest to `near_m` on the later odometer. `only` is one status."""
    yield from comparison_facts(comparison)
    if comparison.matches is None:
        return
    alignment = comparison.alignment
    drift = Series("", alignment.later_m, alignment.later_m - alignment.earlier_m)
    axes = ALONG, Axis(_("Later less earlier distance"), "drift_m")
    unity = summary.run_against_run(summary.of_comparison(comparison)["pairs"])
    yield b.Figures([unity, Chart(_("Odometer drift"), *axes, [drift])])
    rows = match_rows(comparison)
    rows.sort(
        key=lambda row: (
            -(row["annual_depth_growth_m"] or 0),
            -(row["depth_percent"] or row["earlier_depth_percent"] or 0),
        )
    )
    if near_m is not None:
        rows.sort(
            key=lambda row: abs((row["kp_m"] if row["finding"] else alignment.to_later(row["earlier_kp_m"])) - near_m)
        )
    columns = [
        *(b.Column(_("KP"), "kp_m"), b.Column(_("Clock position")), b.Column(_("Depth, %"))),
        *(b.Column(_("Earlier KP"), "kp_m"), b.Column(_("Earlier clock")), b.Column(_("Earlier depth, %"))),
        b.Column(_("Growth in depth each year"), "annual_depth_growth_m"),
        *[b.Column("")] * correctable,
    ]

    def cells(row: dict[str, Any]) -> list[b.Cell]:
        sides = [
            cell
            for side in ("", "earlier_")
            for cell in (row[f"{side}kp_m"], summary.clock(row[f"{side}angle_deg"]), row[f"{side}depth_percent"])
        ]
        link: b.Cell = ""
        if correctable and row["finding"]:
            link = b.Link(
                _("Correct"), reverse("correct_match", args=[row["finding"].pk, comparison.earlier.inspection.pk])
            )
        return [*sides, row["annual_depth_growth_m"], *[link] * correctable]

    for status, title in status_titles().items():
        if only in ("", status):
            listed = [cells(row) for row in rows if row["status"] == status]
            yield b.Table(title, _in_use(columns, listed), listed, _("None.") if only else "", most=500 if only else 15)
