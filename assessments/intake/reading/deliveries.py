"""Delivery periods as traders write them: Apr-24, Q2 24, 2Q24, Cal 25, 1-15 Apr 2024."""

import re
from contextlib import suppress
from datetime import date, datetime

from assessments.core.periods import Period
from assessments.intake.reading.dates import MONTHS, full_year, read_date, read_moment, tidy
from assessments.intake.reading.sheets import Cell, as_text

_YEAR = r"'?(?P<year>(?:19|20)\d\d|\d\d)"
_LONG_YEAR = r"(?P<year>(?:19|20)\d\d)"
_GAP = r"[-/. ]*"
_MONTH_FORMS = (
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
_RANGE = re.compile(r" to | - |\.\.|(?<=\d{4}-\d\d-\d\d) ?/ ?|(?<=[/.]\d{4})-(?=\d\d?[/.])")


def read_month(text: str) -> Period | None:
    if re.fullmatch(r"\d{4}\.1", text):
        raise ValueError("a spreadsheet may have made a number of it: it is January or October")
    for form in _MONTH_FORMS:
        if found := re.fullmatch(form, text):
            month = int(found["month"]) if found["month"].isdigit() else MONTHS.get(found["month"])
            if month and month <= 12:
                return Period.containing(date(full_year(found["year"]), month, 1))
    return None


def read_day(cell: Cell, order: str) -> date:
    """A price's date. A month, such as 2024M11, is dated on its first day."""
    text = tidy(as_text(cell)).lower()
    if re.fullmatch(r"[a-z]{3,9}\.? (?:[0-2]\d|3[01])", text):
        raise ValueError("it could be a day or a month; give the year in full")
    if not (isinstance(cell, float) and "." in text) and (month := read_month(text)):
        return month.first
    moment = read_moment(cell, order)
    return moment.date() if isinstance(moment, datetime) else moment


def read_delivery(cell: Cell, order: str = "") -> Period:
    """Errors are ValueErrors."""
    text = tidy(as_text(cell)).lower()
    if isinstance(cell, float) and re.fullmatch(r"\d{4}\.\d+", text):
        raise ValueError("a spreadsheet made a number of it, and 2024.1 is January or October")
    if period := _named_period(text):
        return period
    if found := _DAYS_OF_MONTH.fullmatch(text):
        return _between(*(read_date(f"{found[n]} {found[3]}", order) for n in (1, 2)))
    if len(ends := _RANGE.split(text)) == 2:
        first, last = (_named_period(end) or Period(*[read_date(end, order)] * 2) for end in ends)
        return _between(first.first, last.last)
    return _month_from_date(cell, order)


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
