"""The inputs of `riser_fatigue`."""

from typing import Literal

from pydantic import Field

from analyses.methods.fatigue import scatter as climate
from analyses.methods.fatigue.frame.case import FrameInputs
from analyses.methods.fatigue.frame.inputs import Coordinate
from analyses.methods.fatigue.life import LifeInputs
from analyses.methods.fatigue.named_curves import SnCurve
from analyses.methods.fatigue.stress_spectrum import SpectralOptions
from analyses.methods.notices import Notice, Refusal, _
from analyses.methods.schema import REQUIRED, Flag, Positive, Schema

ZONE_UPSIDE_DOWN = Notice("riser_zone_upside_down", _("Expected a top no lower than the zone's bottom, {z_m}."))


class SeaState(climate.SeaState):
    heading_deg: climate.Heading | None = Field(None, title=_("Heading"))


class Zone(Schema):
    bottom_z_m: Coordinate = Field(title=_("Bottom of the zone"))
    top_z_m: Coordinate = Field(title=_("Top of the zone"))
    sn_curve: SnCurve | None = Field(None, title=_("S-N curve"))
    scf: Positive | None = Field(None, title=_("Stress concentration factor"))

    def check(self) -> None:
        super().check()
        if self.top_z_m < self.bottom_z_m:
            raise Refusal("top_z_m", ZONE_UPSIDE_DOWN(z_m=self.bottom_z_m))
        if self.scf is None:
            self.require("sn_curve")


class Inputs(SpectralOptions, LifeInputs, FrameInputs):
    scatter: list[SeaState] = Field(min_length=1, max_length=climate.MAX_SEA_STATES, title=_("Wave scatter"))
    directions: list[climate.Direction] = Field([], max_length=climate.MAX_DIRECTIONS, title=_("Wave directions"))
    zones: list[Zone] = Field([], max_length=50, title=_("Zones"))
    analysis: Literal["spectral", "deterministic"] = Field("spectral", title=_("Analysis"))
    calibration_height_m: Positive | None = Field(None, le=100, title=_("Calibration wave height"))
    sway_sensitivity: Flag = Field(False, title=_("Repeat with the sway doubled"))

    def check(self) -> None:
        super().check()
        climate.check_probabilities(self.scatter, self.directions)
        if self.shares_directions and not self.directions:
            raise Refusal("directions", REQUIRED())
        self.check_height(self.calibration_height_m or 0.0, "calibration_height_m")
        for index, sea in enumerate(self.scatter):
            self.check_height(sea.significant_wave_height_m, f"scatter.{index}.significant_wave_height_m")

    @property
    def shares_directions(self) -> bool:
        return any(sea.heading_deg is None for sea in self.scatter)

    @property
    def doubles_sway(self) -> bool:
        return self.sway_sensitivity and self.platform_motion is not None

    def unused(self) -> set[str]:
        unused = {"operating_pressure_pa", "include_weight", "pressure_elongation", "sway_sensitivity"}
        unused |= {"directions", "zones", "tide_m"}
        if self.analysis == "deterministic":
            unused |= set(SpectralOptions.model_fields)
        return super().unused() | unused
