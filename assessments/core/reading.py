"""How a method reads published prices and dated facts.

Every answer is recorded. Replaying a price is running its method against that record alone.
"""

import re
from collections.abc import Callable, Iterator
from datetime import date
from decimal import Decimal
from typing import Any, Protocol

from msgspec import Struct, field

from assessments.core.periods import Period
from assessments.core.rules import Ref

CITATION = re.compile(r"⟦([^|⟧]+)\|([^|⟧]+)\|([^|⟧]*)\|([^⟧]+)⟧")
Carried = tuple[tuple[str, date], ...]


class Point(Struct, frozen=True, array_like=True, omit_defaults=True):
    """A published price, as an input to another."""

    code: str
    date: date
    period: str
    position: str
    revision: int
    value: Decimal
    method: str = ""
    since: str = ""
    # Each late outside value that it is or rests on: its series, and the day that stood in.
    carried: Carried = ()


class Held(Exception):
    """A price cannot be computed. `code` names the series or the data that holds it back."""

    def __init__(self, code: str, cause: str) -> None:
        super().__init__(cause)
        self.code = code
        # Set by a formula, whose reads can lie far from its day, or after it: the days it asked for.
        self.span: Period | None = None


class Waiting(Held):
    """One of our own inputs is due and not yet published."""


class Missing(Held):
    """An input does not exist, or is too old."""


class Late(Missing):
    """An outside value has not come for this day. An editor can let the last one stand in."""

    def __init__(self, code: str, cause: str, day: date) -> None:
        super().__init__(code, cause)
        self.day = day


class Doubtful(Missing):
    """An outside value is out of line. An editor can confirm it."""

    def __init__(self, point: Point, cause: str) -> None:
        super().__init__(point.code, cause)
        self.point, self.day = point, point.date


class Void(Held):
    """An input was not assessed, so this price will never exist either."""


class Reads(Struct, omit_defaults=True):
    points: dict[str, list[Point]] = field(default_factory=dict)
    facts: dict[str, Any] = field(default_factory=dict)
    # By series, the days whose prices it would have read had there been any.
    lacked: dict[str, list[date]] = field(default_factory=dict)

    def every_point(self) -> Iterator[Point]:
        return (point for points in self.points.values() for point in points)

    def carried(self) -> list[tuple[str, date]]:
        return sorted({each for point in self.every_point() for each in point.carried})


class Source(Protocol):
    def latest(self, ref: Ref, day: date, *, every: bool, wait: bool) -> list[Point]: ...
    def dated(self, ref: Ref, day: date) -> list[Point]: ...
    def between(self, ref: Ref, span: Period, contract: str, complete: bool) -> list[Point]: ...
    def before(self, code: str, day: date) -> list[Point]: ...
    def fact(self, key: str, day: date) -> Any: ...


class Reader:
    """The questions below are the keys of stored records, so their wording cannot change."""

    def __init__(self, day: date, source: Source | None, reads: Reads | None = None) -> None:
        self.day, self.source = day, source
        self.reads = Reads() if reads is None else reads

    def latest(self, ref: Ref, *, wait: bool = True) -> Point:
        """The day's value if one is due, and otherwise the latest, if that is not too old."""
        return self._ask(ref, "latest", lambda s: s.latest(ref, self.day, every=False, wait=wait))[
            0
        ]

    def strip(self, code: str, *, wait: bool = True) -> list[Point]:
        """Every contract of the day that `latest` would take."""
        ref = Ref(code)
        return self._ask(ref, "strip", lambda s: s.latest(ref, self.day, every=True, wait=wait))

    def today(self, ref: Ref) -> Point:
        return self._ask(ref, "today", lambda s: s.dated(ref, self.day))[0]

    def between(
        self, ref: Ref, span: Period, contract: str = "", *, complete: bool = True
    ) -> list[Point]:
        """With `complete`, it waits until every day due in the span is published or declared."""
        question = f"{span.label} {contract}".strip()
        return self._ask(ref, question, lambda s: s.between(ref, span, contract, complete))

    def as_of(self, code: str, day: date) -> list[Point]:
        """Every contract of the last day on or before this one, however old; perhaps none."""
        return self._ask(Ref(code), f"as of {day}", lambda s: s.before(code, day))

    def fact(self, key: str) -> Any:
        if key not in self.reads.facts:
            self.reads.facts[key] = self._source(key).fact(key, self.day)
        return self.reads.facts[key]

    def _ask(self, ref: Ref, question: str, fetch: Callable[[Source], list[Point]]) -> list[Point]:
        key = " ".join(filter(None, (*ref, question)))
        if key not in self.reads.points:
            self.reads.points[key] = fetch(self._source(key))
        return self.reads.points[key]

    def _source(self, key: str) -> Source:
        if self.source is None:
            raise Missing(key.split()[0], f"The record has no answer for {key}")
        return self.source


def cite(point: Point) -> str:
    """A price inside a formula, marked so that a page can link it or withhold it."""
    return f"⟦{point.code}|{point.date}|{point.period}|{point.value}⟧"
