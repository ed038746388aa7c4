"""`integrity what-if CODE`"""

import textwrap
from argparse import ArgumentParser, Namespace

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from assets.units.display import using_units
from assets.units.measures import SI
from assets.units.parsing import parse_quantity
from integrity.commands import Refused, print_json
from integrity.commands.selection import add_json_option, chosen_assets
from integrity.documents.blocks import plain
from integrity.what_if import COLUMNS, WhatIfForm, comparison


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("asset", metavar="CODE")
    parser.add_argument("--kp", required=True, help=_("a point of the stretch, in metres or with its unit"))
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help=", ".join(COLUMNS))
    add_json_option(parser)


def run(options: Namespace) -> None:
    asset = chosen_assets(options.asset).get()
    if asset.kind != "pipeline":
        raise Refused(_("Expected the code of a pipeline."))
    typed = {}
    for setting in options.set:
        key, _equals, typed[key] = setting.partition("=")
        if key not in COLUMNS or not typed[key].strip():
            raise Refused(
                f"--set {setting}: " + _("Expected KEY=VALUE, with one of: %(keys)s.") % {"keys": ", ".join(COLUMNS)}
            )
    try:
        kp_m = parse_quantity(options.kp, "kp_m", unit="m")
    except ValidationError as error:
        raise Refused(f"--kp: {error.messages[0]}") from None
    form = WhatIfForm(asset, typed)
    holding = [key for key, stretch in form.stretches.items() if stretch.start_m <= kp_m <= stretch.end_m]
    if not holding:
        raise Refused(_("No offshore section of this line is at that KP."))
    typed["stretch"] = holding[-1]
    with using_units(SI):
        if not form.is_valid():
            raise Refused("\n".join(f"{key}: {' '.join(map(str, errors))}" for key, errors in form.errors.items()))
    recorded, changed = form.answer()
    if options.json:
        keys = ("subject", "method", "verdict", "utilisation", "missing", "inputs", "outputs")
        print_json({key: getattr(changed.run, key) for key in keys} | {"remedy": changed.run.derived.get("remedy")})
        return
    print(changed.run.subject)
    for title, verdict, figure, remarks in comparison(recorded, changed).rows:
        print(f"{title}: {verdict}" + (f", {plain(figure)}" if figure else ""))
        print(textwrap.fill(remarks, 100, initial_indent="  ", subsequent_indent="  "))
