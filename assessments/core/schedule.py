"""The days on which a series is due."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

from assessments.core.calendars import DAY, FRIDAY, BusinessCalendar, monday_of
from assessments.core.periods import Period
from assessments.core.rolls import last_trading_day

FREQUENCIES = {
    "daily": "Each business day",
    "weekly": "Friday, or the business day before",
    "monthly": "The month's last business day",
    "quarterly": "The quarter's last business day",
}


@dataclass(frozen=True)
class Schedule:
    calendar: BusinessCalendar
    frequency: str
    # Which days its market is priced on. An average falls due on the last of them in the period.
    follows: Callable[[date], bool] | None = None
    # A settlement index falls due as this strip rolls.
    settles: str = ""

    def is_due(self, day: date) -> bool:
        """A weekly market is due on Thursday 2024-03-28, since the 29th is Good Friday."""
        possible = self.follows or self.calendar.is_open
        if not possible(day):
            return False
        if self.settles:
            last = last_trading_day(Period.containing(day), self.settles, self.calendar)
            return last == (self.calendar.before(day) if self.settles == "broker" else day)
        if self.frequency == "daily":
            return True
        end = span_of(day, self.frequency).last
        return not any(possible(day + DAY * n) for n in range(1, (end - day).days + 1))

    def previous(self, day: date) -> date:
        day -= DAY
        while not self.is_due(day):
            day -= DAY
        return day


def span_of(day: date, frequency: str) -> Period:
    """The working week, month or quarter that a day is in."""
    if frequency == "weekly":
        return Period(monday_of(day), monday_of(day) + DAY * FRIDAY)
    return Period.containing(day, frequency.removesuffix("ly"))
