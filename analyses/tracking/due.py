"""When each asset is next to be inspected, and why."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from django.db import models
from django.db.models import Exists, Max, Min, OuterRef
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from analyses.checking import DAYS_IN_YEAR
from analyses.models import Run, TriageRow
from analyses.models.triage import CALLED_FOR, due_after
from assets.models import DamageRecord, Finding, Inspection, Pipeline, Programme, Status
from assets.models.inspection import SurveyType

# A tool's odometer and a diver's tape do not end exactly where the drawings do.
WHOLE_SHARE = 0.95
# Beyond this no plan is made, and a date would suggest a precision that a life does not have.
FURTHEST_YEARS = 100
# The surveys that would see what a storm has done.
OUTSIDE_SURVEYS = ("after_storm", "rov", "diver", "sonar")
# The surveys that cannot see what shortens a life, and so do not put off the next look at it.
BLIND_SURVEYS = ("cathodic_protection", "sonar")
ALSO_BLIND_TO = {"corrosion": ("rov", "after_storm"), "chain_life": ("hull",)}


class Basis(models.TextChoices):
    PROGRAMME = "programme", _("Programme")
    FIRST = "first_survey", _("Programme: no survey of this type yet")
    LIFE = "remaining_life", _("Half the remaining life")
    EXPIRY = "result_expires", _("A result expires")
    STORM = "storm", _("After a storm")
    TRIAGE = "storm_triage", _("Storm triage")
    PLANNED = "planned", _("Planned")


@dataclass(frozen=True)
class Due:
    asset: Any
    due_on: date
    basis: str
    survey_type: str = ""
    last_on: date | None = None
    # The check whose life or expiry sets the date.
    check_name: str = ""
    planned: Inspection | None = None

    @property
    def is_overdue(self) -> bool:
        return self.due_on < timezone.localdate()


def due_inspections(assets: Any, day: date | None = None, runs: Iterable[Run] | None = None) -> list[Due]:
    """Every date that falls to these assets, soonest first, in a fixed number of queries.

    For a past `day`, give that day's `runs`: the stored ones are today's.
    """
    today, keys = day or timezone.localdate(), assets.values("pk")
    standing = {
        asset.pk: asset
        for asset in assets.prefetch_related("service_changes")
        if asset.status_on(today) != Status.REMOVED
    }
    history = _History(keys, today)
    dues = [*_by_programme(keys, standing, history, today), *_by_runs(_run_dates(keys, runs), standing, history, today)]
    dues += _by_triage(keys, standing, history, today)
    # A plan that meets a programme is shown on the programme's line; any other has a line of its own.
    shown = {due.planned for due in dues}
    for plan in (plan for plans in history.plans.values() for plan in plans):
        if plan.asset_id in standing and plan.planned_on and plan not in shown:
            basis = Basis.STORM if plan.storm_id else Basis.PLANNED
            dues.append(Due(standing[plan.asset_id], plan.planned_on, basis.value, plan.survey_type, planned=plan))
    return sorted(dues, key=lambda due: (due.due_on, due.asset.code, due.survey_type))


class _History:
    """The last survey of each type that covered a whole asset, and what is planned."""

    def __init__(self, keys: Any, today: date) -> None:
        lines = Pipeline.objects.filter(pk__in=keys).order_by()
        ends = lines.values_list("pk", "length_m").annotate(Min("sections__kp_start_m"), Max("sections__kp_end_m"))
        self.extents = {key: (low or 0, max(high or 0, (low or 0) + (length or 0))) for key, length, low, high in ends}
        self.last: dict[int, dict[str, date]] = defaultdict(dict)
        self.plans: dict[int, list[Inspection]] = defaultdict(list)
        # An undone import leaves an inspection behind only to hold the findings that it withdrew.
        emptied = ~Exists(Finding.objects.filter(inspection=OuterRef("pk"), withdrawn_reason=""))
        undone = models.Q(emptied, origin__kind=Finding.kind_name, origin__undone_at__isnull=False)
        surveys = Inspection.objects.filter(asset__in=keys).exclude(undone)
        for survey in surveys.select_related("assigned_to").order_by("planned_on"):
            if survey.inspected_on is None or survey.inspected_on > today:
                self.plans[survey.asset_id] += [survey] if survey.planned_on else []
            elif self.is_whole(survey):
                known = self.last[survey.asset_id]
                for survey_type in {
                    survey.survey_type,
                    SurveyType.AFTER_STORM if survey.storm_id else survey.survey_type,
                }:
                    known[survey_type] = max(survey.inspected_on, known.get(survey_type, date.min))

    def is_whole(self, survey: Inspection) -> bool:
        if survey.bottom_z_m is not None or survey.top_z_m is not None:
            return False
        if survey.asset_id not in self.extents:
            return survey.kp_start_m is None and survey.kp_end_m is None
        low, high = self.extents[survey.asset_id]
        start = low if survey.kp_start_m is None else max(survey.kp_start_m, low)
        end = high if survey.kp_end_m is None else min(survey.kp_end_m, high)
        return high <= low or end - start >= WHOLE_SHARE * (high - low)

    def plan_for(self, key: int, survey_type: str) -> Inspection | None:
        """A plan that a storm called for keeps its own date."""
        plans = (plan for plan in self.plans[key] if not plan.storm_id or survey_type == SurveyType.AFTER_STORM)
        return next((plan for plan in plans if plan.survey_type == survey_type and self.is_whole(plan)), None)


def years_after(day: date, years: float) -> date:
    """Whole years keep the day of the month."""
    if years == int(years) and (day.month, day.day) != (2, 29):
        return day.replace(year=day.year + int(years))
    return day + timedelta(days=int(years * DAYS_IN_YEAR))


def _by_programme(keys: Any, standing: dict[int, Any], history: _History, today: date) -> Iterator[Due]:
    struck = DamageRecord.objects.filter(models.Q(storm__isnull=False) | models.Q(cause="storm_loads"), asset__in=keys)
    struck_on = dict(struck.exclude(occurred_on__gt=today).order_by().values_list("asset").annotate(Max("occurred_on")))
    for programme in Programme.objects.filter(asset__in=keys):
        if (asset := standing.get(programme.asset_id)) is None:
            continue
        survey_type, interval = programme.survey_type, programme.interval_years
        last_on = history.last[asset.pk].get(survey_type)
        if survey_type == SurveyType.AFTER_STORM:
            if not struck_on.get(asset.pk) or (last_on and last_on >= struck_on[asset.pk]):
                continue
            due_on, basis = years_after(struck_on[asset.pk], interval), Basis.STORM
        elif last_on:
            due_on, basis = years_after(last_on, interval), Basis.PROGRAMME
        else:
            # With no date to count from, nothing says that it can wait.
            from_installation = asset.installed_on and years_after(asset.installed_on, interval)
            due_on, basis = programme.first_due_on or from_installation or today - timedelta(days=1), Basis.FIRST
        yield Due(asset, due_on, basis.value, survey_type, last_on, planned=history.plan_for(asset.pk, survey_type))


def _by_triage(keys: Any, standing: dict[int, Any], history: _History, today: date) -> Iterator[Due]:
    """What the latest ranking of a real storm called for, until a survey has seen the whole asset since."""
    rows = TriageRow.objects.filter(asset__in=keys, triage__is_history=True, triage__storm__scenario="")
    called = rows.filter(urgency__in=CALLED_FOR, passed_on__lte=today).order_by()
    soonest: dict[int, Due] = {}
    for key, passed_on, urgency, rules in called.values_list("asset", "passed_on", "urgency", "triage__rules"):
        last_on = max(filter(None, map(history.last[key].get, OUTSIDE_SURVEYS)), default=None)
        seen = (last_on and last_on > passed_on) or history.last[key].get(SurveyType.AFTER_STORM) == passed_on
        due_on = due_after(passed_on, urgency, rules)
        if key in standing and not seen and (key not in soonest or due_on < soonest[key].due_on):
            plan = history.plan_for(key, survey_type := SurveyType.AFTER_STORM.value)
            soonest[key] = Due(standing[key], due_on, Basis.TRIAGE.value, survey_type, last_on, planned=plan)
    yield from soonest.values()


def _run_dates(keys: Any, runs: Iterable[Run] | None) -> Iterable[tuple[Any, ...]]:
    """For each asset and check, the first end of life, expiry and day of reckoning."""
    names = ("end_of_life_on", "valid_until_on", "as_of_on")
    if runs is None:
        stored = Run.objects.filter(result__asset__in=keys).exclude(verdict="not_applicable").order_by()
        dated = stored.exclude(end_of_life_on=None, valid_until_on=None).values_list("asset", "check_name")
        return dated.annotate(*(Min(name) for name in names))
    groups = defaultdict(list)
    for run in runs:
        if run.verdict != "not_applicable" and (run.end_of_life_on or run.valid_until_on):
            groups[run.asset_id, run.check_name].append([getattr(run, name) for name in names])
    return [
        (*key, *(min(filter(None, days), default=None) for days in zip(*rows, strict=True)))
        for key, rows in groups.items()
    ]


def _by_runs(run_dates: Iterable[Any], standing: dict[int, Any], history: _History, today: date) -> Iterator[Due]:
    for key, check_name, ends_on, expires_on, as_of_on in run_dates:
        if (asset := standing.get(key)) is None:
            continue
        blind = (*BLIND_SURVEYS, *ALSO_BLIND_TO.get(check_name, ()))
        last_on = max((day for kind, day in history.last[key].items() if kind not in blind), default=None)
        dates = [(expires_on, Basis.EXPIRY)] if expires_on else []
        if ends_on:
            # Counted from the last look at it, so that recomputing never puts the date off.
            since = min(last_on or asset.installed_on or as_of_on, ends_on)
            dates.append((since + (ends_on - since) / 2, Basis.LIFE))
        due_on, basis = min(dates)
        if due_on.year - today.year <= FURTHEST_YEARS:
            yield Due(asset, due_on, basis.value, last_on=last_on, check_name=check_name)
