"""The range method and the broker index."""

from fractions import Fraction

from assessments.core.answers import answers_of
from assessments.core.blend import combine
from assessments.core.components import (
    Component,
    best_quotes,
    mean_working,
    quote_component,
    survey_component,
)
from assessments.core.eligibility import Line
from assessments.core.inputs import DEAL, QUOTE, SURVEY
from assessments.core.money import grouped, mean, percent, rounded, working
from assessments.core.outcome import JUDGEMENT, Outcome, Step
from assessments.core.rules import Rules
from assessments.core.screening import counted


def price_range(lines: list[Line], rules: Rules) -> Outcome:
    """The best bid and offer standing at the close; failing those, the survey's buy and sell."""
    for line in counted(lines, DEAL):
        line.leave_out("not-used", "A range is made from quotes or the survey")
    quotes, answers = counted(lines, QUOTE), answers_of(counted(lines, SURVEY), rules)
    ends, component, name = best_quotes(quotes), quote_component(quotes), "quotes"
    if ends is None and answers:
        buys, sells = [answer.buy for answer in answers], [answer.sell for answer in answers]
        ends, name = (mean(buys), mean(sells)), "survey"
        steps = [
            Step("Survey, mean buy", mean_working(buys), working(ends[0])),
            Step("Survey, mean sell", mean_working(sells), working(ends[1])),
            Step("Midpoint", mean_working(list(ends)), working(mean(ends))),
        ]
        parts = [part for answer in answers for part in answer.parts(Fraction(1, len(answers)))]
        component = Component(mean(ends), steps, parts)
    if ends is None or component is None:
        return Outcome(rung=JUDGEMENT, cause="No two-sided quotes and no survey answer")
    outcome = combine({name: (component, Fraction(1))}, rules)
    outcome.low, outcome.high = (rounded(end, rules.places) for end in ends)
    return outcome


def broker_index(lines: list[Line], rules: Rules) -> Outcome:
    """60.00, 60.20, 60.10 and 62.50 give 60.10 with a band of 2%, and 60.70 with one of 3%."""
    for line in lines:
        if line.input.kind != SURVEY or line.input.source.type != "broker":
            line.leave_out("not-used", "A broker index is made from brokers' marks")
    marks = answers_of(counted(lines, SURVEY), rules)
    if not marks:
        return Outcome(rung=JUDGEMENT, cause="No broker has given a mark")
    prices = [mark.price for mark in marks]
    middle = mean(prices)
    for mark in marks:
        if abs(mark.price - middle) >= abs(middle) * percent(rules.consensus_band):
            band = grouped(rules.consensus_band)
            mark.leave_out(
                "off-consensus", f"{band}% or more from the mean of all, {working(middle)}"
            )
    first_pass = Step("Mean of all marks", mean_working(prices), working(middle))
    survey = survey_component(counted(lines, SURVEY), rules)
    if survey is None:
        return Outcome(rung=JUDGEMENT, cause="Every mark is outside the band", steps=[first_pass])
    outcome = combine({"survey": (survey, Fraction(1))}, rules)
    outcome.steps.insert(0, first_pass)
    return outcome
