"""What waits for a user today. It is worked out once, and kept until any record behind it changes."""

from collections import Counter
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.core.cache import cache
from django.db.models import Count, F, Max, Sum
from django.utils import timezone

from analyses.assessing import digest, engine_signature
from analyses.missing import Missing, MissingData
from analyses.models import Action, Anomaly, Assessment, Result, RiskCell
from analyses.standing import with_standing
from analyses.tracking.due import Due, due_inspections
from analyses.tracking.risk import placements
from analyses.verdicts import Standing, Verdict
from assets.models import Asset, AssetKind, Field, Import, Programme
from assets.models.access import is_limited

SOON_DAYS = 90
MOST_LISTED = 6


@dataclass
class Workload:
    stamp: str
    made_at: datetime
    # A stale failure is counted under both words, as in the lists.
    assets: Counter[str]
    checks: Counter[str]
    overdue: int
    due_soon: int
    first_due: list[Due]
    anomalies: int
    unowned: int
    late_actions: int
    # Keys of `Action` and of `Result`.
    first_actions: list[int]
    worst: list[int]
    shortest_lives: list[int]
    risks: Counter[tuple[int, str]]
    missing: list[Missing]


def stamp_of_records() -> str:
    """A few quick sums, one of which moves with any write that the workload rests on."""
    marks = [
        timezone.localdate(),
        [engine_signature(kind) for kind in AssetKind.values],
        *(model.objects.aggregate(Count("pk"), Sum("revision")) for model in (Asset, Field)),
        Assessment.objects.aggregate(Max("assessed_at")),
        Import.objects.aggregate(Max("imported_at")),
    ]
    for model in (Anomaly, Action, Programme, RiskCell):
        marks += [model.objects.count(), model.history.aggregate(Max("history_date"))]
    return digest([*marks, Asset.objects.aggregate(Max("pk")), Asset.history.aggregate(Max("history_date"))])


def _cache_key(user: Any) -> str:
    fields = sorted(user.profile.fields.values_list("pk", flat=True)) if is_limited(user) else None
    return f"workload:{digest([fields, list(Workload.__annotations__)])}"


def last_workload(user: Any) -> Workload | None:
    """It still holds if its stamp is that of the records."""
    return cache.get(_cache_key(user))


def work_out(user: Any, stamp: str) -> Workload:
    """`stamp` is read before the records, so that an edit made meanwhile leaves the result out of date."""
    today, assets = timezone.localdate(), Asset.objects.visible_to(user)
    results = Result.objects.visible_to(user).order_by()
    dues = due_inspections(assets)
    anomalies = Anomaly.objects.visible_to(user).filter(closed_on=None)
    late_actions = Action.objects.visible_to(user).filter(done_on=None, due_on__lt=today)
    failing = results.filter(run__verdict=Verdict.FAIL).order_by(F("run__utilisation").desc(nulls_last=True))
    gaps = results.filter(run__verdict=Verdict.NOT_ASSESSABLE).values_list("asset", "run__gaps")
    workload = Workload(
        stamp=stamp,
        made_at=timezone.now(),
        assets=_by_verdict(with_standing(assets)),
        checks=_by_verdict(with_standing(results, "asset", "run__verdict")),
        overdue=sum(due.due_on < today for due in dues),
        due_soon=sum((due.due_on - today).days <= SOON_DAYS for due in dues),
        first_due=[due for due in dues[:MOST_LISTED] if (due.due_on - today).days <= SOON_DAYS],
        anomalies=anomalies.count(),
        unowned=anomalies.filter(owner=None).count(),
        late_actions=late_actions.count(),
        first_actions=list(late_actions.values_list("pk", flat=True)[:MOST_LISTED]),
        worst=_first_of_each_asset(failing),
        shortest_lives=_first_of_each_asset(results.exclude(run__end_of_life_on=None).order_by("run__end_of_life_on")),
        risks=Counter((each.likelihood, each.consequence_class) for each in placements(assets, dues)),
        missing=MissingData(gaps.iterator()).ranked()[:MOST_LISTED],
    )
    cache.set(_cache_key(user), workload, None)
    return workload


def _by_verdict(rows: Any) -> Counter[str]:
    counts: Counter[str] = Counter()
    for now, last, count in rows.order_by().values_list("verdict_now", "last_verdict").annotate(Count("pk")):
        counts.update(dict.fromkeys({now, Standing(now, last).counts_as}, count))
    return counts


def _first_of_each_asset(results: Any) -> list[int]:
    first: dict[int, int] = {}
    for asset, key in results.values_list("asset", "pk")[: 200 * MOST_LISTED]:
        first.setdefault(asset, key)
    return list(first.values())[:MOST_LISTED]
