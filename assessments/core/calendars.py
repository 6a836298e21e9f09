"""Business days."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

from assessments.core.errors import Refusal

DAY = timedelta(days=1)
FRIDAY = 4
WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
WEEKDAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


class UncoveredYear(Refusal):
    """Nobody has said which days of this year are holidays."""


@dataclass(frozen=True)
class BusinessCalendar:
    code: str
    first_year: int
    last_year: int
    holidays: frozenset[date]
    weekend: frozenset[int] = frozenset({5, 6})
    # Days of the weekend that are worked all the same.
    worked: frozenset[date] = frozenset()

    @cached_property
    def week_starts(self) -> int:
        return first_working_day(self.weekend)

    def week_of(self, day: date) -> tuple[date, date]:
        """Its first and last days, the weekend coming at the end."""
        first = week_start(day, self.week_starts)
        return first, first + DAY * 6

    def covers(self, day: date) -> bool:
        return self.first_year <= day.year <= self.last_year

    def is_open(self, day: date) -> bool:
        if not self.covers(day):
            raise UncoveredYear(
                f"The {self.code} calendar covers {self.first_year} to {self.last_year}, "
                f"not {day.year}. Add that year and its holidays under Calendars."
            )
        if day.weekday() in self.weekend:
            return day in self.worked
        return day not in self.holidays

    def on_or_before(self, day: date) -> date:
        while not self.is_open(day):
            day -= DAY
        return day

    def before(self, day: date, count: int = 1) -> date:
        for _ in range(count):
            day = self.on_or_before(day - DAY)
        return day


def days(first: date, last: date) -> list[date]:
    """Every day from first to last, both included."""
    return [first + DAY * offset for offset in range((last - first).days + 1)]


def monday_of(day: date) -> date:
    return week_start(day, 0)


def week_start(day: date, weekday: int) -> date:
    """The last such day of the week, on or before this day."""
    return day - DAY * ((day.weekday() - weekday) % 7)


def first_working_day(weekend: Collection[int]) -> int:
    """The day of the week that follows the weekend, or Monday if there is none."""
    return next((day for day in range(7) if day not in weekend and (day - 1) % 7 in weekend), 0)
