"""Tables of findings, anomalies, due dates and risk, for pages, files and commands alike."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from django.db.models import Case, F, OuterRef, Subquery, When
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from analyses.models import Action, Anomaly, Priority
from analyses.models.risk_cell import LIKELIHOODS, RiskLevel
from analyses.tracking.due import Basis, Due
from analyses.tracking.risk import Placement, risk_matrix
from assets.as_found import AsFound, day_of
from assets.models import Finding, Inspection, Repair
from assets.models.asset import Consequence
from assets.models.finding_kinds import MEASURES
from assets.models.inspection import SurveyType
from integrity.documents import blocks as b
from integrity.reports.values import value_cell
from integrity.reports.words import admin_url, asset_link, check_title, worded

# Priorities and levels of risk borrow the verdicts' colours.
TINTS = {"urgent": "fail", "very_high": "fail", "high": "outside_validity", "medium": "not_assessable"}
PRIORITY_RANK = Case(*(When(priority=name, then=rank) for rank, name in enumerate(Priority.values)))
PRESSING_ORDER = (Case(When(closed_on=None, then=0), default=1), PRIORITY_RANK, F("opened_on"), F("pk"))


def columns(widths: dict[Any, float]) -> list[b.Column]:
    return [b.Column(heading, width=width) for heading, width in widths.items()]


def record_link(record: Any, text: str = "") -> b.Link:
    return b.Link(text or str(record), admin_url(type(record), "change", record.pk))


def measured(finding: Finding) -> b.Cell:
    fields: list[Any] = [Finding._meta.get_field(name) for name in MEASURES[finding.kind]]
    known = [(each, value) for each in fields if (value := getattr(finding, each.name)) not in (None, "")][:4]
    return b.Inline("", [b.Inline(str(each.verbose_name), [value_cell(each, value)]) for each, value in known])


def findings_table(title: str, findings: Iterable[Finding], empty: str = "", most: int = 500) -> b.Table:
    rows = [
        [record_link(each, each.get_kind_display()), each.place, each.inspected_on, measured(each)] for each in findings
    ]
    return b.Table(
        title, columns({_("Finding"): 2, _("Place"): 3, _("Inspected on"): 1.6, _("Measured"): 5}), rows, empty, most
    )


def as_found_tables(found: AsFound) -> list[b.Block]:
    ended = [
        [
            record_link(finding),
            finding.inspected_on,
            _("Repaired") if isinstance(event, Repair) else _("Surveyed again"),
            record_link(event, day_of(event).isoformat()),
        ]
        for finding, event in found.ended_by.items()
    ]
    headings = columns({_("Finding"): 4, _("Inspected on"): 1.5, _("Why"): 2, _("When"): 1.5})
    return [
        findings_table(_("Findings that stand"), found.standing(), _("None.")),
        b.Table(_("Findings that no longer stand"), headings, ended, most=500),
    ]


def priority_cell(anomaly: Anomaly) -> b.Cell:
    return b.Tinted(anomaly.get_priority_display(), TINTS.get(anomaly.priority, "not_applicable"))


def anomaly_state(anomaly: Anomaly) -> str:
    if anomaly.closed_on:
        return _("Closed, condition remains") if anomaly.present else _("Closed")
    return _("Open, condition gone") if anomaly.present is False else _("Open")


def anomaly_link(anomaly: Anomaly) -> b.Link:
    return b.Link(str(anomaly), reverse("anomaly", args=[anomaly.pk]))


def most_pressing_first(anomalies: Any) -> Any:
    """With `next_action_on`, the date of the first action that is still to do."""
    to_do = Action.objects.filter(anomaly=OuterRef("pk"), done_on=None).order_by("due_on")
    return anomalies.annotate(next_action_on=Subquery(to_do.values("due_on")[:1])).order_by(*PRESSING_ORDER)


def due_cell(day: Any) -> b.Cell:
    return b.Tinted(day, "fail") if day and day < timezone.localdate() else day


def anomalies_table(title: str, anomalies: Iterable[Any], empty: str = "", with_asset: bool = True) -> b.Table:
    """Of anomalies from `most_pressing_first`, with their asset and owner loaded."""
    widths = {_("Asset"): 1.6, _("Anomaly"): 3, _("Place"): 2.6, _("Priority"): 1.9, _("State"): 1.6}
    widths |= {_("Opened on"): 1.5, _("Owner"): 1.4, _("Next action"): 1.5}
    rows = [
        [
            *(asset_link(each.asset), anomaly_link(each), each.place, priority_cell(each), anomaly_state(each)),
            *(each.opened_on, each.owner and str(each.owner), due_cell(each.next_action_on)),
        ]
        for each in anomalies
    ]
    first = 0 if with_asset else 1
    return b.Table(title, columns(widths)[first:], [row[first:] for row in rows], empty)


def due_basis(due: Due) -> str:
    basis, check = str(Basis(due.basis).label), check_title(due.check_name).lower()
    return basis if check in basis else f"{basis}: {check}"


def _plan_cell(due: Due, may_plan: bool) -> b.Cell:
    if plan := due.planned:
        return record_link(plan, ", ".join(map(str, filter(None, (plan.planned_on, plan.assigned_to)))))
    start = {"asset": due.asset.pk, "survey_type": due.survey_type, "planned_on": max(due.due_on, timezone.localdate())}
    return b.Link(_("Plan it"), admin_url(Inspection, "add", **start)) if may_plan else None


def due_table(title: str, dues: Sequence[Due], may_plan: bool = False, empty: str = "") -> b.Table:
    widths = {_("Asset"): 2, _("Due on"): 1.5, _("Days overdue"): 1.2, _("Survey type"): 2, _("Why"): 3.4}
    widths |= {_("Last survey"): 1.5, _("Planned for"): 2.2}
    rows = [
        [
            asset_link(due.asset),
            due_cell(due.due_on),
            (timezone.localdate() - due.due_on).days if due.is_overdue else "",
            str(SurveyType(due.survey_type).label) if due.survey_type else None,
            due_basis(due),
            due.last_on,
            _plan_cell(due, may_plan),
        ]
        for due in dues
    ]
    return b.Table(title, columns(widths), rows, empty)


def level_cell(level: str, cell: b.Cell = None) -> b.Cell:
    return b.Tinted(str(RiskLevel(level).label) if cell is None else cell, TINTS.get(level, "pass"))


def matrix_table(placed: Sequence[Placement], url: Callable[[int, str], str] = lambda *cell: "") -> b.Table:
    return matrix_of(Counter((each.likelihood, each.consequence_class) for each in placed), url)


def matrix_of(counts: Counter[tuple[int, str]], url: Callable[[int, str], str]) -> b.Table:
    matrix = risk_matrix()

    def cell(likelihood: int, consequence: str) -> b.Cell:
        count, level = counts[likelihood, consequence], matrix[likelihood, consequence]
        number = b.Link(str(count), url(likelihood, consequence)) if count else "·"
        return level_cell(level, [number, b.Aside(str(RiskLevel(level).label))])

    rows = [
        [f"{likelihood} {LIKELIHOODS[likelihood]}", *(cell(likelihood, name) for name in Consequence.values)]
        for likelihood in reversed(LIKELIHOODS)
    ]
    headings = [_("Likelihood ↓ Consequence →"), *Consequence.labels]
    return b.Table(_("Assets on the risk matrix"), [b.Column(str(heading)) for heading in headings], rows)


def risk_reasons(placement: Placement) -> list[str]:
    reasons = [f"{worded(note)} (+{points})" for points, note in placement.reasons]
    if not placement.asset.consequence_class:
        reasons.append(_("The consequence is not on record, so it is taken as the highest"))
    return reasons


def risk_row(each: Placement) -> list[b.Cell]:
    consequence = str(Consequence(each.consequence_class).label)
    return [asset_link(each.asset), level_cell(each.level), each.likelihood, consequence, risk_reasons(each)]


def risk_table(title: str, placed: Sequence[Placement]) -> b.Table:
    rows = b.Rows(placed, risk_row)
    widths = {_("Asset"): 2, _("Risk"): 2, _("Likelihood"): 1.6, _("Consequence"): 1.8, _("Reasons"): 6}
    return b.Table(title, columns(widths), rows, _("None."), most=500)
