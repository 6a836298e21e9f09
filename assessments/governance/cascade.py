"""Follow a changed price to everything that was made from it."""

import heapq
from collections import defaultdict
from dataclasses import dataclass
from datetime import date

from msgspec.structs import replace

from assessments.catalogue.graph import ranks
from assessments.catalogue.markets import Catalogue, Market
from assessments.core import evidence as frozen
from assessments.core.book import Book
from assessments.core.evidence import Evidence
from assessments.core.explanation import Judgement
from assessments.core.methods import assess
from assessments.core.outcome import Outcome
from assessments.core.reading import Held, Reader, Reads
from assessments.core.rolls import SPOT, Contract
from assessments.desk import derived
from assessments.desk.entries import entries_of, nameable_companies
from assessments.ledger.models import Price, Trace
from assessments.ledger.prices import Horizon
from assessments.ledger.releases import Entry, NewTrace, use_key
from assessments.ledger.shelf import LedgerShelf

Key = tuple[str, date, str]


@dataclass
class Change:
    old: Price
    new: Entry

    @property
    def moves(self) -> bool:
        """If not, the price is revised only because it now rests on other prices."""
        old, new = self.old, self.new
        return (old.value, old.low, old.high) != (new.value, new.low, new.high)


class Cascade:
    """Nothing here writes a price. Each one is redone on the ledger as it knew it, corrected."""

    def __init__(self, known: Catalogue) -> None:
        self.known, self.nameable = known, nameable_companies()
        self.changes: dict[Key, Change] = {}
        self._corrections = Horizon.corrected(0).corrections
        self._books: dict[int, Book] = {}
        self._facts: dict[str, object] = {}
        self._fixed: set[Key] = set()
        self._dirty: set[str] = set()
        self._queue: list[tuple[date, int, str]] = []

    def book_for(self, release: int) -> Book:
        if release not in self._books:
            shelf = LedgerShelf(self.known, Horizon(release, self._corrections))
            shelf.cache = self._facts
            self._books[release] = shelf.book()
            derived.put(self._books[release], (change.new for change in self.changes.values()))
        return self._books[release]

    def follow(self, changes: list[Change]) -> list[Change]:
        """The given changes, then all that they lead to, by date and in graph order."""
        self._fixed = {self._key(change.new) for change in changes}
        self._take(changes)
        while self._queue:
            day, _, code = heapq.heappop(self._queue)
            self._take(self._redo(self.known[code], day))
        return list(self.changes.values())

    def differences(self, rows: list[Price], entries: list[Entry]) -> list[Change]:
        by_period = {entry.period: entry for entry in entries}
        found = []
        for old in rows:
            if new := by_period.get(old.period):
                new.revision = old.revision + 1
                if self._key(new) in self.changes or _differs(old, new):
                    found.append(Change(old, new))
        return found

    def _key(self, entry: Entry) -> Key:
        return (entry.market.code, entry.date, entry.period)

    def _take(self, changes: list[Change]) -> None:
        if not changes:
            return
        self.changes.update({self._key(change.new): change for change in changes})
        for book in self._books.values():
            derived.put(book, (change.new for change in changes))
        keys = {use_key(change.new.market.code, change.new.date) for change in changes}
        self._dirty |= keys
        readers = Trace.objects.filter(uses__overlap=list(keys)).values_list(
            "version__series_id", "date"
        )
        for series_id, day in set(readers):
            code = self.known.by_id[series_id].code
            if (task := (day, ranks(self.known)[code], code)) not in self._queue:
                heapq.heappush(self._queue, task)

    def _redo(self, market: Market, day: date) -> list[Change]:
        current, first_release = revisions_of(market, day)
        traces = Trace.objects.in_bulk({row.trace_id for row in current})
        # A value given by hand uses nothing, so it stays as it was given.
        groups: dict[str, list[Price]] = defaultdict(list)
        for row in current:
            row.trace = traces.get(row.trace_id)
            if (
                row.trace
                and self._dirty.intersection(row.trace.uses)
                and (market.code, day, row.period) not in self._fixed
            ):
                groups[row.period if market.kind == "assessed" else ""].append(row)
        changes = []
        for rows in groups.values():
            trace = max((row.trace for row in rows if row.trace), key=lambda each: each.pk)
            book = self.book_for(first_release[rows[0].period])
            book.load(derived.spans_read(self.known, day, [market]))
            record = redone(market, day, frozen.decode(trace.evidence), book, rows[0].period)
            entries = self.entries(market, day, record, rows)
            entries += withdrawals(market, rows, entries, trace)
            for entry in entries[:1] + entries[-1:]:
                if entry.trace:
                    # It keeps its old links, so that a withdrawn input's return reaches it too.
                    entry.trace.uses = sorted({*entry.trace.uses, *trace.uses})
            changes += self.differences(rows, entries)
        return changes

    def entries(
        self, market: Market, day: date, record: Evidence, rows: list[Price]
    ) -> list[Entry]:
        contract = Contract(rows[0].period, rows[0].position) if market.kind == "assessed" else SPOT
        return entries_of(market, day, record, contract, self.nameable)


