"""Run by peer.py in tshistory's own environment. Prints its times as JSON."""

import json
import sys
import time
from statistics import median

import pandas as pd
from sqlalchemy import create_engine
from tshistory.schema import tsschema
from tshistory.tsio import timeseries

url, (length, width, reads) = sys.argv[1], map(int, sys.argv[2:])
engine, store = create_engine(url), timeseries()
tsschema().create(engine)
days = pd.bdate_range("2015-01-01", periods=length)
evenings = (days + pd.Timedelta(hours=19)).tz_localize("UTC")


def typical(work, times):
    work()
    taken = []
    for _ in range(times):
        started = time.perf_counter()
        work()
        taken.append(time.perf_counter() - started)
    return median(taken)


def read(rows, **options):
    assert len(store.get(engine, "series", **options)) == rows


def write():
    day = next(following)
    # Each series has tables of its own, and one transaction cannot lock them all.
    for first in range(0, width, 100):
        with engine.begin() as link:
            for number in range(first, first + 100):
                store.update(link, pd.Series([100.0], index=[day]), f"series-{number}", "benchmark")


for number, (day, evening) in enumerate(zip(days, evenings, strict=True)):
    point = pd.Series([100 + number / 100], index=[day])
    store.update(engine, point, "series", "benchmark", insertion_date=evening)
with engine.connect() as link:
    link.execution_options(isolation_level="AUTOCOMMIT").execute("VACUUM ANALYZE")
following = iter(days)
times = {
    "as_of": typical(lambda: read(length - 100, revision_date=evenings[-101]), reads),
    "latest": typical(lambda: read(length), reads),
    "write": typical(write, 3),
}
print(json.dumps(times))
