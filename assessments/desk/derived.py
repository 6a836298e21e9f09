"""Publish each derived price whose inputs are out, and record what holds back the rest."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any

from django.db import transaction

from assessments.access.actors import SCHEDULE, Actor
from assessments.access.roles import EDITORS
from assessments.catalogue.graph import input_codes, ranks
from assessments.catalogue.markets import Catalogue, Market, catalogue
from assessments.core import derived as methods
from assessments.core.book import MAX_AGE, Book, Slot
from assessments.core.calendars import DAY, UncoveredYear
from assessments.core.calendars import days as each_day
from assessments.core.derived.written import SOON_AFTER
from assessments.core.evidence import Evidence
from assessments.core.inputs import Case
from assessments.core.methods import assess, derive
from assessments.core.periods import Period, period_of
from assessments.core.reading import Doubtful, Held, Late, Missing, Point, Reader, Void, Waiting
from assessments.core.rolls import SPOT
from assessments.core.schedule import span_of
from assessments.desk import cases
from assessments.desk.drafts import uses_own_inputs
from assessments.desk.entries import entries_of
from assessments.desk.models import Holdup
from assessments.ledger.models import NotAssessed, Price, Release
from assessments.ledger.releases import Entry, hold_ledger, release
from assessments.ledger.shelf import LedgerShelf, carried_in

# Only a formula reads an input much older than a quarter, and it says which days it needs.
_LONGEST_WAIT = DAY * 100
_BATCH_DAYS, _BATCH_PRICES = 100, 2000


@dataclass
class Run:
    entries: list[Entry] = field(default_factory=list)
    void: dict[Market, Held] = field(default_factory=dict)
    # Each held series' code, with what holds it at the root.
    held: dict[str, Held] = field(default_factory=dict)
    release: Release | None = None

    def causes(self) -> list[dict[str, Any]]:
        grouped: dict[str, dict[str, Any]] = {}
        for code, root in self.held.items():
            cause: dict[str, Any] = {"input": root.code, "cause": str(root)}
            cause["missing"] = isinstance(root, Missing)
            if isinstance(root, Late | Doubtful):
                cause |= {"day": str(root.day), "doubtful": isinstance(root, Doubtful)}
            if isinstance(root, Doubtful):
                cause["value"] = str(root.point.value)
            cause = grouped.setdefault(str(root), cause | {"holds": []})
            cause["holds"].append(code)
            if root.span:
                cause["periods"] = sorted({*cause.get("periods", ()), root.span.label})
        return sorted(
            grouped.values(),
            key=lambda each: (not each.get("doubtful"), not each["missing"], -len(each["holds"])),
        )


def publish_derived(*, actor: Actor, day: date, now: datetime) -> Run:
    """A derived price also waits for its own close, or it would take yesterday's outside prices."""
    return publish_days(actor=actor, days=[day], now=now)[day]


@transaction.atomic
def publish_days(
    *, actor: Actor, days: Sequence[date], now: datetime, only: Collection[str] | None = None
) -> dict[date, Run]:
    """These days in order, as one release. With `only`, the desk is told only of means to come."""
    actor.require(EDITORS, "publish")
    hold_ledger()
    known = catalogue()
    due = {
        day: [m for m in markets if m.close(day) <= now]
        for day, markets in outstanding(known, days, only).items()
    }
    book = LedgerShelf(known).book()
    if len(days) > 1:
        book.load(_spans_over(known, due))
    runs = {day: compute(known, day, markets, book) for day, markets in due.items()}
    entries = [entry for run in runs.values() for entry in run.entries]
    made = release(actor=actor, kind=Release.Kind.DERIVED, entries=entries, now=now)
    NotAssessed.objects.bulk_create(
        NotAssessed(series_id=market.id, date=day, reason=str(cause), declared_at=now)
        for day, run in runs.items()
        for market, cause in run.void.items()
    )
    if only is None:
        _note_holdups(runs)
    else:
        _note_periods_to_come(runs, known.today(now))
    for day, run in runs.items():
        run.release = made
        if run.void:
            catch_up([market.code for market in run.void], max(days) + DAY, day, now)
    return runs


def outstanding(
    known: Catalogue, days: Sequence[date], only: Collection[str] | None = None
) -> dict[date, list[Market]]:
    """The derived series and curves that are due on each day, and neither out nor void."""
    made_here = [m for m in known.markets if m.kind in ("derived", "curve") and m.covered]
    chosen = [m for m in made_here if only is None or m.code in only]
    done = set(Price.objects.filter(date__in=days).values_list("series_id", "date").distinct())
    done.update(NotAssessed.objects.filter(date__in=days).values_list("series_id", "date"))
    return {
        day: [m for m in known.due_among(chosen, day) if (m.id, day) not in done] for day in days
    }


