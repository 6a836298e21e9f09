"""Every daily or weekly market gets its averages."""

from collections.abc import Iterator

from assessments.catalogue.markets import Market, catalogue
from assessments.catalogue.standard import Definition, add_group, add_series

_LENGTHS = {"week": "weekly", "month": "monthly", "quarter": "quarterly"}
# Derived prices in these groups are averaged like the assessed ones beside them.
_COAL_PRICES = ("seaborne", "americas", "coking", "swaps")


def add_missing() -> int:
    wanted = [each for market in catalogue().markets for each in _averages_of(market)]
    if wanted:
        add_group("averages", name="Averages", region="Indexes", order=900)
    return add_series(wanted)


def _averages_of(market: Market) -> Iterator[Definition]:
    frequencies = {version.frequency for version in market.versions}
    is_price = market.kind == "assessed" or market.group.code in _COAL_PRICES
    if not is_price or not frequencies & {"daily", "weekly"}:
        return
    for length, frequency in _LENGTHS.items():
        if length != "week" or "daily" in frequencies:
            yield _average(market, length, frequency)


def _average(market: Market, length: str, frequency: str) -> Definition:
    first = market.versions[0]
    return Definition(
        {
            "code": f"{market.code}.avg-{length}"[:100],
            "name": f"{market.name[:170]}, {frequency} average",
            "kind": "derived",
            "group": "averages",
            "unit": market.unit,
            "places": market.places,
            "may_be_negative": market.series.may_be_negative,
            "valid_from": first.valid_from,
            "calendar": market.catalogue.calendars[first.calendar_id].code,
            "clock": first.clock,
            "method": "average",
            "inputs": {"of": market.code},
            "frequency": frequency,
        }
    )
