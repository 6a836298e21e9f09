"""The review's small picture: recent prices on the left, the day's inputs on the right, one scale."""

from dataclasses import dataclass
from decimal import Decimal

from assessments.desk.scrutiny import RECENT, Scrutiny

_HEIGHT, _MARGIN = 40, 4
_TODAY, _INPUTS_FROM, _INPUTS_TO = 92, 104, 136


@dataclass(frozen=True)
class Sketch:
    """In the units of desk/sketch.html."""

    line: str
    level: str
    # Each input's place, and whether it is used.
    dots: list[tuple[str, str, bool]]
    words: str


def sketch(of: Scrutiny) -> Sketch:
    prices, inputs = [*of.recent, of.figure.value], [price for price, _ in of.spread]
    low, high = min(prices + inputs), max(prices + inputs)

    def height(price: Decimal) -> str:
        share = (high - price) / (high - low) if high > low else Decimal("0.5")
        return f"{_MARGIN + share * (_HEIGHT - 2 * _MARGIN):.1f}"

    step = (_TODAY - _MARGIN) / RECENT
    points = (f"{_TODAY - step * back:.1f},{height(x)}" for back, x in enumerate(prices[::-1]))
    gap = (_INPUTS_TO - _INPUTS_FROM) / max(len(inputs), 1)
    said = [
        f"{name} from {min(each).normalize():f} to {max(each).normalize():f}."
        for name, each in (("Recent prices", of.recent), ("Inputs", inputs))
        if each
    ]
    return Sketch(
        " ".join(points),
        height(of.figure.value),
        [
            (f"{_INPUTS_FROM + gap * (index + 0.5):.1f}", height(price), used)
            for index, (price, used) in enumerate(of.spread)
        ],
        " ".join(said) or "No earlier price and no input.",
    )
