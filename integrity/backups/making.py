"""Writes a backup."""

import json
import zipfile
from pathlib import Path
from typing import Any

from django.apps import apps
from django.conf import settings
from django.db import DatabaseError, connection, models
from django.utils import timezone
from django.utils.translation import gettext as _

from analyses.recompute import Progress
from integrity.backups.archive import DATABASE, FILES, FORMAT, MANIFEST, copied, scratch, settle
from integrity.backups.tables import SNAPSHOT, every_table, opened_snapshot, write_snapshot
from integrity.commands import Refused


def make_backup(path: Path, progress: Progress | None = None, registry: Any = apps) -> list[str]:
    """The file appears whole or not at all. Returns the stored files that records name but that are not there.

    For a database that awaits an upgrade, `registry` holds the models as they were.
    """
    tables = every_table(registry)
    if path.is_dir() or (path.is_file() and path.stat().st_size and not _is_backup(path)):
        raise Refused(_("“%(name)s” exists and is not a backup. Choose another name.") % {"name": path})
    try:
        with scratch(path.with_name(f".{path.name}.part")) as folder:
            # A file may have been removed just after the snapshot that names it; the next one will not name it.
            lacking = _write(folder, tables, progress) and _write(folder, tables, progress)
            settle(folder / "backup.zip", path)
    except (OSError, DatabaseError) as error:
        details = {"name": path, "reason": getattr(error, "strerror", None) or error}
        raise Refused(_("The backup “%(name)s” could not be written: %(reason)s.") % details) from error
    return lacking


def _is_backup(path: Path) -> bool:
    """A workbook is a zip file too."""
    try:
        with zipfile.ZipFile(path) as archive:
            return {MANIFEST, DATABASE} <= set(archive.namelist())
    except (OSError, zipfile.BadZipFile):
        return False


def _write(folder: Path, tables: list[Any], progress: Progress | None) -> list[str]:
    (snapshot := folder / DATABASE).unlink(missing_ok=True)
    write_snapshot(snapshot, tables, progress)
    files = {FILES + name: Path(settings.MEDIA_ROOT, name) for name in _stored_files(snapshot, tables)}
    sources = {DATABASE: snapshot} | files
    checksums, lacking = {}, []
    (draft := folder / "backup.zip").touch(mode=0o600)
    with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        for done, (name, source) in enumerate(sources.items(), 1):
            try:
                with source.open("rb") as stream, archive.open(name, "w", force_zip64=True) as member:
                    checksums[name] = copied(stream, member)
            except FileNotFoundError:
                lacking.append(str(source))
            if progress:
                progress(done, len(sources))
        made = {
            "format": FORMAT,
            "made_at": timezone.now().isoformat(timespec="seconds"),
            "made_from": connection.vendor,
        }
        archive.writestr(MANIFEST, json.dumps({**made, "sha256": checksums}, indent=1))
    return lacking


def _stored_files(snapshot: Path, tables: list[Any]) -> list[str]:
    with opened_snapshot(snapshot):
        names = {
            name
            for model in tables
            for column in model._meta.local_concrete_fields
            if isinstance(column, models.FileField)
            for name in models.QuerySet(model, using=SNAPSHOT).values_list(column.name, flat=True)
        }
    return sorted(filter(None, names))
