"""When an input must be made, and received, to count."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from msgspec import Struct

from assessments.core.calendars import DAY

LONDON = ZoneInfo("Europe/London")
NEW_YORK = ZoneInfo("America/New_York")
_INSTANT = timedelta(microseconds=1)


class Hours(Struct, frozen=True):
    """One assessment's hours, in UTC. Every end is included.

    A worksheet holds all inputs from `sheet_from` to `sheet_to`, whether they count or not.
    One worksheet ends where the next begins, so that no input goes unseen.
    """

    sheet_from: datetime
    sheet_to: datetime
    trading_from: datetime
    trading_to: datetime
    survey_from: datetime
    close: datetime


@dataclass(frozen=True)
class Clock:
    description: str
    zone: ZoneInfo
    closes: time
    since_previous_close: bool = False
    trading: tuple[time, time] | None = None

    def at(self, day: date, moment: time) -> datetime:
        return datetime.combine(day, moment, self.zone).astimezone(UTC)

    def day_end(self, day: date) -> datetime:
        return self.at(day + DAY, time()) - _INSTANT

    def hours(self, day: date, close: datetime, previous_sheet_to: datetime) -> Hours:
        if self.since_previous_close:
            opens = previous_sheet_to + _INSTANT
            return Hours(opens, close, opens, close, opens, close)
        midnight = self.at(day, time())
        opens, ends = midnight, close
        if self.trading:
            opens, ends = self.at(day, self.trading[0]), min(close, self.at(day, self.trading[1]))
        return Hours(previous_sheet_to + _INSTANT, self.day_end(day), opens, ends, midnight, close)


CLOCKS = {
    "london-day": Clock(
        "Deals and quotes 08:30 to 17:30 London; survey answers to 18:00",
        LONDON,
        time(18),
        trading=(time(8, 30), time(17, 30)),
    ),
    "london-close": Clock("From the previous close to 18:00 London", LONDON, time(18), True),
    "swap-close": Clock("That day, to 17:00 London", LONDON, time(17)),
    "us-day": Clock("That day, to 16:00 New York", NEW_YORK, time(16)),
    "us-close": Clock("From the previous close to 16:00 New York", NEW_YORK, time(16), True),
    "curve": Clock("That day, to 16:30 London", LONDON, time(16, 30)),
    "us-curve": Clock("That day, to 14:30 New York", NEW_YORK, time(14, 30)),
}
