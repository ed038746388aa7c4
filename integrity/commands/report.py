"""`integrity report FILE`"""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from datetime import date
from pathlib import Path
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from analyses.models import Report
from analyses.periods import Period
from assets.units.measures import SYSTEMS
from integrity import documents
from integrity.commands import Refused
from integrity.commands.selection import (
    add_asset_option,
    chosen_assets,
    chosen_field,
    iso_date,
    progress_line,
    refusing_invalid,
)
from integrity.reports.fleet import as_it_reads, fleet_report


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help=".pdf, .xlsx")
    add_coverage_options(parser)
    add_period_options(parser)


def add_coverage_options(parser: ArgumentParser) -> None:
    add_asset_option(parser)
    parser.add_argument("--field", metavar="NAME", help=_("only this field"))
    parser.add_argument("--units", choices=SYSTEMS, default=SYSTEMS[0])
    parser.add_argument("--no-sheets", action="store_true", help=_("leave out the calculation sheets"))


def add_period_options(parser: ArgumentParser) -> None:
    parser.add_argument("--period", type=_named_period, help="2026, 2026-Q3, 2026-07")
    parser.add_argument("--from", dest="since", metavar="DATE", type=iso_date, help=_("the period's first day"))
    parser.add_argument("--to", metavar="DATE", type=iso_date, help=_("the day to report on; today if not given"))


def _named_period(text: str) -> Period:
    try:
        return Period.named(text)
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from None


def chosen_coverage(options: Namespace) -> dict[str, Any]:
    field = None if options.field is None else chosen_field(options.field)
    asset = None if options.asset is None else chosen_assets(options.asset).get()
    return {
        "field": field,
        "asset": asset,
        "language": options.language,
        "units": options.units,
        "with_sheets": not options.no_sheets,
    }


def chosen_report(options: Namespace) -> Report:
    if options.period and (options.since or options.to):
        raise Refused(_("Give either a period or its days, not both."))
    starts_on, ends_on = options.period or (options.since, options.to or date.max)
    # A period that is still running ends now: nothing is known of the days to come.
    report = Report(**chosen_coverage(options), starts_on=starts_on, ends_on=min(ends_on, timezone.localdate()))
    with refusing_invalid():
        report.clean()
    return report


def run(options: Namespace) -> None:
    documents.format_of(options.file)
    report, progress = chosen_report(options), progress_line(_("Report"))
    with as_it_reads(report):
        documents.save(fleet_report(report, progress=progress), options.file, progress)
    print(options.file)
