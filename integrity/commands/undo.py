"""`integrity undo [NUMBER]`"""

from argparse import ArgumentParser, Namespace

from django.utils.translation import gettext as _

from assets.models import Import
from assets.transfer import Unusable, undo
from integrity.commands import Refused, print_table, tell
from integrity.documents.blocks import plain


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("number", metavar="NUMBER", type=int, nargs="?", help=_("without it, list the imports"))
    parser.add_argument("--in-part", action="store_true", help=_("if later work stands in the way, undo the rest"))


def run(options: Namespace) -> None:
    imports = Import.objects.filter(undone_at=None)
    if options.number is None:
        rows = [(each.pk, plain(each.imported_at), each.kind, each, each.created, each.updated) for each in imports]
        print_table(("#", _("When"), _("Records"), _("File"), _("Created"), _("Changed")), rows)
        return
    if not (origin := imports.filter(pk=options.number).first()):
        raise Refused(_("There is no import %(number)s to undo. `integrity undo` lists them.") % vars(options))
    try:
        undoing = undo(origin, in_part=options.in_part)
    except Unusable as error:
        raise Refused(error) from None
    if not undoing.done:
        raise Refused(undoing.worded())
    tell(undoing.worded())
