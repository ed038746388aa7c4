"""The calculation sheet of `remaining_life`."""

from analyses.methods.fatigue.life import SN_LIMITS
from analyses.methods.fatigue.named_curves import CURVE_CHOICES, CURVES_UNCHECKED
from analyses.methods.fatigue.stress_spectrum import SPECTRUM_UNCHECKED
from analyses.methods.notices import _
from analyses.methods.working import Listing, Step, Working

WORKING = Working(
    title=_("Remaining fatigue life"),
    source=_("Palmgren-Miner damage summed over the life, on the S-N curves of Espinosa Rivera 2002 and DNV-RP-C203"),
    limits=(
        *SN_LIMITS,
        _("The wall thins evenly round the pipe, and the loads do not change as it thins."),
        _("No future storm is counted beyond the yearly cycles."),
    ),
    unchecked=(
        _("The way that inspections and storms enter the damage is this project's own rule."),
        *CURVES_UNCHECKED,
        SPECTRUM_UNCHECKED,
    ),
    symbols={
        "D_o": "outer_diameter_m",
        "t_0": "wall_thickness_m",
        "t": "current_wall_thickness_m",
        "t_e": "loaded_wall_m",
        "D_e": "loaded_diameter_m",
        "t_r": "reading.wall_thickness_m",
        "a_r": "reading.age_years",
        "t_min": "minimum_wall_thickness_m",
        "r": "annual_wall_loss_m",
        "a": "age_years",
        "a_e": "end_age_years",
        "L_q": "required_life_years",
        "t_ref": "reference_thickness_m",
        "k": "thickness_exponent",
        "Z_0": "nominal_modulus_m3",
        "Z": "current_modulus_m3",
        "D_w": "wave_damage",
        "D_s": "storm_damage",
        "D": "damage",
        "D_a": "annual_damage",
        "DFF": "design_fatigue_factor",
    },
    steps=(
        Step(_("Present wall"), "t", "max({t_r} − {r}·({a} − {a_r}), min({t_r}, {t_min}))", "current_wall_thickness_m"),
        Step(_("Wall that carries the load"), "t_e", "min({t}, {t_0})", "loaded_wall_m"),
        Step(
            _("Diameter after external loss"),
            "D_e",
            "{D_o} − 2·({t_0} − {t_e})",
            "loaded_diameter_m",
            when={"loss_side": "external"},
        ),
        Step(_("Nominal section modulus"), "Z_0", "π·({D_o}⁴ − ({D_o} − 2·{t_0})⁴)/(32·{D_o})", "nominal_modulus_m3"),
        Step(_("Present section modulus"), "Z", "π·({D_e}⁴ − ({D_e} − 2·{t_e})⁴)/(32·{D_e})", "current_modulus_m3"),
        Step(_("Stress factor for wall loss"), "k_w", "{Z_0}/{Z}", "stress_factor"),
        Step(_("Thickness factor"), "k_t", "max({t_0}/{t_ref}, 1)^{k}", "thickness_factor"),
        Step(_("Present annual damage"), "D_a", "Σ n_i/N(SCF·k_t·k_w·Δσ_i)", "annual_damage"),
        Step(_("Damage from the yearly cycles so far"), "D_w", "∫ D_a(τ) dτ, 0 ≤ τ ≤ a", "wave_damage"),
        Step(_("Damage from storms"), "D_s", "Σ D_j", "storm_damage"),
        Step(_("Damage so far"), "D", "{D_w} + {D_s}", "damage"),
        Step(_("Fatigue utilisation"), "U", "{D}·{DFF}", "checks.fatigue.utilisation"),
        Step(_("Time to the minimum wall"), "L_w", "({t} − {t_min})/{r}", "wall_life_years"),
        Step(
            _("Remaining life on a steady wall"),
            "L_r",
            "max(1/{DFF} − {D}, 0)/{D_a}",
            "remaining_life_years",
            when={"steady": True},
        ),
        Step(
            _("Remaining life on a thinning wall"),
            "L_r",
            "min(L_w, L: D + ∫ D_a(τ) dτ = 1/DFF, a ≤ τ ≤ a + L)",
            "remaining_life_years",
            when={"thinning": True},
        ),
        Step(
            _("Age required over the age at the end of life"), "U_L", "({a} + {L_q})/{a_e}", "checks.life.utilisation"
        ),
    ),
    listings=(
        Listing(
            _("Damage between inspections"),
            "stages",
            {
                "from_years": _("From age"),
                "to_years": _("To age"),
                "wall_thickness_m": _("Wall at the start"),
                "scf": _("Stress concentration factor"),
                "damage": _("Damage"),
            },
        ),
        Listing(_("Damage by storm"), "storm_damages", {"age_years": _("Age at the storm"), "damage": _("Damage")}),
    ),
    results={
        "remaining_life_years": _("Remaining life"),
        "governed_by": _("Governed by"),
        "unfactored_remaining_life_years": _("Unfactored remaining life"),
        "damage": _("Damage so far"),
        "annual_damage": _("Present annual damage"),
        "current_wall_thickness_m": _("Present wall"),
    },
    criteria={"fatigue": _("Damage so far"), "life": _("Required life")},
    choices={
        **CURVE_CHOICES,
        "external": _("External"),
        "internal": _("Internal"),
        "step": _("Held until the next reading"),
        "linear": _("Straight between readings"),
        "fatigue": _("Fatigue"),
        "wall": _("Minimum wall"),
    },
)
