"""Find the prices that the ledger, as it now stands, would give differently."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date

from django.db.models import Q

from assessments.catalogue.markets import Market, catalogue
from assessments.core import evidence as frozen
from assessments.core.book import Book
from assessments.core.evidence import Evidence
from assessments.core.reading import Reads, Void
from assessments.desk import derived
from assessments.governance.cascade import Cascade
from assessments.governance.models import Correction
from assessments.governance.redoing import (
    Change,
    changes_between,
    is_by_hand,
    made_together,
    remade,
)
from assessments.ledger import prices
from assessments.ledger.models import NotAssessed, Price, Trace
from assessments.ledger.shelf import LedgerShelf


@dataclass
class Difference:
    market: Market
    # Every row that the computation gives, moved or not.
    changes: list[Change]
    record: Evidence
    was_read: Reads
    # Given by hand, and its inputs have changed since.
    by_hand: bool = False

    def __str__(self) -> str:
        old, new = self.first.old, self.first.new
        was = (
            f"is {old.value}"
            if old.value is not None
            else "is withdrawn"
            if old.pk
            else "was not assessed"
        )
        more = sum(each.moves for each in self.changes) - 1
        return (
            f"{old} {was}, and the ledger now gives {'no price' if new.value is None else new.value}."
            + f" So with {more} more of its contracts." * bool(more)
        )

    @property
    def first(self) -> Change:
        return next(each for each in self.changes if each.moves)

    def causes(self) -> list[Price]:
        """The inputs that have come or changed since it was made, the earliest first."""
        known, since = self.market.catalogue, self.first.old.release_id
        before = _values(self.was_read)
        keys = [
            Q(series=known[p.code].id, date=p.date, period=p.period, revision=p.revision)
            for p in self.record.reads.every_point()
            if (p.code, p.date, p.period, p.value) not in before
        ]
        if not keys or self.by_hand:
            return []
        found = Price.objects.filter(Q(*keys, _connector=Q.OR)).select_related("release")
        if since is None:
            declared = NotAssessed.objects.get(series=self.market.id, date=self.first.old.date)
            return list(found.filter(published_at__gt=declared.declared_at).order_by("id"))
        return list(found.filter(release__gt=since).order_by("id"))

    def remedy(self) -> Correction:
        """Unsaved. One late input is followed to all of its prices at once, by one correction."""
        if causes := self.causes():
            return Correction(price=causes[0], way=Correction.Way.FOLLOW, cause="clerical")
        return Correction.of(self.first.old, way=Correction.Way.RECOMPUTE, cause="calculation")

    def was_declined(self) -> bool:
        return self.remedy().alike().filter(state=Correction.State.DECLINED).exists()


def differences(
    first: date = date.min,
    last: date = date.max,
    among: Collection[int] | None = None,
    cascade: Cascade | None = None,
) -> Iterator[Difference]:
    """A day at a time, and perhaps only `among` some series' ids.

    Dated data is taken as each price recorded it. A price whose input is now awaited or doubtful
    is passed over, since the ledger does not yet say what it should be.
    """
    cascade = cascade or Cascade(catalogue())
    known, span = cascade.known, {"date__range": (first, last)}
    markets = [m for m in known.markets if among is None or m.id in among]
    made = Trace.objects.filter(version__in=[v.pk for m in markets for v in m.versions], **span)
    void = NotAssessed.objects.filter(declared_by=None, series__in=[m.id for m in markets], **span)
    for day in sorted(made.values_list("date", flat=True).union(void.values_list("date"))):
        rows: dict[Market, list[Price]] = defaultdict(list)
        stored = list(prices.in_force(markets, day, day))
        traces = Trace.objects.filter(pk__in={row.trace_id for row in stored}).exclude(
            uses=[], version__series__kind="assessed"
        )
        reading = traces.in_bulk()
        for row in stored:
            row.trace, row.series = reading.get(row.trace_id), known.by_id[row.series_id].series
            rows[known.by_id[row.series_id]].append(row)
        unmade = [known.by_id[pk] for pk in void.filter(date=day).values_list("series", flat=True)]
        unmade = [market for market in unmade if market not in rows and market.is_due(day)]
        read = [m for m in rows if m.version_on(day) and any(row.trace for row in rows[m])]
        book = LedgerShelf(known, unadopted=True).book()
        book.load(derived.spans_read(known, day, read + unmade))
        for market in read:
            yield from _of_published(cascade, market, rows[market], book)
        for market in unmade:
            record, _ = cascade.make(market, day, book)
            if entries := cascade.entries(market, day, record, []):
                yield Difference(market, changes_between([], entries, ()), record, Reads())


def _of_published(
    cascade: Cascade, market: Market, current: list[Price], book: Book
) -> Iterator[Difference]:
    given = [
        (row.trace, [row])
        for row in current
        if market.kind == "derived" and row.trace and row.value is not None and is_by_hand(row)
    ]
    for trace, rows in (*made_together(market, current), *given):
        old = frozen.decode(trace.evidence)
        record, held = remade(market, trace.date, old, book, rows[0].period)
        if held and not isinstance(held, Void):
            continue
        if not trace.uses and _values(record.reads) == _values(old.reads):
            continue
        figures = record.figures(rows[0].period)
        taken = {row.period for row in current}
        now = {each.period: (each.value, each.low, each.high) for each in figures}
        was = {row.period: (row.value, row.low, row.high) for row in rows}
        if now.keys() <= taken and all(now.get(key, (None,) * 3) == was[key] for key in was):
            continue
        record.horizon = cascade.newest
        changes = changes_between(rows, cascade.revised(market, record, rows, trace), taken)
        yield Difference(market, changes, record, old.reads, by_hand=not trace.uses)


def _values(reads: Reads) -> set[tuple[object, ...]]:
    return {(p.code, p.date, p.period, p.value) for p in reads.every_point()}
