"""A Spar's hull and weights. Levels are measured up from the keel."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from assets.models.columns import Quantity, Text, either_side, optional_date, positive, up_to
from assets.models.platform import FROM_KEEL, HULL_LEVEL, Platform
from assets.models.record import Record
from assets.models.rules import BAND_IN_ORDER, REMOVED_AFTER_INSTALLED, Below

OFF_AXIS = either_side(200)
FROM_AXIS = _("From the hull's axis; 0 if centred.")


class SparPart(Record):
    field_path = "platform__field"
    asset_path = "platform"

    class Meta:
        abstract = True


class NamedSparPart(SparPart):
    key = ("platform", "name")

    name = Text(_("name"), required=True)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.name


class HullSection(SparPart):
    kind_name = "hull_sections"
    key = ("platform", "sequence")
    rules = (Below("well_side_m", "diameter_m", _("The well must fit inside the hull."), 0.7072, blame_lower=True),)

    platform = models.ForeignKey(Platform, models.CASCADE, "hull_sections", verbose_name=_("platform"))
    sequence = models.PositiveIntegerField(_("sequence"), help_text=_("From the keel up."))
    length_m = Quantity(_("length"), positive(1000))
    diameter_m = Quantity(_("diameter"), positive(200), _("At its bottom. For a truss, the diameter of equal volume."))
    top_diameter_m = Quantity(_("top diameter"), positive(200), _("Only if it tapers."))
    well_side_m = Quantity(_("centre well side"), up_to(100), _("0 if there is none."))
    drag_width_m = Quantity(_("drag width"), positive(200), _("Only if it differs from the diameter."))

    class Meta:
        verbose_name = _("hull section")
        verbose_name_plural = _("hull sections")
        ordering = ("platform_id", "sequence")

    def __str__(self) -> str:
        return str(self.sequence)


class HeavePlate(NamedSparPart):
    kind_name = "heave_plates"

    platform = models.ForeignKey(Platform, models.CASCADE, "heave_plates", verbose_name=_("platform"))
    z_m = Quantity(_("level"), HULL_LEVEL, FROM_KEEL)
    added_mass_kg = Quantity(_("added mass"), up_to(1e9))

    class Meta:
        verbose_name = _("heave plate")
        verbose_name_plural = _("heave plates")
        ordering = ("platform_id", "name")


class WindArea(NamedSparPart):
    kind_name = "wind_areas"

    platform = models.ForeignKey(Platform, models.CASCADE, "wind_areas", verbose_name=_("platform"))
    area_m2 = Quantity(_("area"), positive(1e5))
    z_m = Quantity(_("level of its centre"), HULL_LEVEL, FROM_KEEL)
    shape_coefficient = Quantity(_("shape coefficient"), positive(3), _("1.5 for flat sides, 0.5 for cylinders."))

    class Meta:
        verbose_name = _("wind area")
        verbose_name_plural = _("wind areas")
        ordering = ("platform_id", "name")


class Weight(NamedSparPart):
    """One line of the weight ledger."""

    kind_name = "weights"
    rules = (REMOVED_AFTER_INSTALLED,)

    platform = models.ForeignKey(Platform, models.CASCADE, "weights", verbose_name=_("platform"))
    mass_kg = Quantity(_("mass"), up_to(1e9))
    z_m = Quantity(_("level of its centre"), HULL_LEVEL, FROM_KEEL)
    x_m = Quantity(_("x offset"), OFF_AXIS, FROM_AXIS)
    y_m = Quantity(_("y offset"), OFF_AXIS, FROM_AXIS)
    radius_of_gyration_m = Quantity(_("radius of gyration"), up_to(500), _("In pitch, about its own centre."))
    is_hung = models.BooleanField(
        _("hangs from the hull"), default=False, help_text=_("Such as risers: it weighs, but has no inertia.")
    )
    installed_on = optional_date(_("installed on"), _("Empty if it has always been aboard."))
    removed_on = optional_date(_("removed on"))

    class Meta:
        verbose_name = _("weight")
        verbose_name_plural = _("weights")
        ordering = ("platform_id", "name")

    def problems(self) -> Iterator[tuple[str, Any]]:
        if self.is_hung and (self.x_m or self.y_m):
            yield "is_hung", _("A hanging load acts on the axis. Enter one that is off centre as an ordinary weight.")

    def aboard_on(self, day: date) -> bool:
        return (self.installed_on or date.min) <= day < (self.removed_on or date.max)


class Compartment(NamedSparPart):
    kind_name = "compartments"
    rules = (BAND_IN_ORDER,)

    platform = models.ForeignKey(Platform, models.CASCADE, "compartments", verbose_name=_("platform"))
    bottom_z_m = Quantity(_("bottom level"), HULL_LEVEL, FROM_KEEL)
    top_z_m = Quantity(_("top level"), HULL_LEVEL, FROM_KEEL)
    plan_area_m2 = Quantity(_("plan area"), positive(1e4))
    permeability = Quantity(_("permeability"), positive(1))
    x_m = Quantity(_("x offset"), OFF_AXIS, FROM_AXIS)
    y_m = Quantity(_("y offset"), OFF_AXIS, FROM_AXIS)

    class Meta:
        verbose_name = _("compartment")
        verbose_name_plural = _("compartments")
        ordering = ("platform_id", "name")
