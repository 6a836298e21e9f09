"""One zip file with the database as SQL and every stored file."""

import os
import shutil
import subprocess
import tempfile
import zipfile
import zlib
from pathlib import Path

from django.core.files.base import File
from django.core.files.storage import default_storage
from django.db import connection

from assessments.access.models import StoredFile
from assessments.access.storage import digest_of
from assessments.core.errors import Refusal
from portal import embedded

DUMP = "database.sql"
_PRECIOUS = ("access_user", "ledger_price", "intake_company")
# Messages, sessions and counters mean nothing to another installation.
_LEFT_OUT = (
    "--exclude-table=kombu_*",
    "--exclude-table=*_id_sequence",
    "--exclude-table-data=django_session",
    "--exclude-table-data=portal_tally",
)


def back_up(target: Path) -> int:
    """Safe while running: files are only ever added, so those listed after the dump cover it."""
    if target.exists():
        raise Refusal(f"{target} exists. Choose another name.")
    with tempfile.TemporaryDirectory(dir=target.parent) as folder:
        dump, draft = Path(folder, DUMP), Path(folder, "backup.zip")
        _run(
            "pg_dump",
            "--no-owner",
            "--no-privileges",
            "--schema=public",
            *_LEFT_OUT,
            "--file",
            str(dump),
        )
        files = list(StoredFile.objects.all())
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.write(dump, DUMP)
            for file in files:
                with (
                    file.open() as content,
                    archive.open(f"files/{file.sha256}", "w", force_zip64=True) as copy,
                ):
                    shutil.copyfileobj(content, copy)
        draft.chmod(0o600)
        draft.rename(target)
    return len(files)


def restore(source: Path) -> None:
    """Only into an installation with no users, companies or prices. The SQL is one transaction."""
    with connection.cursor() as cursor:
        for table in set(_PRECIOUS) & set(connection.introspection.table_names()):
            cursor.execute(f"SELECT EXISTS (SELECT FROM {table})")
            if cursor.fetchone()[0]:
                raise Refusal(
                    "This installation has data. Restore into an empty one, with a new COALFACE_HOME."
                )
    try:
        with zipfile.ZipFile(source) as archive, tempfile.TemporaryDirectory() as folder:
            if DUMP not in archive.namelist() or archive.testzip():
                raise zipfile.BadZipFile
            connection.close()
            emptying = ("--command", "DROP SCHEMA public CASCADE")
            _run(
                "psql",
                "--no-psqlrc",
                "--quiet",
                "--single-transaction",
                "--set=ON_ERROR_STOP=1",
                *emptying,
                "--file",
                archive.extract(DUMP, folder),
            )
            with connection.cursor() as cursor:
                cursor.execute("SELECT sha256, path FROM access_storedfile")
                for sha256, path in cursor.fetchall():
                    _put_back(archive, sha256, path)
    except (zipfile.BadZipFile, zlib.error):
        raise Refusal(f"{source} is not a whole Coalface backup.") from None


def _put_back(archive: zipfile.ZipFile, sha256: str, path: str) -> None:
    if default_storage.exists(path):
        with default_storage.open(path) as present:
            if digest_of(present) == sha256:
                return
        default_storage.delete(path)
    with archive.open(f"files/{sha256}") as content:
        default_storage.save(path, File(content))


def _run(program: str, *arguments: str) -> None:
    """An outside server may be of any version, so the machine's own client is preferred for it."""
    database = connection.settings_dict
    installed = shutil.which(program) if os.environ.get("DATABASE_URL") else None
    names = {
        "PGHOST": "HOST",
        "PGPORT": "PORT",
        "PGUSER": "USER",
        "PGPASSWORD": "PASSWORD",
        "PGDATABASE": "NAME",
    }
    environment = {
        variable: str(database[key]) for variable, key in names.items() if database.get(key)
    }
    if mode := database["OPTIONS"].get("sslmode"):
        environment["PGSSLMODE"] = mode
    command = [installed or str(embedded.binaries() / program), *arguments]
    done = subprocess.run(
        command, env=os.environ | environment, capture_output=True, text=True, check=False
    )
    if done.returncode:
        raise Refusal(f"{program} failed: {done.stderr.strip()[-500:]}")
