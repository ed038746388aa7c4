"""Fatigue damage from a record of stress, counted by the rainflow method of ASTM E1049."""

from pydantic import Field

from analyses.methods.chart import Chart
from analyses.methods.fatigue import life
from analyses.methods.fatigue.life import Block, HotSpotInputs, Loading
from analyses.methods.fatigue.named_curves import CURVE_CHOICES, CURVES_UNCHECKED
from analyses.methods.fatigue.pictures import sn_chart
from analyses.methods.fatigue.rainflow import count_cycles
from analyses.methods.method import Method, Result, case_by_case
from analyses.methods.notices import _
from analyses.methods.schema import Number
from analyses.methods.working import Step, Working


class Inputs(HotSpotInputs):
    stress_history_pa: list[Number] = Field(min_length=1, max_length=10_000_000, title=_("Stress history"))


def compute(case: Inputs) -> Result:
    ranges_pa, cycles = count_cycles(case.stress_history_pa)
    curve = case.sn_curve.curve()
    factor = case.scf * curve.thickness_factor(case.wall_thickness_m)
    damage = cycles * curve.damage(factor * ranges_pa)
    outputs = {
        "blocks": [
            {"stress_range_pa": range_pa, "cycles": count}
            for range_pa, count in zip(ranges_pa.tolist(), cycles.tolist(), strict=True)
        ],
        "total_cycles": cycles.sum(),
        "max_stress_range_pa": ranges_pa.max(initial=0.0),
        **life.hot_spot_outputs(damage.sum(), curve, case),
    }
    worst = {}
    if damage.size:
        index = int(damage.argmax())
        worst = life.range_working(curve, factor, ranges_pa[index], cycles[index])
    return Result(outputs, {**life.curve_values(curve), "worst": worst})


def pictures(case: Inputs, result: Result) -> list[Chart]:
    loading = Loading.of([Block.model_construct(**block) for block in result.outputs["blocks"]])
    return sn_chart(case.sn_curve.curve(), loading, case.scf * result.outputs["thickness_factor"])


WORKING = Working(
    title=_("Fatigue damage from a stress history"),
    source=_("ASTM E1049, rainflow counting; the S-N curves of Espinosa Rivera 2002 and DNV-RP-C203 (2016)"),
    limits=(
        *life.SN_LIMITS,
        _("The record is taken as typical of the whole life. Ranges left open count as half cycles."),
    ),
    unchecked=CURVES_UNCHECKED,
    symbols=life.LIFE_SYMBOLS,
    steps=(
        Step(_("Cycles counted"), "n_t", "Σ n_i", "total_cycles"),
        life.THICKNESS_STEP,
        *life.RANGE_STEPS,
        Step(_("Damage of all blocks"), "D", "Σ n_i/N_i", "damage"),
        life.ANNUAL_STEP,
        *life.LIFE_STEPS,
        life.UTILISATION_STEP,
    ),
    results={
        "total_cycles": _("Cycles counted"),
        "max_stress_range_pa": _("Largest stress range"),
        "damage": _("Damage"),
        **life.LIFE_RESULTS,
    },
    criteria=life.LIFE_CRITERIA,
    choices=CURVE_CHOICES,
)

METHOD = Method("fatigue_rainflow", 1, Inputs, case_by_case(compute), WORKING, pictures)
