"""The first page: what needs me today?"""

from collections.abc import Iterator
from typing import Any

from django.http import HttpResponse
from django.urls import path, reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from analyses.models import Action, Anomaly, Result, Run
from analyses.standing import standing_of, with_standing
from analyses.verdicts import Verdict
from analyses.workload import SOON_DAYS, Workload, last_workload, stamp_of_records, work_out
from assets.models import Asset
from integrity.documents import blocks as b
from integrity.documents.html import to_html
from integrity.maps import live_map
from integrity.navigation import Menu
from integrity.pages import recompute
from integrity.pages.frame import Button, page
from integrity.reports import overview, tracking
from integrity.reports.sheet import utilisation
from integrity.reports.tracking import columns
from integrity.reports.words import admin_url, asset_link, check_title, run_url

PERMISSION = "assets.view_asset"
# With more assets, the page opens at once on the last figures, and fetches the new ones.
MOST_WAITED_FOR = 500


def dashboard(request: Any, context: dict[str, Any]) -> dict[str, Any]:
    user, buttons = request.user, []
    if not user.has_perm(PERMISSION):
        blocks: list[b.Block] = [b.Text(_("Choose a list from the menu. An administrator can give you more access."))]
    elif not (count := Asset.objects.visible_to(user)[: MOST_WAITED_FOR + 1].count()):
        blocks = _first_steps(_("There are no assets yet"))
    else:
        stamp, work = stamp_of_records(), last_workload(user)
        is_current = work is not None and work.stamp == stamp
        if is_current or count <= MOST_WAITED_FOR:
            work = work if work and is_current else work_out(user, stamp)
            blocks, stale = list(_blocks(user, work)), work.assets[Verdict.STALE]
            label = _("Recompute stale assets (%(count)s)") % {"count": stale} if stale else ""
        else:
            blocks, label = [b.Later(reverse("workload"), _meanwhile(user, work))], _("Recompute")
        blocks.append(live_map(_("Map")))
        if label and user.has_perm(recompute.PERMISSION):
            buttons.append(Button(label, reverse("recompute"), post=True, primary=True))
    title = _("Dashboard")
    return context | {"content_title": title, "title": title, "blocks": to_html(blocks), "buttons": buttons}


@page(PERMISSION)
def workload(request: Any) -> HttpResponse:
    return HttpResponse(to_html(_blocks(request.user, work_out(request.user, stamp_of_records()))))


def _meanwhile(user: Any, work: Workload | None) -> list[b.Block]:
    if work is None:
        return [b.Text(_("Working…"), "quiet")]
    notice = _("These figures are from %(time)s. The new ones will appear in a moment.")
    return [b.Text(notice % {"time": b.plain(work.made_at)}, "warning"), *_blocks(user, work)]


def _first_steps(state: str) -> list[b.Block]:
    steps = [
        b.Tile(
            _("Import your assets from a spreadsheet, or type one in under Pipelines, Risers or Platforms."),
            1,
            reverse("import"),
        ),
        b.Tile(
            _("Recompute them. Each verdict says why, or names the data that it still needs."),
            2,
            admin_url(Asset, "changelist"),
        ),
        b.Tile(_("Make the report, as PDF and Excel."), 3, reverse("report")),
    ]
    return [b.Heading(_("Three steps to a first report")), b.Text(state, "quiet"), b.Tiles(steps)]


