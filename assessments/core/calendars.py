"""Business days."""

from dataclasses import dataclass
from datetime import date, timedelta

from assessments.core.errors import Refusal

DAY = timedelta(days=1)
FRIDAY = 4


class UncoveredYear(Refusal):
    """Nobody has said which days of this year are holidays."""


@dataclass(frozen=True)
class BusinessCalendar:
    code: str
    first_year: int
    last_year: int
    holidays: frozenset[date]

    def is_open(self, day: date) -> bool:
        if not self.first_year <= day.year <= self.last_year:
            raise UncoveredYear(
                f"The {self.code} calendar covers {self.first_year} to {self.last_year}, "
                f"not {day.year}. Add that year and its holidays under Calendars."
            )
        return day.weekday() <= FRIDAY and day not in self.holidays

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
    return day - DAY * day.weekday()
