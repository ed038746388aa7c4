"""The product's settings, in a home that is thrown away."""

import atexit
import os
import shutil
import tempfile

os.environ["INTEGRITY_HOME"] = tempfile.mkdtemp(prefix="integrity-tests-")
atexit.register(shutil.rmtree, os.environ["INTEGRITY_HOME"], ignore_errors=True)

# Each of pytest's processes has a Redis database of its own.
if _redis := os.environ.get("REDIS_URL"):
    os.environ["REDIS_URL"] = f"{_redis.rpartition('/')[0]}/{1 + int(os.environ.get('PYTEST_XDIST_WORKER', 'gw0')[2:])}"

from integrity.settings import *  # noqa: E402, F403

INTEGRITY_SINGLE_USER = True
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
_database = DATABASES["default"]  # noqa: F405
if _database["ENGINE"].endswith("sqlite3"):
    # A file, so that the browser tests' server and worker can share it.
    _database["TEST"] = {"NAME": INTEGRITY_HOME / "test.sqlite3"}  # noqa: F405
    _database["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
else:
    _database["OPTIONS"]["options"] += " -c synchronous_commit=off"
    _database["CONN_MAX_AGE"] = 0
WHITENOISE_AUTOREFRESH = True
