"""The report of a fleet's verdicts, with a calculation sheet for each run."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date
from importlib.metadata import PackageNotFoundError, version
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from analyses.models import Run
from analyses.recompute import Progress
from analyses.status import AssetStatus, Line, fleet_status
from analyses.verdicts import MEANINGS, RANK, Standing, Verdict
from assets.models import UnitSystem
from assets.models.record import batches
from assets.units.display import current_system
from integrity.documents import blocks as b
from integrity.reports.pictures import asset_pictures
from integrity.reports.sheet import Sheet, sheet_title, utilisation
from integrity.reports.words import RecordNames, check_title, label_text, reasons

# More would make a file that nobody can open. The worst are kept, and the report says so.
MOST_SHEETS = 250

Row = tuple[Any, Line]


def fleet_report(
    assets: Any, scope: str = "", since: date | None = None, day: date | None = None, progress: Progress | None = None
) -> b.Document:
    """The state of `assets` on `day`, by default today. `since` opens the period."""
    day = day or timezone.localdate()
    fleet = fleet_status(assets, day, progress)
    rows = [(status.asset, line) for status in fleet for line in status.lines]
    computed = sorted((row for row in rows if _was_computed(row[1].run)), key=_worst_first)
    sheeted = {id(line) for _asset, line in computed[:MOST_SHEETS]}
    numbers = {
        id(line): number for number, line in enumerate((line for _asset, line in rows if id(line) in sheeted), 1)
    }

    period = _("%(since)s to %(day)s") % {"since": since, "day": day} if since else _("As of %(day)s") % {"day": day}
    summary = _summary(fleet, rows, numbers, day)
    if len(computed) > MOST_SHEETS:
        counts = {"shown": MOST_SHEETS, "all": len(computed)}
        cut = _("Sheets are included for the %(shown)s worst of %(all)s runs. Report on one asset for the others.")
        summary.append(b.Text(cut % counts, "warning"))
    parts = [
        b.Part(_("Summary"), summary),
        b.Part(_("Assets"), [_assets_table(fleet)], new_page=True),
        b.Part(_("Verdicts"), [_verdicts_table("", rows, numbers)]),
        *_pictures(fleet, numbers),
        *_sheets([row for row in rows if id(row[1]) in numbers]),
    ]
    return b.Document(_("Integrity report"), f"{scope or _('Whole fleet')} · {period}", parts)


def _was_computed(run: Run) -> bool:
    return run.method_version is not None and (run.verdict != Verdict.NOT_ASSESSABLE or run.utilisation is not None)


def _worst_first(row: Row) -> tuple[int, float]:
    return RANK[row[1].standing.counts_as], -(row[1].run.utilisation or 0)


def verdict_tiles(counts: Counter[str], link: Any = lambda verdict: "") -> b.Tiles:
    return b.Tiles([b.Tile(str(each.label), counts[each], link(each.value), each.value) for each in Verdict])


def _summary(fleet: Sequence[AssetStatus], rows: Sequence[Row], numbers: dict[int, int], day: date) -> list[b.Block]:
    blocks: list[b.Block] = [
        b.Text(
            _("Assets in this report: %(count)s. Each takes the verdict of its worst check.") % {"count": len(fleet)}
        ),
        verdict_tiles(Counter(status.standing.counts_as for status in fleet)),
    ]
    if stale := sum(status.standing.verdict == Verdict.STALE for status in fleet):
        warning = _("Assets with stale verdicts: %(count)s. Recompute them before signing this report.")
        blocks.append(b.Text(warning % {"count": stale}, "warning"))
    if day != timezone.localdate():
        blocks.append(
            b.Text(_("These verdicts were computed for that day from the dated records, and are not stored."))
        )
    failing = sorted((row for row in rows if row[1].standing.counts_as == Verdict.FAIL), key=_worst_first)
    meanings = [[Standing(verdict), str(meaning)] for verdict, meaning in MEANINGS.items()]
    return [
        *blocks,
        _verdicts_table(_("Failing checks"), failing, numbers),
        b.Table(_("How to read the verdicts"), [b.Column(_("Verdict")), b.Column(_("Meaning"), width=4)], meanings),
        b.Text(
            _("Utilisation is demand over what is allowed: above 1 fails. A run with no calculation has no sheet."),
            "quiet",
        ),
        b.Facts(
            [
                (_("Units"), str(UnitSystem(current_system()).label)),
                (_("Printed"), timezone.now()),
                (_("Program"), f"Offshore Integrity {_version()}".strip()),
            ]
        ),
    ]


def _version() -> str:
    try:
        return version("offshore-integrity")
    except PackageNotFoundError:
        return ""


def _basis(status: AssetStatus) -> str:
    governing = (line.run for line in status.lines if line.standing.counts_as == status.standing.counts_as)
    return _("indicative") if any(run.indicative for run in governing) else ""


def _assets_table(fleet: Sequence[AssetStatus]) -> b.Table:
    widths = {_("Asset"): 2, _("Name"): 3.4, _("Kind"): 1.7, _("Field"): 2.6, _("Verdict"): 2.2, _("Remarks"): 1.7}
    rows = [
        [asset.code, asset.title, asset.get_kind_display(), str(asset.field or ""), status.standing, _basis(status)]
        for status in fleet
        for asset in [status.asset]
    ]
    return b.Table("", [b.Column(heading, width=width) for heading, width in widths.items()], rows, _("None."))


def _verdicts_table(title: str, rows: Sequence[Row], numbers: dict[int, int]) -> b.Table:
    widths = {_("Asset"): 1.7, _("Check"): 1.9, _("Subject"): 1.9, _("Verdict"): 1.9, _("Utilisation"): 1.45}
    widths |= {_("Remarks"): 4.4, _("Sheet"): 0.9}
    cells = [
        [
            _("%(name)s (example)") % {"name": asset.code} if asset.is_example else asset.code,
            check_title(line.run.check_name),
            label_text(line.label),
            line.standing,
            utilisation(line.run.utilisation),
            " ".join(reasons(line.run)),
            b.Link(str(numbers[id(line)]), f"#sheet-{numbers[id(line)]}") if id(line) in numbers else "",
        ]
        for asset, line in rows
    ]
    return b.Table(title, [b.Column(heading, width=width) for heading, width in widths.items()], cells, _("None."))


def _sheets(rows: Sequence[Row]) -> list[b.Part]:
    whole: dict[int, Run] = {}
    beside: dict[int | None, list[Run]] = defaultdict(list)
    for keys in batches(line.run.pk for _asset, line in rows if line.run.pk):
        whole |= Run.objects.select_related("computed_by").in_bulk(keys)
        for companion in Run.objects.filter(beside__in=keys).order_by("pk"):
            beside[companion.beside_id].append(companion)
    runs = [whole.get(line.run.pk, line.run) for _asset, line in rows]
    names = RecordNames(runs)
    parts = []
    for number, ((asset, line), run) in enumerate(zip(rows, runs, strict=True), 1):
        title = _("Sheet %(number)s. %(title)s") % {"number": number, "title": sheet_title(run, asset)}
        blocks = list(Sheet(run, asset, names, line.standing).blocks(beside[run.pk] or line.companions))
        parts.append(b.Part(title, blocks, f"{number} {asset.code}", f"sheet-{number}", new_page=True))
    return parts


def _pictures(fleet: Sequence[AssetStatus], numbers: dict[int, int]) -> list[b.Part]:
    """Of the assets that have a sheet in the report."""
    blocks: list[b.Block] = []
    for status in fleet:
        if any(id(line) in numbers for line in status.lines):
            stored = Run.objects.in_bulk([line.run.pk for line in status.lines if line.run.pk])
            runs = [stored.get(line.run.pk, line.run) for line in status.lines if line.run.verdict != Verdict.STALE]
            if charts := asset_pictures(runs):
                blocks += [b.Heading(f"{status.asset.code} {status.asset.title}"), b.Figures(charts)]
    return [b.Part(_("Pictures"), blocks, new_page=True)] if blocks else []
