"""The load of the static balance: given forces, one instant of flow, or a regular wave on a current."""

from dataclasses import dataclass

import numpy as np
from pydantic import Field

from analyses.methods.notices import Notice, Refusal, _
from analyses.methods.schema import CONFLICT, NonNegative, Number, Positive
from analyses.methods.sea import waves
from analyses.methods.sea.columns import Answers, Caution, Column, Columns, Floats, Mask, given_or
from analyses.methods.sea.current import Current, CurrentInputs
from analyses.methods.sea.dispersion import wave_number
from analyses.methods.stability.morison import COEFFICIENT_KEYS, CoefficientInputs, Coefficients
from analyses.methods.stability.storm import stilled

FLOW_IGNORED = Notice(
    "stability_flow_ignored", _("The forces or the velocity given are used, and the other flow inputs are ignored.")
)


class LoadInputs(CoefficientInputs, CurrentInputs):
    drag_force_n_m: Number | None = Field(None, title=_("Drag force"))
    lift_force_n_m: NonNegative = Field(0.0, title=_("Lift force"))
    inertia_force_n_m: Number = Field(0.0, title=_("Inertia force"))
    velocity_m_s: Number | None = Field(None, title=_("Water velocity"))
    acceleration_m_s2: Number = Field(0.0, title=_("Water acceleration"))
    wave_height_m: NonNegative | None = Field(None, title=_("Wave height"))
    wave_period_s: Positive | None = Field(None, title=_("Wave period"))
    water_depth_m: Positive | None = Field(None, title=_("Water depth"))
    wave_angle_deg: Number = Field(90.0, title=_("Angle of the waves to the pipe"))
    wave_velocity_m_s: NonNegative | None = Field(None, title=_("Wave velocity"))
    phase_deg: Number | None = Field(None, title=_("Wave phase"))

    def check(self) -> None:
        super().check()
        # Half a load must not be taken for no load.
        if self.lift_force_n_m or self.inertia_force_n_m:
            self.require("drag_force_n_m")
        if self.drag_force_n_m is not None or self.velocity_m_s is not None:
            return
        if self.acceleration_m_s2:
            self.require("velocity_m_s")
        if self.wave_velocity_m_s is None:
            if self.wave_height_m is not None or self.wave_period_s:
                self.require("wave_height_m", "wave_period_s", "water_depth_m")
        elif self.wave_height_m is not None:
            raise Refusal("wave_velocity_m_s", CONFLICT(other="wave_height_m"))
        elif self.wave_velocity_m_s:
            self.require("wave_period_s")

    def unused(self) -> set[str]:
        forces, sweep = {"lift_force_n_m", "inertia_force_n_m"}, {"wave_angle_deg", *CurrentInputs.model_fields}
        if self.drag_force_n_m is not None:
            return super().unused() | set(LoadInputs.model_fields) - forces
        if self.velocity_m_s is not None:
            return super().unused() | forces | sweep
        return super().unused() | forces | {"acceleration_m_s2"} | (set() if self.wave_height_m else {"wave_angle_deg"})


@dataclass(frozen=True)
class Load(Columns):
    wave_height_m: Column = np.nan
    wave_period_s: Column = np.nan
    water_depth_m: Column = np.nan
    wave_angle_deg: Column = 90.0
    wave_velocity_m_s: Column = np.nan
    phase_deg: Column = np.nan
    velocity_m_s: Column = np.nan
    acceleration_m_s2: Column = 0.0
    drag_force_n_m: Column = np.nan
    lift_force_n_m: Column = 0.0
    inertia_force_n_m: Column = 0.0

    @property
    def forced(self) -> Mask:
        return ~np.isnan(self.drag_force_n_m)

    @property
    def cyclic(self) -> Mask:
        return ~self.forced & np.isnan(self.velocity_m_s)

    def flow(self, diameter_m: Floats, current: Current, chosen: Coefficients) -> Answers:
        """V, U, KC, Re and the coefficients, each NaN for a form of load that has none."""
        cyclic, period, depth = self.cyclic, self.wave_period_s, self.water_depth_m
        height = np.where(cyclic, self.wave_height_m, np.nan)
        k, level = wave_number(period, depth), np.where(np.isnan(height), np.nan, diameter_m / 2)
        airy = waves.airy_velocity(height, period, k, depth, level) * waves.normal_part(self.wave_angle_deg)
        wave = np.where(cyclic, stilled(np.where(np.isnan(height), given_or(self.wave_velocity_m_s, 0), airy)), np.nan)
        steady = np.where(cyclic, stilled(current.over(diameter_m)), np.nan)
        kc = np.where(wave == 0, 0.0, wave * period / diameter_m)
        speed = np.where(self.forced, np.nan, given_or(self.velocity_m_s, wave + steady))
        reynolds = chosen.reynolds_number(speed, diameter_m)
        used = [np.where(self.forced, np.nan, each) for each in chosen.at(reynolds)]
        ignored = ~cyclic & (
            (current.current_speed_m_s > 0) | (self.wave_height_m > 0) | (self.wave_velocity_m_s > 0)
        ) | (self.forced & ~np.isnan(self.velocity_m_s))
        return Answers(
            {
                "current_velocity_m_s": steady,
                "wave_velocity_m_s": wave,
                "keulegan_carpenter": kc,
                "reynolds_number": reynolds,
                **dict(zip(COEFFICIENT_KEYS, used, strict=True)),
            },
            {
                "wavelength_m": np.where(np.isnan(height), np.nan, 2 * np.pi / k),
                "acceleration_amplitude_m_s2": np.where(wave == 0, 0.0, 2 * np.pi / period * wave),
            },
            [*waves.wave_cautions(height, k, depth, level), chosen.caution(kc), Caution(FLOW_IGNORED, ignored)],
        )
