"""Restate a price history in another unit or currency, for display. Contracts settle on the original."""

from bisect import bisect_right
from collections.abc import Callable
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from assessments.catalogue.markets import Catalogue, Market
from assessments.core import units
from assessments.core.book import MAX_AGE
from assessments.core.calendars import DAY
from assessments.core.errors import Refusal
from assessments.core.money import mean, rounded
from assessments.ledger import prices
from assessments.ledger.prices import Horizon, Row
from portal.accounts.entitlements import Access
from portal.contracts.heat import grade_of

_DOLLAR = ("USD", Fraction(1))
# By what a price is for, the measures that a page offers besides its own.
_OFFERED = {"mass": ("t", "st"), "heat": ("mmBtu", "MWh", "GJ"), "volume": ("gal", "bbl")}
History = list[tuple[date, Decimal]]


class _Rate(NamedTuple):
    series: Market
    sign: str
    # Whether it is in dollars for one of the currency, and not the other way round.
    in_dollars: bool


@lru_cache(maxsize=2)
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


def rate_series(known: Catalogue) -> list[Market]:
    return [rate.series for rate in _rates(known).values()]


def units_for(market: Market, access: Access | None = None) -> list[str]:
    """A currency is on offer only if the agency may pass its rate on, and the reader may see it."""
    if (own := units.parse_unit(market.unit)) is None:
        return [market.unit]
    rates = {
        code: rate
        for code, rate in _rates(market.catalogue).items()
        if access is None or access.sees(rate.series)
    }
    signs = {own.currency: market.unit.partition("/")[0]}
    if own.currency in ("USD", *rates):
        signs = {"USD": "$"} | {code: rate.sign for code, rate in rates.items()} | signs
    pers = [*_OFFERED[own.measure.kind]]
    pers += ["mmBtu", "GJ"] * bool(own.measure.kind == "mass" and grade_of(market, date.max))
    offered = (f"{sign}/{per}" for sign in signs.values() for per in pers)
    return list(dict.fromkeys([market.unit, *offered]))


def unit_asked(market: Market, unit: str = "", currency: str = "") -> str:
    """Either may be left out. For a price in $/t, st is $/st, and the currency EUR is EUR/t."""
    own_money, _, own_measure = market.unit.partition("/")
    money, _, measure = unit.rpartition("/")
    if money and currency:
        raise Refusal(f"{unit} has a currency already. Leave out one of them.")
    if money or not (unit or currency):
        return unit or market.unit
    if units.parse_unit(market.unit) is None:
        raise Refusal(f"{market.code} is in {market.unit}, which cannot be converted.")
    return f"{currency or own_money}/{measure or own_measure}"


class Conversion:
    """One series into one unit, at each day's rate or the last in the week before it.

    With `access`, the reader must be entitled to each rate. `first` and `last` bound the days
    that will be asked for.
    """

    def __init__(
        self,
        market: Market,
        unit: str,
        horizon: Horizon,
        access: Access | None = None,
        first: date | None = None,
        last: date | None = None,
    ) -> None:
        self.market, self.horizon = market, horizon
        old, new = units.parse_unit(market.unit), units.parse_unit(unit or market.unit)
        self.changes = unit not in ("", market.unit) and not (old and old == new)
        self.unit, self.needs_a_rate = market.unit, False
        if not self.changes:
            return
        rates = _rates(market.catalogue)
        if not (old and new and _is_possible(market, old, new, rates)):
            offered = ", ".join(units_for(market, access))
            raise Refusal(f"{market.name} cannot be shown in {unit}. It can be in: {offered}.")
        self.unit = next((x for x in units_for(market) if units.parse_unit(x) == new), unit)
        self._old, self._new, self.needs_a_rate = old, new, old.currency != new.currency
        used = [rates.get(each.currency) if self.needs_a_rate else None for each in (old, new)]
        for rate in filter(None, used):
            if access:
                access.market(rate.series.code)
        self._into, self._out_of = (_dollars_for(rate, first, last, horizon) for rate in used)

    def factor(self, day: date) -> Fraction | None:
        if not self.changes:
            return Fraction(1)
        old, new, into, out_of = self._old, self._new, self._into(day), self._out_of(day)
        size = _size(self.market, old.measure, new.measure, day)
        return old.scale * into / out_of / new.scale * size if into and out_of and size else None

    def value(self, day: date, value: Decimal | None) -> Decimal | None:
        """None on a day with no rate."""
        if value is None or not self.changes:
            return value
        factor = self.factor(day)
        return None if factor is None else rounded(Fraction(value) * factor, self.market.places)

    def history(self, history: History) -> History:
        """A day with no rate is left out."""
        if not self.changes:
            return history
        restated = ((day, self.value(day, value)) for day, value in history)
        return [(day, value) for day, value in restated if value is not None]

    def mean(self, value: Decimal | None, observed: list[Row]) -> Decimal | None:
        """Where the rate moved, each price is taken at its own day's, and the mean rounded once."""
        if not self.changes:
            return value
        factors = [factor for row in observed if (factor := self.factor(row.date))]
        if not factors or len(factors) < len(observed):
            return None
        if len(set(factors)) == 1:
            return self.value(observed[0].date, value)
        restated = (Fraction(row.value or 0) * f for row, f in zip(observed, factors, strict=True))
        return rounded(mean(restated), self.market.places)


def convert(market: Market, history: History, unit: str, horizon: Horizon) -> History:
    """A day with no exchange rate in the week before it is left out."""
    return Conversion(market, unit, horizon).history(history)


def _is_possible(market: Market, old: units.Unit, new: units.Unit, rates: dict[str, _Rate]) -> bool:
    if old.currency != new.currency and not {old.currency, new.currency} <= {"USD", *rates}:
        return False
    # To two places, a price by the pound or the kWh would be all rounding.
    if new.measure != old.measure and new.measure.name in ("lb", "kg", "troy oz", "kWh", "l"):
        return False
    kinds = (old.measure.kind, new.measure.kind)
    return kinds[0] == kinds[1] or (kinds == ("mass", "heat") and bool(grade_of(market, date.max)))


def _size(market: Market, old: units.Measure, new: units.Measure, day: date) -> Fraction | None:
    """How many of the old measure make one of the new. From mass to heat takes the coal's grade."""
    if old.kind == new.kind:
        return new.size / old.size
    if (grade := grade_of(market, day)) is None:
        return None
    btu_per_lb = Fraction(grade[0]) * (units.BTU_PER_KCAL if grade[1] == "kcal/kg" else 1)
    return new.size * 500 / btu_per_lb / units.SHORT_TONS_PER_TONNE / old.size


def _dollars_for(
    found: _Rate | None, first: date | None, last: date | None, horizon: Horizon
) -> Callable[[date], Fraction | None]:
    if found is None:
        return lambda day: Fraction(1)
    series, _, in_dollars = found
    stored = prices.in_force([series], first and first - DAY * MAX_AGE["daily"], last, horizon)
    rates = [row for row in prices.leading(series, stored) if row.value]
    days = [row.date for row in rates]

    def on(day: date) -> Fraction | None:
        index = bisect_right(days, day) - 1
        if index < 0 or (day - days[index]).days > MAX_AGE["daily"]:
            return None
        rate = Fraction(rates[index].value or 1)
        return rate if in_dollars else 1 / rate

    return on