def revisions_of(market: Market, day: date) -> tuple[list[Price], dict[str, int]]:
    """The day's prices in force, and for each period the release that first published it."""
    every = list(Price.objects.filter(series_id=market.id, date=day).order_by("id"))
    first = {row.period: row.release_id for row in every if row.revision == 0}
    return list({row.period: row for row in every}.values()), first


def redone(market: Market, day: date, old: Evidence, book: Book, period: str) -> Evidence:
    """The same case and dated facts, on the prices in `book`. With an input gone it has no figure."""
    reader = Reader(day, book, Reads(facts=dict(old.reads.facts)))
    if market.kind == "assessed" and old.case:
        outcome = assess(old.case, market.recipe(market.version(day)), reader)
        judgement = _carried(market, old.judgement, book, period)
        return Evidence(outcome=outcome, case=old.case, judgement=judgement, reads=reader.reads)
    try:
        return derived.evaluate(market, day, old.case, reader)
    except Held as held:
        return Evidence(outcome=Outcome(rung="derived", cause=str(held)), case=old.case)


def _carried(
    market: Market, judgement: Judgement | None, book: Book, period: str
) -> Judgement | None:
    if judgement is None or judgement.carried_from is None:
        return judgement
    for point in book.before(market.code, judgement.carried_from):
        if (point.date, point.period) == (judgement.carried_from, period):
            same = point.value == judgement.value
            return judgement if same else replace(judgement, value=point.value, low=None, high=None)
    return None


def withdrawals(
    market: Market, rows: list[Price], entries: list[Entry], trace: Trace
) -> list[Entry]:
    """An entry with no value for each row that the new entries no longer price."""
    priced = {entry.period for entry in entries}
    gone = [row for row in rows if row.period not in priced]
    record = (
        replace(frozen.decode(trace.evidence), given=dict.fromkeys(row.period for row in gone))
        if gone
        else None
    )
    kept = NewTrace(trace.version_id, trace.date, trace.uses, record.encode()) if record else None
    text = {"text": "Withdrawn, since a price that it was made from was withdrawn."}
    return [
        Entry(
            market,
            row.date,
            None,
            row.method,
            row.period,
            row.position,
            explanation=text,
            trace=kept,
        )
        for row in gone
    ]


def _differs(old: Price, new: Entry) -> bool:
    since = [(each.explanation or {}).get("since") for each in (old, new)]
    # One that now rests on another price must be linked to it, even at the same value.
    relinked = new.market.kind != "curve" and bool(
        old.trace and new.trace and set(new.trace.uses) - set(old.trace.uses)
    )
    before, after = ((each.value, each.low, each.high, each.method) for each in (old, new))
    return before != after or relinked or (since[0] != since[1] and new.value is not None)
