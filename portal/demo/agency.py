"""Load the simulated agency: its people, a year of history, a week of real days, and an open day."""

import json
import random
import secrets
from collections.abc import Callable
from datetime import UTC, date, datetime, time

from django.db import connection, transaction

from assessments.access.actors import COMMAND_LINE, SCHEDULE, named
from assessments.access.roles import Role
from assessments.catalogue.markets import catalogue
from assessments.catalogue.models import Agency, Authorisation, Series, Version
from assessments.core.calendars import DAY, days
from assessments.core.errors import Refusal
from assessments.core.periods import Period
from assessments.desk import derived, publishing, signoff
from assessments.governance import nightly
from assessments.governance.models import Attestation
from assessments.intake.models import Company, Contact
from assessments.jobs.models import Bookmark
from assessments.ledger.feed import FOLLOWERS
from assessments.ledger.prices import newest_release
from assessments.proofs import log
from freight.models import Carrier, Programme, RailWeek, Rating
from portal.accounts import people
from portal.demo import contracts, history, publications, trading
from portal.demo.trading import COMPANIES, Desk, MarketDay
from portal.home import private_folder
from portal.models import Membership, Organisation

HISTORY = DAY * 370
# Power and gas prices are many, and nothing reads far back in them.
OUTSIDE_HISTORY = DAY * 130
REAL_DAYS = DAY * 7


def ensure(now: datetime, say: Callable[[str], None]) -> dict[str, str]:
    """Load it unless it is there already. Returns each user's password."""
    path = private_folder("secrets") / "demo-logins.json"
    if not catalogue().agency.simulated:
        if newest_release() or Company.objects.exists():
            raise Refusal("This installation has real data, so the demo will not load into it.")
        say("Loading a simulated agency. This happens once.")
        logins = {role: secrets.token_urlsafe(12) for role in Role.values}
        path.write_text(json.dumps(logins))
        load(logins, now)
    passwords: dict[str, str] = json.loads(path.read_text())
    return passwords


@transaction.atomic
def load(logins: dict[str, str], now: datetime) -> None:
    desk = _people(logins, now)
    open_day = last_closed_day(now)
    _railroads(open_day)
    real = [day for day in days(open_day - REAL_DAYS, open_day - DAY) if trading.due_markets(day)]
    _older_days(desk, open_day - HISTORY, real[0] - DAY)
    for day in real:
        _real_day(desk, day, real)
    publications.add(desk, real, trading.after_close(real[-1], 40))
    _open_day(desk, open_day, trading.after_close(open_day, 0))
    contracts.add(open_day, now)
    log.extend(now)
    for name in (*(f"feed:{name}" for name in FOLLOWERS), nightly.BOOKMARK):
        Bookmark.objects.update_or_create(name=name, defaults={"position": newest_release()})


def last_closed_day(now: datetime) -> date:
    """The latest day on which ARA was due, and every market has closed."""
    recent = (now.date() - DAY * gap for gap in range(10))
    return next(
        day
        for day in recent
        if catalogue()["cif-ara-6000"].is_due(day) and trading.after_close(day, 0) <= now
    )


def _people(logins: dict[str, str], now: datetime) -> Desk:
    Agency.objects.update(
        name="Coalface Demo Agency", simulated=True, contact="editors@agency.example"
    )
    Series.objects.filter(kind="outside").update(redistributable=True)
    Version.objects.filter(series__code="curve-rb-5500").update(settings={"correlated": "change"})
    users = {
        role: people.add_user(
            actor=COMMAND_LINE,
            username=role,
            role=role,
            password=password,
            email=f"{role}@agency.example",
            all_markets=role == Role.REPORTER,
            now=now,
        )
        for role, password in logins.items()
    }
    Attestation.objects.bulk_create(
        Attestation(recorded_by=users[role], confirmed=True)
        for role in ("reporter", "editor", "manager")
    )
    Authorisation.objects.bulk_create(
        Authorisation(user=users[role], market_id=market.id, backup=role == "editor")
        for market in catalogue().markets
        for role in ("reporter", "editor")
        if market.kind == "assessed"
        and (role == "editor" or market.group.region == "International")
    )
    for kind, names in COMPANIES.items():
        for name in names:
            group = "Larkspur Group" if name.startswith("Larkspur") else ""
            company = Company.objects.create(
                name=name,
                type=kind,
                group=group,
                may_be_named=name.startswith(("Northmere", "Larkspur M")),
            )
            Contact.objects.create(company=company, name="Trading desk")
    Contact.objects.create(
        company=Company.objects.get(name="Quillon Brokers"),
        name="Back office",
        office="back",
        login=users["contributor"],
    )
    customer = Organisation.objects.create(name="Northmere Power")
    customer.entitlements.create(everything=True, starts=now.date() - HISTORY)
    Membership.objects.create(user=users["subscriber"], organisation=customer)
    return Desk(named("reporter"), named("editor"))


