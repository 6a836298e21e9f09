"""Stored inputs as the arithmetic takes them, with the desk's decisions on them."""

from collections import defaultdict, namedtuple
from collections.abc import Collection, Mapping, Sequence
from operator import itemgetter
from typing import Any

from django.db.models import BigIntegerField, QuerySet, prefetch_related_objects
from django.db.models.functions import Coalesce

from assessments.access.sql import fetch, id_array
from assessments.catalogue.markets import Market, catalogue
from assessments.core import inputs as core
from assessments.core.clocks import Hours
from assessments.core.names import folded
from assessments.core.periods import period_of
from assessments.core.quality import ANALYSIS
from assessments.desk.models import Adjustment, Ruling
from assessments.intake.models import Input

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


_USUAL = (
    *("market_id", "reference", "kind", "source_id", "occurred_at", "received_at"),
    *("price", "delivery"),
)
_RARE = (
    *("volume", "side", "buy", "sell", "opt_out", "tariff_miles", "buyer_id", "seller_id"),
    *("sleeve_id", "deal_kind", "basis", "verified", "confirmed_by", "marks", "cv_basis"),
    *("price_cv", "relative_to_id", "relative_period", *ANALYSIS),
)
_UNSET = tuple(getattr(Input(), name) for name in _RARE)
_Row = namedtuple("_Row", ("sequence", "pk", *_USUAL, *_RARE))  # type: ignore[misc]
# OFFSET keeps the planner to the index, whatever it believes of a table that was just filled.
_ON_SHEETS = f"""
    SELECT i.* FROM unnest(%s::bigint[], %s::timestamptz[], %s::timestamptz[]) AS w(id, opens, ends),
    LATERAL (SELECT coalesce(original, id) AS sequence, id, {", ".join((*_USUAL, *_RARE))}
        FROM intake_input WHERE market_id = w.id AND occurred_at BETWEEN w.opens AND w.ends
            AND current AND NOT withdrawn OFFSET 0) AS i
"""


def light_rows(stored: "QuerySet[Input]") -> list[Any]:
    """Just what `as_inputs` reads of each, which is several times quicker than whole models."""
    first: dict[str, Any] = {"sequence": Coalesce("original", "pk", output_field=BigIntegerField())}
    rows: Any = stored.annotate(**first)
    return list(map(_Row._make, rows.values_list(*_Row._fields)))


def sheet_arrays(hours: Mapping[Market, Hours]) -> tuple[str, str, str]:
    """Market ids, and when their worksheets open and end, as arrays for a query."""
    ends = ((each.sheet_from.isoformat(), each.sheet_to.isoformat()) for each in hours.values())
    opens, closes = (f"{{{','.join(moments)}}}" for moments in zip(*ends, strict=True))
    return id_array(market.id for market in hours), opens, closes


def rows_on(hours: Mapping[Market, Hours]) -> list[Any]:
    """The live inputs on these worksheets as light rows, oldest record first."""
    rows = fetch(_ON_SHEETS, *sheet_arrays(hours)) if hours else []
    return list(map(_Row._make, sorted(rows, key=itemgetter(1))))


def as_inputs(rows: Sequence[Input]) -> list[core.Input]:
    if not rows:
        return []
    parties = parties_of(
        {pk for row in rows for pk in (row.source_id, row.buyer_id, row.seller_id, row.sleeve_id)}
    )
    rulings = _rulings_on([row.sequence for row in rows])
    deals = [row.pk for row in rows if row.kind == core.DEAL]
    adjusted = Adjustment.objects.filter(input_id__in=deals) if deals else ()
    adjustments = {each.input_id: each for each in adjusted}
    return [
        _as_input(row, parties, rulings.get(row.sequence, []), adjustments.get(row.pk))
        for row in rows
    ]


def _rulings_on(sequences: list[int]) -> dict[int, list[Ruling]]:
    query = """SELECT r.* FROM desk_ruling AS r JOIN (SELECT DISTINCT unnest(%s::bigint[]))
        AS listed(sequence) USING (sequence) ORDER BY r.id"""
    rulings = list(Ruling.objects.raw(query, [id_array(sequences)]))
    prefetch_related_objects([each for each in rulings if each.decision == Decision.JOIN], "input")
    found = defaultdict(list)
    for ruling in rulings:
        found[ruling.sequence].append(ruling)
    return found


def parties_of(ids: Collection[int | None]) -> dict[int | None, core.Party]:
    """A group that bears a company's name is part of whatever group that company is in."""
    query = """SELECT id, name, key, type, "group" FROM intake_company
        WHERE id = ANY(%s::bigint[]) OR "group" <> ''"""
    companies = fetch(query, id_array(pk for pk in ids if pk is not None))
    parents = {key: group for _, _, key, _, group in companies if group}

    def topmost(group: str) -> str:
        chain = [group]
        while (parent := parents.get(folded(chain[-1]))) and parent not in chain:
            chain.append(parent)
        return min(chain[chain.index(parent) :], key=folded) if parent else chain[-1]

    return {
        pk: core.Party(pk, name, kind, group and topmost(group))
        for pk, name, _, kind, group in companies
        if pk in ids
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
    if isinstance(row, tuple) and row[-len(_RARE) :] == _UNSET and not (rulings or adjustment):
        # Most survey answers, and so most inputs, say no more than this.
        sequence, pk, _, reference, kind, source, occurred, received, price, delivery, *_ = row
        return core.Input(
            id=pk,
            reference=reference,
            kind=kind,
            sequence=sequence,
            source=parties[source],
            occurred_at=occurred,
            received_at=received,
            price=price,
            delivery=period_of(delivery) if delivery else None,
            # Left to its default it would be omitted when encoded, and so change the fingerprint.
            deal_kind=row.deal_kind,
        )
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
