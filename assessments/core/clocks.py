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
    # Whether a forward curve waits for the day's price of a market on this clock.
    curves_wait: bool = True
    # What the daily file calls it.
    number: int = 0

    def at(self, day: date, moment: time) -> datetime:
        return datetime.combine(day, moment, self.zone).astimezone(UTC)

    def day_end(self, day: date) -> datetime:
        return self.at(day + DAY, time()) - _INSTANT

    def hours(self, day: date, close: datetime, previous_sheet_to: datetime) -> Hours:
        if self.since_previous_close:
            opens = previous_sheet_to + _INSTANT
            trades_from, trades_to = opens, close
            if self.trading:
                trades_from = max(opens, self.at(day, self.trading[0]))
                trades_to = min(close, self.at(day, self.trading[1]))
            return Hours(opens, close, trades_from, trades_to, opens, close)
        midnight = self.at(day, time())
        opens, ends = midnight, close
        if self.trading:
            opens, ends = self.at(day, self.trading[0]), min(close, self.at(day, self.trading[1]))
        return Hours(previous_sheet_to + _INSTANT, self.day_end(day), opens, ends, midnight, close)


def place_of(zone: str) -> str:
    return zone.rpartition("/")[2].replace("_", " ")


def hours_in_words(
    zone: str, closes: time, since_previous_close: bool, trading: tuple[time, time] | None
) -> str:
    place = place_of(zone)
    if trading:
        deals = f"Deals and quotes {trading[0]:%H:%M} to {trading[1]:%H:%M} {place}"
        since = " from the previous close" * since_previous_close
        return f"{deals}; survey answers{since} to {closes:%H:%M}"
    opens = "From the previous close" if since_previous_close else "That day,"
    return f"{opens} to {closes:%H:%M} {place}"


# For programs that use the arithmetic with no database. An agency's clocks are in its catalogue.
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
