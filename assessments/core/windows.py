"""Delivery windows: which cargoes count towards a single spot price."""

from datetime import date, timedelta

from msgspec import Struct

from assessments.core.periods import Period

WINDOWS = {
    "fifteenth": "The next two months; three from the 15th",
    "two-month": "The next two months, advancing after the month's last Friday",
    "days": "Delivery starts within a number of days",
    "current-month": "The month assessed",
    "any": "Any delivery no longer than a quarter",
}


class Window(Struct, frozen=True):
    period: Period
    wholly_inside: bool = True

    def admits(self, delivery: Period) -> bool:
        if self.wholly_inside:
            return self.period.contains(delivery)
        return delivery.first <= self.period.last and delivery.last >= self.period.first

    def labels(self) -> list[str]:
        if self.wholly_inside:
            return [month.label for month in self.period.months()]
        return [f"{self.period.first}/{self.period.last}"]


def window_on(day: date, rule: str, length_days: int | None = None) -> Window:
    """On 2024-03-14 the fifteenth window is April and May; on the 15th June joins them."""
    if rule == "days":
        return Window(Period(day, day + timedelta(days=length_days or 0)), wholly_inside=False)
    if rule == "fifteenth":
        first, last = 1, 3 if day.day >= 15 else 2
    elif rule == "two-month":
        first, last = (2, 3) if day > Period.containing(day).last_friday() else (1, 2)
    else:
        first = last = 0
    return Window(
        Period(Period.containing(day, offset=first).first, Period.containing(day, offset=last).last)
    )
