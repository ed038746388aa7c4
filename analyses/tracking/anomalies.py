"""Raises, follows, closes and reopens anomalies."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import CharField, OuterRef, Prefetch, Subquery, Value
from django.db.models.functions import Coalesce
from django.utils import timezone

from analyses.assessing import Assessed
from analyses.models import Anomaly, AnomalyEvent, Priority, Run
from analyses.models.anomaly import EventKind
from analyses.tracking.concerns import Concern, Place, concerns_of, grouping_m, more_pressing
from analyses.verdicts import Verdict
from assets.models import Finding

UNSETTLED = (Verdict.FAIL, Verdict.NOT_ASSESSABLE, Verdict.OUTSIDE_VALIDITY)


def track(assessed: Sequence[Assessed]) -> None:
    """Bring the anomalies of freshly recomputed assets into line with their findings and runs."""
    events = AnomalyEvent.objects.select_related("run").defer(*(f"run__{name}" for name in Run.WORKING))
    stored = Anomaly.objects.filter(asset__in=[each.facts.asset.pk for each in assessed]).order_by("pk")
    by_asset = defaultdict(list)
    for anomaly in stored.prefetch_related(Prefetch("events", events)):
        by_asset[anomaly.asset_id].append(_Case(anomaly, list(anomaly.events.all())))
    cases = [case for each in assessed for case in _follow(each, by_asset[each.facts.asset.pk])]
    for case in cases:
        if case.anomaly.pk and case.changed:
            case.anomaly.save()
    Anomaly.objects.bulk_create([case.anomaly for case in cases if not case.anomaly.pk])
    AnomalyEvent.objects.bulk_create(event for case in cases for event in case.new_events)


class _Case:
    """An anomaly with its history, while one recompute updates it."""

    def __init__(self, anomaly: Anomaly, events: list[AnomalyEvent]) -> None:
        self.anomaly, self.place = anomaly, Place.of_stretch(anomaly)
        self.findings = {event.finding_id for event in events if event.finding_id}
        self.runs = [event.run for event in events if event.run and event.kind == EventKind.FAILURE]
        self.new_events: list[AnomalyEvent] = []
        self.changed = self.matched = False

    def set(self, **values: Any) -> None:
        for name, value in values.items():
            self.changed |= getattr(self.anomaly, name) != value
            setattr(self.anomaly, name, value)

    def log(self, kind: str, day: date, **links: Any) -> None:
        self.new_events.append(AnomalyEvent(anomaly=self.anomaly, kind=kind, happened_on=day, **links))

    def follows(self, run: Run) -> bool:
        """A stretch keeps its anomaly when a survey splits it or moves its ends."""
        same_check = self.anomaly.check_name == run.check_name
        return same_check and (self.anomaly.subject == run.subject or self.place.gap_m(Place.of_run(run)) < 0)

    def take(self, concern: Concern, day: date) -> None:
        anomaly = self.anomaly
        found = [finding for finding in concern.findings if finding.pk not in self.findings]
        failed = [run for run in concern.runs if run not in self.runs]
        worst = max((run.utilisation or 0 for run in self.runs), default=-1)
        if anomaly.present is None:
            # Closed elsewhere and imported: only the dates tell what is new.
            returned = any(finding.inspected_on > (anomaly.closed_on or day) for finding in found)
        else:
            returned = not anomaly.present or bool(found) or any((run.utilisation or 0) > worst for run in failed)
        for finding in found:
            self.log(EventKind.FINDING, finding.inspected_on, finding=finding)
        for run in failed:
            self.log(EventKind.FAILURE, run.as_of_on, run=run)
        self.findings |= {finding.pk for finding in found}
        self.runs += failed
        if returned and anomaly.closed_on:
            self.log(EventKind.REOPENED, day)
            self.set(closed_on=None, closure_reason="")
        # An engineer may have lowered the priority: only news raises it again.
        if returned:
            self.set(priority=more_pressing(anomaly.priority, concern.priority))
        if found and self.place.axis == concern.place.axis:
            self.place = self.place.joined(concern.place)
            self.set(**self.place.columns())
        self.set(present=True)
        self.matched = True


def _follow(assessed: Assessed, cases: list[_Case]) -> list[_Case]:
    facts = assessed.facts
    for concern in concerns_of(assessed):
        case = _case_for(concern, cases, grouping_m(facts.thresholds.get(concern.kind, [])))
        if case is None:
            opened_on = min((finding.inspected_on for finding in concern.findings), default=facts.day)
            anomaly = Anomaly(
                asset_id=facts.asset.pk, priority=concern.priority, opened_on=opened_on, kind=concern.kind
            )
            vars(anomaly).update(concern.place.columns())
            if not concern.kind:
                anomaly.check_name, anomaly.subject = concern.runs[0].check_name, concern.runs[0].subject
            cases.append(case := _Case(anomaly, []))
        case.take(concern, facts.day)

    standing = {finding.pk for finding in facts.found.standing()}
    unsettled = [run for run in assessed.runs if run.verdict in UNSETTLED]
    for case in cases:
        if case.matched or not (case.findings or case.anomaly.check_name):
            continue
        # A check that can no longer be made has not shown that the failure is gone.
        lingers = bool(case.findings & standing) or any(
            case.follows(run) or (run.check_name, run.subject) == (case.anomaly.check_name, "asset")
            for run in unsettled
        )
        if not lingers and case.anomaly.present:
            case.log(EventKind.CLEARED, facts.day)
        if not lingers or case.findings & standing:
            case.set(present=lingers)
    return cases


def _case_for(concern: Concern, cases: list[_Case], within_m: float) -> _Case | None:
    if concern.kind:
        keys = {finding.pk for finding in concern.findings}
        alike = [case for case in cases if case.anomaly.kind == concern.kind]
        fitting = [case for case in alike if case.findings & keys]
        fitting = fitting or [case for case in alike if case.place.gap_m(concern.place) <= within_m]
    else:
        fitting = [case for case in cases if case.follows(concern.runs[0])]
    return min(
        fitting, key=lambda case: (case.anomaly.closed_on is not None, case.place.gap_m(concern.place)), default=None
    )


def open_on(anomalies: Any, day: date) -> Any:
    """Those that were open at the end of `day`. One that was reopened since keeps its closure only in its history."""
    if day >= timezone.localdate():
        return anomalies.filter(closed_on=None)
    turns = AnomalyEvent.objects.filter(
        anomaly=OuterRef("pk"), kind__in=(EventKind.CLOSED, EventKind.REOPENED), happened_on__lte=day
    )
    last_turn = Coalesce(Subquery(turns.order_by("-pk").values("kind")[:1]), Value(""), output_field=CharField())
    opened = anomalies.filter(opened_on__lte=day).exclude(closed_on__lte=day)
    return opened.alias(last_turn=last_turn).exclude(last_turn=EventKind.CLOSED)


def _allow(user: Any, permission: str) -> None:
    if user is not None and not user.has_perm(f"analyses.{permission}_anomaly"):
        raise PermissionDenied


@transaction.atomic
def raise_for(finding: Finding, user: Any = None) -> Anomaly:
    """Track a finding that reached no threshold. If it is tracked already, that anomaly is returned."""
    _allow(user, "add")
    if event := finding.anomaly_events.last():
        return event.anomaly
    anomaly = Anomaly.objects.create(
        asset=finding.asset,
        kind=finding.kind,
        priority=Priority.MEDIUM,
        owner=user,
        present=True,
        **Place.of_finding(finding).columns(),
    )
    anomaly.events.create(kind=EventKind.FINDING, happened_on=finding.inspected_on, finding=finding, user=user)
    return anomaly


@transaction.atomic
def close(anomaly: Anomaly, reason: str, user: Any = None) -> None:
    """Raises `ValidationError` without a reason. Closing changes no verdict."""
    _allow(user, "change")
    anomaly.closed_on, anomaly.closure_reason = timezone.localdate(), reason.strip()
    anomaly.clean_fields(exclude=["origin", "origin_row", "present"])
    anomaly.save()
    anomaly.events.create(
        kind=EventKind.CLOSED, happened_on=anomaly.closed_on, reason=anomaly.closure_reason, user=user
    )


@transaction.atomic
def reopen(anomaly: Anomaly, user: Any = None) -> None:
    _allow(user, "change")
    if anomaly.closed_on:
        anomaly.closed_on, anomaly.closure_reason = None, ""
        anomaly.save()
        anomaly.events.create(kind=EventKind.REOPENED, happened_on=timezone.localdate(), user=user)
