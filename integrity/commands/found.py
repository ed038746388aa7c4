"""`integrity found CODE`"""

from argparse import ArgumentParser, Namespace
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from assets.as_found import load_as_found
from assets.models import Finding
from assets.models.finding_kinds import MEASURES, PLACES
from integrity.commands import print_json
from integrity.commands.selection import add_json_option, chosen_assets, iso_date, print_block
from integrity.reports.tracking import findings_table


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("asset", metavar="CODE")
    parser.add_argument("--on", metavar="DATE", type=iso_date, help=_("the day to report on; today if not given"))
    add_json_option(parser)


def run(options: Namespace) -> None:
    asset = chosen_assets(options.asset).get()
    standing = load_as_found([asset.pk], options.on or timezone.localdate())[asset.pk].standing()
    if options.json:
        print_json([_entry(finding, asset.kind) for finding in standing])
    else:
        print_block(findings_table("", standing))


def _entry(finding: Finding, asset_kind: str) -> dict[str, Any]:
    names = ("uid", "kind", "inspected_on", *PLACES[asset_kind], *MEASURES[finding.kind])
    return {name: getattr(finding, name) for name in names}
