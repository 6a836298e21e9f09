"""Each contract's last few prices."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from decimal import Decimal

from django.db import connection

_RECENT = """
    SELECT k.id, k.period, p.value FROM unnest(%s::bigint[], %s::text[]) AS k(id, period),
    LATERAL (SELECT date, value FROM (
        SELECT DISTINCT ON (date) date, value FROM ledger_price
        WHERE series_id = k.id AND period = k.period COLLATE "C" AND date < %s
        ORDER BY date DESC, revision DESC
    ) AS in_force WHERE value IS NOT NULL ORDER BY date DESC LIMIT %s) AS p ORDER BY p.date
"""
Key = tuple[int, str]


def recent_prices(keys: Collection[Key], day: date, count: int) -> dict[Key, list[Decimal]]:
    """By series id and period, those before the day that are not withdrawn, oldest first."""
    found: dict[Key, list[Decimal]] = defaultdict(list)
    with connection.cursor() as cursor:
        cursor.execute(_RECENT, [[pk for pk, _ in keys], [each for _, each in keys], day, count])
        for series_id, period, value in cursor.fetchall():
            found[series_id, period].append(value)
    return found
