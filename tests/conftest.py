import itertools
import shutil
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest
from django.conf import settings as django_settings
from django.db import connection, connections
from django.test import override_settings
from django.utils import timezone
from hypothesis import HealthCheck, settings

from assessments.access.roles import Role
from assessments.jobs import queue
from portal import embedded
from portal.api.prices import latest_rows
from portal.demo import agency
from portal.operations.installation import set_up
from tests.migrated import migrate_or_recall
from tests.processes import Installation, administer
from tests.proofs.owner import forget_checkpoints
from tests.support import PASSWORD

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
_numbers = itertools.count()
SLOW_FIXTURES = {"demo", "granted", "folder"}


@pytest.fixture(autouse=True)
def _forget_latest_prices():
    """Each test's releases are numbered from 1 again."""
    latest_rows.cache_clear()


@pytest.fixture(autouse=True)
def _forget_checkpoints():
    """Each test starts from an earlier database, which the log would take for a restore."""
    forget_checkpoints()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that share a slow fixture go to one process, and the slow tests start first."""
    for item in items:
        for name in SLOW_FIXTURES.intersection(item.fixturenames):
            item.add_marker(pytest.mark.xdist_group(name))
    items.sort(key=lambda item: not {"installation", "empty"}.intersection(item.fixturenames))


@pytest.fixture(scope="session")
def django_db_setup(django_db_blocker):
    """Every test starts from the standard catalogue. The server is this run's own."""
    # Tests that kill a database have a server of their own.
    administer("ALTER SYSTEM SET fsync = off")
    administer("SELECT pg_reload_conf()")
    administer("CREATE DATABASE tests")
    connection.settings_dict["NAME"] = "tests"
    with django_db_blocker.unblock():
        migrate_or_recall()
        set_up()
        connection.close()
    administer("CREATE DATABASE set_up TEMPLATE tests")


@contextmanager
def _copy_of(template, files=None, keep_as=None):
    """This process, and the installation's own, use a copy of a database, with real commits."""
    name, usual = keep_as or f"copy_{next(_numbers)}", connection.settings_dict["NAME"]
    home = Path(tempfile.mkdtemp(prefix="coalface-test-", dir="/tmp"))
    if files:
        shutil.copytree(files, home / "files")
    administer(f"CREATE DATABASE {name} TEMPLATE {template}")
    connections.close_all()
    connection.settings_dict["NAME"] = name
    store = {**django_settings.STORAGES["default"], "OPTIONS": {"location": home / "files"}}
    url = f"postgres://{embedded.ROLE}@/{embedded.socket_folder()}/{name}"
    try:
        with override_settings(STORAGES={**django_settings.STORAGES, "default": store}):
            keys = str(django_settings.SIGNING_KEYS)
            yield Installation(home, {"DATABASE_URL": url, "COALFACE_SIGNING_KEYS": keys})
    finally:
        connections.close_all()
        connection.settings_dict["NAME"] = usual
        if not keep_as:
            administer(f"DROP DATABASE {name} WITH (FORCE)")
        shutil.rmtree(home, ignore_errors=True)


@pytest.fixture
def installation(django_db_setup, django_db_blocker):
    """A set-up installation. Use it in place of `db`, not with it."""
    with django_db_blocker.unblock(), _copy_of("set_up") as made:
        yield made


@pytest.fixture
def empty():
    """An installation that has never run, with an embedded database of its own."""
    home = Path(tempfile.mkdtemp(prefix="coalface-test-", dir="/tmp"))
    # As root, a folder that the database's user cannot pass has its database kept elsewhere.
    home.chmod(0o711)
    yield Installation(home)
    shutil.rmtree(home)


@pytest.fixture(scope="session")
def _demo_files(django_db_setup, django_db_blocker, tmp_path_factory):
    files = tmp_path_factory.mktemp("demo") / "files"
    with django_db_blocker.unblock(), _copy_of("set_up", keep_as="demo") as made:
        agency.load(dict.fromkeys(Role.values, PASSWORD), timezone.now())
        queue.drain()
        shutil.copytree(made.home / "files", files)
    return files


@pytest.fixture
def demo(_demo_files, django_db_blocker):
    """The simulated agency, with its reports rendered. Each role's user has the role's name."""
    with django_db_blocker.unblock(), _copy_of("demo", _demo_files) as made:
        yield made
