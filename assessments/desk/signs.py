"""Inputs are above zero as they are recorded, but a formula or a differential can take one below."""

from assessments.catalogue.markets import Market
from assessments.core.errors import Refusal
from assessments.core.evidence import Evidence


def require_above_zero(market: Market, evidence: Evidence) -> None:
    """No input may count at zero or less, unless the market may be negative."""
    if market.series.may_be_negative or evidence.judgement:
        return
    for each in evidence.outcome.verdicts:
        if not each.reason and each.price is not None and each.price <= 0:
            raise Refusal(
                f"{each.reference} counts at {each.price.normalize():f}, and {market} cannot be "
                "zero or less. Amend it, or exclude it."
            )
