"""`integrity work-pack CODE FILE`"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from assets.models import Inspection
from assets.units.display import using_units
from assets.units.measures import SYSTEMS
from integrity.commands.selection import add_inspection_arguments, chosen_inspection
from integrity.reports.work_pack import write_work_pack


def add_arguments(parser: ArgumentParser) -> None:
    add_inspection_arguments(parser)
    parser.add_argument("file", metavar="FILE", type=Path, help=".pdf, .xlsx")
    parser.add_argument("--units", choices=SYSTEMS, default=SYSTEMS[0])


def run(options: Namespace) -> None:
    inspection = chosen_inspection(options, Inspection.objects.filter(inspected_on=None))
    with using_units(options.units):
        write_work_pack(inspection, options.file)
    print(options.file)
