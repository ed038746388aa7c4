"""Everything that an installation holds, in one file. docs/backup.md gives the format."""

from integrity.backups.making import make_backup
from integrity.backups.restoring import restore_backup

__all__ = ["make_backup", "restore_backup"]
