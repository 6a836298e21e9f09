"""Stored inputs as the arithmetic takes them, with the desk's decisions on them."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Any

from django.db.models import BigIntegerField, Q, QuerySet
from django.db.models.expressions import RawSQL
from django.db.models.functions import Coalesce
from msgspec.structs import replace

from assessments.catalogue.markets import catalogue
from assessments.core import inputs as core
from assessments.core.names import folded
from assessments.core.periods import period_of
from assessments.core.quality import ANALYSIS
from assessments.desk.models import Adjustment, Ruling
from assessments.intake.models import Company, Input

Decision = Ruling.Decision
# An input on which no editor has ruled.
UNRULED: dict[str, Any] = {
    "excluded": False,
    "excluded_as_repeat": False,
    "accepted": (),
    "set_aside": False,
    "same_as": None,
    "apart_from": (),
    "ruled_through": None,
}


_READ = (
    *("pk", "market_id", "reference", "kind", "source_id", "occurred_at"),
    *("received_at", "price", "volume", "delivery", "side", "buy", "sell", "opt_out"),
    *("tariff_miles", "buyer_id", "seller_id", "sleeve_id", "deal_kind", "basis", "verified"),
    *("confirmed_by", "marks", "cv_basis", "price_cv", "relative_to_id", "relative_period"),
    *ANALYSIS,
)


def light_rows(stored: "QuerySet[Input]") -> list[Any]:
    """Just what `as_inputs` reads of each, which is several times quicker than whole models."""
    first: dict[str, Any] = {"sequence": Coalesce("original", "pk", output_field=BigIntegerField())}
    rows: Any = stored.annotate(**first)
    return list(rows.values_list("sequence", *_READ, named=True))


def as_inputs(rows: Sequence[Input]) -> list[core.Input]:
    if not rows:
        return []
    parties = parties_of(
        {pk for row in rows for pk in (row.source_id, row.buyer_id, row.seller_id, row.sleeve_id)}
    )
    rulings = defaultdict(list)
    # As one array, since the ORM would prepare each of a panel's hundreds in turn.
    listed = RawSQL("SELECT unnest(%s::bigint[])", [[row.sequence for row in rows]])
    for ruling in Ruling.objects.filter(sequence__in=listed).select_related("input"):
        rulings[ruling.sequence].append(ruling)
    deals = [row.pk for row in rows if row.kind == core.DEAL]
    adjustments = {each.input_id: each for each in Adjustment.objects.filter(input_id__in=deals)}
    return [_as_input(row, parties, rulings[row.sequence], adjustments.get(row.pk)) for row in rows]


def parties_of(ids: Collection[int | None]) -> dict[int | None, core.Party]:
    """A group that bears a company's name is part of whatever group that company is in."""
    companies = Company.objects.filter(Q(pk__in=set(ids) - {None}) | ~Q(group="")).order_by()
    parents = {company.key: company.group for company in companies if company.group}

    def topmost(group: str) -> str:
        chain = [group]
        while (parent := parents.get(folded(chain[-1]))) and parent not in chain:
            chain.append(parent)
        return min(chain[chain.index(parent) :], key=folded) if parent else chain[-1]

    return {
        company.pk: replace(company.party(), group=company.group and topmost(company.group))
        for company in companies
        if company.pk in ids
    }


def _ruled(row: Input, rulings: list[Ruling]) -> dict[str, Any]:
    """An acceptance is of one revision, and a joining of its terms. The rest outlast amendments."""
    state = dict(UNRULED)
    for ruling in rulings:
        apart = set(state["apart_from"]) - {ruling.other}
        if ruling.decision == Decision.PART:
            state |= {"same_as": None, "set_aside": False}
            state["apart_from"] = tuple(sorted({*apart, ruling.other}))
        elif ruling.decision == Decision.JOIN and _terms(ruling.input) != _terms(row):
            state |= {"same_as": None, "set_aside": False}
        elif ruling.decision:
            state |= {"same_as": ruling.other, "set_aside": ruling.decision == Decision.ASIDE}
            state["apart_from"] = tuple(sorted(apart))
        else:
            stands = ruling.accepted and ruling.input_id == row.pk
            state["accepted"] = tuple(sorted({*state["accepted"], *ruling.flags})) if stands else ()
            state["ruled_through"] = ruling.record.get("through") if stands else None
            state["excluded"] = not ruling.accepted
            state["excluded_as_repeat"] = not ruling.accepted and "duplicate" in ruling.flags
            if state["set_aside"] and ruling.accepted:
                state |= {"same_as": None, "set_aside": False}
    return state


def _terms(row: Input) -> tuple[object, ...]:
    return (row.price, row.volume, row.delivery, row.buyer_id, row.seller_id)


def _as_input(
    row: Input,
    parties: dict[int | None, core.Party],
    rulings: list[Ruling],
    adjustment: Adjustment | None,
) -> core.Input:
    relative_to = ""
    if row.relative_to_id:
        relative_to = f"{catalogue().by_id[row.relative_to_id]} {row.relative_period}".strip()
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
        relative_to=relative_to,
        adjustment=(
            core.Adjustment(adjustment.amount, adjustment.weight, tuple(adjustment.covers))
            if adjustment and adjustment.weight
            else None
        ),
        **(_ruled(row, rulings) if rulings else {}),
    )
