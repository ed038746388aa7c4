"""Loads the sample fleet, through the same importer as a user's own files."""

from collections.abc import Callable
from pathlib import Path

from django.db import transaction
from django.utils.translation import gettext as _

from assets import transfer
from assets.models import Import
from integrity.commands import Refused
from integrity.home import shipped

# The kind of the import that marks the fleet as loaded, whatever has been edited or deleted since.
LOADED = "sample_fleet"


def sample_files() -> list[Path]:
    """Each study's files, with every kind after those it refers to."""
    order = {kind: place for place, kind in enumerate(transfer.kinds())}
    files = sorted(shipped("fixtures").glob("*/*.csv"))
    if strays := [str(path) for path in files if path.stem not in order]:
        raise Refused(_("These files are not named after a kind of record: %(files)s") % {"files": ", ".join(strays)})
    return sorted(files, key=lambda path: order[path.stem])


@transaction.atomic
def load_sample_fleet(progress: Callable[[int, int], None] | None = None) -> bool:
    """Load all of it or nothing. False if it was loaded before. `progress` is told the files done and their total."""
    if Import.objects.filter(kind=LOADED).exists():
        return False
    files = sample_files()
    for done, path in enumerate(files, 1):
        outcome = transfer.import_file(path.stem, path)
        if outcome.problems:
            remarks = (f"{path}:{each.row or 1}: {each.column}: {each.message}" for each in outcome.problems)
            raise Refused("\n".join(remarks))
        if progress:
            progress(done, len(files))
    Import.objects.create(kind=LOADED, file_name="fixtures")
    return True
