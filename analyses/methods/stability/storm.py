"""The flow at the seabed in a storm, for the methods that take either a sea state or the velocity itself."""

from dataclasses import dataclass, replace

import numpy as np
from pydantic import Field

from analyses.methods.notices import Refusal, _
from analyses.methods.schema import CONFLICT, NonNegative
from analyses.methods.sea.columns import Answers, Column, Floats, given_or
from analyses.methods.sea.sea_state import SeaPeriod, SeaState, SeaStateInputs, bed_velocity

STILL_M_S = 1e-9


class StormInputs(SeaStateInputs):
    significant_velocity_m_s: NonNegative | None = Field(None, title=_("Significant seabed velocity"))
    zero_crossing_period_s: SeaPeriod | None = Field(None, title=_("Zero-crossing period at the seabed"))

    def check(self) -> None:
        super().check()
        if self.significant_velocity_m_s is None:
            self.require("significant_wave_height_m", "peak_period_s", "water_depth_m")
            if self.zero_crossing_period_s is not None:
                raise Refusal("zero_crossing_period_s", CONFLICT(other="peak_period_s"))
        elif self.significant_wave_height_m is not None:
            raise Refusal("significant_velocity_m_s", CONFLICT(other="significant_wave_height_m"))
        else:
            self.require("zero_crossing_period_s")

    def unused(self) -> set[str]:
        unused = super().unused() | {"wave_count"}
        if self.significant_velocity_m_s is None:
            return unused
        return unused | {"peak_enhancement", "wave_angle_deg", "spreading_sd_deg"}


@dataclass(frozen=True)
class Storm(SeaState):
    """A sea state, or else the velocity at the seabed (normal to the pipe) with its period."""

    significant_velocity_m_s: Column = np.nan
    zero_crossing_period_s: Column = np.nan


def stilled(velocity_m_s: Floats) -> Floats:
    """Zero for the vanishing velocities of deep water, whose squares and inverses would leave the range of a float."""
    return np.where(velocity_m_s < STILL_M_S, 0.0, velocity_m_s)


def storm_flow(storm: Storm) -> Answers:
    """The outputs `significant_velocity_m_s` and `zero_crossing_period_s`."""
    bed = bed_velocity(storm)
    velocity = given_or(storm.significant_velocity_m_s, bed.outputs["significant_velocity_m_s"])
    period = given_or(storm.zero_crossing_period_s, bed.outputs["zero_crossing_period_s"])
    spreading = np.where(np.isnan(storm.significant_velocity_m_s), bed.outputs["spreading_factor"], np.nan)
    return replace(
        bed,
        outputs={"significant_velocity_m_s": stilled(velocity), "zero_crossing_period_s": period},
        intermediates=bed.intermediates | {"spreading_factor": spreading},
    )
