"""Make a published price again from other prices. Nothing here writes to the ledger."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

from msgspec.structs import replace

from assessments.catalogue.markets import Market
from assessments.core.book import Book
from assessments.core.evidence import Evidence, decode
from assessments.core.explanation import Judgement
from assessments.core.methods import assess, derive
from assessments.core.money import mean, rounded
from assessments.core.outcome import JUDGEMENT, Outcome
from assessments.core.periods import period_of
from assessments.core.reading import Held, Reader, Reads
from assessments.core.supply import Supply
from assessments.ledger.models import Price, Trace
from assessments.ledger.releases import Entry, NewTrace


@dataclass
class Change:
    """For a price that comes late, `old` is an unsaved row with no value."""

    old: Price
    new: Entry

    @property
    def moves(self) -> bool:
        """If not, the price is revised only because it now rests on other prices."""
        old, new = self.old, self.new
        return (old.value, old.low, old.high) != (new.value, new.low, new.high)


def unpriced(market: Market, day: date, period: str = "", position: str = "") -> Price:
    """Stands for a price that was never published, so that its first revision is 0."""
    method = JUDGEMENT if market.kind == "assessed" else "derived"
    return Price(
        series=market.series, date=day, period=period, position=position, method=method, revision=-1
    )


def revisions_of(market: Market, day: date) -> tuple[list[Price], dict[str, int]]:
    """The day's prices in force, and for each period the release that first published it."""
    every = list(Price.objects.filter(series_id=market.id, date=day).order_by("id"))
    first = {row.period: row.release_id for row in every if row.revision == 0}
    return list({row.period: row for row in every}.values()), first


def made_together(market: Market, rows: list[Price]) -> list[tuple[Trace, list[Price]]]:
    """The rows that one computation gives, with its latest trace.

    A value given by hand uses no price, so it is left out and stays as it was given.
    """
    groups: dict[str, list[Price]] = defaultdict(list)
    for row in rows:
        if row.trace and row.trace.uses:
            groups[row.period if market.kind == "assessed" else ""].append(row)
    return [
        (max((row.trace for row in each if row.trace), key=lambda trace: trace.pk), each)
        for each in groups.values()
    ]


def remade(
    market: Market, day: date, old: Evidence, book: Book, period: str, *, anew: bool = False
) -> tuple[Evidence, Held | None]:
    """The same case and dated facts, on the prices in `book`. With an input gone it has no figure.

    A signed price keeps the edition of the arithmetic that it was signed under, unless `anew`.
    """
    recipe, reads = market.recipe(market.version(day)), Reads(facts=dict(old.reads.facts))
    is_signed = market.kind == "assessed" and old.case is not None
    if is_signed and not anew:
        recipe = recipe.of_edition(old.outcome.edition)
    reader = Reader(day, Supply(book, recipe, day, reads, old.reads), reads)
    held, judgement = None, _carried(market, old.judgement, book, period) if is_signed else None
    try:
        outcome = (
            assess(old.case, recipe, reader, strict=True) if old.case else derive(recipe, reader)
        )
    except Held as cause:
        held, outcome = cause, Outcome(rung="derived", cause=str(cause))
        if is_signed and old.case:
            outcome = assess(old.case, recipe, reader)
    made = Evidence(
        outcome=outcome, case=old.case, judgement=judgement, reads=reads, horizon=old.horizon
    )
    return made, held


def redone(market: Market, day: date, old: Evidence, book: Book, period: str) -> Evidence:
    return remade(market, day, old, book, period)[0]


def changes_between(
    rows: list[Price], entries: list[Entry], taken: Collection[str]
) -> list[Change]:
    """Each entry beside its row. One for a period that is not `taken` by any row comes late."""
    by_period, found = {row.period: row for row in rows}, []
    for new in entries:
        old = by_period.get(new.period)
        if old is None and new.period not in taken:
            old = unpriced(new.market, new.date, new.period, new.position)
        if old:
            new.revision = old.revision + 1
            found.append(Change(old, new))
    return found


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


def is_by_hand(row: Price) -> bool:
    """Given or withdrawn by a correction, and not for what became of its inputs."""
    return bool(row.trace and not row.trace.uses and decode(row.trace.evidence).given)


def with_quarters(market: Market, by_hand: list[Price], entries: list[Entry]) -> list[Entry]:
    """On a curve with a month given by hand, its quarter stays the mean of its months.

    The computed entries for the rows given by hand are taken out of `entries`.
    """
    kept = {row.period: row for row in by_hand}
    entries[:] = [entry for entry in entries if entry.period not in kept]
    values = {entry.period: entry.value for entry in entries} | {
        key: row.value for key, row in kept.items()
    }
    made = []
    for row in by_hand if market.kind == "curve" else ():
        # A quarter that was itself given is alone in its record.
        record = decode(row.trace.evidence) if row.trace else None
        if record is None or len(record.given) < 2 or not row.position.startswith("quarter"):
            continue
        months = [values.get(month.label) for month in period_of(row.period).months()]
        parts = [each for each in months if each is not None]
        value = rounded(mean(parts), market.places) if len(parts) == len(months) else None
        record.given = record.given | {row.period: value}
        trace = NewTrace(market.version(row.date).pk, row.date, [], record.encode())
        said = {"text": "The mean of its months, one of which was set by a correction."}
        made.append(
            Entry(
                market,
                row.date,
                value,
                row.method,
                row.period,
                row.position,
                explanation=said,
                trace=trace,
            )
        )
    return made


def withdrawals(
    market: Market, rows: list[Price], entries: list[Entry], trace: Trace
) -> list[Entry]:
    """An entry with no value for each row that the new entries no longer price."""
    priced = {entry.period for entry in entries}
    gone = [row for row in rows if row.period not in priced]
    record = (
        replace(decode(trace.evidence), given=dict.fromkeys(row.period for row in gone))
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
