"""Apply a version's method: to a worksheet's inputs, or to other published prices."""

from collections.abc import Callable
from decimal import Decimal

from msgspec.structs import replace

from assessments.core import derived
from assessments.core.blend import blend
from assessments.core.eligibility import Line
from assessments.core.flags import raise_flags
from assessments.core.inputs import SURVEY, Case
from assessments.core.money import rounded
from assessments.core.outcome import JUDGEMENT, Outcome, Verdict
from assessments.core.ranges import broker_index, price_range
from assessments.core.reading import Held, Reader
from assessments.core.rules import COMPANY_TYPES, Recipe, Rules
from assessments.core.screening import counted, screen

FROM_INPUTS: dict[str, Callable[[list[Line], Rules], Outcome]] = {
    "blend": blend,
    "range": price_range,
    "broker": broker_index,
}
# These read both a worksheet and other prices.
FROM_BOTH = ("netback", "curve")
METHOD_NAMES = {
    "blend": "Deals or quotes, blended with a survey.",
    "range": "The best bid and offer at the close, or else a survey's mean buy and sell.",
    "broker": "The mean of brokers' marks, after dropping those outside a band.",
    "outside": "Imported, not assessed here.",
} | {name: method.description for name, method in derived.METHODS.items()}


def derive(recipe: Recipe, reader: Reader) -> Outcome:
    """Raises Held if an input is not to be had."""
    method = derived.METHODS[recipe.rules.method]
    return Outcome(rung="derived", figures=method.compute(method.given(recipe, reader)))


def assess(case: Case, recipe: Recipe, reader: Reader, *, strict: bool = False) -> Outcome:
    """A missing input price gives "needs judgement" with its cause, or with `strict` raises Held."""
    rules, lines = recipe.rules, screen(case, recipe.rules)
    try:
        outcome = _apply(lines, case, recipe, reader)
    except Held as held:
        if strict:
            raise
        outcome = Outcome(rung=JUDGEMENT, cause=str(held))
    outcome.flags = raise_flags(lines, case.background, rules)
    outcome.verdicts = [
        Verdict(
            line.input.id,
            line.input.reference,
            line.reason,
            "; ".join(line.notes),
            None if line.input.opt_out else rounded(line.price, 4),
        )
        for line in lines
    ]
    if rules.method not in ("broker", "curve"):
        answered = {line.input.source.type for line in counted(lines, SURVEY)}
        outcome.missing_types = [name for name in COMPANY_TYPES if name not in answered]
    return outcome


def without_each_source(case: Case, recipe: Recipe, reader: Reader) -> dict[str, Decimal | None]:
    """The price had each reporting company said nothing; None where there would be no price."""
    return {
        source.name: assess(
            replace(case, inputs=tuple(item for item in case.inputs if item.source != source)),
            recipe,
            reader,
        ).value
        for source in {item.source for item in case.inputs}
    }


def _apply(lines: list[Line], case: Case, recipe: Recipe, reader: Reader) -> Outcome:
    name = recipe.rules.method
    if name in FROM_INPUTS:
        return FROM_INPUTS[name](lines, recipe.rules)
    method = derived.METHODS[name]
    outcome: Outcome = method.compute(method.given(recipe, reader), lines, case)
    return outcome
