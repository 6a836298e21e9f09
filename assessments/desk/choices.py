"""On a curve, a reporter may choose a value inside a market that is too wide for its midpoint."""

from datetime import date, datetime
from decimal import Decimal

from django.db import transaction

from assessments.access.actors import Actor, required
from assessments.access.roles import REPORTERS
from assessments.catalogue.markets import Market
from assessments.catalogue.rights import Remit
from assessments.core.derived import curves
from assessments.core.errors import Refusal
from assessments.core.money import working
from assessments.core.screening import screen
from assessments.desk import drafts
from assessments.desk.drafts import Draft


def wide_markets(draft: Draft) -> list[tuple[str, str, str]]:
    """Each wide contract, with its bid and offer."""
    case = draft.evidence.case
    if draft.market.kind != "curve" or case is None:
        return []
    wide = curves.wide_markets(screen(case, draft.recipe.rules), draft.recipe)
    return [(period.label, working(bid), working(offer)) for period, (bid, offer) in wide.items()]


@transaction.atomic
def choose(
    *,
    actor: Actor,
    market: Market,
    day: date,
    contract: str,
    value: Decimal,
    note: str,
    token: str | None,
    now: datetime,
) -> None:
    reporter = actor.person(REPORTERS, "choose a curve's value")
    Remit(actor).require(market)
    draft = drafts.one(market, day, "", now)
    draft.require(token)
    ends = {label: (Decimal(bid), Decimal(offer)) for label, bid, offer in wide_markets(draft)}
    if contract not in ends:
        raise Refusal(f"{market} has no wide market in {contract}, so there is nothing to choose.")
    if not ends[contract][0] <= value <= ends[contract][1]:
        raise Refusal(
            f"Choose a value from the bid, {ends[contract][0]}, to the offer, {ends[contract][1]}."
        )
    note = required(note, "the grounds for the choice")
    draft.row.choices, draft.row.judged_by = {**draft.row.choices, contract: str(value)}, reporter
    draft.row.save()
    actor.record(
        "judged", draft.subject, now, f"{contract} at {value}, inside a wide market. {note}"
    )
    drafts.refresh(day, [market], now)
