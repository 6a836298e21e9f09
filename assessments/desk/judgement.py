"""A reporter's judgement: a price by hand, a carried price, an adjusted deal, a curve's choice."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal

import msgspec
from django.db import transaction
from django.db.models import Q
from msgspec.structs import replace

from assessments.access.actors import Actor, required
from assessments.access.models import Event
from assessments.access.roles import REPORTERS
from assessments.access.storage import lock
from assessments.catalogue.markets import Market
from assessments.catalogue.rights import Remit
from assessments.core import inputs as core
from assessments.core.eligibility import may_bring_in
from assessments.core.errors import Refusal
from assessments.core.explanation import BASES, Judgement
from assessments.core.inputs import Case
from assessments.core.money import rounded
from assessments.core.names import folded
from assessments.core.screening import screen
from assessments.desk import drafts
from assessments.desk.drafts import Draft
from assessments.desk.models import Adjustment, Assessment
from assessments.desk.rulings import draft_holding, reports_of
from assessments.desk.signoff import Report, Seen, each_draft
from assessments.intake.models import Input
from assessments.intake.naming import check_public
from assessments.ledger import prices

UNCHANGED = "unchanged"
# Only its words are used: the figures are those of the price carried.
_NO_NEWS = Judgement(
    value=Decimal(0), basis=UNCHANGED, rationale="No new information since the last assessment"
)


@transaction.atomic
def judge(
    *,
    actor: Actor,
    market: Market,
    day: date,
    period: str,
    judgement: Judgement | None,
    token: str | None,
    now: datetime,
) -> None:
    """With no judgement, go back to the computed price."""
    reporter = actor.person(REPORTERS, "set a price by judgement")
    Remit(actor).require(market)
    draft = drafts.one(market, day, period, now)
    draft.require(token)
    if judgement:
        _check(draft, judgement)
        check_public(actor, draft.subject, now, judgement.rationale)
        judgement = _to_places(judgement, market.places)
        if judgement.basis == UNCHANGED:
            carried = _carried(draft, drafts.last_prices(day, [market]), judgement)
            if carried.value != judgement.value:
                raise Refusal(
                    f"The last price was {carried.value}, so {judgement.value} is not unchanged."
                )
            judgement = carried
    draft.row.judgement = msgspec.to_builtins(judgement)
    draft.row.judged_by = reporter if judgement else None
    draft.row.save()
    detail = f"{judgement.value} ({judgement.basis}). {judgement.note}" if judgement else ""
    actor.record("judged" if judgement else "withdrew judgement", draft.subject, now, detail)
    drafts.refresh(day, [market], now)


@transaction.atomic
def carry_unchanged(
    *, actor: Actor, day: date, markets: Sequence[Market], now: datetime, seen: Seen | None = None
) -> Report:
    """Record "unchanged on no new information" for each that has no price of its own."""
    reporter, remit = actor.person(REPORTERS, "carry a price unchanged"), Remit(actor)
    last = drafts.last_prices(day, markets)

    def step(draft: Draft) -> Event:
        remit.require(draft.market)
        if draft.figures:
            raise Refusal(f"{draft} has a price today. To override it, use its worksheet.")
        carried = _carried(draft, last, _NO_NEWS)
        draft.row.judgement, draft.row.judged_by = msgspec.to_builtins(carried), reporter
        return actor.event("judged", draft.subject, now, f"{carried.value} ({UNCHANGED})")

    report = each_draft(day, markets, seen, now, (), step)
    drafts.refresh(day, markets, now)
    return report


@transaction.atomic
def adjust(
    *,
    actor: Actor,
    item: Input,
    amount: Decimal,
    weight: Decimal,
    note: str,
    token: str | None,
    now: datetime,
) -> None:
    """Bring in a tender, a differential, or a deal that fails on size, delivery or quality.

    It is an adjustment of the whole trade. A weight of 0 takes it out again.
    """
    reporter = actor.person(REPORTERS, "adjust a deal")
    draft, case = draft_holding(item, now)
    Remit(actor).require(draft.market)
    draft.require(token)
    trade = reports_of(draft, item.pk)
    covers = _to_override(draft, case, trade)
    if not covers and not any(report.adjustment for report in trade):
        raise Refusal(
            f"{item} cannot be adjusted. Only a tender, a differential, or a deal that is left out "
            "for its size, delivery or quality can be brought in."
        )
    if not 0 <= weight < 100:
        raise Refusal("Give a reduced weight: from 0 to under 100 per cent.")
    if trade[0].relative_to == f"{draft.market} {draft.contract.period}".strip():
        raise Refusal(f"{item} is a differential to this very price, so it cannot help to set it.")
    note = required(note, "the grounds for the adjustment")
    terms = {"amount": amount, "weight": weight, "covers": covers, "note": note}
    Adjustment.objects.bulk_create(
        Adjustment(input_id=report.id, **terms, reporter=reporter, made_at=now) for report in trade
    )
    after, _ = draft_holding(item, now)
    verdict = next(each for each in after.outcome.verdicts if each.id == trade[0].id)
    if not verdict.reason and (verdict.price or 0) <= 0 and not draft.market.series.may_be_negative:
        raise Refusal("That adjustment would leave the deal with no price.")
    actor.record("adjusted", draft.subject, now, f"{item} by {amount} at {weight}% weight. {note}")


def _to_override(draft: Draft, case: Case, trade: list[core.Input]) -> list[str]:
    """The tests that the trade now fails, if judgement can override every one of them."""
    if trade[0].kind != core.DEAL or draft.market.kind == "curve":
        return []
    bare = replace(case, inputs=tuple(replace(each, adjustment=None) for each in case.inputs))
    line = next(each for each in screen(bare, draft.recipe.rules) if each.input.id == trade[0].id)
    can = all(may_bring_in(line.input, reason) for reason in line.failed)
    return list(line.failed) if can else []


def _check(draft: Draft, judgement: Judgement) -> None:
    if draft.market.kind == "curve":
        raise Refusal("A curve is not set by hand. Choose a value inside a wide market instead.")
    if judgement.basis not in BASES:
        raise Refusal(f"The basis must be one of {', '.join(BASES)}.")
    required(judgement.rationale, "a public rationale")
    value, low, high = judgement.value, judgement.low, judgement.high
    sign = "" if draft.market.series.may_be_negative else " above zero,"
    for figure in (each for each in (value, low, high) if each is not None):
        if (sign and figure <= 0) or figure != rounded(figure, draft.market.places):
            raise Refusal(f"Give a price{sign} with at most {draft.market.places} places.")
    ends = [each for each in (low, value, high) if each is not None]
    if (low is None) != (high is None) or ends != sorted(ends):
        raise Refusal("Give both low and high, with the price between them, or neither.")
    inputs = draft.evidence.case.inputs if draft.evidence.case else ()
    for party in {
        each for item in inputs for each in (item.source, item.buyer, item.seller) if each
    }:
        if len(folded(party.name)) > 3 and folded(party.name) in folded(judgement.rationale):
            raise Refusal(
                f"The rationale is published, and it names {party.name}. Use the private note."
            )


def _to_places(judgement: Judgement, places: int) -> Judgement:
    """112.5 is published as 112.50."""
    figures = {name: getattr(judgement, name) for name in ("value", "low", "high")}
    padded = {
        name: rounded(figure, places) for name, figure in figures.items() if figure is not None
    }
    return msgspec.structs.replace(judgement, **padded)


def _carried(draft: Draft, last: dict[tuple[int, str], prices.Row], words: Judgement) -> Judgement:
    market, day = draft.market, draft.row.date
    carried = drafts.carrying(words, last.get((market.id, draft.contract.period)))
    if carried is None:
        raise Refusal(f"{draft} has no earlier price to carry.")
    if (most := market.version(day).unchanged_days) is not None:
        lock(f"unchanged:{market}")
        week = market.week(day)
        others = Assessment.objects.filter(
            series_id=market.id,
            period=draft.contract.period,
            date__range=(week.first, week.last),
            judgement__basis=UNCHANGED,
        ).exclude(Q(date=day) | Q(state=Assessment.State.NOT_ASSESSED))
        if others.count() >= most:
            raise Refusal(
                f"{draft} may be carried unchanged on at most {most} days a week. Assess it afresh."
            )
    return carried
