"""A Field: a named area, with the seas, soils and criteria that its assets share."""

from collections.abc import Iterator
from typing import Any, ClassVar

from django.db import models
from django.utils.translation import gettext_lazy as _

from assets.models.columns import COMPASS, WATER_DEPTH, Choice, Pairs, Quantity, Range, Text, positive, up_to
from assets.models.record import Record, Revised
from assets.units.display import format_quantity

TOWARDS = _("Where it travels towards, clockwise from north.")


class StabilityMethod(models.TextChoices):
    SPECTRAL = "stability_spectral", _("On-bottom stability in a storm, with self-burial")
    STATIC = "stability_static", _("On-bottom stability under a regular wave")
    ABSOLUTE = "stability_absolute", _("Absolute on-bottom stability")


class StormRegion(models.TextChoices):
    NORTH_SEA = "north_sea_winter", _("North Sea, winter storms")
    GULF_WINTER = "gulf_of_mexico_winter", _("Gulf of Mexico, winter storms")
    NORTH_WEST_SHELF = "north_west_shelf_cyclonic", _("North West Shelf, cyclones")
    GULF_CYCLONIC = "gulf_of_mexico_cyclonic", _("Gulf of Mexico, hurricanes")


class CoefficientSet(models.TextChoices):
    DNV_1976 = "dnv_1976", _("DNV rules of 1976")
    MOUSSELLI = "mousselli", _("Mousselli, by Reynolds number")


class Field(Revised):
    kind_name = "fields"
    key = ("name",)
    field_path = "pk"
    revises = ("pk",)

    name = Text(_("name"), required=True, unique=True)
    water_density_kg_m3 = Quantity(_("water density"), Range(900, 1300))
    stability_method = Choice(
        _("governing stability method"), StabilityMethod, _("If empty, the storm with self-burial governs.")
    )
    required_safety_factor = Quantity(
        _("required stability factor"),
        positive(10),
        _("For the governing method, where neither the stability factors nor the storm region give one."),
    )
    storm_region = Choice(_("storm region"), StormRegion, _("Gives the DNV safety factors of absolute stability."))
    coefficient_set = Choice(_("set of coefficients"), CoefficientSet, _("For stability under a regular wave."))
    mattress_weight_n = Quantity(
        _("submerged weight of one mattress"), Range(100, 1e7), _("To count the mattresses that a pipeline needs.")
    )
    minimum_specific_gravity = Quantity(
        _("minimum specific gravity"), Range(1, 5), _("Of a pipeline, against floating.")
    )

    class Meta:
        verbose_name = _("field")
        verbose_name_plural = _("fields")
        ordering = ("name",)

    def __str__(self) -> str:
        return self.name


class FieldRecord(Record):
    field_path = "field"
    revises: ClassVar[tuple[str, ...]] = ("field",)

    class Meta:
        abstract = True


class DesignStorm(FieldRecord):
    """One storm from one direction at one depth. Rows that share a name are that storm's curve against depth."""

    kind_name = "design_storms"
    key = ("field", "name", "water_depth_m")

    field = models.ForeignKey(Field, models.CASCADE, "design_storms", verbose_name=_("field"))
    name = Text(_("name"), _("One name for each storm and direction; repeat it at each depth."), required=True)
    return_period_years = Quantity(_("return period"), positive(100_000))
    water_depth_m = Quantity(
        _("water depth"), positive(12_000), _("The storm is interpolated between its depths, never beyond."), True
    )
    significant_wave_height_m = Quantity(_("significant wave height"), up_to(30))
    wave_height_m = Quantity(_("maximum wave height"), up_to(50))
    peak_period_s = Quantity(_("peak period"), Range(1, 30))
    peak_enhancement = Quantity(_("peak enhancement"), Range(1, 10), _("JONSWAP γ; 1 for a Bretschneider sea."))
    wave_heading_deg = Quantity(_("wave heading"), COMPASS, TOWARDS)
    spreading_sd_deg = Quantity(_("wave spreading"), up_to(90), _("Standard deviation of the direction."))
    current_speed_m_s = Quantity(_("current near the bed"), up_to(10))
    current_reference_height_m = Quantity(
        _("height of that current"), positive(1000), _("Above the bed. If empty, the current acts in full on the pipe.")
    )
    current_heading_deg = Quantity(_("current heading"), COMPASS, TOWARDS)
    current_profile = Pairs(
        _("current profile"),
        {"depth_m": WATER_DEPTH, "speed_m_s": up_to(10)},
        _("Depth @ speed, from the surface down: 0 m @ 1.7 m/s; 300 m @ 0.7 m/s"),
    )
    wind_speed_m_s = Quantity(_("wind speed"), up_to(120), _("One-hour mean, 10 m above the sea."))
    air_density_kg_m3 = Quantity(_("air density"), Range(0.8, 2))
    tide_m = Quantity(_("tide"), up_to(20), _("Rise of the still water in this storm."))

    class Meta:
        verbose_name = _("design storm")
        verbose_name_plural = _("design storms")
        ordering = ("field_id", "name", "water_depth_m")

    def __str__(self) -> str:
        return f"{self.name}, {format_quantity('water_depth_m', self.water_depth_m)}"


