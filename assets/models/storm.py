"""Storms with their tracks, and measured waves. They are common to all users."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from assets.models.columns import Quantity, Range, Text, latitude, longitude, optional_date, positive, up_to
from assets.models.record import Record


class Storm(Record):
    kind_name = "storm_details"
    key = ("code",)

    code = Text(_("code"), _("Such as AL191995. Names repeat, codes do not."), True, max_length=60, unique=True)
    name = Text(_("name"))
    began_on = optional_date(_("began on"))
    region = Text(_("region"))
    category = Quantity(_("category"), Range(1, 5), _("On the Saffir-Simpson scale."))

    class Meta:
        verbose_name = _("storm")
        verbose_name_plural = _("storms")
        ordering = ("code",)

    def __str__(self) -> str:
        return f"{self.name} ({self.code})" if self.name else self.code


class StormFix(Record):
    kind_name = "storms"
    key = ("storm", "time")

    storm = models.ForeignKey(Storm, models.CASCADE, "track", verbose_name=_("storm"))
    time = models.DateTimeField(_("time"), help_text=_("UTC"))
    latitude_deg = latitude(required=True)
    longitude_deg = longitude(required=True)
    max_wind_m_s = Quantity(_("maximum wind"), positive(100), _("One-minute mean, 10 m above the sea."))
    central_pressure_pa = Quantity(_("central pressure"), Range(85_000, 105_000))
    radius_max_wind_m = Quantity(_("radius of maximum wind"), Range(5000, 600_000))
    landfall = models.BooleanField(_("landfall"), null=True, blank=True)

    class Meta:
        verbose_name = _("track fix")
        verbose_name_plural = _("track fixes")
        ordering = ("storm_id", "time")

    def __str__(self) -> str:
        return f"{self.time:%Y-%m-%d %H:%M}"


class WaveObservation(Record):
    kind_name = "waves"
    key = ("station", "time")

    station = Text(_("station"), required=True, max_length=60)
    time = models.DateTimeField(_("time"), help_text=_("UTC"))
    significant_wave_height_m = Quantity(_("significant wave height"), up_to(30))
    peak_period_s = Quantity(_("peak period"), positive(40))
    zero_crossing_period_s = Quantity(_("zero-crossing period"), positive(40))

    class Meta:
        verbose_name = _("wave observation")
        verbose_name_plural = _("wave observations")
        ordering = ("station", "time")

    def __str__(self) -> str:
        return f"{self.station}, {self.time:%Y-%m-%d %H:%M}"
