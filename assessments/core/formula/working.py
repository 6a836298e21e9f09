"""Work a formula out exactly, and write it again with its figures."""

import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple, Protocol

from assessments.core import money
from assessments.core.calendars import DAY
from assessments.core.formula.syntax import Call, Chain, Mean, Name, Named, Node, Number
from assessments.core.periods import Period
from assessments.core.reading import Missing

_LARGEST = 10**12
_SIGNS: dict[str, Callable[[Fraction, Fraction], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
}
_PRINTED = {"*": "×", "-": "−", "<=": "≤", ">=": "≥", "==": "="}
_UNUSED = "…"


class NoValue(Missing):
    """The arithmetic itself fails, as when it divides by zero."""

    def __init__(self, cause: str) -> None:
        super().__init__("", cause)


class Term(NamedTuple):
    value: money.Exact
    # How it appears among the figures, if not as its value.
    shown: str = ""


class Prices(Protocol):
    """Where a formula gets its inputs' prices, each by the name that the formula gives it."""

    def price(self, name: str) -> Term: ...
    def previous(self, name: str) -> Term: ...
    def mean(self, name: str, span: Period) -> Term: ...
    def week(self, name: str, day: date) -> Period: ...
    def days(self, name: str, day: date, first: int, last: int) -> Period: ...


@dataclass(frozen=True)
class Worked:
    value: Fraction
    # The formula with a figure in place of each name.
    figures: str
    # Each price or mean that it read, under the words that asked for it.
    terms: list[tuple[str, Term]]


def work(
    text: str, root: Node, day: date, constants: Mapping[str, money.Exact], prices: Prices | None
) -> Worked:
    worker = _Worker(text, day, constants, prices)
    value, figures = worker.of(root)
    if abs(value) >= _LARGEST:
        raise NoValue("The formula gives a figure too large to be a price")
    return Worked(value, figures, list(worker.terms.items()))


@dataclass
class _Worker:
    """A test comes to 1 or 0. What a test makes needless is not worked, so cannot fail."""

    text: str
    day: date
    constants: Mapping[str, money.Exact]
    prices: Prices | None
    terms: dict[str, Term] = field(default_factory=dict)

    def of(self, node: Node) -> tuple[Fraction, str]:
        if isinstance(node, Chain):
            return self.joined(node) if node.signs[0] in ("and", "or") else self.chain(node)
        if isinstance(node, Call):
            return self.when(*node.arguments) if node.function == "when" else self.call(node)
        if isinstance(node, Number):
            return Fraction(node.value), f"{node.value:f}"
        assert isinstance(node, Named)
        if isinstance(node, Name) and node.name in self.constants:
            term = Term(self.constants[node.name])
        else:
            term = self.terms[self.source(node)] = self.read(node)
        value = term.value
        shown = term.shown or (f"{value:f}" if isinstance(value, Decimal) else money.working(value))
        return Fraction(value), f"({shown})" if value < 0 else shown

    def source(self, node: Node) -> str:
        return " ".join(self.text[node.start : node.end].split())

    def read(self, node: Named) -> Term:
        if self.prices is None:
            raise NoValue(f"{node.name} has no value")
        if isinstance(node, Mean):
            return self.prices.mean(node.name, self.span(node, self.prices))
        return (self.prices.price if isinstance(node, Name) else self.prices.previous)(node.name)

    def span(self, node: Mean, prices: Prices) -> Period:
        period = node.period
        if isinstance(period, Period):
            return period
        if period.kind == "days":
            return prices.days(node.name, self.day, period.first, period.last)
        if period.kind == "week":
            return prices.week(node.name, self.day + DAY * 7 * period.first)
        return Period.containing(self.day, period.kind, period.first)

    def chain(self, node: Chain) -> tuple[Fraction, str]:
        value, shown = self.of(node.operands[0])
        for sign, operand in zip(node.signs, node.operands[1:], strict=True):
            other, figures = self.of(operand)
            if sign == "/" and not other:
                raise NoValue(f"The formula divides by zero: {self.source(operand)} is 0")
            value = Fraction(_SIGNS[sign](value, other))
            shown += f" {_PRINTED.get(sign, sign)} {figures}"
        return value, shown

    def joined(self, node: Chain) -> tuple[Fraction, str]:
        sign = node.signs[0]
        value, shown = self.of(node.operands[0])
        for operand in node.operands[1:]:
            is_settled = bool(value) == (sign == "or")
            value, figures = (value, _UNUSED) if is_settled else self.of(operand)
            shown += f" {sign} {figures}"
        return value, shown

    def when(self, test: Node, *branches: Node) -> tuple[Fraction, str]:
        holds, asked = self.of(test)
        value, shown = self.of(branches[0 if holds else 1])
        either = (shown, _UNUSED) if holds else (_UNUSED, shown)
        return value, f"when({asked}, {', '.join(either)})"

    def call(self, node: Call) -> tuple[Fraction, str]:
        values, shown = zip(*map(self.of, node.arguments), strict=True)
        value = values[0]
        match node.function:
            case "-":
                return -value, f"−{shown[0]}"
            case "min":
                value = min(values)
            case "max":
                value = max(values)
            case "abs":
                value = abs(value)
            case "round":
                value = Fraction(money.rounded(value, int(values[1])))
        return value, f"{node.function}({', '.join(shown)})"
