"""Deliveries as they are said, often with no year: Apr, Q1, cal25, 10-20 Apr, second-half April."""

import re
from collections.abc import Callable
from datetime import date

from assessments.core.periods import Period

_NAMES = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
MONTH = (
    r"(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)(?![a-z])"
)
# Two digits are no year if they run on into a price or a size: Apr 25kt, Q3 26.50, May 25/26.
_ENDS = r"(?![\da-z%]|[.,]\d|\ ?(?:kt|k|mt|t|lots|barges|trains)\b|\ ?/\ ?[\d.])"
_YEAR = rf"(?:[-\ /]?'?(?P<year>20\d\d|[1-3]\d){_ENDS})?"
_DAY = r"(?:3[01]|[12]\d|0?[1-9])(?:st|nd|rd|th)?"
_TO = r"\ ?(?:-|to|through|thru)\ ?"
_HALF = r"(?P<half>[12]h|h[12]|fh|sh|lh|(?:first|second|1st|2nd|last)[-\ ]half)"
_ORDINAL = {
    "first": 1,
    "1st": 1,
    "second": 2,
    "2nd": 2,
    "third": 3,
    "3rd": 3,
    "fourth": 4,
    "4th": 4,
}
_YEARS_AHEAD = 10
Found = re.Match[str]


def _month(text: str) -> int:
    return _NAMES.index(text[:3]) + 1


def _day(text: str) -> int:
    return int(text.rstrip("stndrh"))


def _year(text: str, today: date) -> int:
    year = int(text) if len(text) == 4 else 2000 + int(text)
    if len(text) == 2 and not today.year - 1 <= year <= today.year + _YEARS_AHEAD:
        raise LookupError
    return year


def _coming(month: int, year: str | None, today: date) -> Period:
    """With no year, the next such month, counting this one."""
    if year:
        return Period.containing(date(_year(year, today), month, 1))
    ahead = (month - today.month) % 12
    if ahead == 11:
        raise ValueError("it could be last month or next year's")
    return Period.containing(today, "month", ahead)


def _one_month(found: Found, today: date) -> Period:
    month = _coming(_month(found["month"]), found["year"], today)
    nearest = today.year + (month.first.month < today.month)
    if re.search(r" \d\d$", found[0]) and month.first.year > nearest:
        raise ValueError("it could be a day or a year")
    return month


def _days(found: Found, today: date) -> Period:
    parts = found.groupdict()
    last = _coming(_month(parts.get("until") or found["month"]), found["year"], today).first
    month = _month(found["month"])
    first = date(last.year - (month > last.month), month, _day(found["first"]))
    period = Period(first, last.replace(day=_day(found["last"])))
    if period.last < period.first:
        raise ValueError("it ends before it starts")
    return period


def _half_month(found: Found, today: date) -> Period:
    month = _coming(_month(found["month"]), found["year"], today)
    if re.match("1|h1|f", found["half"]):
        return Period(month.first, month.first.replace(day=15))
    return Period(month.first.replace(day=16), month.last)


def _months(found: Found, today: date) -> Period:
    first, last = _month(found["month"]), _month(found["until"])
    if found["year"] and not found["since"]:
        start = date(_year(found["year"], today) - (first > last), first, 1)
    else:
        start = _coming(first, found["since"], today).first
    end = _coming(last, found["year"] or str(start.year + (last < first)), today).last
    if end < start:
        raise ValueError("it ends before it starts")
    return Period(start, end)


