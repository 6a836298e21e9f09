"""Sums, differences and conversions of published prices."""

from collections.abc import Mapping
from fractions import Fraction

from assessments.core.derived.method import SAME, Given, Settings, method
from assessments.core.errors import Refusal
from assessments.core.outcome import Figure
from assessments.core.reading import Missing, Void, cite
from assessments.core.rules import Recipe


@method("sum", {"price": SAME, "plus*": SAME})
def total(given: Given[Settings]) -> list[Figure]:
    """A price plus the cost of moving the coal."""
    points = given.legs("price", *given.roles("plus"))
    return [given.figure(sum(point.value for point in points), " + ".join(map(cite, points)))]


def _paired(recipe: Recipe, units: Mapping[str, str], unit: str) -> None:
    for role in units:
        stem, dash, suffix = role.partition("-")
        partner = f"{'freight' if stem == 'origin' else 'origin'}{dash}{suffix}"
        if partner not in units:
            raise Refusal(f"{role} needs its {partner}.")


@method("lowest-landed", {"origin*": SAME, "freight*": SAME}, check=_paired)
def lowest_landed(given: Given[Settings]) -> list[Figure]:
    """The lowest of several origins' prices, each plus its freight."""
    routes = [
        given.legs(role, role.replace("origin", "freight", 1)) for role in given.roles("origin")
    ]
    terms = "; ".join(f"{cite(coal)} + {cite(freight)}" for coal, freight in routes)
    lowest = min(coal.value + freight.value for coal, freight in routes)
    return [given.figure(lowest, f"lowest of ({terms})")]


@method("in-dollars", {"price": "CNY/t", "rate": "CNY/$"}, gives="$/t")
def in_dollars(given: Given[Settings]) -> list[Figure]:
    """A yuan price divided by the exchange rate."""
    price, rate = given.latest("price"), given.latest("rate")
    if rate.value <= 0:
        raise Missing(rate.code, f"{rate.code} is {rate.value} on {rate.date}, which is no rate")
    return [
        given.figure(Fraction(price.value) / Fraction(rate.value), f"{cite(price)} / {cite(rate)}")
    ]


@method("strip-difference", {"price": SAME, "less": SAME})
def strip_difference(given: Given[Settings]) -> list[Figure]:
    """One strip less another, contract by contract."""
    inputs = given.recipe.inputs
    first, second = (
        {point.period: point for point in given.reader.strip(inputs[role].code)}
        for role in ("price", "less")
    )
    # A strip that is not due today may be from before a roll, so positions are today's.
    figures = [
        given.figure(
            first[period].value - second[period].value,
            f"{cite(first[period])} − {cite(second[period])}",
            period,
            position,
        )
        for period, position in given.reader.fact(f"contracts:{given.recipe.code}")
        if period in first and period in second
    ]
    if not figures:
        raise Void(inputs["less"].code, "The two strips have no contract in common")
    return figures
