"""Storms with their tracks, and measured waves. They are common to all users."""

from collections.abc import Iterator, Sequence
from typing import Any, Self

from django.db import models, transaction
from django.utils.translation import gettext_lazy as _

from assets.models.asset import Asset
from assets.models.columns import (
    COMPASS,
    Choice,
    Quantity,
    Range,
    Text,
    latitude,
    longitude,
    optional_date,
    positive,
    up_to,
)
from assets.models.field import TOWARDS, Field
from assets.models.record import Record


class Scenario(models.TextChoices):
    FORECAST = "forecast", _("Forecast")
    DRILL = "drill", _("Drill, made up")


class Storm(Record):
    kind_name = "storm_details"
    key = ("code",)

    code = Text(_("code"), _("Such as AL191995. Names repeat, codes do not."), True, max_length=60, unique=True)
    name = Text(_("name"))
    scenario = Choice(
        _("scenario"), Scenario, _("Empty for a storm that happened. No other goes into an asset's history.")
    )
    began_on = optional_date(_("began on"))
    region = Text(_("region"))
    category = Quantity(_("category"), Range(1, 5), _("On the Saffir-Simpson scale."))

    riser_storms: Any

    class Meta:
        verbose_name = _("storm")
        verbose_name_plural = _("storms")
        ordering = ("code",)

    def __str__(self) -> str:
        name = f"{self.name} ({self.code})" if self.name else self.code
        return f"{name} · {Scenario(self.scenario).label}" if self.scenario else name

    def save(self, *args: Any, **options: Any) -> None:
        with transaction.atomic():
            super().save(*args, **options)
            if self.scenario:
                # It may have been ranked before it was marked.
                self.riser_storms.all().delete()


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

    @classmethod
    def clashes(cls, records: Sequence[Self]) -> Iterator[tuple[Self, str, Any]]:
        """In a file, a fix out of order is a mistyped time, which sorting would turn into a false track."""
        last: dict[int, Self] = {}
        for fix in sorted((each for each in records if each._state.adding), key=lambda each: each.origin_row or 0):
            if (before := last.get(fix.storm_id)) and fix.time < before.time:
                message = _("This fix is out of order: the one before it is of %(time)s.")
                yield fix, "time", message % {"time": before}
            last[fix.storm_id] = fix


class SeaBasis(models.TextChoices):
    MEASURED = "measured", _("Measured")
    HINDCAST = "hindcast", _("Hindcast")


class StormSea(Record):
    """The worst sea of a storm at an asset or over a Field. It takes the place of the estimate."""

    kind_name = "storm_seas"
    key = ("storm", "field", "asset")

    storm = models.ForeignKey(Storm, models.CASCADE, "seas", verbose_name=_("storm"))
    field = models.ForeignKey(Field, models.CASCADE, "storm_seas", verbose_name=_("field"), null=True, blank=True)
    asset = models.ForeignKey(
        Asset,
        models.CASCADE,
        "storm_seas",
        verbose_name=_("asset"),
        null=True,
        blank=True,
        help_text=_("An asset's own sea comes before its field's."),
    )
    basis = Choice(_("basis"), SeaBasis, required=True)
    significant_wave_height_m = Quantity(_("significant wave height"), positive(30), required=True)
    peak_period_s = Quantity(_("peak period"), Range(1, 24), required=True)
    duration_s = Quantity(_("duration"), positive(3e6), _("Of that sea. Hours can be typed: 6 h."))
    wave_heading_deg = Quantity(_("wave heading"), COMPASS, TOWARDS)
    wind_speed_m_s = Quantity(_("wind speed"), up_to(120), _("One-hour mean. If empty, the estimate's."))
    surface_current_m_s = Quantity(_("surface current"), up_to(10), _("If empty, 3 % of the wind."))
    bed_current_m_s = Quantity(
        _("current near the bed"), up_to(10), _("If empty, it follows from that at the surface.")
    )
    current_heading_deg = Quantity(_("current heading"), COMPASS, TOWARDS)

    class Meta:
        verbose_name = _("measured or hindcast sea")
        verbose_name_plural = _("measured or hindcast seas")
        ordering = ("storm_id", "pk")
        # The key alone would not hold, as one of its columns is always NULL.
        constraints = tuple(
            models.UniqueConstraint(name=f"one_storm_sea_per_{place}", fields=("storm", place))
            for place in ("field", "asset")
        )

    def __str__(self) -> str:
        return f"{self.storm}, {self.asset or self.field}"

    @classmethod
    def in_fields(cls, fields: Any) -> models.Q:
        return models.Q(asset__field__in=fields) | models.Q(field__in=fields)

    def problems(self) -> Iterator[tuple[str, Any]]:
        if (self.linked("asset") is None) == (self.linked("field") is None):
            yield "asset", _("Give either a field or an asset.")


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
