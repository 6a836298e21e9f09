"""A mean of prices. The ledger's averages are made by this, and so is every mean that is shown."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from assessments.core.money import mean, rounded
from assessments.core.reading import Point


def exact_mean(points: Sequence[Point]) -> Fraction:
    """For a formula, which rounds only once."""
    return mean(point.value for point in points)


def mean_of(points: Sequence[Point], places: int) -> Decimal:
    """28.00, 28.25, 29.50 and 29.75 give 28.88."""
    return rounded(exact_mean(points), places)
