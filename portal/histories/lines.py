"""One value a day from a series: its price, or one contract of its strip."""

import re
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from assessments.catalogue.markets import Market
from assessments.core.errors import Refusal
from assessments.core.periods import spoken
from assessments.ledger import prices
from assessments.ledger.prices import Horizon, Row
from portal.accounts.entitlements import Access
from portal.conversions import Conversion, History

_POSITION = re.compile(r"(month|quarter|year)-[1-9][0-9]?")
_PERIOD = re.compile(r"(19|20|21)[0-9]{2}(-(0[1-9]|1[0-2]|Q[1-4]))?")


def has_contracts(market: Market) -> bool:
    return market.kind == "curve" or any(version.strip for version in market.versions)


def is_contract(text: str) -> bool:
    return bool(_POSITION.fullmatch(text) or _PERIOD.fullmatch(text))


def contract_name(contract: str) -> str:
    """Q3 2024, or quarter 2."""
    return contract.replace("-", " ") if _POSITION.fullmatch(contract) else spoken(contract)


class Line(NamedTuple):
    market: Market
    # A period such as 2024-Q3, a position such as quarter-2, or nothing for the leading price.
    contract: str = ""

    @classmethod
    def of(cls, market: Market, contract: str) -> "Line":
        if contract and not has_contracts(market):
            raise Refusal(f"{market.code} has one price a day, and no contracts.")
        if contract and not is_contract(contract):
            raise Refusal("Give a contract such as 2024-Q3, or a position such as quarter-2.")
        return cls(market, contract)

    @property
    def key(self) -> str:
        return f"{self.market.code}:{self.contract}".removesuffix(":")

    @property
    def name(self) -> str:
        contract = self.contract or self.market.first_position(date.max)
        return f"{self.market.name}, {contract_name(contract)}" if contract else self.market.name

    @property
    def contract_name(self) -> str:
        return contract_name(self.contract)

    @property
    def lookup(self) -> dict[str, str]:
        """What picks its contract from the series' prices."""
        field = "position" if _POSITION.fullmatch(self.contract) else "period"
        return {field: self.contract} if self.contract else {}

    def holds(self, row: Row) -> bool:
        if self.contract:
            return self.contract in (row.period, row.position)
        return row.position == self.market.first_position(row.date)

    def rows(self, first: date | None, last: date | None, horizon: Horizon) -> list[Row]:
        stored = prices.in_force([self.market], first, last, horizon)
        if self.contract:
            return prices.rows(stored.filter(**self.lookup, value__isnull=False))
        return [row for row in prices.leading(self.market, stored) if self.holds(row)]

    def history(self, first: date | None, last: date | None, horizon: Horizon) -> History:
        if not has_contracts(self.market):
            return prices.history(self.market, first, last, horizon)
        return _values(self.rows(first, last, horizon))


def line_named(access: Access, key: str) -> Line:
    """From swap-ara, swap-ara:quarter-2 or swap-ara:2024-Q3."""
    code, _, contract = key.partition(":")
    return Line.of(access.market(code), contract)


def spread(
    line: Line,
    other: Line,
    conversions: tuple[Conversion, Conversion],
    first: date | None,
    last: date | None,
) -> History:
    """One less the other, on the days that both have.

    Strips roll on different days, so unless the other names a contract it is read at the same
    delivery period.
    """
    ours, theirs = conversions
    if has_contracts(line.market) and has_contracts(other.market) and not other.contract:
        rows = line.rows(first, last, ours.horizon)
        keys = {(row.date, row.period) for row in rows}
        stored = prices.in_force([other.market], first, last, ours.horizon)
        alike = prices.rows(stored.filter(period__in={period for _, period in keys}))
        own, less = _values(rows), _values([r for r in alike if (r.date, r.period) in keys])
    else:
        own, less = (each.history(first, last, ours.horizon) for each in (line, other))
    taken: dict[date, Decimal] = dict(theirs.history(less))
    return [(day, value - taken[day]) for day, value in ours.history(own) if day in taken]


def _values(rows: list[Row]) -> History:
    return [(row.date, row.value) for row in rows if row.value is not None]
