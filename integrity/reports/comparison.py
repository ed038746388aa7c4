"""Two runs side by side: which inputs differ, and what came of it."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Q
from django.utils.translation import gettext as _

from analyses.models import Run
from analyses.verdicts import Standing
from integrity.documents import blocks as b
from integrity.reports.sheet import Sheet, sheet_title, utilisation
from integrity.reports.sheet_inputs import InputTables
from integrity.reports.tracking import columns
from integrity.reports.words import RecordNames, gap_name, life_end_text, run_url, worded


def run_before(run: Run) -> Run | None:
    """Of the same subject if there is one, and else of the same check."""
    before = Q(as_of_on__lt=run.as_of_on) | Q(as_of_on=run.as_of_on, pk__lt=run.pk)
    earlier = Run.objects.filter(before, asset=run.asset_id, check_name=run.check_name, beside=None).order_by(
        "-as_of_on", "-pk"
    )
    return earlier.filter(subject=run.subject).first() or earlier.first()


def comparison_blocks(earlier: Run, later: Run) -> list[b.Block]:
    names = RecordNames([earlier, later])
    sheets = [Sheet(run, run.asset, names) for run in (earlier, later)]
    sides = {_("Earlier"): 2, _("Later"): 2}
    outlines = [dict(_outline(sheet)) for sheet in sheets]
    rows = []
    for label in outlines[0] | outlines[1]:
        before, after = (outline.get(label) for outline in outlines)
        if before not in (None, "", []) or after not in (None, "", []):
            rows.append([label, before, after])
    headings = columns({_("Input"): 3, **sides, _("Change, %"): 1, _("Origin"): 3})
    return [
        b.Table(_("Inputs that changed"), headings, list(_changed_inputs(sheets)), _("No input changed."), 500),
        b.Table(_("Results"), columns({_("What"): 2, **sides}), rows),
    ]


def _outline(sheet: Sheet) -> Iterator[tuple[str, b.Cell]]:
    run = sheet.run
    yield _("Calculation"), [b.Link(str(run), run_url(run)), b.Aside(sheet_title(run, run.asset))]
    yield _("Verdict"), Standing(run.verdict) if run.verdict else None
    yield _("Utilisation"), utilisation(run.utilisation)
    yield _("Records as of"), run.as_of_on
    yield _("Method"), run.method_version and f"{run.method}, v{run.method_version}"
    yield _("End of life"), run.end_of_life_on and life_end_text(run)
    yield _("Missing"), ", ".join(dict.fromkeys(map(gap_name, run.gaps)))
    yield from sheet.headline(sheet.edition.working.results, run.outputs) if sheet.edition else ()
    yield from sheet.headline(sheet.check.results, run.derived) if sheet.check else ()
    yield _("Remarks"), [b.Aside(worded(note)) for note in run.notes]


def _flat(value: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict) or (isinstance(value, list) and value and isinstance(value[0], dict)):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _flat(item, f"{path}.{key}" if path else str(key))
    else:
        yield path, value


def _changed_inputs(sheets: list[Sheet]) -> Iterator[list[b.Cell]]:
    tables = [sheet.edition and InputTables(sheet.run, sheet.edition, sheet.names) for sheet in sheets]
    values = [
        {path: origin["default"] for path, origin in run.origins.items() if "default" in origin}
        | dict(_flat(run.inputs))
        for run in (sheet.run for sheet in sheets)
    ]
    for path in values[1] | values[0]:
        before, after = (each.get(path) for each in values)
        table = tables[path in values[1]]
        if before != after and table:
            numbers = b.is_number(before) and b.is_number(after) and before and not path.endswith(("_c", "_deg"))
            change = float(f"{100 * (after - before) / abs(before):.3g}") if numbers else None  # type: ignore[operator, arg-type]
            yield [table.label(path), table.cell(path, before), table.cell(path, after), change, table.origin([path])]
