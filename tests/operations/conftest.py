import shutil
import tempfile
from pathlib import Path

import pytest

from tests.processes import Installation


@pytest.fixture
def empty():
    """An installation that has never run, with an embedded database of its own."""
    home = Path(tempfile.mkdtemp(prefix="coalface-test-", dir="/tmp"))
    # As root, a folder that the database's user cannot pass has its database kept elsewhere.
    home.chmod(0o711)
    yield Installation(home)
    shutil.rmtree(home)
