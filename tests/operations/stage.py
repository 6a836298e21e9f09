"""What the tests of real processes share: a day to work on, and ways to hold a process still."""

import re
from contextlib import contextmanager, suppress

import psutil
import psycopg
import requests
from django.conf import settings
from django.db import connection, connections
from django.db.models import Count, Sum
from django.test import override_settings

from assessments.access.actors import COMMAND_LINE
from assessments.desk import derived, publishing
from assessments.jobs.models import Job
from assessments.ledger.models import Price, Release
from reports import editions
from reports.models import Report
from tests import support
from tests.processes import wait_until
from tests.support import FRIDAY, NOW, PASSWORD

MARKETS = ("cif-ara-6000", "fob-rb-6000")
QUICK = {
    "COALFACE_TICK_SECONDS": "1",
    "COALFACE_WEB_WORKERS": "1",
    "COALFACE_JOB_WORKERS": "1",
    "COALFACE_DELIVERY_WORKERS": "1",
}
NO_WEB = ("--only", "worker", "--only", "beat")


def submit_day():
    """The worked day, after four days of history so that its week has averages to derive."""
    support.history(*((code, f"2024-03-{day}", 110) for code in MARKETS for day in range(11, 15)))
    support.load_worked_day()
    support.rule("D11", accept=False)
    support.submit(*MARKETS)


def release_day():
    """Publishes the two assessed prices, and leaves what follows from them to a worker."""
    submit_day()
    support.sign(*MARKETS)
    publishing.publish(actor=COMMAND_LINE, day=FRIDAY, now=NOW)


def issue_report():
    report = Report.objects.get(code="international-daily")
    return editions.issue(actor=support.actor("editor"), report=report, day=FRIDAY, now=NOW)


def wait_for_jobs():
    wait_until(lambda: not Job.objects.filter(state="pending").exists(), "the jobs")
    assert not list(Job.objects.filter(state="failed").values_list("kind", "error"))


def fridays_derived():
    return Price.objects.filter(date=FRIDAY, release__kind=Release.Kind.DERIVED)


def assert_day_is_whole():
    """Nothing is lost, and nothing is published twice or in part."""
    assert [support.value(code) for code in MARKETS] == ["112.55", "100.14"]
    assert fridays_derived().exists()
    assert derived.publish_derived(actor=COMMAND_LINE, day=FRIDAY, now=NOW).release is None
    keys = Price.objects.values("series", "date", "period").annotate(times=Count("id"))
    assert not keys.filter(times__gt=1).exists()
    assert Release.objects.aggregate(total=Sum("size"))["total"] == Price.objects.count()
    assert support.command("verify")[0].startswith("No difference")


@contextmanager
def holding(statement, *values):
    """Keep a lock from another session. Yields a wait for that many processes to queue on it."""
    link = psycopg.connect(**connection.get_connection_params())
    link.execute(statement, values or None)
    holder = link.info.backend_pid

    def queued():
        with connection.cursor() as cursor:
            cursor.execute(
                "SELECT count(*) FROM pg_stat_activity WHERE %s = ANY(pg_blocking_pids(pid))",
                [holder],
            )
            return cursor.fetchone()[0]

    try:
        yield lambda count=1: wait_until(lambda: queued() >= count, "a process to reach the lock")
    finally:
        link.close()


def holding_writes(model):
    return holding(f"LOCK TABLE {model._meta.db_table} IN SHARE MODE")


@contextmanager
def attached(files, **database):
    """This process works on another installation's database and file store."""
    usual = dict(connection.settings_dict)
    connections.close_all()
    connection.settings_dict.update(database)
    try:
        with override_settings(STORAGES={**settings.STORAGES, "default": files}):
            yield
    finally:
        connections.close_all()
        connection.settings_dict.update(usual)


def files_in(home):
    return {**settings.STORAGES["default"], "OPTIONS": {"location": home / "files"}}


def part(server, name):
    """The server's own "worker", "delivery", "beat" or "gunicorn" process."""
    found = [
        each for each in psutil.Process(server.process.pid).children() if name in each.cmdline()
    ]
    return next(each for each in found if ("delivery" in each.cmdline()) == (name == "delivery"))


@contextmanager
def paused(server):
    """The process that watches the others stands still, and they go on."""
    watcher = psutil.Process(server.process.pid)
    watcher.suspend()
    try:
        yield
    finally:
        watcher.resume()


def kill(*processes):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.kill()


def alive(processes):
    def runs(process):
        with suppress(psutil.NoSuchProcess):
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
        return False

    return [process for process in processes if runs(process)]


def database_server(home):
    return psutil.Process(int((home / "database/postmaster.pid").read_text().split()[0]))


class Visitor(requests.Session):
    """A plain HTTP client of one loopback server."""

    def __init__(self, server):
        super().__init__()
        self.trust_env, self.site = False, server.url

    def request(self, method, path, **options):
        return super().request(method, self.site + path, timeout=60, **options)

    def send_form(self, path, **fields):
        token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', self.get(path).text)[1]
        return self.post(path, data={**fields, "csrfmiddlewaretoken": token})

    def log_in(self, name, password=PASSWORD):
        return self.send_form("/login/", username=name, password=password)
