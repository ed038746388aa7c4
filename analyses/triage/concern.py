"""What, besides the load, makes one asset more pressing than another: its condition and its consequence."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any

from django.db.models import Exists, OuterRef, Q

from analyses.checking import Facts
from analyses.methods.notices import Note, Notice, _
from analyses.models import Anomaly
from assets.as_found import load_as_found
from assets.models import DamageRecord, Finding, Inspection, Storm

# A line can have tens of thousands of these, so its facts are loaded without them.
IN_LINE_KINDS = ("metal_loss", "dent")
# The kinds of finding that are faults, as against readings.
FAULTS = (
    *(*IN_LINE_KINDS, "crack", "weld_flaw", "free_span", "displacement", "scour", "coating_loss", "leak"),
    *("loose_clamp", "lost_clamp", "flooded_compartment", "chain_wear", "lost_line"),
)
# Damage and leaks that turn up this soon after a storm are put down to it.
AFTERMATH = timedelta(days=30)

DAMAGE = Notice("triage_damage", _("Damage is reported from this storm."))
LEAK = Notice("triage_leak", _("A leak is reported."))
OPEN_FINDING = Notice("triage_open_finding", _("It has an open finding."))
EARLIER_DAMAGE = Notice("triage_earlier_damage", _("An earlier storm damaged it."))
MUDSLIDE = Notice("triage_mudslide", _("It lies in a mudslide area."))
MANNED = Notice("triage_manned", _("The platform is manned."))
OIL = Notice("triage_oil", _("It carries oil."))


@dataclass
class Concern:
    reported: list[Note] = field(default_factory=list)
    weakened: list[Note] = field(default_factory=list)


def concerns(facts: Sequence[Facts], storm: Storm, days: tuple[date, date]) -> dict[int, Concern]:
    """Of assets that were all loaded as of one day."""
    keys, day = [each.asset.pk for each in facts], facts[0].day
    damage, reported = DamageRecord.objects.filter(asset__in=keys), Q(storm=storm)
    leaks, found = Finding.objects.filter(asset__in=keys, kind="leak", withdrawn_reason=""), Q(inspection__storm=storm)
    if not storm.scenario:
        reported |= Q(storm=None, occurred_on__range=days)
        found |= Q(inspection__inspected_on__range=(day, day + AFTERMATH))
    before = Q(occurred_on__lt=day) | (Q(occurred_on=None) & ~Q(storm__began_on__gt=day))
    earlier = damage.filter(Q(storm__isnull=False) | Q(cause__in=("storm_loads", "mudslide")), before).exclude(reported)
    anomalies = Anomaly.objects.filter(asset__in=keys, check_name="", opened_on__lte=day).exclude(closed_on__lte=day)
    damaged, leaking, struck, flagged = (
        set(rows.order_by().values_list("asset", flat=True))
        for rows in (damage.filter(reported), leaks.filter(found), earlier, anomalies)
    )
    flagged |= _corroded_or_dented([each for each in facts if each.asset.kind == "pipeline"], day)
    result: dict[int, Concern] = defaultdict(Concern)
    for each in facts:
        key, faults = each.asset.pk, {finding.kind for finding in each.found.standing(*FAULTS)}
        reports = ((DAMAGE, key in damaged), (LEAK, key in leaking or "leak" in faults))
        weaknesses = (
            (OPEN_FINDING, faults or key in flagged),
            (EARLIER_DAMAGE, key in struck),
            (MUDSLIDE, each.asset.in_mudslide_area),
        )
        result[key] = Concern(*([notice() for notice, holds in group if holds] for group in (reports, weaknesses)))
    return result


def _corroded_or_dented(lines: Sequence[Facts], day: date) -> set[int]:
    """A line's defects are loaded only if a repair or a later survey may have removed them all."""
    defects = Finding.objects.filter(inspection=OuterRef("pk"), kind__in=IN_LINE_KINDS, withdrawn_reason="")
    surveys = Inspection.objects.filter(asset__in=[each.asset.pk for each in lines], inspected_on__lte=day)
    last_seen = dict(surveys.filter(Exists(defects)).order_by("inspected_on").values_list("asset", "inspected_on"))
    doubtful = []
    for each in lines:
        if seen_on := last_seen.get(each.asset.pk):
            later = (survey for survey in each.found.inspections if survey.inspected_on > seen_on)
            if each.found.repairs or any(set(IN_LINE_KINDS) & set(survey.covered_kinds) for survey in later):
                doubtful.append(each.asset.pk)
    cleared = {key for key, found in load_as_found(doubtful, day).items() if not found.standing(*IN_LINE_KINDS)}
    return last_seen.keys() - cleared


def consequence_of(asset: Any) -> tuple[str, list[Note]]:
    """The name of its setting, and why if that is the highest."""
    platform, product = (asset, "") if asset.kind == "platform" else (None, asset.product)
    if asset.kind == "riser":
        platform, product = asset.on_platform, product or (asset.of_pipeline and asset.of_pipeline.product)
    if platform and platform.manned:
        return "high_consequence", [MANNED()]
    if product in ("oil", "oil_and_gas"):
        return "high_consequence", [OIL()]
    return "low_consequence" if product in ("water", "other") else "medium_consequence", []
