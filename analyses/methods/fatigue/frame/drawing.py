"""The riser in elevation and plan, coloured by a value at each node."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analyses.methods.chart import Axis, Chart, Series
from analyses.methods.fatigue.frame.case import FrameInputs
from analyses.methods.fatigue.frame.mesh import Mesh
from analyses.methods.fatigue.sn_curve import Floats
from analyses.methods.notices import _


def outline(mesh: Mesh, station_values: Floats) -> dict[str, Any]:
    """What a run keeps of its model: the corners, and each node's position and the largest value at it."""
    values = np.zeros(len(mesh.nodes_m))
    np.maximum.at(values, mesh.station_nodes, station_values)
    supports = zip(mesh.riser.supports, mesh.support_nodes, strict=True)
    return {
        "elements": len(mesh.lengths_m),
        "points": [point.model_dump(include={"x_m", "y_m", "z_m", "bend_radius_m"}) for point in mesh.riser.points],
        "drawing": {
            "nodes_m": mesh.nodes_m.round(3),
            "distances_m": mesh.places_m.round(3),
            "values": [float(f"{value:.5g}") for value in values],
            "supports": [
                {"name": each.name, "node": node, "on_platform": each.on_platform}
                for each, node in supports
                if each.kind != "free"
            ],
            "worst": mesh.station_nodes[station_values.argmax()],
        },
    }


def riser_charts(case: FrameInputs, drawn: Mapping[str, Any], values: ArrayLike, shade: Axis) -> list[Chart]:
    """The elevation is unfolded along the pipe, and stops a little way along the seabed."""
    nodes_m, shades = np.array(drawn["nodes_m"]), np.asarray(values)
    east, north, level = nodes_m.T
    unfolded = np.concatenate([[0], np.cumsum(np.hypot(np.diff(east), np.diff(north)))])
    supports, names, on_platform = (
        np.array([support[key] for support in drawn["supports"]], dtype=kind)
        for key, kind in (("node", np.intp), ("name", str), ("on_platform", bool))
    )
    worst = [drawn["worst"]]

    def series(x: Floats, y: Floats, shown: Any, named: Any, pipe: Any) -> list[Series]:
        seen = shown[supports]
        words = np.where(named, names, "")[seen].tolist()
        return [
            Series("", x[shown], y[shown], pipe),
            Series("", x[shown], y[shown], "points", shades[shown]),
            Series(_("Hot spot"), x[worst], y[worst], "mark"),
            Series(_("Supports"), x[supports[seen]], y[supports[seen]], "points", names=words),
        ]

    reach_m = max(unfolded[[*worst, *supports[on_platform]]].max() + 10, np.ptp(level) / 2)
    near = unfolded <= (reach_m if np.ptp(level) > 1 else np.inf)
    ends_m = [-5.0, unfolded[near][-1] + 5]
    water = [Series(_("Still water"), ends_m, [case.tide_m] * 2)]
    if level.min() < -case.water_depth_m / 2:
        water.append(Series(_("Seabed"), ends_m, [-case.water_depth_m] * 2, "guide"))
    return [
        Chart(
            _("Riser in elevation"),
            Axis(_("Horizontal distance along the pipe"), "x_m"),
            Axis(_("Level"), "z_m"),
            water + series(unfolded, level, near, True, "guide"),
            shade,
            to_scale=True,
        ),
        Chart(
            _("Riser in plan"),
            Axis(_("East"), "x_m"),
            Axis(_("North"), "y_m"),
            # The pipe takes the water's colour, so that the marks keep theirs.
            series(east, north, np.ones(len(level), dtype=bool), False, "line"),
            shade,
            to_scale=True,
        ),
    ]
