"""The calculation sheet of `free_span`."""

from analyses.methods.notices import _
from analyses.methods.strength import codes, line_pipe
from analyses.methods.strength.support_span import FIXITY_CHOICES
from analyses.methods.working import Step, Working

_STANDING, _MASS = {"standing": True}, _("Effective mass")
CRITERIA = {"vortex": _("Vortex shedding"), "in_line": _("In-line vibration"), "cross_flow": _("Cross-flow vibration")}

WORKING = Working(
    title=_("Vibration of a free span"),
    source=_("DNV-RP-F105 (2006); Arévalo Loor 2004, §4.4; API RP 1111 (1999)"),
    limits=(
        _("One span with no trench, whose neighbours do not move it. Static bending is checked separately."),
        _("A pass means that vortex vibration should not start. A failure calls for a support or a fatigue analysis."),
    ),
    unchecked=(
        _("The DNV-RP-F105 equations were compared with public programs only, not with the standard."),
        _("The clays' static stiffness and the test for wave fatigue are from memory."),
        _("Treating a very short span as a fully supported pipe is this project's own rule."),
    ),
    symbols={
        **line_pipe.SYMBOLS,
        "L": "span_length_m",
        "e": "gap_m",
        "T": "effective_tension_n",
        "U_c": "current_speed_m_s",
        "U_w": "wave_velocity_m_s",
        "C_a": "added_mass_coefficient",
        "St": "strouhal_number",
        "m_e": "effective_mass_kg_m",
        "W": "submerged_weight_n_m",
        "B": "bending_stiffness",
        "CSF": "concrete_stiffness_factor",
        "C1": "c1",
        "C2": "c2",
        "C3": "c3",
        "C6": "c6",
        "L_i": "in_line_effective_length_m",
        "L_c": "cross_flow_effective_length_m",
        "L_s": "static_effective_length_m",
        "δ": "static_deflection_m",
        "f_n": "natural_frequency_hz",
        "f_s": "shedding_frequency_hz",
        "f_i": "in_line_frequency_hz",
        "f_c": "cross_flow_frequency_hz",
        "ζ": "damping_ratio",
        "K_s": "stability_parameter",
        "γ_k": "damping_factor",
        "V_i": "in_line_onset",
        "V_c": "cross_flow_onset",
        "α": "current_share",
    },
    steps=(
        line_pipe.NET_WALL_STEP,
        line_pipe.SECOND_MOMENT_STEP,
        *line_pipe.MASS_STEPS,
        Step(_MASS, "m_e", "{m} + {C_a}·{m_w}", "effective_mass_kg_m", when={"shedding": True}),
        Step(
            _("Natural frequency"),
            "f_n",
            "{C1}/{L}²·√({E}·{I}/{m_e})·√(max(1 + {T}·{L}²/({C2}·π²·{E}·{I}), 0))",
            "natural_frequency_hz",
        ),
        Step(_("Shedding frequency"), "f_s", "{St}·({U_c} + {U_w})/{D_h}", "shedding_frequency_hz"),
        Step(CRITERIA["vortex"], "η", "{f_s}/(0.7·{f_n})", "checks.vortex.utilisation"),
        Step(_MASS, "m_e", "{m} + max(0.68 + 1.6/(1 + 5·{e}/{D_h}), 1)·{m_w}", "effective_mass_kg_m", when=_STANDING),
        Step(_("Bending stiffness, in SI units"), "B", "(1 + {CSF})·{E}·{I}", "bending_stiffness"),
        *(
            Step(label, symbol, f"L_eff(L, {soil}·L⁴/B)", path)
            for label, symbol, soil, path in (
                (_("Effective length in line"), "L_i", "K_L", "in_line_effective_length_m"),
                (_("Effective length across the flow"), "L_c", "K_V", "cross_flow_effective_length_m"),
                (_("Effective length for sag"), "L_s", "K_S", "static_effective_length_m"),
            )
        ),
        Step(_("Deflection"), "δ", "{C6}·abs({W})·{L_s}⁴/({B} + {T}·{L_s}²/({C2}·π²))", "static_deflection_m"),
        Step(
            _("In-line frequency"),
            "f_i",
            "{C1}·√(({B} + {T}·{L_i}²/({C2}·π²))/({m_e}·{L_i}⁴))",
            "in_line_frequency_hz",
            when=_STANDING,
        ),
        Step(
            _("Cross-flow frequency"),
            "f_c",
            "{C1}·√(({B}·(1 + {C3}·({δ}/{D_h})²) + {T}·{L_c}²/({C2}·π²))/({m_e}·{L_c}⁴))",
            "cross_flow_frequency_hz",
        ),
        Step(_("Stability parameter"), "K_s", "4·π·{m_e}·{ζ}/({ρ_w}·{D_h}²)", "stability_parameter"),
        Step(_("Onset in line"), "V_i", "min(max(0.6 + {K_s}/{γ_k}, 1), 2.2)/1.1", "in_line_onset"),
        Step(_("Onset across the flow"), "V_c", "3·min((4 + 1.25·{e}/{D_h})/5, 1)/1.2", "cross_flow_onset"),
        Step(
            CRITERIA["in_line"],
            "η_i",
            "1.4·{U_c}·max(1 − {L}/(250·{D_h}), 0)/(max({α}, 0.6)·{V_i}·{D_h}·{f_i})",
            "checks.in_line.utilisation",
        ),
        Step(CRITERIA["cross_flow"], "η_c", "1.4·({U_c} + {U_w})/({V_c}·{D_h}·{f_c})", "checks.cross_flow.utilisation"),
    ),
    results={"allowable_span_m": _("Allowable span"), "wave_fatigue_check_needed": _("Wave fatigue needs a check")},
    criteria=CRITERIA,
    choices={
        **codes.CODE_CHOICES,
        **FIXITY_CHOICES,
        "dnv_rp_f105": "DNV-RP-F105",
        "dnv_1981": "DNV 1981",
        "loose_sand": _("Loose sand"),
        "medium_sand": _("Medium sand"),
        "dense_sand": _("Dense sand"),
        "very_soft_clay": _("Very soft clay"),
        "soft_clay": _("Soft clay"),
        "firm_clay": _("Firm clay"),
        "stiff_clay": _("Stiff clay"),
    },
)
