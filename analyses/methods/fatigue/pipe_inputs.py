"""The steel pipe as the riser methods take it."""

from typing import Annotated

from pydantic import Field

from analyses.methods.fatigue.named_curves import STEEL_MODULUS_PA
from analyses.methods.notices import _
from analyses.methods.schema import Coating, NonNegative, Number, Positive, Schema, check_wall

Temperature = Annotated[float, Field(strict=True, gt=-273.15, le=1000)]
Coatings = Annotated[list[Coating], Field(max_length=20)]


class CoatedPipe(Schema):
    outer_diameter_m: Positive = Field(le=20, title=_("Outer diameter"))
    coatings: Coatings = Field([], title=_("Coatings"))


class SteelPipe(CoatedPipe):
    wall_thickness_m: Positive = Field(title=_("Wall thickness"))
    youngs_modulus_pa: Positive = Field(STEEL_MODULUS_PA, title=_("Young's modulus"))
    poisson_ratio: NonNegative = Field(0.3, le=0.5, title=_("Poisson's ratio"))
    thermal_expansion_per_k: NonNegative = Field(1.17e-5, le=1e-3, title=_("Thermal expansion coefficient"))

    def check(self) -> None:
        super().check()
        check_wall(self.outer_diameter_m, self.wall_thickness_m)


class Operation(Schema):
    operating_pressure_pa: Number = Field(0.0, ge=0, le=1e10, title=_("Operating pressure"))
    temperature_c: Temperature | None = Field(None, title=_("Temperature"))
    installation_temperature_c: Temperature | None = Field(None, title=_("Installation temperature"))

    def check(self) -> None:
        super().check()
        if self.temperature_c is not None or self.installation_temperature_c is not None:
            self.require("temperature_c", "installation_temperature_c")

    @property
    def temperature_rise_k(self) -> float:
        return (self.temperature_c or 0.0) - (self.installation_temperature_c or 0.0)
