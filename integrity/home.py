"""Where the user's data and the product's own files are. Needs no Django."""

import os
import secrets
from pathlib import Path

from platformdirs import user_data_path

PACKAGE = Path(__file__).parent


def data_home() -> Path:
    chosen = os.environ.get("INTEGRITY_HOME")
    return Path(chosen).expanduser().resolve() if chosen else user_data_path("offshore-integrity", appauthor=False)


def shipped(folder: str) -> Path:
    """`templates` or `fixtures`: inside the package once installed, beside it in a checkout."""
    return PACKAGE / folder if (PACKAGE / folder).is_dir() else PACKAGE.parent / folder


def secret_key(home: Path) -> str:
    """This installation's own key, made on first use and readable by its owner alone."""
    path = home / "secret.key"
    if not path.exists():
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
        # Written aside and then moved, so that a second process never reads half a key.
        draft = home / f"secret.{os.getpid()}"
        draft.touch(mode=0o600)
        draft.write_text(secrets.token_urlsafe(50), encoding="ascii")
        draft.replace(path)
    return path.read_text(encoding="ascii").strip()
