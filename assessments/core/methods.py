"""Apply a version's method: to a worksheet's inputs, or to other published prices."""

from collections.abc import Callable
from decimal import Decimal

from msgspec.structs import replace

from assessments.core import derived
from assessments.core.blend import blend
from assessments.core.book import Book
from assessments.core.calendars import UncoveredYear
from assessments.core.eligibility import Line
from assessments.core.flags import raise_flags
from assessments.core.inputs import SURVEY, Case
from assessments.core.money import rounded
from assessments.core.outcome import JUDGEMENT, Outcome, Verdict
from assessments.core.ranges import broker_index, price_range
from assessments.core.reading import Held, Missing, Reader, Void
from assessments.core.rules import COMPANY_TYPES, Recipe, Ref, Rules
from assessments.core.screening import counted, screen
from assessments.core.supply import Supply
from assessments.core.trimming import trimmed_mean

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
    "trimmed": "The mean of a panel's answers, after dropping the highest and the lowest.",
    "outside": "Imported, not assessed here.",
} | {name: method.description for name, method in derived.METHODS.items()}


def derive(recipe: Recipe, reader: Reader) -> Outcome:
    """Raises Held if an input is not to be had."""
    method = derived.METHODS[recipe.rules.method]
    figures = method.compute(method.given(recipe, _supplied(recipe, reader)))
    return Outcome(rung="derived", figures=figures, edition=recipe.rules.edition)


def assess(case: Case, recipe: Recipe, reader: Reader, *, strict: bool = False) -> Outcome:
    """A missing input price gives "needs judgement" with its cause, or with `strict` raises Held."""
    rules = recipe.rules
    lines, outcome = _priced(case, recipe, reader, strict)
    outcome.edition = rules.edition
    outcome.flags = raise_flags(lines, case.background, rules)
    outcome.verdicts = [
        Verdict(
            line.input.id,
            line.input.reference,
            line.reason,
            "; ".join(line.notes),
            None if line.input.opt_out else rounded(line.price, 4),
            line.under.id if line.under else None,
        )
        for line in lines
    ]
    if rules.method not in ("broker", "curve", "trimmed"):
        answered = {line.input.source.type for line in counted(lines, SURVEY)}
        outcome.missing_types = [name for name in COMPANY_TYPES if name not in answered]
    return outcome


def price_of(case: Case, recipe: Recipe, reader: Reader) -> Decimal | None:
    """The value alone, for asking what it would be on other inputs."""
    return _priced(case, recipe, reader, strict=False)[1].value


def without_each_source(case: Case, recipe: Recipe, reader: Reader) -> dict[str, Decimal | None]:
    """The price had each reporting company said nothing; None where there would be no price."""
    return {
        source.name: price_of(
            replace(case, inputs=tuple(item for item in case.inputs if item.source != source)),
            recipe,
            reader,
        )
        for source in {item.source for item in case.inputs}
    }


def _supplied(recipe: Recipe, reader: Reader) -> Reader:
    if not isinstance(reader.source, Book):
        return reader
    return Reader(reader.day, Supply(reader.source, recipe, reader.day, reader.reads), reader.reads)


def _priced(case: Case, recipe: Recipe, reader: Reader, strict: bool) -> tuple[list[Line], Outcome]:
    reader, lines = _supplied(recipe, reader), None
    levels: dict[str, Decimal] = {}
    try:
        for deal in case.inputs:
            if deal.relative_to and deal.adjustment and not (deal.excluded or deal.set_aside):
                levels |= _level(deal.relative_to, reader)
        lines = screen(case, recipe.rules, levels)
        outcome = _apply(lines, case, recipe, reader)
    except (Held, UncoveredYear) as held:
        if strict:
            raise
        outcome = Outcome(rung=JUDGEMENT, cause=str(held))
    outcome.levels = levels
    return screen(case, recipe.rules, levels) if lines is None else lines, outcome


def _level(relative_to: str, reader: Reader) -> dict[str, Decimal]:
    """A price that is yet to come is waited for. Without one that never will, the deal drops out."""
    ref, lacked = Ref(*relative_to.split()), reader.reads.lacked
    try:
        return {relative_to: reader.latest(ref).value}
    except Void:
        lacked[ref.code] = sorted({*lacked.get(ref.code, ()), reader.day})
    except Missing:
        if reader.source is not None or ref.code not in lacked:
            raise
    return {}


def _apply(lines: list[Line], case: Case, recipe: Recipe, reader: Reader) -> Outcome:
    name = recipe.rules.method
    if name == "trimmed":
        return trimmed_mean(lines, recipe)
    if name in FROM_INPUTS:
        return FROM_INPUTS[name](lines, recipe.rules)
    method = derived.METHODS[name]
    outcome: Outcome = method.compute(method.given(recipe, reader), lines, case)
    return outcome
