from django.contrib import admin
from django.db.models import F
from django.utils.translation import gettext_lazy as _

from assets.models import Storm, StormFix, StormSea, WaveObservation
from integrity.admin.base import RecordAdmin
from integrity.navigation import Menu


@admin.register(Storm)
class StormAdmin(RecordAdmin):
    menu = Menu("events", 30, "cyclone")
    has_tabs = True
    overview = ("storm", _("Triage"))
    search_fields = ("code", "name", "region")
    list_display = ("code", "name", "scenario", "began_on", "category", "region")
    ordering = (F("began_on").desc(nulls_last=True), "code")


@admin.register(StormSea)
class StormSeaAdmin(RecordAdmin):
    owners = ("storm",)
    list_display = ("basis", "field", "asset", "significant_wave_height_m", "peak_period_s", "storm")


@admin.register(StormFix)
class StormFixAdmin(RecordAdmin):
    owners = ("storm",)
    list_display = ("time", "latitude_deg", "longitude_deg", "max_wind_m_s", "central_pressure_pa", "storm")


@admin.register(WaveObservation)
class WaveObservationAdmin(RecordAdmin):
    menu = Menu("events", 40, "tsunami")
    search_fields = ("station",)
    list_display = ("time", "station", "significant_wave_height_m", "peak_period_s")
