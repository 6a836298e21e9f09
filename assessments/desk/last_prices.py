"""What the safeguards hold a price against: its last, or a later one that is signed."""

from collections.abc import Collection
from datetime import date
from decimal import Decimal

from django.db import connection

from assessments.core.calendars import DAY
from assessments.ledger.standing import last_standing

# Longer than a quarterly market goes between two prices.
_SIGNED_WITHIN = DAY * 100
_SIGNED = """
    SELECT k.id, k.period, a.value FROM unnest(%s::bigint[], %s::text[]) AS k(id, period),
    LATERAL (SELECT state, value FROM desk_assessment
        WHERE series_id = k.id AND period = k.period AND date < %s AND date >= %s
            AND state IN ('signed', 'published')
        ORDER BY date DESC LIMIT 1) AS a
    WHERE a.state = 'signed' AND a.value IS NOT NULL
        -- Tested once. It spares a run of drafts from being searched series by series.
        AND EXISTS (SELECT FROM desk_assessment WHERE state = 'signed' AND date < %s AND date >= %s)
"""


def held_against(
    keys: Collection[tuple[int, str]], curves: Collection[int], day: date
) -> dict[int, dict[str, Decimal]]:
    """By series id and period. Days that are signed in turn and published later are thus
    reviewed as they would have been had each gone out at once."""
    found = last_standing(keys, day)
    if assessed := [key for key in keys if key[0] not in curves]:
        ids, periods = map(list, zip(*assessed, strict=True))
        with connection.cursor() as cursor:
            cursor.execute(_SIGNED, [ids, periods, *(day, day - _SIGNED_WITHIN) * 2])
            for series_id, period, value in cursor.fetchall():
                found[series_id][period] = value
    return found
