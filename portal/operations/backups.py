"""One zip file with the database as SQL and every stored file."""

import os
import re
import shutil
import subprocess
import tempfile
import zipfile
import zlib
from pathlib import Path

from django.core.files.base import File
from django.core.files.storage import default_storage
from django.db import connection
from psycopg.conninfo import make_conninfo

from assessments.access.models import StoredFile
from assessments.access.storage import digest_of
from assessments.core.errors import Refusal
from portal import embedded
from portal.addresses import DATABASE_LIMITS
from portal.operations.installation import require_owner

DUMP, FILES = "database.sql", "files/"
_PRECIOUS = ("access_user", "ledger_price", "intake_company")
_DUMPING = (
    *("--no-owner", "--no-privileges", "--schema=public"),
    # Messages, sessions and counters mean nothing to another installation.
    *("--exclude-table=kombu_*", "--exclude-table=*_id_sequence"),
    *("--exclude-table-data=django_session", "--exclude-table-data=portal_tally"),
)
_LOADING = (
    *("--no-psqlrc", "--quiet", "--single-transaction", "--set=ON_ERROR_STOP=1"),
    *("--set=VERBOSITY=terse", "--command", "DROP SCHEMA public CASCADE"),
)


def back_up(target: Path) -> int:
    """Safe while running: files are only ever added, so those listed after the dump cover it."""
    if target.exists() or not target.parent.is_dir():
        raise Refusal(f"Cannot write {target}. Name a new file in a folder that exists.")
    if StoredFile._meta.db_table not in connection.introspection.table_names():
        raise Refusal("This installation is not set up, so there is nothing to back up.")
    missing = []
    with tempfile.TemporaryDirectory(dir=target.parent) as folder:
        dump, draft = Path(folder, DUMP), Path(folder, "backup.zip")
        _run("pg_dump", *_DUMPING, "--file", str(dump))
        paths = list(StoredFile.objects.values_list("path", flat=True))
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.write(dump, DUMP)
            for path in paths:
                try:
                    with (
                        default_storage.open(path) as content,
                        archive.open(FILES + path, "w", force_zip64=True) as copy,
                    ):
                        shutil.copyfileobj(content, copy)
                except FileNotFoundError:
                    missing.append(f"The stored file {path} is missing.")
        draft.chmod(0o600)
        draft.rename(target)
    if missing:
        raise Refusal("\n".join([*missing, f"{target} holds everything else."]))
    return len(paths)


def restore(source: Path) -> None:
    """Only into an installation with no users, companies or prices.

    The files go first and the SQL is one transaction, so a restore that fails can be run again.
    """
    require_owner("restore into this database")
    with connection.cursor() as cursor:
        for table in set(_PRECIOUS) & set(connection.introspection.table_names()):
            cursor.execute(f"SELECT EXISTS (SELECT FROM {table})")
            if cursor.fetchone()[0]:
                raise Refusal(
                    "This installation has data. Restore into a new COALFACE_HOME, or an empty database."
                )
    try:
        with zipfile.ZipFile(source) as archive, tempfile.TemporaryDirectory() as folder:
            if DUMP not in archive.namelist() or archive.testzip():
                raise zipfile.BadZipFile
            for name in archive.namelist():
                if name.startswith(FILES) and not name.endswith("/"):
                    _put_back(archive, name)
            _run("psql", *_LOADING, "--file", _unpack_dump(archive, Path(folder, DUMP)))
    except (zipfile.BadZipFile, zlib.error):
        raise Refusal(f"{source} is not a whole Coalface backup.") from None
    connection.close()


def _put_back(archive: zipfile.ZipFile, name: str) -> None:
    path = name.removeprefix(FILES)
    with archive.open(name) as content:
        if default_storage.exists(path):
            with default_storage.open(path) as present:
                if digest_of(present) == digest_of(content):
                    return
            default_storage.delete(path)
        default_storage.save(path, File(content))


def _server_major() -> int:
    connection.ensure_connection()
    return int(connection.connection.info.server_version // 10_000)


def _client(program: str) -> str:
    """The server's own version, or else the next: pg_dump refuses a server newer than itself."""
    major = _server_major()
    candidates = (
        *(embedded.binaries(each) / program for each in embedded.shipped() if each >= major),
        *Path("/usr/lib/postgresql").glob(f"*/bin/{program}"),
        program,
    )
    fitting: dict[int, str] = {}
    for each in filter(None, (shutil.which(str(path)) for path in candidates)):
        said = subprocess.run([each, "--version"], capture_output=True, text=True, check=False)
        if (version := re.search(r"\d+", said.stdout)) and int(version[0]) >= major:
            fitting.setdefault(int(version[0]), each)
    if not fitting:
        raise Refusal(f"The database is PostgreSQL {major}. Install that version's {program}.")
    return fitting[min(fitting)]


def _unpack_dump(archive: zipfile.ZipFile, target: Path) -> str:
    """From version 17, a dump begins by clearing a setting that older servers do not have."""
    with archive.open(DUMP) as dump, target.open("wb") as copy:
        copy.write(dump.read(2000).replace(b"\nSET transaction_timeout = 0;", b"", 1))
        shutil.copyfileobj(dump, copy)
    return str(target)


def _run(program: str, *arguments: str) -> None:
    database = connection.settings_dict
    names = {"host": "HOST", "port": "PORT", "user": "USER", "dbname": "NAME"}
    address = {name: database[key] for name, key in names.items() if database.get(key)}
    address |= {
        name: text
        for name, text in database["OPTIONS"].items()
        if name.startswith("ssl") or name in DATABASE_LIMITS
    }
    # Other users can read a command's arguments, but not its environment.
    password = {"PGPASSWORD": database["PASSWORD"]} if database.get("PASSWORD") else {}
    done = subprocess.run(
        [_client(program), "--no-password", "--dbname", make_conninfo(**address), *arguments],
        env=os.environ | password,
        capture_output=True,
        text=True,
        check=False,
    )
    if done.returncode:
        raise Refusal(f"{program} failed: {done.stderr.strip()[-500:]}")
