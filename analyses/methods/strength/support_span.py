"""The distance between supports: one beam under a uniform load (Arévalo Loor 2004, §4.3)."""

from typing import Literal

import numpy as np
from pydantic import Field

from analyses.methods.method import GRAVITY_M_S2, Method
from analyses.methods.notices import Notice, _
from analyses.methods.schema import Flag, Number
from analyses.methods.sea.columns import Answers, Caution, quotient
from analyses.methods.stability.pipe import verdicts
from analyses.methods.strength import codes, line_pipe
from analyses.methods.strength.line_pipe import LinePipe, Pressure, Span, given
from analyses.methods.strength.stack import Stack, stacked, utilisation
from analyses.methods.working import Step, Working

# The coefficients of the greatest moment and the greatest deflection.
BEAMS = {"pinned": (1 / 8, 5 / 384), "fixed": (1 / 12, 1 / 384)}
FIXITY_CHOICES = {"pinned": _("Pinned ends"), "fixed": _("Fixed ends"), "seabed": _("Resting on the seabed")}

NO_SAG_LIMIT = Notice("support_no_sag_limit", _("No deflection limit is given. The span sags {deflection_m}."))


class Inputs(LinePipe):
    end_fixity: Literal["pinned", "fixed"] = Field("pinned", title=_("End fixity"))
    design_pressure_pa: Pressure = Field(0.0, title=_("Design pressure"))
    max_deflection_m: Number | None = Field(None, gt=0, le=1000, title=_("Deflection allowed"))
    span_length_m: Span | None = Field(None, title=_("Span length"))
    load_n_m: Number | None = Field(None, gt=0, le=1e8, title=_("Load on the span"))
    submerged: Flag = Field(False, title=_("Under water"))

    def check(self) -> None:
        self.require("wall_thickness_m", "smys_pa")
        super().check()

    def used(self) -> set[str]:
        return line_pipe.NET_WALL | {"youngs_modulus_pa"} | (set() if self.load_n_m else line_pipe.MASSES)


def support_span(case: Stack) -> Answers:
    diameter, wall, masses = case.outer_diameter_m, line_pipe.net_wall(case), line_pipe.mass_values(case)
    weight = np.abs(masses["submerged_weight_n_m"]) if case.submerged else masses["mass_kg_m"] * GRAVITY_M_S2
    load, inertia = given(case.load_n_m, weight), line_pipe.second_moment(diameter, wall)
    moment, sag = BEAMS[case.end_fixity]
    factor = given(case.design_factor, 0.72)
    allowed = np.maximum(factor * case.smys_pa - case.design_pressure_pa * diameter / (4 * wall), 0)
    stress_per_m2 = moment * load * diameter / (2 * inertia)
    sag_per_m4 = sag * load / (case.youngs_modulus_pa * inertia)

    longest = np.sqrt(quotient(allowed, stress_per_m2))
    if case.max_deflection_m is not None:
        longest = np.minimum(longest, quotient(case.max_deflection_m, sag_per_m4) ** 0.25)
    length = given(case.span_length_m, longest)
    stress, deflection = stress_per_m2 * length**2, sag_per_m4 * length**4
    outputs = {
        "load_n_m": load,
        "second_moment_m4": inertia,
        "allowable_span_m": longest,
        "bending_stress_pa": stress,
        "deflection_m": deflection,
    }
    if case.span_length_m is not None:
        limit = {} if case.max_deflection_m is None else {"deflection": deflection / case.max_deflection_m}
        outputs |= verdicts(stress=utilisation(stress, allowed), **limit)
    working = {
        **line_pipe.wall_values(case),
        "design_factor": factor,
        "allowable_stress_pa": allowed,
        "moment_coefficient": moment,
        "deflection_coefficient": sag,
        "length_m": length,
    }
    unlimited = Caution(NO_SAG_LIMIT, (deflection > 0) & (case.max_deflection_m is None), {"deflection_m": deflection})
    return Answers(outputs, working, [unlimited, codes.cold_strength_caution(case)])


WORKING = Working(
    title=_("Span between supports"),
    source=_("Arévalo Loor 2004, §4.3"),
    limits=(_("One elastic beam under a uniform load, with small deflections and no axial force."),),
    symbols={
        **line_pipe.SYMBOLS,
        "p": "design_pressure_pa",
        "w": "load_n_m",
        "L": "length_m",
        "c_M": "moment_coefficient",
        "c_δ": "deflection_coefficient",
        "σ_a": "allowable_stress_pa",
        "σ_b": "bending_stress_pa",
        "δ": "deflection_m",
        "δ_a": "max_deflection_m",
    },
    steps=(
        line_pipe.NET_WALL_STEP,
        line_pipe.SECOND_MOMENT_STEP,
        Step(_("Stress allowed"), "σ_a", "max({F}·{S} − {p}·{D}/(4·{t}), 0)", "allowable_stress_pa"),
        Step(_("Bending stress"), "σ_b", "{c_M}·{w}·{L}²·{D}/(2·{I})", "bending_stress_pa"),
        Step(_("Deflection"), "δ", "{c_δ}·{w}·{L}⁴/({E}·{I})", "deflection_m"),
        Step(_("Bending stress"), "η_σ", "{σ_b}/{σ_a}", "checks.stress.utilisation"),
        Step(_("Deflection"), "η_δ", "{δ}/{δ_a}", "checks.deflection.utilisation"),
    ),
    results={"allowable_span_m": _("Allowable span"), "deflection_m": _("Deflection")},
    criteria={"stress": _("Bending stress"), "deflection": _("Deflection")},
    choices=FIXITY_CHOICES,
)

METHOD = Method("support_span", 1, Inputs, stacked(support_span), WORKING)
