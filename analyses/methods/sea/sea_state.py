"""From a sea state at the surface to the oscillating velocity at the seabed."""

from dataclasses import dataclass
from functools import cache
from typing import Annotated

import numpy as np
from pydantic import Field

from analyses.methods.method import GRAVITY_M_S2
from analyses.methods.notices import Notice, Refusal, _
from analyses.methods.schema import CONFLICT, NonNegative, Number, Positive, Schema
from analyses.methods.sea.columns import Answers, Caution, Column, Columns, Floats, blocks, section_count
from analyses.methods.sea.dispersion import relative_depth, wave_number
from analyses.methods.sea.spectrum import jonswap_shape
from analyses.methods.sea.waves import breaking_caution, normal_part
from analyses.methods.working import Step

# U(1/3), U(1/10), U(1/100) and U(1/1000), as multiples of the significant velocity.
DESIGN_VELOCITY_RATIOS = (1.0, 1.27, 1.66, 1.86)

SeaPeriod = Annotated[float, Field(strict=True, ge=0.5, le=60)]

PEAK_ENHANCEMENT = Notice(
    "sea_state_peak_enhancement",
    _("The peak enhancement is {peak_enhancement}. The spectrum is meant for 1 to 7."),
    outside_validity=True,
)

# Even steps in ln(ω/ω_p) crowd the points at the low frequencies, which are all that reach a deep bed.
_FREQUENCIES = np.geomspace(0.2, 10, 160)
_WEIGHTS = _FREQUENCIES * np.log(_FREQUENCIES[1] / _FREQUENCIES[0])
_WEIGHTS[[0, -1]] /= 2
# The frequencies of one sea then fall on evenly spaced entries of a single table of the depth's effect.
_STEPS_PER_FREQUENCY, _SHALLOWEST = 64, 1e-9
_TABLE_STEP = 2 * np.log(_FREQUENCIES[1] / _FREQUENCIES[0]) / _STEPS_PER_FREQUENCY


class SeaStateInputs(Schema):
    significant_wave_height_m: NonNegative | None = Field(None, title=_("Significant wave height"))
    peak_period_s: SeaPeriod | None = Field(None, title=_("Peak period"))
    water_depth_m: Positive | None = Field(None, title=_("Water depth"))
    peak_enhancement: Positive = Field(1.0, le=20, title=_("Peak enhancement"))
    wave_angle_deg: Number = Field(90.0, title=_("Angle of the waves to the pipe"))
    spreading_sd_deg: NonNegative = Field(0.0, title=_("Standard deviation of wave direction"))
    spreading_exponent: NonNegative | None = Field(None, title=_("Spreading exponent"))
    wave_count: Number = Field(1000.0, ge=2, title=_("Number of waves"))

    def check(self) -> None:
        super().check()
        if self.spreading_exponent is not None and self.spreading_sd_deg:
            raise Refusal("spreading_exponent", CONFLICT(other="spreading_sd_deg"))

    def unused(self) -> set[str]:
        return super().unused() | (set() if self.spreading_exponent is None else {"spreading_sd_deg"})


@dataclass(frozen=True)
class SeaState(Columns):
    significant_wave_height_m: Column = np.nan
    peak_period_s: Column = np.nan
    water_depth_m: Column = np.nan
    peak_enhancement: Column = 1.0
    wave_angle_deg: Column = 90.0
    spreading_sd_deg: Column = 0.0
    spreading_exponent: Column = np.nan


def spreading_factor(angle_deg: Column, sd_deg: Column, exponent: Column) -> Floats:
    """R = √((1 − c·cos 2θ)/2), with c = s/(s + 2) for cosˢ spreading, or else exp(−2σ²) for normal spreading."""
    c = np.where(np.isnan(exponent), np.exp(-2 * np.radians(sd_deg) ** 2), exponent / (exponent + 2))
    return np.sqrt((1 - c) / 2 + c * normal_part(angle_deg) ** 2)


@cache
def _transfer() -> tuple[Floats, Floats]:
    """1/sinh²(kd) at even steps in ln(ω²·d/g), and its rise over each step. kd is capped at 300."""
    deep_water_kd = np.exp(np.arange(np.log(_SHALLOWEST), np.log(400), _TABLE_STEP))
    table = np.sinh(np.minimum(relative_depth(deep_water_kd), 300)) ** -2
    return table, np.diff(table, append=table[-1])


