"""An asset at a glance: its verdicts, why, and their pictures."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import PermissionDenied
from django.shortcuts import get_object_or_404
from django.urls import path
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from analyses.models import Run
from analyses.status import Line, fleet_status
from analyses.verdicts import RANK, Verdict
from assets.models import Asset
from integrity.documents import blocks as b
from integrity.pages.frame import page, show
from integrity.reports.pictures import asset_pictures
from integrity.reports.sheet import utilisation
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
    blocks = [
        *_introduction(asset, status.standing.verdict == Verdict.STALE),
        b.Table(_("Verdicts"), columns, [_row(line) for line in lines], most=300),
        b.Figures(asset_pictures(Run.objects.filter(result__asset=asset).order_by("result"))),
    ]
    return show(request, asset.code, blocks, owner=asset)


def _introduction(asset: Any, stale: bool) -> Iterator[b.Block]:
    columns = ("field", "operator", "status", "installed_on", "design_life_years", "consequence_class", "source")
    values = {"status": asset.get_status_display(), "consequence_class": asset.get_consequence_class_display()}
    values["design_life_years"] = asset.design_life_years and b.Amount("design_life_years", asset.design_life_years)
    yield b.Facts(
        [
            (capfirst(asset._meta.get_field(name).verbose_name), values.get(name, getattr(asset, name)))
            for name in columns
        ]
    )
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
