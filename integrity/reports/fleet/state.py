"""Where the assets stood at a period's end. Gathered a batch at a time, so that a large fleet fits in memory."""

import hashlib
import sys
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from datetime import date
from functools import cache
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from analyses.editions import Edition, edition_of
from analyses.missing import MissingData
from analyses.models import Report, ReportState, Run
from analyses.models.risk_cell import RiskLevel
from analyses.recompute import Progress
from analyses.status import AssetStatus, Line, fleet_status
from analyses.tracking.due import Due, due_inspections
from analyses.tracking.risk import Placement, placements
from analyses.verdicts import RANK, Standing, Verdict
from assets.models import Asset
from assets.models.record import batches
from integrity.documents import blocks as b
from integrity.reports.words import label_text, reasons

BATCH = 200
# A fleet with more assets is a large one, whose PDF details only the worst of those that need attention.
LARGE_FLEET, MOST_DETAILED = 150, 25
# A smaller change of utilisation is not news.
NOTABLE_CHANGE = 0.05


class Entry(NamedTuple):
    """What the tables need of one run."""

    asset: Asset
    check_name: str
    subject: str
    label: str
    standing: Standing
    utilisation: float | None
    remarks: str
    indicative: bool
    end_of_life_on: date | None
    method: str
    run_id: int | None


class Change(NamedTuple):
    """`before` is None for a new check, and `now` for one that is no longer made."""

    before: Entry | None
    now: Entry | None


@dataclass
class AssetState:
    asset: Asset
    standing: Standing
    status: str
    entries: list[Entry]
    due: Due | None = None
    placement: Placement | None = None

    @property
    def governing(self) -> Entry | None:
        return min(self.entries, key=worst_first, default=None)


def worst_first(entry: Entry) -> tuple[int, float]:
    return RANK[entry.standing.counts_as], -(entry.utilisation or 0)


def was_computed(run: Run) -> bool:
    return run.method_version is not None and (run.verdict != Verdict.NOT_ASSESSABLE or run.utilisation is not None)


def asset_cell(asset: Asset) -> b.Link:
    return b.Link(code_of(asset), f"#asset-{asset.pk}")


def code_of(asset: Asset) -> str:
    return _("%(name)s (example)") % {"name": asset.code} if asset.is_example else asset.code


def previous_report(report: Report, user: Any = None) -> Report | None:
    """The last one issued on the same assets for an earlier day."""
    issued = Report.objects.visible_to(user).filter(state=ReportState.ISSUED, field=report.field, asset=report.asset)
    return issued.filter(ends_on__lt=report.ends_on).order_by("-ends_on", "-issued_at").first()


