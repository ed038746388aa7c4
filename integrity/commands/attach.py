"""`integrity attach CODE FILE…`"""

from argparse import ArgumentParser, Namespace
from contextlib import ExitStack
from pathlib import Path

from django.core.exceptions import ValidationError
from django.core.files import File
from django.utils.translation import gettext as _

from assets.models import Attachment, Inspection
from integrity.commands import Refused
from integrity.commands.selection import add_inspection_arguments, chosen_inspection


def add_arguments(parser: ArgumentParser) -> None:
    add_inspection_arguments(parser)
    parser.add_argument("files", metavar="FILE", type=Path, nargs="+")


def run(options: Namespace) -> None:
    inspection = chosen_inspection(options, Inspection.objects.all())
    with ExitStack() as opened:
        files = [File(opened.enter_context(path.open("rb")), path.name) for path in options.files]
        try:
            added = Attachment.attach(inspection, files)
        except ValidationError as error:
            raise Refused(" ".join(error.messages)) from None
    print(_("Files attached to %(inspection)s: %(count)s.") % {"inspection": inspection, "count": len(added)})
