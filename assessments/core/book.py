"""Published prices in memory, and what is known of the days that have none."""

from bisect import bisect_left, bisect_right, insort
from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import date
from typing import Any, NamedTuple, Protocol

from assessments.core import outside
from assessments.core.calendars import DAY, UncoveredYear, days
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


class Watch:
    """What the catalogue and the editors say of stored values. This one says nothing."""

    def counts(self, code: str, day: date) -> bool:
        """A value on a day that was not due is kept, and enters nothing."""
        return True

    def outside(self, code: str, day: date) -> outside.Terms | None:
        return None

    def carries_late(self, code: str, day: date) -> bool:
        return False

    def is_carried(self, code: str, span: Period) -> bool:
        return False

    def is_confirmed(self, point: Point) -> bool:
        return False

    def as_revised(self, point: Point) -> Point:
        """An outside value as its publisher last gave it, though our prices may not have adopted that."""
        return point

    def vouch_for(self, keys: Iterable[tuple[str, date, str, int]]) -> None:
        """Take these revisions as confirmed, since a correction is about to release them."""


class Book:
    def __init__(
        self, timetable: Callable[[str], Timetable | None], shelf: Shelf, watch: Watch | None = None
    ) -> None:
        self._timetable, self._shelf, self.watch = timetable, shelf, watch or Watch()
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
                if self.watch.counts(slot.code, slot.date):
                    self._day(slot.code, slot.date).setdefault(slot.period, slot.point)

    def put(self, slot: Slot) -> None:
        """A price that is about to be released. It outranks the ledger's."""
        if self.watch.counts(slot.code, slot.date):
            self._day(slot.code, slot.date)[slot.period] = slot.point

    def has(self, code: str, day: date) -> bool:
        """Whether anything is published or declared for the day."""
        self.load({code: Period(day, day)})
        return day in self._prices[code] or (code, day) in self.not_assessed

    def is_due(self, code: str, day: date) -> bool:
        try:
            return self.series(code).is_due(day)
        except UncoveredYear:
            return False

    def is_whole(self, code: str, day: date) -> bool:
        """Whether each contract of the day's strip has a price."""
        priced = {point.period for point in self.on(Ref(code), day, every=True)}
        contracts = self.series(code).contracts(day)
        return bool(priced) and all(each.period in priced for each in contracts if each.position)

    def dates(self, code: str, span: Period) -> list[date]:
        """Those with a price, withdrawn or not."""
        if span.last < span.first:
            return []
        self.load({code: span})
        dates = self._dates[code]
        return dates[bisect_left(dates, span.first) : bisect_right(dates, span.last)]

    def on(self, ref: Ref, day: date, every: bool = False) -> list[Point]:
        self.load({ref.code: Period(day, day)})
        return self._points(ref.code, day) if every else self._select(ref, day)

    def latest(self, ref: Ref, day: date, *, every: bool, wait: bool) -> list[Point]:
        """Whatever is newest. A price reads through a `Supply`, which is stricter."""
        oldest = MAX_AGE[self.series(ref.code).frequency(day)]
        if wait:
            self.require_out(ref, day, every=every)
        for each in reversed(self.dates(ref.code, Period(day - DAY * oldest, day))):
            if found := self.on(ref, each, every):
                return found
        raise Missing(ref.code, f"{named(ref)} has no value in the {oldest} days to {day}")

    def dated(self, ref: Ref, day: date) -> list[Point]:
        self.require_out(ref, day)
        if found := self.on(ref, day):
            return found
        if self.has(ref.code, day):
            raise self.void(ref, day)
        raise Missing(ref.code, f"{named(ref)} has no value for {day}")

    def between(self, ref: Ref, span: Period, contract: str, complete: bool) -> list[Point]:
        dates = self.dates(ref.code, span)
        for day in self.awaited(ref, span, contract) if complete else ():
            self.require_out(ref, day, contract)
        return [point for day in dates for point in self._select(ref, day, contract)]

    def before(self, code: str, day: date) -> list[Point]:
        for reach in (MAX_AGE["weekly"], FARTHEST):
            for each in reversed(self.dates(code, Period(day - DAY * reach, day))):
                if found := self._points(code, each):
                    return found
        return []

    def awaited(self, ref: Ref, span: Period, contract: str = "") -> list[date]:
        """The due days that a mean waits for: not priced, withdrawn, or declared not assessed."""
        self.load({ref.code: span})
        return [day for day in days(span.first, span.last) if self._lacks(ref, day, contract)]

    def awaits(self, ref: Ref, day: date, contract: str = "", every: bool = False) -> bool:
        self.load({ref.code: Period(day, day)})
        return self._lacks(ref, day, contract, every)

    def require_out(self, ref: Ref, day: date, contract: str = "", every: bool = False) -> None:
        if self.awaits(ref, day, contract, every):
            raise Waiting(ref.code, f"{named(ref)} is due on {day} and not yet published")

    def void(self, ref: Ref, day: date) -> Void:
        withdrawn = None in self._prices[ref.code].get(day, {}).values()
        fate = "withdrawn for" if withdrawn else "not assessed on"
        return Void(ref.code, f"{named(ref)} was {fate} {day}")

    def doubt(self, point: Point, trusted: Callable[[Point], bool]) -> str:
        """Why an outside value may not be priced from; empty if it may."""
        terms = self.watch.outside(point.code, point.date)
        if terms is None:
            return ""
        lasts, run = MAX_AGE[self.series(point.code).frequency(point.date)], []
        for reach in (2 * lasts, max(2 * lasts, FARTHEST)) if terms.doubt_band is not None else ():
            dates = self.dates(point.code, Period(point.date - DAY * reach, point.date - DAY))
            held = (self._prices[point.code][each].get(point.period) for each in dates)
            if run := [self.watch.as_revised(each) for each in held if each]:
                break
        return outside.doubt([*run, point], terms, trusted, lasts)

    def last_sound(
        self, ref: Ref, day: date, last: date, every: bool, trusted: Callable[[Point], bool]
    ) -> list[Point]:
        """The outside value that could stand in on a day: not too old, and not doubtful."""
        oldest = MAX_AGE[self.series(ref.code).frequency(day)]
        for each in reversed(self.dates(ref.code, Period(day - DAY * oldest, last))):
            found = self.on(ref, each, every)
            if found and not any(self.doubt(point, trusted) for point in found):
                return found
        return []

    def fact(self, key: str, day: date) -> Any:
        return self._shelf.fact(key, day, self)

    def series(self, code: str) -> Timetable:
        if series := self._timetable(code):
            return series
        raise Missing(code, f"There is no series {code}")

    def _day(self, code: str, day: date) -> dict[str, Point | None]:
        if day not in self._prices[code]:
            self._prices[code][day] = {}
            insort(self._dates[code], day)
        return self._prices[code][day]

    def _points(self, code: str, day: date) -> list[Point]:
        return [point for _, point in sorted(self._prices[code].get(day, {}).items()) if point]

    def _select(self, ref: Ref, day: date, contract: str = "") -> list[Point]:
        if contract := contract or ref.contract:
            point = self._prices[ref.code].get(day, {}).get(contract)
            return [point] if point else []
        position = ref.position or self.series(ref.code).first_position(day)
        return [point for point in self._points(ref.code, day) if point.position == position][:1]

    def _lacks(self, ref: Ref, day: date, contract: str = "", every: bool = False) -> bool:
        series = self.series(ref.code)
        if not (series.covered and series.is_due(day)) or (ref.code, day) in self.not_assessed:
            return False
        out, contracts = self._prices[ref.code].get(day, {}), series.contracts(day)
        if not contracts[0].position:
            return not out
        contract, position = contract or ref.contract, ref.position or series.first_position(day)
        return any(
            each.period not in out
            for each in contracts
            if every or (each.period == contract if contract else each.position == position)
        )


def named(ref: Ref) -> str:
    return " ".join(filter(None, ref))
