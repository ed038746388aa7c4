"""A steady current, averaged over the height of a pipe on the seabed."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from pydantic import Field

from analyses.methods.notices import Notice, Refusal, _
from analyses.methods.schema import NonNegative, Number, Positive, Schema
from analyses.methods.sea.columns import Column, Columns, Floats
from analyses.methods.sea.waves import normal_part
from analyses.methods.working import Step

TOO_ROUGH = Notice("current_roughness", _("Expected a roughness below the current's reference height, {height_m}."))


class CurrentInputs(Schema):
    current_speed_m_s: NonNegative = Field(0.0, title=_("Current speed"))
    current_angle_deg: Number = Field(90.0, title=_("Angle of the current to the pipe"))
    current_law: Literal["none", "power", "log"] = Field("none", title=_("Current profile"))
    current_reference_height_m: Positive | None = Field(None, title=_("Reference height of the current"))
    seabed_roughness_m: Positive | None = Field(None, title=_("Seabed roughness"))

    def check(self) -> None:
        super().check()
        if self.current_law != "none":
            self.require("current_reference_height_m")
        if self.current_law == "log":
            self.require("seabed_roughness_m")
            height = self.current_reference_height_m or 0.0
            if (self.seabed_roughness_m or 0.0) >= height:
                raise Refusal("seabed_roughness_m", TOO_ROUGH(height_m=height))

    def unused(self) -> set[str]:
        return super().unused() | (set() if self.current_speed_m_s else {"current_angle_deg", "current_law"})


@dataclass(frozen=True)
class Current(Columns):
    current_speed_m_s: Column = 0.0
    current_angle_deg: Column = 90.0
    current_law: Column = "none"
    current_reference_height_m: Column = np.nan
    seabed_roughness_m: Column = np.nan

    def over(self, diameter_m: Column) -> Floats:
        """The mean velocity normal to the pipe: uniform, by the 1/7 power law, or by DNV-RP-F109 equation 3.3."""
        height, roughness = self.current_reference_height_m, self.seabed_roughness_m
        power = np.sqrt(0.778 * (diameter_m / height) ** 0.286)
        log = ((1 + roughness / diameter_m) * np.log1p(diameter_m / roughness) - 1) / np.log1p(height / roughness)
        profile = np.where(self.current_law == "power", power, np.where(self.current_law == "log", log, 1.0))
        return self.current_speed_m_s * normal_part(self.current_angle_deg) * profile


CURRENT_SYMBOLS = {
    "V_r": "current_speed_m_s",
    "θ_c": "current_angle_deg",
    "z_r": "current_reference_height_m",
    "z_0": "seabed_roughness_m",
    "D": "hydrodynamic_diameter_m",
    "V": "current_velocity_m_s",
}
CURRENT_STEPS = tuple(
    Step(
        _("Current across the pipe"),
        "V",
        "{V_r}·abs(sin({θ_c}°))" + profile,
        "current_velocity_m_s",
        when={"current_law": law},
    )
    for law, profile in {
        "none": "",
        "power": "·√(0.778·({D}/{z_r})^0.286)",
        "log": "·((1 + {z_0}/{D})·ln({D}/{z_0} + 1) − 1)/ln({z_r}/{z_0} + 1)",
    }.items()
)
CURRENT_CHOICES = {"none": _("Uniform"), "power": _("Power law"), "log": _("Logarithmic")}
