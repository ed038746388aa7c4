"""The calculation sheet of `buckling`."""

from analyses.methods.notices import _
from analyses.methods.strength import codes, line_pipe
from analyses.methods.working import Step, Working

_API, _DNV = {"dnv": False}, {"dnv": True}
_YIELD, _COLLAPSE = _("Yield collapse pressure"), _("Collapse pressure")
_ALLOWED, _PROPAGATION = _("External pressure allowed"), _("Propagation pressure")
_CROSSOVER = _("Pressure that crosses the arrestor")
CRITERIA = {
    "collapse": _("Collapse"),
    "bending": _("Buckling under bending and pressure"),
    "propagation": _("Buckle propagation"),
    "arrestor": _("Buckle arrestor"),
}

WORKING = Working(
    title=_("Collapse and buckle propagation"),
    source=_("Arévalo Loor 2004, §4.2; API RP 1111 (1999); DNV-ST-F101; Mousselli 1981"),
    limits=(
        _("API's bending check holds up to a D/t of 50, and DNV's propagation pressure between 15 and 45."),
        _("Mousselli's arrestors are at least two diameters long, have a D/t under 40, and fit closely."),
    ),
    unchecked=(
        _("The default collapse factor with bending, from later editions of API RP 1111, is from memory."),
        _("The thesis's propagation pressure is attributed to DNV's 1981 rules from memory."),
    ),
    symbols={
        **line_pipe.SYMBOLS,
        "p": "net_external_pressure_pa",
        "p_e": "external_pressure_pa",
        "p_i": "internal_pressure_pa",
        "P_e": "elastic_collapse_pressure_pa",
        "P_y": "yield_collapse_pressure_pa",
        "P_c": "collapse_pressure_pa",
        "P_a": "allowable_collapse_pressure_pa",
        "P_p": "propagation_pressure_pa",
        "P_x": "crossover_pressure_pa",
        "P_r": "arrestor_pressure_pa",
        "f_o": "collapse_factor",
        "f_c": "combined_collapse_factor",
        "f_α": "fabricated_strength_pa",
        "γ": "propagation_factor",
        "γ_x": "arrestor_factor",
        "O": "ovality",
        "ε": "bending_strain",
        "ε_b": "buckling_strain",
        "f_1": "bending_safety_factor",
        "D_a": "arrestor.outer_diameter_m",
        "t_a": "arrestor.wall_thickness_m",
        "S_a": "arrestor.smys_pa",
        "L_a": "arrestor.length_m",
    },
    steps=(
        line_pipe.NET_WALL_STEP,
        Step(_("Net external pressure"), "p", "max({p_e} − {p_i}, 0)", "net_external_pressure_pa"),
        Step(_("Elastic collapse pressure"), "P_e", "2·{E}·({t}/{D})³/(1 − {ν}²)", "elastic_collapse_pressure_pa"),
        Step(_("Yield strength after fabrication"), "f_α", "(S − Δ)·α_U·α_fab", "fabricated_strength_pa"),
        Step(_YIELD, "P_y", "2·{S}·{t}/{D}", "yield_collapse_pressure_pa", when=_API),
        Step(_YIELD, "P_y", "2·{f_α}·{t}/{D}", "yield_collapse_pressure_pa"),
        Step(_COLLAPSE, "P_c", "{P_y}·{P_e}/√({P_y}² + {P_e}²)", "collapse_pressure_pa", when=_API),
        Step(_COLLAPSE, "P_c", "P: (P − P_e)·(P² − P_y²) = P·P_e·P_y·O·D/t", "collapse_pressure_pa", when=_DNV),
        Step(_ALLOWED, "P_a", "{f_o}·{P_c}", "allowable_collapse_pressure_pa", when=_API),
        Step(_ALLOWED, "P_a", "{P_c}/{γ}", "allowable_collapse_pressure_pa", when=_DNV),
        Step(CRITERIA["collapse"], "η_c", "{p}/{P_a}", "checks.collapse.utilisation"),
        Step(_("Buckling strain"), "ε_b", "max(1/(1 + 10·{O}) − {p}/({f_c}·{P_c}), 0)·{t}/(2·{D})", "buckling_strain"),
        Step(CRITERIA["bending"], "η_b", "{f_1}·{ε}/{ε_b}", "checks.bending.utilisation"),
        Step(_PROPAGATION, "P_p", "1.15·π·{S}·({t}/{D})²", "propagation_pressure_pa", when={"code": "arevalo"}),
        Step(_PROPAGATION, "P_p", "24·{S}·({t}/{D})^2.4", "propagation_pressure_pa", when={"code": "api_rp_1111"}),
        Step(_PROPAGATION, "P_p", "35·{f_α}·(({t_n} − {CA})/{D})^2.5", "propagation_pressure_pa"),
        Step(CRITERIA["propagation"], "η_p", "{γ}·{p}/{P_p}", "checks.propagation.utilisation"),
        *(
            Step(_CROSSOVER, "P_x", equation, "crossover_pressure_pa", when={"arrestor_form": form})
            for form, equation in {
                "integral": "6·{S_a}·(2·{t_a}/{D_a})^2.5",
                "sleeve": "3·{S_a}·(2·{t_a}/{D_a})^2.5 + 6·{S}·(2·{t}/{D})^2.5",
                "stout_sleeve": "15·{S}·(2·{t}/{D})^2.5",
            }.items()
        ),
        Step(
            _CROSSOVER,
            "P_x",
            "{P_p} + ({P_r} − {P_p})·(1 − exp(−20·({t_a} − {CA})·{L_a}/{D}²))",
            "crossover_pressure_pa",
        ),
        Step(CRITERIA["arrestor"], "η_x", "{γ_x}·{p}/{P_x}", "checks.arrestor.utilisation"),
    ),
    results={
        "collapse_pressure_pa": _COLLAPSE,
        "propagation_pressure_pa": _PROPAGATION,
        "arrestors_needed": _("Arrestors needed"),
    },
    criteria=CRITERIA,
    choices={**codes.CODE_CHOICES, "integral": _("Integral"), "sleeve": _("Sleeve")},
)
