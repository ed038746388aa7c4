"""The product's settings, in a home that is thrown away."""

import atexit
import os
import shutil
import tempfile

os.environ["INTEGRITY_HOME"] = tempfile.mkdtemp(prefix="integrity-tests-")
atexit.register(shutil.rmtree, os.environ["INTEGRITY_HOME"], ignore_errors=True)

from integrity.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# A file, so that the browser tests' server and worker can share it.
DATABASES["default"]["TEST"] = {"NAME": INTEGRITY_HOME / "test.sqlite3"}  # noqa: F405
DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"  # noqa: F405
WHITENOISE_AUTOREFRESH = True
