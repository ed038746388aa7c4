"""Concerns that are tracked until someone closes them."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from analyses.models.judgement import every_check
from analyses.models.run import Run
from analyses.models.threshold import Priority
from assets.models import Asset, Finding, FindingKind
from assets.models.asset import TrackingRecord
from assets.models.columns import Choice, Text, optional_date
from assets.models.inspection import Stretch, event_date_problem
from assets.models.rules import Below


def _owner() -> Any:
    return models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, "+", verbose_name=_("owner"), null=True, blank=True
    )


class Anomaly(TrackingRecord, Stretch):
    """It follows either the findings of one kind at one place, or one check of one subject."""

    kind_name = "anomalies"
    key = ("asset", "kind", "check_name", "subject", "kp_start_m", "bottom_z_m", "opened_on")
    key_repeats = True
    rules = (
        Below("kp_start_m", "kp_end_m", _("The end must lie beyond the start."), or_equal=True),
        Below("bottom_z_m", "top_z_m", _("The top must lie above the bottom."), or_equal=True),
        Below("opened_on", "closed_on", _("It cannot close before it opens."), or_equal=True),
    )

    asset = models.ForeignKey(Asset, models.PROTECT, "anomalies", verbose_name=_("asset"))
    title = Text(_("title"), _("If empty, it is named after its finding or check."))
    priority = Choice(_("priority"), Priority, required=True)
    owner = _owner()
    opened_on = models.DateField(_("opened on"), default=timezone.localdate)
    kind = Choice(_("kind of finding"), FindingKind)
    check_name = Choice(_("check"), every_check)
    subject = Text(_("subject"))
    location = Text(_("location"), max_length=60)
    closed_on = optional_date(_("closed on"))
    closure_reason = Text(_("closed because"), max_length=500)
    # Whether its condition stood at the last recompute; NULL until one has looked.
    present = models.BooleanField(null=True, editable=False)

    class Meta:
        verbose_name = _("anomaly")
        verbose_name_plural = _("anomalies")
        ordering = ("-pk",)

    def __str__(self) -> str:
        return f"{self.number} {self.heading}"

    @property
    def number(self) -> str:
        return f"A-{self.pk}"

    @property
    def heading(self) -> str:
        return self.title or str(self.get_kind_display() or self.get_check_name_display())

    @property
    def place(self) -> str:
        return ", ".join(filter(None, (self.location, self.stretch)))

    def problems(self) -> Iterator[tuple[str, Any]]:
        if not (self.title or self.kind or self.check_name):
            yield "title", _("Give a title, a kind of finding or a check.")
        for column in ("opened_on", "closed_on"):
            if problem := event_date_problem(getattr(self, column), None):
                yield column, problem
        if bool(self.closed_on) != bool(self.closure_reason):
            yield (
                "closure_reason" if self.closed_on else "closed_on",
                _("A closure needs both its date and its reason."),
            )


class EventKind(models.TextChoices):
    FINDING = "finding", _("Found")
    FAILURE = "failure", _("Check failed")
    CLEARED = "cleared", _("Condition gone")
    CLOSED = "closed", _("Closed")
    REOPENED = "reopened", _("Reopened")


class AnomalyEvent(models.Model):
    """One line of an anomaly's history."""

    anomaly = models.ForeignKey(Anomaly, models.CASCADE, "events")
    kind = Choice(_("kind"), EventKind)
    happened_on = models.DateField()
    finding = models.ForeignKey(Finding, models.PROTECT, "anomaly_events", null=True, blank=True)
    run = models.ForeignKey(Run, models.PROTECT, "+", null=True, blank=True)
    reason = models.CharField(max_length=500, blank=True)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, "+", null=True, blank=True)

    class Meta:
        verbose_name = _("event of an anomaly")
        verbose_name_plural = _("events of anomalies")
        ordering = ("pk",)
        default_permissions = ()

    def __str__(self) -> str:
        return f"A-{self.anomaly_id}"


class Action(TrackingRecord):
    kind_name = "actions"
    key = ("anomaly", "description", "due_on")
    key_repeats = True
    field_path = "anomaly__asset__field"
    asset_path = "anomaly__asset"

    anomaly = models.ForeignKey(Anomaly, models.CASCADE, "actions", verbose_name=_("anomaly"))
    description = Text(_("what to do"), required=True, max_length=500)
    owner = _owner()
    due_on = models.DateField(_("due on"))
    done_on = optional_date(_("done on"))

    class Meta:
        verbose_name = _("action")
        verbose_name_plural = _("actions")
        ordering = ("due_on", "pk")

    def __str__(self) -> str:
        return self.description

    def is_overdue(self, day: date) -> bool:
        return self.done_on is None and self.due_on < day

    def problems(self) -> Iterator[tuple[str, Any]]:
        if problem := event_date_problem(self.done_on, None):
            yield "done_on", problem
