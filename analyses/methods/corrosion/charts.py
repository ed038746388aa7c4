"""Pictures of defects, for one case or for a whole survey."""

import numpy as np

from analyses.methods.chart import Axis, Chart, Series
from analyses.methods.corrosion.grouping import Defects
from analyses.methods.corrosion.rating import Rating
from analyses.methods.notices import _
from analyses.methods.sea.columns import Floats

DEPTH = Axis(_("Depth, per cent of the wall"), limits=(0, 100))
ALONG = Axis(_("Distance along the line"), "kp_m")


def acceptance(rating: Rating, length_m: Floats, depth_ratio: Floats, worst_m: float, worst_ratio: float) -> Chart:
    """Defects under the curve pass when taken alone. `rating` is of one pipe."""
    longest = max(3 * worst_m, 1.5 * length_m.max(initial=0), rating.outer_diameter_m)
    lengths = np.geomspace(min(worst_m, length_m.min(initial=0.02)) / 2, longest, 200)
    series = [
        Series(_("Defects"), length_m, 100 * depth_ratio, "points"),
        Series(_("Deepest allowed"), lengths, 100 * rating.allowable_depth_ratio(lengths), "limit"),
        Series(_("Governing defect or group"), [worst_m], [100 * worst_ratio], "mark"),
    ]
    length = Axis(_("Defect length"), "defect_length_m", log=True)
    return Chart(_("Depth against length"), length, DEPTH, [each for each in series if len(each.x)])


def unrolled(defects: Defects) -> Chart:
    hours = Axis(_("Clock position"), inverted=True, limits=(0, 12))
    points = Series("", defects.position_m, defects.angle_deg % 360 / 30, "points", shade=100 * defects.depth_ratio)
    return Chart(_("Defects along the line and round the clock"), ALONG, hours, [points], shade=DEPTH)


def profile(
    position_m: Floats, depth_m: Floats, wall_m: float, start_m: float, length_m: float, mean_m: float
) -> Chart:
    series = [
        Series(_("Depth profile"), position_m, depth_m),
        Series(_("Governing stretch"), [start_m, start_m + length_m], [mean_m, mean_m], "limit"),
        Series(_("Wall thickness"), position_m[[0, -1]], [wall_m, wall_m], "guide"),
    ]
    depth = Axis(_("Defect depth"), "defect_depth_m", inverted=True)
    return Chart(_("Depth profile"), Axis(_("Position along the pipe"), "position_m"), depth, series)


def decline(years: Floats, safe_pressure_pa: Floats, net_pressure_pa: float, life_years: float | None) -> Chart:
    series = [
        Series(_("Safe pressure"), years, safe_pressure_pa),
        Series(_("Net pressure"), years[[0, -1]], [net_pressure_pa] * 2, "limit"),
    ]
    if life_years is not None and life_years <= years[-1]:
        series.append(Series(_("End of life"), [life_years], [np.interp(life_years, years, safe_pressure_pa)], "mark"))
    axes = Axis(_("Time since the inspection"), "time_years"), Axis(_("Pressure"), "pressure_pa", limits=(0, None))
    return Chart(_("Safe pressure over the coming years"), *axes, series)
