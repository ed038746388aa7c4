"""The calculation sheet of `soil_springs`."""

from analyses.methods.notices import _
from analyses.methods.working import Step, Working

SPRING_LABELS = {"axial": _("Axial"), "lateral": _("Lateral"), "down": _("Downward"), "up": _("Upward")}
SPRINGS_UNCHECKED = _(
    "The soil's uplift factors, axial friction in sand, failure strain and lateral yield on the bed have not been "
    "compared with a standard."
)

_CLAY, _SAND = {"soil_type": "clay"}, {"soil_type": "sand"}
_BURIED, _RESTING = {"buried": True}, {"buried": False}
_RESISTANCES = {
    ("down", _("Downward resistance")): (
        ("{S_u}·{N_c}·{D_h}", _CLAY),
        ("{γ}·({z}·{N_q} + {D_h}·{N_γ}/2)·{D_h}", _SAND),
    ),
    ("axial", _("Axial resistance")): (
        ("π·{D_h}·{a}·{S_u}", _CLAY | _BURIED),
        ("0.75·π·{D_h}·{γ}·{z}·tan({φ}°)", _SAND | _BURIED),
        ("{μ}·{w}", _RESTING),
    ),
    ("lateral", _("Lateral resistance")): (
        ("{S_u}·{N}·{D_h}", _CLAY | _BURIED),
        ("{γ}·{z}·{N}·{D_h}", _SAND | _BURIED),
        ("{μ}·max({w} − {F_L}, 0)", _RESTING),
    ),
    ("up", _("Upward resistance")): (
        ("({S_u}·{F_c} + {γ}·{z}·{F_q})·{D_h}", _CLAY),
        ("{γ}·{z}·{F_q}·{D_h}", _SAND),
    ),
}
_STIFFNESSES = {
    "axial": _("Axial stiffness"),
    "lateral": _("Lateral stiffness"),
    "down": _("Downward stiffness"),
    "up": _("Upward stiffness"),
}

WORKING = Working(
    title=_("Soil springs"),
    source=_("Espinosa Rivera 2002, annex 3"),
    limits=(_("One uniform soil: undrained clay, or sand with a friction angle up to 50°."),),
    unchecked=(SPRINGS_UNCHECKED,),
    symbols={
        "D_h": "hydrodynamic_diameter_m",
        "z": "burial_depth_m",
        "S_u": "undrained_shear_strength_pa",
        "a": "adhesion_factor",
        "φ": "friction_angle_deg",
        "γ": "submerged_unit_weight_n_m3",
        "N_c": "bearing_factors.nc",
        "N_q": "bearing_factors.nq",
        "N_γ": "bearing_factors.ngamma",
        "N": "lateral_factor",
        "F_c": "cohesion_factor",
        "F_q": "overburden_factor",
        "μ": "friction_coefficient",
        "w": "submerged_weight_n_m",
        "F_L": "lift_n_m",
    },
    steps=(
        Step(_("Bearing factor"), "N_q", "exp(π·tan({φ}°))·tan(45° + {φ}°/2)²", "bearing_factors.nq", when=_SAND),
        Step(_("Bearing factor"), "N_γ", "2·({N_q} + 1)·tan({φ}°)", "bearing_factors.ngamma", when=_SAND),
        *(
            Step(label, "R", equation, f"{name}.resistance_n_m", when=when)
            for (name, label), forms in _RESISTANCES.items()
            for equation, when in forms
        ),
        *(
            Step(label, "k", "{R}/{y}", f"{name}.stiffness_pa", {"R": f"{name}.resistance_n_m", "y": f"{name}.yield_m"})
            for name, label in _STIFFNESSES.items()
        ),
    ),
    results={f"{name}.stiffness_pa": label for name, label in _STIFFNESSES.items()},
    choices={"clay": _("Clay"), "sand": _("Sand")},
)
