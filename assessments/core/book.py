"""Published prices in memory, with the rules for when a derived price may use them."""

from bisect import bisect_left, bisect_right, insort
from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import date
from typing import Any, NamedTuple, Protocol

from assessments.core.calendars import DAY, days
from assessments.core.periods import Period
from assessments.core.reading import Missing, Point, Void, Waiting
from assessments.core.rolls import Contract
from assessments.core.rules import Ref

# The oldest that an input may be, in days.
MAX_AGE = {"daily": 7, "weekly": 14, "monthly": 62, "quarterly": 184}
# How far back `before` looks for a series' last price.
FARTHEST = 400


class Timetable(Protocol):
    @property
    def covered(self) -> bool: ...
    def is_due(self, day: date) -> bool: ...
    def frequency(self, day: date) -> str: ...
    def first_position(self, day: date) -> str: ...
    def contracts(self, day: date) -> list[Contract]: ...


class Slot(NamedTuple):
    """A price's key in the ledger, and the price; a withdrawn one has none."""

    code: str
    date: date
    period: str
    point: Point | None


class Shelf(Protocol):
    """Where a book gets what it does not yet hold."""

    def slots(self, spans: dict[str, Period]) -> Iterable[Slot]: ...
    def not_assessed(self, spans: dict[str, Period]) -> Iterable[tuple[str, date]]: ...
    def fact(self, key: str, day: date, book: "Book") -> Any: ...


class Book:
    def __init__(self, timetable: Callable[[str], Timetable | None], shelf: Shelf) -> None:
        self._timetable, self._shelf = timetable, shelf
        self._prices: dict[str, dict[date, dict[str, Point | None]]] = defaultdict(dict)
        self._dates: dict[str, list[date]] = defaultdict(list)
        self._loaded: dict[str, list[Period]] = defaultdict(list)
        self.not_assessed: set[tuple[str, date]] = set()

    def load(self, wanted: dict[str, Period]) -> None:
        """Fetch these spans together. Any read fetches what it lacks, but one series at a time."""
        spans = {
            code: span
            for code, span in wanted.items()
            if not any(held.contains(span) for held in self._loaded[code])
        }
        for code, span in spans.items():
            self._loaded[code].append(span)
        if spans:
            self.not_assessed.update(self._shelf.not_assessed(spans))
            for slot in self._shelf.slots(spans):
                self._day(slot.code, slot.date).setdefault(slot.period, slot.point)

    def put(self, slot: Slot) -> None:
        """A price that is about to be released. It outranks the ledger's."""
        self._day(slot.code, slot.date)[slot.period] = slot.point

    def has(self, code: str, day: date) -> bool:
        """Whether anything is published or declared for the day."""
        self.load({code: Period(day, day)})
        return day in self._prices[code] or (code, day) in self.not_assessed

    def latest(self, ref: Ref, day: date, *, every: bool, wait: bool) -> list[Point]:
        series = self._series(ref.code)
        oldest = MAX_AGE[series.frequency(day)]
        dates = self._between(ref.code, Period(day - DAY * oldest, day))
        if wait:
            self._require_out(ref, day, every=every)
        if every:
            # Part of a strip is not the strip, so the last whole one outranks any still coming out.
            partial = [each for each in dates if self._lacks(ref, each, every=True)]
            dates = [each for each in partial if each < day] + [
                each for each in dates if each not in partial
            ]
        for each in reversed(dates):
            if found := self._points(ref.code, each) if every else self._select(ref, each):
                return found
        raise Missing(ref.code, f"{_name(ref)} has no value in the {oldest} days to {day}")

    def dated(self, ref: Ref, day: date) -> list[Point]:
        self._between(ref.code, Period(day, day))
        self._require_out(ref, day)
        if found := self._select(ref, day):
            return found
        if self.has(ref.code, day):
            raise Void(ref.code, f"{_name(ref)} was not assessed on {day}")
        raise Missing(ref.code, f"{_name(ref)} has no value for {day}")

    def between(self, ref: Ref, span: Period, contract: str, complete: bool) -> list[Point]:
        dates = self._between(ref.code, span)
        for day in days(span.first, span.last) if complete else ():
            self._require_out(ref, day, contract=contract)
        return [point for day in dates for point in self._select(ref, day, contract)]

    def before(self, code: str, day: date) -> list[Point]:
        for reach in (MAX_AGE["weekly"], FARTHEST):
            for each in reversed(self._between(code, Period(day - DAY * reach, day))):
                if found := self._points(code, each):
                    return found
        return []

    def fact(self, key: str, day: date) -> Any:
        return self._shelf.fact(key, day, self)

    def _series(self, code: str) -> Timetable:
        if series := self._timetable(code):
            return series
        raise Missing(code, f"There is no series {code}")

    def _day(self, code: str, day: date) -> dict[str, Point | None]:
        if day not in self._prices[code]:
            self._prices[code][day] = {}
            insort(self._dates[code], day)
        return self._prices[code][day]

    def _between(self, code: str, span: Period) -> list[date]:
        self.load({code: span})
        dates = self._dates[code]
        return dates[bisect_left(dates, span.first) : bisect_right(dates, span.last)]

    def _points(self, code: str, day: date) -> list[Point]:
        return [point for _, point in sorted(self._prices[code].get(day, {}).items()) if point]

    def _select(self, ref: Ref, day: date, contract: str = "") -> list[Point]:
        if contract:
            point = self._prices[ref.code].get(day, {}).get(contract)
            return [point] if point else []
        position = ref.position or self._series(ref.code).first_position(day)
        return [point for point in self._points(ref.code, day) if point.position == position][:1]

    def _lacks(self, ref: Ref, day: date, contract: str = "", every: bool = False) -> bool:
        series = self._series(ref.code)
        if not (series.covered and series.is_due(day)) or (ref.code, day) in self.not_assessed:
            return False
        out, contracts = self._prices[ref.code].get(day, {}), series.contracts(day)
        if not contracts[0].position:
            return not out
        position = ref.position or series.first_position(day)
        return any(
            each.period not in out
            for each in contracts
            if every or (each.period == contract if contract else each.position == position)
        )

    def _require_out(self, ref: Ref, day: date, contract: str = "", every: bool = False) -> None:
        if self._lacks(ref, day, contract, every):
            raise Waiting(ref.code, f"{_name(ref)} is due on {day} and not yet published")


def _name(ref: Ref) -> str:
    return " ".join(filter(None, ref))
