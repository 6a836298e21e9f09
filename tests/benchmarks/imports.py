"""Checked deals, beside a plain django-import-export resource and raw COPY, into the same table."""

import io
import random
from datetime import datetime, timedelta

import tablib
from django.db import connection, transaction
from import_export.resources import ModelResource

from assessments.catalogue.markets import catalogue
from assessments.intake.models import Company, Input
from tests.benchmarks.agencies import empty
from tests.benchmarks.timing import in_own_process, seconds, shown
from tests.support import load

ROWS, PLAIN_ROWS = 100_000, 5_000
HEADER = "reference,market,traded_at,source,buyer,seller,price,volume,delivery,cv,sulphur"
STORED = HEADER.replace("traded_at", "occurred_at") + ",kind,received_at,recorded_at"


def _lines(count, stored):
    """As a desk writes them, or with `stored` as the table holds them."""
    chance, start = random.Random(1), datetime(2020, 1, 1, 9)
    # Short names keep a million rows under the limit on a file's size.
    made = [Company.objects.create(name=f"Co {n}", type="trader") for n in range(40)]
    companies = [each.pk if stored else each.name for each in made]
    markets = [each.id if stored else each.code for each in catalogue().markets[:10]]
    for number in range(count):
        when = start + timedelta(days=chance.randrange(1500), minutes=chance.randrange(480))
        cells = (
            *(f"R{number}", chance.choice(markets), when, *chance.sample(companies, 3)),
            *(f"{chance.uniform(80, 140):.2f}", 5000 * chance.randrange(10, 30), f"{when:%Y-%m}"),
            *(chance.randrange(5800, 6200), f"{chance.uniform(0.4, 1.1):.2f}"),
        )
        yield ",".join(map(str, (*cells, *("deal", when, when) * stored))) + "\n"


def _file(count, stored=False):
    data = io.BytesIO()
    data.write(f"{STORED if stored else HEADER}\n".encode())
    data.writelines(line.encode() for line in _lines(count, stored))
    return data.getvalue()


class PlainResource(ModelResource):
    class Meta:
        model = Input
        fields = STORED.split(",")
        import_id_fields = ["reference"]


def _plain(data):
    PlainResource().import_data(tablib.Dataset().load(data.decode(), "csv"), raise_errors=True)


@transaction.atomic
def _copy(data):
    columns = ", ".join(Input._meta.get_field(name).column for name in STORED.split(","))
    with (
        connection.cursor() as cursor,
        cursor.copy(f"COPY intake_input ({columns}) FROM STDIN (FORMAT csv, HEADER)") as copy,
    ):
        copy.write(data)


def _timed(name, count, work, stored=False):
    """Each runs in a new process, on an empty database, and commits."""
    empty(name)

    def run():
        data = _file(count, stored)
        took = seconds(lambda: work(data))
        assert Input.objects.count() == count
        return took

    return in_own_process(run)


def measure():
    ours, memory = _timed("ours", ROWS, lambda data: load("deals", data))
    plain, _ = _timed("plain", PLAIN_ROWS, _plain, stored=True)
    raw, _ = _timed("raw", ROWS, _copy, stored=True)
    larger, more_memory = _timed("larger", ROWS * 10, lambda data: load("deals", data))
    faster = (ROWS / ours) / (PLAIN_ROWS / plain)
    yield (
        f"Import {ROWS:,} checked deals",
        f"{shown(ours)}, {memory} MB",
        f"A plain resource, {PLAIN_ROWS / plain:.0f} rows a second: {faster:.0f} times",
        "20 times as fast, under 500 MB",
        faster >= 20 and memory < 500,
    )
    yield (
        "The same, against no checks",
        shown(ours),
        f"{shown(raw)} for `COPY`: {ours / raw:.1f} times",
        "Within 5 times",
        ours <= 5 * raw,
    )
    yield (
        f"Import {ROWS * 10:,} deals",
        f"{shown(larger)}, {more_memory:,} MB",
        f"{larger / ours:.1f} times the time",
        "At most 12 times, under 500 MB",
        larger <= 12 * ours and more_memory < 500,
    )
