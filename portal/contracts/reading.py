"""The prices that a subscriber's formula may read, as of one release.

A published price waits for all of its inputs. A contract's does not: it is provisional instead.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any

from assessments.catalogue.markets import Market
from assessments.core import money
from assessments.core.book import FARTHEST, MAX_AGE, Book
from assessments.core.calendars import DAY, days
from assessments.core.formula.syntax import LONGEST_PERIOD
from assessments.core.means import exact_mean
from assessments.core.periods import Period, spoken
from assessments.core.reading import Point
from assessments.core.rules import Ref
from assessments.ledger import means
from assessments.ledger.prices import Horizon, Row
from assessments.ledger.publication import counted_days, owed_parts
from assessments.ledger.watch import LedgerWatch, outside_terms
from portal.accounts.entitlements import Access
from portal.contracts import settlement_indexes
from portal.contracts.records import PriceRead


@dataclass(frozen=True)
class Answer:
    """With no value, `meaning` says why there is none."""

    value: Decimal | Fraction | None
    meaning: str
    prices: list[PriceRead] = field(default_factory=list)
    # What it waits for, in words; empty once it is final.
    awaits: str = ""
    doubts: list[str] = field(default_factory=list)

    @cached_property
    def shown(self) -> str:
        """A mean that does not end is shown to six places, and used whole."""
        if not isinstance(self.value, Fraction):
            return f"{self.value:f}"
        near = money.rounded(self.value, 6)
        return (
            f"{near:f}…" if near != self.value else f"{near:f}"[:-4] + f"{near:f}"[-4:].rstrip("0")
        )


class Prices:
    """Each series is fetched, and each question answered, once however many cargoes ask."""

    def __init__(self, access: Access, as_of: datetime | None = None) -> None:
        self.access, self.as_of, self.horizon = access, as_of, Horizon.at(as_of)
        self._watch = LedgerWatch(access.known)
        self._held: dict[str, tuple[Period, means.Means, Book]] = {}
        self._answers: dict[tuple[Any, ...], Any] = {}

    def mean(
        self, code: str, span: Period, fallback: bool = False, *, counted: bool = False
    ) -> Answer:
        """A span that was `counted` in days is no week, month or contract, whatever it covers."""
        market = self.access.market(code)
        ask = self._by_contract if settlement_indexes.is_settlement_index(market) else self._mean
        answer: Answer = self._once(self._plain if counted else ask, market, span)
        return self._or_last(market, span.last, answer) if fallback else answer

    def on(self, code: str, day: date, fallback: bool = False) -> Answer:
        market = self.access.market(code)
        if settlement_indexes.is_settlement_index(market):
            return self.mean(code, Period.containing(day), fallback)
        answer: Answer = self._once(self._on, market, day)
        return self._or_last(market, day, answer) if fallback else answer

    def previous(self, code: str, day: date) -> Answer:
        answer: Answer = self._once(self._last, self.access.market(code), day - DAY)
        return answer

    def week(self, code: str, day: date) -> Period:
        return self.access.market(code).week(day)

    def publication_days(self, code: str, day: date, first: int, last: int) -> Period:
        """Day 0 is the last on or before this one."""
        span: Period = self._once(self._days, self.access.market(code), day, first, last)
        return span

    def _once(self, ask: Callable[..., Any], *question: Any) -> Any:
        key = (ask.__name__, *question)
        if key not in self._answers:
            self._answers[key] = ask(*question)
        return self._answers[key]

    def _mean(self, market: Market, span: Period) -> Answer:
        if not means.own_average(market, span):
            return self._plain(market, span)
        mean, when = self._fetch(market, span)[0].over(market, span), spoken(span.label)
        awaits = "" if mean.published else self._awaits(market, span, mean.awaited)
        if mean.value is None:
            lack = "average is withdrawn for" if mean.published else "has no price in"
            return Answer(None, f"{market.name} {lack} {when}", awaits=awaits)
        rows = [mean.published] if mean.published else mean.rows
        read = [self._read(row) for row in rows if row.value is not None]
        if mean.published:
            return Answer(mean.value, f"the published average of {market.name}, {when}", read)
        how = f"the average of {market.name}, {when}, from {_count(read)}, rounded"
        return Answer(mean.value, how, read, awaits)

    def _plain(self, market: Market, span: Period) -> Answer:
        book, ref, when = self._fetch(market, span)[1], Ref(market.code), spoken(span.label)
        awaits = self._awaits(market, span, book.awaited(ref, span))
        if not (points := book.between(ref, span, "", False)):
            return Answer(None, f"{market.name} has no price in {when}", awaits=awaits)
        how = f"the mean of {_count(points)} of {market.name}, {when}"
        return Answer(exact_mean(points), how, _listed(points), awaits, self._doubts(book, points))

    def _by_contract(self, market: Market, span: Period) -> Answer:
        points, due = settlement_indexes.read(self._fetch(market, span)[1], market, span)
        awaits = _due(market, due)
        if not points:
            return Answer(None, f"{market.name} has no price for {spoken(span.label)}", [], awaits)
        contracts = ", ".join(dict.fromkeys(spoken(point.period) for point in points))
        how = f"{market.name} for {contracts}"
        if len(points) == 1:
            return Answer(points[0].value, how, _listed(points), awaits)
        how = f"the mean of {_count(points)} of {how}"
        return Answer(exact_mean(points), how, _listed(points), awaits)

    def _on(self, market: Market, day: date) -> Answer:
        """The day's own price if one is due, and otherwise the latest, if that is not too old."""
        last = self._last(market, day)
        age = (day - last.prices[0].date).days if last.prices else FARTHEST
        terms, frequency = outside_terms(market, day), market.frequency(day)
        is_owed = market.is_due(day) or bool(terms and terms.is_open and frequency == "daily")
        if age <= (0 if is_owed else MAX_AGE[frequency]):
            return last
        when = (
            f"for {_said(day)}" if is_owed else f"in the {MAX_AGE[frequency]} days to {_said(day)}"
        )
        return Answer(None, f"{market.name} has no price {when}", awaits=last.awaits)

    def _last(self, market: Market, day: date) -> Answer:
        _, book = self._fetch(market, Period(day, day))
        ref, earlier = Ref(market.code), book.dates(market.code, Period(day - DAY * FARTHEST, day))
        points = next(filter(None, (book.on(ref, each) for each in reversed(earlier))), [])
        since = Period(points[0].date + DAY if points else day, day)
        awaits = ""
        if any(_may_have_price(market, each) for each in days(since.first, since.last)):
            awaits = self._awaits(market, since, book.awaited(ref, since))
        if not points:
            return Answer(None, f"{market.name} has no price up to {_said(day)}", awaits=awaits)
        how = f"{market.name} on {_said(points[0].date)}"
        return Answer(points[0].value, how, _listed(points), awaits, self._doubts(book, points))

    def _or_last(self, market: Market, day: date, answer: Answer) -> Answer:
        if answer.value is not None:
            return answer
        last: Answer = self._once(self._last, market, day)
        if last.value is None:
            return answer
        how = (
            f"{last.meaning}, the last published, since {answer.meaning.replace(market.name, 'it')}"
        )
        return replace(last, meaning=how, awaits=answer.awaits or last.awaits)

    def _days(self, market: Market, day: date, first: int, last: int) -> Period:
        step = MAX_AGE[market.frequency(day)]
        back, on = (DAY * min(step * max(count, 0), LONGEST_PERIOD) for count in (1 - first, last))
        _, book = self._fetch(market, Period(day - back, day + on))
        return counted_days(market, book, day, first, last)

    def _awaits(self, market: Market, span: Period, due: list[date]) -> str:
        """An outside series has no due days, but owes a value for the span's end or each month."""
        if due or not market.imported_on(span.last):
            return _due(market, due)
        _, book = self._fetch(market, span)
        for part in owed_parts(market, span):
            is_last = market.frequency(span.last) in ("daily", "weekly")
            if not book.dates(market.code, Period(part.first, date.max) if is_last else part):
                when = _said(part.first) if is_last else spoken(part.label)
                return f"{market.name} has not yet come for {when}"
        return ""

    def _doubts(self, book: Book, points: list[Point]) -> list[str]:
        return [
            f"{point.code} is {point.value} on {_said(point.date)}, {why}; no editor has confirmed it."
            for point in points
            if (why := book.doubt(point, self._watch.is_confirmed))
        ]

    def _fetch(self, market: Market, span: Period) -> tuple[means.Means, Book]:
        """Whole years, with enough before for a last price and after for the end of a week."""
        first, last = span.first - DAY * FARTHEST, span.last + DAY * 31
        held = self._held.get(market.code)
        if held is None or not held[0].contains(Period(first, last)):
            if held:
                first, last = min(first, held[0].first), max(last, held[0].last)
            years = Period(date(first.year, 1, 1), date(last.year, 12, 31))
            shelf = means.Means([market], years.first, years.last, self.horizon, self.as_of)
            book = Book(self.access.known.by_code.get, shelf, self._watch)
            book.load({market.code: Period(date.min, date.max)})
            held = self._held[market.code] = years, shelf, book
        return held[1:]

    def _read(self, row: Row) -> PriceRead:
        code = self.access.known.by_id[row.series_id].code
        return PriceRead(code, row.date, row.period, row.revision, row.value or Decimal(0))


def _may_have_price(market: Market, day: date) -> bool:
    terms = outside_terms(market, day)
    return terms is None or terms.is_open or market.frequency(day) != "daily"


def _listed(points: list[Point]) -> list[PriceRead]:
    return [PriceRead(p.code, p.date, p.period, p.revision, p.value) for p in points]


def _due(market: Market, due: list[date]) -> str:
    if len(due) > 1:
        return f"{market.name} has {len(due)} prices to come, the last on {_said(due[-1])}"
    return f"{market.name} is awaited for {_said(due[0])}" if due else ""


def _count(prices: list[Any]) -> str:
    return f"{len(prices)} price{'s' * (len(prices) != 1)}"


def _said(day: date) -> str:
    return f"{day:%-d %b %Y}"
