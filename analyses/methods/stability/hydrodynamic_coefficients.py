"""Flow numbers and force coefficients of a pipe near the seabed, or the coefficients behind measured forces."""

from collections.abc import Sequence

import numpy as np
from pydantic import Field

from analyses.methods.chart import Chart
from analyses.methods.method import Method, Result, ratio
from analyses.methods.notices import Notice, _
from analyses.methods.schema import NonNegative, Number, Positive, Schema
from analyses.methods.sea.columns import Answers, Caution, column, quotient
from analyses.methods.sea.current import CURRENT_CHOICES, CURRENT_STEPS, CURRENT_SYMBOLS, Current, CurrentInputs
from analyses.methods.stability.morison import (
    COEFFICIENT_KEYS,
    COEFFICIENT_LABELS,
    SET_CHOICES,
    CoefficientInputs,
    Coefficients,
    morison_forces,
)
from analyses.methods.stability.peak_loads import PEAK_LOADS_UNCHECKED, faint_waves, peak_coefficients
from analyses.methods.stability.pictures import coefficient_chart, peak_coefficient_chart
from analyses.methods.working import Step, Working

OFF_THE_BED = Notice(
    "stability_gap_ignored", _("The coefficients are for a pipe on the seabed. The gap changes only the added mass.")
)


class Measured(Schema):
    velocity_m_s: Number = Field(title=_("Water velocity"))
    acceleration_m_s2: Number = Field(title=_("Water acceleration"))
    drag_force_n_m: Number = Field(title=_("Drag force"))
    lift_force_n_m: Number = Field(title=_("Lift force"))
    inertia_force_n_m: Number = Field(title=_("Inertia force"))


class Inputs(CoefficientInputs, CurrentInputs):
    hydrodynamic_diameter_m: Positive = Field(title=_("Hydrodynamic diameter"))
    water_density_kg_m3: Positive = Field(1025.0, title=_("Water density"))
    wave_velocity_m_s: NonNegative = Field(0.0, title=_("Wave velocity"))
    wave_period_s: Positive | None = Field(None, title=_("Wave period"))
    gap_m: NonNegative = Field(0.0, title=_("Gap under the pipe"))
    vibration_amplitude_m: NonNegative = Field(0.0, title=_("Vibration amplitude"))
    measured: Measured | None = Field(None, title=_("Measured flow and forces"))

    def check(self) -> None:
        super().check()
        if self.wave_velocity_m_s and not self.measured:
            self.require("wave_period_s")

    def unused(self) -> set[str]:
        if self.measured:
            return set(Inputs.model_fields) - {"water_density_kg_m3"}
        return super().unused() | {"water_density_kg_m3"}


def _from_flow(cases: Sequence[Inputs]) -> Answers:
    diameter, wave, gap = (column(cases, name) for name in ("hydrodynamic_diameter_m", "wave_velocity_m_s", "gap_m"))
    current, chosen = Current.of(cases).over(diameter), Coefficients.of(cases)
    kc = np.where(wave > 0, wave * column(cases, "wave_period_s") / diameter, 0.0)
    reynolds, velocity_ratio = chosen.reynolds_number(wave + current, diameter), quotient(current, wave)
    still_drag, lift, inertia = chosen.at(reynolds)
    drag = still_drag * (1 + 2 * column(cases, "vibration_amplitude_m") / diameter)
    horizontal, vertical = peak_coefficients(kc, velocity_ratio)
    return Answers(
        {
            "current_velocity_m_s": current,
            "keulegan_carpenter": kc,
            "reynolds_number": reynolds,
            "current_ratio": quotient(current, wave + current),
            "velocity_ratio": velocity_ratio,
            **dict(zip(COEFFICIENT_KEYS, (drag, lift, inertia), strict=True)),
            "added_mass_coefficient": 1 + 1 / (10 * gap / diameter + 1),
            "inertia_drag_ratio": quotient(np.pi**2 * inertia, kc * drag),
            "peak_horizontal_coefficient": horizontal,
            "peak_vertical_coefficient": vertical,
        },
        {"still_drag_coefficient": still_drag},
        [chosen.caution(kc), faint_waves(kc, velocity_ratio), Caution(OFF_THE_BED, gap > 0)],
    )


