"""Commands in processes of their own, each on the SQLite database of its home unless told otherwise."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]


def start(home, *arguments, environment=None, **options):
    inherited = {name: value for name, value in os.environ.items() if name not in ("DATABASE_URL", "REDIS_URL")}
    own = {"INTEGRITY_HOME": str(home), "DJANGO_SETTINGS_MODULE": "integrity.settings", **(environment or {})}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, ROOT / "manage.py", *arguments], env=inherited | own, **pipes | options)


def manage(home, *arguments, **options):
    with start(home, *arguments, **options) as process:
        out, errors = process.communicate()
    return subprocess.CompletedProcess(arguments, process.returncode, out, errors)
