from decimal import Decimal
from fractions import Fraction

import pytest

from assessments.core.money import is_beyond


@pytest.mark.parametrize(
    ("value", "level", "band", "beyond"),
    [
        (Decimal("103.00"), 100, 3, False),
        (Decimal("103.01"), 100, 3, True),
        (Decimal("96.99"), Decimal("100.00"), 3, True),
        (Decimal("81.385"), Decimal("79.40"), Decimal("2.5"), False),
        (Decimal("81.3851"), Decimal("79.40"), Decimal("2.5"), True),
        (Fraction(11, 30), Fraction(1, 3), 10, False),
        (Fraction(11, 30), Fraction(1, 3), Decimal("9.99"), True),
        (Decimal("-1.10"), -1, 10, False),
        (Decimal("-0.89"), -1, 10, True),
        (1, -1, 200, False),
        (0, 0, 0, False),
        (Decimal("0.01"), 0, 400, True),
    ],
)
def test_the_band_itself_passes_and_anything_over_it_does_not(value, level, band, beyond):
    assert is_beyond(value, level, band) == beyond
