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
            *("spar_type", "draft_m", "strakes", "deck_z_m", "deck_half_width_m", "fairlead_z_m"),
            *("free_surface_inertia_m4", "drag_coefficient", "inertia_coefficient", "heave_amplitude_m"),
        ),
    ),
    (_("Spar mooring"), ("mooring_vertical_load_n", "mooring_surge_stiffness_n_m", "mooring_heave_stiffness_n_m")),
    (_("Spar limits"), ("minimum_gm_m", "allowable_heel_deg", "required_area_ratio", "required_air_gap_m")),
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
    list_display = ("name", "outer_diameter_m", "wall_thickness_m", "length_m", "platform")
