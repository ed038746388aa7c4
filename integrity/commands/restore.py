"""`integrity restore`"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from django.utils.translation import gettext as _

from integrity.backups import restore_backup
from integrity.commands.selection import progress_line


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path)
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--replace", action="store_true", help=_("overwrite the data here, after backing it up"))
    choice.add_argument("--check", action="store_true", help=_("only check the backup"))


def run(options: Namespace) -> None:
    made_at = restore_backup(options.file, options.replace, options.check, progress_line(_("Restore")))
    said = _("The backup of %(time)s is sound.") if options.check else _("Restored the backup of %(time)s.")
    print(said % {"time": made_at})
