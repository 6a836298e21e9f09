"""The ledger beside tshistory, a store of versioned time series, on the same PostgreSQL server."""

import json
import os
import subprocess
import venv
from datetime import UTC, date, datetime, time
from decimal import Decimal
from pathlib import Path

from django.db import transaction

from assessments.access.actors import COMMAND_LINE
from assessments.catalogue.markets import catalogue
from assessments.core.calendars import days
from assessments.ledger import prices
from assessments.ledger.releases import Entry, release
from portal import embedded
from tests.benchmarks.agencies import analyse, empty
from tests.benchmarks.timing import say, shown, typical
from tests.processes import administer

LENGTH, WIDTH = 2600, 1000
# Enough to last some seconds, so that a moment of slowness on either side does not set the ratio.
READS = 1000
PACKAGES = (
    "tshistory==0.20.1",
    "psycopg2-binary==2.9.10",
    "pandas==2.1.4",
    "numpy==1.26.4",
    "setuptools==75.8.0",
)


def _theirs():
    say("Installing and running tshistory")
    folder = Path(os.environ["COALFACE_HOME"]) / "tshistory"
    venv.create(folder, with_pip=True)
    subprocess.run([folder / "bin/pip", "install", "-qq", *PACKAGES], check=True)
    administer("CREATE DATABASE tshistory")
    url = f"postgresql://{embedded.ROLE}@/tshistory?host={embedded.socket_folder()}"
    command = [
        folder / "bin/python",
        "-P",
        Path(__file__).with_name("tshistory_side.py"),
        url,
        *map(str, (LENGTH, WIDTH, READS)),
    ]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)


def _ours():
    empty("peer")
    weekdays = [day for day in days(date(2015, 1, 1), date(2026, 1, 1)) if day.weekday() < 5][
        :LENGTH
    ]
    evenings = [datetime.combine(day, time(19), UTC) for day in weekdays]
    series = catalogue()["marker-ara"]
    others, following = (
        [market for market in catalogue().markets if market is not series][:WIDTH],
        iter(weekdays),
    )

    @transaction.atomic
    def write(markets, day, value, now):
        release(
            actor=COMMAND_LINE,
            kind="imported",
            entries=[Entry(each, day, value, "imported") for each in markets],
            now=now,
        )

    def read(rows, as_of):
        assert len(prices.history(series, horizon=prices.Horizon.at(as_of))) == rows

    for number, (day, evening) in enumerate(zip(weekdays, evenings, strict=True)):
        write([series], day, Decimal(10_000 + number).scaleb(-2), evening)
    analyse()
    return {
        "as_of": typical(lambda: read(LENGTH - 100, evenings[-101]), READS),
        "latest": typical(lambda: read(LENGTH, None), READS),
        "write": typical(
            lambda: write(others, next(following), Decimal("100.00"), evenings[-1]), 3
        ),
    }


def measure():
    ours, theirs = _ours(), _theirs()
    for name, work, target in (
        ("as_of", f"As-of read of a {LENGTH:,}-day series, 100 days back", 3),
        ("latest", "Latest read of that series", 1),
        ("write", f"Release {WIDTH:,} prices, one in each of {WIDTH:,} series", 20),
    ):
        ratio = theirs[name] / ours[name]
        beside = f"{shown(theirs[name])} in tshistory: {ratio:.1f} times"
        yield (
            work,
            shown(ours[name]),
            beside,
            f"{target} times as fast" if target > 1 else "Level",
            ratio >= target,
        )
