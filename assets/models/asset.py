"""What pipelines, risers and platforms share."""

from datetime import date
from typing import Any, ClassVar

from django.db import models
from django.utils.translation import gettext_lazy as _

from assets.models.columns import Choice, Quantity, Text, datum, latitude, longitude, optional_date, positive, up_to
from assets.models.field import Field
from assets.models.record import Record, Revised
from assets.models.rules import REMOVED_AFTER_INSTALLED, Below


class AssetKind(models.TextChoices):
    PIPELINE = "pipeline", _("Pipeline")
    RISER = "riser", _("Riser")
    PLATFORM = "platform", _("Platform")


class Status(models.TextChoices):
    PLANNED = "planned", _("Planned or design study")
    IN_SERVICE = "in_service", _("In service")
    OUT_OF_SERVICE = "out_of_service", _("Out of service")
    ABANDONED = "abandoned", _("Abandoned")
    REMOVED = "removed", _("Removed")


class Consequence(models.TextChoices):
    VERY_LOW = "very_low", _("Very low")
    LOW = "low", _("Low")
    MODERATE = "moderate", _("Moderate")
    HIGH = "high", _("High")
    VERY_HIGH = "very_high", _("Very high")


class Product(models.TextChoices):
    OIL = "oil", _("Oil")
    GAS = "gas", _("Gas")
    OIL_AND_GAS = "oil_and_gas", _("Oil and gas")
    CONDENSATE = "condensate", _("Condensate")
    FUEL = "fuel", _("Refined fuel")
    WATER = "water", _("Water")
    OTHER = "other", _("Other")


class Asset(Revised):
    key = ("code",)
    field_path = "field"
    asset_path = "pk"
    rules: ClassVar[tuple[Below, ...]] = (REMOVED_AFTER_INSTALLED,)

    code = Text(_("code"), _("Unique among all assets."), required=True, max_length=60, unique=True)
    name = Text(_("name"))
    kind = Choice(_("kind"), AssetKind, editable=False)
    field = models.ForeignKey(Field, models.PROTECT, "assets", verbose_name=_("field"), null=True, blank=True)
    operator = Text(_("operator"))
    status = Choice(_("status"), Status, _("Record later changes as service changes, which carry a date."))
    installed_on = optional_date(_("installed on"))
    removed_on = optional_date(_("removed on"))
    design_life_years = Quantity(_("design life"), positive(200))
    consequence_class = Choice(_("consequence class"), Consequence, _("How grave a failure would be."))
    latitude_deg = latitude()
    longitude_deg = longitude()
    datum = datum()
    in_mudslide_area = models.BooleanField(_("in a mudslide area"), null=True, blank=True)
    is_example = models.BooleanField(_("example"), default=False, help_text=_("Made up to show a feature."))

    service_changes: Any
    # Set while a storm is tried on the asset: gives the seas that its checks take in place of the design storms.
    seas_tried: Any = None

    class Meta:
        verbose_name = _("asset")
        verbose_name_plural = _("assets")
        ordering = ("code",)

    def __str__(self) -> str:
        return self.code

    def derive(self) -> None:
        self.kind = self.kind or str(self._meta.model_name)

    @property
    def specific(self) -> Any:
        """This asset as its pipeline, riser or platform."""
        return getattr(self, self.kind) if type(self) is Asset else self

    @property
    def title(self) -> str:
        return _("%(name)s (example)") % {"name": self.name} if self.is_example else self.name

    def status_on(self, day: date) -> str:
        if self.removed_on and self.removed_on <= day:
            return Status.REMOVED
        if self.installed_on and day < self.installed_on:
            return Status.PLANNED
        changes = [change for change in self.service_changes.all() if change.status and change.effective_on <= day]
        if changes:
            return changes[-1].status
        return Status.IN_SERVICE if self.status == Status.REMOVED and self.removed_on else self.status


class AssetRecord(Record):
    field_path = "asset__field"
    asset_path = "asset"

    class Meta:
        abstract = True


class TrackingRecord(AssetRecord):
    """Work that is planned or tracked. No check reads it, so writing it leaves the verdicts fresh."""

    class Meta:
        abstract = True

    @classmethod
    def raise_revisions(cls, keys: Any) -> None:
        pass


class ServiceChange(AssetRecord):
    """A dated change of status or of pressure rating."""

    kind_name = "service_changes"
    key = ("asset", "effective_on")

    asset = models.ForeignKey(Asset, models.CASCADE, "service_changes", verbose_name=_("asset"))
    effective_on = models.DateField(_("effective on"))
    status = Choice(_("new status"), Status)
    operating_pressure_pa = Quantity(_("new pressure rating"), up_to(2e8))
    reason = Text(_("reason"))

    class Meta:
        verbose_name = _("service change")
        verbose_name_plural = _("service changes")
        ordering = ("asset_id", "effective_on")

    def __str__(self) -> str:
        return str(self.effective_on)
