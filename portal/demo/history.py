"""Older days, loaded as history, and the outside series."""

from collections.abc import Iterator
from datetime import date, datetime

from assessments.access.actors import COMMAND_LINE
from assessments.catalogue.markets import Market, catalogue
from assessments.core.calendars import FRIDAY, days
from assessments.desk import derived
from assessments.ledger.imports.resource import IMPORTED
from assessments.ledger.models import Release
from assessments.ledger.releases import Entry, release
from assessments.ledger.shelf import LedgerShelf
from portal.demo.simulation import fair_price, in_places

_INDEXED = ("joint", "coking", "swaps", "seaborne")


def load(first: date, last: date, now: datetime, kinds: tuple[str, ...]) -> None:
    markets = [market for market in catalogue().markets if market.kind in kinds]
    entries = [
        entry for market in markets for day in days(first, last) for entry in _entries(market, day)
    ]
    release(actor=COMMAND_LINE, kind=Release.Kind.IMPORTED, entries=entries, now=now)


def derive_indexes(first: date, last: date, now: datetime) -> None:
    """Only the derived series that have averages or charts of their own, to keep the load short."""
    known = catalogue()
    book, entries = LedgerShelf(known).book(), []
    wanted = [m for m in known.markets if m.kind == "derived" and m.group.code in _INDEXED]
    for day in days(first, last):
        entries += derived.compute(known, day, [m for m in wanted if m.is_due(day)], book).entries
    release(actor=COMMAND_LINE, kind=Release.Kind.DERIVED, entries=entries, now=now)


def _entries(market: Market, day: date) -> Iterator[Entry]:
    if market.kind == "outside":
        weekly_on = 0 if market.code == "diesel-us" else FRIDAY
        is_marker = market.code.startswith("marker") and market.frequency(day) == "weekly"
        due = (
            day.weekday() == weekly_on
            if market.frequency(day) == "weekly"
            else day.weekday() <= FRIDAY
        )
        due = market.catalogue["fob-newc-6000"].is_due(day) if is_marker else due
    else:
        due = market.is_due(day)
    for period, position in market.contracts(day) if due else ():
        yield Entry(
            market,
            day,
            in_places(fair_price(market, day, period), market.places),
            IMPORTED,
            period,
            position,
        )
