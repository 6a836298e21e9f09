"""Write a contract's usual terms as a formula."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from assessments.core.money import plain

# Each as the formula has it, and in words. `n` is the number of publication days.
PERIODS = {
    "month-before": ("mean({x}, month(-1))", "The month before the bill of lading"),
    "month": ("mean({x}, month(0))", "The month of the bill of lading"),
    "quarter-before": ("mean({x}, quarter(-1))", "The quarter before it"),
    "quarter": ("mean({x}, quarter(0))", "Its quarter"),
    "week-before": ("mean({x}, week(-1))", "The week before it"),
    "week": ("mean({x}, week(0))", "Its week"),
    "days-to": ("mean({x}, days({since}, 0))", "So many publication days up to it"),
    "days-around": ("mean({x}, days(-{n}, {n}))", "So many publication days either side of it"),
    "day": ("{x}", "Its own day"),
    "day-before": ("previous({x})", "The last price published before it"),
}
COUNTED = ("days-to", "days-around")
INDEX_NAMES = ("a", "b", "c", "d")
QUALITIES = ("sulphur", "ash", "moisture")
# The names of an exchange rate: a published one, and one that comes with each cargo.
FX, RATE = "fx", "rate"


class Penalty(NamedTuple):
    """`amount` comes off for each `step` over `limit`, pro rata."""

    quality: str
    limit: Decimal
    amount: Decimal
    step: Decimal


@dataclass(frozen=True, kw_only=True)
class Terms:
    # In per cent, by each index's name.
    weights: dict[str, Decimal]
    period: str
    days: int = 0
    premium: Decimal = Decimal(0)
    floor: Decimal | None = None
    cap: Decimal | None = None
    standard_heat: Decimal | None = None
    penalties: list[Penalty] = field(default_factory=list)
    # `FX`, `RATE` or a number; empty to stay in the index's currency.
    rate: str = ""
    rate_divides: bool = False


def formula_of(terms: Terms) -> str:
    """The floor and cap bound the index with its premium; heat, penalties and currency follow."""
    text = " + ".join(
        _read(terms, name) if weight == 100 else f"{plain(weight / 100)} * {_read(terms, name)}"
        for name, weight in terms.weights.items()
    )
    if terms.premium:
        text += f" {'+' if terms.premium > 0 else '-'} {abs(terms.premium):f}"
    is_sum = bool(terms.premium) or len(terms.weights) > 1
    for bound, level in (("max", terms.floor), ("min", terms.cap)):
        if level is not None:
            text, is_sum = f"{bound}({text}, {level:f})", False
    if terms.standard_heat:
        text, is_sum = f"{_whole(text, is_sum)} * cv / {plain(terms.standard_heat)}", False
    for each in terms.penalties:
        text, is_sum = f"{text} - {_penalty(each)}", True
    if terms.rate:
        rate = _read(terms, FX) if terms.rate == FX else terms.rate
        text = f"{_whole(text, is_sum)} {'/' if terms.rate_divides else '*'} {rate}"
    return text


def _read(terms: Terms, name: str) -> str:
    return PERIODS[terms.period][0].format(x=name, n=terms.days, since=1 - terms.days)


def _whole(text: str, is_sum: bool) -> str:
    return f"({text})" if is_sum else text


def _penalty(penalty: Penalty) -> str:
    """0.40 for each 0.1 is 4 for each 1. A quotient that does not end stays a division."""
    over = f"max({penalty.quality} - {penalty.limit:f}, 0)"
    each = (penalty.amount / penalty.step).quantize(Decimal("0.000001"))
    if each * penalty.step == penalty.amount:
        return f"{plain(each)} * {over}"
    return f"{penalty.amount:f} * {over} / {penalty.step:f}"
