"""The calculation sheets, as an annex."""

from collections import defaultdict
from dataclasses import replace

from django.utils.translation import gettext as _

from analyses.models import Run
from analyses.status import Line
from analyses.verdicts import RANK
from assets.models import Asset
from assets.models.record import batches
from integrity.documents import blocks as b
from integrity.reports.fleet.state import Entry, State, was_computed
from integrity.reports.sheet import Sheet, sheet_title, utilisation
from integrity.reports.tracking import columns
from integrity.reports.words import RecordNames

# More would make a file that nobody can open. The worst are kept, and the report says so.
MOST_SHEETS, MOST_OF_A_LARGE_FLEET = 250, 25


def whole_runs(lines: list[Line]) -> list[Run]:
    """With their working, which a stored run's line leaves out."""
    stored: dict[int, Run] = {}
    for keys in batches(line.run.pk for line in lines if line.run.pk):
        stored |= Run.objects.select_related("computed_by").in_bulk(keys)
    return [stored.get(line.run.pk, line.run) for line in lines]


class Annex:
    def __init__(self, state: State) -> None:
        self.state = state
        detailed = state.detailed if state.report.with_sheets else []
        computed = [(each.asset, line) for each in detailed for line in each.lines if was_computed(line.run)]
        worst = sorted(computed, key=lambda row: (RANK[row[1].standing.counts_as], -(row[1].run.utilisation or 0)))
        kept = {id(line) for _asset, line in worst[: MOST_OF_A_LARGE_FLEET if state.is_large else MOST_SHEETS]}
        self.rows: list[tuple[Asset, Line]] = [row for row in computed if id(row[1]) in kept]
        self.is_cut = state.is_large or len(kept) < len(computed)
        self.numbers = {
            (asset.pk, line.run.check_name, line.run.subject): number
            for number, (asset, line) in enumerate(self.rows, 1)
        }

    def link(self, entry: Entry) -> b.Cell:
        number = self.numbers.get((entry.asset.pk, entry.check_name, entry.subject))
        return b.Link(str(number), f"#sheet-{number}") if number else ""

    def parts(self) -> list[b.Part]:
        runs = whole_runs([line for _asset, line in self.rows])
        beside: dict[int | None, list[Run]] = defaultdict(list)
        for keys in batches(run.pk for run in runs if run.pk):
            for companion in Run.objects.filter(beside__in=keys).order_by("pk"):
                beside[companion.beside_id].append(companion)
        names, index, sheets = RecordNames(runs), [], []
        for number, ((asset, line), run) in enumerate(zip(self.rows, runs, strict=True), 1):
            about, anchor = sheet_title(run, asset), f"sheet-{number}"
            index.append([number, b.Link(about, f"#{anchor}"), line.standing, utilisation(run.utilisation)])
            sheet = Sheet(run, asset, names, line.standing, in_annex=True)
            blocks = list(sheet.blocks(beside[run.pk] or line.companions))
            title = _("Sheet %(number)s. %(title)s") % {"number": number, "title": about}
            part = b.Part(title, blocks, f"{number} {asset.code}", anchor, minor=True)
            if self.state.report.asset:
                sheets.append(replace(part, blocks=[*blocks, b.Figures(sheet.pictures())], new_page=True))
            else:
                sheets += [replace(part, only="xlsx"), replace(part, blocks=list(sheet.in_brief()), only="pdf")]
        if not sheets:
            return []
        words = _("One for each run that reached a result. The numbers in the equations are in SI units.")
        if not self.state.report.asset:
            words += " " + _("The PDF has them in brief; the workbook, and a report on one asset, have them in full.")
        opening: list[b.Block] = [b.Text(words)]
        if self.is_cut:
            cut = _("Sheets are included for only the %(shown)s worst runs. Report on one asset for the others.")
            opening.append(b.Text(cut % {"shown": len(index)}, "warning"))
        headings = columns({_("Sheet"): 0.6, _("Calculation"): 7, _("Verdict"): 1.6, _("Utilisation"): 1})
        opening.append(b.Table("", headings, index))
        return [b.Part(_("Annex: calculation sheets"), opening, _("Sheets"), "annex", new_page=True), *sheets]
