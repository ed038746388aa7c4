"""`integrity failures [FILE]`"""

import json
from argparse import ArgumentParser, Namespace
from dataclasses import asdict, replace
from pathlib import Path

from django.utils.translation import gettext as _

from analyses.failures import classes, failure_statistics
from assets.models.asset import Product
from assets.models.damage import Cause, Part
from assets.units.display import using_units
from assets.units.measures import SYSTEMS
from integrity import documents
from integrity.commands import Refused, print_json, print_table
from integrity.documents import blocks as b
from integrity.pages.failures import SelectionForm
from integrity.reports.failures import failure_report


def add_arguments(parser: ArgumentParser) -> None:
    output = parser.add_mutually_exclusive_group()
    output.add_argument("file", metavar="FILE", nargs="?", type=Path, help=".pdf, .xlsx")
    output.add_argument("--json", action="store_true", help=_("print JSON"))
    parser.add_argument("--field", metavar="NAME")
    parser.add_argument("--asset", metavar="CODE", help=_("only this asset"))
    parser.add_argument("--storm", metavar="CODE", help="AL191995")
    for name, codes in (("cause", Cause.values), ("part", Part.values), ("product", Product.values)):
        parser.add_argument(f"--{name}", choices=codes, metavar=name.upper(), help=", ".join(codes))
    parser.add_argument("--size-class", choices=classes.SIZE_CLASSES)
    parser.add_argument("--offshore", choices=("yes", "no"))
    parser.add_argument("--from-year", metavar="YEAR")
    parser.add_argument("--to-year", metavar="YEAR")
    parser.add_argument("--units", choices=SYSTEMS, default=SYSTEMS[0])


def run(options: Namespace) -> None:
    form = SelectionForm(None, {name: getattr(options, name) or "" for name in SelectionForm.base_fields})
    if not form.is_valid():
        faults = (f"--{name.replace('_', '-')}: {' '.join(map(str, errors))}" for name, errors in form.errors.items())
        raise Refused("\n".join(faults))
    with using_units(options.units):
        statistics = failure_statistics(None, form.selection)
        if options.json:
            figures = asdict(replace(statistics, records=[]))
            del figures["records"]
            print_json(json.loads(json.dumps(figures, default=str)))
        elif options.file:
            documents.save(failure_report(statistics, form.summary), options.file)
            print(options.file)
        else:
            for part in failure_report(statistics, form.summary).parts:
                print(f"== {part.title} ==\n")
                for block in part.blocks:
                    _print(block)


def _print(block: b.Block) -> None:
    """Everything goes through `print_table`, which keeps users' text from steering the terminal."""
    match block:
        case b.Table(title, columns, rows) if rows:
            if title:
                print_table([title], [])
            cells = [[b.plain(cell, each.key) for cell, each in zip(row, columns, strict=True)] for row in rows]
            print_table([column.title for column in columns], cells)
        case b.Tiles(tiles):
            first, *rest = ([tile.label, b.plain(tile.value)] for tile in tiles)
            print_table(first, rest)
        case b.Facts(items):
            first, *rest = ([label, b.plain(cell)] for label, cell in items)
            print_table(first, rest)
        case b.Text(text):
            print_table([b.plain(text)], [])
        case _:
            return
    print()
