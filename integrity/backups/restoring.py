"""Checks a backup, and brings it back."""

import json
import os
import re
import shutil
import sqlite3
import subprocess
import sys
import zipfile
import zlib
from contextlib import closing
from pathlib import Path

from django.conf import settings
from django.contrib.auth.models import User
from django.contrib.contenttypes.models import ContentType
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone
from django.utils.translation import gettext as _

from analyses.models import Threshold
from analyses.recompute import Progress
from assets.transfer import kinds
from integrity.backups.archive import DATABASE, FILES, FORMAT, MANIFEST, copied, scratch, settle
from integrity.backups.making import make_backup
from integrity.backups.tables import load_snapshot, opened_snapshot
from integrity.commands import Refused, tell
from integrity.database import refuse_if_newer
from integrity.home import PACKAGE

LARGEST_MANIFEST_BYTES = 200_000_000
# No part is dots alone, a drive or a root, so nothing is written outside the folder.
_FILE_NAME = re.compile(FILES.rstrip("/") + r"(/(?![. ]+(/|$))[^/\\:]+)+")


def restore_backup(
    path: Path, replace: bool = False, check_only: bool = False, progress: Progress | None = None
) -> str:
    """Nothing changes until all of the backup has been checked. Returns when it was made."""
    if (overwrites := not check_only and _holds_data()) and not replace:
        raise Refused(_("This installation already holds data. Add --replace to overwrite it."))
    media = Path(settings.MEDIA_ROOT)
    media.mkdir(exist_ok=True)
    # Beside the stored files, so that moving them in copies nothing.
    with scratch(media / ".restoring") as folder:
        made_at, names = _unpack(path, folder, progress)
        _upgrade(folder)
        if check_only:
            return made_at
        if overwrites:
            make_backup(
                copy := settings.INTEGRITY_HOME / f"before-restore-{timezone.now():%Y%m%d-%H%M%S}.zip", progress
            )
            tell(_("A backup of what was here is in %(place)s") % {"place": copy})
        # Files first: until the database follows, they are merely unused.
        for name in names:
            (target := media / name.removeprefix(FILES)).parent.mkdir(parents=True, exist_ok=True)
            settle(folder / name, target)
        load_snapshot(folder / DATABASE, progress)
    ContentType.objects.clear_cache()
    return made_at


def _holds_data() -> bool:
    # A new database has the usual thresholds.
    edited = Threshold.history.exclude(history_type="+").exists()
    return edited or any(model.objects.exists() for model in (User, *kinds().values()) if model is not Threshold)


def _unpack(path: Path, folder: Path, progress: Progress | None) -> tuple[str, list[str]]:
    def damaged(part: object) -> Refused:
        message = _("“%(name)s” is damaged, or is not a backup (%(part)s). Nothing was changed.")
        return Refused(message % {"name": path, "part": part})

    try:
        with zipfile.ZipFile(path) as archive:
            with archive.open(MANIFEST) as stream:
                manifest = json.loads(stream.read(LARGEST_MANIFEST_BYTES))
            if manifest["format"] > FORMAT:
                raise Refused(
                    _("This backup was written by a newer version of Offshore Integrity. Upgrade to open it.")
                )
            names = [name for name in manifest["sha256"] if name != DATABASE]
            if stray := next((name for name in names if not _FILE_NAME.fullmatch(name)), None):
                raise damaged(stray)
            needed = sum(archive.getinfo(name).file_size for name in (DATABASE, *names))
            if needed > shutil.disk_usage(folder).free:
                details = {"size": needed // 1_000_000 + 1, "place": folder.parent}
                raise Refused(_("The backup needs %(size)s MB free in %(place)s.") % details)
            for done, name in enumerate((DATABASE, *names), 1):
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                with archive.open(name) as member, (folder / name).open("wb") as target:
                    if copied(member, target) != manifest["sha256"][name]:
                        raise damaged(name)
                if progress:
                    progress(done, len(names) + 1)
            with closing(sqlite3.connect(folder / DATABASE)) as database:
                ours = database.execute("SELECT 1 FROM django_migrations WHERE app = 'assets'").fetchone()
                if not ours or database.execute("PRAGMA quick_check").fetchone() != ("ok",):
                    raise damaged(DATABASE)
            return str(manifest["made_at"]), names
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        KeyError,
        TypeError,
        ValueError,
        RuntimeError,
        sqlite3.Error,
    ) as error:
        raise damaged(error) from error


def _upgrade(folder: Path) -> None:
    """Migrate the unpacked database of an older version. In a process of its own, for which it is the only one."""
    with opened_snapshot(folder / DATABASE) as snapshot:
        executor = MigrationExecutor(snapshot)
        refuse_if_newer(executor)
        if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
            return
    tell(_("Upgrading the backup's database…"))
    (folder / DATABASE).replace(own := folder / "integrity.sqlite3")
    environment = {**os.environ, "INTEGRITY_HOME": str(folder), "DJANGO_SETTINGS_MODULE": "integrity.settings"}
    # Django's own command: ours would first back up what is already a backup.
    command = [sys.executable, "-m", "django", "migrate", "--verbosity=0"]
    if subprocess.run(command, cwd=PACKAGE.parent, env=environment | {"DATABASE_URL": ""}, check=False).returncode:
        raise Refused(_("The backup's database could not be upgraded. Nothing was changed."))
    own.replace(folder / DATABASE)
