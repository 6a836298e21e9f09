"""Follow a changed or late price to everything that was made from it, or without it."""

import heapq
from collections import defaultdict
from collections.abc import Collection
from copy import copy
from datetime import date

from assessments.catalogue.graph import ranks
from assessments.catalogue.kinship import kinship
from assessments.catalogue.markets import Catalogue, Market
from assessments.core import evidence as frozen
from assessments.core.book import Book
from assessments.core.calendars import DAY
from assessments.core.evidence import Evidence
from assessments.core.outcome import Outcome
from assessments.core.reading import Held
from assessments.core.rolls import SPOT, Contract
from assessments.desk import derived
from assessments.desk.entries import entries_of, nameable_companies
from assessments.governance.redoing import (
    Change,
    changes_between,
    made_together,
    redone,
    remade,
    revisions_of,
    with_quarters,
    withdrawals,
)
from assessments.ledger.models import NotAssessed, Price, Trace
from assessments.ledger.prices import Horizon, newest_release
from assessments.ledger.releases import Entry, use_key
from assessments.ledger.shelf import LedgerShelf

__all__ = ["Cascade", "Change", "Key", "redone", "revisions_of", "withdrawals"]

Key = tuple[str, date, str]
# No price waits for, or goes without, an input much older than a quarter.
REACH = DAY * 100


