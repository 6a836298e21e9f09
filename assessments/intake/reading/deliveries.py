"""Delivery periods as traders write them: Apr-24, Q2 24, 2Q24, Cal 25, 1-15 Apr 2024."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, timedelta
from itertools import pairwise

from assessments.core.periods import Period
from assessments.intake.reading.dates import full_year, read_date, read_moment, tidy
from assessments.intake.reading.months import MONTHS, in_english
from assessments.intake.reading.sheets import Cell, as_text

_YEAR = r"'?(?P<year>(?:19|20)\d\d|\d\d)"
_LONG_YEAR = r"(?P<year>(?:19|20)\d\d)"
_GAP = r"[-/. ]*"
_MONTH_FORMS = (
    rf"{_LONG_YEAR} ?[年년] ?(?P<month>\d\d?) ?[月월]份?",
    rf"{_LONG_YEAR}(?:[-/. ]|-?m)(?P<month>\d\d?)",
    rf"{_LONG_YEAR}(?P<month>\d\d)",
    rf"(?P<month>\d\d?)[-/.]{_LONG_YEAR}",
    rf"(?P<month>[a-z]{{3,9}}){_GAP}{_YEAR}",
    rf"{_LONG_YEAR}{_GAP}(?P<month>[a-z]{{3,9}})",
)
_QUARTER_FORMS = (
    rf"q(?P<quarter>[1-4]){_GAP}{_YEAR}",
    rf"(?P<quarter>[1-4])q{_GAP}{_YEAR}",
    rf"{_YEAR}{_GAP}q(?P<quarter>[1-4])",
)
_YEAR_FORMS = (_LONG_YEAR, rf"(?:cal|cy|calendar){_GAP}{_YEAR}")
_DAYS_OF_MONTH = re.compile(r"(\d\d?) ?- ?(\d\d?) ([a-z]{3,9} (?:\d{4}|\d\d))")
_RANGE = re.compile(
    r" to | - |(?<=[a-z][- ]\d\d) ?[-/] ?(?=[a-z]{3})|\.\.|(?<=\d{4}-\d\d-\d\d) ?/ ?|(?<=[/.]\d{4})-(?=\d\d?[/.])"
)
_DAY_OR_YEAR = re.compile(r"[^\W\d_]{3,12}\.?[-/ ]?([0-2]\d|3[01])")
_TO = r" ?(?:-|/|to|&) ?"
_NAME, _DAY = r"[a-z]{3,9}", r"\d\d?"
_ANY_YEAR = r"(?:[-/,' ]*(?P<year>(?:19|20)\d\d|\d\d))?"
# Each may lack its year.
_SPANS = [
    re.compile(form + _ANY_YEAR)
    for form in (
        rf"(?P<m1>{_NAME}) ?(?P<d1>{_DAY}) ?(?:-|to) ?(?P<d2>{_DAY})(?!\d)",
        rf"(?P<d1>{_DAY}){_TO}(?P<d2>{_DAY})[- ]?(?P<m1>{_NAME})",
        rf"(?P<d1>{_DAY})[- ]?(?P<m1>{_NAME}){_TO}(?P<d2>{_DAY})[- ]?(?P<m2>{_NAME})",
        rf"(?P<m1>{_NAME}) (?P<d1>{_DAY}){_TO}(?P<m2>{_NAME}) (?P<d2>{_DAY})(?!\d)",
        rf"(?P<m1>{_NAME}){_TO}(?:(?P<between>{_NAME})/)?(?P<m2>{_NAME})",
        rf"(?P<m1>{_NAME})",
        r"q(?P<q1>[1-4])(?:[-/]q(?P<q2>[1-4]))?",
        r"(?P<q1>[1-4])q",
    )
]


class NoYear(ValueError):
    """The delivery can be read once the day of its deal is known."""


def read_month(text: str) -> Period | None:
    if re.fullmatch(r"\d{4}\.1", text):
        raise ValueError("a spreadsheet may have made a number of it: it is January or October")
    text = in_english(text) if re.search(r"\d\d", text) else text
    for form in _MONTH_FORMS:
        if found := re.fullmatch(form, text):
            month = int(found["month"]) if found["month"].isdigit() else MONTHS.get(found["month"])
            if month and month <= 12:
                return Period.containing(date(full_year(found["year"]), month, 1))
    return None


def is_day_or_year(cell: Cell) -> bool:
    """Mar-13 is 13 March, or March 2013."""
    text = tidy(cell[:40]).lower() if isinstance(cell, str) else ""
    return bool(_DAY_OR_YEAR.fullmatch(text) and read_month(text))


def run_by_month(cells: Iterable[Cell]) -> bool:
    """Whether a column shows Mar-13 to be a month, as it does by going on to Apr-13."""
    texts = (tidy(cell).lower() for cell in cells if isinstance(cell, str) and cell[:1].isalpha())
    months = [month.first for text in texts if (month := read_month(text))]
    steps = [a.month != b.month and abs((a - b).days) < 100 for a, b in pairwise(months)]
    return sum(steps) * 2 > len(steps)


def read_day(cell: Cell, order: str) -> date:
    """A price's date. A month, such as 2024M11, is dated on its first day."""
    text = tidy(as_text(cell)).lower()
    if re.fullmatch(r"[a-z]{3,9}\.? (?:[0-2]\d|3[01])", text):
        raise ValueError("it could be a day or a month; give the year in full")
    if not (isinstance(cell, float) and "." in text) and (month := read_month(text)):
        return month.first
    moment = read_moment(cell, order)
    return moment.date() if isinstance(moment, datetime) else moment


