"""`integrity recompute`"""

from argparse import ArgumentParser, Namespace

from django.utils.translation import gettext as _

from analyses.recompute import recompute
from integrity.commands import print_json
from integrity.commands.selection import add_asset_option, add_json_option, chosen_assets, progress_line
from integrity.pages.recompute import counts_message


def add_arguments(parser: ArgumentParser) -> None:
    add_asset_option(parser)
    parser.add_argument("--all", action="store_true", help=_("look at every asset, and not only the stale ones"))
    add_json_option(parser)


def run(options: Namespace) -> None:
    counts = recompute(chosen_assets(options.asset), options.all, progress=progress_line(_("Recompute")))
    if options.json:
        print_json(vars(counts))
    else:
        print(counts_message(counts))
