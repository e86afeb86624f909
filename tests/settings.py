"""The product's settings, with its data in a scratch folder."""

import atexit
import os
import shutil
import tempfile

os.environ["RAFVEITA_HOME"] = tempfile.mkdtemp(prefix="rafveita-test-")
atexit.register(shutil.rmtree, os.environ["RAFVEITA_HOME"], ignore_errors=True)

from utility.settings import *  # noqa: E402, F403
from utility.settings import DATABASES, HOME  # noqa: E402

if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # A file, not memory, so that real workers and commands can open the same database.
    DATABASES["default"]["TEST"] = {"NAME": str(HOME / "rafveita.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
else:
    DATABASES["default"]["TEST"] = {"NAME": f"rafveita_test_{os.getpid()}"}

# Tests that want a broker start one of their own.
REDIS_URL = ""
# The quick one makes passwords here. The other reads those made by commands that tests start.
PASSWORD_HASHERS = [
    "django.contrib.auth.hashers.MD5PasswordHasher",
    "django.contrib.auth.hashers.PBKDF2PasswordHasher",
]
