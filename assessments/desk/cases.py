"""Gather each worksheet's inputs from the database, for many markets in a few queries."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from operator import attrgetter
from statistics import median

from django.db import connection
from django.db.models import Q
from msgspec.structs import replace

from assessments.catalogue.markets import Market
from assessments.core import flags
from assessments.core import inputs as core
from assessments.core.book import Book
from assessments.core.clocks import Hours
from assessments.core.derived.curve_links import months_after
from assessments.core.matching import may_concern
from assessments.core.periods import Period, period_of
from assessments.core.reading import Held
from assessments.core.rolls import Contract
from assessments.core.windows import Window
from assessments.desk.freezing import as_inputs, inputs_on
from assessments.desk.last_prices import Key, LastPrices, Rows
from assessments.desk.sheets import Sheets, select, sheets_of, stamps_of
from assessments.desk.sheets import on_worksheets as on_worksheets
from assessments.intake.models import Input
from assessments.intake.models.inputs import live_inputs

_kind = attrgetter("kind")
_BACKGROUND = """
    SELECT s.id,
        (SELECT array_agg(volume) FROM deals WHERE market_id = s.id
            AND occurred_at >= s.large_from AND occurred_at < s.opens),
        (SELECT count(*) FROM (SELECT FROM deals WHERE market_id = s.id
            AND occurred_at < s.opens LIMIT %s) AS some_deals),
        (SELECT array_agg(DISTINCT party) FROM deals, unnest(ARRAY[buyer_id, seller_id]) AS party
            WHERE market_id = s.id AND occurred_at >= s.unusual_from AND occurred_at < s.opens)
    FROM unnest(%s::bigint[], %s::timestamptz[], %s::timestamptz[], %s::timestamptz[])
        AS s(id, opens, large_from, unusual_from)
"""
_DEALS = """WITH deals AS NOT MATERIALIZED (
    SELECT * FROM intake_input WHERE kind = 'deal' AND current AND NOT withdrawn)"""


def stamps(hours: dict[Market, Hours]) -> dict[int, str]:
    """By market id, text that changes whenever an input on its worksheet does."""
    found = zip(hours, stamps_of(list(hours.items())), strict=True)
    return {market.id: stamp for market, stamp in found if stamp}


def load(
    day: date,
    markets: Sequence[Market],
    book: Book,
    trial: Input | None = None,
    *,
    trials: Sequence[Input] = (),
) -> dict[Market, dict[Contract, core.Case]]:
    """`trial` and `trials` are unsaved inputs, shown as if they were recorded."""
    tried = list({row.pk: row for row in (trial, *trials) if row}.values())
    return Reading(sheets_of({day: markets}), {}, tried).cases(day, book)


class Reading:
    """Some days' inputs and last prices, read at once. `rows` are as `LastPrices` takes them."""

    def __init__(self, sheets: Sheets, rows: Rows, tried: Sequence[Input] = ()) -> None:
        self._hours: dict[date, dict[Market, Hours]] = defaultdict(dict)
        self._inputs: dict[date, dict[int, list[core.Input]]] = defaultdict(dict)
        priced: dict[date, set[Key]] = defaultdict(set)
        stored = inputs_on([(market, hours) for (_, market), hours in sheets.items()])
        unsaved = {row.pk: (row, item) for row, item in zip(tried, as_inputs(tried), strict=True)}
        for ((day, market), hours), items in zip(sheets.items(), stored, strict=True):
            if unsaved:
                items = [item for item in items if item.id not in unsaved]
                items += [item for row, item in unsaved.values() if row.market_id == market.id]
            self._hours[day][market], self._inputs[day][market.id] = hours, items
            priced[day].update((market.id, period) for period in _periods(market, day, items))
        self.last = LastPrices(priced, {m.id for _, m in sheets if m.kind == "curve"}, rows)

    def cases(self, day: date, book: Book) -> dict[Market, dict[Contract, core.Case]]:
        hours, by_market = self._hours[day], self._inputs[day]
        traded = {m: hours[m] for m in hours if core.DEAL in map(_kind, by_market[m.id])}
        past, earlier = _past_deals(traded), _earlier_that_day(day, traded, by_market)
        gone, last = _once_excluded(traded), self.last.on(day)
        cases = {}
        for market in hours:
            items = by_market[market.id]
            usual, seen = past.get(market.id, (None, None))
            parties = (party.id for item in items for party in (item.buyer, item.seller) if party)
            background = core.Background(
                median_volume=usual,
                unseen_parties=() if seen is None else tuple(sorted(set(parties) - seen)),
                two_way_deals=flags.two_way_deals([*earlier[market.id], *items], market.zone),
                route_miles=_route_miles(market, day, items, book),
                earlier_deals=tuple(earlier[market.id]),
                once_excluded=tuple(gone[market.id]),
                last_prices=dict(sorted(last[market.id].items())),
            )
            cases[market] = _by_contract(market, day, hours[market], items, background)
        return cases


