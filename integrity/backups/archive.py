"""The layout of a backup: a zip of the database, the stored files and a manifest with their checksums."""

import hashlib
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

FORMAT = 1
MANIFEST, DATABASE, FILES = "manifest.json", "database.sqlite3", "files/"


def copied(source: IO[bytes], target: IO[bytes]) -> str:
    """Copy a stream, and give its checksum."""
    digest = hashlib.sha256()
    while block := source.read(1 << 20):
        digest.update(block)
        target.write(block)
    return digest.hexdigest()


@contextmanager
def scratch(folder: Path) -> Iterator[Path]:
    """Under a fixed name, so that what a killed run left is cleared by the next."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(mode=0o700)
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def settle(draft: Path, path: Path) -> None:
    """Put a finished file in its place, so that even a power cut leaves it whole or absent."""
    with draft.open("rb+") as stream:
        os.fsync(stream.fileno())
    draft.replace(path)
