"""Brings the Spanish catalogue up to date and compiles it; with --check, only says what is wrong with it."""

import ast
import re
import sys
from contextlib import chdir
from pathlib import Path

import django
import polib
from django.conf import settings
from django.core.management import call_command

ROOT = Path(__file__).resolve().parent.parent
CATALOGUE = ROOT / "integrity" / "locale" / "es" / "LC_MESSAGES" / "django.po"
PLACEHOLDER = re.compile(r"%\(\w+\)[sd]|\{\w+\}")


def extract() -> polib.POFile:
    """The catalogue with the messages that the source has now. The file is left as it was."""
    settings.configure(LOCALE_PATHS=[CATALOGUE.parents[2]])
    django.setup()
    before = CATALOGUE.read_bytes()
    translated = {entry.msgid: entry for entry in polib.pofile(before.decode())}
    try:
        # Starting from nothing spares gettext's slow search for near matches.
        CATALOGUE.unlink()
        with chdir(ROOT):
            ignored = ["tests", "benchmarks", "docs", "dist", "build"]
            call_command("makemessages", locale=["es"], ignore_patterns=ignored, no_location=True, verbosity=0)
        found = polib.pofile(str(CATALOGUE))
    finally:
        CATALOGUE.write_bytes(before)
    catalogue = polib.POFile(wrapwidth=0)
    catalogue.metadata = {
        "Content-Type": "text/plain; charset=UTF-8",
        "Language": "es",
        "Plural-Forms": "nplurals=2; plural=(n != 1);",
    }
    for entry in sorted(found, key=lambda entry: entry.msgid):
        entry.flags = []
        catalogue.append(translated.get(entry.msgid, entry))
    return catalogue


def faults(catalogue: polib.POFile) -> list[str]:
    return [
        entry.msgid
        for entry in catalogue
        for text in entry.msgstr_plural.values() or [entry.msgstr]
        if not text or set(PLACEHOLDER.findall(text)) != set(PLACEHOLDER.findall(entry.msgid))
    ]


def unseen(catalogue: polib.POFile) -> set[str]:
    """Gettext does not look inside an f-string, so a message marked only there would stay in English."""
    marked = {
        node.args[0].value
        for package in ("integrity", "analyses", "assets")
        for path in (ROOT / package).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("_", "gettext", "gettext_lazy")
        if isinstance(node.args[0], ast.Constant)
    }
    return marked - {entry.msgid for entry in catalogue}


def write(catalogue: polib.POFile) -> None:
    catalogue.save(str(CATALOGUE))
    catalogue.save_as_mofile(str(CATALOGUE.with_suffix(".mo")))


def main() -> int:
    catalogue = extract()
    problems = [f"Untranslated, or with other placeholders: {text}" for text in faults(catalogue)]
    problems += [f"Marked only inside an f-string: {text}" for text in unseen(catalogue)]
    if "--check" not in sys.argv:
        write(catalogue)
    elif catalogue.to_binary() != CATALOGUE.with_suffix(".mo").read_bytes():
        problems.append("The compiled catalogue is out of date: run `make messages`.")
    print("\n".join(problems) or f"All {len(catalogue)} messages are translated.")
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
