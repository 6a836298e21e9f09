"""What reaches subscribers, over HTTP from the real stack on loopback."""

import json
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from http.client import HTTPConnection
from pathlib import Path
from statistics import quantiles
from urllib.parse import urlsplit

from django.db import transaction

from assessments.catalogue.markets import catalogue
from assessments.core.calendars import DAY
from assessments.ledger.releases import Entry, release
from portal import embedded
from portal.accounts import keys
from reports.models import Report
from tests.benchmarks.agencies import FRIDAY, NOW, desk, with_years
from tests.benchmarks.timing import seconds, shown
from tests.processes import wait_until
from tests.support import actor

CLIENTS, REQUESTS_EACH = 20, 200
LATEST = "/api/v1/latest/?code=cif-ara-6000,fob-rb-6000,fob-newc-6000,swap-ara,prb-8800"
STREAM = ("2022-06-01", "2025-05-31")


class Caller:
    def __init__(self, server, key):
        self.link = HTTPConnection("127.0.0.1", urlsplit(server.url).port, timeout=300)
        self.headers = {"Authorization": f"Bearer {key}"}

    def get(self, path):
        self.link.request("GET", path, headers=self.headers)
        return self.link.getresponse()


def load(server, key, paths):
    """The clients share out the paths. Gives the rate, the p95 and the number of errors."""

    def client(number):
        caller, times, errors = Caller(server, key), [], 0
        for path in paths[number::CLIENTS]:
            started = time.perf_counter()
            reply = caller.get(path)
            errors += not reply.read() or reply.status != 200
            times.append(time.perf_counter() - started)
        return times, errors

    with ThreadPoolExecutor(CLIENTS) as pool:
        list(pool.map(lambda _: Caller(server, key).get(paths[0]).read(), range(CLIENTS)))
        started = time.perf_counter()
        results = list(pool.map(client, range(CLIENTS)))
    rate = len(paths) / (time.perf_counter() - started)
    return (
        rate,
        quantiles((each for times, _ in results for each in times), n=20)[-1],
        sum(errors for _, errors in results),
    )


def _web_memory(server):
    """The most that any web process holds now, in MB."""

    def family(pid):
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
        return [pid, *(each for child in children for each in family(child))]

    web = [
        pid
        for pid in family(server.process.pid)
        if b"gunicorn" in Path(f"/proc/{pid}/cmdline").read_bytes()
    ]
    return max(int(Path(f"/proc/{pid}/statm").read_text().split()[1]) for pid in web) // 256


def _stream(server, key):
    started, rows, most = time.perf_counter(), -1, 0
    reply = Caller(server, key).get("/api/v1/prices/?format=csv&from={}&to={}".format(*STREAM))
    while block := reply.read(1 << 23):
        rows, most = rows + block.count(b"\n"), max(most, _web_memory(server))
    return rows, time.perf_counter() - started, most


def _copy_to():
    query = """COPY (SELECT code, date, period, position, value, low, high, unit, revision, status,
        method, published_at FROM ledger_price JOIN catalogue_series s ON s.id = series_id
        WHERE date BETWEEN '{}' AND '{}' ORDER BY series_id, date, period) TO STDOUT (FORMAT csv)"""
    psql = [
        embedded.binaries() / "psql",
        "-h",
        embedded.socket_folder(),
        "-U",
        embedded.ROLE,
        "years_10",
    ]
    subprocess.run([*psql, "-c", query.format(*STREAM)], stdout=subprocess.DEVNULL, check=True)


def _release_to_api(server, key):
    caller, when = Caller(server, key), FRIDAY + DAY
    started = time.perf_counter()
    with transaction.atomic():
        release(
            actor=desk().editor,
            kind="imported",
            entries=[Entry(catalogue()["marker-ara"], when, Decimal("1.00"), "imported")],
            now=NOW,
        )
    released = time.perf_counter() - started
    wait_until(
        lambda: json.load(caller.get(f"/api/v1/prices/?code=marker-ara&from={when}"))["results"],
        "the price",
    )
    return time.perf_counter() - started, released


def _issue(installation, report):
    day = FRIDAY - DAY * 7
    # In the installation's own process, which knows the worker's broker.
    issue = f"""
import datetime, time
from assessments.access.actors import named
from reports import editions
from reports.models import Report
print(time.time())
report = Report.objects.get(pk={report.pk})
editions.issue(actor=named("editor"), report=report, day={day!r}, now={NOW!r})
"""
    started = float(installation.run("shell", "--no-imports", "-c", issue).stdout)
    edition = report.editions.get()
    wait_until(edition.files.exists, "the PDF")
    return time.time() - started


def measure():
    installation, reader = with_years(10), actor("subscriber")
    key = keys.create(actor=reader, user=reader.user, name="Benchmark", now=NOW)
    with installation.serve("--only", "web", COALFACE_API_RATE="1000000") as server:
        (rate, p95, errors), (bare, *_) = (
            load(server, key, [path] * CLIENTS * REQUESTS_EACH) for path in (LATEST, "/health/")
        )
        yield (
            f"Latest prices of five markets, {CLIENTS} clients",
            f"{rate:.0f} a second, p95 {shown(p95)}, {errors} errors",
            f"{bare:.0f} a second for `/health/`",
            "200 a second, p95 under 150 ms",
            rate >= 200 and p95 < 0.15 and not errors,
        )
        took, released = _release_to_api(server, key)
        yield (
            "From starting a release to reading it in the API",
            shown(took),
            f"{shown(released)} for the release",
            "Under 1 s",
            took < 1,
        )
        _copy_to()
        before, (rows, took, most), baseline = (
            _web_memory(server),
            _stream(server, key),
            seconds(_copy_to),
        )
        yield (
            f"Stream {rows:,} prices as CSV",
            f"{shown(took)}, server memory {most - before:+} MB",
            f"{shown(baseline)} for `COPY TO` in psql",
            "Within 3 times, constant memory",
            took <= 3 * baseline and most - before < 30,
        )
    with installation.serve("--only", "worker"):
        time.sleep(10)
        times = {each.code: _issue(installation, each) for each in Report.objects.all()}
        slowest = max(times, key=times.get)
        yield (
            f"From issuing a Friday's report to its stored PDF: the slowest of {len(times)}, `{slowest}`",
            shown(times[slowest]),
            f"{shown(min(times.values()))} for the quickest",
            "Under 5 s",
            times[slowest] < 5,
        )