def _quarter(found: Found, today: date) -> Period:
    number = _ORDINAL.get(found["quarter"]) or int(found["quarter"])
    if found["year"]:
        return Period.containing(date(_year(found["year"], today), number * 3, 1), "quarter")
    ahead = (number - (today.month + 2) // 3) % 4
    if not ahead and today.month % 3:
        raise ValueError("it could be this quarter or next year's")
    return Period.containing(today, "quarter", ahead or 4)


def _half_year(found: Found, today: date) -> Period:
    if not found["year"]:
        raise ValueError("it could be half of a month or of a year")
    year = _year(found["year"], today)
    if re.match("1|h1|f", found["half"]):
        return Period(date(year, 1, 1), date(year, 6, 30))
    return Period(date(year, 7, 1), date(year, 12, 31))


def _whole_year(found: Found, today: date) -> Period:
    return Period.containing(date(_year(found["year"], today), 1, 1), "year")


def _written(found: Found, today: date) -> Period:
    return Period(date.fromisoformat(found["first"]), date.fromisoformat(found["last"]))


def _numbered(found: Found, today: date) -> Period:
    return _coming(int(found["month"]), found["year"], today)


def _open(found: Found, today: date) -> Period:
    raise ValueError("it names no one period")


_M, _UNTIL = rf"(?P<month>{MONTH})", rf"(?P<until>{MONTH})"
_FIRST, _LAST = rf"(?P<first>{_DAY})", rf"(?P<last>{_DAY})"
_PART = r"(?:early|mid|late|end)[-\ ](?:of\ )?"
_FORMS: list[tuple[re.Pattern[str], Callable[[Found, date], Period]]] = [
    (re.compile(form + r"(?![a-z\d])", re.X), read)
    for form, read in (
        (r"(?P<first>20\d\d-\d\d-\d\d)(?:/|\ to\ )(?P<last>20\d\d-\d\d-\d\d)", _written),
        (r"(?P<year>20\d\d)-(?P<month>0[1-9]|1[0-2])(?!-\d)", _numbered),
        (r"(?P<year>20\d\d)[-\ ]?q(?P<quarter>[1-4])", _quarter),
        (rf"{_FIRST}\ ?{_M}(?:{_TO}|\ ?/\ ?){_LAST}\ ?{_UNTIL}{_YEAR}", _days),
        (rf"{_M}\ {_FIRST}{_TO}{_UNTIL}\ {_LAST}{_ENDS}(?:,?\ (?P<year>20\d\d))?", _days),
        (
            rf"{_FIRST}(?:{_TO}|/(?=\d+\ ?[a-z]+\ (?:lay|load))){_LAST}\ ?(?:of\ )?{_M}{_YEAR}",
            _days,
        ),
        (rf"{_M}\ {_FIRST}{_TO}{_LAST}{_ENDS}(?:,?\ (?P<year>20\d\d))?", _days),
        (rf"{_HALF}[-\ ]?(?:of\ )?{_M}{_YEAR}", _half_month),
        (rf"(?:{_PART})?{MONTH}\ ?(?:/|-|to|or)\ ?{_PART}{MONTH}", _open),
        (rf"{_M}(?:[-\ ]?'?(?P<since>20\d\d|[1-3]\d))?{_TO}{_UNTIL}{_YEAR}", _months),
        (rf"bal(?:ance)?[-\ ]?(?:of\ )?(?:{MONTH}|mo|month|year|q[1-4]|cal\ ?\d\d|\d\d)", _open),
        (rf"(?:{_PART})?{_M}{_YEAR}", _one_month),
        (rf"q(?P<quarter>[1-4]){_YEAR}", _quarter),
        (rf"(?P<quarter>[1-4])q{_YEAR}", _quarter),
        (rf"(?P<quarter>{'|'.join(_ORDINAL)})[-\ ]quarter(?:\ of)?{_YEAR}", _quarter),
        (rf"(?P<half>[12]h|h[12]){_YEAR}", _half_year),
        (r"(?:first|second|1st|2nd)[-\ ]half(?!\ of\ the\ (?:day|week|session))", _open),
        (r"(?:cal|cy|calendar(?:\ year)?)[-\ ]?'?(?P<year>20\d\d|\d\d)(?![.,]\d)", _whole_year),
        (r"(?<=for\ )(?P<year>20[2-4]\d)(?![.,]\d)", _whole_year),
        (r"(?P<year>20[2-4]\d)(?=\ deliver)", _whole_year),
        (
            r"prompt(?:[-\ ](?:month|quarter))?|(?:next|this|front)[-\ ](?:month|quarter|year)",
            _open,
        ),
    )
]


def period_at(text: str, start: int, today: date) -> tuple[int, Period | str] | None:
    """Where a delivery that starts there ends, and what it is or why that is not settled."""
    for form, read in _FORMS:
        found = form.match(text, start)
        while found:
            try:
                return found.end(), read(found, today)
            except LookupError:
                # Those digits are no year, as in "PRB Apr 14 bid".
                found = form.match(text, start, found.start("year"))
            except ValueError as error:
                return found.end(), str(error)
    return None


def spoken_period(text: str, today: date) -> Period | None:
    """If the whole text is a delivery. One that is not settled is a ValueError."""
    text = " ".join(text.lower().replace("–", "-").split())
    end, period = period_at(text, 0, today) or (-1, "")
    if end != len(text):
        return None
    if isinstance(period, str):
        raise ValueError(period)
    return period
