"""Fatigue damage from a stress transfer function and a wave scatter (Espinosa Rivera 2002, §V.2, corrected)."""

import numpy as np
from pydantic import Field

from analyses.methods.chart import Chart
from analyses.methods.fatigue import life, pictures
from analyses.methods.fatigue import scatter as climate
from analyses.methods.fatigue import stress_spectrum as spectrum
from analyses.methods.fatigue.life import HotSpotInputs, Loading
from analyses.methods.fatigue.named_curves import CURVE_CHOICES, CURVES_UNCHECKED
from analyses.methods.fatigue.sn_curve import Floats
from analyses.methods.method import Method, Result, case_by_case, ratio
from analyses.methods.notices import _
from analyses.methods.working import Listing, Step, Working


class SeaState(climate.SeaState):
    transfer_function: spectrum.Transfer | None = Field(None, title=_("Stress transfer function"))

    def check(self) -> None:
        super().check()
        spectrum.check_transfer(self.transfer_function)


class Inputs(spectrum.SpectralOptions, HotSpotInputs):
    scatter: list[SeaState] = Field(min_length=1, max_length=climate.MAX_SEA_STATES, title=_("Wave scatter"))
    transfer_function: spectrum.Transfer | None = Field(None, title=_("Stress transfer function"))

    def check(self) -> None:
        super().check()
        climate.check_probabilities(self.scatter)
        spectrum.check_transfer(self.transfer_function)
        if any(sea.transfer_function is None for sea in self.scatter):
            self.require("transfer_function")

    def transfer_of(self, sea: SeaState) -> list[spectrum.TransferPoint]:
        return sea.transfer_function or self.transfer_function or []


def _moments(case: Inputs) -> Floats:
    """m₀, m₁, m₂ and m₄ of the stress, as [order, sea]."""
    shared = [index for index, sea in enumerate(case.scatter) if sea.transfer_function is None]
    own = [[index] for index, sea in enumerate(case.scatter) if sea.transfer_function is not None]
    moments = np.empty((4, len(case.scatter)))
    for group in filter(None, [shared, *own]):
        periods_s = [case.scatter[index].peak_period_s for index in group]
        transfer = case.transfer_of(case.scatter[group[0]])
        moments[:, group] = spectrum.unit_moments(transfer, periods_s, case.peak_enhancement)
    return moments * np.array([sea.significant_wave_height_m for sea in case.scatter]) ** 2


def compute(case: Inputs) -> Result:
    curve, moments = case.sn_curve.curve(), _moments(case)
    m0, _m1, m2, m4 = moments
    hot_spot_pa = np.sqrt(m0) * case.scf * curve.thickness_factor(case.wall_thickness_m)
    rates_hz = spectrum.cycle_rate_hz(moments, case.range_distribution, case.cycle_rate)
    cycles = rates_hz * case.duration_s * np.array([sea.probability for sea in case.scatter])
    dirlik = spectrum.dirlik_terms(moments) if case.range_distribution == "dirlik" else None
    per_cycle = spectrum.cycle_damage(curve, hot_spot_pa, dirlik)
    damage = cycles * per_cycle
    sea_states = [
        {
            **sea.model_dump(exclude={"transfer_function"}),
            "stress_std_pa": m0[index] ** 0.5,
            "zero_crossing_period_s": ratio(m0[index] ** 0.5, m2[index] ** 0.5),
            "crest_period_s": ratio(m2[index] ** 0.5, m4[index] ** 0.5),
            "cycles": cycles[index],
            "damage": damage[index],
        }
        for index, sea in enumerate(case.scatter)
    ]
    index = int(damage.argmax())
    worst = {"hot_spot_std_pa": hot_spot_pa[index], "rate_hz": rates_hz[index], "cycle_damage": per_cycle[index]}
    spans = [(sea.peak_period_s, case.transfer_of(sea)) for sea in case.scatter if sea.probability]
    return Result(
        {"sea_states": sea_states, **life.hot_spot_outputs(damage.sum(), curve, case)},
        {**life.curve_values(curve), "worst": {"index": index, **sea_states[index], **worst}},
        [
            *climate.probability_notes(case.scatter),
            *spectrum.enhancement_notes(case.peak_enhancement),
            *spectrum.coverage_notes([(period, each[0].frequency_hz, each[-1].frequency_hz) for period, each in spans]),
        ],
    )


def draw(case: Inputs, result: Result) -> list[Chart]:
    seas = result.outputs["sea_states"]
    std_pa, cycles, damage = (np.array([sea[key] for sea in seas]) for key in ("stress_std_pa", "cycles", "damage"))
    transfer = case.transfer_of(case.scatter[result.intermediates["worst"]["index"]])
    loading = Loading(cycles, std_pa, np.ones(len(seas), dtype=bool))
    return [
        pictures.transfer_chart([point.model_dump() for point in transfer]),
        *pictures.damage_by_sea_state(case.scatter, damage),
        *pictures.sn_chart(case.sn_curve.curve(), loading, case.scf * result.outputs["thickness_factor"]),
    ]


WORKING = Working(
    title=_("Spectral fatigue damage"),
    source=_("Espinosa Rivera 2002, §V.2, corrected; Dirlik 1985"),
    limits=(*life.SN_LIMITS, *spectrum.SPECTRAL_LIMITS),
    unchecked=(*CURVES_UNCHECKED, spectrum.SPECTRUM_UNCHECKED),
    symbols={
        **life.LIFE_SYMBOLS,
        "σ": "worst.stress_std_pa",
        "ν": "worst.rate_hz",
        "p": "worst.probability",
        "d": "worst.cycle_damage",
    },
    steps=(
        life.THICKNESS_STEP,
        Step(_("Standard deviation in the most damaging sea"), "σ", "√(∫ H(f)²·S(f) df)", "worst.stress_std_pa"),
        Step(_("Standard deviation at the hot spot"), "s", "{SCF}·{k_t}·{σ}", "worst.hot_spot_std_pa"),
        Step(_("Cycles in that sea"), "n", "{ν}·{p}·{T}", "worst.cycles"),
        Step(
            _("Mean damage of one cycle"),
            "d",
            "W(√8·s, 2)",
            "worst.cycle_damage",
            when={"range_distribution": "rayleigh"},
        ),
        Step(
            _("Mean damage of one cycle"),
            "d",
            "D₁·W(2·s·Q, 1) + D₂·W(√8·s·|R|, 2) + D₃·W(√8·s, 2)",
            "worst.cycle_damage",
            when={"range_distribution": "dirlik"},
        ),
        Step(_("Damage in that sea"), "D_i", "{n}·{d}", "worst.damage"),
        Step(_("Damage of all sea states"), "D", "Σ D_i", "damage"),
        life.ANNUAL_STEP,
        *life.LIFE_STEPS,
        life.UTILISATION_STEP,
    ),
    listings=(
        Listing(
            _("Damage by sea state"),
            "sea_states",
            {
                **climate.SEA_STATE_COLUMNS,
                "stress_std_pa": _("Standard deviation of stress"),
                "cycles": _("Cycles"),
                "damage": _("Damage"),
            },
        ),
    ),
    results={"damage": _("Damage"), **life.LIFE_RESULTS},
    criteria=life.LIFE_CRITERIA,
    choices=CURVE_CHOICES | spectrum.SPECTRAL_CHOICES,
)

METHOD = Method("fatigue_spectral", 1, Inputs, case_by_case(compute), WORKING, draw)
