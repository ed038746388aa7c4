"""What every analysis of a frame takes: the riser, the water it stands in and the sway of its platform."""

from typing import Literal

from pydantic import Field

from analyses.methods.fatigue.frame.inputs import Coordinate, Index, Riser, Vector
from analyses.methods.fatigue.frame.layout_inputs import Layout
from analyses.methods.fatigue.pipe_inputs import Operation
from analyses.methods.fatigue.scatter import Heading
from analyses.methods.notices import Notice, Refusal, _
from analyses.methods.schema import CONFLICT, Flag, NonNegative, Number, Positive, Schema

REPEATED_LEVEL = Notice("riser_repeated_level", _("The profile already has another value at this level."))
TROUGH_ON_BED = Notice("riser_wave_too_high", _("Expected a wave lower than twice the water depth, {wave_height_m}."))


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

    riser: Riser | None = Field(None, title=_("Riser"))
    layout: Layout | None = Field(None, title=_("Riser"))
    water_depth_m: Positive = Field(le=12_000, title=_("Water depth"))
    tide_m: NonNegative = Field(0.0, le=50, title=_("Tide"))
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
        if self.layout is None:
            self.require("riser")
        elif self.riser or self.forces:
            raise Refusal("riser" if self.riser else "forces", CONFLICT(other="layout"))
        for index, force in enumerate(self.forces):
            assert self.riser is not None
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

    @property
    def depth_with_tide_m(self) -> float:
        return self.water_depth_m + self.tide_m

    def check_height(self, height_m: float, field: str) -> None:
        if height_m >= 2 * self.water_depth_m:
            raise Refusal(field, TROUGH_ON_BED(wave_height_m=2 * self.water_depth_m))
