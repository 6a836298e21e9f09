"""The first step of a correction: what the price itself becomes, by each of the ways."""

from datetime import datetime
from decimal import Decimal
from typing import Any

from msgspec.structs import replace

from assessments.access.actors import Actor
from assessments.catalogue.markets import Market
from assessments.core import evidence as frozen
from assessments.core.errors import Refusal
from assessments.core.evidence import Evidence
from assessments.core.inputs import Case
from assessments.core.money import mean, rounded
from assessments.core.outcome import Outcome
from assessments.core.periods import Period, period_of
from assessments.core.reading import Reads, Void
from assessments.core.supply import UNWAITED
from assessments.desk import signs
from assessments.desk.freezing import UNRULED, as_inputs, parties_of
from assessments.governance import late
from assessments.governance.cascade import Cascade
from assessments.governance.models import Correction
from assessments.governance.redoing import (
    Change,
    is_by_hand,
    remade,
    revisions_of,
    with_quarters,
    withdrawals,
)
from assessments.intake import entries
from assessments.intake.models import Input
from assessments.intake.models.inputs import live_inputs
from assessments.ledger.models import Price
from assessments.ledger.releases import Entry, NewTrace

Way = Correction.Way


def first_changes(correction: Correction, cascade: Cascade, now: datetime) -> list[Change]:
    """Mending an input stores its new revision, so a preview must roll back afterwards."""
    price = correction.target
    market = cascade.known.by_id[price.series_id]
    current, first_release = revisions_of(market, price.date)
    if price.pk is None:
        return late.first_changes(correction, cascade, current)
    if price not in current:
        raise Refusal(
            f"{price} has been revised since this was proposed. Decline this, and propose anew."
        )
    if correction.way in (Way.VALUE, Way.WITHDRAW):
        return _by_hand(correction, market, current)
    if correction.way == Way.FOLLOW or (correction.way == Way.RECOMPUTE and price.trace is None):
        return late.followed(price, cascade)
    if price.trace is None:
        raise Refusal(f"{price} was imported, so there is nothing to recompute. Give the value.")
    old = frozen.decode(price.trace.evidence)
    case = old.case and _as_now_known(old.case, market)
    is_anew = correction.way == Way.RECOMPUTE
    if is_anew:
        old.horizon, book = cascade.newest, cascade.as_it_stands()
    else:
        case = _mended(correction, case, old.outcome, now)
        book = cascade.book_for(old.horizon or first_release[price.period])
    by_hand = [row for row in current if row != price and is_by_hand(row)]
    rows = [price] if market.kind == "assessed" else current
    # Dated data is read afresh here: a mistyped mileage is mended, and then its price recomputed.
    unwaited = {key: fact for key, fact in old.reads.facts.items() if key.startswith(UNWAITED)}
    old = replace(old, case=case, reads=Reads(old.reads.points, unwaited))
    record, held = remade(market, price.date, old, book, price.period, anew=is_anew)
    made = cascade.entries(market, price.date, record, rows)
    if not made and not (is_anew and isinstance(held, Void) and price.value is not None):
        raise Refusal(
            f"That leaves no price: {record.outcome.cause}. Give the value, or withdraw it."
        )
    signs.require_above_zero(market, record)
    late.weigh(market, record, old.outcome, cascade)
    if is_anew and market.kind != "curve":
        made += withdrawals(
            market, [row for row in rows if row.value is not None], made, price.trace
        )
    quarters = with_quarters(market, by_hand, made)
    changes = cascade.differences(rows, made + quarters, first_release)
    return changes + late.adoptions([record] if changes and is_anew else [], cascade)


