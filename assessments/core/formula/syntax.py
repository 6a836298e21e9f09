"""The parts of a formula, and the bounds on one."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from assessments.core.errors import Refusal
from assessments.core.periods import Period

LONGEST, DEEPEST = 2000, 30
MOST_DIGITS, MOST_PLACES = 30, 12
# One mean spans at most five years, and a whole formula's span at most twenty.
LONGEST_PERIOD, MOST_DAYS_READ = 1827, 7305
# By kind of period: how many of them it may lie from the day, and the most days in one.
FARTHEST = {"week": 520, "month": 120, "quarter": 40, "days": 500}
DAYS_IN = {"week": 7, "month": 31, "quarter": 92}
FUNCTIONS = ("min", "max", "abs", "round", "when", "previous", "mean")
RESERVED = (*FUNCTIONS, *FARTHEST, "and", "or")
COMPARISONS = ("<", "<=", ">", ">=", "==")
_AROUND = 30


class Mistake(Refusal):
    """It points at the part of the text from `start` to `end`, and its message is one line."""

    def __init__(self, text: str, start: int, end: int, problem: str) -> None:
        self.text, self.start, self.end, self.problem = text, start, end, problem
        before = "…" * (start > _AROUND) + text[max(start - _AROUND, 0) : start]
        after = text[start : start + _AROUND] + "…" * (len(text) > start + _AROUND)
        shown = " ".join(f"{before} ▶{after}".split())
        super().__init__(f"{problem} At character {start + 1}: {shown}")


@dataclass(frozen=True)
class Node:
    start: int
    end: int

    @property
    def parts(self) -> tuple["Node", ...]:
        return ()

    @property
    def is_test(self) -> bool:
        return False

    def walk(self) -> Iterator["Node"]:
        yield self
        for part in self.parts:
            yield from part.walk()


@dataclass(frozen=True)
class Number(Node):
    value: Decimal


@dataclass(frozen=True)
class Named(Node):
    name: str


@dataclass(frozen=True)
class Name(Named):
    """A constant, or an input's price for the day."""


@dataclass(frozen=True)
class Previous(Named):
    pass


@dataclass(frozen=True)
class Counted:
    """A period counted from the day's own: month(-1), or days(-4, 0)."""

    kind: str
    first: int
    last: int


@dataclass(frozen=True)
class Mean(Named):
    period: Period | Counted

    @property
    def days_read(self) -> int:
        if isinstance(self.period, Period):
            return (self.period.last - self.period.first).days + 1
        return DAYS_IN.get(self.period.kind, self.period.last - self.period.first + 1)


@dataclass(frozen=True)
class Call(Node):
    """A function of figures. A minus sign is one named "-", and brackets are one with no name."""

    function: str
    arguments: tuple[Node, ...]

    @property
    def parts(self) -> tuple[Node, ...]:
        return self.arguments

    @property
    def is_test(self) -> bool:
        return not self.function and self.arguments[0].is_test


@dataclass(frozen=True)
class Chain(Node):
    """Operands with a sign between each two, all of one precedence and taken from the left."""

    operands: tuple[Node, ...]
    signs: tuple[str, ...]

    @property
    def parts(self) -> tuple[Node, ...]:
        return self.operands

    @property
    def is_test(self) -> bool:
        return self.signs[0] in (*COMPARISONS, "and", "or")
