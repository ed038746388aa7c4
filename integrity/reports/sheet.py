"""A run's calculation sheet: all that a checker needs to redo it."""

import logging
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext as _

from analyses.checks import check_named
from analyses.editions import edition_of
from analyses.methods.chart import Chart
from analyses.methods.method import Result
from analyses.methods.working import ABSENT, Listing, Step, lookup
from analyses.models import Run
from analyses.verdicts import Standing, Verdict
from assets.models import Finding
from assets.units.display import current_system, decimal_mark, format_number
from assets.units.measures import SI, measure_of
from integrity.documents import blocks as b
from integrity.reports.sheet_inputs import MOST_ENTRIES, InputTables, column_cell, path_cell
from integrity.reports.tracking import findings_table
from integrity.reports.words import (
    RecordNames,
    asset_link,
    check_title,
    gap_link,
    gap_name,
    label_text,
    life_end_text,
    run_url,
    worded,
)

logger = logging.getLogger(__name__)

MOST_FINDINGS = 25


def utilisation(value: float | None) -> b.Cell:
    return None if value is None else b.Utilisation(value)


def sheet_title(run: Run, asset: Any) -> str:
    subject = "" if run.subject == "asset" else label_text(run.label)
    return " · ".join(filter(None, (asset.code, check_title(run.check_name), subject)))