def batches(days: Sequence[date], prices_a_day: int = 1) -> list[Sequence[date]]:
    """Few enough days at once that the ledger is not held for long."""
    size = max(1, min(_BATCH_DAYS, _BATCH_PRICES // prices_a_day))
    return [days[start : start + size] for start in range(0, len(days), size)]


def _spans_over(known: Catalogue, due: dict[date, list[Market]]) -> dict[str, Period]:
    spans: dict[str, Period] = {}
    for day, markets in due.items():
        for code, span in spans_read(known, day, markets).items():
            held = spans.get(code, span)
            spans[code] = Period(min(span.first, held.first), max(span.last, held.last))
    return spans


def _note_holdups(runs: dict[date, Run]) -> None:
    for day, run in runs.items():
        if run.held:
            inputs = sorted({root.code for root in run.held.values()})
            Holdup.objects.update_or_create(
                date=day, defaults={"causes": run.causes(), "inputs": inputs}
            )
    if clear := [day for day, run in runs.items() if not run.held]:
        Holdup.objects.filter(date__in=clear).delete()


def _note_periods_to_come(runs: dict[date, Run], today: date) -> None:
    """Of a few series' causes, those that time will clear join the others' for the day."""
    for day, run in runs.items():
        waiting = {
            code: root
            for code, root in run.held.items()
            if root.span and root.span.last > max(day, today - SOON_AFTER)
        }
        if waiting:
            row = Holdup.objects.filter(date=day).first() or Holdup(day, causes=[], inputs=[])
            row.causes += [each for each in Run(held=waiting).causes() if each not in row.causes]
            row.inputs = sorted({*row.inputs, *(root.code for root in waiting.values())})
            row.save()


def catch_up(codes: Collection[str], first: date, last: date, now: datetime) -> None:
    """Try again on each day that was held for one of these series."""
    held = Holdup.objects.filter(inputs__overlap=list(codes)).order_by("date")
    near = {"date__range": (first, last + _LONGEST_WAIT)}
    known, changed = catalogue(), Period(min(first - DAY, last), last)
    has_formulas = any(x.method == "formula" for each in known.markets for x in each.versions)
    far = held.exclude(**near).filter(causes__contains=[{"periods": []}]) if has_formulas else ()
    ready = [each.date for each in far if _may_be_whole(each, codes, changed, known, now)]
    for batch in batches(ready, sum(each.kind == "derived" for each in known.markets) or 1):
        publish_days(actor=SCHEDULE, days=batch, now=now)
    for day in held.filter(**near).values_list("date", flat=True):
        publish_derived(actor=SCHEDULE, day=day, now=now)


def _may_be_whole(
    holdup: Holdup, codes: Collection[str], changed: Period, known: Catalogue, now: datetime
) -> bool:
    """Whether these days bear on a period that a formula waits for, and it has none still to come."""
    # Tomorrow's price can be out already, from a zone to the east or before its close.
    later = max(known.today(now) + DAY, changed.last) + DAY
    return any(
        span.first <= changed.last
        and changed.first <= span.last + SOON_AFTER
        and not _is_due_in(known[cause["input"]], later, span.last)
        for cause in holdup.causes
        if cause["input"] in codes
        for span in map(period_of, cause.get("periods", ()))
    )


def _is_due_in(market: Market, first: date, last: date) -> bool:
    try:
        return market.covered and any(map(market.is_due, each_day(first, last)))
    except UncoveredYear:
        return False


def compute(known: Catalogue, day: date, markets: list[Market], book: Book) -> Run:
    """In graph order, each result going into the book for those that come after."""
    run, deferred = Run(), set()
    book.load(spans_read(known, day, markets))
    curves = cases.load(day, [market for market in markets if market.kind == "curve"], book)
    waiting = {m.code: m for m in sorted(markets, key=lambda each: ranks(known)[each.code])}
    while waiting:
        market = waiting.pop(next(iter(waiting)))
        try:
            case = curves[market][SPOT] if market in curves else None
            evidence = evaluate(market, day, case, Reader(day, book))
            if case and uses_own_inputs(evidence.outcome):
                raise Waiting(
                    market.code, f"{market} uses its own quotes or trades, so needs signing"
                )
        except Void as void:
            run.void[market] = void
            book.not_assessed.add((market.code, day))
        except UncoveredYear as error:
            run.held[market.code] = Missing(market.code, str(error))
        except Held as held:
            # A coal mix is dated data and no edge of the graph, so its coal may be yet to come.
            if held.code in waiting and market.code not in deferred:
                deferred.add(market.code)
                waiting[market.code] = market
            elif held.span and not held.span.first <= day <= held.span.last:
                run.held[market.code] = held
            else:
                run.held[market.code] = run.held.get(held.code, held)
        else:
            entries = entries_of(market, day, evidence)
            put(book, entries)
            run.entries += entries
    return run


def evaluate(market: Market, day: date, case: Case | None, reader: Reader) -> Evidence:
    recipe = market.recipe(market.version(day))
    outcome = derive(recipe, reader) if case is None else assess(case, recipe, reader, strict=True)
    return Evidence(outcome=outcome, case=case, reads=reader.reads)


def put(book: Book, entries: Iterable[Entry]) -> None:
    for entry in entries:
        key, point = (entry.market.code, entry.date, entry.period), None
        if entry.value is not None:
            said = entry.explanation or {}
            made = (entry.method, said.get("since", ""), carried_in(said.get("carried")))
            point = Point(*key, entry.position, entry.revision, entry.value, *made)
        book.put(Slot(*key, point))


def spans_read(known: Catalogue, day: date, markets: Iterable[Market]) -> dict[str, Period]:
    """What these series will read, so that one query can fetch it all."""
    spans: dict[str, Period] = {}
    for market in markets:
        version = market.version(day)
        method = methods.METHODS.get(version.method)
        own = {market.code} if market.kind == "curve" else set()
        for code in (input_codes(version) | own) & known.by_code.keys():
            reach = MAX_AGE["weekly" if known[code].kind == "curve" else known[code].frequency(day)]
            if method and known[code].kind != "curve":
                reach = max(reach, method.reach)
            span = Period(day - DAY * reach, day)
            if version.method == "average":
                span = span_of(day, version.frequency, version.week_starts)
            if known[code].imported_on(day):
                # Its values are held against those before, and a week's may be dated after the day.
                back = DAY * 2 * MAX_AGE[known[code].frequency(day)]
                span = Period(span.first - back, max(span.last, day + DAY * 31))
            held = spans.get(code, span)
            spans[code] = Period(min(span.first, held.first), max(span.last, held.last))
    return spans
