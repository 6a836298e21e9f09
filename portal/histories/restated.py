"""Price rows in another unit, each beside the figure that was published."""

from decimal import Decimal
from typing import Any

from assessments.ledger.prices import Row
from portal.conversions import Conversion

PUBLISHED = ("published_value", "published_unit")


def text(value: Decimal | None) -> str | None:
    return None if value is None else f"{value:f}"


def restated(row: Row, conversion: Conversion) -> dict[str, Any]:
    """On a day with no exchange rate it has no value, and keeps the published one."""
    market = conversion.market
    figures = {
        name: text(conversion.value(row.date, getattr(row, name)))
        for name in ("value", "low", "high")
    }
    published = dict(zip(PUBLISHED, (text(row.value), market.unit), strict=True))
    return row.public(market) | figures | {"unit": conversion.unit} | published
