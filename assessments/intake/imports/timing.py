"""A delivery against the day of its deal."""

import re
from datetime import date, timedelta
from functools import lru_cache

from assessments.intake.reading.deliveries import is_day_or_year, read_delivery
from assessments.intake.reading.sheets import Cell

_LONG_BEFORE, _LONG_AFTER = timedelta(days=183), timedelta(days=5 * 366)


class Yearless(str):
    """A delivery as it was written, until its row's date gives it a year."""


@lru_cache(maxsize=20_000, typed=True)
def delivery_on(label: str, written: Cell, day: date) -> str:
    """Its label. Errors are ValueErrors."""
    if type(label) is Yearless:
        return read_delivery(label, near=day).label
    period = read_delivery(label)
    way_out = "write the month as 2024-04, or the days as 2024-04-01/2024-04-15"
    if period.last < day - _LONG_BEFORE:
        raise ValueError(f"it reads as {label}, which ended long before {day}; {way_out}")
    if (
        period.first > day + _LONG_AFTER
        and is_day_or_year(written)
        and re.search(" ", str(written))
    ):
        raise ValueError(f"it could be a day, or {label}; {way_out}")
    return label
