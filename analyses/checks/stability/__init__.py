"""On-bottom stability of every stretch of a pipeline, and what it takes to fix it."""

from analyses.checking import Check
from analyses.checks.stability.cases import METHODS
from analyses.checks.stability.pictures import along_the_line, wave_cycle
from analyses.checks.stability.remedies import complete
from analyses.checks.stability.subjects import subjects
from analyses.methods.notices import _

STABILITY = Check(
    "stability",
    _("On-bottom stability"),
    ("pipeline",),
    (*METHODS, "wave_kinematics"),
    subjects,
    prefetch=("sections__soil", "route", "field__design_storms", "field__stability_factors"),
    complete=complete,
    own_rules=(
        _("The seabed is taken as level. A surveyed embedment counts up to 0.35 of the diameter."),
        _("A sea with no spreading on record takes none, or cos² if it runs within 45° of the pipe."),
        _("Mattresses count as weight spread evenly along the pipe. Their own stability is not checked."),
    ),
    results={
        "remedy.stretch_length_m": _("Length to stabilise"),
        "remedy.concrete_thickness_m": _("Concrete that passes every case"),
        "remedy.extra_weight_n_m": _("Weight to add"),
        "remedy.mattress_weight_n": _("Submerged weight of one mattress"),
        "remedy.count": _("Number of mattresses"),
        "remedy.spacing_length_m": _("Mattress spacing"),
        "remedy.least_embedment_m": _("Least embedment that passes"),
        "remedy.embedment_m": _("Embedment to specify: half the diameter"),
        "exposed_utilisation": _("Utilisation if exposed"),
    },
    run_pictures=wave_cycle,
    asset_pictures=along_the_line,
)
CHECKS = (STABILITY,)
