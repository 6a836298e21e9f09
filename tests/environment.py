"""Loaded before Django's settings: gives the run a data folder and a database server of its own."""

import atexit
import os
import shutil
import tempfile
from contextlib import ExitStack

from portal import embedded

pytest_plugins = ["tests.quick"]

for name in list(os.environ):
    is_ours = name.startswith(("COALFACE_", "DATABASE_URL", "CELERY_BROKER_URL", "EMAIL_URL"))
    if is_ours and name != "COALFACE_VENV":
        del os.environ[name]
# Playwright runs an event loop in the tests' thread, which Django would take for async code.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"
os.environ["COALFACE_HOME"] = tempfile.mkdtemp(prefix="coalface-tests-", dir="/tmp")

_held = ExitStack()
_held.callback(shutil.rmtree, os.environ["COALFACE_HOME"], ignore_errors=True)
_held.enter_context(embedded.running())
atexit.register(_held.close)
