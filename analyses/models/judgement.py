"""What an engineer decided, where no calculation of ours does."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assets.models import Asset, Finding, Record
from assets.models.asset import AssetRecord
from assets.models.columns import Choice, Text, optional_date
from assets.models.inspection import event_date_problem
from assets.models.rules import Below


def check_choices(every: bool = False) -> list[tuple[str, str]]:
    from analyses.checks import all_checks

    return [(check.name, gettext(check.title)) for check in all_checks() if every or check.exemptible]


def every_check() -> list[tuple[str, str]]:
    return check_choices(every=True)


def _expires_after(start: str) -> Below:
    return Below(start, "valid_until_on", _("It cannot expire before it takes effect."), or_equal=True)


class Exemption(AssetRecord):
    """An engineer's reason why a check does not apply to an asset."""

    kind_name = "exemptions"
    key = ("asset", "check_name", "subject", "effective_on")
    rules = (_expires_after("effective_on"),)

    asset = models.ForeignKey(Asset, models.CASCADE, "exemptions", verbose_name=_("asset"))
    check_name = Choice(_("check"), check_choices, required=True)
    subject = Text(_("subject"), _("Its code, as on the calculation sheet. Empty for the whole asset."))
    reason = Text(_("reason"), required=True, max_length=500)
    author = Text(_("author"), required=True)
    effective_on = models.DateField(_("effective on"))
    valid_until_on = optional_date(_("valid until"))

    class Meta:
        verbose_name = _("exemption")
        verbose_name_plural = _("exemptions")
        ordering = ("-effective_on", "pk")

    def __str__(self) -> str:
        return f"{self.get_check_name_display()}, {self.effective_on}"

    def holds_on(self, day: date) -> bool:
        return self.effective_on <= day <= (self.valid_until_on or date.max)


class Conclusion(models.TextChoices):
    FIT = "pass", _("Fit for service")
    UNFIT = "fail", _("Not fit for service")


class OutsideAssessment(Record):
    """An assessment made elsewhere of a finding that no method here assesses, such as a crack."""

    kind_name = "outside_assessments"
    key = ("finding", "assessed_on")
    field_path = "finding__asset__field"
    asset_path = "finding__asset"
    rules = (_expires_after("assessed_on"),)

    finding = models.ForeignKey(Finding, models.PROTECT, "outside_assessments", verbose_name=_("finding"))
    conclusion = Choice(_("conclusion"), Conclusion, required=True)
    author = Text(_("author"), required=True)
    document = Text(_("document"), _("The report's number or title."), required=True)
    assessed_on = models.DateField(_("assessed on"))
    valid_until_on = models.DateField(_("valid until"), help_text=_("After this day it needs assessing again."))

    class Meta:
        verbose_name = _("outside assessment")
        verbose_name_plural = _("outside assessments")
        ordering = ("-assessed_on", "pk")

    def __str__(self) -> str:
        return self.document

    def problems(self) -> Iterator[tuple[str, Any]]:
        finding = self.linked("finding")
        if problem := event_date_problem(self.assessed_on, None):
            yield "assessed_on", problem
        elif finding and self.assessed_on and self.assessed_on < finding.inspected_on:
            yield "assessed_on", _("The assessment cannot precede the finding.")
