"""A riser as points and supports."""

from typing import Annotated, Literal

from pydantic import Field

from analyses.methods.fatigue.pipe_inputs import Coatings, SteelPipe
from analyses.methods.notices import Notice, Refusal, _
from analyses.methods.schema import CONFLICT, Flag, NonNegative, Number, Positive, Schema, check_wall

RIGID = 1e13

NO_SUCH_POINT = Notice("riser_no_such_point", _("Expected the index of a point, from 0 to {last}."))
REPEATED_NAME = Notice("riser_repeated_name", _("Another support or a bend is already named {name}."))
NO_WALL_LEFT = Notice("riser_no_wall_left", _("Expected an allowance less than the thinnest wall, {wall_thickness_m}."))

Coordinate = Annotated[float, Field(strict=True, ge=-1e7, le=1e7)]
Index = Annotated[int, Field(strict=True, ge=0)]
Vector = Annotated[list[Number], Field(min_length=3, max_length=3)]
Density = Annotated[float, Field(strict=True, ge=0, le=1e5)]


class Soil(Schema):
    axial_stiffness_pa: NonNegative = Field(le=RIGID, title=_("Axial stiffness"))
    lateral_stiffness_pa: NonNegative = Field(le=RIGID, title=_("Lateral stiffness"))
    vertical_stiffness_pa: NonNegative = Field(le=RIGID, title=_("Vertical stiffness"))
    axial_yield_m: Positive | None = Field(None, title=_("Axial yield displacement"))
    lateral_yield_m: Positive | None = Field(None, title=_("Lateral yield displacement"))
    vertical_yield_m: Positive | None = Field(None, title=_("Vertical yield displacement"))


class Point(Schema):
    """A corner of the centreline. What it sets holds for the one leg that starts there."""

    x_m: Coordinate = Field(title=_("East"))
    y_m: Coordinate = Field(title=_("North"))
    z_m: Coordinate = Field(title=_("Level"))
    bend_radius_m: Positive | None = Field(None, ge=0.01, title=_("Bend radius"))
    wall_thickness_m: Positive | None = Field(None, title=_("Wall thickness"))
    coatings: Coatings | None = Field(None, title=_("Coatings"))
    content_density_kg_m3: Density | None = Field(None, title=_("Content density"))
    soil: Soil | None = Field(None, title=_("Soil"))


class Support(Schema):
    name: str = Field(min_length=1, max_length=60, title=_("Name"))
    # A `free` one holds nothing, and only names a place.
    kind: Literal["anchor", "pin", "guide", "free"] = Field(title=_("Kind of support"))
    point: Index | None = Field(None, title=_("Point"))
    z_m: Coordinate | None = Field(None, title=_("Level"))
    stiffness_n_m: Positive = Field(RIGID, le=1e16, title=_("Support stiffness"))
    on_platform: Flag = Field(True, title=_("On the platform"))
    offset_m: Vector = Field([0.0, 0.0, 0.0], title=_("Offset"))

    def check(self) -> None:
        super().check()
        if self.point is None:
            self.require("z_m")
        elif self.z_m is not None:
            raise Refusal("z_m", CONFLICT(other="point"))


class RiserPipe(SteelPipe):
    steel_density_kg_m3: Positive = Field(7850.0, le=1e5, title=_("Steel density"))
    content_density_kg_m3: Density = Field(0.0, title=_("Content density"))
    corrosion_allowance_m: NonNegative = Field(0.0, title=_("Corrosion allowance"))
    smys_pa: Positive | None = Field(None, title=_("Yield strength"))


class Riser(RiserPipe):
    points: list[Point] = Field(min_length=2, max_length=1000, title=_("Points of the centreline"))
    supports: list[Support] = Field(max_length=200, title=_("Supports"))

    def check(self) -> None:
        super().check()
        for index, point in enumerate(self.points):
            if point.wall_thickness_m is not None:
                check_wall(self.outer_diameter_m, point.wall_thickness_m, f"points.{index}.wall_thickness_m")
        thinnest_m = min(point.wall_thickness_m or self.wall_thickness_m for point in self.points[:-1])
        if self.corrosion_allowance_m >= thinnest_m:
            raise Refusal("corrosion_allowance_m", NO_WALL_LEFT(wall_thickness_m=thinnest_m))
        names = set(self.bend_names().values())
        for index, support in enumerate(self.supports):
            if support.name in names:
                raise Refusal(f"supports.{index}.name", REPEATED_NAME(name=support.name))
            names.add(support.name)
            self.check_point(support.point, f"supports.{index}.point")

    def check_point(self, index: int | None, field: str) -> None:
        if index is not None and index >= len(self.points):
            raise Refusal(field, NO_SUCH_POINT(last=len(self.points) - 1))

    def bend_names(self) -> dict[int, str]:
        """By the index of the point that each bend rounds."""
        rounded = [index for index, point in enumerate(self.points) if point.bend_radius_m]
        return {index: f"bend_{number}" for number, index in enumerate(rounded, 1)}
