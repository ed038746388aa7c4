"""The calculation sheet of `spar_mooring`."""

from analyses.methods.notices import _
from analyses.methods.spar.line import KIND_LABELS
from analyses.methods.spar.mooring_line import LINE_UNCHECKED
from analyses.methods.working import Listing, Step, Working

WORKING = Working(
    title=_("Spar mooring"),
    source=_("Static equilibrium and a linear spectral response, in place of the simulation of Romero Galindo 2007"),
    limits=(
        _("For screening only: the lines are quasi-static, with no dynamics, drag or fatigue."),
        _("Riser stiffness, vortex-induced motion, overshoot after a break and list from flooding are left out."),
        _("Wind, current and waves act in one direction."),
    ),
    unchecked=(
        _("The rule that combines slow and wave motion, and the limit on tilt, are from memory."),
        _("Slow motion and peak tensions have not been compared with another program."),
        *LINE_UNCHECKED,
    ),
    symbols={
        "x": "worst.max_offset_m",
        "z": "worst.max_heave_m",
        "θ": "worst.max_tilt_deg",
        "r": "offset_limit_ratio",
        "d": "water_depth_m",
        "z_a": "allowable_heave_m",
        "θ_a": "allowable_tilt_deg",
    },
    steps=(
        Step(_("Downward pull of the lines"), "F_v", "Σ V", "calm.vertical_load_n"),
        Step(_("Ballast adjustment"), "δm", "ρ·∇ − (Σ V + Σ F)/9.80665 − Σ m", "ballast_adjustment_kg"),
        Step(_("Mean force"), "F_m", "F_w + 2·∫S·Q dω + ∫f_d dz", "mean_force_n"),
        Step(_("Mean offset"), "x_m", "x : Σ F = 0, Σ M = 0", "mean.offset_m"),
        Step(_("Surge period"), "T_s", "2·π/ω : det(K − ω²·M) = 0", "surge_period_s"),
        Step(_("Surge in waves"), "σ_w", "√(∫|x₁|²·S dω)", "wave_frequency.surge_std_m"),
        Step(_("Slow surge"), "σ_l", "√(∫(|x₂|² + |x₃|²) dμ)", "low_frequency.surge_std_m"),
        Step(_("Travel of the fairleads"), "x_f", "max(p_l + 2·σ_w, p_w + 2·σ_l)", "fairlead_travel_m"),
        Step(_("Allowable share of the breaking load"), "λ", "T_allowed/B", "limit_ratio"),
        Step(_("Utilisation in tension"), "u", "max(T_t/(λ·B))", "checks.tension.utilisation"),
        Step(_("Utilisation in offset"), "u", "{x}/({r}·{d})", "checks.offset.utilisation"),
        Step(_("Utilisation in heave"), "u", "{z}/{z_a}", "checks.heave.utilisation"),
        Step(_("Utilisation in tilt"), "u", "{θ}/{θ_a}", "checks.tilt.utilisation"),
    ),
    listings=(
        Listing(
            _("Segments as used"),
            "segments",
            {
                "kind": _("Kind of segment"),
                "diameter_m": _("Diameter"),
                "submerged_weight_n_m": _("Submerged weight"),
                "axial_stiffness_n": _("Axial stiffness"),
                "breaking_load_n": _("Breaking load"),
            },
        ),
        Listing(
            _("Lines in the governing case"),
            "lines",
            {
                "name": _("Mooring line"),
                "length_m": _("Unstretched length"),
                "pretension_n": _("Pretension"),
                "tension_n": _("Mean tension"),
                "max_tension_n": _("Largest tension"),
                "utilisation": _("Utilisation"),
            },
        ),
        Listing(
            _("The worst case of each line"),
            "envelope",
            {
                "name": _("Mooring line"),
                "heading_deg": _("Heading of the loads"),
                "lost": _("Lines lost"),
                "max_tension_n": _("Largest tension"),
                "anchor_horizontal_n": _("Horizontal load at the mudline"),
                "anchor_uplift_n": _("Anchor uplift"),
                "utilisation": _("Utilisation"),
            },
        ),
    ),
    results={
        "governing.heading_deg": _("Governing heading"),
        "worst.max_offset_m": _("Largest offset"),
        "worst.max_tilt_deg": _("Largest tilt"),
        "worst.max_heave_m": _("Largest heave"),
        "worst.max_tension_n": _("Largest tension"),
    },
    criteria={"offset": _("Offset"), "heave": _("Heave"), "tilt": _("Tilt"), "tension": _("Line tension")},
    choices=KIND_LABELS,
)
