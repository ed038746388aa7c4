"""Places each asset on the risk matrix, and says why."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import Count, Exists, OuterRef
from django.utils import timezone

from analyses.methods.notices import Note, Notice, _
from analyses.models import Anomaly, Priority, RiskCell
from analyses.models.risk_cell import LIKELIHOODS, RiskLevel, usual_level
from analyses.standing import standing_of, with_standing
from analyses.status import AssetStatus
from analyses.tracking.anomalies import open_on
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


def placements(
    assets: Any, dues: list[Due] | None = None, day: date | None = None, fleet: Iterable[AssetStatus] = ()
) -> list[Placement]:
    """Of the assets that stand in the sea today, the highest risk first. `dues` spares finding them again.

    For a past `day`, give that day's `dues` and the status of the `fleet` then.
    """
    today, keys, matrix = day or timezone.localdate(), assets.values("pk"), risk_matrix()
    then = {status.asset.pk: status for status in fleet}
    overdue = Counter(due.asset.pk for due in (due_inspections(assets) if dues is None else dues) if due.due_on < today)
    anomalies = open_on(Anomaly.objects.filter(asset__in=keys), today).order_by().values_list("asset", "priority")
    open_counts = Counter({(key, priority): count for key, priority, count in anomalies.annotate(Count("pk"))})
    struck = DamageRecord.objects.filter(asset__in=keys).exclude(occurred_on__gt=today)
    damage = dict(struck.order_by().values_list("asset").annotate(Count("pk")))
    rows = with_standing(assets).select_related("assessment").prefetch_related("service_changes")
    rows = rows.annotate(
        inspected=Exists(Inspection.objects.filter(asset=OuterRef("pk"), inspected_on__lte=today)),
    )
    placed = []
    for asset in rows:
        if asset.status_on(today) not in (Status.REMOVED, Status.PLANNED):
            reasons = [
                _from_verdict(asset, then.get(asset.pk)),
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


def _from_verdict(asset: Any, then: AssetStatus | None) -> tuple[int, Note]:
    passed = [line.run for line in then.lines if line.run.verdict == Verdict.PASS] if then else None
    match (then.standing if then else standing_of(asset)).counts_as:
        case Verdict.FAIL:
            return 4, FAILS()
        case Verdict.PASS if any(
            each.indicative or (each.utilisation or 0) > NEAR_LIMIT for each in passed or [asset.assessment]
        ):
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
