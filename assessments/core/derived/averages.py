"""Averages, settlement indexes and joint indexes."""

from datetime import date

from assessments.core.derived.method import SAME, Given, Settings, method
from assessments.core.means import mean_of
from assessments.core.money import mean
from assessments.core.outcome import Figure
from assessments.core.periods import Period
from assessments.core.reading import Missing, Point, Void, cite
from assessments.core.rules import Ref
from assessments.core.schedule import span_of


def cited_mean(points: list[Point]) -> str:
    return f"({' + '.join(map(cite, points))}) / {len(points)}"


def _mean_of(given: Given[Settings], points: list[Point], period: str) -> list[Figure]:
    if not points:
        code = given.recipe.inputs["of"].code
        raise Void(code, f"{code} has no price in the period")
    return [given.figure(mean_of(points, given.recipe.rules.places), cited_mean(points), period)]


@method("average", {"of": SAME})
def average(given: Given[Settings]) -> list[Figure]:
    """The plain mean of the prices published in the week, month or quarter.

    28.00, 28.25, 29.50 and 29.75 give 28.88.
    """
    frequency = given.recipe.frequency
    span = span_of(given.day, frequency, given.recipe.rules.week_starts)
    points = given.reader.between(given.recipe.inputs["of"], span)
    return _mean_of(given, points, "" if frequency == "weekly" else span.label)


@method("settlement", {"of": SAME}, reach=40)
def settlement(given: Given[Settings]) -> list[Figure]:
    """The mean of the prompt contract's prices over its trading month.

    It follows the contract, not the position, so a change of strip cannot mix two contracts.
    """
    ref = given.recipe.inputs["of"]
    trading = given.reader.fact(f"trading-month:{ref.code}")
    span = Period(date.fromisoformat(trading["first"]), date.fromisoformat(trading["last"]))
    position = ref.position or "month-1"
    if not (contract := trading["contracts"].get(position)):
        raise Missing(ref.code, f"{ref.code} has no {position} on {span.last}")
    return _mean_of(given, given.reader.between(ref, span, contract), contract)


@method("joint", {"ours": SAME, "partner": SAME})
def joint(given: Given[Settings]) -> list[Figure]:
    """Our price and a partner publisher's marker of the same date, weighted equally."""
    points = [given.reader.today(given.recipe.inputs[role]) for role in ("ours", "partner")]
    ours, theirs = points
    if (
        ours.position
        and theirs.position
        and ours.period != theirs.period
        and not given.is_first_edition
    ):
        points[1] = given.reader.today(Ref(theirs.code, ours.period))
    return [given.figure(mean(point.value for point in points), cited_mean(points))]
