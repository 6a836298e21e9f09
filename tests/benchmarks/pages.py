"""The desk, every admin list and every portal page, through Django's test client."""

from django.contrib import admin
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from tests.benchmarks.agencies import FRIDAY, SIZES, with_years
from tests.benchmarks.timing import say, shown, typical
from tests.support import actor

DESK = f"/admin/?day={FRIDAY}"
PORTAL = (
    *("/prices/", "/prices/?group=delivered", "/prices/cif-ara-6000/", "/prices/otc-prb-8800/"),
    *("/prices/curve-baltic/", "/curves/", "/deals/", "/notices/", "/reports/", "/calculator/"),
    *("/account/", "/complaints/", "/methodology/", "/methodology/cif-ara-6000/"),
    *("/consultations/", "/calendar/"),
)


def _timed(role, paths):
    client, found = Client(SERVER_NAME="localhost"), {}
    client.force_login(actor(role).user)
    for path in paths:
        took = typical(lambda path=path: client.get(path))
        with CaptureQueriesContext(connection) as queries:
            assert client.get(path).status_code == 200, path
        found[path] = (took, len(queries))
        if took > 0.2:
            say(f"{path}: {shown(took)}")
    return found


def measure():
    # The admin's pages are otherwise registered only by a first request.
    admin.autodiscover()
    lists = [
        reverse(f"admin:{model._meta.label_lower.replace('.', '_')}_changelist")
        for model in admin.site._registry
    ]
    found = {}
    for years in SIZES:
        with_years(years)
        found[years] = _timed("manager", [DESK, *lists]) | _timed("subscriber", PORTAL)
    for work, paths in (
        ("The desk on a Friday", [DESK]),
        (f"The slowest of {len(lists)} admin lists", lists),
        (f"The slowest of {len(PORTAL)} portal pages", PORTAL),
    ):
        slowest = max(paths, key=lambda path: found[10][path][0])
        (ten, queries), (one, before) = found[10][slowest], found[1][slowest]
        fixed = all(found[10][path][1] == found[1][path][1] for path in paths)
        yield (
            work if len(paths) == 1 else f"{work}, `{slowest}`",
            f"{shown(ten)}, {queries} queries",
            f"{shown(one)}, {before} queries on one year",
            "Under 300 ms, the same queries",
            ten < 0.3 and fixed,
        )
