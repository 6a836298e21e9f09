"""Stored inputs as the arithmetic takes them, with the desk's decisions on them."""

from collections import defaultdict, namedtuple
from collections.abc import Collection, Sequence
from operator import itemgetter
from typing import Any

from django.db.models import BigIntegerField, QuerySet, prefetch_related_objects
from django.db.models.expressions import RawSQL
from django.db.models.functions import Coalesce

from assessments.access.sql import fetch, id_array
from assessments.catalogue.markets import Market, catalogue
from assessments.core import inputs as core
from assessments.core.clocks import Hours
from assessments.core.names import folded
from assessments.core.periods import period_of
from assessments.core.quality import ANALYSIS
from assessments.desk.models import Adjustment, Ruling
from assessments.desk.sheets import select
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
    *("reference", "kind", "source_id", "occurred_at", "received_at", "price", "delivery"),
    # Left to its default it would be omitted when encoded, and so change the fingerprint.
    "deal_kind",
)
_RARE = (
    *("volume", "side", "buy", "sell", "opt_out", "tariff_miles", "buyer_id", "seller_id"),
    *("sleeve_id", "basis", "verified", "confirmed_by", "marks", "cv_basis"),
    *("price_cv", "relative_to_id", "relative_period", *ANALYSIS),
)
_UNSET = {name: getattr(Input(), name) for name in _RARE}
_Row = namedtuple("_Row", ("sequence", "pk", "market_id", *_USUAL, *_RARE))  # type: ignore[misc]
# Most survey answers, and so most inputs, say no more than the usual, and have no ruling.
_IS_PLAIN = " AND ".join(
    (
        "kind = 'survey'",
        *(f"{name} IS NULL" if value is None else f"{name} = %s" for name, value in _UNSET.items()),
        """(SELECT true FROM desk_ruling
            WHERE sequence = coalesce(original, intake_input.id) LIMIT 1) IS NULL""",
    )
)
_FIRST_READ = f"id, {_IS_PLAIN}, coalesce(original, id), {', '.join(_USUAL)}"


def light_rows(stored: "QuerySet[Input]") -> list[Any]:
    """Just what `as_inputs` reads of each, which is several times quicker than whole models."""
    first: dict[str, Any] = {"sequence": Coalesce("original", "pk", output_field=BigIntegerField())}
    rows: Any = stored.annotate(**first)
    return list(map(_Row._make, rows.values_list(*_Row._fields)))


def inputs_on(sheets: Sequence[tuple[Market, Hours]]) -> list[list[core.Input]]:
    """Each worksheet's live inputs, oldest record first. Only those that say more are read whole."""
    unset = (value for value in _UNSET.values() if value is not None)
    rows = select(sheets, _FIRST_READ, "current AND NOT withdrawn", *unset)
    rows.sort(key=itemgetter(1))
    whole = {}
    if others := [row[1] for row in rows if not row[2]]:
        listed = RawSQL("SELECT unnest(%s::bigint[])", [id_array(others)])
        whole = {x.id: x for x in as_inputs(light_rows(Input.objects.filter(pk__in=listed)))}
    sources = {row[6] for row in rows if row[2]}
    parties = parties_of(sources) if sources else {}
    found: list[list[core.Input]] = [[] for _ in sheets]
    for place, pk, is_plain, sequence, reference, kind, source, made, came, price, due, how in rows:
        found[place].append(
            core.Input(
                id=pk,
                reference=reference,
                kind=kind,
                sequence=sequence,
                source=parties[source],
                occurred_at=made,
                received_at=came,
                price=price,
                delivery=period_of(due) if due else None,
                deal_kind=how,
            )
            if is_plain
            else whole[pk]
        )
    return found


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