def _moments(peak_kd: Floats, peak_enhancement: Floats) -> Floats:
    """Moments 0 and 2 of the bed velocity's spectrum for H_s = 1 and ω_p = 1; `peak_kd` is ω_p²·d/g."""
    table, rise = _transfer()
    along, first = np.modf(
        np.log(np.clip(peak_kd * _FREQUENCIES[0] ** 2, _SHALLOWEST, 400) / _SHALLOWEST) / _TABLE_STEP
    )
    start, stride = np.nan_to_num(first).astype(np.intp), _STEPS_PER_FREQUENCY * np.arange(len(_FREQUENCIES))
    moments = np.empty((2, len(peak_kd)))
    for rows in blocks(len(peak_kd), 96):
        index = start[rows, None] + stride
        transfer = table.take(index, mode="clip") + along[rows, None] * rise.take(index, mode="clip")
        density = jonswap_shape(_FREQUENCIES, peak_enhancement[rows, None]) * transfer
        moments[0, rows] = (density * (_WEIGHTS * _FREQUENCIES**2)).sum(axis=1)
        moments[1, rows] = (density * (_WEIGHTS * _FREQUENCIES**4)).sum(axis=1)
    return moments


def bed_velocity(sea: SeaState) -> Answers:
    """The significant amplitude, normal to the pipe, and the period of the velocity under a JONSWAP sea."""
    sea = sea.spread(section_count(sea))
    height, depth, gamma = sea.significant_wave_height_m, sea.water_depth_m, sea.peak_enhancement
    omega = 2 * np.pi / sea.peak_period_s
    root_0, root_2 = np.sqrt(_moments(omega**2 * depth / GRAVITY_M_S2, gamma))
    spreading = spreading_factor(sea.wave_angle_deg, sea.spreading_sd_deg, sea.spreading_exponent)
    velocity = height * omega * root_0
    return Answers(
        {
            "significant_velocity_m_s": 2 * spreading * velocity,
            "zero_crossing_period_s": sea.peak_period_s * root_0 / root_2,
            "spreading_factor": spreading,
        },
        {"rms_velocity_m_s": velocity, "rms_acceleration_m_s2": height * omega**2 * root_2},
        [
            breaking_caution(height, wave_number(sea.peak_period_s, depth), depth),
            Caution(PEAK_ENHANCEMENT, (gamma < 1) | (gamma > 7), {"peak_enhancement": gamma}),
        ],
    )


SEA_STATE_SYMBOLS = {
    "H_s": "significant_wave_height_m",
    "θ": "wave_angle_deg",
    "σ": "spreading_sd_deg",
    "s": "spreading_exponent",
    "R_D": "spreading_factor",
    "σ_u": "rms_velocity_m_s",
    "σ_a": "rms_acceleration_m_s2",
    "U_s": "significant_velocity_m_s",
    "T_u": "zero_crossing_period_s",
}
SEA_STATE_STEPS = (
    Step(_("Seabed velocity, root mean square"), "σ_u", "√(∫ (ω/sinh(k·d))²·S(ω) dω)", "rms_velocity_m_s"),
    Step(_("Seabed acceleration, root mean square"), "σ_a", "√(∫ (ω²/sinh(k·d))²·S(ω) dω)", "rms_acceleration_m_s2"),
    Step(
        _("Direction and spreading factor"),
        "R_D",
        "√((1 − exp(−2·({σ}·π/180)²)·cos(2·{θ}°))/2)",
        "spreading_factor",
        when={"spreading_exponent": None},
    ),
    Step(_("Direction and spreading factor"), "R_D", "√((1 − {s}/({s} + 2)·cos(2·{θ}°))/2)", "spreading_factor"),
    Step(_("Significant seabed velocity"), "U_s", "2·{R_D}·{σ_u}", "significant_velocity_m_s"),
    Step(_("Zero-crossing period at the seabed"), "T_u", "2·π·{σ_u}/{σ_a}", "zero_crossing_period_s"),
)
SEA_STATE_UNCHECKED = (
    _("The range of the peak enhancement, 1 to 7, has not been compared with a standard."),
    _("Applying the breaking limit of a regular wave to the significant wave is this project's own rule."),
)
