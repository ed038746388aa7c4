"""Stability along a pipeline, and the wave cycle of a failing stretch."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from analyses.methods.chart import Axis, Chart, Series
from analyses.methods.notices import _
from analyses.models import Run
from analyses.verdicts import Verdict

KP = Axis(_("KP"), "kp_m")


def along_the_line(runs: Sequence[Run]) -> list[Chart]:
    runs = sorted((run for run in runs if "burial_depth_m" in run.derived), key=lambda run: run.derived["kp_start_m"])
    if not any(run.outputs or "exposed_utilisation" in run.derived for run in runs):
        return []

    def steps(label: str, value: Callable[[Run], float | None]) -> list[Series]:
        x: list[float] = []
        y: list[float] = []
        for run in runs:
            start, end, level = run.derived["kp_start_m"], run.derived["kp_end_m"], value(run)
            if x and start > x[-1] + 0.01:
                x, y = [*x, start], [*y, math.nan]
            x += [start, end]
            y += [math.nan if level is None else level] * 2
        return [Series(label, x, y)] if any(level == level for level in y) else []

    def derived(label: str, key: str) -> list[Series]:
        return steps(label, lambda run: run.derived.get(key))

    ends = [runs[0].derived["kp_start_m"], runs[-1].derived["kp_end_m"]]
    levels = [run.utilisation or run.derived.get("exposed_utilisation") or 0 for run in runs]
    top = 1.15 * max(1, *levels)

    def shaded(label: str, chosen: list[Run]) -> list[Series]:
        """One outline round all of them, which also shows those that have no utilisation."""
        x = [run.derived[end] for run in chosen for end in ("kp_start_m", "kp_start_m", "kp_end_m", "kp_end_m")]
        return [Series(label, x, [0, top, top, 0] * len(chosen), "area")] if chosen else []

    utilisation = [
        *steps(_("Utilisation"), lambda run: run.utilisation),
        *derived(_("Utilisation if exposed"), "exposed_utilisation"),
        *shaded(_("Needs stabilising"), [run for run in runs if run.verdict == Verdict.FAIL]),
        *shaded(_("Depends on its burial"), [run for run in runs if run.derived.get("depends_on_burial")]),
        Series(_("Limit"), ends, [1, 1], "limit"),
    ]
    burial = [
        *derived(_("Cover over the pipe"), "burial_depth_m"),
        *derived(_("Surveyed embedment"), "surveyed_embedment_m"),
        *steps(_("Computed embedment"), _computed_embedment),
    ]
    deepest = max(0.01, *(level for series in burial for level in series.y if level == level))
    return [
        Chart(_("On-bottom stability along the line"), KP, Axis(_("Utilisation"), limits=(0, top)), utilisation),
        Chart(
            _("Burial along the line"),
            KP,
            Axis(_("Cover or embedment"), "burial_depth_m", limits=(-0.05 * deepest, 1.2 * deepest)),
            burial,
        ),
        Chart(
            _("Water depth along the line"),
            KP,
            Axis(_("Water depth"), "water_depth_m", inverted=True),
            derived("", "water_depth_m"),
        ),
    ]


def _computed_embedment(run: Run) -> float | None:
    return None if "embedment_m" in run.inputs else run.outputs.get("storm", run.outputs).get("embedment_m")


def wave_cycle(run: Run) -> list[Chart]:
    """The storm methods give only peak forces, so the cycle is that of the static balance beside them."""
    if "regular_wave" not in run.derived:
        return []
    from analyses.methods.stability.stability_static import METHOD, cycle_chart

    inputs = run.derived["regular_wave"]
    chart = cycle_chart(METHOD.schema.read(inputs))
    return [replace(chart, title=_("For comparison: forces through the cycle of the highest wave"))]
