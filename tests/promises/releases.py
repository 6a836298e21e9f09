"""Each release's code, taken from the repository's history."""

import io
import os
import subprocess
import tarfile

import pytest

from tests.support import ROOT

# Add each release here. Its backup is tests/operations/released/NAME.zip.
RELEASES = {"0.1.0": "9dcfd794b759579109aeca6453ba2e2b2477b29b"}


def check_out(release, folder):
    packages = ("assessments", "freight", "portal", "reports", "manage.py", "docs/openapi.yaml")
    found = subprocess.run(
        ["git", "-C", ROOT, "archive", RELEASES[release], *packages],
        capture_output=True,
        check=False,
    )
    if found.returncode:
        absent = pytest.fail if os.environ.get("CI") else pytest.skip
        absent(f"Release {release} is not in this clone's history. Run git fetch --unshallow")
    with tarfile.open(fileobj=io.BytesIO(found.stdout)) as archive:
        archive.extractall(folder, filter="data")
    return folder
