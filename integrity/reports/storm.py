"""A storm's ranking, as blocks for its page and as the report that a vessel takes out."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
from django.db.models import Count, Q
from django.urls import reverse
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from analyses.methods.notices import Note
from analyses.methods.storms import hurricane
from analyses.methods.storms.storm_sea_state import SCREENING
from analyses.models import Triage, TriageRow, Urgency
from analyses.models.triage import CALLED_FOR, SETTINGS
from analyses.triage.concern import FAULTS
from analyses.triage.ranking import inputs_digest
from analyses.triage.tracks import Passage
from assets.models import Asset, DamageRecord, Finding, FindingKind
from assets.models.storm import SeaBasis
from assets.places import POSITION, located, places_of
from integrity.documents import blocks as b
from integrity.maps import url_pattern
from integrity.reports.storm_map import TINTS, storm_map
from integrity.reports.words import gap_link, worded

MOST_PRINTED = 500


def rows_for(ranking: Triage, user: Any) -> Any:
    return ranking.rows.visible_to(user).select_related("asset")


def damage_for(storm: Any, user: Any) -> Any:
    damage = DamageRecord.objects.visible_to(user).filter(storm=storm)
    return damage if user is None or user.has_perm("assets.view_damagerecord") else damage.none()


def class_cell(urgency: str) -> b.Cell:
    return b.Tinted(str(Urgency(urgency).label), TINTS[urgency]) if urgency else None


def basis_text(row: TriageRow) -> str:
    return str(SeaBasis(row.basis).label) if row.basis else _("Estimate")


class Reasons:
    """Words the reasons of many rows, most of which they share."""

    def __init__(self) -> None:
        self._note = cache(lambda code, values: worded(Note(code, dict(values))))

    def note(self, stored: dict[str, Any]) -> str:
        return self._note(stored["code"], tuple(stored["values"].items()))

    def __call__(self, row: TriageRow) -> list[b.Cell]:
        said: list[b.Cell] = []
        for reason in row.reasons:
            *place, last = map(self.note, reason)
            said.append(f"{', '.join(place)}: {last}" if place else last)
        return [*said, b.Inline(_("Missing:"), list(map(gap_link, row.gaps)))] if row.gaps else said


def _rounded(value: float | None, decimals: int) -> float | None:
    return None if value is None else round(value, decimals)


def term_columns(wide: bool = False) -> list[b.Column]:
    """Unless it is `wide`, terms share a column, to leave room for the reasons."""
    load, distance = b.Column(_("Load")), b.Column(_("Distance"), "closest_approach_m")
    height = b.Column(_("Significant wave"), "wave_height_m")
    if not wide:
        return [b.Column(_("Class and score"), width=2.2), load, distance, replace(height, width=1.5)]
    factors = map(b.Column, (_("Condition"), _("Consequence")))
    sea = b.Column(_("Sea used")), height, b.Column(_("Upper sea"), "wave_height_m")
    return [b.Column(_("Class")), b.Column(_("Score")), load, *factors, distance, *sea]


def term_cells(row: TriageRow, wide: bool = False) -> list[b.Cell]:
    if row.score is None or row.load is None:
        return [class_cell(row.urgency), *[None] * (len(term_columns(wide)) - 1)]
    score, load, distance = b.Utilisation(row.score), b.Utilisation(row.load), _rounded(row.distance_m, -2)
    height, upper = _rounded(row.significant_wave_height_m, 1), _rounded(row.upper_wave_height_m, 1)
    if wide:
        factors = row.condition, row.consequence
        return [class_cell(row.urgency), score, load, *factors, distance, basis_text(row), height, upper]
    counted = b.Utilisation(row.score / row.condition / row.consequence)
    product = "{} × {} × {} = {}".format(*map(b.plain, (counted, row.condition, row.consequence, score)))
    higher = _("Upper: %(height)s") % {"height": b.plain(upper, "wave_height_m")}
    sea: list[b.Cell] = [height, b.Aside(basis_text(row)), *[b.Aside(_unbroken(higher))] * (not row.basis)]
    return [[class_cell(row.urgency), b.Aside(_unbroken(product))], load, distance, sea]


def _unbroken(text: str) -> str:
    return text.replace(" ", "\N{NO-BREAK SPACE}")


def weather_columns() -> list[b.Column]:
    return [
        b.Column(_("Peak period"), "peak_period_s"),
        b.Column(_("Wind speed"), "wind_speed_m_s"),
        b.Column(_("Surface current"), "surface_current_m_s"),
    ]


def weather_cells(row: TriageRow) -> list[b.Cell]:
    return [_rounded(row.peak_period_s, 1), _rounded(row.wind_speed_m_s, 1), _rounded(row.surface_current_m_s, 2)]


def weather_words(row: TriageRow) -> list[b.Cell]:
    pairs = zip(weather_columns(), weather_cells(row), strict=True)
    said = [f"{column.heading}: {b.plain(b.Amount(column.key, value, 3))}" for column, value in pairs if value]
    return [b.Aside(" · ".join(said))] if said else []


def ranking_table(
    title: str, rows: Sequence[TriageRow], places: dict[int, Any] | None = None, wide: bool = False
) -> b.Table:
    """With `places` it gives each asset's position. `wide` adds all that a worksheet has room for."""
    reasons, url = Reasons(), url_pattern("asset_storms")
    columns = [
        b.Column(_("Rank")),
        b.Column(_("Asset"), width=1.6),
        *term_columns(wide),
        b.Column(_("Reasons"), width=8),
    ]
    if wide:
        columns += [b.Column(_("Name")), b.Column(_("Latitude")), b.Column(_("Longitude")), b.Column(_("Date"))]
        columns += [*weather_columns(), b.Column(_("Limits of the estimate"))]

    def cells(row: TriageRow) -> list[b.Cell]:
        asset: b.Cell = b.Link(row.asset.code, url.format(row.asset_id))
        place: list[Any] = [f"{degrees:.4f}" for degrees in (places or {}).get(row.asset_id, [()])[0][::-1]]
        if not wide:
            aside = map(b.Aside, [*[_("example")] * row.asset.is_example, *place])
            return [row.rank, [asset, *aside], *term_cells(row), reasons(row)]
        more: list[b.Cell] = [row.asset.title, *(place or [None, None]), row.passed_on, *weather_cells(row)]
        return [row.rank, asset, *term_cells(row, wide), reasons(row), *more, list(map(reasons.note, row.cautions))]

    return b.Table(title, columns, list(map(cells, rows)), _("No asset is ranked here."), MOST_PRINTED)


