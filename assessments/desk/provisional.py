"""Draft a price on the day's other drafts, so that it can be signed in the same round as they are.

Nothing made here is released. Once those prices are out it is computed again from the ledger, and
its signature holds only if they, and it, are what the editor saw.
"""

from collections.abc import Callable, Iterable
from datetime import date

from django.db import transaction

from assessments.catalogue.graph import input_codes, ranks
from assessments.catalogue.markets import Market
from assessments.core.book import Book
from assessments.core.evidence import Evidence
from assessments.core.inputs import Case
from assessments.core.methods import FROM_BOTH
from assessments.core.rules import Ref
from assessments.desk import cases
from assessments.desk.entries import entries_of
from assessments.desk.models import Assessment
from assessments.ledger.shelf import LedgerShelf

Compute = Callable[[Market, Case, Assessment, Book], Evidence]


def reads_prices(market: Market, day: date) -> bool:
    return market.version(day).method in FROM_BOTH


def upstream(markets: Iterable[Market], day: date) -> list[Market]:
    """All that they are made from and that is due that day, each after its own inputs."""
    found: dict[str, Market] = {}
    waiting = list(markets)
    while waiting:
        market = waiting.pop()
        for code in input_codes(market.version(day)) - found.keys():
            source = market.catalogue.by_code.get(code)
            if source and source.covered and source.catalogue.due_among([source], day):
                found[code] = source
                waiting.append(source)
    return sorted(found.values(), key=lambda each: ranks(each.catalogue)[each.code])


@transaction.atomic
def on_drafts(
    day: date, waiting: dict[Market, tuple[Case, Assessment]], compute: Compute
) -> dict[Market, tuple[Evidence, list[Market]]]:
    """For each that then has a price: its evidence, and the unpublished series beneath it."""
    from assessments.desk import derived

    known = next(iter(waiting)).catalogue
    book, sources = LedgerShelf(known).book(), upstream(waiting, day)
    book.load(derived.spans_read(known, day, [*waiting, *sources]))
    assessed = [market for market in sources if market.takes_inputs]
    stored = Assessment.objects.filter(date=day, series_id__in=[m.id for m in assessed])
    rows = {(row.series_id, row.period): row for row in stored}
    loaded, drafted = cases.load(day, assessed, book), set()
    for market in sources:
        is_out = book.has(market.code, day)
        if (market.code, day) in book.not_assessed or (is_out and market.kind != "assessed"):
            continue
        entries = [] if market.takes_inputs else derived.compute(known, day, [market], book).entries
        for contract, case in loaded.get(market, {}).items():
            row = rows.get((market.id, contract.period)) or Assessment()
            if not is_out or (
                market.strip(day) and book.awaits(Ref(market.code), day, contract.period)
            ):
                entries += entries_of(market, day, compute(market, case, row, book), contract)
        derived.put(book, entries)
        drafted.update([market] if entries else [])
    found = {}
    for market, (case, row) in waiting.items():
        beneath = [each for each in upstream([market], day) if each in drafted]
        if beneath and (evidence := compute(market, case, row, book)).figures():
            found[market] = (evidence, beneath)
    # A curve keeps the fits that it makes, and these are of prices that may never be published.
    transaction.set_rollback(True)
    return found
