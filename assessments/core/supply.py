"""Which published prices one new price may be made from, and a note of those that it lacks."""

from datetime import date
from typing import Any

from msgspec.structs import replace

from assessments.core import outside
from assessments.core.book import FARTHEST, MAX_AGE, Book, named
from assessments.core.calendars import DAY, days, week_start
from assessments.core.periods import Period
from assessments.core.reading import Doubtful, Late, Missing, Point, Reads, Waiting
from assessments.core.rules import Recipe, Ref
from assessments.core.schedule import span_of

# The family of facts by which a curve learns that it does not wait for a series.
UNWAITED = "closes-after-curves:"


class Supply:
    """`earlier` is what the price read when it was first made, if it is now being made again.

    What was good enough then still is: a carried value stays carried until its own day's comes.
    """

    def __init__(
        self, book: Book, recipe: Recipe, day: date, reads: Reads, earlier: Reads | None = None
    ) -> None:
        self.book, self.recipe, self.day, self.reads = book, recipe, day, reads
        self.earlier = earlier or Reads()
        self._read = {(p.code, p.date, p.period, p.revision) for p in self.earlier.every_point()}
        self._is_curve = recipe.rules.method == "curve"

    def latest(self, ref: Ref, day: date, *, every: bool, wait: bool) -> list[Point]:
        if terms := self.book.watch.outside(ref.code, day):
            if span := self._owed(ref.code, day, terms):
                return self._outside(ref, day, span, every)
            return self._undoubted(self._standing(ref, day, every, day))
        if not wait:
            return self._standing(ref, day, every, day - DAY)
        self.book.require_out(ref, day, every=every)
        # A curve goes on without a day that is not assessed.
        if self._is_curve or not self.book.is_due(ref.code, day):
            return self._standing(ref, day, every, day)
        found = self.book.on(ref, day, every)
        if every and not self.book.is_whole(ref.code, day):
            self._lacks(ref.code, [day])
        if found:
            return found
        if self.book.has(ref.code, day):
            raise self.book.void(ref, day)
        raise Waiting(ref.code, f"{named(ref)} is due on {day} and not yet published")

    def dated(self, ref: Ref, day: date) -> list[Point]:
        if self.book.watch.outside(ref.code, day) is None:
            return self.book.dated(ref, day)
        try:
            return self._outside(ref, day, Period(day, day), every=False)
        except Late:
            if self.book.has(ref.code, day):
                raise self.book.void(ref, day) from None
            raise

    def between(self, ref: Ref, span: Period, contract: str, complete: bool) -> list[Point]:
        if span.last == self.day and self._is_hidden(ref.code):
            span = Period(span.first, span.last - DAY)
        found = self._undoubted(self.book.between(ref, span, contract, complete))
        priced = {point.date for point in found}
        self._lacks(ref.code, [day for day in self._gaps(ref.code, span) if day not in priced])
        return [_plain(point) for point in found]

    def before(self, code: str, day: date) -> list[Point]:
        if day == self.day and self._is_hidden(code):
            day -= DAY
        if found := self.book.before(code, day):
            self._lacks(code, self._gaps(code, Period(found[0].date + DAY, day)))
        return [_plain(point) for point in self._undoubted(found)]

    def fact(self, key: str, day: date) -> Any:
        return self.book.fact(key, day)

    def _owed(self, code: str, day: date, terms: outside.Terms) -> Period | None:
        """The days that an outside value must be of; None if its latest will do."""
        frequency = self.book.series(code).frequency(day)
        if frequency == "daily":
            return Period(day, day) if terms.is_open and not self._is_curve else None
        if frequency != self.recipe.frequency:
            return None
        if frequency == "weekly":
            first = week_start(day, self.recipe.rules.week_starts)
            return Period(first, first + DAY * 6)
        return span_of(day, frequency)

    def _outside(self, ref: Ref, day: date, span: Period, every: bool) -> list[Point]:
        """The span's last value by the day, or else its first after it, or else one that is carried."""
        dates = self.book.dates(ref.code, span)
        nearest = [each for each in reversed(dates) if each <= day] + [x for x in dates if x > day]
        found = next(filter(None, (self.book.on(ref, each, every) for each in nearest)), [])
        try:
            if found:
                return self._undoubted(found)
            when = f"for {day}" if span.first == span.last else f"from {span.first} to {span.last}"
            raise Late(ref.code, f"{named(ref)} has no value {when}", day)
        except (Late, Doubtful):
            if carried := self._carried(ref, day, span, every):
                return carried
            raise

    def _carried(self, ref: Ref, day: date, span: Period, every: bool) -> list[Point]:
        watch = self.book.watch
        if not (
            any(code == ref.code and when < span.first for code, when, _, _ in self._read)
            or watch.carries_late(self.recipe.code, day)
            or watch.carries_late(ref.code, day)
            or watch.is_carried(ref.code, span)
        ):
            return []
        found = self.book.last_sound(ref, day, span.first - DAY, every, self._is_trusted)
        self._lacks(ref.code, days(span.first, span.last) if found else [])
        return [replace(point, carried=((point.code, point.date),)) for point in found]

    def _standing(self, ref: Ref, day: date, every: bool, owed_to: date) -> list[Point]:
        """The latest that is not too old. Part of a strip gives way to the last whole one."""
        book, oldest = self.book, MAX_AGE[self.book.series(ref.code).frequency(day)]
        last = day - DAY * self._is_hidden(ref.code)
        dates = book.dates(ref.code, Period(day - DAY * oldest, last))[::-1]
        usable = [each for each in dates if not every or book.is_whole(ref.code, each)]
        if not usable and every and not self._was_ever_whole(ref.code, day):
            usable = [each for each in dates if each < day or not book.awaits(ref, day, every=True)]
        for each in usable:
            if found := book.on(ref, each, every):
                self._lacks(ref.code, self._gaps(ref.code, Period(each + DAY, owed_to)))
                return found if each == day else [_plain(point) for point in found]
        what = "whole strip" if every and dates else "value"
        raise Missing(ref.code, f"{named(ref)} has no {what} in the {oldest} days to {day}")

    def _was_ever_whole(self, code: str, day: date) -> bool:
        dates = self.book.dates(code, Period(day - DAY * FARTHEST, day))
        return any(self.book.is_whole(code, each) for each in reversed(dates))

    def _is_hidden(self, code: str) -> bool:
        """A curve that went out before this series' close is not owed that day's price later."""
        return bool(self.earlier.facts.get(f"{UNWAITED}{code}")) and not any(
            key[:2] == (code, self.day) for key in self._read
        )

    def _is_trusted(self, point: Point) -> bool:
        key = (point.code, point.date, point.period, point.revision)
        return key in self._read or self.book.watch.is_confirmed(point)

    def _undoubted(self, points: list[Point]) -> list[Point]:
        for point in points:
            if why := self.book.doubt(point, self._is_trusted):
                cause = f"{point.code} is {point.value} on {point.date}, {why}"
                raise Doubtful(point, f"{cause}, so an editor must confirm it")
        return points

    def _gaps(self, code: str, span: Period) -> list[date]:
        """The days on which a price was due, or had been published."""
        held = set(self.book.dates(code, span))
        return [x for x in days(span.first, span.last) if x in held or self.book.is_due(code, x)]

    def _lacks(self, code: str, gaps: list[date]) -> None:
        if gaps:
            self.reads.lacked[code] = sorted({*self.reads.lacked.get(code, ()), *gaps})


def _plain(point: Point) -> Point:
    """A carried value marks that day's prices, and not the later ones and means made from them."""
    return replace(point, carried=()) if point.carried else point
