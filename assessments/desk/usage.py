"""An input can pass every test and still have no part in the price, since the rung decides."""

from decimal import Decimal

from assessments.core.inputs import DEAL, QUOTE, SURVEY, Case, Input
from assessments.core.outcome import Outcome

_PARTS = {DEAL: "deals", QUOTE: "quotes", SURVEY: "survey"}
_SAID = {"deals": "deals", "quotes": "the best bid and offer", "survey": "the survey"}


def unused(case: Case, outcome: Outcome) -> dict[int, str]:
    """By id, each input that is not left out and yet is not used, with why."""
    prices = {each.id: each.price for each in outcome.verdicts if not each.reason}
    able = [item for item in case.inputs if item.id in prices]
    found = {item.id: _why(item, able, prices, outcome) for item in able}
    return {pk: why for pk, why in found.items() if why}


def _why(
    item: Input, able: list[Input], prices: dict[int, Decimal | None], outcome: Outcome
) -> str:
    if outcome.value is None:
        return f"There is no price yet. {outcome.cause}".rstrip(". ")
    if outcome.rung == "curve":
        own = {each.period: each.method for each in outcome.figures}
        if item.kind == SURVEY:
            return "A curve takes no survey answers"
        able = [each for each in able if each.delivery == item.delivery]
        quoted = {each.side for each in able} >= {"bid", "offer"}
        if item.kind == QUOTE and not quoted:
            return "Its contract is not both bid and offered"
        if (
            item.kind == DEAL
            and quoted
            and own.get(item.delivery.label if item.delivery else "") == "quoted"
        ):
            return "Its contract is priced from its bid and offer"
    elif outcome.rung == "netback":
        return "The price is worked back from other prices"
    elif (parts := [x for x in outcome.rung.split("+") if x in _SAID]) and _PARTS[
        item.kind
    ] not in parts:
        return f"The price is made from {' and '.join(_SAID[each] for each in parts)}"
    if item.kind == QUOTE:
        side = [prices[each.id] or Decimal(0) for each in able if each.side == item.side]
        if prices[item.id] != (max if item.side == "bid" else min)(side):
            return f"There is a better {item.side}"
    return ""
