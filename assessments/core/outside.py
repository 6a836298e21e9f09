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
    if not before:
        return False
    if band >= 100 and value * before > 0:
        return is_beyond(value, before, band) or is_beyond(before, value, band)
    return is_beyond(value, before, band)


def doubt(
    points: Sequence[Point], terms: Terms, trusted: Callable[[Point], bool], lasts_days: int
) -> str:
    """Why the last of these values of one contract is doubtful; empty if it is not.

    A slip made on two days running is doubted on both, until it is confirmed or `lasts_days` have
    passed. The return to the old level after a single slip is not doubted.
    """
    point = points[-1]
    if point.value <= 0 and not terms.may_be_negative:
        return "" if trusted(point) else "which is not above zero"
    if (band := terms.doubt_band) is None:
        return ""
    usable = [each for each in points if each.value > 0 or terms.may_be_negative]
    for place in reversed(range(1, len(usable))):
        this, before = usable[place], usable[place - 1]
        if (point.date - this.date).days > lasts_days:
            break
        if not is_far(this.value, before.value, band):
            continue
        returned = place > 1 and not is_far(this.value, usable[place - 2].value, band)
        is_over = returned and not trusted(before)
        if (
            is_over
            or any(map(trusted, usable[place:]))
            or not is_far(point.value, before.value, band)
        ):
            break
        return f"{apart(point.value, before.value).lower()} its {before.value} of {before.date}"
    return ""
