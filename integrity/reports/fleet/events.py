"""The chapters on what happened in the period, and on what is to be done in the next."""

from collections import Counter
from datetime import date
from typing import Any

from django.db.models import Count, Max, Q
from django.utils.translation import gettext as _

from analyses.models import Action, Anomaly, AnomalyEvent, Priority
from analyses.models.anomaly import EventKind
from analyses.models.triage import CALLED_FOR, TriageRow
from analyses.tracking.anomalies import open_on
from analyses.tracking.due import Due
from analyses.verdicts import RANK, Verdict
from assets.models import DamageRecord, Inspection, Repair, ServiceChange, Storm
from assets.models.inspection import SurveyType
from assets.models.record import PROVENANCE
from integrity.documents import blocks as b
from integrity.reports import tracking
from integrity.reports.fleet.state import Change, State, asset_cell
from integrity.reports.sheet import utilisation
from integrity.reports.tracking import columns
from integrity.reports.values import value_cell
from integrity.reports.words import check_title

MOST_ROWS = 100


def _table(title: str, widths: Any, items: Any, row: Any, tab: str = "") -> b.Table:
    headings = columns(widths) if isinstance(widths, dict) else widths
    return b.Table(title, headings, b.Rows(items, row), _("None in this period."), MOST_ROWS, tab=tab or title)


def _counts(title: str, heading: str, rows: dict[Any, Counter[str]], kinds: dict[str, str]) -> b.Bars:
    """`kinds` gives the label of each colour."""
    headings = [b.Column(name) for name in (heading, *kinds.values())]
    cells = [[str(name), *(counts[kind] for kind in kinds)] for name, counts in rows.items() if counts.total()]
    return b.Bars(b.Table(title, headings, cells), list(kinds))


def changes(state: State) -> b.Part:
    def of(model: Any, column: str) -> list[Any]:
        dated = model.objects.filter(asset__in=state.assets.values("pk"), **state.period.lookup(column))
        return list(dated.order_by(column, "pk"))

    def repair(each: Repair) -> list[b.Cell]:
        place = ", ".join(filter(None, (each.location, each.stretch)))
        asset = asset_cell(state.fleet[each.asset_id].asset)
        return [asset, each.repaired_on, each.get_kind_display(), place, each.contractor, each.cost_usd]

    def service(each: ServiceChange) -> list[b.Cell]:
        asset = asset_cell(state.fleet[each.asset_id].asset)
        return [asset, each.effective_on, each.get_status_display(), each.operating_pressure_pa, each.reason]

    of_repairs = columns({_("Asset"): 2, _("Date"): 1, _("Repair"): 2, _("Place"): 3, _("Contractor"): 0})
    of_service = columns({_("Asset"): 2, _("Date"): 1, _("Status"): 2})
    of_service += [b.Column(_("Pressure"), "operating_pressure_pa"), b.Column(_("Reason"), width=3)]
    blocks = [
        *_verdict_changes(state),
        _table(_("Repairs"), [*of_repairs, b.Column(_("Cost"), "cost_usd", 0)], of(Repair, "repaired_on"), repair),
        _table(_("Service changes"), of_service, of(ServiceChange, "effective_on"), service),
    ]
    return b.Part(_("What changed"), blocks, anchor="changes", new_page=True)


def since_previous(state: State) -> b.Text:
    if not state.previous:
        return b.Text(_("No earlier report on these assets has been issued, so there are no verdicts to compare."))
    failing = [
        [side is not None and side.standing.counts_as == Verdict.FAIL for side in each] for each in state.changes
    ]
    words = _(
        "Since %(report)s, which showed the state on %(day)s. Checks that now fail: %(worse)s. That no longer do: "
        "%(better)s."
    )
    values = {"report": state.previous, "day": state.previous.ends_on}
    values |= {"worse": failing.count([False, True]), "better": failing.count([True, False])}
    return b.Text(words % values)


