"""`integrity backup`"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from django.utils.translation import gettext as _

from integrity.backups import make_backup
from integrity.commands import tell
from integrity.commands.selection import progress_line


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help=".zip")


def run(options: Namespace) -> None:
    if lacking := make_backup(options.file, progress_line(_("Backup"))):
        tell(lacking_warning(lacking))
    print(options.file)


def lacking_warning(files: list[str]) -> str:
    return _("These stored files are missing, and so are not in the backup: %(files)s") % {"files": ", ".join(files)}
