"""`integrity due`"""

from argparse import ArgumentParser, Namespace

from django.utils import timezone
from django.utils.translation import gettext as _

from analyses.tracking.due import due_inspections
from integrity.commands import print_json
from integrity.commands.selection import add_asset_option, add_json_option, chosen_assets, print_block
from integrity.reports.tracking import due_table


def add_arguments(parser: ArgumentParser) -> None:
    add_asset_option(parser)
    limit = parser.add_mutually_exclusive_group()
    limit.add_argument(
        "--within", metavar="DAYS", type=int, help=_("only what falls due in so many days, or is overdue")
    )
    limit.add_argument("--overdue", dest="within", action="store_const", const=-1, help=_("only what is overdue"))
    add_json_option(parser)


def run(options: Namespace) -> None:
    dues = due_inspections(chosen_assets(options.asset))
    if options.within is not None:
        dues = [due for due in dues if (due.due_on - timezone.localdate()).days <= options.within]
    if not options.json:
        print_block(due_table("", dues))
        return
    print_json(
        [
            {
                "asset": due.asset.code,
                "due_on": due.due_on,
                "overdue": due.is_overdue,
                "basis": due.basis,
                "survey_type": due.survey_type or None,
                "check": due.check_name or None,
                "last_on": due.last_on,
                "planned_on": due.planned and due.planned.planned_on,
            }
            for due in dues
        ]
    )
