"""Read a formula's text, pointing at the first mistake in it."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

from assessments.core.errors import Refusal
from assessments.core.formula import syntax, words, working
from assessments.core.formula.syntax import (
    COMPARISONS,
    FARTHEST,
    FUNCTIONS,
    RESERVED,
    Call,
    Chain,
    Counted,
    Mean,
    Mistake,
    Name,
    Named,
    Node,
    Number,
    Previous,
)
from assessments.core.money import Exact
from assessments.core.names import did_you_mean, folded
from assessments.core.periods import Period, period_of

_NAME = "[A-Za-z_][A-Za-z0-9_]*"
_TOKEN = re.compile(
    rf"""(?P<number>[0-9]+(?:\.[0-9]+)?|\.[0-9]+)|(?P<name>{_NAME})"""
    r"""|(?P<text>"[^"]*"|'[^']*')|(?P<sign><=|>=|==|[-+*/(),<>])|(?P<stray>\S)"""
)
# As a word processor sets them.
_TYPESET = str.maketrans("×÷−“”", '*/-""')
_HINTS = {
    "%": "Write a percentage as a fraction: 5% is 0.05.",
    "=": "Write only what comes after the equals sign, and compare with ==.",
    "^": "There are no powers. Multiply instead.",
    '"': "This quotation mark is never closed.",
}
# Loosest first.
_LEVELS = (("or",), ("and",), COMPARISONS, ("+", "-"), ("*", "/"))
_FORMS = {"abs": "abs(x)", "round": "round(x, places)", "when": "when(test, a, b)"}
_PERIODS = (
    'Give a period: "2010", "2024-Q2", "2024-04", "2024-04-01/2024-04-15", '
    "week(n), month(n), quarter(n) or days(a, b)."
)


@dataclass(frozen=True)
class Formula:
    text: str
    root: Node

    @cached_property
    def mentions(self) -> list[Named]:
        return [node for node in self.root.walk() if isinstance(node, Named)]

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(node.name for node in self.mentions))

    @cached_property
    def bare_names(self) -> tuple[str, ...]:
        """Those that stand alone, and not inside `previous` or `mean`."""
        return tuple(dict.fromkeys(x.name for x in self.mentions if isinstance(x, Name)))

    def check(self, inputs: Collection[str], constants: Collection[str]) -> None:
        """Refuse a name that is neither, or both, and a mean of what is no series."""
        for name in (*inputs, *constants):
            if not re.fullmatch(_NAME, name) or name in RESERVED:
                raise Refusal(
                    f"A formula cannot use the name {name!r}. Use letters, digits and _, "
                    f"starting with a letter, and none of: {', '.join(RESERVED)}."
                )
            if name in inputs and name in constants:
                raise Refusal(f"{name} is both an input and a constant.")
        known = {folded(name): name for name in (*inputs, *constants)}
        for node in self.mentions:
            if node.name not in inputs and node.name not in constants:
                hint = did_you_mean(node.name, known) or f" It has: {', '.join(known.values())}."
                problem = f"No input or constant is named {node.name}.{hint if known else ''}"
                raise Mistake(self.text, node.start, node.end, problem)
            if node.name not in inputs and not isinstance(node, Name):
                problem = f"{node.name} is not an input series, so it has no other prices."
                raise Mistake(self.text, node.start, node.end, problem)

    def work(
        self,
        day: date,
        constants: Mapping[str, Exact],
        prices: working.Prices | None = None,
    ) -> working.Worked:
        """Exact and unrounded. Raises NoValue, and whatever `prices` raises."""
        return working.work(self.text, self.root, day, constants, prices)

    def words(self, labels: Mapping[str, str]) -> str:
        """As it would be read aloud, with each name's label in its place."""
        return words.said(self.root, labels)


@lru_cache(maxsize=512)
def parse(text: str) -> Formula:
    if len(text) > syntax.LONGEST:
        problem = f"A formula has at most {syntax.LONGEST:,} characters."
        raise Mistake(text, syntax.LONGEST, len(text), problem)
    return Formula(text, _Parser(text).whole())


