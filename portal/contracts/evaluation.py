"""Work out one formula for one day, from the prices that its reader may see."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from assessments.core import money
from assessments.core.calendars import UncoveredYear
from assessments.core.errors import Refusal
from assessments.core.formula import NoValue, Term, parse
from assessments.core.periods import Period
from assessments.core.reading import Missing
from portal.contracts import cargoes
from portal.contracts.reading import Answer, Prices
from portal.contracts.records import Clause, Result, Step
from portal.contracts.terms import FX, INDEX_NAMES

QUANTITY = "quantity"
MOST_FIGURES = 20
_NOT_FIGURES = ("reference", "bill_of_lading")


def figures_of(clause: Clause) -> list[str]:
    """The names that a cargo gives values for, besides its quantity."""
    return [x for x in parse(clause.formula).names if x not in clause.inputs and x != QUANTITY]


def checked(clause: Clause) -> Clause:
    """Fit to be saved, and with only the inputs that it reads."""
    formula, figures = parse(clause.formula), figures_of(clause)
    for name in figures:
        if name in (*INDEX_NAMES, FX):
            raise Refusal(f"The formula reads {name}, but no series is chosen for it.")
        if name in _NOT_FIGURES:
            raise Refusal(f"A formula cannot use the name {name}.")
    if len(figures) > MOST_FIGURES:
        raise Refusal(f"A formula can ask a cargo for {MOST_FIGURES} figures at most.")
    formula.check(clause.inputs, [*figures, QUANTITY])
    return replace(
        clause, inputs={x: clause.inputs[x] for x in formula.names if x in clause.inputs}
    )


def evaluate(clause: Clause, figures: Mapping[str, Decimal], day: date, prices: Prices) -> Result:
    """A missing price or figure gives no value, with the reason. It is never taken for zero."""
    asker, value, arithmetic, steps = _Asker(clause, day, prices), None, "", []
    try:
        worked = parse(clause.formula).work(day, figures, asker)
    except (Missing, UncoveredYear) as cause:
        reasons = [str(cause).partition(" Add that year")[0].removesuffix(".")]
    else:
        value, reasons = money.rounded(worked.value, clause.places), []
        exact = money.rounded(worked.value, clause.places + 6)
        arithmetic = f"{worked.figures} = {money.plain(exact)}{'…' * (exact != worked.value)}"
        meanings = {id(term): answer.meaning for term, answer in asker.asked}
        steps = [Step(text, meanings[id(term)], term.shown) for text, term in worked.terms]
    answers = [answer for _, answer in asker.asked]
    reasons += dict.fromkeys(answer.awaits for answer in answers if answer.awaits)
    warnings = [doubt for answer in answers for doubt in answer.doubts]
    warnings += [cargoes.doubt_of(name, figure, clause) for name, figure in figures.items()]
    return Result(
        value=value,
        final=not reasons,
        reason=" ".join(f"{each}." for each in reasons),
        steps=steps,
        arithmetic=arithmetic,
        prices=sorted({each for answer in answers for each in answer.prices}),
        warnings=list(dict.fromkeys(filter(None, warnings))),
    )


@dataclass
class _Asker:
    """Answers the formula by its own names for the series, and notes each answer."""

    clause: Clause
    day: date
    prices: Prices
    asked: list[tuple[Term | None, Answer]] = field(default_factory=list)
    # The span that `days` last gave, which the formula asks for the mean of next.
    counted: Period | None = None

    def price(self, name: str) -> Term:
        if name not in self.clause.inputs:
            raise NoValue(f"The cargo's {name} is not yet given")
        return self._noted(self.prices.on(self.clause.inputs[name], self.day, self.clause.fallback))

    def previous(self, name: str) -> Term:
        return self._noted(self.prices.previous(self.clause.inputs[name], self.day))

    def mean(self, name: str, span: Period) -> Term:
        code, counted = self.clause.inputs[name], span is self.counted
        return self._noted(self.prices.mean(code, span, self.clause.fallback, counted=counted))

    def week(self, name: str, day: date) -> Period:
        return self.prices.week(self.clause.inputs[name], day)

    def days(self, name: str, day: date, first: int, last: int) -> Period:
        self.counted = self.prices.publication_days(self.clause.inputs[name], day, first, last)
        return self.counted

    def _noted(self, answer: Answer) -> Term:
        if answer.value is None:
            self.asked.append((None, answer))
            raise NoValue(answer.meaning)
        self.asked.append((term := Term(answer.value, answer.shown), answer))
        return term
