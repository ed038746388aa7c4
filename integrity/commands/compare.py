"""`integrity compare CODE`"""

from argparse import ArgumentParser, Namespace
from datetime import date
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from assets.models import Finding
from assets.units.display import using_units
from assets.units.measures import SYSTEMS
from integrity import documents
from integrity.commands import Refused, print_json, tell
from integrity.commands.selection import add_json_option, chosen_assets, iso_date
from integrity.documents import blocks as b
from integrity.reports.corrosion import comparable_runs, comparison_blocks, comparison_facts, comparison_of, match_rows
from integrity.reports.words import worded


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("asset", metavar="CODE")
    parser.add_argument("--earlier", metavar="DATE", type=iso_date, help=_("by default, the run before the later one"))
    parser.add_argument("--later", metavar="DATE", type=iso_date, help=_("by default, the latest run"))
    add_json_option(parser)
    parser.add_argument("--output", metavar="FILE", type=Path, help=".pdf, .xlsx")
    parser.add_argument("--units", choices=SYSTEMS, default=SYSTEMS[0])


def run(options: Namespace) -> None:
    line = chosen_assets(options.asset).get().specific
    if options.output:
        documents.format_of(options.output)
    runs: list[Any] = comparable_runs(line) if line.kind == "pipeline" else []
    if len(runs) < 2:
        raise Refused(_("A comparison needs two in-line runs of a pipeline."))
    later = _chosen(runs[1:], options.later)
    earlier = _chosen([each for each in runs if each.inspected_on < later.inspected_on], options.earlier)
    comparison = comparison_of(line, earlier, later)
    for note in comparison.notes:
        tell(worded(note))
    with using_units(options.units):
        if options.output:
            part = b.Part(_("Summary"), list(comparison_blocks(comparison)))
            document = b.Document(_("Compare runs"), f"{line.code}, {later.inspected_on}", [part])
            documents.save(document, options.output)
        if options.json:
            defects = [
                {key: str(value.uid) if isinstance(value, Finding) else value for key, value in row.items()}
                for row in match_rows(comparison)
            ]
            print_json({"later_on": later.inspected_on.isoformat(), **comparison.summary(), "defects": defects})
            return
        for block in comparison_facts(comparison):
            for label, cell in block.given if isinstance(block, b.Facts) else ():
                print(f"{label}: {b.plain(cell)}")


def _chosen(runs: list[Any], day: date | None) -> Any:
    if found := [each for each in runs if day in (None, each.inspected_on)]:
        return found[-1]
    dates = ", ".join(str(each.inspected_on) for each in runs) or "–"
    raise Refused(_("Expected the date of one of these runs: %(dates)s.") % {"dates": dates})
