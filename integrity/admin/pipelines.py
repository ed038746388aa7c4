from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from assets.models import Pipeline, RoutePoint, Section
from integrity.admin.assets import COATINGS, IDENTITY, OPERATION, POSITION, SERVICE, STEEL, AssetKindAdmin
from integrity.admin.base import RecordAdmin
from integrity.admin.columns import verdict
from integrity.navigation import Menu


@admin.register(Pipeline)
class PipelineAdmin(AssetKindAdmin):
    menu = Menu("assets", 10, "valve")
    list_display = ("code", "title", verdict, "worst_utilisation", "field", "product", "length_m")
    list_filter = (*AssetKindAdmin.list_filter, "product")
    groups = (
        IDENTITY,
        (_("Line"), ("starts_at", "ends_at", "length_m", "product", "flow_rate_m3_s")),
        SERVICE,
        (_("Codes"), ("design_code", "safety_class", "corrosion_code", "interaction_rule")),
        (_("Pipe laying"), ("stinger_radius_m", "lay_tension_n")),
        POSITION,
    )


@admin.register(Section)
class SectionAdmin(RecordAdmin):
    owners = ("pipeline",)
    tab_order = 10
    search_fields = ("pipeline__code", "name")
    list_display = (
        *("__str__", "pipeline", "outer_diameter_m", "wall_thickness_m", "concrete_thickness_m"),
        *("water_depth_m", "burial_depth_m"),
    )
    save_as = True
    groups = (
        (_("Stretch"), ("pipeline", "kp_start_m", "kp_end_m", "name")),
        STEEL,
        (_("Coatings and concrete"), (*COATINGS, "cutback_m", "joint_length_m", "field_joint_density_kg_m3")),
        (_("Operation"), (*OPERATION, "test_pressure_pa", "installation_temperature_c", "effective_tension_n")),
        (_("Seabed"), ("placement", "water_depth_m", "bearing_deg", "soil", "burial_depth_m", "support_spacing_m")),
        (
            _("Factors"),
            ("design_factor", "joint_factor", "mill_tolerance", "ovality", "collapse_factor", "fabrication_factor"),
        ),
        (_("Buckle arrestors"), ("arrestor_type", "arrestor_thickness_m", "arrestor_length_m")),
    )


@admin.register(RoutePoint)
class RoutePointAdmin(RecordAdmin):
    owners = ("pipeline",)
    tab_order = 11
    list_display = ("sequence", "pipeline", "latitude_deg", "longitude_deg", "datum")
