"""A riser as an engineer knows it: levels, clamps, a loop and a soil."""

from typing import Literal

from pydantic import Field

from analyses.methods.fatigue.frame.inputs import RIGID, Coordinate, RiserPipe
from analyses.methods.fatigue.scatter import Heading
from analyses.methods.fatigue.soil_springs import Seabed
from analyses.methods.notices import Notice, Refusal, _
from analyses.methods.schema import NonNegative, Positive, Schema, check_wall

ONE_ANCHOR = Notice("riser_one_anchor", _("Expected one anchor clamp, not {count}."))
OUT_OF_ORDER = Notice(
    "riser_out_of_order", _("Expected the anchor clamp above the top bend, and that above the bottom bend.")
)
GUIDE_OUT_OF_ORDER = Notice(
    "riser_guide_out_of_order",
    _("The guide clamp at {z_m} must lie below the anchor clamp and above the bottom bend, at a level of its own."),
)


class Clamp(Schema):
    kind: Literal["anchor", "guide"] = Field(title=_("Kind of support"))
    z_m: Coordinate = Field(title=_("Level"))
    condition: Literal["sound", "loose", "lost"] = Field("sound", title=_("Condition"))
    stiffness_n_m: Positive | None = Field(None, le=RIGID, title=_("Stiffness measured"))

    def unused(self) -> set[str]:
        return {"condition"}


class StiffnessPoint(Schema):
    z_m: Coordinate = Field(title=_("Level"))
    stiffness_n_m: Positive = Field(le=RIGID, title=_("Support stiffness"))


class Growth(Schema):
    bottom_z_m: Coordinate = Field(title=_("Bottom of the zone"))
    top_z_m: Coordinate = Field(title=_("Top of the zone"))
    thickness_m: Positive = Field(le=2, title=_("Growth thickness"))


class Layout(RiserPipe):
    """It comes down a battered leg and leaves along a Z loop, or an L if there is no third leg."""

    line_wall_thickness_m: Positive | None = Field(None, title=_("Wall on the seabed"))
    concrete_thickness_m: NonNegative = Field(0.0, le=2, title=_("Concrete thickness"))
    concrete_density_kg_m3: Positive | None = Field(None, le=1e5, title=_("Concrete density"))
    clamps: list[Clamp] = Field(max_length=100, title=_("Clamps"))
    stiffness_profile: list[StiffnessPoint] = Field([], max_length=1000, title=_("Platform stiffness"))
    top_bend_z_m: Coordinate = Field(title=_("Level of the top bend"))
    bottom_bend_z_m: Coordinate = Field(title=_("Level of the bottom bend"))
    batter_deg: NonNegative = Field(7.125, le=60, title=_("Batter"))
    bend_radius_m: Positive | None = Field(None, title=_("Bend radius"))
    loop_bearing_deg: Heading = Field(title=_("Bearing of the first leg"))
    loop_turn: Literal["right", "left"] = Field("right", title=_("Turn"))
    first_leg_m: Positive = Field(le=1e4, title=_("First leg"))
    second_leg_m: Positive = Field(le=1e4, title=_("Second leg"))
    third_leg_m: NonNegative = Field(le=1e4, title=_("Third leg"))
    soil: Seabed = Field(title=_("Soil"))
    marine_growth: list[Growth] = Field([], max_length=400, title=_("Marine growth"))

    def check(self) -> None:
        super().check()
        check_wall(self.outer_diameter_m, self.line_wall_thickness_m or 0.0, "line_wall_thickness_m")
        if self.concrete_thickness_m:
            self.require("concrete_density_kg_m3")
        anchors_m = [clamp.z_m for clamp in self.clamps if clamp.kind == "anchor"]
        if len(anchors_m) != 1:
            raise Refusal("clamps", ONE_ANCHOR(count=len(anchors_m)))
        if not anchors_m[0] > self.top_bend_z_m > self.bottom_bend_z_m:
            raise Refusal("top_bend_z_m", OUT_OF_ORDER())
        levels_m = [clamp.z_m for clamp in self.clamps]
        for index, clamp in enumerate(self.clamps):
            in_order = anchors_m[0] > clamp.z_m > self.bottom_bend_z_m and clamp.z_m not in levels_m[:index]
            if clamp.kind == "guide" and not in_order:
                raise Refusal(f"clamps.{index}.z_m", GUIDE_OUT_OF_ORDER(z_m=clamp.z_m))

    def unused(self) -> set[str]:
        return {"marine_growth", "stiffness_profile"}


def clamp_names(count: int) -> list[str]:
    """From the top down."""
    return ["anchor", *(f"guide_{number}" for number in range(1, count))][:count]
