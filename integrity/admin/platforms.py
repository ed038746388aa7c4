from typing import Any

from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from assets.models import (
    AnchorPile,
    Compartment,
    HeavePlate,
    HullSection,
    LineSegment,
    MooringLine,
    PileSoilLayer,
    Platform,
    Weight,
    WindArea,
)
from integrity.admin.assets import IDENTITY, POSITION, SERVICE, AssetKindAdmin
from integrity.admin.base import RecordAdmin
from integrity.admin.columns import verdict
from integrity.navigation import Menu

SPAR_GROUPS = (
    (
        _("Spar hull"),
        (
            *("spar_type", "draft_m", "strakes", "deck_z_m", "deck_half_width_m", "free_surface_inertia_m4"),
            *("drag_coefficient", "fouled_drag_coefficient", "inertia_coefficient", "damping_ratio"),
            "heave_amplitude_m",
        ),
    ),
    (
        _("Spar mooring, only if its lines are not on record"),
        ("fairlead_z_m", "mooring_vertical_load_n", "mooring_surge_stiffness_n_m", "mooring_heave_stiffness_n_m"),
    ),
    (
        _("Spar limits"),
        (
            *("minimum_gm_m", "allowable_heel_deg", "required_area_ratio", "required_air_gap_m"),
            *("damaged_heel_deg", "damaged_area_ratio", "damaged_wind_speed_m_s", "damaged_wave_height_m"),
            *("tension_limit_ratio", "damaged_tension_limit_ratio", "offset_limit_ratio", "allowable_heave_m"),
            *("allowable_tilt_deg", "limit_angle_deg", "limits_source"),
        ),
    ),
)
SWAY = (
    _("Sway of a fixed platform"),
    ("sway_profile", "reference_wave_height_m", "sway_height_exponent", "stiffness_profile"),
)


@admin.register(Platform)
class PlatformAdmin(AssetKindAdmin):
    menu = Menu("assets", 30, "oil_barrel")
    list_display = ("code", "title", verdict, "worst_utilisation", "platform_type", "field", "water_depth_m")
    list_filter = (*AssetKindAdmin.list_filter, "platform_type")
    groups = (
        IDENTITY,
        (_("Platform"), ("platform_type", "water_depth_m", "platform_heading_deg", "manned")),
        SERVICE,
        POSITION,
        SWAY,
        *SPAR_GROUPS,
    )

    def get_groups(self, request: Any, record: Any) -> Any:
        foreign = {"fixed": SPAR_GROUPS, "spar": (SWAY,)}.get(record and record.platform_type, ())
        return [group for group in super().get_groups(request, record) if group not in foreign]


class SparPartAdmin(RecordAdmin):
    owners: Any = ("platform",)
    tab_order = 11

    def has_tab_on(self, owner: Any) -> bool:
        return owner.platform_type == "spar"


@admin.register(HullSection)
class HullSectionAdmin(SparPartAdmin):
    list_display = ("sequence", "length_m", "diameter_m", "top_diameter_m", "well_side_m", "platform")


@admin.register(Weight)
class WeightAdmin(SparPartAdmin):
    list_display = ("name", "mass_kg", "z_m", "x_m", "y_m", "installed_on", "removed_on", "platform")


@admin.register(WindArea)
class WindAreaAdmin(SparPartAdmin):
    list_display = ("name", "area_m2", "z_m", "shape_coefficient", "platform")


@admin.register(HeavePlate)
class HeavePlateAdmin(SparPartAdmin):
    list_display = ("name", "z_m", "added_mass_kg", "platform")


@admin.register(Compartment)
class CompartmentAdmin(SparPartAdmin):
    list_display = ("name", "bottom_z_m", "top_z_m", "plan_area_m2", "platform")


@admin.register(MooringLine)
class MooringLineAdmin(SparPartAdmin):
    has_tabs = True
    list_display = ("number", "azimuth_deg", "anchor_radius_m", "pretension_n", "pile", "platform")


@admin.register(LineSegment)
class LineSegmentAdmin(RecordAdmin):
    owners = ("line",)
    list_display = ("sequence", "kind", "length_m", "diameter_m", "breaking_load_n", "line")


@admin.register(AnchorPile)
class AnchorPileAdmin(SparPartAdmin):
    has_tabs = True
    list_display = ("name", "outer_diameter_m", "wall_thickness_m", "length_m", "platform")
    groups = (
        (
            _("Anchor pile"),
            (
                *("platform", "name", "outer_diameter_m", "wall_thickness_m", "length_m", "padeye_depth_m"),
                *("smys_pa", "cyclic"),
            ),
        ),
        (
            _("Limits"),
            (
                *("axial_safety_factor", "lateral_safety_factor", "damaged_axial_safety_factor"),
                *("damaged_lateral_safety_factor", "displacement_limit_ratio", "stress_limit_ratio"),
            ),
        ),
    )


@admin.register(PileSoilLayer)
class PileSoilLayerAdmin(RecordAdmin):
    owners = ("pile",)
    list_display = ("sequence", "kind", "thickness_m", "undrained_shear_strength_pa", "friction_angle_deg", "pile")
    groups = (
        (
            _("Soil layer"),
            (
                *("pile", "sequence", "kind", "thickness_m"),
                *("submerged_unit_weight_n_m3", "bottom_submerged_unit_weight_n_m3"),
            ),
        ),
        (_("Clay"), ("undrained_shear_strength_pa", "bottom_undrained_shear_strength_pa", "strain_50", "j_factor")),
        (
            _("Sand"),
            ("friction_angle_deg", "subgrade_modulus_n_m3", "shaft_friction_factor", "shaft_friction_limit_pa"),
        ),
    )
