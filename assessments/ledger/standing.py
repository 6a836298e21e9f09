"""Each contract's last price, for the safeguards."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from decimal import Decimal

from django.db import connection

_LAST = """
    SELECT k.id, k.period, p.value FROM unnest(%s::bigint[], %s::text[]) AS k(id, period),
    LATERAL (SELECT value FROM (
        SELECT DISTINCT ON (date) date, value FROM ledger_price
        WHERE series_id = k.id AND period = k.period COLLATE "C" AND date < %s
        ORDER BY date DESC, revision DESC
    ) AS in_force WHERE value IS NOT NULL ORDER BY date DESC LIMIT 1) AS p
"""


def last_standing(keys: Collection[tuple[int, str]], day: date) -> dict[int, dict[str, Decimal]]:
    """By series id and period, the last price before the day that is not withdrawn."""
    found: dict[int, dict[str, Decimal]] = defaultdict(dict)
    if keys:
        with connection.cursor() as cursor:
            cursor.execute(_LAST, [[pk for pk, _ in keys], [period for _, period in keys], day])
            for series_id, period, value in cursor.fetchall():
                found[series_id][period] = value
    return found