def read_delivery(cell: Cell, order: str = "", near: date | None = None) -> Period:
    """With no year, it is the first that is not well before `near`. Errors are ValueErrors."""
    text = tidy(as_text(cell)[:200]).lower()
    if isinstance(cell, float) and re.fullmatch(r"\d{4}\.\d+", text):
        raise ValueError("a spreadsheet made a number of it, and 2024.1 is January or October")
    if period := _named_period(text):
        return period
    if found := _DAYS_OF_MONTH.fullmatch(text):
        return _between(*(read_date(f"{found[n]} {found[3]}", order) for n in (1, 2)))
    if period := _span(text, near):
        return period
    if len(ends := _RANGE.split(text)) == 2:
        first, last = (_named_period(end) or Period(*[read_date(end, order)] * 2) for end in ends)
        return _between(first.first, last.last)
    return _month_from_date(cell, order)


def _span(text: str, near: date | None) -> Period | None:
    text = in_english(re.sub(r"(?<=\d)(?:st|nd|rd|th)\b", "", text))
    for pattern in _SPANS:
        parts = found.groupdict() if (found := pattern.fullmatch(text)) else {}
        names = [name for key in ("m1", "between", "m2") if (name := parts.get(key))]
        if not parts or not all(name in MONTHS for name in names):
            continue
        if parts.get("between") and any(
            (MONTHS[b] - MONTHS[a]) % 12 != 1 for a, b in pairwise(names)
        ):
            raise ValueError("its months do not run on; give a row for each")
        if parts["year"]:
            return _span_ending(parts, full_year(parts["year"]), given=True)
        if pattern is _SPANS[3] and _as_months(parts):
            return None
        if near is None:
            raise NoYear("it has no year; write it as 2024-04, Q2 24 or 2024-04-01/2024-04-15")
        for year in range(near.year - 1, near.year + 3):
            with suppress(ValueError):
                if (period := _span_ending(parts, year)).last >= near - timedelta(days=31):
                    return period
        raise ValueError("there are no such days, or it ends before it starts")
    return None


def _as_months(parts: dict[str, str]) -> bool:
    """ "Apr 24 - Jun 24" is a run of months, and "Apr 25 - May 5" one of days."""
    first, last = int(parts["d1"]), int(parts["d2"])
    over_new_year = MONTHS[parts["m2"]] <= MONTHS[parts["m1"]]
    return (
        len(parts["d2"]) == 2
        and first >= 20
        and (last == first or (last > first and over_new_year))
    )


def _span_ending(parts: dict[str, str], year: int, given: bool = False) -> Period:
    if parts.get("q1"):
        start, end = int(parts["q1"]) * 3 - 2, int(parts.get("q2") or parts["q1"]) * 3
    else:
        start, end = MONTHS[parts["m1"]], MONTHS[parts.get("m2") or parts["m1"]]
    try:
        first = date(year - (end < start), start, int(parts.get("d1") or 1))
        last = date(year, end, int(parts.get("d2") or 1))
    except ValueError:
        raise ValueError("there is no such day") from None
    if given and end < start and not parts.get("d1"):
        raise ValueError("its year could be either month's; give both, as in Dec 24 - Jan 25")
    return _between(first, last if parts.get("d2") else Period.containing(last).last)


def named_period(text: str) -> Period | None:
    """A month, a quarter or a year."""
    return _named_period(tidy(text).lower())


def _named_period(text: str) -> Period | None:
    for form in _QUARTER_FORMS:
        if found := re.fullmatch(form, text):
            day = date(full_year(found["year"]), int(found["quarter"]) * 3, 1)
            return Period.containing(day, "quarter")
    for form in _YEAR_FORMS:
        if found := re.fullmatch(form, text):
            return Period.containing(date(full_year(found["year"]), 1, 1), "year")
    return read_month(text)


def _between(first: date, last: date) -> Period:
    if last < first:
        raise ValueError("it ends before it starts")
    return Period(first, last)


def _month_from_date(cell: Cell, order: str) -> Period:
    """Excel turns 2024-04 into 1 April 2024, and Apr-24 into 24 April of the year it was typed."""
    readings = set()
    for each in (order,) if order else ("dmy", "mdy"):
        with suppress(ValueError):
            moment = read_moment(cell, each)
            readings.add(moment.date() if isinstance(moment, datetime) else moment)
    if not readings:
        raise ValueError("it is not a delivery such as 2024-04, Q2 24 or 2024-04-01/2024-04-15")
    months = {Period.containing(day) for day in readings if day.day in (1, day.year % 100)}
    if len(months) == 1:
        return months.pop()
    day = min(readings)
    raise ValueError(
        f"it is a single date, perhaps one that Excel made of {day:%b-%d}; write the month as "
        f"{day:%Y-%m}, or the day as {day}/{day}"
    )
