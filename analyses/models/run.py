"""Stored calculations, and which of them are current."""

from typing import Any, ClassVar, NoReturn

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from analyses.methods.notices import Note
from analyses.verdicts import Verdict, worst
from assets.models import Asset, Finding
from assets.models.access import Visible, VisibleQuerySet
from assets.models.columns import Choice
from assets.postgresql.ordering import OrderedJSON


class Frozen(Exception):
    """A stored run, or an issued report, is never edited or deleted."""


class RunQuerySet(VisibleQuerySet):
    def update(self, **values: Any) -> NoReturn:
        raise Frozen

    def delete(self) -> NoReturn:
        raise Frozen


class MethodEdition(models.Model):
    """The equations, limits and labels of one version of a method, so that its runs can be read once it is gone."""

    method = models.CharField(max_length=60)
    version = models.PositiveIntegerField()
    working = OrderedJSON()
    labels = OrderedJSON()

    class Meta:
        constraints = (models.UniqueConstraint(name="one_edition_per_version", fields=("method", "version")),)
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.method} {self.version}"


class Run(Visible):
    """One check of one subject, in codes and SI numbers. docs/architecture.md describes the JSON columns."""

    field_path = "asset__field"

    asset = models.ForeignKey(Asset, models.PROTECT, "runs", verbose_name=_("asset"))
    # Set on a calculation that is only shown beside another, and has no say in the verdict.
    beside = models.ForeignKey("self", models.PROTECT, "companions", null=True, blank=True)
    check_name = models.CharField(_("check"), max_length=60)
    subject = models.CharField(_("subject"), max_length=200)
    label = models.JSONField(default=list)
    method = models.CharField(_("method"), max_length=60, blank=True)
    method_version = models.PositiveIntegerField(null=True, blank=True)
    fingerprint = models.CharField(max_length=32)

    verdict = Choice(_("verdict"), Verdict)
    utilisation = models.FloatField(_("utilisation"), null=True, blank=True)
    indicative = models.BooleanField(_("indicative"), default=False)
    as_of_on = models.DateField(_("as of"))
    valid_until_on = models.DateField(_("valid until"), null=True, blank=True)
    end_of_life_on = models.DateField(_("end of life"), null=True, blank=True)
    computed_at = models.DateTimeField(_("computed at"), default=timezone.now)
    computed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, "+", null=True, blank=True)

    notes = models.JSONField(default=list)
    # The names of the criteria that it fails.
    unmet = models.JSONField(default=list)
    gaps = models.JSONField(default=list)
    cases = OrderedJSON(default=list)
    inputs = OrderedJSON(default=dict)
    origins = OrderedJSON(default=dict)
    records = OrderedJSON(default=dict)
    outputs = OrderedJSON(default=dict)
    intermediates = OrderedJSON(default=dict)
    derived = OrderedJSON(default=dict)

    # What a list of runs need not load.
    WORKING = ("cases", "inputs", "origins", "records", "outputs", "intermediates", "derived")

    objects: ClassVar[Any] = RunQuerySet.as_manager()

    class Meta:
        verbose_name = _("run")
        verbose_name_plural = _("runs")
        ordering = ("-pk",)
        default_permissions = ("add", "view")

    def __str__(self) -> str:
        return _("Run %(number)s") % {"number": self.pk}

    def save(self, *args: Any, **options: Any) -> None:
        if not self._state.adding:
            raise Frozen
        super().save(*args, **options)

    def delete(self, *args: Any, **options: Any) -> NoReturn:
        raise Frozen

    @property
    def missing(self) -> list[str]:
        return list(dict.fromkeys(gap["column"] for gap in self.gaps))

    def add_note(self, note: Note, at_best: str = "") -> None:
        """While the run is being made: say something, and hold its verdict down to `at_best` if that is given."""
        if note.stored() not in self.notes:
            self.notes.append(note.stored())
        if at_best := at_best or (Verdict.OUTSIDE_VALIDITY.value if note.outside_validity else ""):
            self.verdict = worst([self.verdict, str(at_best)])


class Citation(models.Model):
    """A finding that a run used. It can then be withdrawn, but no longer deleted."""

    run = models.ForeignKey(Run, models.PROTECT, "citations")
    finding = models.ForeignKey(Finding, models.PROTECT, "citations")

    class Meta:
        verbose_name = _("use in a run")
        verbose_name_plural = _("uses in runs")
        default_permissions = ()

    def __str__(self) -> str:
        return _("Run %(number)s") % {"number": self.run_id}


class Assessment(Visible):
    """An asset's last recompute: its worst verdict, and the revisions that it read."""

    field_path = "asset__field"

    asset = models.OneToOneField(Asset, models.CASCADE, primary_key=True, related_name="assessment")
    asset_revision = models.PositiveBigIntegerField()
    field_revision = models.PositiveBigIntegerField()
    # Stands for the versions of the checks and methods.
    engine = models.CharField(max_length=32)
    assessed_at = models.DateTimeField()
    # The last day before a run expires or a dated record takes effect.
    valid_until_on = models.DateField(null=True, blank=True)
    verdict = Choice(_("verdict"), Verdict)
    utilisation = models.FloatField(null=True, blank=True)
    indicative = models.BooleanField(default=False)
    end_of_life_on = models.DateField(null=True, blank=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.verdict


class Result(Visible):
    """The current run of one check on one subject."""

    field_path = "asset__field"

    asset = models.ForeignKey(Asset, models.CASCADE, "results", verbose_name=_("asset"))
    run = models.OneToOneField(Run, models.PROTECT, related_name="result")
    # The subject may have been renamed since its run.
    label = models.JSONField(default=list)

    class Meta:
        verbose_name = _("verdict")
        verbose_name_plural = _("verdicts")
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.run)
