"""The calculation sheet of `stability_absolute`."""

from analyses.methods.notices import _
from analyses.methods.sea.current import CURRENT_CHOICES, CURRENT_STEPS, CURRENT_SYMBOLS
from analyses.methods.sea.sea_state import SEA_STATE_STEPS, SEA_STATE_SYMBOLS, SEA_STATE_UNCHECKED
from analyses.methods.stability import soil
from analyses.methods.stability.peak_loads import PEAK_LOADS_UNCHECKED
from analyses.methods.stability.pipe import FLOTATION_STEP, PIPE_STEPS, PIPE_SYMBOLS
from analyses.methods.working import Step, Working

WORKING = Working(
    title=_("Absolute on-bottom stability"),
    source=_("DNV-RP-F109 (2010), §3.6"),
    limits=(*soil.SOIL_LIMITS, _("No movement is allowed. A trench's walls slope at 5 to 45 degrees.")),
    unchecked=(
        _("The equations and safety factors agree with public programs that cite DNV-RP-F109; its text was not seen."),
        *soil.SOIL_UNCHECKED,
        *PEAK_LOADS_UNCHECKED,
        *SEA_STATE_UNCHECKED,
    ),
    symbols={
        **PIPE_SYMBOLS,
        **SEA_STATE_SYMBOLS,
        **CURRENT_SYMBOLS,
        **soil.SOIL_SYMBOLS,
        "T_s": "storm_duration_s",
        "q": "peak_factor",
        "k_t": "period_factor",
        "d": "water_depth_m",
        "U": "design_velocity_m_s",
        "T": "design_period_s",
        "C_Y": "peak_horizontal_coefficient",
        "C_Z": "peak_vertical_coefficient",
        "z": "embedment_m",
        "ζ": "embedment_ratio",
        "z_t": "trench_depth_m",
        "θ_t": "trench_angle_deg",
        "r_ty": "trench_horizontal_factor",
        "r_tz": "trench_vertical_factor",
        "r_p": "permeability_factor",
        "r_y": "horizontal_reduction",
        "r_z": "vertical_reduction",
        "F_Y": "horizontal_force_n_m",
        "F_Z": "lift_force_n_m",
        "F_R": "passive_resistance_n_m",
        "γ_SC": "required_safety_factor",
    },
    steps=(
        *PIPE_STEPS,
        *SEA_STATE_STEPS,
        *CURRENT_STEPS,
        Step(_("Peak factor of the storm"), "q", "√(2·ln({T_s}/{T_u}))", "peak_factor"),
        Step(_("Design wave velocity"), "U", "½·{U_s}·({q} + 0.5772/{q})", "design_velocity_m_s"),
        Step(_("Design period"), "T", "max({T_u}, {k_t}·{T_u} − 5·({k_t} − 1)·√({d}/9.80665))", "design_period_s"),
        Step(_("Keulegan-Carpenter number"), "KC", "{U}·{T}/{D}", "keulegan_carpenter"),
        Step(_("Ratio of current to wave"), "M", "{V}/{U}", "velocity_ratio"),
        *soil.SOIL_STEPS,
        Step(_("Embedment ratio"), "ζ", "{z}/{D}", "embedment_ratio"),
        Step(
            _("Trench factor, horizontal"),
            "r_ty",
            "max(1 − 0.18·max({θ_t} − 5, 0)^0.25·({z_t}/{D})^0.42, 0)",
            "trench_horizontal_factor",
        ),
        Step(
            _("Trench factor, vertical"),
            "r_tz",
            "max(1 − 0.14·max({θ_t} − 5, 0)^0.43·({z_t}/{D})^0.46, 0)",
            "trench_vertical_factor",
        ),
        Step(_("Horizontal load reduction"), "r_y", "max(1 − 1.4·{ζ}, 0.3)·{r_ty}", "horizontal_reduction"),
        Step(
            _("Vertical load reduction"),
            "r_z",
            "min(max(1 − 1.3·({ζ} − 0.1), 0), 1)·{r_tz}·{r_p}",
            "vertical_reduction",
        ),
        Step(_("Peak horizontal force"), "F_Y", "½·{r_y}·{ρ}·{D}·{C_Y}·({U} + {V})²", "horizontal_force_n_m"),
        Step(_("Peak lift"), "F_Z", "½·{r_z}·{ρ}·{D}·{C_Z}·({U} + {V})²", "lift_force_n_m"),
        *soil.passive_steps("passive_resistance_n_m", {}),
        Step(
            _("Lateral stability"), "η_l", "{γ_SC}·({F_Y} + {μ}·{F_Z})/({μ}·{W} + {F_R})", "checks.lateral.utilisation"
        ),
        Step(_("Uplift"), "η_v", "{γ_SC}·{F_Z}/{W}", "checks.uplift.utilisation"),
        FLOTATION_STEP,
    ),
    results={
        "submerged_weight_n_m": _("Submerged weight"),
        "specific_gravity": _("Specific gravity"),
        "design_velocity_m_s": _("Design wave velocity"),
        "embedment_m": _("Embedment"),
        "horizontal_force_n_m": _("Peak horizontal force"),
        "lift_force_n_m": _("Peak lift"),
        "required_safety_factor": _("Required safety factor"),
    },
    criteria={"lateral": _("Lateral stability"), "uplift": _("Uplift"), "flotation": _("Flotation")},
    choices={
        **CURRENT_CHOICES,
        **soil.SOIL_CHOICES,
        "north_sea_winter": _("North Sea, winter storms"),
        "gulf_of_mexico_winter": _("Gulf of Mexico, winter storms"),
        "north_west_shelf_cyclonic": _("North West Shelf, cyclones"),
        "gulf_of_mexico_cyclonic": _("Gulf of Mexico, hurricanes"),
        "low": _("Low"),
        "medium": _("Medium"),
        "high": _("High"),
    },
)
