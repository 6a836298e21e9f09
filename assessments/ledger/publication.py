"""The days that a formula counts, and waits for. Series and contracts share them."""

from collections.abc import Callable
from datetime import date
from itertools import islice

from assessments.catalogue.markets import Market
from assessments.core.book import Book
from assessments.core.calendars import DAY, days
from assessments.core.formula.syntax import LONGEST_PERIOD
from assessments.core.periods import Period
from assessments.core.reading import Missing
from assessments.core.schedule import span_of
from assessments.ledger.watch import outside_terms


def counted_days(market: Market, book: Book, day: date, first: int, last: int) -> Period:
    """From one publication day to another, 0 being the last on or before the day."""
    publishes = _publishes(market, book)

    def nth(count: int) -> date:
        start, step, skipped = (day, -DAY, -count) if count <= 0 else (day + DAY, DAY, count - 1)
        tried = (start + step * gap for gap in range(LONGEST_PERIOD))
        if found := next(islice(filter(publishes, tried), skipped, None), None):
            return found
        raise Missing(
            market.code, f"{market} has no publication day {count} within five years of {day}"
        )

    return Period(nth(first), nth(last))


def owed_parts(market: Market, span: Period) -> list[Period]:
    """The parts of a period in which an outside series needs a value, for its mean to be whole.

    A monthly one needs every month. A daily or weekly one needs its last, or a later one, since
    its publisher may have had a holiday that we do not know of.
    """
    frequency, parts = market.frequency(span.last), list[Period]()
    is_outside, every = market.imported_on(span.last), days(span.first, span.last)
    if is_outside and frequency == "daily":
        last = next((each for each in reversed(every) if _is_open(market, each)), span.last)
        parts = [Period(last, span.last)]
    elif is_outside and frequency == "weekly":
        parts = [Period(max(span.first, span.last - DAY * 6), span.last)]
    elif is_outside:
        touched = {span_of(month.first, frequency) for month in span.months()}
        parts = sorted(filter(span.contains, touched))
    return parts


def _publishes(market: Market, book: Book) -> Callable[[date], bool]:
    """Where it has no days of its own, as in its history, they are those that have a value."""

    def on(day: date) -> bool:
        if market.imported_on(day) and market.frequency(day) == "daily":
            return _is_open(market, day)
        if market.version_on(day) and not market.imported_on(day):
            return book.is_due(market.code, day)
        book.load({market.code: Period.containing(day, "year")})
        return bool(book.dates(market.code, Period(day, day)))

    return on


def _is_open(market: Market, day: date) -> bool:
    terms = outside_terms(market, day)
    return terms is None or terms.is_open
