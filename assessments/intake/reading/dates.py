"""Dates and times as typed. Day-first or month-first is decided for a whole column."""

import calendar
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, tzinfo

from assessments.intake.reading.months import MONTHS, in_english
from assessments.intake.reading.sheets import Cell
from assessments.intake.reading.zones import zone_named

ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}

_ISO = re.compile(
    r"(?:19|20)\d\d-\d\d-\d\d(?:[ T]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[-+]\d\d:\d\d)?)?"
)
_TIME = re.compile(
    r"(?:^|[\sT,]+|\sat\s)(?P<hour>\d{1,2})(?::(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?"
    r"|(?=\s*[ap]\.?m\b))\s*(?:(?P<half>[ap])\.?m\b\.?)?\s*(?P<zone>.*)$",
    re.IGNORECASE,
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+")
_NUMERIC = re.compile(r"(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d\d)")
_YEAR_FIRST = re.compile(r"(\d{4})(?:[-/.年] ?(\d{1,2})[-/.月] ?(\d{1,2})[日.]?|(\d\d)(\d\d))")
_DAY_NAME = re.compile(r"(\d{1,2})(?:st|nd|rd|th|\.)?[-/ ]*([a-z]+)\.?[-/, ]*(\d{4}|\d\d)")
_NAME_DAY = re.compile(r"([a-z]+)\.?[-/ ]*(\d{1,2})(?:st|nd|rd|th)?[-/, ]+(\d{4}|\d\d)")
_YEAR_NAME = re.compile(r"(\d{4})[-/ ]([a-z]+)[-/ ](\d{1,2})")
_EXCEL_EPOCH = datetime.combine(date(1899, 12, 30), time())
# Day counts from 1954 to 2119: no year and no YYYYMM falls among them.
_SERIALS = range(20_000, 80_000)


def tidy(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).replace("–", "-").replace("—", "-")
    return " ".join(text.removeprefix("'").split())


def full_year(digits: str) -> int:
    """Two digits are 1970 to 2069."""
    year = int(digits)
    return year if len(digits) > 2 else year + (2000 if year < 70 else 1900)


def orders_proved(cells: Iterable[Cell]) -> set[str]:
    """15/03/2024 proves dmy and 03/15/2024 proves mdy; 03/04/2024 proves nothing."""
    proved = set()
    for cell in cells:
        if isinstance(cell, str) and not cell[:4].isdigit():
            found = _NUMERIC.match(_WEEKDAY.sub("", tidy(cell).lower()))
            if found and (int(found[1]) > 12) != (int(found[3]) > 12):
                proved.add("dmy" if int(found[1]) > 12 else "mdy")
    return proved


def may_be_year_first(cells: Iterable[Cell], today: date) -> bool:
    """24/03/13 and 24/03/14 are two days running, more likely than one day in two years."""
    readings: dict[str, set[date]] = {"ymd": set(), "dmy": set(), "mdy": set()}
    for cell in cells:
        if isinstance(cell, str) and (found := _NUMERIC.match(cell)):
            if len(found[4]) > 2 or len(found[1]) < 2:
                return False
            for order in list(readings):
                try:
                    readings[order].add(read_date(found[0], order))
                except ValueError:
                    del readings[order]
            if "ymd" not in readings:
                return False
        elif cell != "":
            return False
    ours = readings.pop("ymd")
    if not ours or max(ours) > today:
        return False
    span = max(ours) - min(ours)
    return all(
        span < max(days) - min(days) or (not span and max(ours).year - max(days).year > 2)
        for days in readings.values()
    )


def from_1904(cell: Cell) -> Cell:
    """A count of days in a workbook that starts from 1904, as the usual count."""
    return (
        cell + 1462 if isinstance(cell, float) and _SERIALS.start <= cell < _SERIALS.stop else cell
    )


def read_moment(cell: Cell, order: str) -> date | datetime:
    """A date, or a datetime if the cell has a time. Errors are ValueErrors."""
    if isinstance(cell, str) and _ISO.fullmatch(cell):
        with suppress(ValueError):
            return datetime.fromisoformat(cell) if len(cell) > 10 else date.fromisoformat(cell)
    if isinstance(cell, str) and re.fullmatch(r"\d{5}(?:[.,]\d+)?", cell):
        cell = float(cell.replace(",", "."))
    if isinstance(cell, float):
        if not _SERIALS.start <= cell < _SERIALS.stop:
            return read_date(f"{cell:.15g}", order)
        moment = _EXCEL_EPOCH + timedelta(days=cell)
        cell = moment.date() if cell.is_integer() else moment
    if isinstance(cell, datetime):
        # Excel keeps a fraction of a day, so 17:30 can come back as 17:29:59.999.
        return (cell + timedelta(milliseconds=500)).replace(microsecond=0)
    if isinstance(cell, date):
        return cell
    if not isinstance(cell, str):
        raise ValueError("it is a time with no date")
    text = tidy(cell[:200])
    if clock := _TIME.search(text):
        return datetime.combine(read_date(text[: clock.start()], order), _clock_time(clock))
    return read_date(text, order)


def read_time(cell: Cell) -> time:
    if isinstance(cell, float) and 0 <= cell < 1:
        cell = timedelta(days=cell)
    if isinstance(cell, timedelta) and cell.days == 0:
        cell = (_EXCEL_EPOCH + cell).time()
    if isinstance(cell, time):
        moment = datetime.combine(_EXCEL_EPOCH, cell) + timedelta(milliseconds=500)
        return moment.time().replace(microsecond=0)
    if isinstance(cell, str) and (clock := _TIME.match(tidy(cell))):
        return _clock_time(clock)
    raise ValueError("it is not a time such as 14:30")


def read_date(text: str, order: str) -> date:
    text = _WEEKDAY.sub("", text.lower())
    if found := _YEAR_FIRST.fullmatch(text):
        return _date(found[1], int(found[2] or found[4]), found[3] or found[5])
    if found := _NUMERIC.fullmatch(text):
        if order == "ymd" and len(found[4]) == 2:
            return _date(found[1], int(found[3]), found[4])
        order = "" if order == "ymd" else order
        return _in_order(int(found[1]), int(found[3]), found[4], order)
    text = in_english(text) if re.search(r"\d\d", text) else text
    for pattern, (year, month, day) in (
        (_DAY_NAME, (3, 2, 1)),
        (_NAME_DAY, (3, 1, 2)),
        (_YEAR_NAME, (1, 2, 3)),
    ):
        if (found := pattern.fullmatch(text)) and found[month] in MONTHS:
            return _date(found[year], MONTHS[found[month]], found[day])
    raise ValueError("it is not a date such as 2024-03-15")


def dates_in(text: str, order: str) -> list[date]:
    """The whole dates that a title mentions."""
    text, days = tidy(text[:500]).lower(), []
    for pattern in (_YEAR_FIRST, _NUMERIC, _DAY_NAME, _NAME_DAY):
        for found in re.finditer(rf"\b(?:{pattern.pattern})(?!\d)", text):
            with suppress(ValueError):
                days.append(read_date(found[0], order))
    return days


def _in_order(first: int, second: int, year: str, order: str) -> date:
    if not order and first != second and 0 < min(first, second) <= max(first, second) <= 12:
        raise ValueError(
            f"it could be {first} {calendar.month_name[second]} or {second} "
            f"{calendar.month_name[first]}, and nothing in the column settles it; "
            "choose the order (--date-order dmy or --date-order mdy)"
        )
    day, month = (
        (second, first) if order == "mdy" or (not order and second > 12) else (first, second)
    )
    if order and month > 12 >= day:
        raise ValueError(f"the column is {ORDER_NAMES[order]}, and there is no month {month}")
    return _date(year, month, day)


def _date(year: str, month: int, day: str | int) -> date:
    try:
        found = date(full_year(year), month, int(day))
    except ValueError:
        raise ValueError("there is no such day") from None
    if not 1900 <= found.year < 2100:
        raise ValueError(f"the year {found.year} cannot be right")
    return found


def _clock_time(clock: re.Match[str]) -> time:
    hour, half = int(clock["hour"]), (clock["half"] or "").lower()
    seconds = float((clock["second"] or "0").replace(",", "."))
    minute = int(clock["minute"] or 0)
    if hour > 23 or minute > 59 or seconds >= 60 or (half and not 1 <= hour <= 12):
        raise ValueError("there is no such time")
    if half:
        hour = hour % 12 + (12 if half == "p" else 0)
    micro = min(round(seconds % 1 * 10**6), 999_999)
    return time(hour, minute, int(seconds), micro, zone_named(clock["zone"]))


def read_as_of(text: str) -> datetime:
    """An ISO time, in UTC unless it says otherwise. A date alone means the end of that day."""
    # A + in an address that was not escaped arrives as a space.
    text = re.sub(r"(?<=:\d\d) (?=\d\d:?\d\d$)|(?<=\.\d{6}) ", "+", text.strip())
    try:
        moment = datetime.fromisoformat(
            text if len(text) > 10 else f"{date.fromisoformat(text)}T23:59:59.999999"
        )
        return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).astimezone(UTC)
    except (ValueError, OverflowError):
        raise ValueError("it is not a time such as 2024-03-15T18:30:00Z") from None


def in_utc(moment: datetime, zone: tzinfo) -> datetime:
    """A time with no zone is in `zone`. One that the clock change skips or repeats is refused."""
    local = moment if moment.tzinfo else moment.replace(tzinfo=zone)
    first, second = local.utcoffset(), local.replace(fold=1).utcoffset()
    if first is not None and second is not None and first != second:
        when = f"{local:%H:%M} on {local:%-d %B %Y} in {local.tzinfo}"
        if first < second:
            raise ValueError(f"the clocks went forward, so there was no {when}")
        raise ValueError(
            f"the clocks went back, so {when} came twice; "
            f"add {local:%z} for the first or {local.replace(fold=1):%z} for the second"
        )
    return local.astimezone(UTC)
