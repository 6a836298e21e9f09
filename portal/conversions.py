"""Restate a price history in another unit or currency, for display. Contracts settle on the original."""

from bisect import bisect_right
from collections.abc import Callable
from datetime import date
from decimal import Decimal
from fractions import Fraction

from assessments.catalogue.markets import Catalogue, Market
from assessments.core.book import MAX_AGE
from assessments.core.errors import Refusal
from assessments.core.money import rounded
from assessments.core.units import BTU_PER_KCAL, SHORT_TONS_PER_TONNE
from assessments.ledger import prices
from assessments.ledger.prices import Horizon
from portal.calculator import grade_of

# Each currency's exchange rate series, and whether that is in dollars for one of it.
_RATES = {"€": ("fx-eurusd", True), "£": ("fx-gbpusd", True), "CNY": ("fx-usdcny", False)}
History = list[tuple[date, Decimal]]


def units_for(market: Market) -> list[str]:
    """A currency is on offer only if the agency may pass its exchange rate on."""
    currency, _, per = market.unit.partition("/")
    if per not in ("t", "st"):
        return [market.unit]
    licensed = [
        name for name, (code, _) in _RATES.items() if market.catalogue[code].series.redistributable
    ]
    currencies = ["$", *licensed] if currency in ("$", *licensed) else [currency]
    pers = ["t", "st", *["mmBtu"] * bool(grade_of(market, date.max))]
    return list(
        dict.fromkeys([market.unit, *(f"{name}/{each}" for name in currencies for each in pers)])
    )


def convert(market: Market, history: History, unit: str, horizon: Horizon) -> History:
    """A day with no exchange rate in the week before it is left out."""
    if unit == market.unit:
        return history
    if unit not in units_for(market):
        raise Refusal(f"{market.name} cannot be shown in {unit}.")
    (own_currency, own_per), (currency, per) = market.unit.split("/"), unit.split("/")
    into, out_of = (
        _dollars_for(name, market.catalogue, horizon) for name in (own_currency, currency)
    )
    converted = []
    for day, value in history:
        rates = (Fraction(1), Fraction(1)) if currency == own_currency else (into(day), out_of(day))
        if rates[0] and rates[1]:
            tons = _short_tons(market, per, day) / _short_tons(market, own_per, day)
            converted.append(
                (day, rounded(Fraction(value) * rates[0] / rates[1] * tons, market.places))
            )
    return converted


def _short_tons(market: Market, per: str, day: date) -> Fraction:
    """The short tons in one tonne, one short ton, or one million Btu of this coal."""
    grade = grade_of(market, day)
    if per == "mmBtu" and grade:
        return 500 / (Fraction(grade[0]) * (BTU_PER_KCAL if grade[1] == "kcal/kg" else 1))
    return SHORT_TONS_PER_TONNE if per == "t" else Fraction(1)


def _dollars_for(
    currency: str, known: Catalogue, horizon: Horizon
) -> Callable[[date], Fraction | None]:
    if currency == "$":
        return lambda day: Fraction(1)
    code, in_dollars = _RATES[currency]
    rates = [
        row for row in prices.rows(prices.in_force([known[code]], horizon=horizon)) if row.value
    ]
    days = [row.date for row in rates]

    def on(day: date) -> Fraction | None:
        index = bisect_right(days, day) - 1
        if index < 0 or (day - days[index]).days > MAX_AGE["daily"]:
            return None
        rate = Fraction(rates[index].value or 1)
        return rate if in_dollars else 1 / rate

    return on
