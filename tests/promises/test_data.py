"""What a release stored opens whole. Its own code makes the data folder and the backup here."""

import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import psycopg
import pytest

from portal import embedded
from tests.processes import Installation
from tests.promises.releases import RELEASES, check_out
from tests.support import ROOT

# Counters and Django's own lists, which setup may rewrite.
PASSING = ("portal_tally", "auth_permission", "django_content_type")
WORK = """
from django.core.management import call_command
from django.utils import timezone
from assessments.jobs.mail import send_once
call_command("add_user", "acme", "--role", "subscriber", "--all-markets", "--api-key")
send_once("waiting", ["acme@example.com"], "Left waiting", "Still to be sent.", timezone.now())
"""
LOOK = """
from django.core.management import call_command
from django.test import Client
from assessments.jobs import queue
queue.drain(kinds=("mail",))
call_command("verify")
path = "/api/v1/prices/?code=cif-ara-6000&from=2024-03-15&to=2024-03-15"
reply = Client().get(path, headers={"Authorization": "Bearer KEY", "Host": "localhost"})
print(reply.json()["results"][0]["value"])
"""


@contextmanager
def opened(home):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("COALFACE_HOME", str(home))
        with embedded.running():
            host = str(embedded.socket_folder())
            with psycopg.connect(host=host, user=embedded.ROLE, autocommit=True) as link:
                yield link


def tables_of(link):
    """Each table's columns, and whether its rows may never change."""
    return link.execute(
        """SELECT relname, string_agg(quote_ident(attname), ', ' ORDER BY attnum), EXISTS (
            SELECT FROM pg_trigger WHERE tgrelid = c.oid AND tgname LIKE 'pgtrigger_append_only%')
        FROM pg_class c JOIN pg_attribute ON attrelid = c.oid AND attnum > 0 AND NOT attisdropped
        WHERE relkind = 'r' AND relnamespace = 'public'::regnamespace AND relname NOT LIKE 'kombu%'
        GROUP BY c.oid, relname"""
    ).fetchall()


def rows_of(link, tables):
    return {
        name: {row for (row,) in link.execute(f'SELECT ROW({columns})::text FROM "{name}"')}
        for name, columns, _ in tables
    }


@pytest.mark.parametrize("release", RELEASES)
def test_each_releases_data_folder_and_backup_open_whole(release, empty, tmp_path):
    code, backup = check_out(release, tmp_path / "code"), tmp_path / "backup.zip"
    released = Installation(empty.home, program=sys.executable)

    def then(*arguments):
        return released.run(code / "manage.py", *arguments).stdout

    def assert_whole(link, installation):
        after = rows_of(link, tables)
        for name, _, is_record in tables:
            assert before[name] <= after[name] or not is_record, f"{name} has changed"
            assert len(after[name]) >= len(before[name]) or name in PASSING, f"{name} lost rows"
        verdict, value = installation.run(
            "shell", "-v0", "-c", LOOK.replace("KEY", key)
        ).stdout.splitlines()
        assert verdict.startswith("No difference")
        assert value == "112.60"
        assert any(
            "Still to be sent." in each.read_text()
            for each in (installation.home / "mail").iterdir()
        )

    then("restore", ROOT / f"tests/operations/released/{release}.zip")
    with opened(empty.home) as link:
        key = then("shell", "-v0", "-c", WORK).split()[-1]
        then("backup", backup)
        before = rows_of(link, tables := tables_of(link))
        assert before["ledger_price"]
        empty.run("setup")
        assert_whole(link, empty)

    with tempfile.TemporaryDirectory(prefix="coalface-test-", dir="/tmp") as folder:
        Path(folder).chmod(0o711)
        with opened(folder) as link:
            restored = Installation(Path(folder))
            restored.run("restore", backup)
            assert_whole(link, restored)
