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

_DAYS_LISTED = 5


def trace_of(market: Market, version: Version, day: date, evidence: Evidence) -> NewTrace:
    uses = {use_key(point.code, point.date) for point in evidence.reads.every_point()}
    uses |= {use_key(code, each) for code, days in evidence.reads.lacked.items() for each in days}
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
    caveats = _caveats(market, evidence)
    if evidence.case is None:
        return caveats or None
    account = explain(
        evidence.case, market.recipe(version).rules, evidence.outcome, evidence.judgement
    )
    return {
        **msgspec.json.decode(msgspec.json.encode(account)),
        **caveats,
        "text": f"{account.sentences(market.mass_unit)} {caveats.get('text', '')}".strip(),
        "deals_done": _deals_done(evidence, evidence.case, version, nameable),
    }


def _caveats(market: Market, evidence: Evidence) -> dict[str, Any]:
    """The values that stood in for late ones, and the prices that it was made without."""
    reads, known = evidence.reads, market.catalogue
    if evidence.judgement or not (reads.lacked or reads.carried()):
        return {}
    carried, said = reads.carried(), []
    for code, day in carried:
        said.append(f"{known[code].name} was late, so its value of {day:%-d %B %Y} is carried.")
    lacked = {code: days for code, days in reads.lacked.items() if code not in dict(carried)}
    for code, days in sorted(lacked.items()):
        listed = ", ".join(f"{day:%-d %b %Y}" for day in days[:_DAYS_LISTED])
        more = f" and {len(days) - _DAYS_LISTED} more days" * (len(days) > _DAYS_LISTED)
        said.append(f"Made without {known[code].name} for {listed}{more}.")
    without = [(code, day) for code, days in sorted(lacked.items()) for day in days]
    return {"text": " ".join(said)} | {
        name: [{"code": code, "date": day.isoformat()} for code, day in keys]
        for name, keys in (("carried", carried), ("lacked", without))
        if keys
    }


def _deals_done(
    evidence: Evidence, case: Case, version: Version, nameable: frozenset[int]
) -> list[dict[str, str]]:
    """Each counted trade, with what its other reports add. With no basis given, it is the market's."""
    by_id = {item.id: item for item in case.inputs}
    trades = {each.id: [by_id[each.id]] for each in evidence.outcome.verdicts if not each.reason}
    for each in evidence.outcome.verdicts:
        if each.under in trades and not by_id[each.id].set_aside:
            trades[each.under or 0].append(by_id[each.id])
    done = []
    for reports in trades.values():
        deal = reports[0]
        if deal.kind != DEAL or deal.price is None or not (deal.volume and deal.delivery):
            continue
        bases = (*(each.basis for each in reports), *version.bases)
        row = {
            "price": working(deal.price + evidence.outcome.levels.get(deal.relative_to, 0)),
            "volume": plain(deal.volume),
            "delivery": deal.delivery.label,
            "basis": next(filter(None, bases), ""),
        }
        if priced := next((x for x in reports if x.price_cv and x.price == deal.price), None):
            row["heat"] = f"{grouped(priced.price_cv or 0)} {priced.cv_basis}".strip()
        if deal.buyer and deal.seller and {deal.buyer.id, deal.seller.id} <= nameable:
            row |= {"buyer": deal.buyer.name, "seller": deal.seller.name}
        done.append(row)
    return done


def nameable_companies() -> frozenset[int]:
    return frozenset(Company.objects.filter(may_be_named=True).values_list("pk", flat=True))
