"""Rankings of the fleet after a storm, and the numbers that they go by."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any, NamedTuple

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assets.models import Asset, Record, Storm
from assets.models.access import Visible
from assets.models.columns import Choice, Quantity, Range, up_to
from assets.models.storm import SeaBasis


class Urgency(models.TextChoices):
    """Most urgent first."""

    INSPECT_FIRST = "inspect_first", _("Inspect first")
    INSPECT = "inspect", _("Inspect")
    WATCH = "watch", _("Watch")
    ROUTINE = "routine", _("Routine")


CALLED_FOR = (Urgency.INSPECT_FIRST, Urgency.INSPECT)


class Setting(NamedTuple):
    label: Any
    usual: float
    span: Range


_FACTOR, _DAYS = Range(1, 10), Range(0, 3650)
SETTINGS = {
    "load_cap": Setting(_("Greatest load that counts in the score"), 2, _FACTOR),
    "inspect_above": Setting(_("Inspect if load × condition is above"), 1, Range(0.01, 10)),
    "watch_above": Setting(_("Watch if load × condition is above"), 0.7, Range(0.01, 10)),
    "poor_condition": Setting(_("Condition: open finding, earlier storm damage or mudslide area"), 1.5, _FACTOR),
    "high_consequence": Setting(_("Consequence: manned platform, its risers, or oil"), 3, _FACTOR),
    "medium_consequence": Setting(_("Consequence: other hydrocarbons, or unknown"), 2, _FACTOR),
    "low_consequence": Setting(_("Consequence: the rest"), 1, _FACTOR),
    "upper_wind_factor": Setting(_("Factor on wind and current in the upper sea"), 1.2, Range(1, 2)),
    "reference_wave_height_m": Setting(_("Exposure: wave height, if no design storm gives one"), 8, Range(1, 30)),
    "reference_velocity_m_s": Setting(_("Exposure: velocity at the seabed"), 1, Range(0.1, 10)),
    "fatigue_wave_height_m": Setting(_("Lowest upper sea that adds to a riser's fatigue"), 4, up_to(30)),
    "inspect_first_days": Setting(_("Days allowed to inspect first"), 7, _DAYS),
    "inspect_days": Setting(_("Days allowed to inspect"), 30, _DAYS),
}
# A value for each of SETTINGS.
Rules = dict[str, float]


def due_after(passed_on: date, urgency: str, rules: Rules) -> date:
    return passed_on + timedelta(rules["inspect_first_days" if urgency == Urgency.INSPECT_FIRST else "inspect_days"])


class TriageSetting(Record):
    """A setting that has been given a value of its own. It holds for all Fields."""

    kind_name = "triage_settings"
    key = ("name",)

    name = Choice(_("name"), {name: each.label for name, each in SETTINGS.items()}, required=True, unique=True)
    value = Quantity(_("value"), up_to(3650), required=True)

    class Meta:
        verbose_name = _("triage setting")
        verbose_name_plural = _("triage settings")
        ordering = ("name",)

    def __str__(self) -> str:
        return self.name

    def problems(self) -> Iterator[tuple[str, Any]]:
        if self.name in SETTINGS and self.value is not None:
            low, high = SETTINGS[self.name].span.low, SETTINGS[self.name].span.high
            if not low <= self.value <= high:
                message = _("Expected a value from %(low)s to %(high)s. Found %(value)s.")
                yield "value", message % {"low": low, "high": high, "value": self.value}

    @classmethod
    def in_force(cls) -> Rules:
        usual = {name: float(each.usual) for name, each in SETTINGS.items()}
        return usual | dict(cls.objects.values_list("name", "value"))


class Triage(Visible):
    """One ranking of the whole fleet. It is never edited: a new track or sea makes another."""

    storm = models.ForeignKey(Storm, models.CASCADE, "triages", verbose_name=_("storm"))
    ranked_at = models.DateTimeField(_("ranked at"), default=timezone.now)
    ranked_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, "+", null=True, blank=True)
    # What it was made from: the inputs of `storm_sea_state`, the settings, and a digest of those with the seas given.
    track = models.JSONField()
    rules = models.JSONField()
    inputs_digest = models.CharField(max_length=32)
    rows_digest = models.CharField(max_length=32)
    # The latest of its storm.
    is_current = models.BooleanField(default=True)
    # The latest of a storm that was neither a scenario nor still to come, which is what the assets' histories hold.
    is_history = models.BooleanField(default=False)

    rows: Any

    class Meta:
        verbose_name = _("storm triage")
        verbose_name_plural = _("storm triages")
        ordering = ("-pk",)
        default_permissions = ("add", "view")

    def __str__(self) -> str:
        return _("Ranking %(number)s") % {"number": self.pk}


class TriageRow(Visible):
    """One asset in one ranking. With neither a position nor a sea of its own it has no rank, and no numbers."""

    field_path = "asset__field"

    triage = models.ForeignKey(Triage, models.CASCADE, "rows")
    asset = models.ForeignKey(Asset, models.CASCADE, "triage_rows")
    rank = models.PositiveIntegerField(null=True)
    urgency = Choice(_("class"), Urgency)
    # The day of the closest approach, as of which the asset was checked.
    passed_on = models.DateField()
    distance_m = models.FloatField(null=True)
    # Empty for the estimate.
    basis = Choice(_("basis"), SeaBasis)
    significant_wave_height_m = models.FloatField(null=True)
    upper_wave_height_m = models.FloatField(null=True)
    peak_period_s = models.FloatField(null=True)
    wind_speed_m_s = models.FloatField(null=True)
    surface_current_m_s = models.FloatField(null=True)
    load = models.FloatField(null=True)
    condition = models.FloatField()
    consequence = models.FloatField()
    score = models.FloatField(null=True)
    exposure_only = models.BooleanField(default=False)
    damage_reported = models.BooleanField(default=False)
    # Each reason is a list of stored notes, which are worded in turn.
    reasons = models.JSONField(default=list)
    gaps = models.JSONField(default=list)
    # The limits of the estimate that this place is beyond.
    cautions = models.JSONField(default=list)

    class Meta:
        ordering = (models.F("rank").asc(nulls_last=True), "pk")
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.rank or '–'} {self.asset}"
