"""What follows a ranking: inspections, and the damage that is then found."""

from collections.abc import Iterable
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from analyses.models import Triage, TriageRow, Urgency
from analyses.models.triage import due_after
from analyses.triage.concern import AFTERMATH
from analyses.triage.tracks import Passage
from assets.models import DamageRecord, Inspection, Status
from assets.models.inspection import SurveyType

# Causes that do not rule a storm out.
STORM_CAUSES = ("", "unknown", "other", "storm_loads", "mudslide", "scour", "natural_force", "platform_damage")


def unplanned(ranking: Triage, user: Any) -> list[TriageRow]:
    """From the top: the assets that still stand and have no inspection for this storm."""
    rows = ranking.rows.visible_to(user).exclude(urgency="").exclude(asset__inspections__storm=ranking.storm_id)
    rows = rows.exclude(asset__removed_on__lte=timezone.localdate())
    rows = rows.exclude(asset__status=Status.REMOVED, asset__removed_on=None).defer("reasons", "gaps", "cautions")
    # Reported damage comes first even on an asset that has no position, and so no rank.
    return sorted(rows, key=lambda row: row.urgency != Urgency.INSPECT_FIRST)


@transaction.atomic
def plan_inspections(
    ranking: Triage, count: int, user: Any = None, planned_on: date | None = None, assigned_to: Any = None
) -> list[Inspection]:
    """For the next `count` assets. Each is planned for the last day that its class allows, unless a day is given."""
    return Inspection.objects.bulk_create(
        Inspection(
            asset_id=row.asset_id,
            survey_type=SurveyType.AFTER_STORM,
            storm=ranking.storm,
            planned_on=planned_on or max(due_after(row.passed_on, row.urgency, ranking.rules), timezone.localdate()),
            assigned_to=assigned_to,
            source=f"{ranking.storm}, {ranking}"[:200],
        )
        for row in unplanned(ranking, user)[:count]
    )


def unlinked_damage(ranking: Triage, user: Any) -> Any:
    """Records that name no storm, from the days of this one or soon after, and not of an asset that it missed."""
    first_day, last_day = Passage.of(ranking.track).days
    records = DamageRecord.objects.visible_to(user).filter(storm=None, cause__in=STORM_CAUSES)
    met = Q(asset=None) | Q(asset__in=ranking.rows.exclude(significant_wave_height_m=0).values("asset"))
    records = records.filter(met, occurred_on__range=(first_day, last_day + AFTERMATH)).exclude(offshore=False)
    return records.select_related("asset") if ranking.is_history else records.none()


def link_damage(ranking: Triage, keys: Iterable[int], user: Any) -> int:
    return unlinked_damage(ranking, user).filter(pk__in=keys).update(storm=ranking.storm)
