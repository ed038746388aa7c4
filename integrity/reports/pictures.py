"""The pictures that sum up an asset's runs."""

import logging
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from itertools import zip_longest
from typing import Any

from django.utils.translation import gettext as _

from analyses.checks import all_checks
from analyses.methods.chart import Axis, Chart, Series
from analyses.models import Run
from analyses.verdicts import RANK, Standing, Verdict, worst
from assets.as_found import AsFound
from assets.models import AssetKind, FindingKind, Section
from assets.units.display import format_quantity
from integrity.documents import blocks as b
from integrity.reports.sheet import utilisation
from integrity.reports.words import check_title

logger = logging.getLogger(__name__)


def asset_pictures(runs: Iterable[Run], most: int | None = None) -> list[Chart]:
    """`runs` are whole, and belong to one asset. If only `most` are wanted, the checks take turns, the worst first."""
    runs = list(runs)
    found: list[tuple[int, Sequence[Chart]]] = []
    for check in all_checks():
        its_runs = [run for run in runs if run.check_name == check.name]
        if its_runs and check.asset_pictures:
            try:
                found.append((RANK[worst(run.verdict for run in its_runs)], check.asset_pictures(its_runs)))
            except Exception:
                # The verdicts must stay readable without their pictures.
                logger.exception("No pictures of the check %s for asset %s", check.name, runs[0].asset_id)
    groups = [charts for _rank, charts in sorted(found, key=lambda each: each[0])]
    groups = [[chart for chart in charts if most is None or _varies(chart)] for charts in groups]
    chosen = [id(chart) for turn in zip_longest(*groups) for chart in turn if chart is not None][:most]
    return [chart for charts in groups for chart in charts if id(chart) in chosen]


def _varies(chart: Chart) -> bool:
    """Level lines show no more than the verdicts do."""
    return any(
        each.style not in ("line", "limit", "area") or len({level for level in each.y if level == level}) > 1
        for each in chart.series
        if each.style != "area" or chart.to_scale
    )


def along_the_line(asset: Any, found: AsFound, runs: Sequence[tuple[Run, Standing]], day: date) -> b.Lanes:
    """Sections, findings, repairs and verdicts against the kilometre post. It is empty for other kinds of asset."""
    lanes: dict[str, list[b.Mark]] = defaultdict(list)
    for section in Section.objects.filter(pipeline=asset.pk) if asset.kind == AssetKind.PIPELINE else ():
        sizes = (("outer_diameter_m", section.outer_diameter_m), ("wall_thickness_m", section.wall_thickness_m))
        pipe = " × ".join(format_quantity(key, value) for key, value in sizes if value)
        lanes[_("Sections")].append(
            b.Mark(section.kp_start_m, section.kp_end_m, ": ".join(filter(None, (section.name, pipe))))
        )
    for kind in dict.fromkeys(finding.kind for finding in found.standing()):
        pieces = (each for each in found.pieces(kind) if each.finding.kp_m is not None and each.finding.z_m is None)
        if marks := [b.Mark(each.start_m, each.end_m) for each in pieces]:
            lanes[str(FindingKind(kind).label)] = marks
    for repair in found.repairs:
        if repair.kp_start_m is not None:
            lanes[_("Repairs")].append(b.Mark(repair.kp_start_m, repair.kp_end_m, repair.get_kind_display()))

    levels: dict[str, list[tuple[float, float, float]]] = defaultdict(list)
    stretches: dict[tuple[str, float, float], list[tuple[Run, Standing]]] = defaultdict(list)
    for run, standing in runs:
        if "kp_start_m" in run.derived and "kp_end_m" in run.derived:
            stretches[check_title(run.check_name), run.derived["kp_start_m"], run.derived["kp_end_m"]].append(
                (run, standing)
            )
        elif asset.kind == AssetKind.PIPELINE and standing.counts_as == Verdict.FAIL:
            # A survey has no stretch of its own, and without its failed defects the line would look sound.
            for defect in run.derived.get("repair_list", ()):
                if defect["kp_m"] is not None and defect["end_of_life_on"] <= day.isoformat():
                    lanes[check_title(run.check_name)].append(b.Mark(defect["kp_m"], verdict=Verdict.FAIL.value))
    for (title, start_m, end_m), there in stretches.items():
        run, standing = min(there, key=lambda each: (RANK[each[1].counts_as], -(each[0].utilisation or 0)))
        figure = "" if run.utilisation is None else b.plain(utilisation(run.utilisation))
        lanes[title].append(b.Mark(start_m, end_m, figure, standing.counts_as))
        if run.utilisation is not None:
            levels[title].append((start_m, end_m, run.utilisation))
    axis = Axis(_("KP"), "kp_m")
    return b.Lanes(_("Along the line"), axis, dict(lanes), _utilisations(axis, levels, lanes) if levels else None)


def _utilisations(axis: Axis, levels: dict[str, list[Any]], lanes: dict[str, list[b.Mark]]) -> Chart:
    series = []
    for title, stretches in levels.items():
        x = [at for start, end, _level in stretches for at in (start, start, end, end, math.nan)]
        series.append(
            Series(title, x, [at for _start, _end, level in stretches for at in (0, level, level, 0, math.nan)])
        )
    ends = [end for marks in lanes.values() for mark in marks for end in (mark.start, mark.end) if end is not None]
    top = 1.12 * max(1, *(level for stretches in levels.values() for _start, _end, level in stretches))
    limit = Series(_("Limit"), [min(ends), max(ends)], [1, 1], "limit")
    return Chart("", axis, Axis(_("Utilisation"), limits=(0, top)), [*series, limit])
