"""From what an engineer knows of a riser (levels, clamps, loop and soil) to the points and supports of its frame."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from pydantic import Field

from analyses.methods.fatigue import anchor_length, soil_springs
from analyses.methods.fatigue.frame.centreline import SAME_PLACE_M, Centreline
from analyses.methods.fatigue.frame.inputs import Coordinate, Density, Riser
from analyses.methods.fatigue.frame.sea_loads import along_profile, heading_vectors
from analyses.methods.fatigue.pipe_inputs import Coatings, Operation
from analyses.methods.fatigue.scatter import Heading
from analyses.methods.notices import Note, Notice, Refusal, _
from analyses.methods.schema import NonNegative, Positive, Schema, check_wall

# The pipe is modelled to this far above its anchor clamp.
_STUB_M = 0.5

OUT_OF_ORDER = Notice(
    "riser_out_of_order", _("Expected the anchor clamp above the top bend, and that above the bottom bend.")
)
GUIDE_OUT_OF_ORDER = Notice(
    "riser_guide_out_of_order",
    _("The guide clamp at {z_m} must lie below the anchor clamp and above the bottom bend, at a level of its own."),
)
CLAMP_MOVED = Notice("riser_clamp_moved", _("The clamp at {z_m} falls inside a bend. It is modelled at {moved_z_m}."))


class StiffnessPoint(Schema):
    z_m: Coordinate = Field(title=_("Level"))
    stiffness_n_m: Positive = Field(title=_("Support stiffness"))


class Layout(Operation):
    """A riser that comes down a battered leg and leaves along a Z loop, or an L if there is no third leg."""

    outer_diameter_m: Positive = Field(title=_("Outer diameter"))
    wall_thickness_m: Positive = Field(title=_("Wall thickness"))
    line_wall_thickness_m: Positive | None = Field(None, title=_("Wall on the seabed"))
    line_coatings: Coatings = Field([], title=_("Coatings"))
    content_density_kg_m3: Density = Field(0.0, title=_("Content density"))
    anchor_z_m: Coordinate = Field(title=_("Level of the anchor clamp"))
    guide_levels_m: list[Coordinate] = Field([], title=_("Levels of the guide clamps"))
    stiffness_profile: list[StiffnessPoint] = Field([], title=_("Support stiffness"))
    top_bend_z_m: Coordinate = Field(title=_("Level of the top bend"))
    bottom_bend_z_m: Coordinate = Field(title=_("Level of the bottom bend"))
    batter_deg: NonNegative = Field(7.125, le=60, title=_("Batter"))
    bend_radius_m: Positive | None = Field(None, title=_("Bend radius"))
    loop_bearing_deg: Heading = Field(title=_("Bearing of the first leg"))
    loop_turn: Literal["right", "left"] = Field("right", title=_("Turn"))
    first_leg_m: Positive = Field(47.0, title=_("First leg"))
    second_leg_m: Positive = Field(64.0, title=_("Second leg"))
    third_leg_m: NonNegative = Field(54.0, title=_("Third leg"))
    # The inputs of `soil_springs`, without the pipe.
    soil: dict[str, Any] = Field(title=_("Soil"))

    def check(self) -> None:
        super().check()
        check_wall(self.outer_diameter_m, self.wall_thickness_m)
        check_wall(self.outer_diameter_m, self.line_wall_thickness_m or 0.0, "line_wall_thickness_m")
        if not self.anchor_z_m > self.top_bend_z_m > self.bottom_bend_z_m:
            raise Refusal("top_bend_z_m", OUT_OF_ORDER())
        for index, z_m in enumerate(self.guide_levels_m):
            if not self.anchor_z_m > z_m > self.bottom_bend_z_m or z_m in self.guide_levels_m[:index]:
                raise Refusal(f"guide_levels_m.{index}", GUIDE_OUT_OF_ORDER(z_m=z_m))


@dataclass(frozen=True)
class LaidOut:
    # The input `riser` of `riser_response` and `riser_fatigue`.
    riser: dict[str, Any]
    notes: list[Note]


def lay_out(layout: Layout) -> LaidOut:
    line = {
        "outer_diameter_m": layout.outer_diameter_m,
        "coatings": [each.model_dump() for each in layout.line_coatings],
    }
    springs = soil_springs.METHOD.run(layout.soil | line)
    points = _points(layout, line["coatings"], springs.outputs)
    pipe = layout.model_dump(include={"outer_diameter_m", "wall_thickness_m", "content_density_kg_m3"})
    centreline = Centreline(Riser.read({**pipe, "points": points, "supports": []}))
    clamps = [("anchor", "anchor", layout.anchor_z_m)] + [
        (f"guide_{number}", "guide", z_m) for number, z_m in enumerate(sorted(layout.guide_levels_m, reverse=True), 1)
    ]
    supports, notes = [], list(springs.notes)
    for name, kind, z_m in clamps:
        level_m = clear_of_bends(centreline, z_m)
        if level_m != z_m:
            notes.append(CLAMP_MOVED(z_m=z_m, moved_z_m=level_m))
        support: dict[str, Any] = {"name": name, "kind": kind, "z_m": level_m}
        if profile := [(point.z_m, point.stiffness_n_m) for point in layout.stiffness_profile]:
            support["stiffness_n_m"] = float(along_profile(z_m, profile))
        supports.append(support)
    offset_m = _end_offset_m(layout, points, springs.outputs["axial"]["resistance_n_m"])
    supports.append(
        {"name": "line_end", "kind": "anchor", "point": len(points) - 1, "on_platform": False, "offset_m": offset_m}
    )
    return LaidOut({**pipe, "points": points, "supports": supports}, notes)


def _points(layout: Layout, coatings: Any, springs: dict[str, Any]) -> list[dict[str, Any]]:
    turn_deg = 90 if layout.loop_turn == "right" else -90
    out, across = heading_vectors([layout.loop_bearing_deg, layout.loop_bearing_deg + turn_deg]).T
    reach_m = (layout.top_bend_z_m - layout.bottom_bend_z_m) * math.tan(math.radians(layout.batter_deg))
    upper = [(0, 0, layout.anchor_z_m + _STUB_M)] + [(0, 0, layout.top_bend_z_m)] * (layout.batter_deg > 0)
    legs = [layout.first_leg_m * out, layout.second_leg_m * across] + [layout.third_leg_m * out] * (
        layout.third_leg_m > 0
    )
    lower = np.cumsum([reach_m * out + (0, 0, layout.bottom_bend_z_m), *legs], axis=0)
    corners = np.vstack([upper, lower]).round(9).tolist()
    points: list[dict[str, Any]] = [dict(zip(("x_m", "y_m", "z_m"), corner, strict=True)) for corner in corners]
    for point in points[1:-1]:
        point["bend_radius_m"] = layout.bend_radius_m or 3 * layout.outer_diameter_m
    soil = {
        f"{axis}_{key}": springs[spring][key]
        for axis, spring in (("axial", "axial"), ("lateral", "lateral"), ("vertical", "down"))
        for key in ("stiffness_pa", "yield_m")
    }
    wall_m = layout.line_wall_thickness_m or layout.wall_thickness_m
    for point in points[len(upper) : -1]:
        point |= {"wall_thickness_m": wall_m, "coatings": coatings, "soil": soil}
    return points


def clear_of_bends(centreline: Centreline, z_m: float) -> float:
    """A level inside a bend moves to the bend's nearer end."""
    for run in centreline.runs:
        place_m = run.reaches(z_m) if run.bend else None
        if place_m is not None and run.start_m + SAME_PLACE_M < place_m < run.end_m - SAME_PLACE_M:
            nearer_m = run.start_m if place_m - run.start_m <= run.end_m - place_m else run.end_m
            return float(run.at(np.array([nearer_m]))[0][0, 2])
    return z_m


def _end_offset_m(layout: Layout, points: list[dict[str, Any]], friction_n_m: float) -> list[float]:
    """The line beyond the model expands too, and pushes the last point towards the loop."""
    line = layout.model_dump(include={"outer_diameter_m", *Operation.model_fields})
    wall_m = points[-2]["wall_thickness_m"]
    held = anchor_length.METHOD.run({**line, "wall_thickness_m": wall_m, "friction_n_m": friction_n_m}).outputs
    inward = np.array([points[-2][key] - points[-1][key] for key in ("x_m", "y_m", "z_m")])
    leg_m = float(np.linalg.norm(inward))
    if leg_m >= held["anchor_length_m"]:
        return [0.0, 0.0, 0.0]
    return (inward / leg_m * held["end_expansion_m"] * (1 - leg_m / held["anchor_length_m"]) ** 2).tolist()
