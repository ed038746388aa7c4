"""The picture of one mooring line."""

import numpy as np

from analyses.methods.chart import Axis, Chart, Series
from analyses.methods.notices import _
from analyses.methods.spar.catenary import Catenaries

_PIECES = 40


def line_profile(title: str, line: Catenaries, horizontal_n: float, vertical_n: float, span_m: float) -> Chart:
    """One line from its anchor to its fairlead, with its joints."""
    length, weight, stiffness = (
        np.repeat(values, _PIECES, axis=1) for values in (line.length_m, line.weight_n_m, line.stiffness_n)
    )
    shape = Catenaries(length / _PIECES, weight, stiffness).shape(np.array([horizontal_n]), np.array([vertical_n]))
    x, y = (np.append(0.0, np.cumsum(steps)) for steps in (shape.run_m, shape.rise_m))
    # What a slack line has to spare lies heaped under its fairlead.
    x = np.minimum(x, span_m)
    series = [
        Series(_("Seabed"), [0.0, span_m], [0.0, 0.0], "guide"),
        Series(_("Mooring line"), x, y),
        Series(_("Ends of the segments"), x[::_PIECES], y[::_PIECES], "points"),
    ]
    x_axis, y_axis = Axis(_("Distance from the anchor"), "span_m"), Axis(_("Height above the seabed"), "height_m")
    return Chart(title, x_axis, y_axis, series, to_scale=True)
