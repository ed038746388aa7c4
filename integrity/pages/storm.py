"""A storm's map and ranking, and the storms that an asset has met."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.urls import path, reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_POST

from analyses.methods import Refusal
from analyses.models import Triage, TriageRow, Urgency
from assets.models import Asset, Storm
from assets.models.access import may_write
from integrity import documents
from integrity.documents import blocks as b
from integrity.jobs import Job, start_job
from integrity.pages.asset import visible_asset
from integrity.pages.frame import Button, page, show
from integrity.pages.map import as_json
from integrity.reports.words import worded
from integrity.storms import triage_job

SEES_STORMS, SEES_RANKING, RANKS = "assets.view_storm", "analyses.view_triage", "analyses.add_triage"
ROWS_A_PAGE = 50
FILTERS = {name: {"urgency": name} for name in Urgency.values} | {"exposure": {"exposure_only": True}}


def may_rank(user: Any) -> bool:
    """A ranking covers every Field, and writes to their risers."""
    return user.has_perm(RANKS) and may_write(user, Triage)


def _ranking_asked(request: Any, storm: Storm) -> Triage | None:
    if not request.user.has_perm(SEES_RANKING):
        return None
    if not (number := request.GET.get("ranking")):
        return storm.triages.first()
    if not number.isdecimal() or len(number) > 17:
        raise Http404
    return get_object_or_404(storm.triages, pk=number)


@page(SEES_STORMS)
def overview(request: Any, key: int) -> Any:
    from analyses.triage.tracks import Passage, fixes_of

    storm = get_object_or_404(Storm, pk=key)
    ranking, buttons = _ranking_asked(request, storm), []
    blocks: list[b.Block] = []
    try:
        Passage.of(fixes_of(storm))
    except Refusal as refusal:
        blocks.append(b.Text(worded(refusal.note), "warning"))
    else:
        if may_rank(request.user):
            words = _("Rank again") if ranking else _("Rank the assets")
            buttons.append(Button(words, reverse("rank_storm", args=[key]), post=True, primary=not ranking))
    chart = b.Map("", source=reverse("storm_map", args=[key], query={"ranking": ranking.pk if ranking else ""}))
    if ranking:
        blocks += _ranking_blocks(request, ranking, chart)
        buttons = _ranking_buttons(request.user, ranking, buttons)
    elif not blocks:
        blocks.append(chart)
    return show(request, _("Storm triage"), blocks, buttons=buttons, owner=storm)


def _ranking_buttons(user: Any, ranking: Triage, others: list[Button]) -> list[Button]:
    from analyses.triage.follow_up import unlinked_damage

    buttons = list(others)
    if ranking.is_current and user.has_perm("assets.add_inspection"):
        buttons.insert(0, Button(_("Plan inspections"), reverse("plan_after_storm", args=[ranking.pk]), primary=True))
    for name, suffix in (("PDF", "pdf"), ("Excel", "xlsx")):
        buttons.append(Button(name, reverse("storm_report", args=[ranking.pk, suffix]), post=True))
    if user.has_perm("assets.change_damagerecord") and unlinked_damage(ranking, user).exists():
        buttons.append(Button(_("Link damage to this storm"), reverse("link_storm_damage", args=[ranking.pk])))
    return buttons


def _ranking_blocks(request: Any, ranking: Triage, chart: b.Map) -> list[b.Block]:
    from integrity.reports import storm as report

    def url(show: str = "", **query: Any) -> str:
        return reverse("storm", args=[ranking.storm_id], query={"ranking": ranking.pk, "show": show, **query})

    user, shown = request.user, request.GET.get("show", "")
    rows = report.rows_for(ranking, user).filter(**FILTERS.get(shown, {}))
    blocks = [*report.summary(ranking, user, url), *([] if shown or "page" in request.GET else [chart])]
    if shown != "unplaced":
        listed = Paginator(rows.exclude(rank=None), ROWS_A_PAGE).get_page(request.GET.get("page"))
        links = [b.Link(gettext("Show all"), url())] * bool(shown)
        if listed.has_previous():
            links.append(b.Link(gettext("Previous"), url(shown, page=listed.number - 1)))
        if listed.has_next():
            links.append(b.Link(gettext("Next"), url(shown, page=listed.number + 1)))
        place = gettext("Page %(page)s of %(pages)s") % {"page": listed.number, "pages": listed.paginator.num_pages}
        blocks += [
            report.ranking_table(gettext("Ranking"), list(listed)),
            *[b.Text(b.Inline(f"{place}.", links))] * bool(links),
        ]
    blocks.append(report.unplaced_table(list(rows.filter(rank=None)), 2000 if shown else 10))
    blocks += [b.Heading(gettext("Damage found")), *report.damage_blocks(ranking, user)]
    blocks += [b.Heading(gettext("How the list is made")), *report.method_blocks(ranking)]
    others = ranking.storm.triages.exclude(pk=ranking.pk).only("ranked_at", "storm")[:30]
    links = [b.Link(f"{each}, {b.plain(each.ranked_at)}", url(ranking=each.pk)) for each in others]
    return [*blocks, b.Bullets(gettext("Other rankings of this storm"), links)]


@page(SEES_STORMS)
@gzip_page
def map_of_storm(request: Any, key: int) -> Any:
    from analyses.triage.tracks import Passage, fixes_of
    from integrity.reports.storm import damage_for
    from integrity.reports.storm_map import storm_map

    storm = get_object_or_404(Storm, pk=key)
    ranking = _ranking_asked(request, storm)
    try:
        passage = Passage.of(ranking.track if ranking else fixes_of(storm))
    except Refusal:
        raise Http404 from None
    return as_json(storm_map(passage, ranking, request.user, damage_for(storm, request.user)))


def start_triage(request: Any, storm: Storm) -> Any:
    return start_job(request, triage_job, gettext("Storm triage"), reverse("storm", args=[storm.pk]), storm=storm.pk)


@page()
@require_POST
def rank_storm(request: Any, key: int) -> Any:
    if not may_rank(request.user):
        raise PermissionDenied
    return start_triage(request, get_object_or_404(Storm, pk=key))


def report_job(job: Job, ranking: int, file_format: str) -> str:
    from integrity.reports.storm import storm_report

    document = storm_report(Triage.objects.get(pk=ranking), job.user, file_format)
    documents.save(document, job.download(f"storm-ranking-{ranking}.{file_format}"), job.progress)
    return gettext("The report is ready.")


@page(SEES_RANKING)
@require_POST
def report(request: Any, key: int, suffix: str) -> Any:
    if suffix not in documents.FORMATS:
        raise Http404
    back = reverse("storm", args=[get_object_or_404(Triage, pk=key).storm_id], query={"ranking": key})
    return start_job(request, report_job, gettext("Report"), back, ranking=key, file_format=suffix)


@page(SEES_RANKING)
def storms_met(request: Any, key: int) -> Any:
    from analyses.methods.storms.storm_sea_state import SCREENING
    from integrity.reports import storm as report

    asset, reasons = visible_asset(request, key), report.Reasons()
    rows = TriageRow.objects.filter(asset=key, triage__is_current=True).select_related("triage__storm")
    rows = rows.defer("triage__track").order_by("-passed_on")
    columns = [b.Column(gettext("Storm")), b.Column(gettext("Rank")), *report.term_columns()]
    columns.append(b.Column(gettext("Reasons")))

    def table(title: str, happened: bool, empty: str = "") -> b.Table:
        listed = [
            [
                [b.Link(str(row.triage.storm), reverse("storm", args=[row.triage.storm_id])), row.passed_on],
                row.rank,
                *report.term_cells(row),
                [*reasons(row), *report.weather_words(row), *(b.Aside(reasons.note(each)) for each in row.cautions)],
            ]
            for row in rows
            if (row.triage.is_history and not row.triage.storm.scenario) == happened
        ]
        return b.Table(title, columns, listed, empty)

    blocks: list[b.Block] = [
        table(gettext("Exposure history"), True, gettext("No storm that happened has been ranked for this asset.")),
        table(gettext("Forecasts and drills"), False),
    ]
    if any(row.rank and not row.basis for row in rows):
        blocks.append(b.Text(gettext(SCREENING), "quiet"))
    return show(request, _("Storms"), blocks, owner=asset)


def owner_tabs(request: Any, owner: Any) -> list[tuple[Any, str]]:
    if isinstance(owner, Asset) and request.user.has_perm(SEES_RANKING):
        return [(_("Storms"), reverse("asset_storms", args=[owner.pk]))]
    return []


urlpatterns = [
    path("storm/<int:key>/", overview, name="storm"),
    path("storm/<int:key>/map/", map_of_storm, name="storm_map"),
    path("storm/<int:key>/rank/", rank_storm, name="rank_storm"),
    path("ranking/<int:key>/report.<slug:suffix>", report, name="storm_report"),
    path("asset/<int:key>/storms/", storms_met, name="asset_storms"),
]
