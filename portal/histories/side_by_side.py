"""Several series side by side, one row a date."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal

from assessments.core.errors import Refusal
from assessments.intake.writing import csv_bytes, xlsx_bytes
from assessments.ledger import means
from assessments.ledger.prices import Horizon
from portal import published
from portal.accounts.entitlements import Access
from portal.conversions import Conversion, unit_asked
from portal.histories.lines import Line

MOST_COLUMNS = 50


@dataclass
class Column:
    key: str
    name: str
    unit: str
    values: dict[date, Decimal]
    # The periods whose mean may still change.
    not_final: set[date] = field(default_factory=set)


@dataclass
class Table:
    columns: list[Column]
    averaged: bool = False
    simulated: bool = False

    def days(self) -> Iterator[tuple[date, list[Decimal | None], list[str]]]:
        """Each date, its values, and the keys of those that are not final."""
        for day in sorted({day for column in self.columns for day in column.values}):
            waiting = [column.key for column in self.columns if day in column.not_final]
            yield day, [column.values.get(day) for column in self.columns], waiting

    def file(self, extension: str, *, mark: bool = True) -> bytes:
        """As csv or xlsx. A file can travel far from its page, so each heading has its unit."""
        headers = ["date", *(f"{column.key} ({column.unit})" for column in self.columns)]
        headers += ["not_final"] * self.averaged + ["note"] * self.simulated
        rows = (
            [day, *values, *[" ".join(waiting)] * self.averaged, *["simulated"] * self.simulated]
            for day, values, waiting in self.days()
        )
        if extension == "xlsx":
            return xlsx_bytes(headers, rows, "Prices")
        return csv_bytes(headers, rows, mark=mark)


def table(
    access: Access,
    lines: list[Line],
    *,
    first: date | None,
    last: date | None,
    horizon: Horizon,
    as_of: datetime | None = None,
    unit: str = "",
    currency: str = "",
    average: str = "",
) -> Table:
    """With `average`, a row is a whole period, dated on its first day."""
    lines = list(dict.fromkeys(lines))
    if not 0 < len(lines) <= MOST_COLUMNS:
        raise Refusal(f"Choose from 1 to {MOST_COLUMNS} series.")
    if average and (named := [line.key for line in lines if line.contract]):
        raise Refusal(f"Averages are of a strip's first contract, so {named[0]} has none.")
    columns = []
    for line in lines:
        market, span = line.market, (None, None) if average else (first, last)
        conversion = Conversion(market, unit_asked(market, unit, currency), horizon, access, *span)
        column = Column(line.key, line.name, conversion.unit, {})
        columns.append(column)
        if not average:
            column.values.update(conversion.history(line.history(first, last, horizon)))
            continue
        found = published.averages(market, average, first, last, horizon, as_of, conversion)
        for row, final in found:
            if row.value is not None:
                start = means.period_around(row.date, average, market).first
                column.values[start] = row.value
                column.not_final.update([] if final else [start])
    return Table(columns, bool(average), access.known.agency.simulated)
