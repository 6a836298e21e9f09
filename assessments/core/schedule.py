"""The days on which a series is due."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

from assessments.core.calendars import (
    DAY,
    FRIDAY,
    WEEKDAY_NAMES,
    WEEKDAYS,
    BusinessCalendar,
    days,
    week_start,
)
from assessments.core.errors import Refusal
from assessments.core.periods import Period
from assessments.core.rolls import last_trading_day

FREQUENCIES = {
    "daily": "Each business day",
    "weekly": "Friday, or the business day before",
    "monthly": "The month's last business day",
    "quarterly": "The quarter's last business day",
}

DUE_DAYS = {
    **{
        code: f"{name}, or the business day before"
        for code, name in zip(WEEKDAYS, WEEKDAY_NAMES, strict=True)
    },
    "first": "The first business day",
    "last": "The last business day",
}
_CHOICES = {"weekly": WEEKDAYS, "monthly": ("first", "last"), "quarterly": ("first", "last")}


def check_due(frequency: str, due: str) -> None:
    choices = _CHOICES.get(frequency, ())
    if due and due not in choices:
        takes = f"one of: {', '.join(choices)}" if choices else "each business day, so leave it out"
        raise Refusal(f"{due!r} is no due day for what is {frequency}. That is due on {takes}.")


def due_in_words(frequency: str, due: str = "") -> str:
    if due == "first":
        return FREQUENCIES[frequency].replace("last", "first")
    return DUE_DAYS[due] if due in WEEKDAYS else FREQUENCIES[frequency]


@dataclass(frozen=True)
class Schedule:
    calendar: BusinessCalendar
    frequency: str
    # Which days its market is priced on. An average falls due on the last of them in the period.
    follows: Callable[[date], bool] | None = None
    # A settlement index falls due as this strip rolls.
    settles: str = ""
    # One of DUE_DAYS. Blank is Friday, or the last day of a month or quarter.
    due: str = ""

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
        return not any(map(possible, self._rivals(day)))

    def _rivals(self, day: date) -> list[date]:
        """The days of its period that it would be due on instead, were they open."""
        if self.frequency == "weekly":
            ends = WEEKDAYS.index(self.due) if self.due else FRIDAY
            return days(day + DAY, week_start(day + DAY * 6, ends))
        span = span_of(day, self.frequency)
        return days(span.first, day - DAY) if self.due == "first" else days(day + DAY, span.last)

    def previous(self, day: date) -> date:
        day -= DAY
        while not self.is_due(day):
            day -= DAY
        return day


def span_of(day: date, frequency: str, week_starts: int = 0) -> Period:
    """The month or quarter that a day is in, or its working week: five days, or up to that day."""
    if frequency == "weekly":
        first = week_start(day, week_starts)
        return Period(first, max(day, first + DAY * 4))
    return Period.containing(day, frequency.removesuffix("ly"))
