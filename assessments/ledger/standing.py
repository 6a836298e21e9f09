"""Each contract's last price, for the safeguards."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from decimal import Decimal

from assessments.access.sql import fetch, id_array, time_array

_LAST = """
    SELECT k.id, k.period, k.day, p.date, p.value
    FROM unnest(%s::bigint[], %s::text[], %s::date[]) AS k(id, period, day),
    LATERAL (SELECT date, value FROM (
        SELECT DISTINCT ON (date) date, value FROM ledger_price
        WHERE series_id = k.id AND period = k.period COLLATE "C" AND date < k.day
        ORDER BY date DESC, revision DESC
    ) AS in_force WHERE value IS NOT NULL ORDER BY date DESC LIMIT 1) AS p
"""


def last_dated(
    keys: Collection[tuple[int, str, date]],
) -> dict[tuple[int, str, date], tuple[date, Decimal]]:
    """By series id, period and day, the last price before that day that is not withdrawn."""
    if not keys:
        return {}
    ids, periods, days = zip(*keys, strict=True)
    found = fetch(_LAST, id_array(ids), list(periods), time_array(days))
    return {(pk, period, day): (last, value) for pk, period, day, last, value in found}


def last_standing(keys: Collection[tuple[int, str]], day: date) -> dict[int, dict[str, Decimal]]:
    """Those prices' values for one day, by series id and period."""
    found: dict[int, dict[str, Decimal]] = defaultdict(dict)
    for (pk, period, _), (_, value) in last_dated([(*key, day) for key in keys]).items():
        found[pk][period] = value
    return found