class State:
    def __init__(self, report: Report, user: Any = None, progress: Progress | None = None) -> None:
        self.report, self.user, self.period, self.day = report, user, report.period, report.ends_on
        self.assets, self.previous = report.assets(user), previous_report(report, user)
        self.fleet: dict[int, AssetState] = {}
        self.dues: list[Due] = []
        self.changes: list[Change] = []
        self.missing = MissingData()
        self.editions: dict[tuple[str, int | None], Edition] = {}
        self.checks_made: set[str] = set()
        self.runs_digest = hashlib.sha256()
        # With their runs, for the pages of single assets and the calculation sheets.
        self.detailed: list[AssetStatus] = []
        self._fields: dict[int | None, Any] = {}

        keys = list(self.assets.order_by("code").values_list("pk", flat=True))
        self.is_large = len(keys) > LARGE_FLEET
        for batch in batches(keys, BATCH):
            self._gather(Asset.objects.filter(pk__in=batch))
            if progress:
                progress(len(self.fleet), len(keys))
        self.dues.sort(key=lambda due: due.due_on)
        self.entries = [entry for each in self.fleet.values() for entry in each.entries]
        self.counts = Counter(each.standing.counts_as for each in self.fleet.values())
        self.stale = sum(each.standing.verdict == Verdict.STALE for each in self.fleet.values())
        self.overdue = [due for due in self.dues if due.due_on < self.day]

    def needs_attention(self, each: AssetState) -> bool:
        late = each.due is not None and each.due.due_on < self.day
        at_risk = each.placement is not None and each.placement.level == RiskLevel.VERY_HIGH
        return late or at_risk or each.standing.counts_as not in (Verdict.PASS, Verdict.NOT_APPLICABLE)

    def by_urgency(self, key: int) -> tuple[int, int, float]:
        each = self.fleet[key]
        level = RiskLevel.values.index(each.placement.level) if each.placement else len(RiskLevel)
        return RANK[each.standing.counts_as], level, worst_first(each.governing)[1] if each.governing else 0

    def _gather(self, assets: Any) -> None:
        # Only a report that is kept needs its runs kept.
        statuses = fleet_status(assets, self.day, keep=self.report.pk is not None)
        service = {each.pk: each.status_on(self.day) for each in assets.prefetch_related("service_changes")}
        for status in statuses:
            asset, entries = status.asset, [self._entry(status.asset, line) for line in status.lines]
            asset.field = self._fields.setdefault(asset.field_id, asset.field)
            self.fleet[asset.pk] = AssetState(asset, status.standing, service[asset.pk], entries)
        dues = due_inspections(assets, self.day, [line.run for status in statuses for line in status.lines])
        for due in dues:
            each = self.fleet[due.asset.pk]
            self.dues.append(replace(due, asset=each.asset))
            each.due = each.due or self.dues[-1]
        for placement in placements(assets, dues, self.day, statuses):
            each = self.fleet[placement.asset.pk]
            each.placement = replace(placement, asset=each.asset)
        if self.previous:
            self._compare(self.previous, [status.asset.pk for status in statuses])
        self.detailed += statuses
        if self.is_large:
            needy = (each for each in self.detailed if self.needs_attention(self.fleet[each.asset.pk]))
            self.detailed = sorted(needy, key=lambda each: self.by_urgency(each.asset.pk))[:MOST_DETAILED]

    def _entry(self, asset: Asset, line: Line) -> Entry:
        run = line.run
        self.runs_digest.update(f"{run.fingerprint}{tuple(line.standing)}".encode())
        if run.verdict == Verdict.NOT_ASSESSABLE:
            self.missing.add(asset.pk, run.gaps)
        if was_computed(run):
            self.checks_made.add(run.check_name)
            if (run.method, run.method_version) not in self.editions and (edition := edition_of(run)):
                self.editions[run.method, run.method_version] = edition
        return _slim(asset, line, " ".join(reasons(run)))

    def _compare(self, previous: Report, keys: list[int]) -> None:
        earlier: dict[int, dict[tuple[str, str], Run]] = defaultdict(dict)
        for run in previous.runs.filter(asset__in=keys).defer(*Run.WORKING).order_by("pk"):
            earlier[run.asset_id][run.check_name, run.subject] = run
        for each in map(self.fleet.__getitem__, keys):
            before = {
                key: _slim(each.asset, Line(run, run.label, Standing(run.verdict)))
                for key, run in earlier[each.asset.pk].items()
            }
            pairs = [Change(before.pop((now.check_name, now.subject), None), now) for now in each.entries]
            self.changes += [*filter(_is_news, pairs), *(Change(gone, None) for gone in before.values())]


@cache
def _one_of_each(standing: Standing) -> Standing:
    return standing


def _slim(asset: Asset, line: Line, remarks: str = "") -> Entry:
    run, shared = line.run, sys.intern
    names = shared(run.check_name), shared(run.subject), shared(label_text(line.label))
    figures = run.utilisation, shared(remarks), run.indicative, run.end_of_life_on
    return Entry._make((asset, *names, _one_of_each(line.standing), *figures, shared(run.method), run.pk))


def _is_news(change: Change) -> bool:
    before, now = change
    if before is None or now is None or before.standing != now.standing:
        return True
    return abs((before.utilisation or 0) - (now.utilisation or 0)) >= NOTABLE_CHANGE
