"""Agencies with ten years and one year of the full catalogue behind a Friday that is still open."""

import os
from datetime import UTC, date, datetime
from functools import cache
from pathlib import Path

from django.db import connection, connections, transaction

from assessments.access.actors import COMMAND_LINE
from assessments.access.roles import Role
from assessments.catalogue.markets import catalogue
from assessments.catalogue.models import Agency, Series
from assessments.core.calendars import DAY, days
from assessments.core.periods import Period
from assessments.intake.models import Company, Input
from assessments.jobs.models import Bookmark, Job
from assessments.ledger.feed import FOLLOWERS
from assessments.ledger.models import Price
from assessments.ledger.prices import newest_release
from assessments.ledger.releases import Entry, release
from freight.models import Programme
from portal import embedded
from portal.demo import history, trading
from portal.demo.simulation import fair_price, in_places
from portal.operations.installation import set_up
from tests.benchmarks.timing import say
from tests.processes import Installation, administer
from tests.support import actor

FRIDAY = date(2025, 6, 13)
# From here to the Friday, days go through the real services.
REAL_FROM = date(2025, 6, 2)
NOW = datetime(2025, 6, 13, 21, tzinfo=UTC)
SIZES = (10, 1)


def _connect(name):
    connections.close_all()
    connection.settings_dict["NAME"] = name
    url = f"postgres://{embedded.ROLE}@/{embedded.socket_folder()}/{name}"
    return Installation(Path(os.environ["COALFACE_HOME"]), {"DATABASE_URL": url})


@cache
def _template():
    administer("CREATE DATABASE set_up")
    _connect("set_up")
    set_up()
    for role in Role.values:
        actor(role)
    for kind, names in trading.COMPANIES.items():
        for name in names:
            Company.objects.create(name=name, type=kind)
    Series.objects.filter(kind="outside").update(redistributable=True)
    Agency.objects.update(simulated=True)
    Programme.objects.get(code="bnsf").terms.create(threshold=2, step="0.06")
    connections.close_all()


def empty(name):
    _template()
    connections.close_all()
    administer(f"CREATE DATABASE {name} TEMPLATE set_up")
    return _connect(name)


def with_years(years):
    _build(years)
    return _connect(f"years_{years}")


def desk():
    return trading.Desk(actor("reporter"), actor("editor"))


def analyse():
    connection.cursor().execute("VACUUM ANALYZE")


def mark_as_followed():
    """So that a worker started on this agency has no backlog."""
    Job.objects.update(state="done")
    for name in FOLLOWERS:
        Bookmark.objects.update_or_create(
            name=f"feed:{name}", defaults={"position": newest_release()}
        )


@cache
def _build(years):
    empty(f"years_{years}")
    say(f"Loading {years} year(s) of history")
    month = Period.containing(REAL_FROM, offset=-12 * years)
    while month.first < REAL_FROM:
        _load_month(Period(month.first, min(month.last, REAL_FROM - DAY)))
        month = Period.containing(month.first, offset=1)
    analyse()
    for day in filter(trading.due_markets, days(REAL_FROM, FRIDAY)):
        now = trading.after_close(day)
        with transaction.atomic():
            history.load(day, day, now, ("outside",))
            trading.record(desk(), day, trading.ordinary_inputs(day))
            for _ in range(2 * (day < FRIDAY)):
                trading.settle(desk(), day, trading.due_markets(day), now)
                trading.derive(desk(), day, now)
    _repeat_inputs(52 * years)
    mark_as_followed(), analyse()
    say(f"{Price.objects.count():,} prices and {Input.objects.count():,} inputs")


@transaction.atomic
def _load_month(month):
    """Every series, derived ones and curves too, as history."""
    now = datetime.fromisoformat(f"{month.last}T23:00Z")
    history.load(month.first, month.last, now, ("assessed", "outside"))
    entries = []
    for market in catalogue().markets:
        for day in (
            market.due_between(month.first, month.last)
            if market.kind in ("derived", "curve")
            else ()
        ):
            points = market.contracts(day)
            if market.kind == "curve":
                names = [
                    *(f"month-{n}" for n in range(1, 61)),
                    *(f"quarter-{n}" for n in range(1, 6)),
                ]
                points = zip(market.periods(day), names, strict=True)
            level = in_places(fair_price(market, day), market.places)
            entries += [Entry(market, day, level, "imported", *point) for point in points]
    release(actor=COMMAND_LINE, kind="imported", entries=entries, now=now)


def _repeat_inputs(weeks):
    """The first real week's inputs, again in each earlier week."""
    moved = ("reference", "occurred_at", "received_at")
    same = ", ".join(
        f'"{each.column}"'
        for each in Input._meta.concrete_fields
        if each.column not in ("id", *moved)
    )
    connection.cursor().execute(
        f"""INSERT INTO intake_input ({", ".join(moved)}, {same})
        SELECT reference || '-' || back, occurred_at - back * interval '1 week',
            received_at - back * interval '1 week', {same}
        FROM intake_input, generate_series(%s, 1, -1) AS back WHERE occurred_at < %s ORDER BY 2""",
        [weeks, REAL_FROM + DAY * 5],
    )
