"""Where the frame's assumptions end."""

import numpy as np
from numpy.typing import ArrayLike

from analyses.methods.notices import Note, Notice, _
from analyses.methods.sea.dispersion import wave_number
from analyses.methods.sea.waves import wave_cautions
from analyses.methods.working import Listing

WIDE_PIPE = Notice(
    "riser_diffraction",
    _("The pipe is wider than a fifth of the wavelength, {wavelength_m}. Morison's equation does not hold."),
    outside_validity=True,
)
OVER_YIELD = Notice(
    "riser_over_yield",
    _("A stress of {stress_pa} is over the yield strength, and the model is elastic."),
    outside_validity=True,
)
SOIL_SLIPS = Notice(
    "riser_soil_slips",
    _("The soil moves {multiple} times its yield displacement. Linear springs hold the line more than real soil does."),
    outside_validity=True,
)
# Against a sway that is imposed, springs that are too stiff err on the safe side.
SOIL_SLIPS_IN_WAVES = Notice(
    "riser_soil_slips_in_waves",
    _("In the largest waves the soil moves {multiple} times its yield displacement. Its springs are kept linear."),
)

FRAME_SOURCE = _("Espinosa Rivera 2002, chapter V, on a beam model of this project's own")
FRAME_LIMITS = (
    _("A linear frame of slender pipe: no clamp gaps, friction, soil slip, buckling or stiffening by tension."),
    _("Airy waves and Morison's equation, with no lift and no relative motion. Only the first harmonic is dynamic."),
)
FRAME_UNCHECKED = (
    _("The bend factors of ASME B31 and Wheeler's stretching have not been compared with their sources."),
    _("The dynamic response has been compared only with exact solutions for one beam."),
)
CENTRELINE = Listing(
    _("Points of the centreline"),
    "points",
    {"x_m": _("East"), "y_m": _("North"), "z_m": _("Level"), "bend_radius_m": _("Bend radius")},
)
FRAME_CHOICES = {
    "anchor": _("Anchor"),
    "pin": _("Pin"),
    "guide": _("Guide"),
    "free": _("Holds nothing"),
    "seabed": _("Seabed"),
    "sound": _("Sound"),
    "loose": _("Loose"),
    "lost": _("Lost"),
    "right": _("Right"),
    "left": _("Left"),
    "clay": _("Clay"),
    "sand": _("Sand"),
    "wheeler": _("Wheeler"),
    "none": _("None"),
}


def wave_notes(heights_m: ArrayLike, periods_s: ArrayLike, depth_m: float) -> list[Note]:
    """Each warning once, for the first wave that earns it."""
    heights = np.atleast_1d(np.asarray(heights_m, dtype=np.float64))
    k = np.atleast_1d(wave_number(periods_s, depth_m))
    return [
        caution.notice(**{key: values[caution.where][0] for key, values in caution.values.items()})
        for caution in wave_cautions(heights, k, np.full_like(k, depth_m), np.zeros_like(k))
        if caution.where.any()
    ]
