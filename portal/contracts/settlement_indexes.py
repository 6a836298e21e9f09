"""A settlement index is published before its contract's month: April's comes out on 25 March."""

from datetime import date

from assessments.catalogue.markets import Market
from assessments.core.book import Book
from assessments.core.calendars import DAY
from assessments.core.means import mean_of
from assessments.core.periods import Period, period_of
from assessments.core.reading import Point
from assessments.core.rolls import trading_month
from assessments.core.rules import Ref
from assessments.ledger.means import Mean, Means
from assessments.ledger.watch import DueDays

# A prompt quarter is first settled about four months before it begins.
LEAD = DAY * 135


def is_settlement_index(market: Market) -> bool:
    return market.parent is not None and market.versions[-1].method == "settlement"


def is_for(contract: str, span: Period) -> bool:
    return bool(contract) and period_of(contract).overlaps(span)


def due_for(market: Market, span: Period) -> list[date]:
    """The days on which it is due for a contract in the span."""
    due = market.due_between(span.first - LEAD, span.last)
    return [day for day in due if is_for(_contract_on(market, day), span)]


def read(book: Book, market: Market, span: Period) -> tuple[list[Point], list[date]]:
    """Its prices for the contracts in the span, and the days on which more are awaited."""
    points = [
        point
        for day in book.dates(market.code, Period(span.first - LEAD, span.last))
        for point in book.on(Ref(market.code), day, every=True)
        if is_for(point.period, span)
    ]
    return points, [day for day in due_for(market, span) if not book.has(market.code, day)]


def mean_for(market: Market, span: Period) -> tuple[Mean, list[date]]:
    """The same for the calculator, which rounds its index."""
    shelf = Means([market], span.first - LEAD, span.last)
    book = Book(market.catalogue.by_code.get, shelf, DueDays(market.catalogue))
    points, awaited = read(book, market, span)
    stored = shelf.over(market, Period(span.first - LEAD, span.last)).observed
    rows = [row for row in stored if is_for(row.period, span)]
    return Mean(mean_of(points, market.places) if points else None, rows, rows), awaited


def _contract_on(market: Market, day: date) -> str:
    source = Ref(*market.version(day).inputs["of"].split())
    strip = market.catalogue[source.code]
    last = trading_month(Period.containing(day), strip.strip(day), strip.calendar(day)).last
    by_position = {position: period for period, position in strip.contracts(last)}
    return by_position.get(source.position or "month-1", "")
