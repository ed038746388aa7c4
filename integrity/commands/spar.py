"""`integrity spar size CODE FILE` and `integrity spar copy-line CODE LINE`"""

from argparse import ArgumentParser, Namespace

from django.utils.translation import gettext as _

from analyses.methods import Refusal, get_method
from analyses.spar_planning import save_planned
from assets.models import MooringLine
from assets.mooring_layout import copy_line, evenly_spaced
from integrity.commands import Refused, print_json, tell
from integrity.commands.calc import read_json
from integrity.commands.selection import chosen_assets, chosen_field, refusing_invalid
from integrity.reports.words import worded


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("action", choices=("size", "copy-line"))
    parser.add_argument("code", metavar="CODE", help=_("the platform to save, or whose line to copy"))
    parser.add_argument("source", metavar="FILE|LINE", help=_("a spar_sizing case as for calc, or the line's number"))
    parser.add_argument("--field", metavar="NAME", help=_("the field of the new platform"))
    spacing = parser.add_mutually_exclusive_group()
    spacing.add_argument("--count", type=int, metavar="N", help=_("lines in all, evenly spaced"))
    spacing.add_argument("--azimuths", type=float, nargs="+", metavar="DEG", help=_("the azimuths of the copies"))


def run(options: Namespace) -> None:
    with refusing_invalid():
        (_size if options.action == "size" else _copy)(options)


def _size(options: Namespace) -> None:
    field = chosen_field(options.field) if options.field else None
    method, given = get_method("spar_sizing"), read_json(options.source, _)
    inputs = given.get("inputs") if isinstance(given, dict) else None
    try:
        case, result = method.schema.read(inputs), method.run(inputs)
    except Refusal as refusal:
        raise Refused(f"{options.source}, {refusal.field}: {worded(refusal.note)}") from None
    save_planned(options.code, field, case, result.outputs)
    for note in result.notes:
        tell(worded(note))
    print_json(result.outputs)


def _copy(options: Namespace) -> None:
    lines = MooringLine.objects.filter(platform=chosen_assets(options.code).get().pk)
    line = next((line for line in lines if str(line.number) == options.source), None)
    if line is None:
        raise Refused(_("%(code)s has no mooring line %(number)s.") % {"code": options.code, "number": options.source})
    if options.count is None and not options.azimuths:
        raise Refused(_("Give either the number of lines or their azimuths."))
    copies = copy_line(line, options.azimuths or evenly_spaced(line, options.count))
    print(_("Lines added: %(count)s.") % {"count": len(copies)})
