"""`integrity metocean STATION`"""

from argparse import ArgumentParser, Namespace
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from analyses.methods import Refusal
from analyses.methods.storms.extreme_waves import FITS
from analyses.metocean import RETURN_PERIODS_YEARS
from integrity.commands import Refused, print_json, tell
from integrity.commands.selection import add_json_option, print_block
from integrity.documents import blocks as b
from integrity.metocean import ScatterForm, StationForm, StormForm, station_blocks
from integrity.reports.words import worded

KEYS = [name for name in StormForm.base_fields if name not in ("field", "fit")]


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("station", metavar="STATION")
    parser.add_argument("--threshold", metavar="H", default="", help=_("the wave height above which a sea is a storm"))
    add_json_option(parser)
    parser.add_argument("--adopt", choices=[*FITS, "scatter"])
    parser.add_argument("--field", metavar="NAME", default="")
    parser.add_argument("--set", metavar="KEY=VALUE", action="append", default=[], help=", ".join(KEYS))


def run(options: Namespace) -> None:
    station, threshold_m = _valid(StationForm({"station": options.station, "threshold": options.threshold})).chosen
    given = dict(each.partition("=")[::2] for each in options.set)
    if (options.field or given) and not options.adopt:
        raise Refused(_("Say with --adopt what the field is to take."))
    if given.keys() - set(KEYS if options.adopt in FITS else ()):
        raise Refused(_("--set goes with a fit, and takes: %(keys)s.") % {"keys": ", ".join(KEYS)})
    if options.adopt:
        typed = {"field": options.field, "fit": options.adopt, "return_period_years": "100", **given}
        form = (StormForm if options.adopt in FITS else ScatterForm)(None, station, threshold_m, typed)
        try:
            tell(_valid(form).adopt())
        except ValidationError as error:
            raise Refused(" ".join(error.messages)) from None
    if options.json:
        fits = {name: _as_json(fit) for name, fit in station.fits(threshold_m, RETURN_PERIODS_YEARS).items()}
        print_json({"station": station.name, "threshold_m": threshold_m, "fits": fits, "scatter": station.scatter})
        return
    for block in station_blocks(station, threshold_m):
        if isinstance(block, b.Facts):
            print(*(f"{label}: {b.plain(cell)}" for label, cell in block.given), sep="\n")
        elif isinstance(block, b.Bullets):
            print(*block.items, sep="\n")
        elif isinstance(block, b.Text):
            tell(block.text)
        elif isinstance(block, b.Table) and block.rows:
            print(f"\n{block.title}")
            print_block(block)


def _valid(form: Any) -> Any:
    if not form.is_valid():
        raise Refused("\n".join(f"{name}: {' '.join(errors)}" for name, errors in form.errors.items()))
    return form


def _as_json(fit: Any) -> dict[str, Any]:
    if isinstance(fit, Refusal):
        return {"error": {"field": fit.field, "message": worded(fit.note)}}
    return fit.outputs | {"warnings": list(map(worded, fit.notes))}
