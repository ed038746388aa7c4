"""What the fatigue methods share: the weld, blocks of cycles, and the step from damage to a life."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from analyses.methods.fatigue.named_curves import SnCurve
from analyses.methods.fatigue.sn_curve import Curve, Floats
from analyses.methods.method import judged
from analyses.methods.notices import Refusal, _
from analyses.methods.schema import CONFLICT, NonNegative, Number, Positive, Schema
from analyses.methods.working import Step

YEAR_S = 31_536_000.0
MAX_BLOCKS = 100_000
# Less damage than this has no reciprocal that a float can hold, and counts as none.
NO_DAMAGE = 1e-300


class Weld(Schema):
    sn_curve: SnCurve = Field(title=_("S-N curve"))
    scf: Positive = Field(1.0, title=_("Stress concentration factor"))
    design_fatigue_factor: Number = Field(10.0, ge=1, title=_("Design fatigue factor"))


class LifeInputs(Weld):
    service_life_years: Positive | None = Field(None, title=_("Service life"))


class HotSpotInputs(LifeInputs):
    """One point whose stresses are known over `duration_s`."""

    wall_thickness_m: Positive | None = Field(None, title=_("Wall thickness"))
    duration_s: Positive = Field(YEAR_S, title=_("Duration"))


class Block(Schema):
    cycles: NonNegative = Field(title=_("Cycles"))
    stress_range_pa: NonNegative | None = Field(None, title=_("Stress range"))
    stress_std_pa: NonNegative | None = Field(None, title=_("Standard deviation of stress"))

    def check(self) -> None:
        super().check()
        if self.stress_std_pa is None:
            self.require("stress_range_pa")
        elif self.stress_range_pa is not None:
            raise Refusal("stress_std_pa", CONFLICT(other="stress_range_pa"))


@dataclass(frozen=True)
class Loading:
    """Blocks as arrays. The stress is a standard deviation where `rayleigh` is set, and a range elsewhere."""

    cycles: Floats
    stress_pa: Floats
    rayleigh: NDArray[np.bool_]

    @classmethod
    def of(cls, blocks: Sequence[Block]) -> "Loading":
        return cls(
            np.array([block.cycles for block in blocks]),
            np.array([block.stress_range_pa or block.stress_std_pa or 0.0 for block in blocks]),
            np.array([block.stress_std_pa is not None for block in blocks], dtype=bool),
        )

    def cycle_damage(self, curve: Curve, factor: float | Floats) -> Floats:
        """The damage of one cycle of each block (the last axis), for each factor on the stresses."""
        stress_pa = np.multiply.outer(factor, self.stress_pa)
        damage = np.empty_like(stress_pa)
        damage[..., ~self.rayleigh] = curve.damage(stress_pa[..., ~self.rayleigh])
        if self.rayleigh.any():
            damage[..., self.rayleigh] = curve.rayleigh_damage(stress_pa[..., self.rayleigh])
        return damage


def reciprocal(damage: float) -> float | None:
    return None if damage < NO_DAMAGE else 1 / damage


def life_outputs(annual_damage: float, case: LifeInputs) -> dict[str, Any]:
    factored = annual_damage * case.design_fatigue_factor
    outputs = {
        "annual_damage": annual_damage,
        "life_years": reciprocal(annual_damage),
        "factored_life_years": None if annual_damage < NO_DAMAGE else 1 / factored,
    }
    if case.service_life_years is None:
        return outputs
    return outputs | judged(fatigue=factored * case.service_life_years)


def hot_spot_outputs(damage: float, curve: Curve, case: HotSpotInputs) -> dict[str, Any]:
    return {
        "damage": damage,
        "thickness_factor": curve.thickness_factor(case.wall_thickness_m),
        **life_outputs(damage * YEAR_S / case.duration_s, case),
    }


def curve_values(curve: Curve) -> dict[str, float]:
    return {"thickness_exponent": curve.thickness_exponent, "reference_thickness_m": curve.reference_thickness_m}


def range_working(curve: Curve, factor: float, stress_range_pa: float, cycles: float) -> dict[str, float]:
    """One block of equal cycles, worked through for the sheet."""
    hot_spot_pa = factor * stress_range_pa
    piece, damage = int(curve.piece(hot_spot_pa)), float(curve.damage(hot_spot_pa))
    values = {"stress_range_pa": stress_range_pa, "hot_spot_range_pa": hot_spot_pa, "cycles": cycles}
    if damage < NO_DAMAGE:
        return values
    on_curve = {"slope": curve.slopes[piece], "log_a": curve.log_a[piece], "allowable_cycles": 1 / damage}
    return values | on_curve | {"damage": cycles * damage}


LIFE_SYMBOLS = {
    "t": "wall_thickness_m",
    "t_ref": "reference_thickness_m",
    "k": "thickness_exponent",
    "k_t": "thickness_factor",
    "SCF": "scf",
    "DFF": "design_fatigue_factor",
    "D": "damage",
    "D_a": "annual_damage",
    "T": "duration_s",
    "L": "life_years",
    "L_s": "service_life_years",
    "Δσ": "worst.stress_range_pa",
    "S": "worst.hot_spot_range_pa",
    "m": "worst.slope",
    "log a": "worst.log_a",
    "n": "worst.cycles",
    "N": "worst.allowable_cycles",
}
THICKNESS_STEP = Step(_("Thickness factor"), "k_t", "max({t}/{t_ref}, 1)^{k}", "thickness_factor")
RANGE_STEPS = (
    Step(_("Hot-spot range of the most damaging block"), "S", "{SCF}·{k_t}·{Δσ}", "worst.hot_spot_range_pa"),
    Step(_("Cycles allowed at that range"), "N", "10^{log a}/({S}/10^6)^{m}", "worst.allowable_cycles"),
    Step(_("Damage of that block"), "D_i", "{n}/{N}", "worst.damage"),
)
ANNUAL_STEP = Step(_("Annual damage"), "D_a", "{D}·31536000/{T}", "annual_damage")
LIFE_STEPS = (
    Step(_("Fatigue life"), "L", "1/{D_a}", "life_years"),
    Step(_("Factored life"), "L_d", "{L}/{DFF}", "factored_life_years"),
)
UTILISATION_STEP = Step(_("Fatigue utilisation"), "U", "{D_a}·{DFF}·{L_s}", "checks.fatigue.utilisation")
LIFE_RESULTS = {
    "annual_damage": _("Annual damage"),
    "life_years": _("Fatigue life"),
    "factored_life_years": _("Factored life"),
}
LIFE_CRITERIA = {"fatigue": _("Fatigue damage")}
SN_LIMITS = (
    _("Damage adds linearly. Mean stress and the order of the cycles are ignored."),
    _("The steel has no crack. Weld curves are meant for elastic stresses and many cycles."),
)
