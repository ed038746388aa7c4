"""Pictures of a Spar's mooring in its governing case."""

import math
from typing import Any

import numpy as np

from analyses.methods.chart import Axis, Chart, Series
from analyses.methods.method import Result
from analyses.methods.notices import _
from analyses.methods.spar.line_pictures import line_profile
from analyses.methods.spar.mooring_inputs import SparMooring
from analyses.methods.spar.station import Spread


def _plan(case: SparMooring, spread: Spread, pose: Any, found: dict[str, Any]) -> Chart:
    anchors = spread.anchors_m[:, :2]
    fairleads = anchors - spread.to_anchors_m(pose)[0, :, :2]
    lost = found["governing"]["broken_lines"]
    held = [index for index in range(len(anchors)) if index not in lost]

    def rays(label: str, lines: list[int], style: Any) -> Series:
        x, y = np.array([(fairleads[i], anchors[i], (np.nan, np.nan)) for i in lines]).reshape(-1, 2).T
        return Series(label, x, y, style)

    heading, reach = math.radians(found["governing"]["heading_deg"]), np.hypot(*anchors.T).max()
    # An arrow on the upwind side, as x + iy.
    arrow = reach * np.exp(1j * heading) * (np.array([-0.9, -0.5, -0.6 + 0.06j, -0.5, -0.6 - 0.06j]) + 0.25j)
    names, tensions = ([found["lines"][index][key] for index in held] for key in ("name", "max_tension_n"))
    series = [
        rays(_("Mooring lines"), held, "line"),
        *([rays(_("Lines lost"), lost, "guide")] if lost else []),
        Series("", anchors[held, 0], anchors[held, 1], "points", shade=tensions, names=names),
        Series(_("Heading of the loads"), arrow.real, arrow.imag),
        Series(_("Mean position"), pose[:, 0], pose[:, 1], "mark"),
    ]
    x, y = Axis(_("Position along x"), "x_m"), Axis(_("Position along y"), "y_m")
    return Chart(_("Mooring in plan"), x, y, series, Axis(_("Largest tension"), "tension_n"), to_scale=True)


def _offsets(case: SparMooring, found: dict[str, Any]) -> Chart:
    """The middle of the plan, enlarged."""
    circle = np.exp(1j * np.linspace(0, 2 * np.pi, 73))
    allowed, largest = case.offset_limit_ratio * case.water_depth_m * circle, found["worst"]["max_offset_m"] * circle
    rests = found.get("sweep", [found["mean"]])
    series = [
        Series(_("Largest offset"), largest.real, largest.imag),
        Series(_("Allowable offset"), allowed.real, allowed.imag, "limit"),
        Series(_("Mean positions"), [each["surge_m"] for each in rests], [each["sway_m"] for each in rests], "points"),
        Series(_("Governing case"), [found["mean"]["surge_m"]], [found["mean"]["sway_m"]], "mark"),
    ]
    x, y = Axis(_("Position along x"), "x_m"), Axis(_("Position along y"), "y_m")
    return Chart(_("Offset of the hull"), x, y, series, to_scale=True)


def _by_heading(sweep: list[dict[str, Any]]) -> Chart:
    headings = sorted({trial["heading_deg"] for trial in sweep})
    worst = [
        np.array([trial["utilisation"] for trial in sweep if trial["heading_deg"] == heading], dtype=float).max()
        for heading in headings
    ]
    series = [
        Series(_("Utilisation"), headings, worst),
        Series(_("Allowable"), [headings[0], headings[-1]], [1, 1], "limit"),
    ]
    if adrift := [heading for heading, value in zip(headings, worst, strict=True) if np.isnan(value)]:
        series.append(Series(_("No equilibrium"), adrift, [1] * len(adrift), "mark"))
    x, y = Axis(_("Heading of the loads"), "heading_deg"), Axis(_("Utilisation"), limits=(0, None))
    return Chart(_("Utilisation against heading"), x, y, series)


def mooring_pictures(case: SparMooring, result: Result) -> list[Chart]:
    found, charts = result.outputs, []
    if found["equilibrium"]:
        mean = found["mean"]
        angles = np.radians([mean["roll_deg"], mean["pitch_deg"]])
        pose = np.array([[mean["surge_m"], mean["sway_m"], mean["heave_m"], *angles]])
        with np.errstate(all="ignore"):
            spread = Spread.of(case, case.draft_m)
            to_anchors = spread.to_anchors_m(pose)
            solved = spread.solve(to_anchors)
        line = int(np.argmax([line["max_tension_n"] for line in found["lines"]]))
        forces, span_m = (solved.horizontal_n[line], solved.vertical_n[line]), math.hypot(*to_anchors[0, line, :2])
        title = _("The most loaded line, at the mean position")
        profile = line_profile(title, spread.lines[[line]], *forces, span_m)
        charts += [_plan(case, spread, pose, found), _offsets(case, found), profile]
    return [*charts, _by_heading(found["sweep"])] if len(case.headings_deg) > 1 else charts
