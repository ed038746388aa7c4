"""The riser in elevation and plan, coloured by a value at each node."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analyses.methods.chart import Axis, Chart, Series
from analyses.methods.fatigue.frame.inputs import FrameInputs
from analyses.methods.fatigue.frame.mesh import Mesh
from analyses.methods.fatigue.sn_curve import Floats
from analyses.methods.notices import _


def outline(mesh: Mesh, station_values: Floats) -> dict[str, Any]:
    """What a run keeps for its drawing: each node's position, to a millimetre, and the largest value at it."""
    values = np.zeros(len(mesh.nodes_m))
    np.maximum.at(values, mesh.station_nodes, station_values)
    return {
        "nodes_m": mesh.nodes_m.round(3),
        "values": [float(f"{value:.4g}") for value in values],
        "supports": mesh.support_nodes,
        "worst": mesh.station_nodes[station_values.argmax()],
    }


def riser_charts(case: FrameInputs, drawn: Mapping[str, Any], values: ArrayLike, shade: Axis) -> list[Chart]:
    """The elevation is unfolded along the pipe, and stops a little way along the seabed."""
    nodes_m, shades = np.array(drawn["nodes_m"]), np.asarray(values)
    east, north, level = nodes_m.T
    unfolded = np.concatenate([[0], np.cumsum(np.hypot(np.diff(east), np.diff(north)))])
    supports, worst = np.array(drawn["supports"], dtype=np.intp), [drawn["worst"]]
    names = np.array([support.name for support in case.riser.supports], dtype=str)
    on_platform = np.array([support.on_platform for support in case.riser.supports], dtype=bool)

    def series(x: Floats, y: Floats, shown: Any, named: Any) -> list[Series]:
        seen = shown[supports]
        words = np.where(named, names, "")[seen].tolist()
        return [
            Series("", x[shown], y[shown], "guide"),
            Series("", x[shown], y[shown], "points", shades[shown]),
            Series(_("Supports"), x[supports[seen]], y[supports[seen]], "points", names=words),
            Series(_("Hot spot"), x[worst], y[worst], "mark"),
        ]

    reach_m = max(unfolded[[*worst, *supports[on_platform]]].max() + 10, np.ptp(level) / 2)
    near = unfolded <= (reach_m if np.ptp(level) > 1 else np.inf)
    ends_m = [-5.0, unfolded[near][-1] + 5]
    water = [Series(_("Still water"), ends_m, [0.0, 0.0])]
    if level.min() < -case.water_depth_m / 2:
        water.append(Series(_("Seabed"), ends_m, [-case.water_depth_m] * 2, "guide"))
    return [
        Chart(
            _("Riser in elevation"),
            Axis(_("Horizontal distance along the pipe"), "x_m"),
            Axis(_("Level"), "z_m"),
            water + series(unfolded, level, near, True),
            shade,
            to_scale=True,
        ),
        Chart(
            _("Riser in plan"),
            Axis(_("East"), "x_m"),
            Axis(_("North"), "y_m"),
            series(east, north, np.ones(len(level), dtype=bool), ~on_platform),
            shade,
            to_scale=True,
        ),
    ]