def unplaced_table(rows: Sequence[TriageRow], most: int = MOST_PRINTED) -> b.Table:
    reasons, url = Reasons(), url_pattern("asset")
    columns = [
        b.Column(_("Asset")),
        b.Column(_("Name"), width=2),
        b.Column(_("Class")),
        b.Column(_("Reasons"), width=4),
    ]
    listed = [
        [
            b.Link(row.asset.code, url.format(row.asset_id)),
            row.asset.title,
            class_cell(row.urgency),
            " ".join(reasons(row)),
        ]
        for row in rows
    ]
    return b.Table(
        _("Not ranked, for want of a position: %(count)s") % {"count": len(rows)}, columns, listed, most=most
    )


def summary(ranking: Triage, user: Any, class_url: Any = lambda urgency: "") -> Iterator[b.Block]:
    storm, rows = ranking.storm, ranking.rows.visible_to(user).order_by()
    if storm.scenario:
        kinds = {"drill": _("This is a drill. The storm is made up."), "forecast": _("This track is a forecast.")}
        yield b.Text(" ".join([kinds[storm.scenario], _("It goes into no asset's history.")]), "warning")
    if not ranking.is_current:
        yield b.Text(_("This is an earlier ranking. A later one has replaced it."), "warning")
    elif ranking.inputs_digest != inputs_digest(storm):
        yield b.Text(
            _("The storm, its seas or the settings have changed since this ranking. Rank it again."), "warning"
        )
    seas = dict(rows.exclude(rank=None).values_list("basis").annotate(Count("pk")))
    used = _("Assets by sea used: %(estimated)s estimated, %(measured)s measured, %(hindcast)s hindcast.") % {
        "estimated": seas.get("", 0),
        **{basis: seas.get(basis, 0) for basis in SeaBasis.values},
    }
    if "" in seas:
        used = " ".join([used, _(SCREENING), _("The upper sea aims to cover nine storms in ten. It is not a bound.")])
    yield b.Text(used, "warning" if "" in seas else "plain")
    counts = dict(rows.values_list("urgency").annotate(Count("pk")))
    tiles = [b.Tile(str(each.label), counts.get(each, 0), class_url(each.value), TINTS[each]) for each in Urgency]
    apart = b.Tile(_("No position"), rows.filter(rank=None).count(), class_url("unplaced"))
    yield b.Tiles(
        [*tiles, apart, b.Tile(_("By exposure only"), rows.filter(exposure_only=True).count(), class_url("exposure"))]
    )


