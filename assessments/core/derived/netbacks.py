"""Prices worked back from a destination: the Hampton Roads range and the Gulf sulphur discounts."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

from assessments.core.blend import blend
from assessments.core.calendars import DAY, week_start
from assessments.core.components import best_quotes, mean_working
from assessments.core.derived.averages import cited_mean
from assessments.core.derived.method import Given, Settings, method
from assessments.core.eligibility import Line
from assessments.core.inputs import DEAL, QUOTE, Case
from assessments.core.money import grouped, mean, rounded, working
from assessments.core.outcome import Figure, Outcome, Step
from assessments.core.periods import Period
from assessments.core.reading import Missing, Void, cite
from assessments.core.screening import counted
from assessments.core.units import SHORT_TONS_PER_TONNE, so2_per_mmbtu


class Netback(Settings, frozen=True):
    # How many times the gap between the two rail grades is taken off the lower one.
    grade_factor: Decimal = Decimal("1.4")


class Sulphur(Settings, frozen=True):
    """The two sulphur percentages compared, at this heat value."""

    low: Decimal
    high: Decimal
    btu: int

    def __post_init__(self) -> None:
        if self.btu <= 0 or self.high <= self.low:
            raise ValueError("btu must be above zero, and high above low")


def _mean_over(given: Given[Any], role: str, span: Period) -> tuple[Fraction, str]:
    ref = given.recipe.inputs[role]
    points = given.reader.between(ref, span)
    if not points and ref.code in given.reader.reads.lacked:
        raise Void(ref.code, f"{ref.code} was not assessed from {span.first} to {span.last}")
    if not points:
        raise Missing(ref.code, f"{ref.code} has no value from {span.first} to {span.last}")
    return mean(point.value for point in points), cited_mean(points)


@method(
    "netback",
    {"destination": "$/t", "ocean": "$/t", "coal": "$/st", "better": "$/st", "rail": "$/st"},
    "$/t",
    Netback,
)
def netback(given: Given[Netback], lines: list[Line], case: Case) -> Outcome:
    """The blend when there are deals or two-sided quotes. Otherwise the range between a netback
    from the destination and a netforward from the mines, and its midpoint.

    Grades at 70.00 and 75.00 with rail at 29.52 give a netforward of 101.99.
    """
    rules, best = given.recipe.rules, best_quotes(counted(lines, QUOTE))
    deals = counted(lines, DEAL)
    if best or deals:
        outcome = blend(lines, rules)
        if outcome.value is not None:
            ends = list(best or ())
            if not given.is_first_edition:
                ends = [*(ends or (line.price for line in deals)), Fraction(outcome.value)]
            if ends:
                outcome.low, outcome.high = (rounded(end(ends), rules.places) for end in (min, max))
        return outcome
    week, factor = Period(given.day - DAY * 6, given.day), given.settings.grade_factor
    (landed, landed_terms), (ocean, ocean_terms) = (
        _mean_over(given, role, week) for role in ("destination", "ocean")
    )
    (coal, better), rail = given.legs("coal", "better"), given.latest("rail")
    back = landed - ocean
    forward = (
        Fraction(coal.value + rail.value - factor * (better.value - coal.value))
        * SHORT_TONS_PER_TONNE
    )
    forward_terms = (
        f"({cite(coal)} + {cite(rail)} − {factor} × ({cite(better)} − {cite(coal)})) × 1.10231"
    )
    return Outcome(
        rung="netback",
        value=rounded(mean((back, forward)), rules.places),
        low=rounded(min(back, forward), rules.places),
        high=rounded(max(back, forward), rules.places),
        weights={"netback": Decimal("50.00"), "netforward": Decimal("50.00")},
        steps=[
            Step("Netback", f"{landed_terms} − {ocean_terms}", working(back)),
            Step("Netforward", forward_terms, working(forward)),
            Step("Midpoint", mean_working([back, forward]), working(mean((back, forward)))),
        ],
    )


def _per_pound(given: Given[Sulphur], gap: Fraction, terms: str) -> list[Figure]:
    low, high, btu = given.settings.low, given.settings.high, given.settings.btu
    pounds = so2_per_mmbtu(high, btu) - so2_per_mmbtu(low, btu)
    return [
        given.figure(
            gap / pounds, f"({terms}) / (({high}% − {low}%) × 20,000 / {grouped(btu)} Btu/lb)"
        )
    ]


@method(
    "netback-sulphur-discount",
    {"destination": "$/t", "ocean": "$/t", "sour": "$/t"},
    "$/lb SO2",
    Sulphur,
)
def netback_discount(given: Given[Sulphur]) -> list[Figure]:
    """The week's netback for low-sulphur coal less the week's high-sulphur price, per lb of SO2
    per million Btu between them.

    A netback of 96 against 80 gives 4.52.
    """
    week = Period(week_start(given.day, given.recipe.rules.week_starts), given.day)
    (landed, landed_terms), (sour, sour_terms) = (
        _mean_over(given, role, week) for role in ("destination", "sour")
    )
    ocean = given.latest("ocean")
    return _per_pound(
        given,
        landed - Fraction(ocean.value) - sour,
        f"{landed_terms} − {cite(ocean)} − {sour_terms}",
    )


@method("sulphur-discount", {"sweet": "$/t", "sour": "$/t"}, "$/lb SO2", Sulphur)
def discount(given: Given[Sulphur]) -> list[Figure]:
    """The gap between two fuels' prices, per lb of SO2 per million Btu between them.

    Petroleum coke at 75 and 68 gives 2.45.
    """
    sweet, sour = given.legs("sweet", "sour")
    return _per_pound(given, Fraction(sweet.value - sour.value), f"{cite(sweet)} − {cite(sour)}")