def mendable_inputs(price: Price) -> list[Input]:
    """Those on its worksheet, and any that had arrived by the close and were recorded too late."""
    case = frozen.decode(price.trace.evidence).case if price.trace else None
    if case is None:
        return []
    span = (case.hours.sheet_from, case.hours.sheet_to)
    used = {item.reference for item in case.inputs}
    rows = (
        live_inputs()
        .filter(market_id=price.series_id, occurred_at__range=span)
        .select_related("source")
    )
    return [
        row
        for row in rows.order_by("kind", "occurred_at")
        if row.reference in used
        or (
            row.received_at <= case.hours.close
            and (case.contract is None or row.delivery == price.period)
        )
    ]


def _by_hand(correction: Correction, market: Market, current: list[Price]) -> list[Change]:
    price = correction.target
    given: dict[str, Decimal | None] = {price.period: correction.value}
    month = period_of(price.period) if market.kind == "curve" else None
    if month and month.length == "month":
        quarter = Period.containing(month.first, "quarter")
        values = {row.period: row.value for row in current} | given
        if quarter.label in values:
            parts = [
                value for each in quarter.months() if (value := values.get(each.label)) is not None
            ]
            given[quarter.label] = rounded(mean(parts), market.places) if len(parts) == 3 else None
    trace = None
    if price.trace:
        record: Evidence = replace(frozen.decode(price.trace.evidence), given=given)
        trace = NewTrace(price.trace.version_id, price.date, [], record.encode())
    return [
        Change(
            row,
            Entry(
                market=market,
                date=row.date,
                value=given[row.period],
                method=row.method,
                period=row.period,
                position=row.position,
                low=correction.low if row == price else None,
                high=correction.high if row == price else None,
                revision=row.revision + 1,
                explanation={
                    "text": correction.account,
                    "deals_done": (row.explanation or {}).get("deals_done", []),
                },
                trace=trace,
            ),
        )
        for row in current
        if row.period in given and (row == price or row.value != given[row.period])
    ]


def _as_now_known(case: Case, market: Market) -> Case:
    """The same inputs, with any mistake in a company's type or group, or in the calendar, mended."""
    roles = ("source", "buyer", "seller", "sleeve")
    named = {party.id for item in case.inputs for role in roles if (party := getattr(item, role))}
    parties = parties_of(named)
    inputs = tuple(
        replace(
            item, **{role: parties[party.id] for role in roles if (party := getattr(item, role))}
        )
        for item in case.inputs
    )
    return replace(case, inputs=inputs, hours=market.hours(case.day))


def _mended(correction: Correction, case: Case | None, outcome: Outcome, now: datetime) -> Case:
    stored = correction.input
    if case is None or stored is None or stored not in mendable_inputs(correction.target):
        raise Refusal("That input is not on this price's worksheet, or it has been amended since.")
    if correction.changes:
        actor = Actor(correction.proposed_by, "correction")
        stored = entries.amend(
            actor=actor, old=stored, changes=correction.changes, reason=correction.note, now=now
        )
    moved = stored.market_id != correction.target.series_id
    moved = moved or not case.hours.sheet_from <= stored.occurred_at <= case.hours.sheet_to
    [item] = as_inputs([stored])
    before = next((each for each in case.inputs if each.sequence == item.sequence), item)
    # The editor who approves the correction stands by the rulings that the price was signed with.
    ruled = {name: getattr(before, name) for name in (*UNRULED, "adjustment")}
    item = replace(item, **ruled | {"excluded": correction.exclude})
    first = {each.id: each.under or each.id for each in outcome.verdicts}
    shared: dict[str, Any] = {}
    if before.excluded and not correction.exclude:
        # An exclusion is of a trade and is on each of its reports.
        shared["excluded"] = False
    if correction.changes and not (moved or before.same_as or before.set_aside):
        # They are still reports of one trade, and the mended one's terms stand.
        shared["same_as"] = item.sequence
    others = tuple(
        replace(each, **shared) if first[each.id] == first.get(before.id) else each
        for each in case.inputs
        if each.sequence != item.sequence
    )
    return replace(case, inputs=others if moved else (*others, item))
