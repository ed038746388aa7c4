"""From a riser's layout to the points and supports of its frame."""

import math
from itertools import pairwise
from typing import Any

import numpy as np

from analyses.methods.fatigue import anchor_length, pipe_section, soil_springs
from analyses.methods.fatigue.frame.case import FrameInputs
from analyses.methods.fatigue.frame.centreline import SAME_PLACE_M, Centreline, along_profile, heading_vectors
from analyses.methods.fatigue.frame.inputs import RIGID, Riser, RiserPipe
from analyses.methods.fatigue.frame.layout_inputs import Clamp, Layout, clamp_names
from analyses.methods.fatigue.pipe_inputs import Operation, SteelPipe
from analyses.methods.method import GRAVITY_M_S2
from analyses.methods.notices import Note, Notice, Refusal, _
from analyses.methods.schema import Coating

GROWTH_DENSITY_KG_M3 = 1325.0
# The pipe is modelled to this far above its anchor clamp.
_STUB_M = 0.5
_AXES = ("x_m", "y_m", "z_m")

CLAMP_MOVED = Notice("riser_clamp_moved", _("The clamp at {z_m} falls inside a bend. It is modelled at {moved_z_m}."))
LINE_NOT_HELD = Notice("riser_line_not_held", _("The line rests on the bed with no weight or friction to hold it."))


def lay_out(layout: Layout, case: FrameInputs) -> tuple[Riser, list[Note]]:
    pipe, line = layout.model_dump(include=set(RiserPipe.model_fields)), _line(layout)
    coated = {"outer_diameter_m": layout.outer_diameter_m, "coatings": line["coatings"]}
    weight = {"submerged_weight_n_m": _submerged_weight_n_m(layout, line, case.water_density_kg_m3)}
    springs = soil_springs.METHOD.run(weight | layout.soil.model_dump(exclude_unset=True) | coated)
    if not (friction_n_m := springs.outputs["axial"]["resistance_n_m"]):
        raise Refusal("layout.soil", LINE_NOT_HELD())
    line["soil"] = {
        f"{axis}_{key}": springs.outputs[spring][key]
        for axis, spring in (("axial", "axial"), ("lateral", "lateral"), ("vertical", "down"))
        for key in ("stiffness_pa", "yield_m")
    }
    points = _points(layout, line)
    try:
        centreline = Centreline(Riser.read({**pipe, "points": points, "supports": []}))
    except Refusal as refusal:
        field = refusal.field.rpartition(".")[2]
        raise Refusal(f"layout.{field}" if field in Layout.model_fields else "layout", refusal.note) from None

    supports, notes = [], list(springs.notes)
    clamps = sorted(layout.clamps, key=lambda clamp: -clamp.z_m)
    for name, clamp in zip(clamp_names(len(clamps)), clamps, strict=True):
        level_m = _clear_of_bends(centreline, clamp.z_m)
        if level_m != clamp.z_m:
            notes.append(CLAMP_MOVED(z_m=clamp.z_m, moved_z_m=level_m))
        supports.append({"name": name, "z_m": level_m, **_support(layout, clamp)})
    offset_m = _end_offset_m(layout, case, points, friction_n_m)
    points = _with_growth(layout, points, centreline)
    supports.append(
        {"name": "line_end", "kind": "anchor", "point": len(points) - 1, "on_platform": False, "offset_m": offset_m}
    )
    return Riser.read({**pipe, "points": points, "supports": supports}), notes


def _line(layout: Layout) -> dict[str, Any]:
    coatings = list(layout.coatings)
    if layout.concrete_thickness_m and layout.concrete_density_kg_m3:
        coatings.append(Coating(thickness_m=layout.concrete_thickness_m, density_kg_m3=layout.concrete_density_kg_m3))
    return {"wall_thickness_m": layout.line_wall_thickness_m or layout.wall_thickness_m, "coatings": coatings}


def _submerged_weight_n_m(layout: Layout, line: dict[str, Any], water_kg_m3: float) -> float:
    diameter_m, wall_m = layout.outer_diameter_m, line["wall_thickness_m"]
    mass_kg_m = pipe_section.mass_kg_m(
        diameter_m, wall_m, layout.steel_density_kg_m3, layout.content_density_kg_m3, line["coatings"]
    )
    displaced_kg_m = water_kg_m3 * math.pi / 4 * pipe_section.coated_diameter_m(diameter_m, line["coatings"]) ** 2
    return GRAVITY_M_S2 * max(mass_kg_m - displaced_kg_m, 0.0)


