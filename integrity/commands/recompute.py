"""`integrity recompute`"""

from argparse import ArgumentParser, Namespace

from django.utils.translation import gettext as _

from analyses.recompute import recompute
from integrity.commands import print_json
from integrity.commands.selection import chosen_assets, progress_line
from integrity.pages.recompute import counts_message


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--asset", metavar="CODE", help=_("only this asset"))
    parser.add_argument("--all", action="store_true", help=_("look at every asset, and not only the stale ones"))
    parser.add_argument("--json", action="store_true", help=_("print JSON"))


def run(options: Namespace) -> None:
    counts = recompute(chosen_assets(options.asset), options.all, progress=progress_line(_("Recompute")))
    if options.json:
        print_json(vars(counts))
    else:
        print(counts_message(counts))