def _periods(market: Market, day: date, items: list[core.Input]) -> set[str]:
    """Those whose last prices the safeguards need."""
    if market.kind != "curve":
        return {contract.period for contract in market.contracts(day)}
    named = {item.delivery for item in items if item.delivery and item.delivery.length}
    return {each.label for contract in named for each in (contract, *contract.months())}


def _by_contract(
    market: Market, day: date, hours: Hours, items: list[core.Input], background: core.Background
) -> dict[Contract, core.Case]:
    contracts = market.contracts(day)
    shares: dict[str, list[core.Input]] = {contract.period: [] for contract in contracts}
    if len(contracts) == 1:
        shares[contracts[0].period] = items
    else:
        for item in items:
            shares[_shown_on(item, contracts)].append(item)
    window = market.window(day)
    if market.kind == "curve":
        months = months_after(day)
        window = Window(Period(months[0].first, months[-1].last))
    return {
        contract: core.Case(
            day=day,
            hours=hours,
            inputs=tuple(shares[contract.period]),
            contract=period_of(contract.period) if contract.period else None,
            window=window,
            background=_behind(contract.period, shares[contract.period], items, background),
        )
        for contract in contracts
    }


def _shown_on(item: core.Input, contracts: list[Contract]) -> str:
    """Its own contract; or else, left out, the shortest that holds its delivery, or the first."""
    if (delivery := item.delivery) is None or not contracts[0].period:
        return contracts[0].period
    holding = (each.period for each in contracts if period_of(each.period).contains(delivery))
    return next(holding, contracts[0].period)


def _behind(
    period: str, own: list[core.Input], items: list[core.Input], background: core.Background
) -> core.Background:
    """A strip's background, cut down to what bears on one contract."""
    if not period:
        return background
    deals = {item.id: item for item in own if item.kind == core.DEAL}
    others = (item for item in items if item.kind == core.DEAL and item.id not in deals)
    last = background.last_prices.get(period)
    return replace(
        background,
        last_prices={} if last is None else {period: last},
        neighbours=tuple(x for x in others if any(may_concern(x, deal) for deal in deals.values())),
    )


def _earlier_that_day(
    assessed: date, hours: dict[Market, Hours], items: dict[int, list[core.Input]]
) -> dict[int, list[core.Input]]:
    """Where a deal was made after the last close but on its day, the deals known at that close."""
    spans = []
    for market, each in hours.items():
        clock, opens = market.clock(assessed), each.sheet_from
        day = opens.astimezone(clock.zone).date()
        if clock.since_previous_close and any(
            item.kind == core.DEAL and item.occurred_at <= clock.day_end(day)
            for item in items[market.id]
        ):
            before = {"occurred_at__lt": opens, "received_at__lt": opens}
            spans.append(Q(market_id=market.id, occurred_at__gte=clock.at(day, time()), **before))
    found = defaultdict(list)
    if spans:
        deals = live_inputs().filter(Q(*spans, _connector=Q.OR), kind=core.DEAL)
        rows = list(deals.order_by("occurred_at", "id"))
        for row, item in zip(rows, as_inputs(rows), strict=True):
            found[row.market_id].append(item)
    return found


def _once_excluded(hours: dict[Market, Hours]) -> dict[int, list[core.Input]]:
    """Excluded deals as the editor saw them, where they have since been amended or withdrawn."""
    found: dict[int, list[core.Input]] = defaultdict(list)
    if not (replaced := select(list(hours.items()), "id", "kind = 'deal' AND NOT current")):
        return found
    earlier = Input.objects.filter(pk__in=[pk for _, pk in replaced])
    rows = list(earlier.filter(rulings__accepted=False).distinct().order_by("id"))
    for row, item in zip(rows, as_inputs(rows), strict=True):
        if item.excluded and not item.excluded_as_repeat:
            found[row.market_id].append(item)
    return found


def _past_deals(hours: dict[Market, Hours]) -> dict[int, tuple[Decimal | None, set[int] | None]]:
    """For each market, the usual volume and the parties seen, where there is enough history."""
    if not hours:
        return {}

    def back(days: int) -> list[datetime]:
        return [each.sheet_to - timedelta(days=days) for each in hours.values()]

    opens = [each.sheet_from for each in hours.values()]
    arguments = [[m.id for m in hours], opens, back(flags.LARGE_DAYS), back(flags.UNUSUAL_DAYS)]
    with connection.cursor() as cursor:
        cursor.execute(_DEALS + _BACKGROUND, [flags.UNUSUAL_QUORUM, *arguments])  # type: ignore[list-item]
        return {
            market_id: (
                median(volumes) if len(volumes or ()) >= flags.LARGE_QUORUM else None,
                set(parties or ()) if count >= flags.UNUSUAL_QUORUM else None,
            )
            for market_id, volumes, count, parties in cursor.fetchall()
        }


def _route_miles(
    market: Market, day: date, items: Iterable[core.Input], book: Book
) -> Decimal | None:
    if not any(item.tariff_miles for item in items):
        return None
    try:
        return Decimal(book.fact(f"route:{market.code}", day)["miles"])
    except Held:
        return None