class ScatterCell(FieldRecord):
    kind_name = "scatter"
    key = ("field", "significant_wave_height_m", "peak_period_s")

    field = models.ForeignKey(Field, models.CASCADE, "scatter", verbose_name=_("field"))
    significant_wave_height_m = Quantity(_("significant wave height"), up_to(30), _("The centre of its class."), True)
    peak_period_s = Quantity(_("peak period"), positive(30), _("The centre of its class."), True)
    probability = Quantity(_("probability"), up_to(1), required=True)

    class Meta:
        verbose_name = _("wave scatter cell")
        verbose_name_plural = _("wave scatter")
        ordering = ("field_id", "significant_wave_height_m", "peak_period_s")

    def __str__(self) -> str:
        return ", ".join(format_quantity(key, getattr(self, key)) for key in self.key[1:])


class WaveDirection(FieldRecord):
    kind_name = "wave_directions"
    key = ("field", "heading_deg")

    field = models.ForeignKey(Field, models.CASCADE, "wave_directions", verbose_name=_("field"))
    heading_deg = Quantity(_("wave heading"), COMPASS, TOWARDS, True)
    probability = Quantity(_("probability"), up_to(1), required=True)

    class Meta:
        verbose_name = _("wave direction")
        verbose_name_plural = _("wave directions")
        ordering = ("field_id", "heading_deg")

    def __str__(self) -> str:
        return format_quantity("heading_deg", self.heading_deg)


class SoilType(models.TextChoices):
    CLAY = "clay", _("Clay")
    SAND = "sand", _("Sand")
    ROCK = "rock", _("Rock")


class Soil(FieldRecord):
    kind_name = "soils"
    key = ("name",)
    revises = ("field", "sections__pipeline", "risers")

    field = models.ForeignKey(Field, models.CASCADE, "soils", verbose_name=_("field"))
    name = Text(_("name"), required=True, unique=True)
    soil_type = Choice(_("soil type"), SoilType)
    undrained_shear_strength_pa = Quantity(_("undrained shear strength"), positive(2e6), _("For clay."))
    soil_unit_weight_n_m3 = Quantity(_("unit weight"), Range(5000, 40_000), _("For clay."))
    submerged_unit_weight_n_m3 = Quantity(_("submerged unit weight"), Range(500, 30_000), _("For sand."))
    friction_angle_deg = Quantity(_("friction angle"), positive(60), _("For sand."))
    friction_coefficient = Quantity(_("friction coefficient"), positive(2), _("Between the pipe and the seabed."))

    class Meta:
        verbose_name = _("soil")
        verbose_name_plural = _("soils")
        ordering = ("name",)

    def __str__(self) -> str:
        return self.name

    def problems(self) -> Iterator[tuple[str, Any]]:
        if self.soil_type == SoilType.SAND and self.undrained_shear_strength_pa is not None:
            yield "undrained_shear_strength_pa", _("Sand has no undrained shear strength.")
