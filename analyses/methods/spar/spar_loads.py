"""Wind, current and wave loads on a Spar that is held fixed and upright."""

import math
from typing import Any

import numpy as np
from pydantic import Field

from analyses.methods.method import GRAVITY_M_S2, Method, Result, case_by_case
from analyses.methods.notices import Notice, _
from analyses.methods.schema import NonNegative, Positive
from analyses.methods.spar.hull import Hull
from analyses.methods.spar.hull_inputs import HullInputs, check_draft
from analyses.methods.spar.waves import Storm, WaveForces, depth_notes
from analyses.methods.spar.weather_inputs import SeaInputs
from analyses.methods.spar.wind import Wind
from analyses.methods.working import Listing, Step, Working

TOO_WIDE_FOR_MORISON = Notice(
    "spar_too_wide_for_morison",
    _("The diameter is {diameter_ratio} of the wavelength. Above 0.2, use the diffraction force and not Morison's."),
)


class SparLoads(SeaInputs, HullInputs):
    draft_m: Positive = Field(title=_("Draft"))
    water_depth_m: Positive | None = Field(None, title=_("Water depth"))
    gust_duration_s: Positive = Field(3.0, le=60, title=_("Gust duration"))
    wind_frequency_hz: NonNegative | None = Field(None, title=_("Wind frequency"))
    wave_height_m: NonNegative | None = Field(None, le=100, title=_("Wave height"))
    wave_period_s: Positive | None = Field(None, le=1000, title=_("Wave period"))

    def check(self) -> None:
        super().check()
        check_draft(self, self.draft_m, self.water_depth_m)
        if self.wave_height_m is not None:
            self.require("wave_period_s")

    def unused(self) -> set[str]:
        return super().unused() | {"vertical_loads"} | (set() if self.wind_speed_m_s else {"gust_duration_s"})


def _wind(case: SparLoads, wind: Wind) -> dict[str, Any]:
    gust = 1 + (3 + 0.6 * math.log(3 / case.gust_duration_s)) * wind.turbulence_intensity
    columns = {
        "speed_m_s": wind.speed_m_s,
        "turbulence_intensity": wind.turbulence_intensity,
        "force_n": wind.force_n,
        "gust_factor": gust,
    }
    if (frequency := case.wind_frequency_hz) is not None:
        variance = (wind.turbulence_intensity * wind.speed_m_s) ** 2
        columns["reduced_spectrum"] = frequency * wind.gust_spectrum(frequency) / variance
    return {
        "areas": [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)],
        "force_n": wind.force_n.sum(),
        "moment_nm": wind.force_n @ wind.height_m,
        "gust_force_n": wind.force_n @ gust**2,
        "force_std_n": 2 * wind.force_n @ wind.turbulence_intensity,
    }


def _regular_wave(case: SparLoads, hull: Hull, height_m: float, period_s: float) -> dict[str, float]:
    omega, amplitude = 2 * math.pi / period_s, height_m / 2
    wave = WaveForces(hull, case.draft_m, np.array([omega]), [])
    diameter, length = wave.upright.waterline_diameter_m, 2 * math.pi / wave.wave_number[0]
    inertia = amplitude * wave.inertia(diffracted=False)[0, 0]
    pressure = case.water_density_kg_m3 / 2 * (amplitude * omega * wave.decay[0]) ** 2
    drag = case.drag_coefficient * wave.strips.integral(pressure * wave.strips.drag_width_m)
    force, moment = amplitude * wave.inertia(diffracted=True)[0]
    return {
        "length_m": length,
        "diameter_ratio": diameter / length,
        "keulegan_carpenter": math.pi * height_m / diameter,
        "inertia_force_n": inertia,
        "drag_force_n": drag,
        "morison_force_n": inertia if inertia >= 2 * drag else drag + inertia**2 / (4 * drag),
        "diffraction_force_n": force,
        "diffraction_moment_nm": abs(moment),
        "heave_force_n": amplitude * abs(wave.heave()[0]),
        "drift_force_n": amplitude**2 * wave.drift[0],
    }


