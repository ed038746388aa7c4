"""Pictures of a Spar's hull and of its stability."""

import math

import numpy as np

from analyses.methods.chart import Axis, Chart, Series
from analyses.methods.method import GRAVITY_M_S2, Result
from analyses.methods.notices import _
from analyses.methods.spar.hull_inputs import HullInputs
from analyses.methods.spar.righting import RightingCurve


def hull_elevation(case: HullInputs, draft_m: float | None, centres: dict[str, tuple[float, float]]) -> Chart:
    """The hull from the side. `centres` holds the (x, z) of each named point."""
    side = [
        (section.diameter_at(z - base_m) / 2, z)
        for bottom_m, top_m, section, base_m in case.stretches()
        for z in (bottom_m, top_m)
    ]
    radius, level = np.array(side).T
    series = [Series(_("Hull"), [*radius, *-radius[::-1], radius[0]], [*level, *level[::-1], 0.0], "area")]
    for index, room in enumerate(case.flooded_compartments):
        x = room.x_m + math.sqrt(room.plan_area_m2) / 2 * np.array([-1, 1, 1, -1, -1])
        z = [room.bottom_z_m, room.bottom_z_m, room.top_z_m, room.top_z_m, room.bottom_z_m]
        series.append(Series("" if index else _("Flooded"), x, z, "limit"))
    if draft_m is not None:
        reach_m = max(2 * radius.max(), case.hull_length_m / 3)
        series.append(Series(_("Waterline"), [-reach_m, reach_m], [draft_m, draft_m]))
    series += [Series(label, [x_m], [z_m], "mark") for label, (x_m, z_m) in centres.items()]
    x_axis, z_axis = Axis(_("Position along x"), "x_m"), Axis(_("Height above the keel"), "z_m")
    return Chart(_("Hull and waterline"), x_axis, z_axis, series, to_scale=True)


def stability_pictures(case: HullInputs, result: Result) -> list[Chart]:
    found = result.intermediates | result.outputs
    if not found["floats"]:
        return [hull_elevation(case, None, {})]
    centres = {
        _("Centre of gravity, G"): (found["gravity_x_m"], found["kg_m"]),
        _("Centre of buoyancy, B"): (found["buoyancy_x_m"], found["kb_m"]),
    }
    limit_deg, heeling = found["limit_angle_deg"], found["heeling_moment_nm"]
    weight_n = found["displacement_kg"] * GRAVITY_M_S2
    curve = RightingCurve(weight_n, found["gm_m"], found["bm_m"], found["eccentricity_m"], math.radians(limit_deg))
    angles = np.linspace(0, limit_deg, 61)
    series = [
        Series(_("Righting moment"), angles, [curve.moment_nm(angle) for angle in np.radians(angles)]),
        Series(_("Heeling moment"), [0, limit_deg], [heeling, heeling], "limit"),
    ]
    if found["heel_deg"] is not None:
        series.append(Series(_("Heel"), [found["heel_deg"]], [heeling], "mark"))
    moments = Chart(
        _("Righting and heeling moments"), Axis(_("Heel"), "heel_deg"), Axis(_("Moment"), "moment_nm"), series
    )
    return [hull_elevation(case, found["draft_m"], centres), moments]
