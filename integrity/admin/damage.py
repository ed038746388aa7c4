"""Failures and storm damage: single records, and tallies."""

from typing import Any

from django.contrib import admin
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from assets.models import DamageRecord, DamageTally, TallyCount
from assets.models.access import is_limited
from integrity.admin.base import RecordAdmin
from integrity.admin.columns import VisibleFilter
from integrity.documents.html import cell_html
from integrity.navigation import Menu


@admin.register(DamageRecord)
class DamageRecordAdmin(RecordAdmin):
    menu = Menu("events", 10, "breaking_news")
    owners = ("asset", "storm")
    tab_order = 40
    search_fields = ("asset__code", "asset__name", "line", "operator", "region", "block", "storm__name", "storm__code")
    list_display = (
        *("__str__", "line_name", "storm", "cause", "damage"),
        *("lateral_displacement_m", "cost_usd"),
    )
    list_select_related = ("asset",)
    list_filter = ("cause", "part", "offshore", "spill", ("asset__field", VisibleFilter))
    save_as = True
    groups = (
        (_("Event"), ("asset", "occurred_on", "date_precision", "storm", "cause", "part", "kp_m")),
        (_("Damage"), ("damage",)),
        (
            _("Measurements"),
            (
                *("lateral_displacement_m", "vertical_displacement_m", "displacement_towards_deg"),
                *("displacement_baseline", "affected_length_m", "span_length_m", "gap_m", "scour_depth_m"),
                *("burial_before_ratio", "burial_after_ratio"),
            ),
        ),
        (_("Consequences"), ("spill", "spill_volume_m3", "deferred_production_m3", "cost_usd", "repaired", "repair")),
        (
            _("The line, where no asset describes it"),
            (
                *("line", "field", "line_count", "operator", "starts_at", "ends_at", "nominal_diameter_m", "length_m"),
                *("product", "hydrotested_on", "bearing_deg", "return_period_years"),
            ),
        ),
        (
            _("Place"),
            ("offshore", "region", "block", "latitude_deg", "longitude_deg", "datum", "water_depth_m", "soil_type"),
        ),
        (_("Weather"), ("wind_speed_m_s", "significant_wave_height_m", "wave_height_m", "approach_from_deg")),
    )

    def get_form(self, request: Any, *args: Any, **options: Any) -> Any:
        form = super().get_form(request, *args, **options)
        # Without an asset or a field, a limited user would save a record and never see it again.
        if is_limited(request.user) and "field" in form.base_fields:
            form.base_fields["field"].required = request.method == "POST" and not request.POST.get("asset")
        return form

    @admin.display(description=_("asset"), ordering="asset__name")
    def line_name(self, record: DamageRecord) -> str:
        title = record.asset.title if record.asset else None
        return format_html('<div style="min-width: 11.5rem">{}</div>', cell_html(title))


@admin.register(DamageTally)
class DamageTallyAdmin(RecordAdmin):
    menu = Menu("events", 15, "functions")
    has_tabs = True
    search_fields = ("name", "name_es", "source")
    list_display = ("__str__", "began_on", "ended_on", "field", "source")
    groups = (
        (None, ("name", "name_es", "field")),
        (_("Period and lines exposed"), ("began_on", "ended_on", "exposed_length_m", "exposed_line_count")),
    )


@admin.register(TallyCount)
class TallyCountAdmin(RecordAdmin):
    owners = ("tally",)
    list_display = ("__str__", "storm", "failure_count", "affected_length_m", "tally")
    groups = ((None, ("tally", "name", "name_es", "storm", "failure_count", "affected_length_m")),)