def method_blocks(ranking: Triage) -> list[b.Block]:
    rules = [
        _("Load is the highest utilisation in the upper sea, among the asset's checks that depend on the sea."),
        _("Where a check cannot be made, the asset's exposure stands in for it. That is never a pass."),
        _("Score is load, up to its cap, × condition × consequence. The list goes by class, and then by score."),
        _("Inspect first: a check fails in the estimated or given sea, or damage or a leak is reported."),
        _("Routine clears nothing: the asset keeps its planned inspections, and its design verdicts stand."),
        _("These rules are this project's own. No data has tested them."),
    ]
    settings = [
        (str(SETTINGS[name].label), b.Amount(name, value)) for name, value in ranking.rules.items() if name in SETTINGS
    ]
    made = [(_("Ranked at"), ranking.ranked_at), (_("Ranked by"), ranking.ranked_by and str(ranking.ranked_by))]
    return [b.Bullets("", rules), b.Facts([*made, *settings])]


def damage_blocks(ranking: Triage, user: Any) -> Iterator[b.Block]:
    """What was found, against where the ranking had put it."""
    damage, found = damage_for(ranking.storm, user).select_related("asset"), Counter[Any]()
    if user is None or user.has_perm("assets.view_finding"):
        findings = Finding.objects.visible_to(user).filter(inspection__storm=ranking.storm, withdrawn_reason="")
        faults = findings.filter(kind__in=FAULTS).order_by().values_list("asset", "asset__code", "kind")
        found.update({(key, code, kind): count for key, code, kind, count in faults.annotate(Count("pk"))})
    harmed = Q(asset__in=damage.values("asset")) | Q(asset__inspections__storm=ranking.storm)
    ranked = {row.asset_id: row for row in ranking.rows.visible_to(user).filter(harmed)}
    heights, url = _heights_at(ranking, damage), url_pattern("admin:assets_damagerecord_change")
    entries = [
        *(
            (each.asset_id, b.Link(str(each), url.format(each.pk)), each.get_cause_display(), heights.get(each.pk))
            for each in damage
        ),
        *(
            (key, b.Link(code, reverse("asset", args=[key])), f"{FindingKind(kind).label}: {count}", None)
            for (key, code, kind), count in found.items()
        ),
    ]
    rows = []
    for key, link, what, height_m in entries:
        row = ranked.get(key)
        placed = [row.rank, class_cell(row.urgency), row.damage_reported] if row else [None] * 3
        rows.append([link, what, *placed, _rounded(row.significant_wave_height_m if row and row.rank else height_m, 1)])
    rows.sort(key=lambda row: row[2] or np.inf)
    headings = (_("Damage"), _("Cause or kind"), _("Rank"), _("Class"), _("Known when ranked"))
    columns = [*map(b.Column, headings), b.Column(_("Significant wave"), "wave_height_m")]
    yield b.Table("", columns, rows, _("No damage is linked to this storm."), MOST_PRINTED)
    later = [
        ranked[key] for key in {entry[0] for entry in entries} if key in ranked and not ranked[key].damage_reported
    ]
    if later:
        called = sum(row.urgency in CALLED_FOR for row in later)
        words = _(
            "Assets found damaged after this ranking: %(count)s. Of those it had called for inspection: %(called)s."
        )
        yield b.Text(words % {"count": len(later), "called": called})


def _heights_at(ranking: Triage, damage: Any) -> dict[int, float]:
    places = located(damage.values_list("pk", *POSITION))
    east, north = np.array([points[0] for points in places.values()]).reshape(-1, 2).T
    sites = hurricane.on_the_globe(north, east)
    peaks = hurricane.peaks(Passage.of(ranking.track).track, sites, np.full(len(east), np.nan))
    return dict(zip(places, peaks.deep_height_m.tolist(), strict=True))


def storm_report(ranking: Triage, user: Any, file_format: str) -> b.Document:
    rows, passage = list(rows_for(ranking, user)), Passage.of(ranking.track)
    places = places_of(Asset.objects.visible_to(user))
    listed = ranking_table("", [row for row in rows if row.rank], places, wide=file_format == "xlsx")
    chart = storm_map(passage, ranking, user, damage_for(ranking.storm, user))
    parts = [
        b.Part(_("Summary"), [*summary(ranking, user), *method_blocks(ranking)]),
        b.Part(_("Map"), [chart], new_page=True),
        b.Part(_("Ranking"), [listed], new_page=True),
    ]
    if unplaced := [row for row in rows if not row.rank]:
        parts.append(b.Part(_("No position"), [unplaced_table(unplaced)]))
    parts.append(b.Part(_("Damage found"), list(damage_blocks(ranking, user))))
    title = f"{capfirst(Triage._meta.verbose_name)}: {ranking.storm}"
    return b.Document(title, "{} – {} · {}".format(*passage.days, ranking), parts, landscape=True)
