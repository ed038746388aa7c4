"""Platforms. A Spar's parts are in `spar.py`."""

from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from assets.models.asset import Asset
from assets.models.columns import (
    COMPASS,
    WATER_DEPTH,
    Choice,
    Pairs,
    Quantity,
    Range,
    Text,
    either_side,
    positive,
    up_to,
)

FROM_KEEL = _("Measured up from the keel.")
HULL_LEVEL = up_to(1000)


class PlatformType(models.TextChoices):
    FIXED = "fixed", _("Fixed")
    SPAR = "spar", _("Spar")
    OTHER = "other", _("Other")


class SparType(models.TextChoices):
    CLASSIC = "classic", _("Classic")
    TRUSS = "truss", _("Truss")
    CELL = "cell", _("Cell")


class Platform(Asset):
    kind_name = "platforms"
    revises = ("risers",)

    platform_type = Choice(_("platform type"), PlatformType)
    manned = models.BooleanField(_("manned"), null=True, blank=True)
    water_depth_m = Quantity(_("water depth"), WATER_DEPTH)
    platform_heading_deg = Quantity(_("platform heading"), COMPASS, _("Of its x axis, clockwise from north."))

    sway_profile = Pairs(
        _("sway profile"),
        {"z_m": either_side(1000), "displacement_m": up_to(10)},
        _("Level above still water @ amplitude: 5 m @ 0.025 m; -44 m @ 0.023 m"),
    )
    reference_wave_height_m = Quantity(_("wave height for that sway"), positive(50))
    sway_height_exponent = Quantity(
        _("exponent of the wave height"), Range(0.5, 4), _("How the sway grows with the wave. If empty, 1 is assumed.")
    )
    stiffness_profile = Pairs(
        _("stiffness profile"),
        {"z_m": either_side(1000), "stiffness_n_m": positive(1e13)},
        _("Level @ lateral stiffness: 5 m @ 64 tonf/cm; -40 m @ 67 tonf/cm. If empty, the platform is taken as rigid."),
    )

    spar_type = Choice(_("Spar type"), SparType)
    draft_m = Quantity(_("design draft"), positive(1000))
    deck_z_m = Quantity(_("level of the deck's underside"), HULL_LEVEL, FROM_KEEL)
    deck_half_width_m = Quantity(_("deck half width"), up_to(200))
    fairlead_z_m = Quantity(_("fairlead level"), HULL_LEVEL, FROM_KEEL)
    strakes = models.BooleanField(_("strakes"), null=True, blank=True)
    free_surface_inertia_m4 = Quantity(
        _("free surface inertia"), up_to(1e7), _("Summed over the slack tanks; 0 if there are none.")
    )
    drag_coefficient = Quantity(_("drag coefficient"), up_to(5))
    fouled_drag_coefficient = Quantity(
        _("drag coefficient with marine growth"), positive(5), _("If empty, 1.2, or the clean hull's if that is more.")
    )
    damping_ratio = Quantity(_("damping ratio"), up_to(1), _("Besides drag. If empty, 0.03."))
    inertia_coefficient = Quantity(_("inertia coefficient"), Range(1, 5))
    heave_amplitude_m = Quantity(
        _("heave amplitude"), up_to(30), _("If empty, 2 m. The mooring's result is used if it is more.")
    )
    mooring_vertical_load_n = Quantity(
        _("downward pull of the mooring"), up_to(1e10), _("Of all the lines together, in calm water.")
    )
    mooring_surge_stiffness_n_m = Quantity(_("mooring stiffness in surge"), up_to(1e10))
    mooring_heave_stiffness_n_m = Quantity(_("mooring stiffness in heave"), up_to(1e10))

    minimum_gm_m = Quantity(_("minimum GM"), positive(100), _("If empty, 1 m."))
    allowable_heel_deg = Quantity(_("allowable heel"), positive(45), _("If empty, 10°."))
    required_area_ratio = Quantity(_("required area ratio"), positive(10), _("If empty, 1.3."))
    required_air_gap_m = Quantity(_("required air gap"), up_to(30), _("If empty, 1.524 m."))
    limit_angle_deg = Quantity(_("limit angle"), positive(60), _("The heel at which an opening floods. If empty, 30°."))
    damaged_heel_deg = Quantity(_("allowable heel when flooded"), positive(45), _("If empty, 17°."))
    damaged_area_ratio = Quantity(_("required area ratio when flooded"), positive(10), _("If empty, 1."))
    damaged_wind_speed_m_s = Quantity(_("wind when flooded"), positive(120), _("If empty, 25.8 m/s."))
    damaged_wave_height_m = Quantity(_("maximum wave when flooded"), positive(50), _("If empty, the design storm's."))
    tension_limit_ratio = Quantity(_("allowable share of the breaking load"), positive(1), _("If empty, 0.5."))
    damaged_tension_limit_ratio = Quantity(_("that share with a line lost"), positive(1), _("If empty, 0.7."))
    offset_limit_ratio = Quantity(_("allowable offset over water depth"), positive(1), _("If empty, 0.1."))
    allowable_heave_m = Quantity(_("allowable heave"), positive(30), _("If empty, 2 m."))
    allowable_tilt_deg = Quantity(_("allowable tilt"), positive(45), _("If empty, 10°."))
    limits_source = Text(_("source of the limits"), _("The standard or design basis that they come from."))

    hull_sections: Any
    weights: Any
    wind_areas: Any
    heave_plates: Any
    compartments: Any
    mooring_lines: Any
    anchor_piles: Any

    class Meta:
        verbose_name = _("platform")
        verbose_name_plural = _("platforms")
        ordering = ("code",)
