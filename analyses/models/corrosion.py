"""What became of each defect of a survey, and engineers' corrections to the matching of two surveys."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from django.db import connection, models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from analyses.verdicts import Verdict
from assets.models import Asset, Finding, Inspection, Record
from assets.models.access import Visible
from assets.models.columns import Choice


class MatchStatus(models.TextChoices):
    MATCHED = "matched", _("Matched")
    DOUBTFUL = "doubtful", _("Doubtful")
    NEW = "new", _("New defect")
    NOT_COMPARED = "not_compared", _("Not compared")


class DefectState(models.TextChoices):
    FAIL = "fail", Verdict.FAIL.label
    NOT_ASSESSABLE = "not_assessable", Verdict.NOT_ASSESSABLE.label
    OUTSIDE_VALIDITY = "outside_validity", Verdict.OUTSIDE_VALIDITY.label
    PASS = "pass", Verdict.PASS.label
    OVERDUE = "overdue", _("Inspection overdue")
    REPAIRED = "repaired", _("Repaired")


def _figure(label: Any) -> "models.FloatField[Any, Any]":
    return models.FloatField(label, null=True, blank=True)


class DefectResult(Visible):
    """One defect in the latest run of its survey. The rows are replaced whenever that run is."""

    field_path = "asset__field"

    run = models.ForeignKey("Run", models.CASCADE, "defects")
    asset = models.ForeignKey(Asset, models.CASCADE, "defect_results", verbose_name=_("asset"))
    inspection = models.ForeignKey(Inspection, models.CASCADE, "defect_results", verbose_name=_("inspection"))
    finding = models.ForeignKey(Finding, models.CASCADE, "results", verbose_name=_("finding"))
    urgency = models.PositiveIntegerField(_("urgency"))
    state = Choice(_("state at the survey"), DefectState)
    kp_m = _figure(_("KP"))
    depth_percent = _figure(_("depth, %"))
    group_size = models.PositiveIntegerField(_("in its group"), null=True, blank=True)
    # Taken alone and as measured, which is how vendors report it.
    burst_pressure_pa = _figure(_("burst pressure alone"))
    safe_pressure_pa = _figure(_("safe pressure"))
    erf = _figure(_("ERF"))
    erf_as_measured = _figure(_("ERF without tolerance"))
    match_status = Choice(_("against the run before"), MatchStatus)
    annual_depth_growth_m = _figure(_("growth each year"))
    end_of_life_on = models.DateField(_("end of life"), null=True, blank=True)
    next_inspection_on = models.DateField(_("inspect by"), null=True, blank=True)

    class Meta:
        verbose_name = _("defect result")
        verbose_name_plural = _("defect results")
        ordering = ("urgency", "pk")
        default_permissions = ()
        indexes = (models.Index(fields=("urgency",)),)

    def __str__(self) -> str:
        return str(self.finding)

    @staticmethod
    def state_today() -> models.Case:
        """A pass lapses on the day after its next inspection is due, and is a failure from the end of its life."""
        today, standing = timezone.localdate(), models.Q(state__in=(DefectState.PASS, DefectState.OUTSIDE_VALIDITY))
        return models.Case(
            models.When(end_of_life_on__lte=today, then=models.Value(DefectState.FAIL.value)),
            models.When(standing, next_inspection_on__lt=today, then=models.Value(DefectState.OVERDUE.value)),
            default="state",
            output_field=models.CharField(),
        )

    @classmethod
    def store(cls, columns: Mapping[str, Sequence[Any]]) -> None:
        """Rows given column by column. Making a model of each would take ten times as long."""
        names = ", ".join(map(connection.ops.quote_name, columns))
        statement = f"INSERT INTO {cls._meta.db_table} ({names}) VALUES ({', '.join(['%s'] * len(columns))})"
        with connection.cursor() as cursor:
            cursor.executemany(statement, list(zip(*columns.values(), strict=True)))


class DefectMatch(Record):
    """An engineer's decision on which earlier defect a later one is. It overrides the automatic matching."""

    kind_name = "defect_matches"
    key = ("finding", "earlier_inspection")
    field_path = "finding__asset__field"
    asset_path = "finding__asset"

    finding = models.ForeignKey(Finding, models.PROTECT, "matches", verbose_name=_("finding"))
    earlier_inspection = models.ForeignKey(Inspection, models.PROTECT, "+", verbose_name=_("earlier run"))
    earlier_finding = models.ForeignKey(
        Finding,
        models.PROTECT,
        "+",
        verbose_name=_("the same defect in that run"),
        null=True,
        blank=True,
        help_text=_("Empty if the defect is new."),
    )

    class Meta:
        verbose_name = _("corrected match")
        verbose_name_plural = _("corrected matches")
        ordering = ("-pk",)

    def __str__(self) -> str:
        return str(self.finding)

    def problems(self) -> Iterator[tuple[str, Any]]:
        later, run, earlier = map(self.linked, ("finding", "earlier_inspection", "earlier_finding"))
        for column, finding in (("finding", later), ("earlier_finding", earlier)):
            if finding and finding.kind != "metal_loss":
                yield column, _("Only metal loss is matched between runs.")
        if (
            later
            and run
            and not (run.asset_id == later.asset_id and (run.inspected_on or later.inspected_on) < later.inspected_on)
        ):
            yield "earlier_inspection", _("Choose an earlier run of the same line.")
        if earlier and run and earlier.inspection_id != run.pk:
            yield "earlier_finding", _("This finding belongs to another run.")
