"""A stretch of days that are locked, read and stored together, and still worked on in order.

Over a long range, waiting for the database costs several times what the arithmetic does.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from operator import attrgetter

from assessments.access.models import Event
from assessments.access.sql import fetch, id_array, insert, time_array
from assessments.access.storage import lock
from assessments.catalogue.markets import Market
from assessments.core.calendars import DAY
from assessments.core.errors import Refusal
from assessments.desk import provisional
from assessments.desk.cases import Reading
from assessments.desk.last_prices import Key
from assessments.desk.models import Assessment
from assessments.desk.sheets import Due, sheets_of
from assessments.desk.stamps import stamps_over

# Few enough that nobody waits longer for a lock than on a full day of the standard catalogue.
MOST_SERIES, LONGEST = 200, DAY * 100
_ROWS = """SELECT * FROM desk_assessment
    WHERE date BETWEEN %s AND %s AND series_id = ANY(%s::bigint[])"""
_SETTLED = """
    SELECT (SELECT true FROM ledger_price WHERE series_id = m.id AND date = m.day LIMIT 1),
        (SELECT true FROM ledger_notassessed
            WHERE series_id = m.id AND date = m.day AND lifted_at IS NULL)
    FROM unnest(%s::date[], %s::bigint[]) WITH ORDINALITY AS m(day, id, place) ORDER BY place
"""
_state = attrgetter(*(f.attname for f in Assessment._meta.concrete_fields if not f.primary_key))


class Stretch:
    """The days stay locked until the transaction ends. Changes wait here for `store`."""

    def __init__(self, due: Due, *, keep: bool = True) -> None:
        """Without `keep`, an assessment that has no row yet is not stored."""
        self.due, self._keep, sheets = due, keep, sheets_of(due)
        self.events: list[Event] = []
        self.rows: dict[date, dict[Key, Assessment]] = defaultdict(dict)
        # The worksheets that have a price in the ledger, and those declared not assessed.
        self.out: set[tuple[date, Market]] = set()
        self.declared: set[tuple[date, Market]] = set()
        if sheets:
            days, ids = [day for day, _ in sheets], id_array(market.id for _, market in sheets)
            lock_days(days)
            for row in Assessment.objects.raw(_ROWS, [min(days), max(days), ids]):
                self.rows[row.date][row.series_id, row.period] = row
            settled = dict(zip(sheets, fetch(_SETTLED, time_array(days), ids), strict=True))
            self.out = {key for key, (is_out, _) in settled.items() if is_out}
            self.declared = {key for key, (_, is_declared) in settled.items() if is_declared}
        self._stored = self._states()
        # Before the inputs, so that one recorded meanwhile leaves its draft looking stale.
        self.stamps = stamps_over(sheets)
        self.reading = Reading(sheets, self.rows)

    def store(self) -> None:
        states = self._states()
        changed = [
            self.rows[day][key]
            for (day, key), state in states.items()
            if state != self._stored.get((day, key))
        ]
        save([row for row in changed if self._keep or row.pk])
        insert(self.events)
        self._stored, self.events = states, []

    def _states(self) -> dict[tuple[date, Key], tuple[object, ...]]:
        return {
            (day, key): _state(row) for day, rows in self.rows.items() for key, row in rows.items()
        }


@contextmanager
def opened(due: Due, *, keep: bool = True) -> Iterator[Stretch]:
    stretch = Stretch(due, keep=keep)
    yield stretch
    stretch.store()


def lock_days(days: Iterable[date]) -> None:
    """In order, and before the ledger, so that two who want the same days cannot deadlock."""
    lock(*(f"desk:{day}" for day in sorted(set(days))))


def save(rows: list[Assessment]) -> None:
    insert(rows, replacing=("series_id", "date", "period"))


def cut(days: Iterable[tuple[date, Sequence[Market]]]) -> Iterator[Due]:
    """A range, oldest day first, as stretches.

    A day with a curve or a netback goes alone, since those read what the days before have stored.
    If a day is refused here, those before it are still given.
    """
    due: dict[date, Sequence[Market]] = {}
    size = 0
    try:
        for day, markets in days:
            alone = any(provisional.reads_prices(market, day) for market in markets)
            weight = MOST_SERIES + 1 if alone else len(markets)
            if due and (size + weight > MOST_SERIES or day - min(due) > LONGEST):
                yield due
                due, size = {}, 0
            due[day], size = markets, size + weight
    except Refusal:
        if due:
            yield due
        raise
    if due:
        yield due
