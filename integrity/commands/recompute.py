"""`integrity recompute`"""

from argparse import ArgumentParser, Namespace

from django.utils.translation import gettext as _

from analyses.recompute import Counts, recompute
from integrity.commands import print_json
from integrity.commands.on_workers import add_workers_option, done_by_workers
from integrity.commands.selection import add_asset_option, add_json_option, chosen_assets, progress_line
from integrity.pages.recompute import counts_message, recompute_job


def add_arguments(parser: ArgumentParser) -> None:
    add_asset_option(parser)
    parser.add_argument("--all", action="store_true", help=_("look at every asset, and not only the stale ones"))
    add_workers_option(parser)
    add_json_option(parser)


def run(options: Namespace) -> None:
    assets = chosen_assets(options.asset)
    if options.on_workers:
        keys = None if options.asset is None else [assets.get().pk]
        counts = Counts(**done_by_workers(recompute_job, _("Recompute"), keys=keys, everything=options.all))
    else:
        counts = recompute(assets, options.all, progress=progress_line(_("Recompute")), all_cores=True)
    if options.json:
        print_json(vars(counts))
    else:
        print(counts_message(counts))
