"""Migrating takes longer than most tests, so its result is kept until a migration changes."""

import hashlib
import os
import subprocess
import sys
from importlib import metadata
from pathlib import Path

from django.core.management import call_command
from django.db import connection

from portal import embedded
from tests.support import ROOT


def _fingerprint():
    packages = [ROOT / name for name in ("assessments", "freight", "portal", "reports")]
    files = sorted(path for each in packages for path in each.rglob("migrations/*.py"))
    installed = sorted(f"{each.name} {each.version}" for each in metadata.distributions())
    parts = [*map(Path.read_bytes, [*files, ROOT / "portal/settings.py"]), repr(installed).encode()]
    return hashlib.sha256(b"".join(parts)).hexdigest()[:16]


def _run(program, *arguments):
    address = (
        "-h",
        embedded.socket_folder(),
        "-U",
        embedded.ROLE,
        "-d",
        connection.settings_dict["NAME"],
    )
    subprocess.run(
        [embedded.binaries() / program, *address, *arguments], check=True, stdout=subprocess.DEVNULL
    )


def migrate_or_recall():
    """Tests of a new installation, and each fresh environment, still migrate from nothing."""
    kept = Path(sys.prefix, f".migrated-{_fingerprint()}.sql")
    if kept.exists():
        _run("psql", "-X", "-1", "-v", "ON_ERROR_STOP=1", "-f", kept)
        return
    call_command("migrate", verbosity=0, interactive=False)
    if os.access(kept.parent, os.W_OK):
        _run("pg_dump", "-f", draft := kept.with_suffix(f".{os.getpid()}"))
        draft.rename(kept)
