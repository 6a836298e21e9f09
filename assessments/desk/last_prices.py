"""What the safeguards hold a price against: its last, or a later one that is signed."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from datetime import date
from decimal import Decimal

from assessments.access.sql import fetch, id_array
from assessments.core.calendars import DAY
from assessments.desk.models import Assessment
from assessments.ledger.releases import Entry
from assessments.ledger.standing import last_dated

# A series' id, and a period.
Key = tuple[int, str]
Rows = Mapping[date, Mapping[Key, Assessment]]
State = Assessment.State

# Longer than a quarterly market goes between two prices.
_SIGNED_WITHIN = DAY * 100
_SIGNED = """
    SELECT k.id, k.period, a.date, a.value FROM unnest(%s::bigint[], %s::text[]) AS k(id, period),
    LATERAL (SELECT date, state, value FROM desk_assessment
        WHERE series_id = k.id AND period = k.period AND date < %s AND date >= %s
            AND state IN ('signed', 'published')
        ORDER BY date DESC LIMIT 1) AS a
    WHERE a.state = 'signed'
        -- Tested once. It spares a run of drafts from being searched series by series.
        AND EXISTS (SELECT FROM desk_assessment WHERE state = 'signed' AND date < %s AND date >= %s)
"""


class LastPrices:
    """Days that are signed in turn and published later are reviewed as they would have been had
    each gone out at once."""

    def __init__(
        self, keys: Mapping[date, Collection[Key]], curves: Collection[int], rows: Rows
    ) -> None:
        """`rows` are all the assessments from the first day to the last. They may change."""
        self._keys, self._curves, self._rows = keys, curves, rows
        self._standing = last_dated([(*key, day) for day, listed in keys.items() for key in listed])
        self._released: dict[Key, tuple[date, Decimal]] = {}
        self._signed: dict[Key, tuple[date, Decimal | None]] = {}
        if assessed := {key for listed in keys.values() for key in listed if key[0] not in curves}:
            ids, periods = zip(*assessed, strict=True)
            before = (min(keys), min(keys) - _SIGNED_WITHIN)
            found = fetch(_SIGNED, id_array(ids), list(periods), *before, *before)
            self._signed = {(pk, period): (day, value) for pk, period, day, value in found}

    def add(self, entries: Iterable[Entry]) -> None:
        """Prices that have been released since the ledger was read, oldest day first."""
        for each in entries:
            if each.value is not None:
                self._released[each.market.id, each.period] = (each.date, each.value)

    def on(self, day: date) -> dict[int, dict[str, Decimal]]:
        """By series id and period."""
        found: dict[int, dict[str, Decimal]] = defaultdict(dict)
        earlier = sorted((each for each in self._rows if each < day), reverse=True)
        for key in self._keys[day]:
            value = None if key[0] in self._curves else self._unpublished(key, day, earlier)
            if value is None:
                known = (self._standing.get((*key, day)), self._released.get(key))
                _, value = max(filter(None, known), default=(day, None))
            if value is not None:
                found[key[0]][key[1]] = value
        return found

    def _unpublished(self, key: Key, day: date, earlier: list[date]) -> Decimal | None:
        """The last signed price, unless a later one is out."""
        last, value = self._signed.get(key, (day, None))
        for each in earlier:
            row = self._rows[each].get(key)
            if row and row.state in (State.SIGNED, State.PUBLISHED):
                last, value = each, row.value if row.state == State.SIGNED else None
                break
        return value if day - last <= _SIGNED_WITHIN else None
