"""`integrity risk`"""

from argparse import ArgumentParser, Namespace

from analyses.tracking.risk import placements
from integrity.commands import print_json
from integrity.commands.selection import add_asset_option, add_json_option, chosen_assets, print_block
from integrity.reports.tracking import risk_reasons, risk_table


def add_arguments(parser: ArgumentParser) -> None:
    add_asset_option(parser)
    add_json_option(parser)


def run(options: Namespace) -> None:
    placed = placements(chosen_assets(options.asset))
    if not options.json:
        print_block(risk_table("", placed))
        return
    print_json(
        [
            {
                "asset": each.asset.code,
                "level": each.level,
                "likelihood": each.likelihood,
                "consequence_class": each.consequence_class,
                "reasons": risk_reasons(each),
            }
            for each in placed
        ]
    )