class Sheet:
    """`standing` is how the run reads today, or None if a later run has taken its place.

    A sheet `in_annex` leaves its pictures and its method's limits to the report that it is part of.
    """

    def __init__(
        self, run: Run, asset: Any, names: RecordNames, standing: Standing | None = None, in_annex: bool = False
    ) -> None:
        self.in_annex = in_annex
        self.run, self.asset, self.names, self.standing = run, asset, names, standing
        self.edition = edition_of(run)
        self.check = None if run.beside_id or run.beside else check_named(run.check_name)
        self.choices = self.edition.working.choices if self.edition else {}

    def blocks(self, companions: Sequence[Run] = ()) -> Iterator[b.Block]:
        run = self.run
        yield self.identity()
        yield from self.cautions()
        yield b.Bullets(_("Remarks"), [worded(note) for note in run.notes])
        gaps = [[gap_link(gap), self.names.link(gap["record"]), gap["column"]] for gap in run.gaps]
        columns = [b.Column(_("Value")), b.Column(_("Record")), b.Column(_("Key"))]
        yield b.Table(_("Missing data"), columns, gaps, most=MOST_ENTRIES)
        yield from self.results()
        yield self.cases()
        yield from self.listings(self.check.listings if self.check else (), run.derived)
        yield b.Figures([] if self.in_annex else self.pictures())
        if run.pk:
            cited = (
                Finding.objects.filter(citations__run=run).select_related("inspection").order_by("kp_m", "z_m", "pk")
            )
            yield findings_table(_("Findings that it rests on"), cited, most=MOST_FINDINGS)
        if self.edition is None:
            return
        yield from InputTables(run, self.edition, self.names).blocks()
        yield from self.working()
        yield from self.listings(self.edition.working.listings, *self.values)
        yield from self.limits()
        for companion in companions:
            yield from Sheet(companion, self.asset, self.names).beside()

    def in_brief(self) -> Iterator[b.Block]:
        """About a page: the result, the inputs by their origin, and the working."""
        yield self.identity()
        yield from self.cautions(with_notes=False)
        yield b.Bullets("", [worded(note) for note in self.run.notes])
        if gaps := dict.fromkeys(map(gap_name, self.run.gaps)):
            yield b.Text(b.Inline(_("Missing:"), list(gaps)), "warning")
        results, criteria = self.results()
        met = [
            (label, b.Tinted(figure, "fail") if isinstance(met, b.Tinted) else figure)
            for label, figure, met in criteria.rows
        ]
        yield from (results, b.Facts(met if len(met) > 1 else [], _("Utilisation of each criterion")))
        if self.edition:
            yield InputTables(self.run, self.edition, self.names).by_origin()
            yield next(self.working())
            yield from self.limits()

    def beside(self) -> Iterator[b.Block]:
        """In brief, on the sheet of the run that governs."""
        assert self.edition
        run = self.run
        yield b.Heading(_("For comparison: %(method)s") % {"method": gettext(self.edition.working.title)})
        items: list[tuple[str, b.Cell]] = [(_("Sheet"), b.Link(str(run), run_url(run)) if run.pk else None)]
        items += [(_("Would give"), Standing(run.verdict) if run.verdict else None)]
        items += [(_("Utilisation"), utilisation(run.utilisation))]
        items += [(_("Missing"), ", ".join(str(gap_link(gap).text) for gap in run.gaps))]
        yield b.Facts([*items, *self.headline(self.edition.working.results, run.outputs)])
        yield from (b.Text(worded(note), "quiet") for note in run.notes)

    def identity(self) -> b.Facts:
        run = self.run
        method = self.edition and [gettext(self.edition.working.title), b.Aside(f"{run.method}, v{run.method_version}")]
        subject = label_text(run.label)
        return b.Facts(
            [
                (_("Verdict"), self.standing or (Standing(run.verdict) if run.verdict else None)),
                (_("Utilisation"), utilisation(run.utilisation)),
                (_("Asset"), [asset_link(self.asset), *([b.Aside(self.asset.title)] if self.asset.title else [])]),
                (_("Subject"), subject if run.subject == "asset" else [subject, b.Aside(run.subject)]),
                (_("Method"), method),
                (_("Governing case"), label_text(run.cases[0]["label"]) if run.cases and run.outputs else None),
                (_("Records as of"), run.as_of_on),
                (_("End of life"), run.end_of_life_on and life_end_text(run)),
                (_("Valid until"), None if run.valid_until_on == run.end_of_life_on else run.valid_until_on),
                (
                    _("Computed"),
                    run.pk and [run.computed_at, b.Aside(", ".join(map(str, filter(None, (run, run.computed_by)))))],
                ),
            ]
        )

    def cautions(self, with_notes: bool = True) -> Iterator[b.Block]:
        run = self.run
        if run.beside_id:
            yield b.Text(_("This calculation is shown for comparison. It has no say in the verdict."), "warning")
        elif self.standing is None:
            yield b.Text(_("This is an earlier run. A later one has taken its place."), "warning")
        elif self.standing.verdict == Verdict.STALE:
            yield b.Text(_("This run is stale. Recompute the asset before relying on it."), "warning")
        if run.indicative:
            caution = _("Indicative: this result rests on assumed values, which are listed below.")
            yield b.Text(f"{caution} {self.asset.reader_notes if with_notes else ''}".strip(), "warning")

    @cached_property
    def values(self) -> tuple[Mapping[str, Any], ...]:
        """Where the working's paths are looked up. The method's defaults count among the inputs."""
        defaults: dict[str, Any] = {}
        for path, origin in self.run.origins.items():
            if "default" in origin:
                *parents, last = path.split(".")
                holder = defaults
                for parent in parents:
                    holder = holder.setdefault(parent, {})
                holder[last] = origin["default"]
        return self.run.intermediates, self.run.outputs, self.run.inputs, defaults

    def headline(self, labels: Mapping[str, str], values: Mapping[str, Any]) -> list[tuple[str, b.Cell]]:
        found = ((gettext(label), path, lookup(path, values)) for path, label in labels.items())
        return [(label, path_cell(path, value, self.choices)) for label, path, value in found if value is not ABSENT]

    def results(self) -> Iterator[Any]:
        items = self.headline(self.edition.working.results, self.run.outputs) if self.edition else []
        yield b.Facts(items + self.headline(self.check.results if self.check else {}, self.run.derived), _("Results"))
        rows = []
        for name, criterion in self.run.outputs.get("checks", {}).items():
            value, labels = criterion.get("utilisation"), self.edition.working.criteria if self.edition else {}
            met = value is not None and value <= 1
            rows.append([gettext(labels.get(name, name)), utilisation(value), met if met else b.Tinted(met, "fail")])
        columns = [b.Column(_("Criterion"), width=3), b.Column(_("Utilisation")), b.Column(_("Met"))]
        yield b.Table(_("Criteria"), columns, rows)

    def cases(self) -> b.Table:
        cases = self.run.cases if len(self.run.cases) > 1 else []
        labels = {
            **(self.edition.working.results if self.edition else {}),
            **(self.check.results if self.check else {}),
        }
        kept = [path for path in dict.fromkeys(path for case in cases for path in case["kept"]) if path in labels]
        columns = [b.Column(_("Case"), width=3), b.Column(_("Verdict"), width=1.4), b.Column(_("Utilisation"))]
        rows = [
            [
                label_text(case["label"]),
                Standing(case["verdict"]) if case["verdict"] else None,
                utilisation(case["utilisation"]),
                *(column_cell(path, case["kept"].get(path), self.choices) for path in kept),
            ]
            for case in cases
        ]
        columns += [b.Column(gettext(labels[path]), path, 1.3) for path in kept]
        return b.Table(_("Cases, worst first"), columns, rows, most=12)

    def pictures(self) -> list[Chart]:
        run, method = self.run, self.edition and self.edition.method
        try:
            charts = list(self.check.run_pictures(run)) if self.check and self.check.run_pictures else []
            if method and method.pictures and run.outputs:
                charts += method.pictures(method.schema.read(run.inputs), Result(run.outputs, run.intermediates))
        except Exception:
            # The figures of an old or odd run must stay readable without their pictures.
            logger.exception("No pictures for run %s", run.pk)
            return []
        return charts

    def working(self) -> Iterator[b.Block]:
        assert self.edition
        steps = self.edition.working.shown_steps(*self.values) if self.run.outputs else []
        columns = [b.Column(_("Step"), width=2.6), b.Column(_("Equation"), width=5.6), b.Column(_("Result"), width=1.8)]
        yield b.Table(_("Working"), columns, [self.step(*step) for step in steps])
        if steps:
            yield b.Text(_("The numbers in the equations are in SI units."), "quiet")

    def step(self, step: Step, numbers: Mapping[str, float], result: Any) -> list[b.Cell]:
        equation = step.equation
        if decimal_mark() == ",":
            equation = re.sub(r"(?<=\d)\.(?=\d)", ",", equation.replace(", ", "; "))

        def number(match: re.Match[str]) -> str:
            text = format_number(numbers[match[1]], 5)
            return f"({text})" if numbers[match[1]] < 0 or "×" in text else text

        # A long product can then break at its dots.
        spaced = equation.replace("·", " · ") if len(equation) > 40 else equation
        lines = [b.Formula(f"{step.symbol} = {re.sub('[{}]', '', equation)}")]
        if numbers:
            lines.append(b.Formula("= " + re.sub(r"\{(.+?)\}", number, spaced)))
            measure = measure_of(step.result)
            if measure.symbol(current_system()) != measure.symbol(SI) and isinstance(result, float):
                lines[-1] = b.Formula(f"{lines[-1].text} = {format_number(result, 5)}\xa0{measure.symbol(SI)}")
        return [gettext(step.label), lines, path_cell(step.result, result, self.choices)]

    def listings(self, listings: Sequence[Listing], *values: Mapping[str, Any]) -> Iterator[b.Block]:
        for listing in listings:
            entries = lookup(listing.rows, *values)
            if isinstance(entries, list):
                found = [[lookup(key, entry) for key in listing.columns] for entry in entries]
                rows = [
                    [number, *(column_cell(key, None if cell is ABSENT else cell, self.choices) for key, cell in cells)]
                    for number, cells in enumerate((zip(listing.columns, row, strict=True) for row in found), 1)
                ]
                columns = [b.Column(gettext(heading), key) for key, heading in listing.columns.items()]
                yield b.Table(gettext(listing.label), [b.Column("#", width=0.4), *columns], rows, most=MOST_ENTRIES)

    def limits(self) -> Iterator[b.Block]:
        assert self.edition
        working = self.edition.working
        if self.in_annex:
            limits = b.Link(_("Its limits are under “Methods, assumptions and limits”."), "#methods")
            yield b.Text(b.Inline(f"{_('Source')}: {gettext(working.source).rstrip('.')}.", [limits]), "quiet")
            return
        yield b.Bullets(_("Limits of the method"), [gettext(limit) for limit in working.limits])
        unchecked = [*working.unchecked, *(self.check.own_rules if self.check else ())]
        yield b.Bullets(_("Not compared with a standard"), [gettext(each) for each in dict.fromkeys(unchecked)])
        yield b.Bullets(_("Source"), [gettext(working.source)])
