import stat
import zipfile
from pathlib import Path

import pytest
from django.core.management import CommandError

from assessments.access.models import StoredFile
from assessments.jobs import queue
from tests import support
from tests.operations import stage
from tests.support import FRIDAY

RELEASED = sorted(Path(__file__).with_name("released").glob("*.zip"))


def test_a_backup_restores_into_an_empty_installation_just_as_it_was(installation, empty, tmp_path):
    stage.release_day()
    edition = stage.issue_report()
    queue.drain()
    backup, report = tmp_path / "backup.zip", tmp_path / "report.pdf"
    support.command("backup", backup)
    assert stat.S_IMODE(backup.stat().st_mode) == 0o600

    broken = tmp_path / "broken.zip"
    with zipfile.ZipFile(backup) as whole, zipfile.ZipFile(broken, "w") as archive:
        archive.writestr("database.sql", whole.read("database.sql") + b"SELECT 1 / 0;\n")
    assert "psql failed" in empty.run("restore", broken, check=False).stderr

    empty.run("restore", backup)
    assert empty.run("verify").stdout == support.command("verify")[0]
    assert empty.run("export_prices").stdout.split() == support.command("export_prices")[0].split()
    empty.run("report", "international-daily", "--date", FRIDAY, "--as", "editor", "--out", report)
    assert report.read_bytes() == edition.files.get(extension="pdf").file.read()


def test_a_restore_replaces_no_data_and_a_backup_no_file(installation, tmp_path):
    support.actor("editor")
    backup = tmp_path / "backup.zip"
    support.command("backup", backup)
    with pytest.raises(CommandError, match="This installation has data"):
        support.command("restore", backup)
    with pytest.raises(CommandError, match="Name a new file"):
        support.command("backup", backup)


def test_a_backup_that_was_cut_short_is_refused(installation, tmp_path):
    backup = tmp_path / "backup.zip"
    backup.write_bytes(RELEASED[0].read_bytes()[:-1000])
    with pytest.raises(CommandError, match="is not a whole Coalface backup"):
        support.command("restore", backup)
    assert support.market("cif-ara-6000")


def test_a_lost_file_fails_the_backup_but_the_rest_is_still_saved(installation, tmp_path):
    support.load_worked_day()
    (installation.home / "files" / StoredFile.objects.first().path).unlink()
    with pytest.raises(CommandError, match="holds everything else"):
        support.command("backup", tmp_path / "backup.zip")
    with zipfile.ZipFile(tmp_path / "backup.zip") as archive:
        assert len(archive.namelist()) == 1 + StoredFile.objects.count() - 1


@pytest.mark.parametrize("backup", RELEASED, ids=lambda path: path.stem)
def test_each_releases_backup_migrates_forward_verifies_and_can_be_worked_on(installation, backup):
    installation.run("restore", backup)
    assert support.command("verify")[0].startswith("No difference")
    assert support.value("fob-rb-6000") == "100.14"
    assert (support.value("cif-ara-6000"), support.price("cif-ara-6000").revision) == ("112.60", 1)
    assert stage.fridays_derived().filter(series__code="curve-ara").exists()
    reissued = stage.issue_report()
    assert "112.60" in support.pdf_text(reissued.files.get(extension="pdf").file.read())

    why = (
        "--cause",
        "clerical",
        "--note",
        "A test.",
        "--as",
        "reporter",
        "--approved-by",
        "editor",
    )
    support.command("correct", "--code", "fob-rb-6000", "--date", FRIDAY, "--value", "100.20", *why)
    assert support.value("fob-rb-6000") == "100.20"
    assert support.command("verify")[0].startswith("No difference")