def _railroads(last: date) -> None:
    chance, weeks = (
        random.Random("rail"),
        [day for day in days(last - DAY * 430, last - DAY * 8) if day.weekday() == 2],
    )
    quarters = [Period.containing(last, "quarter", offset).first for offset in (-2, -1, 0)]
    shippers = list(Company.objects.filter(type__in=("producer", "consumer")))
    for rank, carrier in enumerate(Carrier.objects.all(), 1):
        sizes = {
            "coal_carloads": 28_000 / rank,
            "hoppers": 16_000 / rank,
            "gondolas": 30_000 / rank,
        }
        RailWeek.objects.bulk_create(
            RailWeek(
                railroad=carrier,
                week_ending=week,
                **{
                    name: round(size * chance.uniform(0.9, 1.1))
                    for name, size in sizes.items()
                    if carrier.listed or name == "coal_carloads"
                },
                **{
                    name: f"{chance.uniform(19, 26):.1f}"
                    for name in ("coal_speed", "system_speed")
                    if carrier.listed
                },
            )
            for week in weeks
        )
        Rating.objects.bulk_create(
            Rating(railroad=carrier, source=shipper, date=day, rating=chance.randint(2, 5))
            for day in quarters
            for shipper in shippers
        )
    for offset in range(-7, 2):
        Programme.objects.get(code="bnsf").announcements.create(
            month=Period.containing(last, offset=offset).first, cents=24 + offset % 3
        )


def _evening(day: date) -> datetime:
    return datetime.combine(day, time(23), UTC)


def _older_days(desk: Desk, first: date, last: date) -> None:
    """History, with the derived prices of each recent month's end and of a day a month back."""
    known, through = catalogue(), first - DAY
    monthly = known["rail-capp-east-coast"].due_between(last - DAY * 100, last)
    settling = known["otc-prb-8800.settle-month"].due_between(last - DAY * 35, last)
    weekly = known["fob-newc-6000"].due_between(last - DAY * 38, last)
    for stop in sorted({*monthly, *settling, *weekly, last}):
        history.load(through + DAY, stop, _evening(stop), ("assessed",))
        history.load(max(through + DAY, last - OUTSIDE_HISTORY), stop, _evening(stop), ("outside",))
        if through < first:
            # The planner would otherwise take the ledger for empty until this transaction ends.
            with connection.cursor() as cursor:
                cursor.execute("ANALYZE")
        history.derive_indexes(
            max(through + DAY, last - OUTSIDE_HISTORY), stop - DAY, _evening(stop)
        )
        trading.derive(desk, stop, _evening(stop))
        through = stop


def _real_day(desk: Desk, day: date, real: list[date]) -> None:
    known, now = catalogue(), trading.after_close(day)
    earlier = [each for each in real if each < day]
    history.load(earlier[-1] + DAY if earlier else day, day, now, ("outside",))
    inputs, markets = trading.ordinary_inputs(day), trading.due_markets(day)
    london = [each for each in real if known["swap-rb"].is_due(each)]
    gap = day == london[-1]
    if gap:
        # A year with no price, so that the curve has a gap to interpolate.
        year = known["swap-rb"].contracts(day)[-2].period
        inputs = [
            each for each in inputs if (each[1]["market"], each[1]["delivery"]) != ("swap-rb", year)
        ]
        inputs += _curve_inputs(day, 0.008)
    trading.record(desk, day, inputs)
    # Hampton Roads is worked back from other prices, so it follows them.
    last = [market for market in markets if market.version(day).method == "netback"]
    trading.settle(desk, day, [market for market in markets if market not in last], now)
    if gap:
        publishing.declare_not_assessed(
            actor=desk.editor,
            market=known["swap-rb"],
            day=day,
            reason="No market in the second year",
            now=now,
        )
    trading.derive(desk, day, now)
    if last or gap:
        trading.settle(desk, day, last + [known["curve-baltic"]] * gap, now)
        trading.derive(desk, day, now)


def _curve_inputs(day: date, half_width: float) -> list[tuple[str, dict[str, str]]]:
    curve = MarketDay(catalogue()["curve-baltic"], day)
    traded = curve.deal(
        Period.containing(day, offset=1).label, "Aldwater Energy", "Veldmark Supply"
    )
    return [*curve.quotes(Period.containing(day, "quarter", 2).label, half_width), traded]


def _open_day(desk: Desk, day: date, now: datetime) -> None:
    """Most of it awaits the editor. ARA has a deal between affiliates, and coking is still to submit."""
    known = catalogue()
    history.load(day, day, now, ("outside",))
    ara = MarketDay(known["cif-ara-6000"], day)
    kind, doubtful = ara.deal(ara.delivery(), "Larkspur Trading", "Larkspur Mining", lean=-0.03)
    small = ara.deal(ara.delivery(), "Veldmark Supply", "Tolvan Resources")[1] | {"volume": "25000"}
    inputs = [
        *trading.ordinary_inputs(day),
        (kind, doubtful | {"reference": "D-AFFILIATES"}),
        (kind, small),
        *_curve_inputs(day, 0.04),
    ]
    if known["fob-hr-6000"].is_due(day):
        # With quotes of its own it need not wait for ARA, so one round of signing fills the report.
        inputs += MarketDay(known["fob-hr-6000"], day).blended_inputs()
    trading.record(desk, day, inputs)
    ready = [market for market in trading.due_markets(day) if market.group.code != "coking"]
    signoff.submit(actor=desk.reporter, day=day, markets=ready, now=now)
    # Whatever chance has flagged is settled, except in the US, so the first steps meet just one flag.
    first_steps = [m for m in trading.due_markets(day) if m.group.region != "US domestic"]
    trading.scrutinise(desk, day, first_steps, now, but="D-AFFILIATES")
    derived.publish_derived(actor=SCHEDULE, day=day, now=now)
