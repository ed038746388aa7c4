"""A page or two for each asset. Those with nothing computed or found share a table with others in the same case."""

from collections import defaultdict
from collections.abc import Iterator

from django.utils.translation import gettext as _

from analyses.status import AssetStatus
from analyses.verdicts import Verdict
from assets.as_found import AsFound, load_as_found
from assets.models import Status
from integrity.documents import blocks as b
from integrity.reports import tracking
from integrity.reports.fleet.annex import Annex, whole_runs
from integrity.reports.fleet.condition import roll_call
from integrity.reports.fleet.state import AssetState, State, code_of, was_computed, worst_first
from integrity.reports.pictures import along_the_line, asset_pictures
from integrity.reports.sheet import utilisation
from integrity.reports.values import record_facts
from integrity.reports.words import check_title

# The most verdicts and pictures that an asset has: alone in its report, among others, and in a large fleet.
ALONE, AMONG_OTHERS, IN_A_LARGE_FLEET = (2000, None), (30, 4), (10, 2)


def parts(state: State, annex: Annex) -> Iterator[b.Part]:
    if not state.fleet:
        return
    found = load_as_found([status.asset.pk for status in state.detailed], state.day)
    own_pages: list[AssetStatus] = []
    others: list[AssetStatus] = []
    for status in sorted(state.detailed, key=lambda status: state.by_urgency(status.asset.pk)):
        has_news = found[status.asset.pk].history or any(was_computed(line.run) for line in status.lines)
        (own_pages if has_news or state.report.asset else others).append(status)

    opening = _("Worst first. Utilisation is demand over what is allowed: above 1 fails.")
    if state.is_large:
        counts = {"shown": len(state.detailed), "all": sum(map(state.needs_attention, state.fleet.values()))}
        opening += " " + _("These are the %(shown)s most pressing of the %(all)s assets that need attention.") % counts
    yield b.Part(_("Asset by asset"), [b.Text(opening, "quiet")], anchor="details", new_page=True, only="pdf")
    for place, status in enumerate(own_pages):
        asset = status.asset
        blocks = _page(state, annex, status, found[asset.pk])
        title, anchor = " · ".join(filter(None, (asset.code, asset.title))), f"asset-{asset.pk}"
        yield b.Part(title, blocks, "", anchor, new_page=place > 0, minor=True, listed=True, only="pdf")
    if others:
        blocks = list(_alike([state.fleet[status.asset.pk] for status in others]))
        title = _("Assets with nothing computed or found")
        yield b.Part(title, blocks, new_page=bool(own_pages), minor=True, listed=True, only="pdf")
    if state.is_large:
        yield roll_call(state)


def _page(state: State, annex: Annex, status: AssetStatus, found: AsFound) -> list[b.Block]:
    asset, each, alone = status.asset, state.fleet[status.asset.pk], state.report.asset is not None
    facts: list[tuple[str, b.Cell]] = [
        (_("Verdict"), each.standing),
        (_("Risk"), each.placement and tracking.level_cell(each.placement.level)),
        (_("Status"), each.status and str(Status(each.status).label)),
        *record_facts(asset, "field", "installed_on", "design_life_years", "consequence_class"),
        (_("Last survey"), found.inspections[-1].inspected_on if found.inspections else _("None")),
        (_("Next inspection"), each.due and each.due.due_on),
        *record_facts(asset, "source"),
    ]
    widths = {_("Check"): 1.8, _("Subject"): 2.6, _("Verdict"): 1.5, _("Utilisation"): 1, _("Remarks"): 4.4}
    widths[_("Sheet")] = 0.6 if annex.rows else 0
    rows = [
        [
            check_title(entry.check_name),
            entry.label,
            entry.standing,
            utilisation(entry.utilisation),
            entry.remarks,
            annex.link(entry),
        ]
        for entry in sorted(each.entries, key=worst_first)
    ]
    lines = [line for line in status.lines if line.run.verdict != Verdict.STALE]
    runs = whole_runs(lines)
    most_verdicts, most_pictures = ALONE if alone else IN_A_LARGE_FLEET if state.is_large else AMONG_OTHERS
    return [
        b.Facts(facts),
        *([b.Text(asset.reader_notes, "quiet")] if asset.reader_notes else []),
        b.Table(_("Verdicts"), tracking.columns(widths), rows, most=most_verdicts),
        along_the_line(asset, found, [(run, line.standing) for run, line in zip(runs, lines, strict=True)], state.day),
        b.Figures(asset_pictures(runs, most_pictures)),
        *([tracking.findings_table(_("Findings that stand"), found.standing(), most=60)] if alone else []),
    ]


def _alike(fleet: list[AssetState]) -> Iterator[b.Block]:
    groups: dict[tuple[b.Cell, ...], list[AssetState]] = defaultdict(list)
    for each in fleet:
        rows = dict.fromkeys((check_title(entry.check_name), entry.standing, entry.remarks) for entry in each.entries)
        groups[tuple(rows)].append(each)
    headings = tracking.columns({_("Check"): 1.6, _("Verdict"): 1.5, _("Remarks"): 7})
    for shared, members in groups.items():
        yield b.Table(", ".join(code_of(each.asset) for each in members), headings, shared, _("None."))