def _blocks(user: Any, work: Workload) -> Iterator[b.Block]:
    may = user.has_perm
    if work.assets[Verdict.STALE] and not any(work.checks.values()):
        yield from _first_steps(_("No asset has been checked yet. The next step is to recompute."))
    if tiles := list(_waiting(user, work)):
        yield from (b.Heading(_("What needs you today")), b.Tiles(tiles))
    yield b.Heading(_("Assets by verdict"))
    yield overview.verdict_tiles(work.assets, lambda verdict: admin_url(Asset, "changelist", verdict=verdict))
    results = with_standing(Result.objects.visible_to(user), "asset", "run__verdict").select_related("asset", "run")
    listed = results.defer(*(f"run__{name}" for name in Run.WORKING)).in_bulk(work.worst + work.shortest_lives)
    failing, lives = ([listed[key] for key in keys if key in listed] for keys in (work.worst, work.shortest_lives))
    left: list[b.Block] = [_failing(failing), _lives(lives)]
    right: list[b.Block] = []
    if may("analyses.view_anomaly"):
        right.append(
            tracking.matrix_of(work.risks, lambda *cell: reverse("risk", query={"cell": "{}-{}".format(*cell)}))
        )
    if may("assets.view_inspection"):
        rows = [
            [asset_link(due.asset), tracking.due_cell(due.due_on), tracking.due_basis(due)] for due in work.first_due
        ]
        headings = columns({_("Asset"): 1, _("Due on"): 1, _("Why"): 2})
        right.append(b.Table(_("Inspections due first"), headings, rows, _("Nothing is due within 90 days.")))
    if may("analyses.view_action"):
        left.append(_late_actions(user, work))
    right.append(overview.missing_table(_("The data that would unlock the most checks"), work.missing, brief=True))
    yield b.Beside([left, right])


def _waiting(user: Any, work: Workload) -> Iterator[b.Tile]:
    """Each number opens its list."""
    open_anomalies = admin_url(Anomaly, "changelist", state="open")
    tiles = {
        "analyses.view_run": [
            (_("Failing checks"), work.checks["fail"], admin_url(Result, "changelist", verdict="fail"), "fail"),
            (_("Stale checks"), work.checks["stale"], admin_url(Result, "changelist", verdict="stale"), "stale"),
        ],
        "assets.view_inspection": [
            (_("Inspections overdue"), work.overdue, reverse("due", query={"within": -1}), "fail"),
            (_("Due within 90 days, or overdue"), work.due_soon, reverse("due", query={"within": SOON_DAYS}), ""),
        ],
        "analyses.view_action": [
            (_("Actions overdue"), work.late_actions, admin_url(Action, "changelist", state="overdue"), "fail")
        ],
        "analyses.view_anomaly": [
            (_("Open anomalies"), work.anomalies, open_anomalies, "not_assessable"),
            (_("Open anomalies with no owner"), work.unowned, f"{open_anomalies}&held_by=0", ""),
        ],
    }
    for permission, offered in tiles.items():
        for label, count, url, tint in offered if user.has_perm(permission) else ():
            yield b.Tile(label, count, url, tint if count else "")


def _named(result: Result) -> list[b.Cell]:
    return [asset_link(result.asset), b.Link(check_title(result.run.check_name), run_url(result.run))]


def _verdict(result: Result) -> b.Cell:
    standing = standing_of(result)
    return [standing, b.Aside(_("indicative"))] if result.run.indicative else standing


def _failing(results: list[Result]) -> b.Table:
    rows = [[*_named(each), _verdict(each), utilisation(each.run.utilisation)] for each in results]
    headings = [b.Column(name) for name in (_("Asset"), _("Check"), _("Verdict"), _("Utilisation"))]
    return b.Table(_("Worst failing checks"), headings, rows, _("No check is failing."))


def _lives(results: list[Result]) -> b.Table:
    rows = [[*_named(each), overview.life_cells(each.run, timezone.localdate())[0], _verdict(each)] for each in results]
    headings = [b.Column(_("Asset")), b.Column(_("Check")), overview.life_columns()[0], b.Column(_("Verdict"))]
    return b.Table(_("Shortest remaining lives"), headings, rows, _("No check has given a remaining life."))


def _late_actions(user: Any, work: Workload) -> b.Table:
    actions = Action.objects.visible_to(user).filter(pk__in=work.first_actions).select_related("anomaly__asset")
    rows = [
        [asset_link(each.anomaly.asset), tracking.due_cell(each.due_on), tracking.record_link(each)] for each in actions
    ]
    return b.Table(_("Actions overdue"), columns({_("Asset"): 1, _("Due on"): 1, _("What to do"): 2}), rows, _("None."))


MENU = (Menu("top", 0, "dashboard", gettext_lazy("Dashboard"), "admin:index"),)
urlpatterns = [path("workload/", workload, name="workload")]
