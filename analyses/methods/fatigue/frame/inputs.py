"""A riser, its supports and the water it stands in."""

from typing import Annotated, Literal

from pydantic import Field

from analyses.methods.fatigue.pipe_inputs import Coatings, Operation, SteelPipe
from analyses.methods.fatigue.scatter import Heading
from analyses.methods.notices import Notice, Refusal, _
from analyses.methods.schema import CONFLICT, Flag, NonNegative, Number, Positive, Schema, check_wall

RIGID = 1e13

NO_SUCH_POINT = Notice("riser_no_such_point", _("Expected the index of a point, from 0 to {last}."))
REPEATED_NAME = Notice("riser_repeated_name", _("Another support or a bend is already named {name}."))
REPEATED_LEVEL = Notice("riser_repeated_level", _("The profile already has another value at this level."))
NO_WALL_LEFT = Notice("riser_no_wall_left", _("Expected an allowance less than the thinnest wall, {wall_thickness_m}."))
TROUGH_ON_BED = Notice("riser_wave_too_high", _("Expected a wave lower than twice the water depth, {wave_height_m}."))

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
    kind: Literal["anchor", "pin", "guide"] = Field(title=_("Kind of support"))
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


class Riser(SteelPipe):
    steel_density_kg_m3: Positive = Field(7850.0, le=1e5, title=_("Steel density"))
    content_density_kg_m3: Density = Field(0.0, title=_("Content density"))
    corrosion_allowance_m: NonNegative = Field(0.0, title=_("Corrosion allowance"))
    smys_pa: Positive | None = Field(None, title=_("Yield strength"))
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


class Force(Schema):
    point: Index = Field(title=_("Point"))
    force_n: Vector = Field(title=_("Force"))


class CurrentPoint(Schema):
    depth_m: Coordinate = Field(title=_("Depth"))
    speed_m_s: NonNegative = Field(le=100, title=_("Current speed"))


class SwayPoint(Schema):
    z_m: Coordinate = Field(title=_("Level"))
    displacement_m: Number = Field(ge=-100, le=100, title=_("Sway amplitude"))


def _check_profile(field: str, key: str, pairs: list[tuple[float, float]]) -> None:
    seen: dict[float, float] = {}
    for index, (level, value) in enumerate(pairs):
        if seen.setdefault(level, value) != value:
            raise Refusal(f"{field}.{index}.{key}", REPEATED_LEVEL())


class PlatformMotion(Schema):
    profile: list[SwayPoint] = Field(min_length=1, max_length=1000, title=_("Sway profile"))
    reference_wave_height_m: Positive = Field(title=_("Wave height for that sway"))
    height_exponent: NonNegative = Field(1.0, le=10, title=_("Exponent of the wave height"))
    phase_deg: Heading = Field(0.0, title=_("Phase of the sway"))

    def check(self) -> None:
        super().check()
        _check_profile("profile", "z_m", [(point.z_m, point.displacement_m) for point in self.profile])


class FrameInputs(Operation):
    """Everything but the wave."""

    riser: Riser = Field(title=_("Riser"))
    water_depth_m: Positive = Field(le=12_000, title=_("Water depth"))
    water_density_kg_m3: Positive = Field(1025.0, le=1e5, title=_("Water density"))
    drag_coefficient: NonNegative = Field(1.0, le=100, title=_("Drag coefficient"))
    inertia_coefficient: NonNegative = Field(2.0, le=100, title=_("Inertia coefficient"))
    damping_ratio: NonNegative = Field(0.02, le=1, title=_("Damping ratio"))
    include_weight: Flag = Field(True, title=_("Include the weight"))
    pressure_elongation: Flag = Field(True, title=_("Pressure lengthens the pipe"))
    forces: list[Force] = Field([], max_length=1000, title=_("Point forces"))
    stretching: Literal["wheeler", "none"] = Field("wheeler", title=_("Stretching of the wave"))
    dynamic: Flag = Field(True, title=_("Include the dynamic response"))
    current_speed_m_s: NonNegative = Field(0.0, le=100, title=_("Current speed"))
    current_profile: list[CurrentPoint] | None = Field(None, min_length=1, max_length=1000, title=_("Current profile"))
    current_heading_deg: Heading | None = Field(None, title=_("Heading of the current"))
    platform_motion: PlatformMotion | None = Field(None, title=_("Platform sway"))
    mesh_refinement: int = Field(1, strict=True, ge=1, le=8, title=_("Mesh refinement"))

    def check(self) -> None:
        super().check()
        for index, force in enumerate(self.forces):
            self.riser.check_point(force.point, f"forces.{index}.point")
        _check_profile(
            "current_profile", "depth_m", [(point.depth_m, point.speed_m_s) for point in self.current_profile or ()]
        )

    def unused(self) -> set[str]:
        return (
            super().unused()
            | {"forces", "mesh_refinement"}
            | ({"current_speed_m_s"} if self.current_profile else set())
        )

    def check_height(self, height_m: float, field: str) -> None:
        if height_m >= 2 * self.water_depth_m:
            raise Refusal(field, TROUGH_ON_BED(wave_height_m=2 * self.water_depth_m))
