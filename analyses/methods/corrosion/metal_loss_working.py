"""The calculation sheet of `metal_loss`."""

from analyses.methods.notices import _
from analyses.methods.strength import codes, line_pipe
from analyses.methods.working import Step, Working

_SAFE, _INTACT = _("Safe pressure"), _("Failure pressure of sound pipe")
_FOLIAS = "1/√(1 + 0.6275·z_L − 0.003375·z_L²), z_L ≤ 50;  1/(0.032·z_L + 3.3), z_L > 50"
CRITERIA = {
    "pressure": _("Repair factor (ERF)"),
    "depth": _("Depth of the defect"),
    "dent": _("Dent depth"),
    "dent_metal_loss": _("Metal loss in the dent"),
}

WORKING = Working(
    title=_("Metal loss and dents"),
    source=_("ASME B31G (1991 and modified); DNV-RP-F101 (2015); ASME B31.4-2009, §451.6.2"),
    limits=(
        _("Blunt metal loss in ductile pipe under internal pressure. Not for cracks, gouges or grooved seam welds."),
        _("The strain and fatigue of dents are not assessed."),
    ),
    unchecked=(
        _("The 3t and 6t interaction rules, DNV's rule round the pipe and its part B factor of 0.9 are from memory."),
        _("The limits on steel grade and temperature are from memory."),
        _("The effective-area method was not compared with a published profile."),
        _("Part A keeps one defect's depth uncertainty for a group: this project's own rule, on the safe side."),
    ),
    symbols={
        **line_pipe.SYMBOLS,
        "t": "wall_thickness_m",
        "p": "operating_pressure_pa",
        "σ": "strength_pa",
        "d": "governing_depth_m",
        "L": "governing_length_m",
        "x_max": "depth_ratio",
        "x_lim": "depth_limit",
        "a": "area_ratio",
        "μ": "inverse_bulging_factor",
        "P_0": "intact_pressure_pa",
        "P_f": "failure_pressure_pa",
        "P_s": "safe_pressure_pa",
        "γ_m": "model_factor",
        "γ_d": "depth_factor",
        "εs": "depth_margin",
        "y": "factored_depth_ratio",
        "H": "axial_factor",
    },
    steps=(
        *line_pipe.PRESSURE_STEPS,
        Step(_INTACT, "P_0", "2·{t}·{σ}/{D}", "intact_pressure_pa", when={"dnv": False}),
        Step(_INTACT, "P_0", "2·{t}·{σ}/({D} − {t})", "intact_pressure_pa", when={"dnv": True}),
        Step(_("Length parameter"), "z_L", "{L}²/({D}·{t})", "length_parameter"),
        *(
            Step(_("Inverse of the bulging factor"), "μ", equation, "inverse_bulging_factor", when=when)
            for when, equation in (
                ({"code": "b31g_original"}, "1/√(1 + 0.8·z_L), z_L ≤ 20;  0, z_L > 20"),
                ({"code": "b31g_modified"}, _FOLIAS),
                ({"code": "effective_area"}, _FOLIAS),
                ({"dnv": True}, "1/√(1 + 0.31·{L}²/({D}·{t}))"),
            )
        ),
        *(
            Step(_("Share of the section lost"), "a", equation, "area_ratio", when=when)
            for when, equation in (
                ({"code": "b31g_original"}, "2·d/(3·t), z_L ≤ 20;  d/t, z_L > 20"),
                ({"code": "b31g_modified"}, "0.85·{d}/{t}"),
                ({"code": "effective_area"}, "{d}/{t}"),
                ({"dnv": True}, "{d}/{t}"),
            )
        ),
        Step(_("Failure pressure"), "P_f", "{P_0}·(1 − {a})/(1 − {a}·{μ})", "failure_pressure_pa"),
        *(
            Step(_SAFE, "P_s", equation, "safe_pressure_pa", when={"code": code})
            for code, equation in {
                "b31g_original": "{F}·min({P_f}, 2·{S}·{t}/{D})",
                "b31g_modified": "{F}·{P_f}",
                "effective_area": "{F}·{P_f}",
                "dnv_rp_f101_b": "0.9·{F}·{P_f}",
            }.items()
        ),
        Step(_("Depth ratio with its safety factors"), "y", "{γ_d}·({a} + {εs})", "factored_depth_ratio"),
        Step(_SAFE, "P_s", "{γ_m}·{H}·{P_0}·max(1 − {y}, 0)/(1 − {y}·{μ})", "safe_pressure_pa"),
        Step(CRITERIA["pressure"], "ERF", "max({Δp}, 0)/{P_s}", "erf"),
        Step(CRITERIA["depth"], "η_d", "{x_max}/{x_lim}", "checks.depth.utilisation"),
    ),
    results={
        "failure_pressure_pa": _("Failure pressure"),
        "safe_pressure_pa": _SAFE,
        "erf": CRITERIA["pressure"],
        "allowable_depth_m": _("Deepest allowed"),
    },
    criteria=CRITERIA,
    choices={
        **codes.CODE_CHOICES,
        "b31g_original": _("ASME B31G, original"),
        "b31g_modified": _("ASME B31G, modified"),
        "effective_area": _("Effective area"),
        "dnv_rp_f101_a": _("DNV-RP-F101, part A"),
        "dnv_rp_f101_b": _("DNV-RP-F101, part B"),
        "smys_x_1_1": "1.1·SMYS",
        "smys_plus_69": "SMYS + 68.95 MPa",
        "mean": "(SMYS + SMTS)/2",
        "relative": _("Relative (magnetic)"),
        "absolute": _("Absolute (ultrasonic)"),
        "b31_4": "ASME B31.4",
    },
)
