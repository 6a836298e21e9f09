"""A forward curve: sixty months and five quarters, each labelled with how it was made."""

from collections import defaultdict
from datetime import date
from fractions import Fraction

from msgspec import convert
from msgspec.structs import replace

from assessments.core.components import best_quotes
from assessments.core.derived.curve_links import (
    CHANGE,
    RATE_OF_CHANGE,
    SPREAD,
    Curve,
    Link,
    Months,
)
from assessments.core.derived.method import SAME, Given, method
from assessments.core.eligibility import Line
from assessments.core.inputs import DEAL, QUOTE, Case
from assessments.core.money import mean, percent, rounded, working
from assessments.core.outcome import Figure, Outcome
from assessments.core.periods import Period, spoken
from assessments.core.rules import Recipe
from assessments.core.screening import counted
from assessments.core.shaping import EXTRAPOLATED, INTERPOLATED, SHAPED, Priced, shape

QUOTED, TRADED = "quoted", "traded"
# From the firmest to the softest. A quarter takes the softest label among its months.
LABELS = (QUOTED, TRADED, SHAPED, INTERPOLATED, SPREAD, CHANGE, RATE_OF_CHANGE, EXTRAPOLATED)
LINKED = (SPREAD, CHANGE, RATE_OF_CHANGE)
QUARTERS = 5


@method("curve", {"spot": SAME, "anchor": SAME, "anchor-spot?": SAME}, settings=Curve, reach=28)
def curve(given: Given[Curve], lines: list[Line], case: Case) -> Outcome:
    """Sixty months and five quarters: from the market's own quotes or trades where it has them,
    and otherwise shaped from a strip or carried from an anchor curve."""
    link, outcome = Link(given), Outcome(rung="curve")
    months, gaps = link.shaped_anchor
    since = ""
    if "anchor-spot" in given.recipe.inputs:
        months, why = link.follow()
        since = str(link.marks)
        outcome.public_notes = _method_change(link, months, why)
    outcome.public_notes += _strip_used(link)
    chosen = _chosen(lines, case, given.recipe)
    own = shape(_own_prices(lines, given.is_first_edition) | chosen, given.day)
    months = months | own.months
    outcome.warnings = [*outcome.public_notes, *gaps, *own.gaps]
    if chosen:
        named = ", ".join(spoken(contract.label) for contract in chosen)
        outcome.public_notes.append(f"Set by judgement, between a wide bid and offer: {named}.")
    places = given.recipe.rules.places
    by_month = {
        month: Figure(
            value=rounded(price.value, places),
            period=month.label,
            position=f"month-{number}",
            method=price.label,
            working=price.working,
            since=price.since or since,
        )
        for number, (month, price) in enumerate(sorted(months.items()), 1)
    }
    quarters = quarters_after(given.day)
    outcome.figures = [
        *by_month.values(),
        *(_quarter(each, number, by_month, places) for number, each in enumerate(quarters, 1)),
    ]
    outcome.value = outcome.figures[0].value
    return outcome


def quarters_after(day: date) -> list[Period]:
    return [Period.containing(day, "quarter", number) for number in range(1, QUARTERS + 1)]


def wide_markets(lines: list[Line], recipe: Recipe) -> dict[Period, tuple[Fraction, Fraction]]:
    """The contracts whose bid and offer are so far apart that a reporter may choose between them."""
    width = percent(convert(recipe.settings, Curve, strict=False).wide_percent)
    return {
        contract: (bid, offer)
        for contract, (bid, offer) in _two_sided(lines).items()
        if offer - bid > width * mean((bid, offer))
    }


def _two_sided(lines: list[Line]) -> dict[Period, tuple[Fraction, Fraction]]:
    quotes = defaultdict(list)
    for line in counted(lines, QUOTE):
        if line.input.delivery:
            quotes[line.input.delivery].append(line)
    return {
        contract: best for contract, each in sorted(quotes.items()) if (best := best_quotes(each))
    }


def _own_prices(lines: list[Line], as_recorded: bool) -> dict[Period, Priced]:
    """Of trades made in the same moment the largest is the last, whichever was recorded first."""
    deals = counted(lines, DEAL)
    if not as_recorded:
        deals.sort(key=lambda line: (line.input.occurred_at, line.volume, line.price))
    prices = {
        line.input.delivery: Priced(line.price, TRADED, f"{working(line.price)}, the last trade")
        for line in deals
        if line.input.delivery
    }
    for contract, best in _two_sided(lines).items():
        middle = mean(best)
        prices[contract] = Priced(
            middle, QUOTED, f"{working(middle)}, midway between bid and offer"
        )
    return prices


def _chosen(lines: list[Line], case: Case, recipe: Recipe) -> dict[Period, Priced]:
    """A reporter's choice stands only while its market is wide and it lies inside."""
    return {
        contract: Priced(Fraction(choice), QUOTED, f"{choice}, chosen inside a wide market")
        for contract, (bid, offer) in wide_markets(lines, recipe).items()
        if (choice := case.choices.get(contract.label)) is not None and bid <= choice <= offer
    }


def _quarter(quarter: Period, number: int, by_month: dict[Period, Figure], places: int) -> Figure:
    months = [by_month[month] for month in quarter.months()]
    return replace(
        months[0],
        value=rounded(mean(month.value for month in months), places),
        period=quarter.label,
        position=f"quarter-{number}",
        method=max((month.method for month in months), key=LABELS.index),
        working=f"({' + '.join(str(month.value) for month in months)}) / 3",
        since="",
    )


def _strip_used(link: Link) -> list[str]:
    """A curve says when its anchor is not the day's whole one."""
    first = link.anchor_points[0]
    lacked = link.reader.reads.lacked.get(first.code, ())
    if later := [day for day in lacked if day > first.date]:
        return [
            f"It rests on the prices of {first.code} for {first.date:%-d %B %Y}, the last that "
            f"are whole, since those for {later[-1]:%-d %B} are not."
        ]
    return []


def _method_change(link: Link, months: Months, why: str) -> list[str]:
    """A change of method can move a curve while no price moves, so it is always said."""
    before = [point for point in link.last_curve.values() if point.method in LINKED]
    label = next(iter(months.values())).label
    if not before or before[0].method == label:
        return []
    moves = [
        price.value - Fraction(link.last_curve[m].value)
        for m, price in months.items()
        if m in link.last_curve
    ]
    largest = rounded(max(moves, key=abs, default=Fraction(0)), link.given.recipe.rules.places)
    return [
        f"The method changed from {before[0].method} to {label}, since {why}. "
        f"The largest move in a month is {largest:+}."
    ]
