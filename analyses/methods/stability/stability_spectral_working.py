"""The calculation sheet of `stability_spectral`."""

from analyses.methods.notices import _
from analyses.methods.sea.current import CURRENT_CHOICES, CURRENT_STEPS, CURRENT_SYMBOLS
from analyses.methods.sea.sea_state import SEA_STATE_STEPS, SEA_STATE_SYMBOLS, SEA_STATE_UNCHECKED
from analyses.methods.stability import soil
from analyses.methods.stability.peak_loads import PEAK_LOADS_UNCHECKED
from analyses.methods.stability.pipe import FLOTATION_STEP, PIPE_STEPS, PIPE_SYMBOLS
from analyses.methods.working import Listing, Step, Working


def _stage(stage: str, wave: str, label: str, multiple: str, factor: str) -> tuple[Step, ...]:
    symbols = {
        "z": f"{stage}.embedment_m",
        "ζ": f"{stage}.embedment_ratio",
        "C_Y": f"{stage}.peak_horizontal_coefficient",
        "C_Z": f"{stage}.peak_vertical_coefficient",
        "U": f"{wave}.velocity_m_s",
        "F_Y": f"{wave}.horizontal_force_n_m",
        "F_Z": f"{wave}.lift_force_n_m",
        "F_R": f"{wave}.passive_resistance_n_m",
    }
    return (
        Step(label, "ζ", "{z}/{D}", symbols["ζ"], symbols),
        Step(_("Design wave velocity"), "U", multiple + "·{U_s}", symbols["U"]),
        Step(
            _("Peak horizontal force"),
            "F_Y",
            "½·{ρ}·{D}·{C_Y}·({U} + {V})²·(1 − 0.7·min({ζ}, 0.5))",
            symbols["F_Y"],
            symbols,
        ),
        Step(_("Peak lift"), "F_Z", "½·{ρ}·{D}·{C_Z}·({U} + {V})²·(1 − min({ζ}, 0.5))", symbols["F_Z"], symbols),
        *soil.passive_steps(symbols["F_R"], symbols, f"{stage}."),
        Step(
            _("Lateral safety factor"),
            factor,
            "({μ}·max({W} − {F_Z}, 0) + {F_R})/{F_Y}",
            f"{wave}.lateral_safety_factor",
            symbols,
        ),
    )


_WAVE_COLUMNS = {
    "velocity_m_s": _("Wave velocity"),
    "keulegan_carpenter": _("Keulegan-Carpenter number"),
    "horizontal_force_n_m": _("Peak horizontal force"),
    "lift_force_n_m": _("Peak lift"),
    "passive_resistance_n_m": _("Passive resistance"),
    "lateral_safety_factor": _("Lateral safety factor"),
    "vertical_safety_factor": _("Vertical safety factor"),
}

WORKING = Working(
    title=_("On-bottom stability in a storm, with self-burial"),
    source=_("Procedure of Ávila Aranda 2002, §VI.2.2.2, with the forces and soil resistance of DNV-RP-F109 (2010)"),
    limits=(*soil.SOIL_LIMITS, _("No time-domain analysis: displacements and stresses are not found.")),
    unchecked=(
        _("The wave-by-wave embedment is this project's own rule, chosen against ten runs on clay. Sand is untested."),
        _("The embedment after work on the soil is from memory of Verley and Sotberg 1994 and Verley and Lund 1995."),
        _("The shelter that embedment gives is inferred from the runs in Ávila Aranda 2002."),
        _("The concrete needed is well above that of the runs in Ávila Aranda 2002."),
        *soil.SOIL_UNCHECKED,
        *PEAK_LOADS_UNCHECKED,
        *SEA_STATE_UNCHECKED,
    ),
    symbols={
        **PIPE_SYMBOLS,
        **SEA_STATE_SYMBOLS,
        **CURRENT_SYMBOLS,
        **soil.SOIL_SYMBOLS,
        "FS_1": "buildup.waves.2.lateral_safety_factor",
        "FS_2": "storm.waves.3.lateral_safety_factor",
        "FS": "safety_factor",
        "FS_req": "required_safety_factor",
        "W_t": "target_weight_n_m",
        "ΔW": "mattress.extra_weight_n_m",
        "l_m": "mattress.length_m",
        "W_m": "mattress.submerged_weight_n",
        "n": "mattress.count",
    },
    steps=(
        *PIPE_STEPS,
        *SEA_STATE_STEPS,
        *CURRENT_STEPS,
        *soil.SOIL_STEPS,
        *_stage("buildup", "buildup.waves.2", _("Embedment ratio after the build-up"), "1.66", "FS_1"),
        *_stage("storm", "storm.waves.3", _("Embedment ratio after the storm"), "1.86", "FS_2"),
        Step(_("Safety factor"), "FS", "min({FS_1}, {FS_2})", "safety_factor"),
        Step(_("Lateral stability"), "η_l", "{FS_req}/{FS}", "checks.lateral.utilisation"),
        FLOTATION_STEP,
        Step(_("Weight to add"), "ΔW", "max({W_t} − {W}, 0)", "mattress.extra_weight_n_m"),
        Step(
            _("Number of mattresses"),
            "n",
            "max(ceil({ΔW}·{l_m}/{W_m}), 2)",
            "mattress.count",
            when={"needs_mattresses": True},
        ),
        Step(_("Mattress spacing"), "s_m", "{l_m}/{n}", "mattress.spacing_m"),
    ),
    listings=(
        Listing(_("Design waves after the build-up"), "buildup.waves", _WAVE_COLUMNS),
        Listing(_("Design waves after the storm"), "storm.waves", _WAVE_COLUMNS),
    ),
    results={
        "submerged_weight_n_m": _("Submerged weight"),
        "specific_gravity": _("Specific gravity"),
        "significant_velocity_m_s": _("Significant seabed velocity"),
        "storm.embedment_m": _("Embedment after the storm"),
        "safety_factor": _("Safety factor"),
        "required_concrete_thickness_m": _("Concrete thickness needed"),
        "mattress.count": _("Number of mattresses"),
        "mattress.spacing_m": _("Mattress spacing"),
    },
    criteria={"lateral": _("Lateral stability"), "flotation": _("Flotation")},
    choices={
        **CURRENT_CHOICES,
        **soil.SOIL_CHOICES,
        "storm": _("Dug in by the storm"),
        "initial": _("Under its own weight"),
    },
)
