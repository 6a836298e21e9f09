"""The three components of a price: deals, quotes and the survey."""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction

from assessments.core.answers import Answer, answers_of
from assessments.core.eligibility import Line
from assessments.core.money import grouped, mean, working
from assessments.core.outcome import Step
from assessments.core.rules import Rules


@dataclass(frozen=True)
class Component:
    value: Fraction
    steps: list[Step]
    # Each input's part in the value; they add to one.
    parts: list[tuple[Line, Fraction]]


def deal_component(deals: list[Line]) -> Component | None:
    if not deals:
        return None
    volume = sum((line.volume for line in deals), Fraction(0))
    value = sum((line.price * line.volume for line in deals), Fraction(0)) / volume
    terms = " + ".join(f"{working(line.price)} × {grouped(line.volume)}" for line in deals)
    step = Step("Deals, by volume", f"({terms}) / {grouped(volume)}", working(value))
    return Component(value, [step], [(line, line.volume / volume) for line in deals])


def best_quotes(quotes: list[Line]) -> tuple[Fraction, Fraction] | None:
    """The highest bid and the lowest offer, unless the market is one-sided or crossed."""
    bid = max((line.price for line in quotes if line.input.side == "bid"), default=None)
    offer = min((line.price for line in quotes if line.input.side == "offer"), default=None)
    return None if bid is None or offer is None or bid > offer else (bid, offer)


def quote_component(quotes: list[Line]) -> Component | None:
    best = best_quotes(quotes)
    if best is None:
        return None
    parts = []
    for side, price in zip(("bid", "offer"), best, strict=True):
        level = [line for line in quotes if line.input.side == side and line.price == price]
        parts += [(line, Fraction(1, 2 * len(level))) for line in level]
    step = Step("Best bid and offer", mean_working(list(best)), working(mean(best)))
    return Component(mean(best), [step], parts)


def survey_component(answers: list[Line], rules: Rules) -> Component | None:
    if not answers:
        return None
    types: dict[str, list[Answer]] = defaultdict(list)
    means, steps = [], []
    for answer in answers_of(answers, rules):
        types[f"{answer.type}s" if rules.survey_by_type else "plain mean"].append(answer)
        if len(answer.lines) > 1:
            terms = mean_working([line.price for line in answer.lines])
            steps.append(Step("Survey, one group's companies", terms, working(answer.price)))
    for name, alike in types.items():
        prices = [answer.price for answer in alike]
        means.append(mean(prices))
        steps.append(Step(f"Survey, {name}", mean_working(prices), working(means[-1])))
    if len(types) > 1:
        steps.append(Step("Survey, mean of the types", mean_working(means), working(mean(means))))
    parts = []
    for alike in types.values():
        weight = Fraction(1, len(types) * len(alike))
        parts += [part for answer in alike for part in answer.parts(weight)]
    return Component(mean(means), steps, parts)


def mean_working(values: list[Fraction]) -> str:
    terms = " + ".join(working(value) for value in values)
    return f"({terms}) / {len(values)}" if len(values) > 1 else terms
