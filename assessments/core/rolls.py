"""Strips: the contracts that a market prices on a day, and when they roll."""

from datetime import date
from typing import NamedTuple

from assessments.core.calendars import DAY, BusinessCalendar
from assessments.core.periods import Period

# Months, quarters and years in each strip.
SHAPES = {
    "twenty-fifth": (2, 3, 3),
    "month-end": (2, 3, 2),
    "calendar": (0, 3, 2),
    "swap": (1, 4, 3),
    "broker": (1, 1, 0),
}
STRIPS = {
    "twenty-fifth": "2 months, 3 quarters, 3 years; rolls after the 25th",
    "month-end": "2 months, 3 quarters, 2 years; rolls on the first of the month",
    "calendar": "3 quarters, 2 years; a quarter is assessed until it starts",
    "swap": "1 month, 4 quarters, 3 years; a quarter stays through its first month",
    "broker": "1 month, 1 quarter; rolls five business days before the month's last",
}
BROKER_ROLL_DAYS = 5


class Contract(NamedTuple):
    """What is priced (2024-Q3) and where it stands today (quarter-1). Both are empty for spot."""

    period: str
    position: str


SPOT = Contract("", "")


def last_trading_day(month: Period, rule: str, calendar: BusinessCalendar) -> date:
    """The last business day of a calendar month on which the strip has not yet rolled."""
    if rule == "twenty-fifth":
        return calendar.on_or_before(month.first.replace(day=25))
    last = calendar.on_or_before(month.last)
    return calendar.before(last, BROKER_ROLL_DAYS + 1) if rule == "broker" else last


def trading_month(month: Period, rule: str, calendar: BusinessCalendar) -> Period:
    """The days on which the month after `month` is the prompt month."""
    before = Period.containing(month.first, offset=-1)
    return Period(
        last_trading_day(before, rule, calendar) + DAY, last_trading_day(month, rule, calendar)
    )


def strip_on(day: date, rule: str, calendar: BusinessCalendar) -> list[Contract]:
    """Months, then quarters, then years. On 2024-01-26 twenty-fifth starts March, April, Q2."""
    month = Period.containing(day)
    if rule == "twenty-fifth":
        rolled = day.day > 25
    else:
        rolled = rule == "broker" and day > last_trading_day(month, rule, calendar)
    base = month.last + DAY if rolled else day
    running_quarter_stays = rule == "swap" and day.month % 3 == 1
    return [
        Contract(
            Period.containing(
                base, length, number - (length == "quarter" and running_quarter_stays)
            ).label,
            f"{length}-{number}",
        )
        for length, count in zip(("month", "quarter", "year"), SHAPES[rule], strict=True)
        for number in range(1, count + 1)
    ]


def first_position(rule: str) -> str:
    """The position that stands for the whole strip in averages and charts."""
    if not rule:
        return ""
    return "month-1" if SHAPES[rule][0] else "quarter-1"
