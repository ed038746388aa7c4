"""`integrity report FILE`"""

from argparse import ArgumentParser, Namespace
from datetime import date
from pathlib import Path

from django.utils import timezone
from django.utils.translation import gettext as _

from assets.units.display import using_units
from assets.units.measures import SYSTEMS
from integrity import documents
from integrity.commands import Refused
from integrity.commands.selection import add_asset_option, chosen_assets, iso_date, progress_line
from integrity.reports.fleet import fleet_report


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help=".pdf, .xlsx")
    add_asset_option(parser)
    parser.add_argument("--from", dest="since", metavar="DATE", type=iso_date, help=_("the period's first day"))
    parser.add_argument("--to", metavar="DATE", type=iso_date, help=_("the day to report on; today if not given"))
    parser.add_argument("--units", choices=SYSTEMS, default=SYSTEMS[0])


def run(options: Namespace) -> None:
    documents.format_of(options.file)
    # A period that is still running ends now: nothing is known of the days to come.
    day = min(options.to or date.max, timezone.localdate())
    if options.since and options.since > day:
        raise Refused(_("The period cannot start after its end, %(day)s.") % {"day": day})
    assets, progress = chosen_assets(options.asset), progress_line(_("Report"))
    with using_units(options.units):
        documents.save(fleet_report(assets, options.asset or "", options.since, day, progress), options.file, progress)
    print(options.file)
