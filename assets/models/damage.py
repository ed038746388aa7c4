"""Failures and storm damage, on a registered asset or not."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assets.models.asset import Asset, Product
from assets.models.columns import (
    CHAINAGE,
    COMPASS,
    WATER_DEPTH,
    Choice,
    Choices,
    Quantity,
    Text,
    datum,
    latitude,
    longitude,
    optional_date,
    positive,
    up_to,
)
from assets.models.field import Field, SoilType
from assets.models.record import Record
from assets.models.storm import Storm


class Cause(models.TextChoices):
    INTERNAL_CORROSION = "internal_corrosion", _("Internal corrosion")
    EXTERNAL_CORROSION = "external_corrosion", _("External corrosion")
    CORROSION = "corrosion", _("Corrosion, side unknown")
    MATERIAL = "material_or_weld", _("Material or weld")
    EQUIPMENT = "equipment", _("Equipment")
    OPERATING_ERROR = "operating_error", _("Operating error")
    STORM = "storm_loads", _("Storm loads")
    MUDSLIDE = "mudslide", _("Mudslide")
    SCOUR = "scour", _("Scour")
    NATURAL_FORCE = "natural_force", _("Other natural force")
    ABRASION = "abrasion_or_fatigue", _("Abrasion or fatigue")
    ANCHOR = "anchor", _("Ship's anchor")
    JACK_UP = "jack_up", _("Jack-up")
    VESSEL = "vessel", _("Vessel")
    FISHING = "fishing", _("Fishing")
    THIRD_PARTY = "third_party", _("Other third party")
    CONSTRUCTION = "construction", _("Construction")
    PLATFORM_DAMAGE = "platform_damage", _("Platform damage")
    OTHER = "other", _("Other")
    UNKNOWN = "unknown", _("Unknown")


class DamageKind(models.TextChoices):
    DISPLACEMENT = "displacement", _("Displacement")
    UPLIFT = "uplift", _("Uplift")
    RUPTURE = "rupture", _("Rupture")
    LEAK = "leak", _("Leak")
    COLLAPSE = "buckle_or_collapse", _("Buckle or collapse")
    RISER_SEPARATION = "riser_separation", _("Riser separation")
    OVERSTRESS = "overstress", _("Overstress")
    FREE_SPAN = "free_span", _("Free span")
    EXPOSURE = "exposure", _("Exposure")
    BURIAL = "burial", _("Burial")
    SCOUR = "scour", _("Scour")
    COATING_LOSS = "coating_loss", _("Coating loss")
    ANODE_LOSS = "anode_loss", _("Anode loss")


class Part(models.TextChoices):
    RISER = "riser", _("Riser")
    EXPANSION_LOOP = "expansion_loop", _("Expansion loop")
    LINE = "line", _("Line")
    CROSSING = "crossing", _("Crossing")
    VALVE = "valve_or_flange", _("Valve or flange")
    SHORE_APPROACH = "shore_approach", _("Shore approach")


class DatePrecision(models.TextChoices):
    MONTH = "month", _("Only the month is known")
    YEAR = "year", _("Only the year is known")


class Baseline(models.TextChoices):
    DRAWING = "design_drawing", _("Design drawing")
    SURVEY = "survey", _("Earlier survey")


def known_date(day: date | None, precision: str) -> str:
    """The date, to the precision that is known."""
    return day.isoformat()[: {"year": 4, "month": 7}.get(precision, 10)] if day else ""


class DamageRecord(Record):
    kind_name = "damage"
    key = ("asset", "line", "occurred_on", "storm", "latitude_deg", "longitude_deg", "kp_m", "cause")
    key_repeats = True
    asset_path = "asset"

    asset = models.ForeignKey(Asset, models.PROTECT, "damage", verbose_name=_("asset"), null=True, blank=True)
    field = models.ForeignKey(
        Field,
        models.PROTECT,
        "damage",
        verbose_name=_("field"),
        null=True,
        blank=True,
        help_text=_("Only for a line that is not registered."),
    )
    line = Text(_("line"), _("Its name or code, if it is not a registered asset."))
    line_count = models.PositiveIntegerField(
        _("number of lines"), null=True, blank=True, help_text=_("Only if the source reports several together.")
    )
    operator = Text(_("operator"))
    starts_at = Text(_("starts at"))
    ends_at = Text(_("ends at"))
    nominal_diameter_m = Quantity(_("nominal diameter"), positive(5))
    length_m = Quantity(_("length"), positive(5e6))
    product = Choice(_("product"), Product)
    hydrotested_on = optional_date(_("hydrotested on"), _("Gives the line's age."))
    bearing_deg = Quantity(_("bearing"), COMPASS)
    return_period_years = Quantity(_("design return period"), positive(100_000))

    occurred_on = optional_date(_("occurred on"))
    date_precision = Choice(_("date precision"), DatePrecision, _("Empty if the day is known."))
    storm = models.ForeignKey(Storm, models.PROTECT, "damage", verbose_name=_("storm"), null=True, blank=True)
    wind_speed_m_s = Quantity(_("wind speed"), up_to(120))
    significant_wave_height_m = Quantity(_("significant wave height"), up_to(30))
    wave_height_m = Quantity(_("maximum wave height"), up_to(50))
    approach_from_deg = Quantity(_("storm came from"), COMPASS)

    offshore = models.BooleanField(_("offshore"), null=True, blank=True)
    region = Text(_("region"))
    block = Text(_("block"), max_length=60)
    latitude_deg = latitude()
    longitude_deg = longitude()
    datum = datum()
    kp_m = Quantity(_("KP"), CHAINAGE)
    water_depth_m = Quantity(_("water depth"), WATER_DEPTH)
    soil_type = Choice(_("soil type"), SoilType)
    part = Choice(_("part"), Part)

    cause = Choice(_("cause"), Cause)
    damage = Choices(_("damage"), DamageKind.choices)
    lateral_displacement_m = Quantity(_("lateral displacement"), up_to(1e5))
    vertical_displacement_m = Quantity(_("vertical displacement"), up_to(1000))
    displacement_towards_deg = Quantity(_("displaced towards"), COMPASS)
    displacement_baseline = Choice(_("measured against"), Baseline)
    affected_length_m = Quantity(_("length affected"), up_to(5e6))
    span_length_m = Quantity(_("span length"), positive(5000))
    gap_m = Quantity(_("gap under the pipe"), up_to(100))
    scour_depth_m = Quantity(_("scour depth"), up_to(100))
    burial_before_ratio = Quantity(_("burial before"), up_to(100), _("In diameters: 0.5 is half buried."))
    burial_after_ratio = Quantity(_("burial after"), up_to(100), _("In diameters: 0.5 is half buried."))

    spill = models.BooleanField(_("spill"), null=True, blank=True)
    spill_volume_m3 = Quantity(_("spill volume"), up_to(1e8))
    deferred_production_m3 = Quantity(_("deferred production"), up_to(1e12))
    cost_usd = Quantity(_("cost"), up_to(1e12))
    repaired = models.BooleanField(_("repaired"), null=True, blank=True)
    repair = Text(_("repair made or recommended"))

    class Meta:
        verbose_name = _("damage record")
        verbose_name_plural = _("damage records")
        ordering = ("-occurred_on", "pk")

    def __str__(self) -> str:
        line = self.asset or self.line or f"{self.region} {self.block}".strip()
        return ", ".join(str(part) for part in (line, self.when) if part) or "?"

    @property
    def when(self) -> str:
        return known_date(self.occurred_on, self.date_precision)

    @classmethod
    def in_fields(cls, fields: Any) -> models.Q:
        return models.Q(asset__field__in=fields) | models.Q(asset=None, field__in=fields)

    def problems(self) -> Iterator[tuple[str, Any]]:
        if self.occurred_on and self.occurred_on > timezone.localdate():
            yield "occurred_on", _("This date is in the future.")
        if self.line_count == 0:
            yield "line_count", _("A record stands for one line or more.")
        if self.spill is False and self.spill_volume_m3:
            yield "spill", _("There is a spill volume, so there was a spill.")
        asset = self.linked("asset")
        if asset and self.field and self.field != asset.field:
            yield "field", _("The asset belongs to another field. Leave this empty.")
