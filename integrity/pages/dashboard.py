"""The first page."""

from collections import Counter
from typing import Any

from django.db.models import Count
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from analyses.models import Action, Anomaly, Result, Run
from analyses.standing import stale_assets, standing_of, with_standing
from analyses.tracking.due import due_inspections
from analyses.verdicts import Standing, Verdict
from assets.models import Asset, Field, Pipeline
from integrity.documents import blocks as b
from integrity.documents.html import to_html
from integrity.navigation import Menu
from integrity.pages import recompute
from integrity.pages.frame import Button
from integrity.reports.fleet import verdict_tiles
from integrity.reports.sheet import utilisation
from integrity.reports.words import admin_url, asset_link, check_title, label_text, run_url

MOST_ROWS = 12

MENU = (Menu("top", 0, "dashboard", gettext_lazy("Dashboard"), "admin:index"),)


def dashboard(request: Any, context: dict[str, Any]) -> dict[str, Any]:
    user, buttons = request.user, []
    assets = Asset.objects.visible_to(user)
    if not user.has_perm("assets.view_asset"):
        blocks: list[b.Block] = [b.Text(_("Choose a list from the menu. An administrator can give you more access."))]
    elif not assets.exists():
        blocks = _first_steps()
    else:
        blocks = [b.Heading(_("Assets by verdict")), _tiles(assets), *_work(user, assets), _failing(user)]
        if user.has_perm(recompute.PERMISSION) and (stale := stale_assets(assets).count()):
            text = _("Recompute stale assets (%(count)s)") % {"count": stale}
            buttons.append(Button(text, reverse("recompute"), post=True, primary=True))
    return context | {
        "content_title": _("Dashboard"),
        "title": _("Dashboard"),
        "blocks": to_html(blocks),
        "buttons": buttons,
    }


def _first_steps() -> list[b.Block]:
    steps = [
        b.Link(_("Add a field, with its design storms and soil."), admin_url(Field, "add")),
        b.Link(_("Add a pipeline with its sections, a riser or a platform."), admin_url(Pipeline, "add")),
        b.Link(_("Recompute it, and download the report."), reverse("report")),
    ]
    return [b.Heading(_("There are no assets yet")), b.Bullets(_("Three steps to a first report"), steps)]


def _tiles(assets: Any) -> b.Tiles:
    counts: Counter[str] = Counter()
    for now, last, count in (
        with_standing(assets).order_by().values_list("verdict_now", "last_verdict").annotate(Count("pk"))
    ):
        # As in the lists that the tiles open, a stale failure is found under both words.
        counts.update(dict.fromkeys({now, Standing(now, last).counts_as}, count))
    return verdict_tiles(counts, lambda verdict: admin_url(Asset, "changelist", verdict=verdict))


def _work(user: Any, assets: Any) -> list[b.Block]:
    """What waits for someone. Each number opens its list."""
    today, tiles = timezone.localdate(), []

    def count(label: str, number: int, url: str, tint: str) -> None:
        tiles.append(b.Tile(label, number, url, tint if number else ""))

    if user.has_perm("assets.view_inspection"):
        days = [(due.due_on - today).days for due in due_inspections(assets)]
        count(_("Inspections overdue"), sum(left < 0 for left in days), reverse("due", query={"within": -1}), "fail")
        count(
            _("Due within 90 days, or overdue"),
            sum(left <= 90 for left in days),
            reverse("due", query={"within": 90}),
            "",
        )
    if user.has_perm("analyses.view_anomaly"):
        anomalies = Anomaly.objects.visible_to(user).filter(closed_on=None)
        listing = admin_url(Anomaly, "changelist", state="open")
        count(_("Open anomalies"), anomalies.count(), listing, "not_assessable")
        count(_("Open anomalies with no owner"), anomalies.filter(owner=None).count(), f"{listing}&held_by=0", "")
    if user.has_perm("analyses.view_action"):
        late = Action.objects.visible_to(user).filter(done_on=None, due_on__lt=today).count()
        count(_("Actions overdue"), late, admin_url(Action, "changelist", state="overdue"), "fail")
    return [b.Heading(_("Work in hand")), b.Tiles(tiles)] if tiles else []


def _failing(user: Any) -> b.Table:
    results = with_standing(Result.objects.visible_to(user), "asset", "run__verdict").filter(run__verdict=Verdict.FAIL)
    results = results.select_related("asset", "run").defer(*(f"run__{column}" for column in Run.WORKING))
    rows = [
        [
            asset_link(result.asset),
            b.Link(check_title(result.run.check_name), run_url(result.run)),
            label_text(result.label),
            standing_of(result),
            utilisation(result.run.utilisation),
        ]
        for result in results.order_by("-run__utilisation")[:MOST_ROWS]
    ]
    columns = [b.Column(name) for name in (_("Asset"), _("Check"), _("Subject"), _("Verdict"), _("Utilisation"))]
    return b.Table(_("Worst failing checks"), columns, rows, _("No check is failing."))