class _Token(NamedTuple):
    kind: str
    text: str
    start: int
    end: int


class _Parser:
    def __init__(self, text: str) -> None:
        self.text, self.at, self.depth, self.days_read = text, 0, 0, 0
        found = _TOKEN.finditer(text.translate(_TYPESET))
        self.tokens = [_Token(each.lastgroup or "", each[0], *each.span()) for each in found]
        self.tokens.append(_Token("end", "", len(text.rstrip()), len(text.rstrip())))

    @property
    def next(self) -> _Token:
        token = self.tokens[self.at]
        if token.kind == "stray":
            raise self.mistake(
                token, _HINTS.get(token.text, f"{token.text!r} has no meaning here.")
            )
        return token

    def take(self) -> _Token:
        token = self.next
        self.at += token.kind != "end"
        return token

    def skip(self, sign: str) -> bool:
        return self.next.text == sign and bool(self.take())

    def expect(self, sign: str, problem: str) -> _Token:
        if self.next.text != sign:
            raise self.mistake(self.next, problem)
        return self.take()

    def mistake(self, where: _Token | Node, problem: str) -> Mistake:
        return Mistake(self.text, where.start, where.end, problem)

    def whole(self) -> Node:
        if self.next.kind == "end":
            raise Mistake(self.text, 0, 0, "The formula is empty.")
        root = self.chain()
        if (left := self.next).kind != "end":
            problems = {
                ")": "This bracket closes nothing.",
                ",": "Write a number with no commas, and a point before its decimals.",
            }
            raise self.mistake(left, problems.get(left.text, "A sign such as * is missing here."))
        return self.figure(root)

    def figure(self, node: Node) -> Node:
        if node.is_test:
            raise self.mistake(node, "This is a test, not a figure. Use when(test, a, b).")
        return node

    def test(self, node: Node) -> Node:
        if not node.is_test:
            raise self.mistake(node, "A test is needed here, such as a > b.")
        return node

    def chain(self, level: int = 0) -> Node:
        if level == len(_LEVELS):
            return self.operand()
        operands, signs = [self.chain(level + 1)], list[str]()
        while self.next.text in _LEVELS[level]:
            if signs and _LEVELS[level] == COMPARISONS:
                raise self.mistake(self.next, "Compare two at a time: a < b and b < c.")
            signs.append(self.take().text)
            operands.append(self.chain(level + 1))
        if not signs:
            return operands[0]
        checked = map(self.test if signs[0] in ("and", "or") else self.figure, operands)
        return Chain(operands[0].start, operands[-1].end, tuple(checked), tuple(signs))

    def operand(self) -> Node:
        token = self.take()
        if token.kind == "number":
            if len(token.text) > syntax.MOST_DIGITS:
                raise self.mistake(token, f"A number has at most {syntax.MOST_DIGITS} digits.")
            return Number(token.start, token.end, Decimal(token.text))
        if token.kind == "name" and token.text not in RESERVED and self.next.text != "(":
            return Name(token.start, token.end, token.text)
        self.depth += 1
        if self.depth > syntax.DEEPEST:
            raise self.mistake(token, f"A formula nests at most {syntax.DEEPEST} deep.")
        node = self.nested(token)
        self.depth -= 1
        return node

    def nested(self, token: _Token) -> Node:
        if token.text in ("-", "+"):
            signed = self.figure(self.operand())
            return signed if token.text == "+" else Call(token.start, signed.end, "-", (signed,))
        if token.text == "(":
            inner = self.chain()
            return Call(token.start, self.close(token), "", (inner,))
        if token.kind == "text" or token.text in FARTHEST:
            raise self.mistake(token, "A period belongs inside mean(x, period).")
        if token.kind != "name" or token.text in ("and", "or"):
            raise self.mistake(token, "A number, a name or a bracket is needed here.")
        if token.text not in FUNCTIONS:
            problem = f"There is no function {token.text}. There are: {', '.join(FUNCTIONS)}."
            raise self.mistake(token, problem)
        bracket = self.expect("(", f"{token.text} needs brackets after it.")
        if token.text in ("previous", "mean"):
            return self.reading(token, bracket)
        arguments = [self.chain()]
        while self.skip(","):
            arguments.append(self.chain())
        return self.checked(Call(token.start, self.close(bracket), token.text, tuple(arguments)))

    def close(self, bracket: _Token) -> int:
        if self.next.kind == "end":
            raise self.mistake(bracket, "This bracket is never closed.")
        return self.expect(")", "A closing bracket, or a sign such as *, is missing here.").end

    def checked(self, call: Call) -> Call:
        form, count = _FORMS.get(call.function), len(call.arguments)
        if form and count != form.count(",") + 1:
            raise self.mistake(call, f"Write it as {form}.")
        if not form and count < 2:
            raise self.mistake(call, f"{call.function} needs two figures or more.")
        if not form and count > 2:
            self.require_whole_numbers(call)
        for index, argument in enumerate(call.arguments):
            (self.test if (call.function, index) == ("when", 0) else self.figure)(argument)
        places = call.arguments[-1]
        if call.function == "round" and not (
            isinstance(places, Number) and places.value in range(syntax.MOST_PLACES + 1)
        ):
            raise self.mistake(places, f"Give the places as 0 to {syntax.MOST_PLACES}.")
        return call

    def require_whole_numbers(self, call: Call) -> None:
        """min and max take any number of figures, so min(a, 1,000) would be the least of a, 1 and 0."""
        gaps = [(left.end, right.start) for left, right in pairwise(call.arguments)]
        is_spaced = any(end - start > 1 for start, end in gaps)
        for start, end in gaps:
            found = re.match(r"[0-9],(0[0-9]|[0-9]{3}(?![0-9])|([0-9]))", self.text[start - 1 :])
            if found and (is_spaced or not found[2]):
                problem = "Write a number with no commas, or put a space between two numbers."
                raise Mistake(self.text, start, end, problem)

    def reading(self, function: _Token, bracket: _Token) -> Node:
        name = self.take()
        if name.kind != "name" or self.next.text not in (",", ")", ""):
            raise self.mistake(name, f"{function.text} takes the name of one input.")
        if function.text == "previous":
            return Previous(function.start, self.close(bracket), name.text)
        self.expect(",", _PERIODS)
        period = self.period()
        node = Mean(function.start, self.close(bracket), name.text, period)
        self.days_read += node.days_read
        if node.days_read > syntax.LONGEST_PERIOD:
            raise self.mistake(node, "A mean is of at most five years.")
        if self.days_read > syntax.MOST_DAYS_READ:
            raise self.mistake(node, "A formula's means read at most twenty years in all.")
        return node

    def period(self) -> Period | Counted:
        token = self.take()
        if token.kind == "text":
            try:
                period = period_of(token.text[1:-1])
            except ValueError:
                raise self.mistake(token, f"This is no period. {_PERIODS}") from None
            if period.first.year < 1900 or period.last.year > 2099:
                raise self.mistake(token, "A period lies between 1900 and 2099.")
            return period
        if token.text not in FARTHEST:
            raise self.mistake(token, _PERIODS)
        bracket = self.expect("(", _PERIODS)
        first = last = self.count(token.text)
        if token.text == "days":
            self.expect(",", "Give the first day and the last: days(-4, 0).")
            if (last := self.count("days")) < first:
                raise self.mistake(token, "Give the earlier day first: days(-4, 0).")
        self.close(bracket)
        return Counted(token.text, first, last)

    def count(self, kind: str) -> int:
        is_negative = not self.skip("+") and self.skip("-")
        token, most = self.take(), FARTHEST[kind]
        if token.kind != "number" or "." in token.text or int(token.text) > most:
            raise self.mistake(token, f"Give a whole number from -{most} to {most}.")
        return -int(token.text) if is_negative else int(token.text)