class Cascade:
    """Nothing here writes a price. Each one is redone on the ledger as it knew it, corrected."""

    def __init__(self, known: Catalogue) -> None:
        self.known, self.nameable = known, nameable_companies()
        self.newest = newest_release()
        self.changes: dict[Key, Change] = {}
        self.cautions: list[str] = []
        self._corrections = Horizon.corrected(0).corrections
        self._books: dict[tuple[int, bool], Book] = {}
        self._facts: dict[str, object] = {}
        self._fixed: set[Key] = set()
        self._dirty: set[str] = set()
        # What the prices made here read, since no stored trace says so yet.
        self._readers: dict[str, set[tuple[str, date]]] = defaultdict(set)
        self._searched: set[date] = set()
        self._queue: list[tuple[date, int, str]] = []
        self._queued: set[tuple[str, date]] = set()

    def book_for(self, release: int, *, unadopted: bool = False) -> Book:
        if (release, unadopted) not in self._books:
            horizon = Horizon(release, self._corrections)
            shelf = LedgerShelf(self.known, horizon, unadopted=unadopted)
            shelf.cache = self._facts
            book = self._books[release, unadopted] = shelf.book()
            _put(book, self.changes.values())
        return self._books[release, unadopted]

    def as_it_stands(self) -> Book:
        """With the revised outside values that await a correction."""
        return self.book_for(self.newest, unadopted=True)

    def follow(self, changes: list[Change]) -> list[Change]:
        """The given changes, then all that they lead to, by date and in graph order."""
        self._fixed = {_key(each.new) for each in changes if not _reads_prices(each.new)}
        self._take(changes)
        while self._queue:
            day, _, code = heapq.heappop(self._queue)
            self._queued.remove((code, day))
            self._take(self._redo(self.known[code], day))
        return list(self.changes.values())

    def differences(
        self, rows: list[Price], entries: list[Entry], taken: Collection[str] | None = None
    ) -> list[Change]:
        """With `taken`, the day's periods that have rows, an entry for any other comes late."""
        taken = {entry.period for entry in entries} if taken is None else taken
        return [
            change
            for change in changes_between(rows, entries, taken)
            if _key(change.new) in self.changes or _differs(change.old, change.new)
        ]

    def entries(
        self, market: Market, day: date, record: Evidence, rows: list[Price]
    ) -> list[Entry]:
        contract = Contract(rows[0].period, rows[0].position) if market.kind == "assessed" else SPOT
        return entries_of(market, day, record, contract, self.nameable)

    def revised(
        self, market: Market, record: Evidence, rows: list[Price], trace: Trace
    ) -> list[Entry]:
        """What a redone record gives for these rows. Any that it no longer prices is withdrawn."""
        entries = self.entries(market, trace.date, record, rows)
        entries += withdrawals(market, rows, entries, trace)
        for entry in entries[:1] + entries[-1:]:
            if entry.trace:
                # It keeps its old links, so that a withdrawn input's return reaches it too.
                entry.trace.uses = sorted({*entry.trace.uses, *trace.uses})
        return entries

    def make(self, market: Market, day: date, book: Book) -> tuple[Evidence, Held | None]:
        """A derived price that was not assessed for want of an input."""
        book.load(derived.spans_read(self.known, day, [market]))
        return remade(market, day, Evidence(outcome=Outcome(rung="derived")), book, "")

    def _take(self, changes: list[Change]) -> None:
        # Redoing a price to the same end twice is no news to those made from it.
        changes = [each for each in changes if not self._is_known(each.new)]
        if not changes:
            return
        self.changes.update({_key(change.new): change for change in changes})
        for book in self._books.values():
            _put(book, changes)
        for entry in {each.new.trace: each.new for each in changes}.values():
            for used in entry.trace.uses if entry.trace else ():
                self._readers[used].add((entry.market.code, entry.date))
        keys = {use_key(change.new.market.code, change.new.date) for change in changes}
        self._dirty |= keys
        readers = Trace.objects.filter(uses__overlap=list(keys))
        for series_id, day in set(readers.values_list("version__series_id", "date")):
            self._enqueue(self.known.by_id[series_id].code, day)
        for code, day in {task for key in keys for task in self._readers[key]}:
            self._enqueue(code, day)
        late = (each.new for each in changes if each.old.value is None)
        for code, day in {(new.market.code, new.date) for new in late if new.value is not None}:
            self._find_those_without(code, day)

    def _is_known(self, entry: Entry) -> bool:
        last = self.changes.get(_key(entry))
        if last is None or _said(last.new) != _said(entry):
            return False
        last.new.trace = entry.trace
        return True

    def _find_those_without(self, code: str, day: date) -> None:
        """A price that was never made has no trace, and the first edition's say nothing of gaps."""
        span = (day, day + REACH)
        if day not in self._searched:
            self._searched.add(day)
            void = NotAssessed.objects.filter(declared_by=None, date__range=span)
            for each in void.values_list("series__code", "date"):
                self._enqueue(*each)
        reading = [v for x in kinship(self.known).readers[code] for v in self.known[x].versions]
        if written := {each.series_id for each in reading if each.method == "formula"}:
            # A formula's mean can be of days far from its own, or after it.
            void = NotAssessed.objects.filter(declared_by=None, series_id__in=written)
            for each in void.values_list("series__code", "date"):
                self._enqueue(*each)
        versions = [each.pk for each in reading]
        silent = Trace.objects.filter(version__in=versions, date__range=span).exclude(
            evidence__contains='"edition":'
        )
        for each in set(silent.values_list("version__series__code", "date")) if versions else ():
            self._enqueue(*each)

    def _enqueue(self, code: str, day: date) -> None:
        if (code, day) not in self._queued:
            self._queued.add((code, day))
            heapq.heappush(self._queue, (day, ranks(self.known)[code], code))

    def _redo(self, market: Market, day: date) -> list[Change]:
        current, first_release = revisions_of(market, day)
        if not current:
            return self._first(market, day)
        traces = Trace.objects.in_bulk({row.trace_id for row in current})
        for row in current:
            row.trace = traces.get(row.trace_id)
        free = [row for row in current if (market.code, day, row.period) not in self._fixed]
        changes = []
        for trace, rows in made_together(market, free):
            # One that this correction has recomputed goes on from there.
            pending = self.changes.get((market.code, day, rows[0].period))
            stored = pending.new.trace if pending and pending.new.trace else trace
            old = frozen.decode(stored.evidence)
            book = self.book_for(old.horizon or min(first_release[row.period] for row in rows))
            book.load(derived.spans_read(self.known, day, [market]))
            entries = self.revised(
                market, redone(market, day, old, book, rows[0].period), rows, trace
            )
            if any(entry.trace and self._dirty.intersection(entry.trace.uses) for entry in entries):
                by_hand = [self._as_corrected(market, row) for row in current if row not in rows]
                own = with_quarters(market, by_hand, entries) if market.kind == "curve" else []
                rows += [row for row in current if row.period in {each.period for each in own}]
                changes += self.differences(rows, entries + own, first_release)
        return changes

    def _as_corrected(self, market: Market, row: Price) -> Price:
        if pending := self.changes.get((market.code, row.date, row.period)):
            row = copy(row)
            row.value = pending.new.value
        return row

    def _first(self, market: Market, day: date) -> list[Change]:
        if market.kind != "derived" or not market.is_due(day):
            return []
        record, held = self.make(market, day, self.book_for(self.newest))
        if held:
            # A coal mix is no edge of the graph, so its coal may be yet to come.
            self._readers[use_key(held.code, day)].add((market.code, day))
        return self.differences([], self.entries(market, day, record, []), ())


def _key(entry: Entry) -> Key:
    return (entry.market.code, entry.date, entry.period)


def _reads_prices(entry: Entry) -> bool:
    return bool(entry.trace and entry.trace.uses)


def _put(book: Book, changes: Collection[Change]) -> None:
    derived.put(book, (change.new for change in changes))
    book.watch.vouch_for((*_key(each.new), each.new.revision) for each in changes)


def _said(entry: Entry) -> tuple[object, ...]:
    return (entry.value, entry.low, entry.high, entry.method, entry.explanation)


def _differs(old: Price, new: Entry) -> bool:
    said = [
        [(each.explanation or {}).get(name) for name in ("since", "carried", "lacked")]
        for each in (old, new)
    ]
    # One that now rests on another price must be linked to it, even at the same value.
    relinked = new.market.kind != "curve" and bool(
        old.trace and new.trace and set(new.trace.uses) - set(old.trace.uses)
    )
    before, after = ((each.value, each.low, each.high, each.method) for each in (old, new))
    return before != after or relinked or (said[0] != said[1] and new.value is not None)