def loads(case: SparLoads) -> Result:
    hull = Hull(case)
    storm = Storm.on(case, hull, case.draft_m)
    strips, notes = storm.waves.strips, storm.notes(case.water_depth_m)
    outputs: dict[str, Any] = {
        "wind": _wind(case, storm.wind),
        "current": {
            "force_n": storm.current[0],
            "moment_nm": storm.current[1],
            "projected_area_m2": strips.integral(strips.drag_width_m),
        },
        "sea": {"drift_force_n": storm.drift_force_n, "drag_force_n": storm.drag[0]},
        "mean_force_n": storm.mean[0],
        "mean_moment_nm": storm.mean[1],
        "keel_pressure_pa": case.water_density_kg_m3 * GRAVITY_M_S2 * (case.draft_m + case.tide_m),
    }
    if case.wave_height_m is not None and case.wave_period_s:
        wave = outputs["wave"] = _regular_wave(case, hull, case.wave_height_m, case.wave_period_s)
        notes += [note for note in depth_notes(case.wave_period_s, case.water_depth_m) if note not in notes]
        if wave["diameter_ratio"] >= 0.2:
            notes.append(TOO_WIDE_FOR_MORISON(diameter_ratio=wave["diameter_ratio"]))
    return Result(outputs, {"drag_moment_nm": storm.drag[1]}, notes)


WORKING = Working(
    title=_("Spar loads"),
    source=_("Romero Galindo 2007, §IV.2, with the diffraction of MacCamy and Fuchs"),
    limits=(
        _("For screening only: the hull is fixed and upright, in deep water, under linear waves."),
        _("Wind, current and waves act in one direction."),
    ),
    symbols={
        "F_w": "wind.force_n",
        "M_w": "wind.moment_nm",
        "F_2": "sea.drift_force_n",
        "F_d": "sea.drag_force_n",
        "M_d": "drag_moment_nm",
        "ρ": "water_density_kg_m3",
        "T": "draft_m",
        "η": "tide_m",
        "T_w": "wave_period_s",
    },
    steps=(
        Step(_("Wind force"), "F_w", "Σ ½·ρ_a·C_s·A·(V₁₀·(s/10)^0.125)²", "wind.force_n"),
        Step(_("Current force"), "F_c", "∫½·ρ·C_D·b·U·|U| dz", "current.force_n"),
        Step(_("Drag of current and waves"), "F_d", "∫½·ρ·C_D·b·((U² + σ²)·E + U·N) dz", "sea.drag_force_n"),
        Step(_("Wave drift force"), "F_2", "2·∫S·Q dω", "sea.drift_force_n"),
        Step(_("Mean force"), "F_m", "{F_w} + {F_2} + {F_d}", "mean_force_n"),
        Step(_("Mean moment about the waterline"), "M_m", "{M_w} + {M_d}", "mean_moment_nm"),
        Step(_("Pressure at the keel"), "p", "{ρ}·9.80665·({T} + {η})", "keel_pressure_pa"),
        Step(_("Wavelength"), "L", "9.80665·{T_w}²/(2·π)", "wave.length_m"),
        Step(_("Diffraction force"), "F_R", "∫ρ·C_M·(π·d²/4)·ζ·ω²·e^(k·s)·R(k·d/2) dz", "wave.diffraction_force_n"),
    ),
    listings=(
        Listing(
            _("Wind areas"),
            "wind.areas",
            {"speed_m_s": _("Wind speed"), "force_n": _("Wind force"), "gust_factor": _("Gust factor")},
        ),
    ),
    results={
        "mean_force_n": _("Mean force"),
        "mean_moment_nm": _("Mean moment about the waterline"),
        "wave.diffraction_force_n": _("Diffraction force"),
        "wave.heave_force_n": _("Heave force"),
    },
)

METHOD = Method("spar_loads", 1, SparLoads, case_by_case(loads), WORKING)
