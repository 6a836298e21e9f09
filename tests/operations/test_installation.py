"""Install as a user would, into an environment that has never seen this checkout."""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from tests import support
from tests.operations.stage import Visitor
from tests.processes import Installation
from tests.support import FRIDAY, ROOT, WORKED_DAY

PACKAGES = ("assessments/", "freight/", "reports/", "portal/")
CLEAN = {"PYTHONPATH": ""}


def call(*command, cwd):
    done = subprocess.run(
        command, cwd=cwd, env=os.environ | CLEAN, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Holds `source`, a repository of the files as they are now, and `wheels`, built from it."""
    folder = tmp_path_factory.mktemp("installation")
    source = folder / "source"
    listed = call("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT)
    for name in listed.split("\0"):
        if (ROOT / name).is_file():
            (source / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, source / name)
    author = ("-c", "user.name=Test", "-c", "user.email=test@example.com")
    for command in (("init",), ("add", "."), (*author, "commit", "--no-gpg-sign", "-m", "All")):
        call("git", *command, cwd=source)
    call(sys.executable, "-m", "pip", "wheel", "--no-deps", "-w", "wheels", source, cwd=folder)
    return folder


def wheel(folder):
    return next((folder / "wheels").glob("coalface-*.whl"))


def test_the_wheel_holds_every_file_of_the_packages_and_nothing_else(folder):
    tracked = call("git", "ls-files", *PACKAGES, cwd=folder / "source").split()
    with zipfile.ZipFile(wheel(folder)) as archive:
        assert {name for name in archive.namelist() if ".dist-info/" not in name} == set(tracked)


def assert_demo_serves_and_the_worked_day_reaches_a_pdf(agency):
    with agency.serve(command="demo") as server:
        logins = dict(
            line.split() for line in server.log.read_text().splitlines() if line[:2] == "  "
        )
        visitor = Visitor(server)
        desk = visitor.log_in("editor", logins["editor"])
        assert desk.url.endswith("/admin/")
        assert "simulated" in desk.text.lower()
        assert visitor.get("/static/staff/staff.css").status_code == 200
    assert server.process.returncode == 0

    # The demo keeps apart, so the same folder is an empty agency to every other command.
    day, editor = ("--date", FRIDAY), ("--as", "editor")
    steps = [
        ("setup",),
        *(("add_user", role, "--role", role, "--all-markets") for role in ("reporter", "editor")),
        *(
            ("import_data", kind, WORKED_DAY / f"{kind}.csv")
            for kind in ("sources", "deals", "quotes", "surveys")
        ),
        ("rule", "--reference", "D11", "--exclude", "--note", "Affiliates.", *editor),
        ("assess", *day, "--market", "cif-ara-6000", "--submit-as", "reporter"),
        ("sign_off", *day, "--market", "cif-ara-6000", *editor),
        ("publish", *day),
        ("report", "international-daily", *day, *editor, "--out", "report.pdf"),
    ]
    # In one process, since starting Python and the database would take most of the time.
    script = f"""
from django.core.management import call_command
for step in {[[str(word) for word in step] for step in steps]}:
    call_command(*step)
"""
    agency.run("shell", "--no-imports", "-c", script)
    assert f"cif-ara-6000,{FRIDAY},,,112.55," in agency.run("export_prices").stdout
    assert "112.55" in support.pdf_text((agency.home / "report.pdf").read_bytes())


def test_it_works_from_a_wheel_and_from_a_git_url(folder, empty):
    call(sys.executable, "-m", "venv", "--without-pip", "clean", cwd=folder)
    pip = (sys.executable, "-m", "pip", "--python", folder / "clean/bin/python")
    agency = Installation(empty.home, CLEAN, str(folder / "clean/bin/coalface"))
    # The wheel's own list of requirements decides what is installed. The pins only fix versions.
    call(
        *pip, "install", "--no-compile", "-c", ROOT / "requirements.txt", wheel(folder), cwd=folder
    )
    assert_demo_serves_and_the_worked_day_reaches_a_pdf(agency)

    # The libraries and the loaded demo are kept. Coalface and the agency's own data are new.
    call(*pip, "uninstall", "--yes", "coalface", cwd=folder)
    for name in ("database", "files"):
        shutil.rmtree(empty.home / name)
    (empty.home / "report.pdf").unlink()
    call(*pip, "install", "--no-compile", f"git+file://{folder / 'source'}", cwd=folder)
    assert_demo_serves_and_the_worked_day_reaches_a_pdf(agency)
