"""Exact arithmetic, and the one place that rounds.

Means are kept as fractions: a third held as a decimal can turn an exact half cent into
0.4999…, which would then round the wrong way.
"""

from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from math import lcm

Exact = Decimal | Fraction | int
# A panel's answers repeat from source to source and from day to day, hence the caches here.
_fraction: Callable[[str], Fraction] = lru_cache(maxsize=8192)(Fraction)


def rounded(value: Exact, places: int = 2) -> Decimal:
    """Round half away from zero: 28.875 gives 28.88 and -0.005 gives -0.01."""
    return _rounded(value.as_integer_ratio(), places)


@lru_cache(maxsize=8192)
def _rounded(ratio: tuple[int, int], places: int) -> Decimal:
    top, bottom = ratio
    whole = (2 * abs(top) * 10**places + bottom) // (2 * bottom)
    return Decimal(whole if top >= 0 else -whole).scaleb(-places)


def exactly(value: Decimal) -> Fraction:
    return _fraction(str(value))


def mean(values: Iterable[Exact]) -> Fraction:
    """Added as whole numbers, since a fraction reduces itself at every step."""
    ratios = [value.as_integer_ratio() for value in values]
    common = lcm(*(bottom for _, bottom in ratios))
    return Fraction(sum(top * (common // bottom) for top, bottom in ratios), common * len(ratios))


def percent(value: Exact) -> Fraction:
    return Fraction(value) / 100


def is_beyond(value: Exact, level: Exact, band: Exact) -> bool:
    """Whether a value is over `band` per cent from a level. The band itself passes."""
    # In whole numbers, since a day asks this many thousands of times.
    (a, b), (c, d) = value.as_integer_ratio(), level.as_integer_ratio()
    top, bottom = band.as_integer_ratio()
    return abs(a * d - c * b) * 100 * bottom > abs(c) * b * top


def apart(value: Exact, level: Exact) -> str:
    """How a value stands to a level, for a message: 4.0% above."""
    side = "above" if value > level else "below"
    if not level:
        return side.capitalize()
    return f"{rounded(abs(Fraction(value) / Fraction(level) - 1) * 100, 1):,}% {side}"


def plain(value: Decimal) -> str:
    """Without trailing zeros or an exponent: 5E+4 and 50000.000 both give 50000."""
    return f"{value.normalize():f}"


def grouped(value: Exact) -> str:
    """A quantity for people to read: 50,000 or 0.8."""
    return f"{rounded(value, 4).normalize():,f}"


def working(value: Exact) -> str:
    """A price inside a calculation, with two to four places: 112.50 or 112.3729."""
    return _working(value.as_integer_ratio())


@lru_cache(maxsize=8192)
def _working(ratio: tuple[int, int]) -> str:
    text = f"{_rounded(ratio, 4):f}"
    return text[:-2] + text[-2:].rstrip("0")
