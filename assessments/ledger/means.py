"""The mean of a series over any days: the one source for reports, pages, the API and contracts."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property
from typing import Any

from assessments.catalogue.markets import Market
from assessments.core.book import Book, Slot
from assessments.core.calendars import DAY, UncoveredYear, monday_of
from assessments.core.means import mean_of
from assessments.core.periods import Period
from assessments.core.reading import Point
from assessments.core.rules import Ref
from assessments.ledger import prices
from assessments.ledger.models import NotAssessed, Price
from assessments.ledger.prices import AVERAGES, Horizon, Row
from assessments.ledger.watch import DueDays, counts_on

# A year has no published average of its own.
LENGTHS = (*AVERAGES, "year")
# A month's first week can start in the month before.
_A_WEEK = DAY * 7
_OVER_A_QUARTER = DAY * 120


def period_around(day: date, length: str, market: Market | None = None) -> Period:
    """A week has all seven days, since an outside series can have a value at the weekend."""
    if length == "week":
        return market.week(day) if market else Period(monday_of(day), monday_of(day) + DAY * 6)
    return Period.containing(day, length)


def own_average(market: Market, span: Period) -> tuple[Market, Period] | None:
    """The series' published average, and its period, if the span has just that period's due days."""
    if span.last - span.first > _OVER_A_QUARTER:
        return None
    for length in AVERAGES:
        average = market.catalogue.by_code.get(f"{market.code}.avg-{length}")
        if average is None or average.parent is None:
            continue
        if span == period_around(span.first, length, market):
            return average, span
        with suppress(UncoveredYear):
            if due := market.due_between(span.first, span.last):
                whole = period_around(due[0], length, market)
                if due == market.due_between(whole.first, whole.last):
                    return average, whole
    return None


def family(market: Market) -> set[Market]:
    """Every series whose prices can enter one of its means."""
    known = market.catalogue.by_code
    averages = [known[code] for each in AVERAGES if (code := f"{market}.avg-{each}") in known]
    return {market, *averages, *filter(None, (each.parent for each in averages))}


@dataclass
class Mean:
    """`value` is None if there is no price to average, or the published average is withdrawn."""

    value: Decimal | None
    # What it is the mean of. A week that is not published, and is worked from its days, has id 0.
    observed: list[Row]
    # Every stored row that it rests on, withdrawn or not.
    rows: list[Row]
    # The series' own average for the period, once that is out.
    published: Row | None = None
    _waits: list[tuple[Book, Market, Period]] = field(default_factory=list)

    @cached_property
    def awaited(self) -> list[date]:
        """The due days that are not priced, withdrawn, or declared not assessed."""
        waits = [] if self.published else self._waits
        return sorted({day for book, m, span in waits for day in book.awaited(Ref(m.code), span)})


class Means:
    """Reads once what these series had from `first` to `last`, as of a horizon and a moment."""

    def __init__(
        self,
        markets: Iterable[Market],
        first: date | None,
        last: date | None,
        horizon: Horizon | None = None,
        as_of: datetime | None = None,
    ) -> None:
        wanted = {each.id: each for market in markets for each in family(market)}
        stored = prices.in_force(wanted.values(), first and first - _A_WEEK, last, horizon)
        self._rows: dict[str, dict[date, Row]] = {market.code: {} for market in wanted.values()}
        # Only those that can lead, since a curve's front months have a small index of their own.
        positions = {x for market in wanted.values() for x in prices.leading_positions(market)}
        for row in prices.rows(stored.filter(position__in=positions)):
            market = wanted[row.series_id]
            if row.position == market.first_position(row.date) and counts_on(market, row.date):
                self._rows[market.code].setdefault(row.date, row)
        declared = NotAssessed.objects.filter(
            series__in=wanted, date__range=(first - _A_WEEK if first else date.min, date.max)
        )
        declared = declared.filter(declared_at__lte=as_of) if as_of else declared
        self._declared = [
            (wanted[pk].code, day) for pk, day in declared.values_list("series", "date")
        ]
        self._books: dict[str, Book] = {}

    def days(self, market: Market) -> list[date]:
        """Those on which it or one of its averages has a price."""
        return sorted({day for each in family(market) for day in self._rows[each.code]})

    def over(self, market: Market, span: Period) -> Mean:
        """A period that the series has its own average for is averaged by that series' rule.

        Once that average is published it is the figure, so that nothing can disagree with it.
        """
        if (own := own_average(market, span)) is None:
            return self._plain(market, span)
        average, whole = own
        basis = average.parent or market
        made = self._plain(market, whole) if basis is market else self._of(basis, market, whole)
        if out := self._inside(average, whole):
            made.value, made.published = out[-1].value, out[-1]
        return made

    def _plain(self, market: Market, span: Period) -> Mean:
        book = self._book(market)
        points = book.between(Ref(market.code), span, "", False)
        observed = [self._rows[market.code][point.date] for point in points]
        value = mean_of(points, market.places) if points else None
        return Mean(value, observed, self._inside(market, span), None, [(book, market, span)])

    def _of(self, weeks: Market, market: Market, span: Period) -> Mean:
        """A mean of another of its averages, as a joint index's month is of its weeks.

        A week under way counts only until a whole one is to be had.
        """
        made, under_way = Mean(None, [], []), list[Row]()
        with suppress(UncoveredYear):
            for day in weeks.due_between(span.first, span.last):
                week = self.over(
                    market, period_around(day, weeks.frequency(day).removesuffix("ly"), market)
                )
                made.rows += [week.published] if week.published else week.rows
                made._waits += [] if week.published else week._waits
                if week.value is not None:
                    row = week.published or _as_row(weeks, week, "")
                    (under_way if week.awaited else made.observed).append(row)
        made.observed = made.observed or under_way
        if made.observed:
            made.value = mean_of([_point(weeks.code, row) for row in made.observed], market.places)
            return made
        # History from before the index had a calendar has no weeks.
        return made if made._waits or made.rows else self._plain(market, span)

    def _inside(self, market: Market, span: Period) -> list[Row]:
        held = self._rows[market.code]
        return [held[day] for day in self._book(market).dates(market.code, span)]

    def _book(self, market: Market) -> Book:
        if market.code not in self._books:
            known = market.catalogue
            book = self._books[market.code] = Book(known.by_code.get, self, DueDays(known))
            book.load({market.code: Period(date.min, date.max)})
        return self._books[market.code]

    # As a book's shelf.

    def slots(self, spans: dict[str, Period]) -> Iterator[Slot]:
        for code in spans:
            for row in self._rows[code].values():
                yield Slot(
                    code, row.date, row.period, None if row.value is None else _point(code, row)
                )

    def not_assessed(self, spans: dict[str, Period]) -> list[tuple[str, date]]:
        return [each for each in self._declared if each[0] in spans]

    def fact(self, key: str, day: date, book: Book) -> Any:
        raise KeyError(key)


def by_period(
    market: Market,
    length: str,
    first: date | None,
    last: date | None,
    horizon: Horizon | None = None,
    as_of: datetime | None = None,
) -> Iterator[tuple[Row, Mean]]:
    """Each week's, month's, quarter's or year's mean, as a price row dated on the last value in it.

    `first` and `last` choose whole periods, so that neither can cut one short.
    """
    first, last = (
        first and period_around(first, length, market).first,
        last and period_around(last, length, market).last,
    )
    means = Means([market], first, last, horizon, as_of)
    for span in dict.fromkeys(period_around(day, length, market) for day in means.days(market)):
        if (
            span.first >= (first or date.min)
            and (mean := means.over(market, span)).value is not None
        ):
            yield _as_row(market, mean, "" if length == "week" else span.label), mean


def _as_row(market: Market, mean: Mean, period: str) -> Row:
    rows = mean.observed or [row for row in (mean.published,) if row]
    return rows[-1]._replace(
        id=0,
        series_id=market.id,
        period=period,
        position="",
        value=mean.value,
        low=None,
        high=None,
        revision=0,
        status=Price.Status.NEW.value,
        method="derived",
        published_at=max(row.published_at for row in rows),
    )


def _point(code: str, row: Row) -> Point:
    return Point(code, row.date, row.period, row.position, row.revision, row.value or Decimal(0))
