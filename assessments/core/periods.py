"""Delivery periods: a month, a quarter, a year or a run of days."""

import re
from calendar import monthrange
from datetime import date, timedelta
from functools import lru_cache

from msgspec import Struct

from assessments.core.calendars import FRIDAY

MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}
_LABEL = re.compile(r"(\d{4})(?:-(\d\d)|-Q([1-4]))?")


class Period(Struct, frozen=True, order=True, array_like=True):
    """Both ends are included, as in a laycan."""

    first: date
    last: date

    @classmethod
    def containing(cls, day: date, length: str = "month", offset: int = 0) -> "Period":
        """The month, quarter or year of a day, or the one `offset` later."""
        size = MONTHS_IN[length]
        start = ((day.year * 12 + day.month - 1) // size + offset) * size
        end_year, end_month = divmod(start + size - 1, 12)
        return cls(
            date(start // 12, start % 12 + 1, 1),
            date(end_year, end_month + 1, monthrange(end_year, end_month + 1)[1]),
        )

    @property
    def length(self) -> str | None:
        """Month, quarter or year; None for any other run of days."""
        return next((name for name in MONTHS_IN if self == self.containing(self.first, name)), None)

    @property
    def label(self) -> str:
        return _label(self)

    def months(self) -> list["Period"]:
        count = (self.last.year - self.first.year) * 12 + self.last.month - self.first.month + 1
        return [self.containing(self.first, "month", offset) for offset in range(count)]

    def contains(self, other: "Period") -> bool:
        return self.first <= other.first and other.last <= self.last

    def overlaps(self, other: "Period") -> bool:
        return self.first <= other.last and other.first <= self.last

    def last_friday(self) -> date:
        return self.last - timedelta(days=(self.last.weekday() - FRIDAY) % 7)


@lru_cache(maxsize=4096)
def _label(period: Period) -> str:
    first = period.first
    match period.length:
        case "month":
            return f"{first:%Y-%m}"
        case "quarter":
            return f"{first.year}-Q{(first.month + 2) // 3}"
        case "year":
            return str(first.year)
    return f"{first}/{period.last}"


@lru_cache(maxsize=4096)
def period_of(label: str) -> Period:
    """Read 2024-04, 2024-Q2, 2024 or 2024-04-01/2024-04-15; anything else is a ValueError."""
    if found := _LABEL.fullmatch(label):
        year, month, quarter = found.groups()
        if month:
            return Period.containing(date(int(year), int(month), 1))
        if quarter:
            return Period.containing(date(int(year), int(quarter) * 3, 1), "quarter")
        return Period.containing(date(int(year), 1, 1), "year")
    first, _, last = label.partition("/")
    period = Period(date.fromisoformat(first), date.fromisoformat(last))
    if period.last < period.first:
        raise ValueError("it ends before it starts")
    return period


def spoken(label: str) -> str:
    """A period as a report prints it: Apr 2024, Q2 2024, 2025, 1 Apr–15 Apr 2024."""
    if not label:
        return ""
    period = period_of(label)
    match period.length:
        case "month":
            return f"{period.first:%b %Y}"
        case "quarter":
            return f"{label[5:]} {label[:4]}"
        case "year":
            return label
    return f"{period.first:%-d %b}–{period.last:%-d %b %Y}"
