"""The calculation sheet of `riser_response`."""

from analyses.methods.fatigue.frame.validity import (
    CENTRELINE,
    FRAME_CHOICES,
    FRAME_LIMITS,
    FRAME_SOURCE,
    FRAME_UNCHECKED,
)
from analyses.methods.notices import _
from analyses.methods.working import Listing, Step, Working


def _span_symbols(span: str) -> dict[str, str]:
    keys = {
        "f": "frequency_hz",
        "D_h": "hydrodynamic_diameter_m",
        "K_s": "stability_parameter",
        "U_c": "current_speed_m_s",
        "U_w": "wave_velocity_m_s",
    }
    return {symbol: f"{span}.{key}" for symbol, key in keys.items()}


WORKING = Working(
    title=_("Riser stresses and vortex shedding"),
    source=FRAME_SOURCE,
    limits=(
        *FRAME_LIMITS,
        _("The stress limits are the riser factors of ASME B31.8, as the thesis gives them. Sea pressure is left out."),
        _("Vortex shedding is screened only: it adds no stress and no damage."),
    ),
    unchecked=(*FRAME_UNCHECKED, _("The vortex screen has not been compared with DNV-RP-F105.")),
    symbols={
        "D": "pipe.outer_diameter_m",
        "t": "least_wall_m",
        "p": "operating_pressure_pa",
        "SMYS": "pipe.smys_pa",
        "σ_L": "max_longitudinal_stress_pa",
        "σ_e": "max_combined_stress_pa",
    },
    steps=(
        Step(_("Lowest natural frequency"), "f_1", "det(K − (2·π·f)²·M) = 0", "natural_frequencies_hz.0"),
        Step(_("Hoop stress"), "σ_h", "{p}·({D} − {t})/(2·{t})", "hoop_stress_pa"),
        Step(_("Largest bending stress"), "σ_b", "max √((i_i·M_i)² + (i_o·M_o)²)/Z", "max_bending_stress_pa"),
        Step(_("Largest longitudinal stress"), "σ_L", "max |σ_h/2 + N/A ± σ_b|", "max_longitudinal_stress_pa"),
        Step(_("Largest combined stress"), "σ_e", "max(|σ_1 − σ_2|, |σ_1|, |σ_2|)", "max_combined_stress_pa"),
        Step(_("Hoop stress utilisation"), "U_h", "{p}·{D}/(2·{t})/(0.5·{SMYS})", "checks.hoop.utilisation"),
        Step(_("Longitudinal stress utilisation"), "U_L", "{σ_L}/(0.8·{SMYS})", "checks.longitudinal.utilisation"),
        Step(_("Combined stress utilisation"), "U_e", "{σ_e}/(0.9·{SMYS})", "checks.combined.utilisation"),
        Step(
            _("In-line shedding, on the worst span"),
            "U_IL",
            "1.1·{U_c}/({f}·{D_h}·min(max(0.6 + {K_s}, 1), 2.2))",
            "checks.viv_in_line.utilisation",
            _span_symbols("in_line_span"),
        ),
        Step(
            _("Cross-flow shedding, on the worst span"),
            "U_CF",
            "1.2·({U_c} + {U_w})/(3·{f}·{D_h})",
            "checks.viv_cross_flow.utilisation",
            _span_symbols("cross_flow_span"),
        ),
    ),
    listings=(
        CENTRELINE,
        Listing(
            _("Supports and bends"),
            "location_rows",
            {
                "name": _("Location"),
                "stress_range_pa": _("Stress range"),
                "bending_stress_pa": _("Bending stress"),
                "longitudinal_stress_pa": _("Longitudinal stress"),
                "combined_stress_pa": _("Combined stress"),
                "displacement_m": _("Displacement"),
            },
        ),
        Listing(
            _("Spans between clamps"),
            "spans",
            {
                "from": _("From"),
                "to": _("To"),
                "length_m": _("Length"),
                "frequency_hz": _("Natural frequency"),
                "in_line_utilisation": _("In-line vortex shedding"),
                "cross_flow_utilisation": _("Cross-flow vortex shedding"),
            },
        ),
    ),
    results={
        "max_combined_stress_pa": _("Largest combined stress"),
        "max_stress_range_pa": _("Largest stress range"),
        "max_displacement_m": _("Largest displacement"),
        "natural_frequencies_hz.0": _("Lowest natural frequency"),
    },
    criteria={
        "hoop": _("Hoop stress"),
        "longitudinal": _("Longitudinal stress"),
        "combined": _("Combined stress"),
        "viv_in_line": _("In-line vortex shedding"),
        "viv_cross_flow": _("Cross-flow vortex shedding"),
    },
    choices=FRAME_CHOICES,
)
