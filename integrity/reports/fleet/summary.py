"""The one page that a manager reads: where the assets stand, and what needs a decision."""

from collections.abc import Iterator
from datetime import timedelta

from django.utils.translation import gettext as _

from analyses.checking import DAYS_IN_YEAR
from analyses.models import Priority
from analyses.verdicts import Verdict
from assets.models import Status
from integrity.documents import blocks as b
from integrity.reports.fleet.events import Events, since_previous
from integrity.reports.fleet.state import AssetState, State, asset_cell, worst_first
from integrity.reports.overview import missing_name, verdict_tiles
from integrity.reports.sheet import utilisation
from integrity.reports.tracking import columns, level_cell
from integrity.reports.words import check_title

MOST_DECISIONS, MOST_EXPLAINED = 10, 6
SHORT_LIFE_YEARS = 5


def summary(state: State, events: Events) -> b.Part:
    opening = _("Assets in this report: %(count)s. Each takes the verdict of its worst check on %(day)s.")
    blocks: list[b.Block] = [
        b.Text(opening % {"count": len(state.fleet), "day": state.day}),
        verdict_tiles(state.counts),
    ]
    blocks += [since_previous(state)] if state.previous else []
    if state.stale:
        warning = _("Assets with stale verdicts: %(count)s. Recompute them before signing this report.")
        blocks.append(b.Text(warning % {"count": state.stale}, "warning"))
    if state.report.commentary:
        blocks += [b.Heading(_("Engineer's commentary")), b.Text(state.report.commentary)]
    blocks += [
        b.Heading(_("What needs a decision")),
        _decisions(state),
        _why(state),
        b.Bullets("", list(_concerns(state, events))),
    ]
    blocks += [b.Heading(_("The period in figures")), b.Tiles(events.headlines())]
    if state.is_large:
        large = _(
            "This is a large fleet. The PDF lists every asset, but details only the worst of those that need "
            "attention. The workbook holds every row."
        )
        blocks.append(b.Text(large, "quiet"))
    return b.Part(_("Summary"), blocks, anchor="summary", one_page=True)


def _decisions(state: State) -> b.Table:
    failing = [key for key, each in state.fleet.items() if each.standing.counts_as == Verdict.FAIL]
    rows = [_decision(state, state.fleet[key]) for key in sorted(failing, key=state.by_urgency)[:MOST_DECISIONS]]
    title = _("Assets that fail a check")
    if len(failing) > len(rows):
        title = _("The %(shown)s most pressing of the %(all)s assets that fail a check")
        title %= {"shown": len(rows), "all": len(failing)}
    widths = {_("Asset"): 1.6, _("Fails"): 3.2, _("Utilisation"): 1, _("Risk"): 1.4, _("To decide"): 3.2}
    return b.Table(title, columns(widths), rows, _("No check is failing."))


def _why(state: State) -> b.Bullets:
    """Where few checks fail, there is room to say how."""
    failed = [entry for entry in state.entries if entry.standing.counts_as == Verdict.FAIL]
    listed = sorted(failed, key=worst_first) if len(failed) <= MOST_EXPLAINED else []
    return b.Bullets(
        "", [f"{each.asset.code} · {check_title(each.check_name)} · {each.label}. {each.remarks}" for each in listed]
    )


def _decision(state: State, each: AssetState) -> list[b.Cell]:
    failed = sorted((entry for entry in each.entries if entry.standing.counts_as == Verdict.FAIL), key=worst_first)
    if each.standing.verdict == Verdict.STALE:
        decision = _("Recompute it: its records have changed.")
    elif each.status == Status.PLANNED:
        decision = _("Revise the design.")
    else:
        decision = _("Repair it, restrict its service or reassess it.")
    if all(entry.indicative for entry in failed):
        decision = _("Confirm the assumed values.") + f" {decision}"
    return [
        asset_cell(each.asset),
        "; ".join(dict.fromkeys(check_title(entry.check_name) for entry in failed)),
        utilisation(failed[0].utilisation if failed else None),
        each.placement and level_cell(each.placement.level),
        decision,
    ]


def _concerns(state: State, events: Events) -> Iterator[b.Cell]:
    horizon = state.day + timedelta(days=SHORT_LIFE_YEARS * DAYS_IN_YEAR)
    short = {entry.asset for entry in state.entries if entry.end_of_life_on and entry.end_of_life_on <= horizon}
    urgent = sum(each.priority == Priority.URGENT for each in events.anomalies if each.pk in events.open)
    concerns = (
        (urgent, _("Urgent anomalies still open: %(count)s."), "anomalies"),
        (len(state.overdue), _("Inspections overdue, to be scheduled: %(count)s."), "plan"),
        (len(events.late_actions), _("Actions overdue: %(count)s."), "anomalies"),
        (len(short), _("Assets whose life ends within five years, or has ended: %(count)s."), "lives"),
        (
            state.counts[Verdict.OUTSIDE_VALIDITY],
            _("Assets that need another method of assessment: %(count)s."),
            "assets",
        ),
        (
            state.counts[Verdict.NOT_ASSESSABLE],
            _("Assets that cannot be assessed, and so have not passed: %(count)s."),
            "missing",
        ),
    )
    yield from (b.Link(text % {"count": count}, f"#{anchor}") for count, text, anchor in concerns if count)
    if missing := state.missing.ranked()[:3]:
        names = "; ".join(map(missing_name, missing))
        yield b.Link(_("The data to find first: %(names)s.") % {"names": names}, "#missing")