def _verdict_changes(state: State) -> list[b.Block]:
    if not state.previous:
        return [since_previous(state)]

    def row(change: Change) -> list[b.Cell]:
        either: Any = change.now or change.before
        return [
            *(asset_cell(either.asset), check_title(either.check_name), either.label),
            *(
                change.before.standing if change.before else _("New check"),
                change.now.standing if change.now else _("No longer made"),
            ),
            *(utilisation(side and side.utilisation) for side in change),
        ]

    def worst_first(change: Change) -> list[int]:
        before, now = (RANK[side.standing.counts_as] if side else len(RANK) for side in change)
        return [min(before, now), now, -before]

    widths = {_("Asset"): 2, _("Check"): 2, _("Subject"): 3, _("Before"): 2, _("Now"): 2}
    widths |= {_("Utilisation before"): 1, _("Utilisation now"): 1}
    listed = sorted(state.changes, key=worst_first)
    return [
        since_previous(state),
        _table(_("Verdicts and utilisations that changed"), widths, listed, row, _("Changes")),
    ]


class Events:
    """Only the dates of events count: what was done after the period's end is still to do."""

    def __init__(self, state: State) -> None:
        self.state, self.day = state, state.day
        keys, period, day = state.assets.values("pk"), state.period, state.day

        waiting = Q(planned_on__lte=day) & (Q(inspected_on=None) | Q(inspected_on__gt=day))
        surveys = Inspection.objects.filter(asset__in=keys).filter(
            Q(**period.lookup("planned_on")) | Q(**period.lookup("inspected_on")) | waiting
        )
        counted = surveys.annotate(found=Count("findings", filter=Q(findings__withdrawn_reason="")))
        self.inspections = sorted(counted.order_by("pk"), key=lambda each: self.done_on(each) or each.planned_on)

        anomalies = Anomaly.objects.filter(asset__in=keys, opened_on__lte=day)
        self.open = set(open_on(anomalies, day).values_list("pk", flat=True))
        closures = AnomalyEvent.objects.filter(anomaly__in=anomalies, kind=EventKind.CLOSED, happened_on__lte=day)
        self.closures: dict[int, Any] = {
            key: rest for key, *rest in closures.values_list("anomaly", "happened_on", "reason")
        }
        closed = anomalies.filter(closed_on__lte=day).values_list("pk", "closed_on", "closure_reason")
        self.closures |= {key: rest for key, *rest in closed}
        self.closed = {key for key, (on, _why) in self.closures.items() if key not in self.open and period.holds(on)}
        listed = self.open | self.closed
        self.anomalies = [
            each
            for each in anomalies.defer(*PROVENANCE, "uid").prefetch_related("owner").iterator(2000)
            if each.pk in listed
        ]
        priorities = Priority.values
        self.anomalies.sort(key=lambda each: (each.pk in self.closed, priorities.index(each.priority), each.pk))
        self.opened = sum(period.holds(each.opened_on) for each in self.anomalies)

        actions = Action.objects.filter(anomaly__in=anomalies).exclude(done_on__lte=day)
        self.actions = list(actions.select_related("anomaly", "owner"))
        self.late_actions = [each for each in self.actions if each.due_on < day]

        self.damage = self._damage_records()
        self.failures = list(self.damage.select_related("storm").order_by("-occurred_on", "pk"))

    def _damage_records(self) -> Any:
        """Those on lines that are not registered belong to their field, or else to the whole fleet."""
        state, report = self.state, self.state.report
        ours = Q(asset__in=state.assets.values("pk"))
        if not report.asset:
            ours |= Q(asset=None, field=report.field) if report.field else Q(asset=None)
        dated = Q(**state.period.lookup("occurred_on")) | (Q() if state.period.starts_on else Q(occurred_on=None))
        return DamageRecord.objects.visible_to(state.user).filter(ours, dated)

    def done_on(self, survey: Inspection) -> date | None:
        return survey.inspected_on if survey.inspected_on and survey.inspected_on <= self.day else None

    def asset(self, key: int) -> b.Link:
        return asset_cell(self.state.fleet[key].asset)

    def late(self, day: date | None) -> b.Cell:
        return b.Tinted(day, "fail") if day and day < self.day else day

    def headlines(self) -> list[b.Tile]:
        return [
            b.Tile(_("Inspections done"), sum(self.state.period.holds(each.inspected_on) for each in self.inspections)),
            b.Tile(_("Inspections overdue"), len(self.state.overdue)),
            b.Tile(_("Anomalies opened"), self.opened),
            b.Tile(_("Anomalies closed"), len(self.closed)),
            b.Tile(_("Open anomalies"), len(self.open)),
            b.Tile(_("Damage records"), len(self.failures)),
        ]

    def parts(self) -> list[b.Part]:
        return [
            b.Part(_("Inspections"), self._inspections(), anchor="inspections"),
            b.Part(_("Anomalies"), self._anomalies(), anchor="anomalies"),
            b.Part(_("Failures and storms"), [*self._storms(), self._failures()], anchor="failures"),
        ]

    def _inspections(self) -> list[b.Block]:
        kinds = {"fail": _("Not done"), "outside_validity": _("Done late"), "pass": _("Done as planned")}
        kinds["not_applicable"] = _("Done, with no plan")

        def outcome(each: Inspection) -> str:
            if not (done_on := self.done_on(each)):
                return "fail"
            if not each.planned_on:
                return "not_applicable"
            return "outside_validity" if done_on > each.planned_on else "pass"

        def row(each: Any) -> list[b.Cell]:
            done_on = self.done_on(each)
            return [
                *(self.asset(each.asset_id), each.get_survey_type_display() or None, each.planned_on, done_on),
                b.Tinted(kinds[outcome(each)], outcome(each)),
                *((each.found, each.contractor) if done_on else (None, "")),
            ]

        by_type: dict[Any, Counter[str]] = {}
        for each in self.inspections:
            by_type.setdefault(each.get_survey_type_display() or _("Type not given"), Counter())[outcome(each)] += 1
        planned = [each for each in self.inspections if self.state.period.holds(each.planned_on)]
        words = _(
            "Planned for the period: %(planned)s, of which done: %(done)s. Overdue at its end, by plan or "
            "programme: %(late)s."
        )
        values = {"planned": len(planned), "done": sum(bool(self.done_on(each)) for each in planned)}
        widths = {_("Asset"): 2, _("Survey type"): 2, _("Planned for"): 1, _("Done on"): 1, _("Outcome"): 2}
        widths |= {_("Findings"): 1, _("Contractor"): 0}
        return [
            b.Text(words % (values | {"late": len(self.state.overdue)})),
            _counts(_("Done against planned"), _("Survey type"), by_type, kinds),
            _table(_("Inspections"), widths, self.inspections, row),
        ]

    def _anomalies(self) -> list[b.Block]:
        kinds = {"fail": _("Overdue"), "not_assessable": _("Open"), "pass": _("Closed")}
        next_action = {each.anomaly_id: each.due_on for each in reversed(self.actions)}

        def outcome(each: Anomaly) -> str:
            if each.pk in self.closed:
                return "pass"
            return "fail" if next_action.get(each.pk, self.day) < self.day else "not_assessable"

        def row(each: Anomaly) -> list[b.Cell]:
            closed_on, why = self.closures[each.pk] if each.pk in self.closed else (None, "")
            return [
                *(self.asset(each.asset_id), str(each), each.place, tracking.priority_cell(each), kinds[outcome(each)]),
                *(each.opened_on, closed_on, self.late(next_action.get(each.pk)), str(each.owner or ""), why),
            ]

        by_priority: dict[Any, Counter[str]] = {label: Counter() for label in map(str, Priority.labels)}
        for each in self.anomalies:
            by_priority[each.get_priority_display()][outcome(each)] += 1
        words = _(
            "Opened in the period: %(opened)s. Closed: %(closed)s. Open at its end: %(open)s, of which with an "
            "overdue action: %(late)s."
        )
        values = {"opened": self.opened, "closed": len(self.closed), "open": len(self.open)}
        widths = {_("Asset"): 2, _("Anomaly"): 3, _("Place"): 3, _("Priority"): 1, _("State"): 1, _("Opened on"): 1}
        widths |= {_("Closed on"): 1, _("Next action"): 1, _("Owner"): 0, _("Closed because"): 0}
        return [
            b.Text(words % (values | {"late": sum(counts["fail"] for counts in by_priority.values())})),
            _counts(_("Anomalies by priority"), _("Priority"), by_priority, kinds),
            _table(_("Anomalies"), widths, self.anomalies, row),
        ]

    def _storms(self) -> list[b.Block]:
        """With no start to the period, only those that mattered to these assets. Drills did not happen."""
        period = self.state.period
        damaged = Counter(each.storm_id for each in self.failures)
        surveyed = Counter(each.storm_id for each in self.inspections if period.holds(each.inspected_on))
        met = TriageRow.objects.filter(
            asset__in=self.state.assets.values("pk"), triage__is_history=True, **period.lookup("passed_on")
        )
        called = Count("pk", filter=Q(urgency__in=CALLED_FOR))
        ranked = (
            met.order_by().values_list("triage__storm").annotate(sea=Max("significant_wave_height_m"), called=called)
        )
        seas = {key: rest for key, *rest in ranked}
        chosen = Q(pk__in=list(filter(None, {*damaged, *surveyed, *(key for key in seas if seas[key][1])})))
        chosen |= Q(scenario="", **period.lookup("began_on")) if period.starts_on else Q()

        def row(storm: Storm) -> list[b.Cell]:
            return [
                str(storm),
                storm.began_on,
                storm.category,
                *seas.get(storm.pk, [None] * 2),
                damaged[storm.pk],
                surveyed[storm.pk],
            ]

        headings = columns({_("Storm"): 3, _("Began on"): 1, _("Category"): 1})
        headings.append(b.Column(_("Highest significant wave at an asset"), "significant_wave_height_m", 1.4))
        headings += columns({_("Assets to inspect"): 1, _("Damage records"): 1, _("Inspections done"): 1})
        storms = list(Storm.objects.filter(chosen).order_by("-began_on", "code"))
        table = _table(_("Storms"), headings, storms, row)
        estimate = _(
            "Unless a sea was entered, wave heights are a screening estimate from the track, which runs low in "
            "big seas."
        )
        return [table, b.Text(estimate, "quiet")] if any(storm.pk in seas for storm in storms) else [table]

    def _failures(self) -> b.Table:
        def row(each: DamageRecord) -> list[b.Cell]:
            return [
                self.asset(each.asset_id) if each.asset_id else each.line or f"{each.region} {each.block}".strip(),
                each.when if each.date_precision else each.occurred_on,
                each.storm and (str(each.storm) if each.storm.scenario else each.storm.name or each.storm.code),
                each.get_cause_display() or None,
                value_cell(DamageRecord._meta.get_field("damage"), each.damage),
                *(each.spill, each.line_count or 1, each.cost_usd),
            ]

        widths = {
            _("Line"): 2.4,
            _("Date"): 1,
            _("Storm"): 1,
            _("Cause"): 2,
            _("Damage"): 3,
            _("Spill"): 0.6,
            _("Lines"): 0,
        }
        return _table(_("Damage records"), [*columns(widths), b.Column(_("Cost"), "cost_usd", 0)], self.failures, row)

    def due_table(self, title: str, dues: list[Due]) -> b.Table:
        def row(due: Due) -> list[b.Cell]:
            return [
                *(asset_cell(due.asset), self.late(due.due_on), max((self.day - due.due_on).days, 0) or ""),
                str(SurveyType(due.survey_type).label) if due.survey_type else None,
                *(tracking.due_basis(due), due.last_on, due.planned and due.planned.planned_on),
            ]

        return _table(title, tracking.due_table("", []).columns, dues, row)

    def plan(self) -> b.Part:
        def row(each: Action) -> list[b.Cell]:
            about = [self.asset(each.anomaly.asset_id), str(each.anomaly)]
            return [*about, each.description, str(each.owner or ""), self.late(each.due_on)]

        coming = self.state.period.following
        widths = {_("Asset"): 2, _("Anomaly"): 2.5, _("What to do"): 4, _("Owner"): 1, _("Due on"): 1}
        blocks: list[b.Block] = [
            b.Text(_("%(dates)s, with all that is overdue.") % {"dates": coming.dates}),
            self.due_table(_("Inspections due"), [due for due in self.state.dues if due.due_on <= coming.ends_on]),
            _table(_("Actions due"), widths, [each for each in self.actions if each.due_on <= coming.ends_on], row),
        ]
        return b.Part(_("Plan for the next period"), blocks, anchor="plan")
