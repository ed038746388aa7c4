"""The factors of the design codes, and the strength that each leaves to hot steel."""

from typing import Any

import numpy as np

from analyses.methods.notices import Notice, Refusal, _
from analyses.methods.sea.columns import Caution, Column, Floats
from analyses.methods.strength.line_pipe import DNV_STEEL, given
from analyses.methods.strength.stack import Stack
from analyses.methods.working import Step

HOOP_FACTORS = {
    "arevalo": {"pipeline": 0.72, "riser": 0.72},
    "asme_b31_4": {"pipeline": 0.72, "riser": 0.60},
    "asme_b31_8": {"pipeline": 0.72, "riser": 0.50},
}
API_BURST_FACTORS = {"pipeline": 0.90, "riser": 0.75}
DNV_RESISTANCE_FACTOR = 1.15
DNV_BURST_FACTORS = {"low": 1.046, "medium": 1.138, "high": 1.308}
DNV_BUCKLING_FACTORS = {"low": 1.04, "medium": 1.14, "high": 1.26}

# ASME B31.8 tabulates its factor from 250 °F to 450 °F.
_ASME_DERATING = ([(fahrenheit - 32) / 1.8 for fahrenheit in range(250, 451, 50)], [1, 0.967, 0.933, 0.900, 0.867])
_DNV_DERATING = ([50, 100, 200], [0, 30e6, 70e6])
WARM_C = _ASME_DERATING[0][0]
HOTTEST_ASME_C, HOTTEST_DNV_C = _ASME_DERATING[0][-1], _DNV_DERATING[0][-1]

TOO_HOT = Notice("strength_too_hot", _("The code gives no strength above {temperature_c}."))
TOO_WEAK = Notice("strength_too_weak", _("Expected a strength above what the heat takes from it, {derating_pa}."))
NOT_DERATED = Notice(
    "strength_not_derated",
    _("This check takes the steel's strength when cold, which holds up to {temperature_c}."),
    outside_validity=True,
)
LOAD_NOT_CHECKED = Notice(
    "strength_load_not_checked",
    _("The input {name} enters no check under this code with these inputs."),
    outside_validity=True,
)


def check_temperature(case: Stack) -> None:
    dnv = case.code.startswith("dnv")
    hottest = HOTTEST_DNV_C if dnv else HOTTEST_ASME_C
    if case.temperature_c > hottest + 0.005 * (not dnv):
        raise Refusal("temperature_c", TOO_HOT(temperature_c=hottest))
    if dnv and case.temperature_c > _DNV_DERATING[0][0]:
        lost = float(np.interp(case.temperature_c, *_DNV_DERATING))
        for name in ("smys_pa", "smts_pa"):
            if given(getattr(case, name), np.inf) <= lost:
                raise Refusal(name, TOO_WEAK(derating_pa=lost))


def temperature_factor(temperature_c: Column) -> Column:
    return np.interp(temperature_c, *_ASME_DERATING)


def dnv_strength(case: Stack, specified_pa: Column) -> Floats:
    return (specified_pa - np.interp(case.temperature_c, *_DNV_DERATING)) * case.material_factor


def containment_inputs(code: str) -> set[str]:
    """The shared inputs that `containment_factors` uses."""
    if code == "dnv_st_f101":
        return DNV_STEEL | {"incidental_ratio"}
    return {"location", "joint_factor", "temperature_c"}


def containment_factors(case: Stack) -> dict[str, Any]:
    """What the case's code puts against internal pressure."""
    if case.code == "dnv_st_f101":
        strength = np.minimum(dnv_strength(case, case.smys_pa), dnv_strength(case, case.smts_pa) / 1.15)
        return {"burst_strength_pa": strength, "safety_class_factor": DNV_BURST_FACTORS[case.safety_class]}
    derating = temperature_factor(case.temperature_c)
    if case.code == "api_rp_1111":
        return {"burst_design_factor": API_BURST_FACTORS[case.location], "temperature_factor": derating}
    return {
        "hoop_factor": given(case.design_factor, HOOP_FACTORS[case.code][case.location]),
        "temperature_factor": derating if case.code == "asme_b31_8" else 1.0,
    }


def cold_strength_caution(case: Stack, applies: Column = True) -> Caution:
    return Caution(NOT_DERATED, applies & (case.temperature_c > WARM_C), {"temperature_c": np.array(WARM_C)})


def unchecked_loads(case: Stack, *names: str) -> list[Caution]:
    """A load that was given and then ignored must not look as if it had passed."""
    loads = {name: getattr(case, name) for name in names}
    return [
        Caution(LOAD_NOT_CHECKED, load != 0, {"name": np.array(name)})
        for name, load in loads.items()
        if load is not None
    ]


CODE_SYMBOLS = {
    "F": "hoop_factor",
    "f_t": "temperature_factor",
    "f_d": "burst_design_factor",
    "f_cb": "burst_strength_pa",
    "γ_SC": "safety_class_factor",
}
BURST_STRENGTH_STEP = Step(_("Strength against bursting"), "f_cb", "α_U·min(S − Δ, (U − Δ)/1.15)", "burst_strength_pa")
CODE_CHOICES = {
    "arevalo": "Arévalo Loor 2004",
    "asme_b31_4": "ASME B31.4",
    "asme_b31_8": "ASME B31.8",
    "api_rp_1111": "API RP 1111",
    "dnv_st_f101": "DNV-ST-F101",
    "pipeline": _("Pipeline"),
    "riser": _("Riser"),
    "low": _("Low"),
    "medium": _("Medium"),
    "high": _("High"),
    "very_high": _("Very high"),
}
