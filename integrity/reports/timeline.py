"""What has happened to an asset, by date."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import Any, NamedTuple

from django.db.models import Count, Min, Q
from django.utils.translation import gettext as _

from analyses.methods.chart import Axis
from analyses.models import Run
from analyses.models.triage import Urgency
from analyses.verdicts import Standing, worst
from assets.models import Storm
from integrity.documents import blocks as b
from integrity.reports.tracking import columns, record_link
from integrity.reports.words import admin_url


class Moment(NamedTuple):
    day: date
    lane: str
    what: b.Cell
    verdict: str = ""


def moments(asset: Any, user: Any) -> list[Moment]:
    """Of the kinds that `user` may view, the latest first."""
    kinds = {
        "assets.view_inspection": _inspections,
        "assets.view_storm": _storms,
        "assets.view_damagerecord": _damage,
        "assets.view_repair": _repairs,
        "analyses.view_run": _runs,
    }
    found = [moment for permission, of in kinds.items() if user.has_perm(permission) for moment in of(asset)]
    found += [Moment(asset.installed_on, _("Installed"), "")] if asset.installed_on else []
    return sorted(found, key=lambda moment: moment.day, reverse=True)


def timeline_table(found: list[Moment]) -> b.Table:
    rows = [[each.day, each.lane, each.what] for each in found]
    return b.Table(_("Timeline"), columns({_("Date"): 1, _("What"): 1, _("Detail"): 4}), rows, _("None."), 100)


def timeline_lanes(found: list[Moment]) -> b.Lanes:
    lanes: dict[str, list[b.Mark]] = defaultdict(list)
    for each in reversed(found if len({each.day for each in found}) > 1 else []):
        lanes[each.lane].append(b.Mark(each.day, verdict=each.verdict))
    return b.Lanes(_("Timeline"), Axis(""), dict(lanes))


def _inspections(asset: Any) -> Iterator[Moment]:
    for each in asset.inspections.all():
        link = record_link(each, each.get_survey_type_display() or _("Type not given"))
        if each.inspected_on:
            yield Moment(each.inspected_on, _("Inspection"), link)
        elif each.planned_on:
            yield Moment(each.planned_on, _("Planned inspection"), link, "not_applicable")


def _storms(asset: Any) -> Iterator[Moment]:
    """A storm with no date of its own takes that of the first damage that it did."""
    struck = dict(asset.damage.exclude(storm=None).order_by().values_list("storm").annotate(Min("occurred_on")))
    felt = asset.triage_rows.filter(triage__is_history=True).exclude(urgency__in=("", Urgency.ROUTINE))
    passed = dict(felt.values_list("triage__storm", "passed_on"))
    ours = Q(pk__in=[*struck, *passed]) | Q(pk__in=asset.inspections.values("storm"))
    for storm in Storm.objects.filter(ours, scenario=""):
        if day := passed.get(storm.pk) or storm.began_on or struck.get(storm.pk):
            yield Moment(day, _("Storm"), record_link(storm), "outside_validity")


def _damage(asset: Any) -> Iterator[Moment]:
    for each in asset.damage.exclude(occurred_on=None):
        about = ", ".join(filter(None, (each.get_cause_display(), each.when)))
        yield Moment(each.occurred_on, _("Damage"), record_link(each, about), "fail")


def _repairs(asset: Any) -> Iterator[Moment]:
    for each in asset.repairs.all():
        about = ", ".join(filter(None, (each.get_kind_display(), each.location, each.stretch)))
        yield Moment(each.repaired_on, _("Repair"), record_link(each, about))


def _runs(asset: Any) -> Iterator[Moment]:
    by_day: dict[date, dict[str, int]] = defaultdict(dict)
    runs = Run.objects.filter(asset=asset, beside=None).order_by().values_list("as_of_on", "verdict")
    for day, verdict, count in runs.annotate(Count("pk")):
        by_day[day][verdict] = count
    for day, counts in by_day.items():
        listing = admin_url(Run, "changelist", asset=asset.pk, as_of_on=day)
        link = b.Link(_("Runs: %(count)s") % {"count": sum(counts.values())}, listing)
        yield Moment(day, _("Runs"), b.Inline("", [link, Standing(worst(counts))]), worst(counts))
