"""An asset at a glance: its verdicts and why, its pictures, its timeline, and any two of its runs side by side."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path, reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from analyses.models import Run
from analyses.models.risk_cell import RiskLevel
from analyses.standing import stale_assets
from analyses.status import Line, fleet_status
from analyses.tracking.due import due_inspections
from analyses.tracking.risk import placements
from analyses.verdicts import RANK, Standing, Verdict
from assets.as_found import AsFound, load_as_found
from assets.models import Asset
from integrity.documents import blocks as b
from integrity.documents.html import to_html
from integrity.pages.frame import PageForm, page, show
from integrity.reports import timeline, tracking
from integrity.reports.comparison import comparison_blocks, run_before
from integrity.reports.pictures import along_the_line, asset_pictures
from integrity.reports.sheet import utilisation
from integrity.reports.values import record_facts
from integrity.reports.words import check_title, gap_link, label_text, reasons, run_url

SEES_RUNS = "analyses.view_run"
MOST_RUNS_OFFERED = 500


def visible_asset(request: Any, key: int) -> Any:
    """The asset, for a user who may view assets of all kinds or of its own."""
    asset = get_object_or_404(Asset.objects.visible_to(request.user), pk=key)
    if not any(request.user.has_perm(f"assets.view_{name}") for name in ("asset", asset.kind)):
        raise PermissionDenied
    return asset


@page()
def overview(request: Any, key: int) -> Any:
    asset, user = visible_asset(request, key), request.user
    (status,) = fleet_status(Asset.objects.filter(pk=key))
    lines = sorted(status.lines, key=lambda line: RANK[line.standing.counts_as])
    earlier = (
        Run.objects.filter(asset=asset, beside=None, result=None) if user.has_perm(SEES_RUNS) else Run.objects.none()
    )
    redone = set(earlier.order_by().values_list("check_name", "subject"))
    columns = [b.Column(name) for name in (_("Check"), _("Subject"), _("Verdict"), _("Utilisation"), _("Remarks"))]
    blocks: list[b.Block] = [
        *_introduction(user, asset, status.standing.verdict == Verdict.STALE),
        b.Table(_("Verdicts"), columns, [_row(line, redone) for line in lines], most=300),
    ]
    if user.has_perm("analyses.view_anomaly"):
        anomalies = tracking.most_pressing_first(asset.anomalies.filter(closed_on=None).select_related("owner"))
        blocks.append(tracking.anomalies_table(_("Open anomalies"), anomalies[:50], with_asset=False))
    blocks.append(b.Later(reverse("asset_pictures", args=[key]), [b.Text(_("Drawing the pictures…"), "quiet")]))
    blocks.append(timeline.timeline_table(timeline.moments(asset, user)))
    return show(request, asset.code, blocks, owner=asset)


@page()
def pictures(request: Any, key: int) -> HttpResponse:
    asset, today = visible_asset(request, key), timezone.localdate()
    runs = list(Run.objects.filter(result__asset=asset).order_by("result"))
    stale = stale_assets(Asset.objects.filter(pk=key)).exists()
    standings = [Standing(Verdict.STALE.value, run.verdict) if stale else Standing(run.verdict) for run in runs]
    sees_findings = request.user.has_perm("assets.view_finding")
    found = load_as_found([key], today)[key] if sees_findings else AsFound(today, (), (), ())
    blocks: list[b.Block] = [
        along_the_line(asset, found, list(zip(runs, standings, strict=True)), today),
        b.Figures(asset_pictures(runs)),
        timeline.timeline_lanes(timeline.moments(asset, request.user)),
    ]
    return HttpResponse(to_html(blocks))


def _introduction(user: Any, asset: Any, stale: bool) -> Iterator[b.Block]:
    names = ("field", "operator", "status", "installed_on", "design_life_years", "consequence_class", "source")
    facts = record_facts(asset, *names)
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


def _row(line: Line, redone: set[tuple[str, str]]) -> list[b.Cell]:
    run = line.run
    gaps = list({link.text: link for link in map(gap_link, run.gaps)}.values())
    remarks: list[b.Cell] = [b.Inline(_("Missing:"), gaps)] if gaps else []
    remarks += [b.Aside(reason) for reason in reasons(run)[bool(gaps) :]]
    if run.pk and (run.check_name, run.subject) in redone:
        remarks.append(
            b.Link(_("What changed"), reverse("compare_calculations", args=[run.asset_id], query={"later": run.pk}))
        )
    title = b.Link(check_title(run.check_name), run_url(run))
    return [title, label_text(line.label), line.standing, utilisation(run.utilisation), remarks]


class RunField(forms.ModelChoiceField):
    def label_from_instance(self, run: Any) -> str:
        about = (check_title(run.check_name), label_text(run.label), run.as_of_on, run.get_verdict_display())
        return " · ".join(map(str, (run, *about)))


class RunsForm(PageForm):
    earlier = RunField(None, label=gettext_lazy("Earlier"), required=False, empty_label=gettext_lazy("The one before"))
    later = RunField(None, label=gettext_lazy("Later"), required=False)

    def __init__(self, request: Any, asset: Any) -> None:
        super().__init__(request.GET)
        runs = Run.objects.filter(asset=asset, beside=None).defer(*Run.WORKING)
        asked = [text for text in map(request.GET.get, self.fields) if text and text.isdecimal() and len(text) < 18]
        offered = {*runs[:MOST_RUNS_OFFERED], *runs.filter(pk__in=asked)}
        for field in self.fields.values():
            field.queryset = runs.filter(pk__in=[run.pk for run in offered])  # type: ignore[attr-defined]


@page(SEES_RUNS)
def compare(request: Any, key: int) -> Any:
    asset = visible_asset(request, key)
    form = RunsForm(request, asset)
    blocks: list[b.Block] = [b.Text(_("Choose two runs to see which inputs changed between them."), "quiet")]
    if form.is_valid() and (later := form.cleaned_data["later"]):
        if earlier := form.cleaned_data["earlier"] or run_before(later):
            blocks = comparison_blocks(*(Run.objects.get(pk=run.pk) for run in (earlier, later)))
        else:
            blocks = [b.Text(_("This is the first run of its check."), "warning")]
    return show(
        request,
        _("Compare calculations"),
        blocks,
        form=form,
        submit=_("Compare"),
        method="get",
        owner=asset,
        form_class="oi-long",
    )


def owner_tabs(request: Any, owner: Any) -> list[tuple[Any, str]]:
    if isinstance(owner, Asset) and request.user.has_perm(SEES_RUNS):
        return [(_("Compare calculations"), reverse("compare_calculations", args=[owner.pk]))]
    return []


urlpatterns = [
    path("asset/<int:key>/", overview, name="asset"),
    path("asset/<int:key>/pictures/", pictures, name="asset_pictures"),
    path("asset/<int:key>/calculations/", compare, name="compare_calculations"),
]
