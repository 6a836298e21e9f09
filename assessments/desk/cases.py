"""Gather each worksheet's inputs from the database, for many markets in a few queries."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from statistics import median

from django.db import connection
from django.db.models import Q
from msgspec.structs import replace

from assessments.access.sql import fetch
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
from assessments.desk.freezing import as_inputs, rows_on, sheet_arrays
from assessments.desk.last_prices import held_against
from assessments.intake.models import Input
from assessments.intake.models.inputs import live_inputs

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
_STAMPS = """
    SELECT w.id, i.* FROM unnest(%s::bigint[], %s::timestamptz[], %s::timestamptz[])
        AS w(id, opens, ends),
    LATERAL (SELECT max(id), count(*) FILTER (WHERE current) FROM intake_input
        WHERE market_id = w.id AND occurred_at BETWEEN w.opens AND w.ends) AS i
"""
_REPLACED = """
    SELECT i.id FROM unnest(%s::bigint[], %s::timestamptz[], %s::timestamptz[]) AS w(id, opens, ends),
    LATERAL (SELECT id FROM intake_input WHERE market_id = w.id AND kind = 'deal' AND NOT current
        AND occurred_at BETWEEN w.opens AND w.ends OFFSET 0) AS i
"""
_DEALS = """WITH deals AS NOT MATERIALIZED (
    SELECT * FROM intake_input WHERE kind = 'deal' AND current AND NOT withdrawn)"""


def on_worksheets(hours: dict[Market, Hours]) -> Q:
    alike = defaultdict(list)
    for market, each in hours.items():
        alike[each.sheet_from, each.sheet_to].append(market.id)
    either = (Q(market_id__in=ids, occurred_at__range=span) for span, ids in alike.items())
    return Q(*either, _connector=Q.OR) if alike else Q(pk__in=[])


def stamps(hours: dict[Market, Hours]) -> dict[int, str]:
    """By market id, text that changes whenever an input on its worksheet does."""
    counted = fetch(_STAMPS, *sheet_arrays(hours)) if hours else []
    return {market_id: f"{newest}:{standing}" for market_id, newest, standing in counted if newest}


def load(
    day: date,
    markets: Sequence[Market],
    book: Book,
    trial: Input | None = None,
    *,
    trials: Sequence[Input] = (),
) -> dict[Market, dict[Contract, core.Case]]:
    """`trial` and `trials` are unsaved inputs, shown as if they were recorded."""
    if not markets:
        return {}
    hours = {market: market.hours(day) for market in markets}
    tried = {row.pk: row for row in (trial, *trials) if row}
    rows = [row for row in rows_on(hours) if row.pk not in tried] + list(tried.values())
    by_market = defaultdict(list)
    for row, item in zip(rows, as_inputs(rows), strict=True):
        by_market[row.market_id].append(item)
    traded = {m: hours[m] for m in markets if any(i.kind == core.DEAL for i in by_market[m.id])}
    past, earlier = _past_deals(traded), _earlier_that_day(day, traded, by_market)
    gone = _once_excluded(traded)
    priced = {(m.id, period) for m in markets for period in _periods(m, day, by_market[m.id])}
    last = held_against(priced, {m.id for m in markets if m.kind == "curve"}, day)
    cases = {}
    for market in markets:
        items = by_market[market.id]
        usual, seen = past.get(market.id, (None, None))
        parties = {party.id for item in items for party in (item.buyer, item.seller) if party}
        background = core.Background(
            median_volume=usual,
            unseen_parties=() if seen is None else tuple(sorted(parties - seen)),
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
    if not (replaced := fetch(_REPLACED, *sheet_arrays(hours)) if hours else []):
        return found
    earlier = Input.objects.filter(pk__in=[pk for (pk,) in replaced])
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
