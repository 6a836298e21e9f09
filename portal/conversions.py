"""Restate a price history in another unit or currency, for display. Contracts settle on the original."""

from bisect import bisect_right
from collections.abc import Callable
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from assessments.catalogue.markets import Catalogue, Market
from assessments.core import units
from assessments.core.book import MAX_AGE
from assessments.core.errors import Refusal
from assessments.core.money import rounded
from assessments.ledger import prices
from assessments.ledger.prices import Horizon
from portal.calculator import grade_of

_DOLLAR = ("USD", Fraction(1))
# By what a price is for, the measures that a page offers besides its own.
_OFFERED = {"mass": ("t", "st"), "heat": ("mmBtu", "MWh", "GJ"), "volume": ("gal", "bbl")}
History = list[tuple[date, Decimal]]


class _Rate(NamedTuple):
    series: Market
    sign: str
    # Whether it is in dollars for one of the currency, and not the other way round.
    in_dollars: bool


def _rates(known: Catalogue) -> dict[str, _Rate]:
    """By currency, the first series that prices it against the dollar and may be passed on."""
    found: dict[str, _Rate] = {}
    for market in known.markets:
        if "$" not in market.unit and "USD" not in market.unit:
            continue
        signs = market.unit.split("/")
        pair = [units.currency_named(sign) for sign in signs]
        if len(pair) == 2 and pair.count(_DOLLAR) == 1 and market.series.redistributable:
            other = 1 - pair.index(_DOLLAR)
            if (currency := pair[other]) and currency[1] == 1:
                found.setdefault(currency[0], _Rate(market, signs[other], other == 1))
    return found


def units_for(market: Market) -> list[str]:
    """A currency is on offer only if the agency may pass its exchange rate on."""
    if (own := units.parse_unit(market.unit)) is None:
        return [market.unit]
    rates, signs = _rates(market.catalogue), {own.currency: market.unit.partition("/")[0]}
    if own.currency in ("USD", *rates):
        signs = {"USD": "$"} | {code: rate.sign for code, rate in rates.items()} | signs
    pers = [*_OFFERED[own.measure.kind]]
    pers += ["mmBtu"] * bool(own.measure.kind == "mass" and grade_of(market, date.max))
    offered = (f"{sign}/{per}" for sign in signs.values() for per in pers)
    return list(dict.fromkeys([market.unit, *offered]))


def convert(market: Market, history: History, unit: str, horizon: Horizon) -> History:
    """A day with no exchange rate in the week before it is left out."""
    if unit == market.unit:
        return history
    old, new = units.parse_unit(market.unit), units.parse_unit(unit)
    if not (old and new) or unit not in units_for(market):
        raise Refusal(f"{market.name} cannot be shown in {unit}.")
    into, out_of = (
        _dollars_for("USD" if old.currency == new.currency else each.currency, market, horizon)
        for each in (old, new)
    )
    converted = []
    for day, value in history:
        rates, size = (into(day), out_of(day)), _size(market, old.measure, new.measure, day)
        if rates[0] and rates[1] and size:
            money = Fraction(value) * old.scale * rates[0] / rates[1] / new.scale
            converted.append((day, rounded(money * size, market.places)))
    return converted


def _size(market: Market, old: units.Measure, new: units.Measure, day: date) -> Fraction | None:
    """How many of the old measure make one of the new. From mass to heat takes the coal's grade."""
    if old.kind == new.kind:
        return new.size / old.size
    if (grade := grade_of(market, day)) is None:
        return None
    btu_per_lb = Fraction(grade[0]) * (units.BTU_PER_KCAL if grade[1] == "kcal/kg" else 1)
    return new.size * 500 / btu_per_lb / units.SHORT_TONS_PER_TONNE / old.size


def _dollars_for(
    currency: str, market: Market, horizon: Horizon
) -> Callable[[date], Fraction | None]:
    if currency == "USD":
        return lambda day: Fraction(1)
    series, _, in_dollars = _rates(market.catalogue)[currency]
    rates = [row for row in prices.rows(prices.in_force([series], horizon=horizon)) if row.value]
    days = [row.date for row in rates]

    def on(day: date) -> Fraction | None:
        index = bisect_right(days, day) - 1
        if index < 0 or (day - days[index]).days > MAX_AGE["daily"]:
            return None
        rate = Fraction(rates[index].value or 1)
        return rate if in_dollars else 1 / rate

    return on