def _points(layout: Layout, line: dict[str, Any]) -> list[dict[str, Any]]:
    turn_deg = 90 if layout.loop_turn == "right" else -90
    out, across = heading_vectors([layout.loop_bearing_deg, layout.loop_bearing_deg + turn_deg]).T
    reach_m = (layout.top_bend_z_m - layout.bottom_bend_z_m) * math.tan(math.radians(layout.batter_deg))
    upper = [(0.0, 0.0, max(clamp.z_m for clamp in layout.clamps) + _STUB_M)]
    if layout.batter_deg:
        upper.append((0.0, 0.0, layout.top_bend_z_m))
    legs = [layout.first_leg_m * out, layout.second_leg_m * across]
    if layout.third_leg_m:
        legs.append(layout.third_leg_m * out)
    lower = np.cumsum([reach_m * out + (0, 0, layout.bottom_bend_z_m), *legs], axis=0)
    points = [dict(zip(_AXES, corner, strict=True)) for corner in np.vstack([upper, lower]).round(9).tolist()]
    for point in points[1:-1]:
        point["bend_radius_m"] = layout.bend_radius_m or 3 * layout.outer_diameter_m
    for point in points[len(upper) : -1]:
        point |= line
    return points


def _support(layout: Layout, clamp: Clamp) -> dict[str, Any]:
    """A loose anchor slips, and so is a guide. A loose guide holds only if its stiffness was measured."""
    profile = [(point.z_m, point.stiffness_n_m) for point in layout.stiffness_profile]
    platform_n_m = float(along_profile(clamp.z_m, profile)) if profile else RIGID
    holds = clamp.condition == "loose" and (clamp.kind == "anchor" or clamp.stiffness_n_m)
    kind = clamp.kind if clamp.condition == "sound" else "guide" if holds else "free"
    return {"kind": kind, "stiffness_n_m": min(platform_n_m, clamp.stiffness_n_m or RIGID)}


def _clear_of_bends(centreline: Centreline, z_m: float) -> float:
    """A level inside a bend moves to the bend's nearer end."""
    for run in centreline.runs:
        place_m = run.reaches(z_m) if run.bend else None
        if place_m is not None and run.start_m + SAME_PLACE_M < place_m < run.end_m - SAME_PLACE_M:
            nearer_m = run.start_m if place_m - run.start_m <= run.end_m - place_m else run.end_m
            return float(run.at(np.array([nearer_m]))[0][0, 2])
    return z_m


def _with_growth(layout: Layout, points: list[dict[str, Any]], centreline: Centreline) -> list[dict[str, Any]]:
    """Plain points where the growth changes, on the legs that come down. Where bands overlap, the thickest holds."""
    bands = [
        (_clear_of_bends(centreline, band.bottom_z_m), _clear_of_bends(centreline, band.top_z_m), band.thickness_m)
        for band in layout.marine_growth
    ]
    grown = []
    for start, end in pairwise(points):
        if "soil" in start:
            grown.append(start)
            continue
        levels_m = [start["z_m"]]
        for level_m in sorted({edge for *edges, _thickness in bands for edge in edges}, reverse=True):
            if end["z_m"] + 2 * SAME_PLACE_M < level_m < levels_m[-1] - 2 * SAME_PLACE_M:
                levels_m.append(level_m)
        for top_m, bottom_m in pairwise([*levels_m, end["z_m"]]):
            share = (start["z_m"] - top_m) / (start["z_m"] - end["z_m"])
            point = {key: start[key] + share * (end[key] - start[key]) for key in _AXES} if share else dict(start)
            covering = [thickness_m for low, high, thickness_m in bands if low <= (top_m + bottom_m) / 2 <= high]
            if covering:
                growth = Coating(thickness_m=max(covering), density_kg_m3=GROWTH_DENSITY_KG_M3)
                point["coatings"] = [*layout.coatings, growth]
            grown.append(point)
    return [*grown, points[-1]]


def _end_offset_m(layout: Layout, case: Operation, points: list[dict[str, Any]], friction_n_m: float) -> list[float]:
    """The line beyond the model expands too, and pushes the last point towards the loop."""
    inputs = layout.model_dump(include=set(SteelPipe.model_fields)) | case.model_dump(
        include=set(Operation.model_fields)
    )
    inputs |= {"wall_thickness_m": points[-2]["wall_thickness_m"], "friction_n_m": friction_n_m}
    held = anchor_length.METHOD.run(inputs).outputs
    inward = np.array([points[-2][key] - points[-1][key] for key in _AXES])
    leg_m = float(np.linalg.norm(inward))
    if leg_m >= held["anchor_length_m"]:
        return [0.0, 0.0, 0.0]
    return (inward / leg_m * held["end_expansion_m"] * (1 - leg_m / held["anchor_length_m"]) ** 2).tolist()
