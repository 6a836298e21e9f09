"""What derived methods may ask about the catalogue. Each answer is frozen with the price."""

from datetime import date
from typing import Any

from assessments.core.book import Book
from assessments.core.periods import Period
from assessments.core.reading import Missing
from assessments.core.rolls import trading_month
from assessments.ledger.shelf import LedgerShelf, facts


@facts("contracts")
def contracts(code: str, day: date, shelf: LedgerShelf, book: Book) -> list[list[str]]:
    return [list(contract) for contract in shelf.catalogue[code].contracts(day)]


@facts("trading-month")
def trading(code: str, day: date, shelf: LedgerShelf, book: Book) -> dict[str, Any]:
    market = shelf.catalogue[code]
    if not market.strip(day):
        raise Missing(code, f"{code} has no strip, so it has no trading month")
    span = trading_month(Period.containing(day), market.strip(day), market.calendar(day))
    return {
        "first": span.first.isoformat(),
        "last": span.last.isoformat(),
        "contracts": {position: period for period, position in market.contracts(span.last)},
    }


@facts("grade")
def grade(code: str, day: date, shelf: LedgerShelf, book: Book) -> dict[str, str | None]:
    version = shelf.catalogue[code].nearest_version(day)
    if version is None or not version.heat_value or version.heat_unit != "Btu/lb":
        raise Missing(code, f"{code} has no standard heat value in Btu/lb")
    return {
        "btu": str(version.heat_value),
        "so2": None if version.so2 is None else str(version.so2),
    }


@facts("unit")
def unit(code: str, day: date, shelf: LedgerShelf, book: Book) -> str:
    return shelf.catalogue[code].unit


@facts("frequency")
def frequency(code: str, day: date, shelf: LedgerShelf, book: Book) -> str:
    return shelf.catalogue[code].frequency(day)


@facts("first-position")
def first_position(code: str, day: date, shelf: LedgerShelf, book: Book) -> str:
    return shelf.catalogue[code].first_position(day)


@facts("closes-after-curves")
def closes_after_curves(code: str, day: date, shelf: LedgerShelf, book: Book) -> bool:
    market = shelf.catalogue[code]
    return market.kind != "curve" and bool(market.versions) and not market.clock(day).curves_wait
