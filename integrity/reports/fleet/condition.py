"""The chapters on the assets' condition at the period's end."""

from collections import Counter
from typing import Any

from django.utils.translation import gettext as _

from analyses.checks import all_checks
from analyses.models.risk_cell import RiskLevel
from analyses.verdicts import Verdict
from assets.models import Status
from assets.models.record import batches
from integrity.documents import blocks as b
from integrity.maps import fleet_map
from integrity.reports import overview, tracking
from integrity.reports.fleet.annex import Annex
from integrity.reports.fleet.state import AssetState, Entry, State, asset_cell, code_of
from integrity.reports.sheet import utilisation
from integrity.reports.tracking import columns
from integrity.reports.words import check_title


def assets(state: State) -> b.Part:
    def row(each: AssetState) -> list[b.Cell]:
        asset, worst, status = each.asset, each.governing, each.status
        return [
            *(b.Link(asset.code, f"#asset-{asset.pk}"), asset.title, asset.get_kind_display(), str(asset.field or "")),
            each.standing,
            worst and titles[worst.check_name],
            utilisation(worst and worst.utilisation),
            _("indicative") if worst and worst.indicative else "",
            status and str(Status(status).label),
            asset.installed_on,
            each.placement and tracking.level_cell(each.placement.level),
            each.due and each.due.due_on,
        ]

    fleet, titles = list(state.fleet.values()), _titles(state)
    headings = [
        *columns({_("Asset"): 2, _("Name"): 4.4, _("Kind"): 1.2, _("Field"): 0, _("Verdict"): 2}),
        *columns({_("Governing check"): 2.8, _("Utilisation"): 1, _("Remarks"): 1, _("Status"): 0}),
        *columns({_("Installed on"): 0, _("Risk"): 0, _("Next inspection"): 0}),
    ]
    if state.is_large:
        fleet.sort(key=lambda each: state.by_urgency(each.asset.pk))
    title, most = (_("Assets, worst first"), 100) if state.is_large else (_("Every asset"), len(fleet))
    register = b.Table(title, headings, b.Rows(fleet, row), _("None."), most, tab=_("Assets"))
    return b.Part(_("Condition of the assets"), [_by_check(state, titles), register], anchor="assets")


def _titles(state: State) -> dict[str, str]:
    names = {entry.check_name for entry in state.entries}
    known = [check.name for check in all_checks() if check.name in names]
    return {name: check_title(name) for name in (*known, *sorted(names.difference(known)))}


def _by_check(state: State, titles: dict[str, str]) -> b.Bars:
    counts = Counter((entry.check_name, entry.standing.counts_as) for entry in state.entries)
    found = [verdict for verdict in Verdict if any(counts[name, verdict.value] for name in titles)]
    rows = [[title, *(counts[name, verdict.value] for verdict in found)] for name, title in titles.items()]
    headings = [b.Column(_("Check")), *(b.Column(str(verdict.label)) for verdict in found)]
    return b.Bars(b.Table(_("Verdicts of each check"), headings, rows), [verdict.value for verdict in found])


def roll_call(state: State) -> b.Part:
    """So that even a large fleet's PDF names every asset."""
    blocks: list[b.Block] = []
    for verdict in Verdict:
        codes = [code_of(each.asset) for each in state.fleet.values() if each.standing.counts_as == verdict]
        blocks += [b.Heading(f"{verdict.label}: {len(codes)}")] if codes else []
        blocks += [b.Text(", ".join(batch), "quiet") for batch in batches(codes, 200)]
    return b.Part(_("Every asset, by verdict"), blocks, new_page=True, only="pdf")


def verdicts(state: State, annex: Annex) -> b.Part:
    """The PDF has these rows on the pages of each asset."""

    def row(entry: Entry) -> list[b.Cell]:
        return [
            *(code_of(entry.asset), titles[entry.check_name], entry.label, entry.standing),
            *(utilisation(entry.utilisation), entry.remarks, annex.link(entry), entry.method, entry.run_id),
        ]

    titles = _titles(state)
    names = (_("Asset"), _("Check"), _("Subject"), _("Verdict"), _("Utilisation"), _("Remarks"), _("Sheet"))
    headings = [b.Column(name) for name in (*names, _("Method"), _("Run number"))]
    return b.Part(_("Verdicts"), [b.Table("", headings, b.Rows(state.entries, row), tab=_("Verdicts"))], only="xlsx")


def risk(state: State, damage: Any) -> b.Part:
    def row(placement: Any) -> list[b.Cell]:
        return [
            asset_cell(placement.asset),
            *tracking.risk_row(placement)[1:-1],
            "; ".join(tracking.risk_reasons(placement)),
        ]

    placed = [each.placement for each in state.fleet.values() if each.placement]
    placed.sort(key=lambda each: (RiskLevel.values.index(each.level), -sum(points for points, _why in each.reasons)))
    headings = tracking.risk_table("", []).columns
    rule = _("The points of the reasons add up to the likelihood, up to 5. Planned and removed assets are left out.")
    blocks: list[b.Block] = [tracking.matrix_table(placed), b.Text(rule, "quiet")] if placed else []
    chart = fleet_map(state.assets, damage, {key: each.standing for key, each in state.fleet.items()}, _("Map"))
    blocks += [chart] if chart.focus else [b.Text(_("No asset has a position, so there is no map."), "quiet")]
    blocks.append(b.Table(_("Highest risks"), headings, b.Rows(placed, row), _("None."), 12, tab=_("Risk")))
    return b.Part(_("Risk matrix and map"), blocks, anchor="risk")


def lives(state: State) -> b.Part:
    def row(entry: Any) -> list[b.Cell]:
        return [
            *(asset_cell(entry.asset), check_title(entry.check_name), entry.label),
            *overview.life_cells(entry, state.day),
            *(entry.standing, _("indicative") if entry.indicative else ""),
        ]

    dated = sorted((entry for entry in state.entries if entry.end_of_life_on), key=lambda entry: entry.end_of_life_on)  # type: ignore[arg-type, return-value]
    headings = [*columns({_("Asset"): 2, _("Check"): 2, _("Subject"): 3}), *overview.life_columns()]
    headings += columns({_("Verdict"): 2, _("Remarks"): 1})
    empty = _("No check has given a remaining life.")
    table = b.Table(_("Shortest first"), headings, b.Rows(dated, row), empty, 40, tab=_("Remaining lives"))
    return b.Part(_("Remaining lives"), [table], anchor="lives")


def missing_data(state: State) -> b.Part:
    title = _("The values that hold up the most checks")
    table = overview.missing_table(title, state.missing.ranked(), most=25, tab=_("Missing data"))
    return b.Part(_("Missing data"), [table], anchor="missing")
