"""A file that waits between its upload and its commit, with what its user has said of it."""

import json
import re
import shutil
import time
import uuid
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Self

from django.conf import settings

KEPT_S = 7 * 86_400


def _root() -> Path:
    return Path(settings.MEDIA_ROOT) / "uploads"


@dataclass
class Upload:
    user_id: int
    kind: str
    file_name: str
    asset: str = ""
    sheet: str = ""
    given: dict[str, str] = field(default_factory=dict)
    mapping: dict[str, Any] = field(default_factory=dict)
    # What the last trial found, already worded; empty until it has run.
    preview: dict[str, Any] = field(default_factory=dict)
    token: str = field(default_factory=lambda: uuid.uuid4().hex)

    @classmethod
    def receive(cls, user: Any, kind: str, file: Any, **options: Any) -> Self:
        for old in _root().glob("*"):
            if old.stat().st_mtime < time.time() - KEPT_S:
                shutil.rmtree(old, ignore_errors=True)
        # A name that any system can store.
        name = re.sub(r'[\x00-\x1f<>:"/\\|?*]', "_", file.name)[-100:].strip(". ") or "file"
        upload = cls(user.pk, kind, name, **options)
        upload.path.parent.mkdir(parents=True)
        with upload.path.open("wb") as stream:
            stream.writelines(file.chunks())
        upload.save()
        return upload

    @classmethod
    def find(cls, token: str, user: Any) -> Self | None:
        state = _root() / token / "state.json"
        if not re.fullmatch(r"[0-9a-f]{32}", token) or not state.exists():
            return None
        upload = cls(**json.loads(state.read_bytes()))
        return upload if upload.user_id == user.pk else None

    @property
    def path(self) -> Path:
        return _root() / self.token / "file" / self.file_name

    def save(self) -> None:
        draft = _root() / self.token / f"{uuid.uuid4().hex}.json"
        draft.write_text(json.dumps(asdict(self)), encoding="ascii")
        draft.replace(draft.with_stem("state"))

    def discard(self) -> None:
        shutil.rmtree(_root() / self.token, ignore_errors=True)
