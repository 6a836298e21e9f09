"""The public account of an assessed price. It names no source."""

from datetime import date
from decimal import Decimal
from fractions import Fraction

from msgspec import Struct
from msgspec.structs import replace

from assessments.core.inputs import DEAL, Case
from assessments.core.money import grouped, mean, rounded
from assessments.core.outcome import JUDGEMENT, Outcome
from assessments.core.rules import Rules
from assessments.core.screening import counted, screen

BASES = {
    "bids-offers": "Bids and offers",
    "relative-value": "Relative value against another grade, place or date",
    "netback": "Netback or netforward",
    "tender": "Tender",
    "unchanged": "Unchanged on no new information",
    "other": "Other",
}


class Judgement(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """A price set by hand. The rationale is published; the note never is."""

    value: Decimal
    basis: str
    rationale: str
    note: str = ""
    low: Decimal | None = None
    high: Decimal | None = None
    # For "unchanged": the day of the price that was carried, so that its correction follows on.
    carried_from: date | None = None


class DealSummary(Struct, frozen=True):
    count: int
    total_volume: Decimal
    min_volume: Decimal
    max_volume: Decimal
    mean_volume: Decimal
    min_price: Decimal
    max_price: Decimal
    mean_price: Decimal
    adjusted: int


class Explanation(Struct, frozen=True, kw_only=True, omit_defaults=True):
    rung: str
    weights: dict[str, Decimal] = {}
    deals: DealSummary | None = None
    basis: str = ""
    rationale: str = ""

    def sentences(self, mass_unit: str) -> str:
        said = []
        if self.basis:
            said.append(f"Set by judgement ({BASES[self.basis].lower()}): {self.rationale}")
        elif self.weights:
            parts = (f"{name} {grouped(weight)}%" for name, weight in sorted(self.weights.items()))
            said.append(f"Weights: {', '.join(parts)}")
        if deals := self.deals:
            volume = f"{grouped(deals.total_volume)} {mass_unit}"
            if deals.count == 1:
                said.append(f"One deal counted: {volume} at {deals.mean_price}")
            else:
                said.append(
                    f"{deals.count} deals counted, {volume} in all ({grouped(deals.min_volume)} "
                    f"to {grouped(deals.max_volume)}, mean {grouped(deals.mean_volume)}), at "
                    f"{deals.min_price} to {deals.max_price} (weighted mean {deals.mean_price})"
                )
            if deals.adjusted:
                said.append(
                    f"{deals.adjusted} brought in by judgement, adjusted and at a reduced weight"
                )
        else:
            said.append("No deals counted")
        return " ".join(f"{sentence.rstrip('. ')}." for sentence in said)


def explain(case: Case, rules: Rules, outcome: Outcome, judgement: Judgement | None) -> Explanation:
    summary = _summarise_deals(case, replace(rules, edition=outcome.edition), outcome)
    if judgement is None:
        return Explanation(rung=outcome.rung, weights=outcome.weights, deals=summary)
    return Explanation(
        rung=JUDGEMENT,
        weights={JUDGEMENT: Decimal("100.00")},
        deals=summary,
        basis=judgement.basis,
        rationale=judgement.rationale,
    )


def _summarise_deals(case: Case, rules: Rules, outcome: Outcome) -> DealSummary | None:
    used = {verdict.id for verdict in outcome.verdicts if not verdict.reason}
    if not any(item.kind == DEAL and item.id in used for item in case.inputs):
        return None
    deals = counted(screen(case, rules, outcome.levels), DEAL)
    volumes = [line.input.volume or Decimal(0) for line in deals]
    prices = [line.price for line in deals]
    worth = sum((line.price * line.volume for line in deals), Fraction(0))
    return DealSummary(
        count=len(deals),
        total_volume=sum(volumes, Decimal(0)),
        min_volume=min(volumes),
        max_volume=max(volumes),
        mean_volume=rounded(mean(volumes), 0),
        min_price=rounded(min(prices), rules.places),
        max_price=rounded(max(prices), rules.places),
        mean_price=rounded(worth / sum(line.volume for line in deals), rules.places),
        adjusted=sum(any(report.adjustment for report in line.reports) for line in deals),
    )
