"""What a formula asks about its inputs' calendars and averages. Each answer is frozen with the price."""

from datetime import date
from typing import Any

from assessments.core.book import Book
from assessments.core.calendars import days
from assessments.core.periods import period_of
from assessments.ledger.means import own_average
from assessments.ledger.publication import counted_days, owed_parts
from assessments.ledger.shelf import LedgerShelf, facts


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
    """An outside series needs a value in each of the `parts`, `or_later` for the last of them."""
    code, label = asked.split()
    market, span = shelf.catalogue[code], period_of(label)
    is_outside, every = market.imported_on(span.last), days(span.first, span.last)
    return {
        "parts": [part.label for part in owed_parts(market, span)],
        "or_later": market.frequency(span.last) in ("daily", "weekly"),
        "assessed": not is_outside and any(book.is_due(code, each) for each in every),
    }


@facts("publication-days")
def publication_days(asked: str, day: date, shelf: LedgerShelf, book: Book) -> str:
    code, *counts = asked.split()
    first, last = map(int, counts)
    return counted_days(shelf.catalogue[code], book, day, first, last).label
