"""`integrity status`"""

import textwrap
from argparse import ArgumentParser, Namespace
from typing import Any

from django.utils.translation import gettext as _

from analyses.status import Line, fleet_status
from integrity.commands import print_json, print_table
from integrity.commands.selection import add_asset_option, add_json_option, chosen_assets
from integrity.documents.blocks import plain
from integrity.reports.sheet import utilisation
from integrity.reports.words import check_title, label_text


def add_arguments(parser: ArgumentParser) -> None:
    add_asset_option(parser)
    add_json_option(parser)


def run(options: Namespace) -> None:
    fleet = fleet_status(chosen_assets(options.asset))
    rows = [(status.asset, line) for status in fleet for line in status.lines]
    if options.json:
        entries = [verdict_entry(asset.code, line) for asset, line in rows]
        print_json(sorted(entries, key=lambda entry: (entry["asset"], entry["subject"], entry["check"])))
    else:
        print_verdicts(rows)


def print_verdicts(rows: list[tuple[Any, Line]]) -> None:
    headings = [_("Asset"), _("Check"), _("Subject"), _("Verdict"), _("Utilisation"), _("Missing")]
    print_table(headings, [_cells(asset, line) for asset, line in rows])


def _cells(asset: Any, line: Line) -> list[str]:
    run = line.run
    verdict = f"{line.standing} ({_('indicative')})" if run.indicative else str(line.standing)
    missing = textwrap.shorten(", ".join(run.missing), 60, placeholder=" ...")
    figure = "" if run.utilisation is None else plain(utilisation(run.utilisation))
    return [asset.code, check_title(run.check_name), label_text(line.label), verdict, figure, missing]


def verdict_entry(code: str, line: Line) -> dict[str, Any]:
    run = line.run
    return {
        "asset": code,
        "subject": run.subject,
        "check": run.check_name,
        "method": run.method,
        "verdict": line.standing.verdict,
        "utilisation": run.utilisation,
        "missing": run.missing,
        "last_verdict": line.standing.last or None,
        "indicative": run.indicative,
        "end_of_life_on": run.end_of_life_on and run.end_of_life_on.isoformat(),
        "valid_until_on": run.valid_until_on and run.valid_until_on.isoformat(),
        "run": run.pk,
    }
