"""Fuel surcharges, rail rates with surcharge, and the on-time index."""

import math
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from msgspec import Struct, convert

from assessments.core.calendars import DAY
from assessments.core.derived.averages import cited_mean
from assessments.core.derived.method import Given, Settings, method
from assessments.core.money import grouped, mean, rounded
from assessments.core.outcome import Figure
from assessments.core.periods import Period
from assessments.core.reading import Missing, Point, cite

CENTS = "¢/car-mile"
# A weekly price comes a day late after a holiday.
_LONGEST_DIESEL_GAP = 8


class Terms(Struct, frozen=True):
    """A surcharge programme: nothing below the threshold, then the base and a cent a step."""

    threshold: Decimal
    step: Decimal
    base: int
    round_up: bool

    def cents(self, diesel: Decimal) -> int:
        """From 1.999 in steps of 0.04, rounded up, diesel at 3.727 gives 44."""
        if diesel < self.threshold:
            return 0
        steps = Fraction(diesel - self.threshold) / Fraction(self.step)
        return self.base + (math.ceil(steps) if self.round_up else math.floor(steps))


class ByProgramme(Settings, frozen=True):
    programme: str


class ByCarrier(Settings, frozen=True):
    carrier: str


class OnTime(ByCarrier, frozen=True):
    least_shippers: int = 3


@method("surcharge", {"diesel": "$/gal"}, CENTS, ByProgramme, reach=65)
def surcharge(given: Given[ByProgramme]) -> list[Figure]:
    """Next month's fuel surcharge: the carrier's announced figure, or else its programme's terms
    on the mean diesel price of the month two before the one charged."""
    charged, name = Period.containing(given.day, offset=1), given.settings.programme
    programme = given.reader.fact(f"programme:{name}")
    if programme["announced"] is not None:
        return [given.figure(programme["announced"], "As the carrier announced", charged.label)]
    if programme["terms"] is None:
        raise Missing(
            name, f"The {name} programme has no terms or announced figure for {charged.label}"
        )
    terms = convert(programme["terms"], Terms)
    weeks = _whole_month(given, Period.containing(given.day, offset=-1))
    diesel = rounded(mean(week.value for week in weeks), 3)
    how = f"{terms.base} + ({diesel} − {terms.threshold}) / {terms.step}, rounded {'up' if terms.round_up else 'down'}"
    if diesel < terms.threshold:
        how = f"nothing is charged under {terms.threshold}"
    return [
        given.figure(
            terms.cents(diesel), f"Diesel is {cited_mean(weeks)} = {diesel}; {how}", charged.label
        )
    ]


def _whole_month(given: Given[ByProgramme], month: Period) -> list[Point]:
    """A month that is only partly imported would give a wrong surcharge without a sign.

    A whole week without a price at either end is a gap, unless the day just beyond has one.
    """
    ref, span = given.recipe.inputs["diesel"], Period(month.first - DAY, month.last + DAY)
    weeks = given.reader.between(ref, span)
    days = [span.first - DAY, *(week.date for week in weeks), span.last + DAY]
    for earlier, later in pairwise(days):
        if (later - earlier).days > _LONGEST_DIESEL_GAP:
            first, last = max(earlier + DAY, month.first), min(later - DAY, month.last)
            raise Missing(ref.code, f"{ref.code} has no value from {first} to {last}")
    return [week for week in weeks if month.first <= week.date <= month.last]


@method("rail-with-surcharge", {"base": "$/st", "surcharge": CENTS}, "$/st", ByCarrier)
def with_surcharge(given: Given[ByCarrier]) -> list[Figure]:
    """This month's base rate, plus the route's miles times next month's surcharge over the tons
    in a car.

    27.50, 400 miles, 53 cents and 105 tons give 29.52.
    """
    base, cents = given.latest("base"), given.reader.today(given.recipe.inputs["surcharge"])
    miles = Decimal(given.reader.fact(f"route:{base.code}")["miles"])
    tons = Decimal(given.reader.fact(f"carrier:{given.settings.carrier}")["tons"])
    rate = Fraction(base.value) + Fraction(miles * cents.value) / 100 / Fraction(tons)
    return [
        given.figure(
            rate, f"{cite(base)} + {grouped(miles)} miles × {cite(cents)}¢ / {grouped(tons)} tons"
        )
    ]


@method("on-time", {}, "index", OnTime)
def on_time(given: Given[OnTime]) -> list[Figure]:
    """The mean of shippers' ratings of a railroad over the quarter, from 1 (worst) to 5, one
    rating a shipper."""
    carrier, least = given.settings.carrier, given.settings.least_shippers
    ratings = [Decimal(rating) for rating in given.reader.fact(f"ratings:{carrier}").values()]
    if len(ratings) < max(least, 1):
        raise Missing(
            "ratings", f"{len(ratings)} shipper(s) rated {carrier} this quarter; it takes {least}"
        )
    quarter = Period.containing(given.day, "quarter").label
    return [given.figure(mean(ratings), f"The mean of {len(ratings)} shippers' ratings", quarter)]
