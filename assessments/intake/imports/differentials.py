"""A deal's price is an outright one, unless it names the price that it is a differential to."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any


def check_differentials(
    values: Mapping[str, Sequence[Any]],
    rows: Iterable[int],
    reject: Callable[[int, str, str], None],
) -> None:
    for index in rows:
        market, price = values["market"][index], values["price"][index]
        kind, base, period = (
            values[name][index] if name in values else None
            for name in ("kind", "relative_to", "relative_period")
        )
        if base is None:
            if kind == "relative" or period:
                reject(index, "relative_to", "name the market that the price is a differential to")
            elif price <= 0 and not market.series.may_be_negative:
                reject(index, "price", "it must be above zero")
        elif base.unit != market.unit:
            reject(index, "relative_to", f"{base} is in {base.unit}, and {market} in {market.unit}")
        elif base.first_position(values["traded_at"][index].date()):
            if not period or "/" in period:
                reject(index, "relative_period", f"{base} is priced by contract, so name one")
        elif period:
            reject(index, "relative_period", f"{base} is a spot price, so has no contract")
        elif base is market:
            reject(index, "relative_to", "a price cannot be a differential to itself")
