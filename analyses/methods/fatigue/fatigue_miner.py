"""Palmgren-Miner damage from blocks of stress cycles (Espinosa Rivera 2002, §II.1 and §II.3)."""

from pydantic import Field

from analyses.methods.chart import Chart
from analyses.methods.fatigue import life
from analyses.methods.fatigue.life import Block, HotSpotInputs, Loading
from analyses.methods.fatigue.named_curves import CURVE_CHOICES, CURVES_UNCHECKED
from analyses.methods.fatigue.pictures import sn_chart
from analyses.methods.method import Method, Result, case_by_case
from analyses.methods.notices import _
from analyses.methods.working import Listing, Step, Working


class Inputs(HotSpotInputs):
    blocks: list[Block] = Field(min_length=1, max_length=life.MAX_BLOCKS, title=_("Stress blocks"))


def compute(case: Inputs) -> Result:
    curve, loading = case.sn_curve.curve(), Loading.of(case.blocks)
    factor = case.scf * curve.thickness_factor(case.wall_thickness_m)
    per_cycle = loading.cycle_damage(curve, factor)
    damage = per_cycle * loading.cycles
    blocks = [
        {"allowable_cycles": life.reciprocal(one), "damage": whole}
        for one, whole in zip(per_cycle.tolist(), damage.tolist(), strict=True)
    ]
    index = int(damage.argmax())
    stress_pa, cycles = loading.stress_pa[index], loading.cycles[index]
    if loading.rayleigh[index]:
        worst = {"stress_std_pa": stress_pa, "scale_pa": 8**0.5 * factor * stress_pa, "cycles": cycles, **blocks[index]}
    else:
        worst = life.range_working(curve, factor, stress_pa, cycles)
    return Result(
        {"blocks": blocks, **life.hot_spot_outputs(damage.sum(), curve, case)},
        {**life.curve_values(curve), "worst": worst | {"rayleigh": loading.rayleigh[index]}},
    )


def pictures(case: Inputs, result: Result) -> list[Chart]:
    return sn_chart(case.sn_curve.curve(), Loading.of(case.blocks), case.scf * result.outputs["thickness_factor"])


WORKING = Working(
    title=_("Fatigue damage from stress blocks"),
    source=_("Espinosa Rivera 2002, §II.1 and §II.3; DNV-RP-C203 (2016)"),
    limits=life.SN_LIMITS,
    unchecked=CURVES_UNCHECKED,
    symbols={**life.LIFE_SYMBOLS, "σ": "worst.stress_std_pa"},
    steps=(
        life.THICKNESS_STEP,
        Step(_("Rayleigh scale of the most damaging block"), "q", "√(8)·{SCF}·{k_t}·{σ}", "worst.scale_pa"),
        Step(
            _("Cycles allowed at that scale"), "N", "1/W(q, 2)", "worst.allowable_cycles", when={"worst.rayleigh": True}
        ),
        *life.RANGE_STEPS,
        Step(_("Damage of all blocks"), "D", "Σ n_i/N_i", "damage"),
        life.ANNUAL_STEP,
        *life.LIFE_STEPS,
        life.UTILISATION_STEP,
    ),
    listings=(
        Listing(_("Damage by block"), "blocks", {"allowable_cycles": _("Cycles allowed"), "damage": _("Damage")}),
    ),
    results={"damage": _("Damage"), **life.LIFE_RESULTS},
    criteria=life.LIFE_CRITERIA,
    choices=CURVE_CHOICES,
)

METHOD = Method("fatigue_miner", 1, Inputs, case_by_case(compute), WORKING, pictures)
