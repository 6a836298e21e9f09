"""What a formula asks about its inputs' calendars and averages. Each answer is frozen with the price."""

from collections.abc import Callable
from datetime import date
from itertools import islice
from typing import Any

from assessments.catalogue.markets import Market
from assessments.core.book import Book
from assessments.core.calendars import DAY, days
from assessments.core.formula.syntax import LONGEST_PERIOD
from assessments.core.periods import Period, period_of
from assessments.core.reading import Missing
from assessments.core.schedule import span_of
from assessments.ledger.means import own_average
from assessments.ledger.shelf import LedgerShelf, facts
from assessments.ledger.watch import outside_terms


@facts("may-be-negative")
def may_be_negative(code: str, day: date, shelf: LedgerShelf, book: Book) -> bool:
    return shelf.catalogue[code].series.may_be_negative


@facts("week")
def week(asked: str, day: date, shelf: LedgerShelf, book: Book) -> str:
    code, within = asked.split()
    return shelf.catalogue[code].week(date.fromisoformat(within)).label


@facts("own-average")
def average(asked: str, day: date, shelf: LedgerShelf, book: Book) -> dict[str, Any] | None:
    """Until it is `out`, a formula works it by its rule, from the series that it is `of`."""
    code, label, *position = asked.split()
    market = shelf.catalogue[code]
    found = own_average(market, period_of(label))
    if found is None or position not in ([], [market.first_position(day)]):
        return None
    own, span = found
    return {
        "code": own.code,
        "of": (own.parent or market).code,
        "period": span.label,
        "places": own.places,
        "out": bool(book.dates(own.code, span)),
    }


@facts("owed")
def owed(asked: str, day: date, shelf: LedgerShelf, book: Book) -> dict[str, Any]:
    """The `parts` of a period in which an outside series needs a value, for its mean to be whole.

    A monthly one needs every month. A daily or weekly one needs its last, `or_later`, since
    its publisher may have had a holiday that we do not know of.
    """
    code, label = asked.split()
    market, span = shelf.catalogue[code], period_of(label)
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
    return {
        "parts": [part.label for part in parts],
        "or_later": frequency in ("daily", "weekly"),
        "assessed": not is_outside and any(book.is_due(code, each) for each in every),
    }


@facts("publication-days")
def publication_days(asked: str, day: date, shelf: LedgerShelf, book: Book) -> str:
    code, *counts = asked.split()
    first, last = map(int, counts)
    publishes = _publishes(shelf.catalogue[code], book)

    def nth(count: int) -> date:
        start, step, skipped = (day, -DAY, -count) if count <= 0 else (day + DAY, DAY, count - 1)
        tried = (start + step * gap for gap in range(LONGEST_PERIOD))
        if found := next(islice(filter(publishes, tried), skipped, None), None):
            return found
        raise Missing(code, f"{code} has no publication day {count} within five years of {day}")

    return Period(nth(first), nth(last)).label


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
