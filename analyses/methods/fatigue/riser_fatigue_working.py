"""The calculation sheet of `riser_fatigue`."""

from analyses.methods.fatigue import life
from analyses.methods.fatigue.frame.validity import (
    CENTRELINE,
    FRAME_CHOICES,
    FRAME_LIMITS,
    FRAME_SOURCE,
    FRAME_UNCHECKED,
)
from analyses.methods.fatigue.named_curves import CURVE_CHOICES, CURVES_UNCHECKED
from analyses.methods.fatigue.stress_spectrum import SPECTRAL_CHOICES, SPECTRUM_UNCHECKED
from analyses.methods.notices import _
from analyses.methods.working import Listing, Step, Working

WORKING = Working(
    title=_("Fatigue life of a riser"),
    source=FRAME_SOURCE,
    limits=(
        *FRAME_LIMITS,
        *life.SN_LIMITS,
        _("Every point is treated as a weld. Cycles of pressure, temperature and vortex shedding are not counted."),
        _("The nine lives printed in the thesis cannot be reproduced from what it gives."),
    ),
    unchecked=(
        *FRAME_UNCHECKED,
        *CURVES_UNCHECKED,
        SPECTRUM_UNCHECKED,
        _("The steepness of 1 in 20 for the waves of a transfer function has not been compared with a standard."),
    ),
    symbols={**life.LIFE_SYMBOLS, "L_2": "doubled_sway_life_years"},
    steps=(
        Step(_("Lowest natural frequency"), "f_1", "det(K − (2·π·f)²·M) = 0", "natural_frequencies_hz.0"),
        Step(_("Thickness factor"), "k_t", "max(t/t_ref, 1)^k", "worst_point.thickness_factor"),
        Step(
            _("Annual damage at the hot spot"),
            "D_a",
            "Σ n_i/N(SCF·k_t·Δσ_i)",
            "annual_damage",
            when={"analysis": "deterministic"},
        ),
        Step(
            _("Annual damage at the hot spot"),
            "D_a",
            "Σ n_i·W(SCF·k_t·σ_i), σ_i² = ∫ H(f)²·S_i(f) df",
            "annual_damage",
            when={"analysis": "spectral"},
        ),
        *life.LIFE_STEPS,
        life.UTILISATION_STEP,
        Step(_("Share of the life left with the sway doubled"), "r", "{L_2}/{L}", "doubled_sway_life_ratio"),
    ),
    listings=(
        CENTRELINE,
        Listing(
            _("Supports and bends"),
            "location_rows",
            {"name": _("Location"), "z_m": _("Level"), "scf": _("Stress concentration factor"), **life.LIFE_RESULTS},
        ),
        Listing(_("Damage by heading"), "headings", {"heading_deg": _("Heading"), "annual_damage": _("Annual damage")}),
    ),
    results={
        "analysis": _("Analysis"),
        **life.LIFE_RESULTS,
        "critical_location": _("Hot spot"),
        "critical_z_m": _("Level of the hot spot"),
        "doubled_sway_life_years": _("Fatigue life with the sway doubled"),
    },
    criteria=life.LIFE_CRITERIA,
    choices={
        **FRAME_CHOICES,
        **CURVE_CHOICES,
        **SPECTRAL_CHOICES,
        "spectral": _("Spectral"),
        "deterministic": _("Deterministic"),
    },
)
