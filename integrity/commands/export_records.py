"""`integrity export KIND FILE`"""

from argparse import ArgumentParser, Namespace

from django.utils.translation import gettext as _

from assets.transfer import Unusable, export_file, kinds
from assets.units.measures import SI, SYSTEMS
from integrity.commands import Refused, tell


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("kind", metavar="KIND", help=", ".join(kinds()))
    parser.add_argument("file", metavar="FILE", help=".csv, .xlsx")
    parser.add_argument("--asset", metavar="CODE", help=_("only the records of this asset"))
    parser.add_argument("--units", choices=(SI, *SYSTEMS), type=str.lower, default=SI)


def run(options: Namespace) -> None:
    try:
        count = export_file(options.kind, options.file, asset=options.asset, units=options.units)
    except Unusable as error:
        raise Refused(f"{options.file}: {error}") from None
    tell(_("Rows written to %(file)s: %(count)s") % {"file": options.file, "count": count})
