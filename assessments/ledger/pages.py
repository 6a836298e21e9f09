"""One page of `prices.in_force`, as SQL: the ORM takes longer to write this query than to run it."""

from collections.abc import Iterable
from datetime import date
from typing import Any

from django.db import connection

from assessments.catalogue.markets import Market
from assessments.ledger.prices import Horizon, Row

_CONDITIONS = {
    "first": "date >= %(first)s",
    "last": "date <= %(last)s",
    "period": "period = %(period)s",
    "position": "position = %(position)s",
}


def page(
    markets: Iterable[Market],
    horizon: Horizon,
    size: int,
    *,
    first: date | None = None,
    last: date | None = None,
    period: str | None = None,
    position: str | None = None,
    after: tuple[Any, ...] | None = None,
) -> list[Row]:
    """In key order. `after` is a key: a series' id, a date and a period."""
    given: dict[str, Any] = {"first": first, "last": last, "period": period, "position": position}
    wanted = [
        horizon.sql(),
        *(text for name, text in _CONDITIONS.items() if given[name] is not None),
    ]
    if after:
        wanted.append("(series_id, date, period) > (%(id)s, %(day)s, %(of)s)")
        given |= dict(zip(("id", "day", "of"), after, strict=True))
    if not (ids := ",".join(str(int(market.id)) for market in markets)):
        return []
    with connection.cursor() as cursor:
        cursor.execute(
            f"""SELECT {", ".join(Row._fields)} FROM ledger_price AS p
            WHERE series_id IN ({ids}) AND {" AND ".join(wanted)} AND NOT EXISTS (
                SELECT FROM ledger_price WHERE (series_id, date, period) = (p.series_id, p.date, p.period)
                AND revision > p.revision AND revision > 0 AND {horizon.sql()})
            ORDER BY series_id, date, period LIMIT {int(size)}""",
            given,
        )
        return list(map(Row._make, cursor.fetchall()))
