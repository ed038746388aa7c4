"""Places each asset on the risk matrix, and says why."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.db.models import Count, Exists, OuterRef
from django.utils import timezone

from analyses.methods.notices import Note, Notice, _
from analyses.models import Anomaly, Priority, RiskCell
from analyses.models.risk_cell import LIKELIHOODS, RiskLevel, usual_level
from analyses.standing import standing_of, with_standing
from analyses.tracking.due import Due, due_inspections
from analyses.verdicts import Verdict
from assets.models import DamageRecord, Inspection, Status
from assets.models.asset import Consequence

NEAR_LIMIT = 0.9

FAILS = Notice("risk_fails", _("A check fails"))
UNKNOWN = Notice("risk_unknown", _("A verdict is stale, not assessable or outside validity"))
UNCHECKED = Notice("risk_unchecked", _("No check applies, so none has passed"))
NARROW = Notice("risk_narrow", _("It passes narrowly, or on assumed values"))
PASSES = Notice("risk_passes", _("Every check passes"))
URGENT = Notice("risk_urgent", _("Open anomalies that are urgent: {count}"))
OPEN = Notice("risk_open", _("Open anomalies of high or medium priority: {count}"))
OVERDUE = Notice("risk_overdue", _("Overdue inspections: {count}"))
NEVER_INSPECTED = Notice("risk_never_inspected", _("No inspection is on record"))
DAMAGED = Notice("risk_damaged", _("Records of past damage: {count}"))


@dataclass(frozen=True)
class Placement:
    asset: Any
    # Each reason with its points. Their sum, up to 5, is the likelihood.
    reasons: list[tuple[int, Note]]
    likelihood: int
    # The highest, if the asset has none on record.
    consequence_class: str
    level: str


def risk_matrix() -> dict[tuple[int, str], str]:
    usual = {
        (likelihood, name): usual_level(likelihood, name) for likelihood in LIKELIHOODS for name in Consequence.values
    }
    return usual | {(cell.likelihood, cell.consequence_class): cell.level for cell in RiskCell.objects.all()}


def placements(assets: Any, dues: list[Due] | None = None) -> list[Placement]:
    """Of the assets that stand in the sea today, the highest risk first. `dues` spares finding them again."""
    today, keys, matrix = timezone.localdate(), assets.values("pk"), risk_matrix()
    overdue = Counter(due.asset.pk for due in (due_inspections(assets) if dues is None else dues) if due.is_overdue)
    anomalies = Anomaly.objects.filter(asset__in=keys, closed_on=None).order_by().values_list("asset", "priority")
    open_counts = Counter({(key, priority): count for key, priority, count in anomalies.annotate(Count("pk"))})
    damage = dict(DamageRecord.objects.filter(asset__in=keys).order_by().values_list("asset").annotate(Count("pk")))
    rows = with_standing(assets).select_related("assessment").prefetch_related("service_changes")
    rows = rows.annotate(
        inspected=Exists(Inspection.objects.filter(asset=OuterRef("pk"), inspected_on__isnull=False)),
    )
    placed = []
    for asset in rows:
        if asset.status_on(today) not in (Status.REMOVED, Status.PLANNED):
            reasons = [
                _from_verdict(asset),
                *_additions(asset, open_counts, overdue[asset.pk], damage.get(asset.pk, 0)),
            ]
            likelihood = min(sum(points for points, _reason in reasons), max(LIKELIHOODS))
            consequence = asset.consequence_class or Consequence.VERY_HIGH.value
            placed.append(Placement(asset, reasons, likelihood, consequence, matrix[likelihood, consequence]))
    return sorted(placed, key=_highest_first)


def _highest_first(placement: Placement) -> tuple[int, int, str]:
    return (
        RiskLevel.values.index(placement.level),
        -sum(points for points, _ in placement.reasons),
        placement.asset.code,
    )


def _from_verdict(asset: Any) -> tuple[int, Note]:
    match standing_of(asset).counts_as:
        case Verdict.FAIL:
            return 4, FAILS()
        case Verdict.PASS if asset.assessment.indicative or (asset.assessment.utilisation or 0) > NEAR_LIMIT:
            return 2, NARROW()
        case Verdict.PASS:
            return 1, PASSES()
        case Verdict.NOT_APPLICABLE:
            return 2, UNCHECKED()
    return 3, UNKNOWN()


def _additions(asset: Any, open_counts: Counter[Any], overdue: int, damage: int) -> Iterator[tuple[int, Note]]:
    if urgent := open_counts[asset.pk, Priority.URGENT.value]:
        yield 4, URGENT(count=urgent)
    if others := open_counts[asset.pk, Priority.HIGH.value] + open_counts[asset.pk, Priority.MEDIUM.value]:
        yield 1, OPEN(count=others)
    if overdue:
        yield 1, OVERDUE(count=overdue)
    elif not asset.inspected:
        yield 1, NEVER_INSPECTED()
    if damage:
        yield 1, DAMAGED(count=damage)
