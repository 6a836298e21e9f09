"""How closely two price series move together."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from assessments.core.reading import Point

Pair = tuple[Point, Point]


class NoFit(Exception):
    """The message says why there is no correlation."""


def on_shared_dates(ours: Sequence[Point], theirs: Sequence[Point]) -> list[Pair]:
    by_date = {point.date: point for point in theirs}
    return [(point, by_date[point.date]) for point in ours if point.date in by_date]


def r_squared(xs: Sequence[Decimal], ys: Sequence[Decimal], least: int) -> Fraction:
    """The squared correlation of two price levels, exactly."""
    count = len(xs)
    if count < max(least, 2):
        raise NoFit(f"only {count} shared dates, and a fit takes {least}")
    x, y = [Fraction(each) for each in xs], [Fraction(each) for each in ys]

    def covariance(a: list[Fraction], b: list[Fraction]) -> Fraction:
        products = (p * q for p, q in zip(a, b, strict=True))
        return count * sum(products, Fraction(0)) - sum(a, Fraction(0)) * sum(b, Fraction(0))

    spread = covariance(x, x) * covariance(y, y)
    if spread == 0:
        raise NoFit("one of the two prices has not moved")
    return covariance(x, y) ** 2 / spread
