"""Reports under document control, and the schedules that draft them."""

import re
import uuid
from collections.abc import Iterator
from typing import Any, ClassVar

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, RegexValidator, validate_email
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from analyses.models.run import Frozen, Run
from analyses.periods import FIRST_YEAR, Period
from assets.models import Asset, Field, Record, UnitSystem
from assets.models.access import Visible, VisibleQuerySet
from assets.models.columns import Choice, Text

LONGEST_COMMENTARY = 1500


class Letterhead(models.Model):
    """What the operator puts on its reports. There is one at most."""

    operator = models.CharField(_("operator"), max_length=200, blank=True)
    prefix = models.CharField(
        _("prefix of document numbers"),
        max_length=20,
        default="IR",
        validators=[RegexValidator(r"\A[A-Za-z0-9][A-Za-z0-9-]*\Z", _("Use only letters, digits and hyphens."))],
    )
    logo_png = models.BinaryField(default=b"", blank=True)

    class Meta:
        verbose_name = _("letterhead")
        verbose_name_plural = _("letterheads")
        default_permissions = ("change",)

    def __str__(self) -> str:
        return self.operator

    @classmethod
    def current(cls) -> "Letterhead":
        return cls.objects.first() or cls(pk=1)


class Coverage(models.Model):
    """What a report is about, and how it reads. With neither a field nor an asset, it is about the whole fleet."""

    field = models.ForeignKey(Field, models.PROTECT, "+", verbose_name=_("field"), null=True, blank=True)
    asset = models.ForeignKey(Asset, models.PROTECT, "+", verbose_name=_("asset"), null=True, blank=True)
    language = Choice(_("language"), settings.LANGUAGES, required=True, default="en")
    units = Choice(_("units"), UnitSystem, required=True, default=UnitSystem.METRIC)
    with_sheets = models.BooleanField(_("with calculation sheets"), default=True)

    class Meta:
        abstract = True

    @classmethod
    def in_fields(cls, fields: Any) -> models.Q:
        return models.Q(asset__field__in=fields) | models.Q(asset=None, field__in=fields)

    @property
    def scope(self) -> str:
        return str(self.asset or self.field or _("Whole fleet"))

    @property
    def coverage(self) -> dict[str, Any]:
        return {column.name: getattr(self, column.name) for column in Coverage._meta.fields}

    def assets(self, user: Any = None) -> Any:
        assets = Asset.objects.visible_to(user)
        if self.asset_id:
            return assets.filter(pk=self.asset_id)
        return assets.filter(field=self.field_id) if self.field_id else assets

    def problems(self) -> Iterator[tuple[str, Any]]:
        if self.asset and self.field_id and self.asset.field_id != self.field_id:
            yield "field", _("The asset belongs to another field. Leave this empty.")


class ReportState(models.TextChoices):
    DRAFT = "draft", _("In draft")
    CHECKED = "checked", _("Checked")
    ISSUED = "issued", _("Issued")


class FrozenOnceIssued(VisibleQuerySet):
    def _refuse_issued(self) -> None:
        if self.filter(**{self.model.state_path: ReportState.ISSUED}).exists():
            raise Frozen

    def update(self, **values: Any) -> int:
        self._refuse_issued()
        return super().update(**values)

    def delete(self) -> tuple[int, dict[str, int]]:
        self._refuse_issued()
        return super().delete()


class Controlled(Visible):
    """A report, or a part of one: once that is issued, it is never edited or deleted."""

    state_path: ClassVar[str] = "state"

    objects: ClassVar[Any] = FrozenOnceIssued.as_manager()

    class Meta:
        abstract = True

    def save(self, *args: Any, **options: Any) -> None:
        type(self).objects.filter(pk=self.pk)._refuse_issued()
        super().save(*args, **options)

    def delete(self, *args: Any, **options: Any) -> tuple[int, dict[str, int]]:
        type(self).objects.filter(pk=self.pk)._refuse_issued()
        return super().delete(*args, **options)


def _signer() -> Any:
    return models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, "+", null=True, blank=True)


