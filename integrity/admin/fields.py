from typing import Any

from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from assets.models import DesignStorm, Field, ScatterCell, Soil, StabilityFactor, WaveDirection
from assets.models.access import is_limited
from integrity.admin.base import RecordAdmin
from integrity.navigation import Menu


@admin.register(Field)
class FieldAdmin(RecordAdmin):
    menu = Menu("assets", 40, "waves")
    has_tabs = True
    search_fields = ("name",)
    list_display = ("name", "water_density_kg_m3", "source")
    groups = (
        (_("Field"), ("name", "water_density_kg_m3")),
        (
            _("On-bottom stability"),
            (
                *("stability_method", "required_safety_factor", "storm_region"),
                *("coefficient_set", "minimum_specific_gravity", "mattress_weight_n"),
            ),
        ),
    )

    def has_add_permission(self, request: Any) -> bool:
        return super().has_add_permission(request) and not is_limited(request.user)


class FieldPartAdmin(RecordAdmin):
    owners = ("field",)


@admin.register(DesignStorm)
class DesignStormAdmin(FieldPartAdmin):
    save_as = True
    search_fields = ("name", "field__name")
    list_display = (
        *("name", "water_depth_m", "significant_wave_height_m", "peak_period_s", "wave_heading_deg"),
        *("current_speed_m_s", "wind_speed_m_s", "field"),
    )
    groups = (
        (_("Storm"), ("field", "name", "water_depth_m", "return_period_years")),
        (
            _("Waves"),
            (
                *("significant_wave_height_m", "wave_height_m", "peak_period_s"),
                *("peak_enhancement", "wave_heading_deg", "spreading_sd_deg"),
            ),
        ),
        (_("Current"), ("current_speed_m_s", "current_reference_height_m", "current_heading_deg", "current_profile")),
        (_("Wind and tide"), ("wind_speed_m_s", "air_density_kg_m3", "tide_m")),
    )


@admin.register(Soil)
class SoilAdmin(FieldPartAdmin):
    search_fields = ("name",)
    list_display = ("name", "soil_type", "undrained_shear_strength_pa", "friction_coefficient", "field")


@admin.register(StabilityFactor)
class StabilityFactorAdmin(FieldPartAdmin):
    list_display = ("product", "consequence_class", "required_safety_factor", "stability_method", "field")


@admin.register(ScatterCell)
class ScatterCellAdmin(FieldPartAdmin):
    list_display = ("significant_wave_height_m", "peak_period_s", "probability", "field")


@admin.register(WaveDirection)
class WaveDirectionAdmin(FieldPartAdmin):
    list_display = ("heading_deg", "probability", "field")
