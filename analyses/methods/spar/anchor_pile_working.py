"""The calculation sheet of `anchor_pile`."""

from analyses.methods.notices import _
from analyses.methods.working import Step, Working

WORKING = Working(
    title=_("Anchor pile"),
    source=_("Romero Galindo 2007, §V.2.5, for shaft friction in clay; p-y curves in the manner of API RP 2A"),
    limits=(
        _("For screening only: a slender, open, driven pile with its head at the mudline, not a suction caisson."),
        _("The pile's weight, suction and the effect of the axial load on bending are not counted."),
    ),
    unchecked=(
        _("The buried chain rule, the axial springs and the safety factors are from memory of API RP 2A and 2SK."),
        _("The lateral capacity has not been compared with a standard or another program."),
    ),
    symbols={
        "H": "padeye_horizontal_n",
        "V": "padeye_vertical_n",
        "Q": "axial_capacity_n",
        "H_u": "lateral_capacity_n",
        "γ_a": "axial_factor",
        "γ_l": "lateral_factor",
        "D": "outer_diameter_m",
        "A_s": "steel_area_m2",
        "I_s": "steel_inertia_m4",
        "M": "max_moment_nm",
        "y": "max_deflection_m",
        "r": "displacement_limit_ratio",
        "σ": "max_stress_pa",
        "r_σ": "stress_limit_ratio",
        "SMYS": "smys_pa",
    },
    steps=(
        Step(_("Horizontal load at the padeye"), "H", "T·cos(θ)", "padeye_horizontal_n"),
        Step(_("Upward load at the padeye"), "V", "T·sin(θ)", "padeye_vertical_n"),
        Step(_("Axial capacity"), "Q", "π·D·∫f dz", "axial_capacity_n"),
        Step(_("Utilisation in pull-out"), "u", "{γ_a}·{V}/{Q}", "checks.axial.utilisation"),
        Step(_("Lateral capacity"), "H_u", "|∫₀^c p_r dz − ∫_c^L p_r dz|", "lateral_capacity_n"),
        Step(_("Utilisation in lateral load"), "u", "{γ_l}·{H}/{H_u}", "checks.lateral.utilisation"),
        Step(_("Largest deflection"), "y", "max|y| : E·I_s·d⁴y/dz⁴ + p(y, z) = H·δ(z − z_p)", "max_deflection_m"),
        Step(_("Utilisation in deflection"), "u", "{y}/({r}·{D})", "checks.displacement.utilisation"),
        Step(_("Largest stress"), "σ", "{V}/{A_s} + {M}·{D}/(2·{I_s})", "max_stress_pa"),
        Step(_("Utilisation in stress"), "u", "{σ}/({r_σ}·{SMYS})", "checks.stress.utilisation"),
    ),
    results={
        "axial_capacity_n": _("Axial capacity"),
        "lateral_capacity_n": _("Lateral capacity"),
        "head_displacement_m": _("Deflection of the head"),
        "max_moment_nm": _("Largest bending moment"),
        "max_stress_pa": _("Largest stress"),
    },
    criteria={
        "axial": _("Pull-out"),
        "lateral": _("Lateral load"),
        "displacement": _("Deflection"),
        "stress": _("Stress"),
    },
    choices={"clay": _("Clay"), "sand": _("Sand"), "intact": _("Intact"), "damaged": _("With a line lost")},
)
