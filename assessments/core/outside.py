"""Other people's series: when a value is expected, and when it is too doubtful to price from."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import NamedTuple

from assessments.core.money import apart, is_beyond
from assessments.core.reading import Point


class Terms(NamedTuple):
    """An outside series on one day."""

    # Whether its own calendar is open.
    is_open: bool
    doubt_band: Decimal | None
    may_be_negative: bool


def is_far(value: Decimal, before: Decimal, band: Decimal) -> bool:
    """Nothing can fall by over 100%, so a wider band is a ratio either way: 400% is fivefold."""
    if band >= 100 and value * before >= 0:
        return is_beyond(value, before, band) or is_beyond(before, value, band)
    return is_beyond(value, before, band)


def doubt(
    points: Sequence[Point], terms: Terms, trusted: Callable[[Point], bool], lasts_days: int
) -> str:
    """Why the last of these values of one contract is doubtful; empty if it is not.

    Each is held against the last sound one, so a slip is doubted however often it is made, and the
    return from it is not. A new level that has held for over `lasts_days` is taken as real.
    """
    point = points[-1]
    if point.value <= 0 and not terms.may_be_negative:
        return "" if trusted(point) else "which is not above zero"
    if (band := terms.doubt_band) is None:
        return ""
    # Zero gives no scale to hold the next value against.
    usable = [x for x in points[:-1] if x.value > 0 or (x.value and terms.may_be_negative)]
    if not usable:
        return ""
    sound, moved = usable[0], None
    for each in (*usable[1:], point):
        if is_far(each.value, sound.value, band) and not trusted(each):
            if moved is None or is_far(each.value, moved.value, band):
                moved = each
            if (each.date - moved.date).days <= lasts_days:
                continue
        sound, moved = each, None
    if sound is point:
        return ""
    return f"{apart(point.value, sound.value).lower()} its {sound.value} of {sound.date}"
