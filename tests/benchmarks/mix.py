"""Many different API requests, while releases keep emptying the web processes' memory."""

import os
import random
import threading
from contextlib import contextmanager
from decimal import Decimal

import psutil
from django.db import connection, transaction

from assessments.access.actors import COMMAND_LINE
from assessments.catalogue.markets import catalogue
from assessments.core.calendars import DAY
from assessments.ledger.prices import newest_release
from assessments.ledger.releases import Entry, release
from portal.accounts import keys
from tests.benchmarks.agencies import FRIDAY, NOW, with_years
from tests.benchmarks.delivery import CLIENTS, LATEST, REQUESTS_EACH, load
from tests.benchmarks.timing import shown
from tests.support import actor

YEARS = int(os.environ.get("MIX_YEARS", "10"))
RELEASE_EVERY, RELEASE_SIZE = 0.5, 20


def requests(count):
    """Two in five ask for the latest prices, two for a range, and one for a range as of a time."""
    chance = random.Random(1)
    codes = [m.code for m in catalogue().due_on(FRIDAY, ["assessed", "derived"])]
    for _ in range(count):
        if (kind := chance.randrange(5)) < 2:
            yield f"/api/v1/latest/?code={','.join(chance.sample(codes, chance.randint(1, 5)))}"
            continue
        last = FRIDAY - DAY * chance.randrange(365 * YEARS - 120)
        first = last - DAY * chance.choice((7, 30, 90))
        as_of = f"&as_of={last + DAY * chance.randrange(45)}T12:00:00Z" * (kind == 4)
        yield f"/api/v1/prices/?code={chance.choice(codes)}&from={first}&to={last}{as_of}"


@contextmanager
def releasing():
    markets, stop = catalogue().due_on(FRIDAY, ["assessed"])[:RELEASE_SIZE], threading.Event()

    def work():
        day = FRIDAY + DAY * 7
        while not stop.wait(RELEASE_EVERY):
            entries = [Entry(each, day, Decimal("100.00"), "imported") for each in markets]
            with transaction.atomic():
                release(actor=COMMAND_LINE, kind="imported", entries=entries, now=NOW)
            day += DAY
        connection.close()

    (thread := threading.Thread(target=work)).start()
    try:
        yield
    finally:
        stop.set()
        thread.join()


def _processor_time(server):
    family = psutil.Process(server.process.pid).children(recursive=True)
    return sum(sum(each.cpu_times()[:2]) for each in family)


def measure():
    installation, reader = with_years(YEARS), actor("subscriber")
    key = keys.create(actor=reader, user=reader.user, name="Mix", now=NOW)
    paths, before = list(requests(CLIENTS * REQUESTS_EACH)), newest_release()
    with installation.serve("--only", "web", COALFACE_API_RATE="1000000") as server:
        load(server, key, [LATEST] * CLIENTS * 5)
        marks = [_processor_time(server)]
        repeated, *_ = load(server, key, [LATEST] * len(paths))
        marks.append(_processor_time(server))
        with releasing():
            rate, p95, errors = load(server, key, paths)
        marks.append(_processor_time(server))
    plain, mixed = (shown((marks[n + 1] - marks[n]) / len(paths)) for n in range(2))
    yield (
        f"{len(set(paths)):,} different requests from {CLIENTS} clients, during {newest_release() - before} releases",
        f"{rate:.0f} a second, p95 {shown(p95)}, {errors} errors, {mixed} of web processor time each",
        f"{repeated:.0f} a second and {plain} for one request repeated",
        "200 a second, p95 under 250 ms",
        rate >= 200 and p95 < 0.25 and not errors,
    )
