"""From evidence to ledger entries: the private trace, and the public explanation."""

from datetime import date
from typing import Any

import msgspec

from assessments.catalogue.markets import Market
from assessments.catalogue.models import Version
from assessments.core.evidence import Evidence
from assessments.core.explanation import explain
from assessments.core.inputs import DEAL, Case
from assessments.core.money import grouped, plain, working
from assessments.core.outcome import Figure
from assessments.core.rolls import SPOT, Contract
from assessments.intake.models import Company
from assessments.ledger.releases import Entry, NewTrace, use_key


def trace_of(market: Market, version: Version, day: date, evidence: Evidence) -> NewTrace:
    uses = {use_key(point.code, point.date) for point in evidence.reads.every_point()}
    if evidence.judgement and evidence.judgement.carried_from:
        uses.add(use_key(market.code, evidence.judgement.carried_from))
    return NewTrace(version.pk, day, sorted(uses), evidence.encode())


def entries_of(
    market: Market,
    day: date,
    evidence: Evidence,
    contract: Contract = SPOT,
    nameable: frozenset[int] = frozenset(),
) -> list[Entry]:
    """`nameable` are the companies that allow a published deal to name them."""
    version = market.version(day)
    trace = trace_of(market, version, day, evidence)
    return [
        Entry(
            market=market,
            date=day,
            value=figure.value,
            method=figure.method,
            period=figure.period,
            position=figure.position,
            low=figure.low,
            high=figure.high,
            explanation=_explanation(market, version, evidence, figure, nameable),
            trace=trace,
        )
        for figure in evidence.figures(*contract)
    ]


def _explanation(
    market: Market, version: Version, evidence: Evidence, figure: Figure, nameable: frozenset[int]
) -> dict[str, Any] | None:
    if market.kind == "curve":
        notes = evidence.outcome.public_notes if figure.position == "month-1" else []
        return {"since": figure.since} | ({"text": " ".join(notes)} if notes else {})
    if evidence.case is None:
        return None
    account = explain(
        evidence.case, market.recipe(version).rules, evidence.outcome, evidence.judgement
    )
    return {
        **msgspec.json.decode(msgspec.json.encode(account)),
        "text": account.sentences(market.mass_unit),
        "deals_done": _deals_done(evidence, evidence.case, nameable),
    }


def _deals_done(evidence: Evidence, case: Case, nameable: frozenset[int]) -> list[dict[str, str]]:
    counted = {verdict.id for verdict in evidence.outcome.verdicts if not verdict.reason}
    done = []
    for deal in sorted(case.inputs, key=lambda item: item.occurred_at):
        if (
            deal.kind == DEAL
            and deal.id in counted
            and deal.price
            and deal.volume
            and deal.delivery
        ):
            row = {
                "price": working(deal.price),
                "volume": plain(deal.volume),
                "delivery": deal.delivery.label,
            }
            if deal.price_cv:
                row["heat"] = f"{grouped(deal.price_cv)} {deal.cv_basis}".strip()
            if deal.buyer and deal.seller and {deal.buyer.id, deal.seller.id} <= nameable:
                row |= {"buyer": deal.buyer.name, "seller": deal.seller.name}
            done.append(row)
    return done


def nameable_companies() -> frozenset[int]:
    return frozenset(Company.objects.filter(may_be_named=True).values_list("pk", flat=True))
