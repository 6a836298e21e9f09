"""Gather each worksheet's inputs from the database, for many markets in a few queries."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from statistics import median

from django.db import connection
from django.db.models import Count, Max, Q

from assessments.catalogue.markets import Market
from assessments.core import flags
from assessments.core import inputs as core
from assessments.core.book import Book
from assessments.core.clocks import CLOCKS, Hours
from assessments.core.derived.curve_links import months_after
from assessments.core.periods import Period, period_of
from assessments.core.quality import ANALYSIS
from assessments.core.reading import Held
from assessments.core.rolls import Contract
from assessments.core.windows import Window
from assessments.desk.models import Adjustment, Ruling
from assessments.intake.models import Company, Input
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
    rows = Input.objects.filter(on_worksheets(hours)).values_list("market_id")
    counted = rows.annotate(Max("id"), standing=Count("id", filter=Q(current=True)))
    return {market_id: f"{newest}:{standing}" for market_id, newest, standing in counted}


def load(
    day: date, markets: Sequence[Market], book: Book, trial: Input | None = None
) -> dict[Market, dict[Contract, core.Case]]:
    """`trial` is an unsaved input, shown as if it were recorded."""
    hours = {market: market.hours(day) for market in markets}
    rows = list(live_inputs().filter(on_worksheets(hours)).order_by("id"))
    if trial:
        rows = [row for row in rows if row.pk != trial.pk] + [trial]
    by_market = defaultdict(list)
    for row, item in zip(rows, as_inputs(rows), strict=True):
        by_market[row.market_id].append(item)
    traded = {m: hours[m] for m in markets if any(i.kind == core.DEAL for i in by_market[m.id])}
    past, earlier = _past_deals(traded), _earlier_that_day(day, traded, by_market)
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
        )
        cases[market] = _by_contract(market, day, hours[market], items, background)
    return cases


def as_inputs(rows: Sequence[Input]) -> list[core.Input]:
    """Stored inputs as the arithmetic takes them, with the rulings and adjustments on them."""
    if not rows:
        return []
    named = {
        pk for row in rows for pk in (row.source_id, row.buyer_id, row.seller_id, row.sleeve_id)
    }
    parties: dict[int | None, core.Party] = {
        company.pk: company.party() for company in Company.objects.filter(pk__in=named - {None})
    }
    rulings = defaultdict(list)
    for ruling in Ruling.objects.filter(sequence__in=[row.sequence for row in rows]):
        rulings[ruling.sequence].append(ruling)
    deals = [row.pk for row in rows if row.kind == core.DEAL]
    adjustments = {each.input_id: each for each in Adjustment.objects.filter(input_id__in=deals)}
    return [_as_input(row, parties, rulings[row.sequence], adjustments.get(row.pk)) for row in rows]


def _as_input(
    row: Input,
    parties: dict[int | None, core.Party],
    rulings: list[Ruling],
    adjustment: Adjustment | None,
) -> core.Input:
    accepted: set[str] = set()
    for ruling in rulings:
        accepted = (
            accepted | set(ruling.flags) if ruling.accepted and ruling.input_id == row.pk else set()
        )
    return core.Input(
        id=row.pk,
        reference=row.reference,
        kind=row.kind,
        sequence=row.sequence,
        source=parties[row.source_id],
        occurred_at=row.occurred_at,
        received_at=row.received_at,
        price=row.price,
        volume=row.volume,
        delivery=period_of(row.delivery) if row.delivery else None,
        side=row.side,
        buy=row.buy,
        sell=row.sell,
        opt_out=row.opt_out,
        tariff_miles=row.tariff_miles,
        buyer=parties.get(row.buyer_id),
        seller=parties.get(row.seller_id),
        sleeve=parties.get(row.sleeve_id),
        deal_kind=row.deal_kind,
        basis=row.basis,
        verified=row.verified,
        confirmed_by=tuple(row.confirmed_by),
        marks=tuple(row.marks),
        qualities={name: value for name in ANALYSIS if (value := getattr(row, name)) is not None},
        cv_basis=row.cv_basis,
        price_cv=row.price_cv,
        excluded=bool(rulings) and not rulings[-1].accepted,
        accepted=tuple(sorted(accepted)),
        adjustment=(
            core.Adjustment(adjustment.amount, adjustment.weight)
            if adjustment and adjustment.weight
            else None
        ),
    )


def _by_contract(
    market: Market, day: date, hours: Hours, items: list[core.Input], background: core.Background
) -> dict[Contract, core.Case]:
    """An input that names no contract of the strip is shown, left out, on the first."""
    contracts = market.contracts(day)
    shares: dict[str, list[core.Input]] = {contract.period: [] for contract in contracts}
    for item in items:
        shares.get(
            item.delivery.label if item.delivery else "", shares[contracts[0].period]
        ).append(item)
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
            background=background,
        )
        for contract in contracts
    }


def _earlier_that_day(
    assessed: date, hours: dict[Market, Hours], items: dict[int, list[core.Input]]
) -> dict[int, list[core.Input]]:
    """Where a deal was made after the last close but on its day, the deals known at that close."""
    spans = []
    for market, each in hours.items():
        clock, opens = CLOCKS[market.version(assessed).clock], each.sheet_from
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
