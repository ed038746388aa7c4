"""`integrity anomalies`"""

from argparse import ArgumentParser, Namespace
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from analyses.models import Anomaly
from analyses.tracking.anomalies import close
from integrity.commands import Refused, print_json
from integrity.commands.selection import add_asset_option, add_json_option, chosen_assets, print_block
from integrity.reports.tracking import anomalies_table, most_pressing_first

COLUMNS = ("uid", "number", "priority", "kind", "subject", "kp_start_m", "kp_end_m", "bottom_z_m", "top_z_m")
COLUMNS_OF_STATE = ("location", "present", "opened_on", "closed_on", "closure_reason", "next_action_on")


def add_arguments(parser: ArgumentParser) -> None:
    add_asset_option(parser)
    parser.add_argument("--all", action="store_true", help=_("the closed ones too"))
    parser.add_argument("--close", nargs=2, metavar=("NUMBER", "REASON"), help=_("close one, such as A-12"))
    add_json_option(parser)


def run(options: Namespace) -> None:
    anomalies = Anomaly.objects.filter(asset__in=chosen_assets(options.asset)).select_related("asset", "owner")
    if options.close:
        anomalies = anomalies.filter(pk=_close(anomalies, *options.close))
    elif not options.all:
        anomalies = anomalies.filter(closed_on=None)
    anomalies = most_pressing_first(anomalies)
    if options.json:
        print_json([_entry(anomaly) for anomaly in anomalies])
    else:
        print_block(anomalies_table("", anomalies))


def _close(anomalies: Any, number: str, reason: str) -> int:
    key = number.upper().removeprefix("A-")
    anomaly = anomalies.filter(pk=key, closed_on=None).first() if key.isdecimal() and len(key) < 18 else None
    if anomaly is None:
        raise Refused(_("There is no open anomaly “%(number)s”.") % {"number": number})
    try:
        close(anomaly, reason)
    except ValidationError as error:
        raise Refused(" ".join(error.messages)) from None
    return anomaly.pk


def _entry(anomaly: Any) -> dict[str, Any]:
    values = {name: getattr(anomaly, name) for name in (*COLUMNS, *COLUMNS_OF_STATE)}
    return {
        "asset": anomaly.asset.code,
        "title": anomaly.heading,
        "check": anomaly.check_name,
        "owner": anomaly.owner,
        **values,
    }
