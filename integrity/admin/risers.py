from typing import Any

from django.contrib import admin
from django.db.models import Exists, FloatField, OuterRef, Subquery
from django.db.models.fields.json import KT
from django.db.models.functions import Cast
from django.utils.translation import gettext_lazy as _

from analyses.checks.fatigue.life_left import CRACKED
from analyses.models import Run
from assets.models import Clamp, Riser, RiserStorm, StressRange, StressSample, TransferPoint
from integrity.admin.assets import COATINGS, IDENTITY, OPERATION, POSITION, SERVICE, STEEL, AssetKindAdmin
from integrity.admin.base import RecordAdmin
from integrity.admin.columns import verdict
from integrity.documents.blocks import Amount
from integrity.documents.html import cell_html
from integrity.navigation import Menu


@admin.register(Riser)
class RiserAdmin(AssetKindAdmin):
    menu = Menu("assets", 20, "line_end_arrow_notch")
    owners = ("on_platform",)
    tab_order = 10
    list_display = ("code", "title", verdict, "worst_utilisation", "fatigue_life", "reported_life_years", "on_platform")
    groups = (
        IDENTITY,
        (_("Connections"), ("on_platform", "platform_leg", "of_pipeline")),
        SERVICE,
        (STEEL[0], (*STEEL[1], "line_wall_thickness_m")),
        (_("Coatings and concrete"), COATINGS),
        (_("Operation"), (*OPERATION, "product", "installation_temperature_c")),
        (
            _("Shape"),
            (
                *("top_bend_z_m", "bottom_bend_z_m", "batter_deg", "bend_radius_m"),
                *("anode_z_m", "flange_z_m", "insulating_joint_z_m"),
            ),
        ),
        (
            _("Expansion loop"),
            ("first_leg_m", "second_leg_m", "third_leg_m", "loop_bearing_deg", "loop_turn", "soil", "burial_depth_m"),
        ),
        (
            _("Fatigue"),
            (
                *("stress_source", "spectral_only", "sn_curve", "weld_class", "scf", "design_fatigue_factor"),
                *("splash_bottom_z_m", "splash_top_z_m", "minimum_wall_thickness_m", "reported_life_years"),
            ),
        ),
        POSITION,
    )

    def get_queryset(self, request: Any) -> Any:
        current = Run.objects.filter(subject="asset")
        # A cracked riser shows no life.
        cracked = current.filter(
            result__asset=OuterRef("asset"), check_name="remaining_life", notes__0__code=CRACKED.code
        )
        runs = current.filter(~Exists(cracked), result__asset=OuterRef("pk"), check_name="fatigue")
        life = runs.values(years=Cast(KT("derived__life_years"), FloatField()))
        return super().get_queryset(request).annotate(life_years=Subquery(life[:1]))

    @admin.display(description=_("life as built, unfactored"), ordering="life_years")
    def fatigue_life(self, riser: Any) -> str:
        return cell_html(riser.life_years and Amount("life_years", riser.life_years, 3))


@admin.register(Clamp)
class ClampAdmin(RecordAdmin):
    owners = ("riser",)
    tab_order = 10
    list_display = ("z_m", "kind", "riser")


@admin.register(StressRange)
class StressRangeAdmin(RecordAdmin):
    owners = ("riser",)
    tab_order = 11
    search_fields = ("riser__code", "location", "load_case")
    list_display = ("location", "load_case", "stress_range_pa", "stress_std_pa", "cycles", "riser")


@admin.register(TransferPoint)
class TransferPointAdmin(RecordAdmin):
    owners = ("riser",)
    tab_order = 12
    search_fields = ("riser__code", "location")
    list_display = ("location", "heading_deg", "frequency_hz", "range_per_height_n_m3", "riser")


@admin.register(StressSample)
class StressSampleAdmin(RecordAdmin):
    owners = ("riser",)
    tab_order = 13
    search_fields = ("riser__code", "location")
    list_display = ("location", "time_s", "stress_pa", "riser")


@admin.register(RiserStorm)
class RiserStormAdmin(RecordAdmin):
    owners = ("riser",)
    tab_order = 24
    list_display = ("occurred_on", "name", "significant_wave_height_m", "peak_period_s", "duration_s", "riser")
