"""The Spanish catalogue without Django, for the commands that must start at once."""

import gettext
from collections.abc import Callable

from integrity.home import PACKAGE

LANGUAGES = ("en", "es", "es-mx")


def _(text: str) -> str:
    """Mark English text for the catalogue. Whoever displays it translates it."""
    return text


def translator(language: str) -> Callable[[str], str]:
    return gettext.translation("django", PACKAGE / "locale", [language[:2]], fallback=True).gettext
