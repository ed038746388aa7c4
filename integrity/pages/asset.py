"""An asset at a glance: its verdicts, why, and their pictures."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import PermissionDenied
from django.shortcuts import get_object_or_404
from django.urls import path, reverse
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from analyses.models import Run
from analyses.models.risk_cell import RiskLevel
from analyses.status import Line, fleet_status
from analyses.tracking.due import due_inspections
from analyses.tracking.risk import placements
from analyses.verdicts import RANK, Verdict
from assets.models import Asset
from integrity.documents import blocks as b
from integrity.pages.frame import page, show
from integrity.reports import tracking
from integrity.reports.pictures import asset_pictures
from integrity.reports.sheet import utilisation
from integrity.reports.values import value_cell
from integrity.reports.words import check_title, gap_link, label_text, reasons, run_url


def visible_asset(request: Any, key: int) -> Any:
    """The asset, for a user who may view assets of all kinds or of its own."""
    asset = get_object_or_404(Asset.objects.visible_to(request.user), pk=key)
    if not any(request.user.has_perm(f"assets.view_{name}") for name in ("asset", asset.kind)):
        raise PermissionDenied
    return asset


@page()
def overview(request: Any, key: int) -> Any:
    asset = visible_asset(request, key)
    (status,) = fleet_status(Asset.objects.filter(pk=key))
    lines = sorted(status.lines, key=lambda line: RANK[line.standing.counts_as])
    columns = [b.Column(name) for name in (_("Check"), _("Subject"), _("Verdict"), _("Utilisation"), _("Remarks"))]
    blocks: list[b.Block] = [
        *_introduction(request.user, asset, status.standing.verdict == Verdict.STALE),
        b.Table(_("Verdicts"), columns, [_row(line) for line in lines], most=300),
        b.Figures(asset_pictures(Run.objects.filter(result__asset=asset).order_by("result"))),
    ]
    if request.user.has_perm("analyses.view_anomaly"):
        anomalies = tracking.most_pressing_first(asset.anomalies.filter(closed_on=None).select_related("owner"))
        blocks.insert(-1, tracking.anomalies_table(_("Open anomalies"), anomalies[:50], with_asset=False))
    return show(request, asset.code, blocks, owner=asset)


def _introduction(user: Any, asset: Any, stale: bool) -> Iterator[b.Block]:
    columns = ("field", "operator", "status", "installed_on", "design_life_years", "consequence_class", "source")
    fields = [asset._meta.get_field(name) for name in columns]
    facts = [(capfirst(each.verbose_name), value_cell(each, getattr(asset, each.name))) for each in fields]
    itself = Asset.objects.filter(pk=asset.pk)
    dues = due_inspections(itself)
    if dues and user.has_perm("assets.view_inspection"):
        facts.append((_("Next inspection"), [tracking.due_cell(dues[0].due_on), b.Aside(tracking.due_basis(dues[0]))]))
    for placed in placements(itself, dues) if user.has_perm("analyses.view_anomaly") else ():
        cell = reverse("risk", query={"cell": f"{placed.likelihood}-{placed.consequence_class}"})
        facts.append((_("Risk"), tracking.level_cell(placed.level, b.Link(str(RiskLevel(placed.level).label), cell))))
    yield b.Facts(facts)
    if asset.reader_notes:
        yield b.Text(asset.reader_notes, "quiet")
    if stale:
        yield b.Text(_("These verdicts are stale. Recompute the asset before relying on them."), "warning")


def _row(line: Line) -> list[b.Cell]:
    run = line.run
    gaps = list({link.text: link for link in map(gap_link, run.gaps)}.values())
    remarks: list[b.Cell] = [b.Inline(_("Missing:"), gaps)] if gaps else []
    remarks += [b.Aside(reason) for reason in reasons(run)[bool(gaps) :]]
    title = b.Link(check_title(run.check_name), run_url(run))
    return [title, label_text(line.label), line.standing, utilisation(run.utilisation), remarks]


urlpatterns = [path("asset/<int:key>/", overview, name="asset")]
