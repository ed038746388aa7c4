"""How fast the water moves near the seabed, under one regular wave or a sea state."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from pydantic import Field

from analyses.methods.method import Method, Result
from analyses.methods.notices import Notice, _
from analyses.methods.schema import NonNegative, Positive
from analyses.methods.sea import waves
from analyses.methods.sea.columns import Answers, Column, Columns, column, section_count
from analyses.methods.sea.dispersion import wave_number
from analyses.methods.sea.sea_state import (
    DESIGN_VELOCITY_RATIOS,
    SEA_STATE_STEPS,
    SEA_STATE_SYMBOLS,
    SEA_STATE_UNCHECKED,
    SeaState,
    SeaStateInputs,
    bed_velocity,
)
from analyses.methods.working import Step, Working

SEA_STATE_IGNORED = Notice("wave_sea_state_ignored", _("The regular wave is used, and the sea state is ignored."))
AT_THE_BED = Notice("wave_height_above_bed_ignored", _("A sea state gives the velocity at the seabed, not above it."))


class Inputs(SeaStateInputs):
    wave_height_m: NonNegative | None = Field(None, title=_("Wave height"))
    wave_period_s: Positive | None = Field(None, title=_("Wave period"))
    height_above_bed_m: NonNegative = Field(0.0, title=_("Height above the seabed"))
    theory: Literal["airy", "stokes2"] = Field("airy", title=_("Wave theory"))

    def check(self) -> None:
        super().check()
        if self.wave_height_m is not None or (self.wave_period_s and self.significant_wave_height_m is None):
            self.require("wave_height_m", "wave_period_s", "water_depth_m")
        else:
            self.require("significant_wave_height_m", "peak_period_s", "water_depth_m")

    def unused(self) -> set[str]:
        if self.wave_height_m is None:
            return super().unused() | {"height_above_bed_m", "theory"}
        return {"peak_enhancement", "spreading_sd_deg", "wave_count"}


@dataclass(frozen=True)
class RegularWave(Columns):
    wave_height_m: Column
    wave_period_s: Column
    water_depth_m: Column
    height_above_bed_m: Column = 0.0
    wave_angle_deg: Column = 90.0
    theory: Column = "airy"


def regular_wave(wave: RegularWave) -> Answers:
    wave = wave.spread(section_count(wave))
    height, period, depth, level = wave.wave_height_m, wave.wave_period_s, wave.water_depth_m, wave.height_above_bed_m
    k = wave_number(period, depth)
    length = 2 * np.pi / k
    normal = waves.normal_part(wave.wave_angle_deg)
    first = waves.airy_velocity(height, period, k, depth, level)
    second = np.where(wave.theory == "stokes2", waves.stokes_velocity(height, period, k, depth, level), 0.0)
    limit = waves.breaking_height(k, depth)
    return Answers(
        {
            "wavelength_m": length,
            "celerity_m_s": length / period,
            "group_velocity_m_s": waves.group_velocity(period, k, depth),
            "depth_regime": np.select([depth > length / 2, depth < length / 25], ["deep", "shallow"], "intermediate"),
            "velocity_amplitude_m_s": normal * first,
            "acceleration_amplitude_m_s2": normal * first * 2 * np.pi / period,
            "crest_velocity_m_s": normal * (second + first),
            "trough_velocity_m_s": normal * (second - first),
            "ursell_number": waves.ursell_number(height, k, depth),
            "breaking": height > limit,
        },
        {"first_order_velocity_m_s": first, "second_order_velocity_m_s": second, "breaking_height_m": limit},
        waves.wave_cautions(height, k, depth, level),
    )


def sea_state(sea: SeaState, wave_count: Column = 1000.0) -> Answers:
    """The bed velocity with its four design values, and the Rayleigh wave heights."""
    bed = bed_velocity(sea)
    velocity = bed.outputs["significant_velocity_m_s"]
    height = np.broadcast_to(sea.significant_wave_height_m, velocity.shape)
    statistics = {
        "design_velocities_m_s": [factor * velocity for factor in DESIGN_VELOCITY_RATIOS],
        "mean_wave_height_m": height / 1.6,
        "tenth_wave_height_m": 1.27 * height,
        "maximum_wave_height_m": height * np.sqrt(np.log(wave_count) / 2),
    }
    return replace(bed, outputs=bed.outputs | statistics)


def compute(cases: Sequence[Inputs]) -> list[Result]:
    regular = [case for case in cases if case.wave_height_m is not None]
    random = [case for case in cases if case.wave_height_m is None]
    of_waves = iter(regular_wave(RegularWave.of(regular)).results() if regular else ())
    of_seas = iter(sea_state(SeaState.of(random), column(random, "wave_count")).results() if random else ())
    results = []
    for case in cases:
        if case.wave_height_m is None:
            result, remarks = next(of_seas), [AT_THE_BED()] if case.height_above_bed_m else []
        else:
            result, remarks = next(of_waves), [SEA_STATE_IGNORED()] if case.significant_wave_height_m else []
        results.append(replace(result, notes=[*result.notes, *remarks]))
    return results


WORKING = Working(
    title=_("Wave kinematics"),
    source=_("Ávila Aranda 2002, §II.1.2; linear and second-order Stokes theory; JONSWAP spectrum"),
    limits=(
        _("Waves that do not break, over a level seabed, at a point under still water."),
        _("A regular wave needs an Ursell number below 26."),
    ),
    unchecked=(_("The Ursell limit of 26 has been compared with public programs only."), *SEA_STATE_UNCHECKED),
    symbols=SEA_STATE_SYMBOLS
    | {
        "H": "wave_height_m",
        "T": "wave_period_s",
        "d": "water_depth_m",
        "z": "height_above_bed_m",
        "L": "wavelength_m",
        "c": "celerity_m_s",
        "u_1": "first_order_velocity_m_s",
        "u_2": "second_order_velocity_m_s",
        "U": "velocity_amplitude_m_s",
        "N": "wave_count",
    },
    steps=(
        Step(_("Wavelength"), "L", "9.80665·{T}²/(2·π)·tanh(2·π·{d}/{L})", "wavelength_m"),
        Step(_("Celerity"), "c", "{L}/{T}", "celerity_m_s"),
        Step(_("Group velocity"), "c_g", "½·{c}·(1 + 4·π·{d}/{L}/sinh(4·π·{d}/{L}))", "group_velocity_m_s"),
        Step(
            _("First-order velocity"),
            "u_1",
            "π·{H}/{T}·cosh(2·π·{z}/{L})/sinh(2·π·{d}/{L})",
            "first_order_velocity_m_s",
        ),
        Step(
            _("Second-order velocity"),
            "u_2",
            "3·π²·{H}²/(4·{T}·{L})·cosh(4·π·{z}/{L})/(sinh(2·π·{d}/{L}))⁴",
            "second_order_velocity_m_s",
            when={"theory": "stokes2"},
        ),
        Step(_("Velocity amplitude"), "U", "{u_1}·abs(sin({θ}°))", "velocity_amplitude_m_s"),
        Step(_("Acceleration amplitude"), "a", "2·π·{U}/{T}", "acceleration_amplitude_m_s2"),
        Step(_("Velocity under the crest"), "u_c", "({u_2} + {u_1})·abs(sin({θ}°))", "crest_velocity_m_s"),
        Step(_("Velocity under the trough"), "u_t", "({u_2} − {u_1})·abs(sin({θ}°))", "trough_velocity_m_s"),
        Step(_("Ursell number"), "Ur", "{H}·{L}²/{d}³", "ursell_number"),
        Step(_("Breaking height"), "H_b", "min(0.78·{d}, 0.142·{L}·tanh(2·π·{d}/{L}))", "breaking_height_m"),
        *SEA_STATE_STEPS,
        Step(_("Most probable highest wave"), "H_max", "{H_s}·√(ln({N})/2)", "maximum_wave_height_m"),
    ),
    results={
        "wavelength_m": _("Wavelength"),
        "depth_regime": _("Depth regime"),
        "velocity_amplitude_m_s": _("Velocity amplitude"),
        "acceleration_amplitude_m_s2": _("Acceleration amplitude"),
        "significant_velocity_m_s": _("Significant seabed velocity"),
        "zero_crossing_period_s": _("Zero-crossing period at the seabed"),
        "maximum_wave_height_m": _("Most probable highest wave"),
    },
    choices={
        "airy": _("Linear (Airy)"),
        "stokes2": _("Stokes, second order"),
        "deep": _("Deep water"),
        "intermediate": _("Intermediate depth"),
        "shallow": _("Shallow water"),
    },
)

METHOD = Method("wave_kinematics", 1, Inputs, compute, WORKING)