class Report(Coverage, Controlled):
    """One revision of one document. Unsaved, it describes a report that nobody is to sign."""

    uid = models.UUIDField(default=uuid.uuid4, unique=True, editable=False)
    number = models.CharField(_("document number"), max_length=40, blank=True)
    revision = models.PositiveSmallIntegerField(_("revision"), default=0)
    revision_reason = Text(_("reason for the revision"))
    starts_on = models.DateField(_("from"), null=True, blank=True)
    ends_on = models.DateField(_("to"), default=timezone.localdate)
    commentary = models.CharField(_("engineer's commentary"), max_length=LONGEST_COMMENTARY, blank=True)

    state = Choice(_("state"), ReportState, required=True, default=ReportState.DRAFT)
    # Each step keeps the account, if there was one, and the name as it was printed.
    prepared_by = _signer()
    prepared_name = Text(_("prepared by"))
    prepared_at = models.DateTimeField(null=True, blank=True)
    checked_by = _signer()
    checked_name = Text(_("checked by"))
    checked_at = models.DateTimeField(null=True, blank=True)
    issued_by = _signer()
    issued_name = Text(_("approved by"))
    issued_at = models.DateTimeField(null=True, blank=True)

    # Stands for all that the files say, so that nobody signs what they have not read.
    content_digest = models.CharField(max_length=64, blank=True)
    runs: Any = models.ManyToManyField(Run, "reports", blank=True)

    files: Any

    class Meta:
        verbose_name = _("report")
        verbose_name_plural = _("reports")
        ordering = ("-pk",)
        default_permissions = ("add", "view", "delete")
        permissions = (("check_report", "Can check report"), ("issue_report", "Can issue report"))
        constraints = (models.UniqueConstraint(name="one_report_per_revision", fields=("number", "revision")),)

    def __str__(self) -> str:
        return _("%(number)s rev. %(revision)s") % {"number": self.number, "revision": self.revision}

    @property
    def period(self) -> Period:
        return Period(self.starts_on, self.ends_on)

    def problems(self) -> Iterator[tuple[str, Any]]:
        yield from super().problems()
        if self.ends_on > timezone.localdate():
            yield "ends_on", _("This date is in the future.")
        if (self.starts_on or self.ends_on).year < FIRST_YEAR:
            yield "starts_on" if self.starts_on else "ends_on", _("Expected a date from 1900 on.")
        elif self.starts_on and self.starts_on > self.ends_on:
            yield "starts_on", _("The period cannot start after its end, %(day)s.") % {"day": self.ends_on}

    def clean(self) -> None:
        if problems := dict(self.problems()):
            raise ValidationError(problems)
        self.field = None if self.asset else self.field


class ReportFile(Controlled):
    state_path = "report__state"

    report = models.ForeignKey(Report, models.CASCADE, "files")
    file_format = models.CharField(max_length=4)
    file = models.FileField(upload_to="reports")
    size = models.PositiveBigIntegerField()
    sha256 = models.CharField(max_length=64)

    class Meta:
        ordering = ("file_format",)
        default_permissions = ()
        constraints = (models.UniqueConstraint(name="one_file_per_format", fields=("report", "file_format")),)

    def __str__(self) -> str:
        ending = "" if self.report.state == ReportState.ISSUED else f"-{self.report.state}"
        return f"{self.report.number}-rev{self.report.revision}{ending}.{self.file_format}"

    @classmethod
    def in_fields(cls, fields: Any) -> models.Q:
        return models.Q(report__in=Report.objects.filter(Report.in_fields(fields)))


class Every(models.TextChoices):
    MONTH = "month", _("Month")
    QUARTER = "quarter", _("Quarter")
    YEAR = "year", _("Year")


class ReportSchedule(Coverage, Record):
    kind_name = "report_schedules"
    key = ("name",)

    name = Text(_("name"), required=True, unique=True)
    every = Choice(_("every"), Every, required=True)
    starts_on = models.DateField(_("first period"), help_text=_("Any day in it."), default=timezone.localdate)
    wait_days = models.PositiveSmallIntegerField(
        _("days to wait"),
        default=0,
        validators=[MaxValueValidator(180)],
        help_text=_("After a period ends, so that its last surveys can be entered."),
    )
    recipients = Text(_("recipients"), _("E-mail addresses, parted by commas. Empty for no mail."), max_length=1000)
    paused = models.BooleanField(_("paused"), default=False)

    periods: Any

    class Meta:
        verbose_name = _("report schedule")
        verbose_name_plural = _("report schedules")
        ordering = ("name",)

    def __str__(self) -> str:
        return self.name

    @property
    def addresses(self) -> list[str]:
        return re.findall(r"[^\s,;]+", self.recipients)

    def problems(self) -> Iterator[tuple[str, Any]]:
        yield from super().problems()
        # A slip in the year must not draft hundreds of reports.
        if (
            self.starts_on
            and not (self.pk and self.periods.exists())
            and self.starts_on.year < timezone.localdate().year - 5
        ):
            yield "starts_on", _("A schedule can reach back five years at most.")
        for address in self.addresses:
            try:
                validate_email(address)
            except ValidationError:
                yield "recipients", _("“%(text)s” is not an e-mail address.") % {"text": address}


class ScheduledPeriod(models.Model):
    """A period that a schedule has drafted. It outlives a discarded draft, which is then not made again."""

    schedule = models.ForeignKey(ReportSchedule, models.CASCADE, "periods")
    ends_on = models.DateField()
    report = models.OneToOneField(Report, models.SET_NULL, related_name="scheduled", null=True)
    mail_is_due = models.BooleanField(default=False)

    class Meta:
        default_permissions = ()
        constraints = (models.UniqueConstraint(name="one_draft_per_period", fields=("schedule", "ends_on")),)

    def __str__(self) -> str:
        return str(self.ends_on)
