"""Which tests `./run test --quick` leaves out. `./run test --list-slow` writes slow.txt afresh."""

from collections import Counter
from pathlib import Path

import pytest

LISTED = Path(__file__).with_name("slow.txt")
# These start processes or a browser, or load the simulated agency.
FIXTURES = {"browser", "demo", "empty", "folder", "granted", "installation", "live_server"}
# The quickest tests are taken until they add up to this. Two processes then share them.
SECONDS = 130
_took = Counter()


def name_of(nodeid):
    return nodeid.partition("[")[0].partition("@")[0]


def beyond_budget(took, seconds=SECONDS):
    spent = 0
    return sorted(
        name for name in sorted(took, key=took.get) if (spent := spent + took[name]) > seconds
    )


def pytest_addoption(parser):
    parser.addoption(
        "--list-slow", action="store_true", help="Time the tests, and write tests/slow.txt"
    )


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    measuring = config.getoption("list_slow")
    listed = set() if measuring else set(LISTED.read_text().split())
    for item in items:
        if FIXTURES.intersection(item.fixturenames) or name_of(item.nodeid) in listed:
            item.add_marker(pytest.mark.slow)
    if measuring:
        items[:] = [item for item in items if not item.get_closest_marker("slow")]


def pytest_runtest_logreport(report):
    # One test's set-up also makes the database for all the rest.
    _took[name_of(report.nodeid)] += (
        min(report.duration, 1) if report.when == "setup" else report.duration
    )


def pytest_sessionfinish(session):
    if session.config.getoption("list_slow") and not hasattr(session.config, "workerinput"):
        LISTED.write_text("".join(f"{name}\n" for name in beyond_budget(_took)))