def _from_forces(case: Inputs, measured: Measured) -> Result:
    flow = abs(measured.velocity_m_s), abs(measured.acceleration_m_s2)
    unit_forces = morison_forces((1, 1, 1), case.water_density_kg_m3, case.hydrodynamic_diameter_m, *flow)
    forces = abs(measured.drag_force_n_m), measured.lift_force_n_m, abs(measured.inertia_force_n_m)
    return Result(
        {key: ratio(force, float(unit)) for key, force, unit in zip(COEFFICIENT_KEYS, forces, unit_forces, strict=True)}
    )


def compute(cases: Sequence[Inputs]) -> list[Result]:
    flows = [case for case in cases if not case.measured]
    results = iter(_from_flow(flows).results() if flows else ())
    return [_from_forces(case, case.measured) if case.measured else next(results) for case in cases]


def pictures(case: Inputs, result: Result) -> list[Chart]:
    outputs = result.outputs
    return [
        *coefficient_chart(case.coefficient_set, outputs),
        *peak_coefficient_chart(outputs.get("keulegan_carpenter"), outputs.get("velocity_ratio")),
    ]


WORKING = Working(
    title=_("Hydrodynamic coefficients"),
    source=_("Ávila Aranda 2002, §IV.3 to §IV.5; Arévalo Loor 2004, Table 15; DNV-RP-F109, Tables 3-9 and 3-10"),
    limits=(_("A pipe that rests on the seabed. Both sets understate wave drag and lift below a KC of about 50."),),
    unchecked=PEAK_LOADS_UNCHECKED,
    symbols=CURRENT_SYMBOLS
    | {
        "U": "wave_velocity_m_s",
        "T": "wave_period_s",
        "ν": "kinematic_viscosity_m2_s",
        "KC": "keulegan_carpenter",
        "C_0": "still_drag_coefficient",
        "C_D": "drag_coefficient",
        "C_M": "inertia_coefficient",
        "A": "vibration_amplitude_m",
        "e": "gap_m",
        "ρ": "water_density_kg_m3",
        "u": "measured.velocity_m_s",
        "a": "measured.acceleration_m_s2",
        "F_D": "measured.drag_force_n_m",
        "F_L": "measured.lift_force_n_m",
        "F_I": "measured.inertia_force_n_m",
    },
    steps=(
        *CURRENT_STEPS,
        Step(_("Keulegan-Carpenter number"), "KC", "{U}·{T}/{D}", "keulegan_carpenter"),
        Step(_("Reynolds number"), "Re", "({U} + {V})·{D}/{ν}", "reynolds_number"),
        Step(_("Current's share of the velocity"), "α", "{V}/({U} + {V})", "current_ratio"),
        Step(_("Ratio of current to wave"), "M", "{V}/{U}", "velocity_ratio"),
        Step(_("Drag coefficient"), "C_D", "{C_0}·(1 + 2·{A}/{D})", "drag_coefficient"),
        Step(_("Added mass coefficient"), "C_a", "1 + 1/(10·{e}/{D} + 1)", "added_mass_coefficient"),
        Step(_("Ratio of inertia to drag"), "F_I/F_D", "π²·{C_M}/({KC}·{C_D})", "inertia_drag_ratio"),
        Step(_("Drag coefficient"), "C_D", "2·abs({F_D})/({ρ}·{D}·{u}²)", "drag_coefficient"),
        Step(_("Lift coefficient"), "C_L", "2·{F_L}/({ρ}·{D}·{u}²)", "lift_coefficient"),
        Step(_("Inertia coefficient"), "C_M", "4·abs({F_I}/{a})/({ρ}·π·{D}²)", "inertia_coefficient"),
    ),
    results={
        "keulegan_carpenter": _("Keulegan-Carpenter number"),
        "reynolds_number": _("Reynolds number"),
        **dict(zip(COEFFICIENT_KEYS, COEFFICIENT_LABELS, strict=True)),
        "peak_horizontal_coefficient": _("Peak horizontal coefficient"),
        "peak_vertical_coefficient": _("Peak vertical coefficient"),
    },
    choices=CURRENT_CHOICES | SET_CHOICES,
)

METHOD = Method("hydrodynamic_coefficients", 1, Inputs, compute, WORKING, pictures)
