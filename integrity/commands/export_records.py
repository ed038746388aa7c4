"""`integrity export KIND FILE`"""

from argparse import ArgumentParser, Namespace

from django.utils.translation import gettext as _

from assets.transfer import ALL, Unusable, export_file, kinds
from assets.transfer.blanks import write_template
from assets.units.measures import SI, SYSTEMS
from integrity.commands import Refused, tell


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("kind", metavar="KIND", help=", ".join([*kinds(), ALL]))
    parser.add_argument("file", metavar="FILE", help=".csv, .xlsx, .geojson, .kml")
    parser.add_argument("--asset", metavar="CODE", help=_("only the records of this asset"))
    parser.add_argument("--units", choices=(SI, *SYSTEMS), type=str.lower, default=SI)
    parser.add_argument("--template", action="store_true", help=_("write a blank workbook to fill in"))


def run(options: Namespace) -> None:
    try:
        if options.template:
            write_template(options.kind, options.file, units=options.units)
            return
        count = export_file(options.kind, options.file, asset=options.asset, units=options.units)
    except Unusable as error:
        raise Refused(f"{options.file}: {error}") from None
    tell(_("Rows written to %(file)s: %(count)s") % {"file": options.file, "count": count})
