"""A riser's stresses, its fatigue life as built, and the life that it has left as found."""

from analyses.checking import Check
from analyses.checks.fatigue import as_built, life_left, pictures, stored_stresses, stresses
from analyses.methods.notices import _

_RISER = ("riser",)
_FRAME = ("on_platform", "soil", "clamps")
_CLIMATE = ("field__scatter", "field__wave_directions")
_FRAME_RULE = _(
    "The frame is laid out from the riser's record, and changed by its findings, by this project's own rules."
)

CHECKS = (
    Check(
        "riser_stress",
        _("Riser stresses"),
        _RISER,
        ("riser_response",),
        stresses.subjects,
        prefetch=(*_FRAME, "field__design_storms", "riser_storms"),
        own_rules=(_FRAME_RULE, _("The greatest wall loss found is taken off the whole pipe.")),
    ),
    Check(
        "fatigue",
        _("Fatigue"),
        _RISER,
        ("riser_fatigue", "fatigue_miner", "fatigue_spectral", "fatigue_rainflow"),
        as_built.design_life,
        prefetch=(*_FRAME, *_CLIMATE, *stored_stresses.RELATED),
        results={"reported_life_years": _("Life given by the record's source, for comparison")},
        asset_pictures=pictures.elevation,
    ),
    Check(
        "fatigue_as_found",
        _("Fatigue as found"),
        _RISER,
        ("riser_fatigue",),
        as_built.changed_frames,
        after=("fatigue",),
        exemptible=False,
        own_rules=(_FRAME_RULE,),
    ),
    Check(
        "remaining_life",
        _("Remaining life"),
        _RISER,
        ("remaining_life",),
        life_left.subjects,
        prefetch=("riser_storms",),
        after=("fatigue", "fatigue_as_found"),
        own_rules=(
            _("A clamp, growth, pit or loss of protection counts from the last survey that looked for it there."),
            _("A changed frame enters as the factor on the as-built stresses that gives its annual damage."),
            _("Where a changed frame lowers the stress, that counts only from the day it was found."),
            _("A finding holds within 1 m of its level. Metal loss with no stress factor counts as even thinning."),
        ),
        results={"doubled_sway_life_ratio": _("Share of the as-built life left with the sway doubled")},
        asset_pictures=pictures.damage_history,
    ),
)
