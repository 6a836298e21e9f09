"""The six flags that question a counted deal without removing it."""

from collections.abc import Sequence
from datetime import date, tzinfo
from fractions import Fraction

from assessments.core.eligibility import Line
from assessments.core.inputs import DEAL, QUOTE, Background, Input
from assessments.core.money import grouped, percent, rounded, working
from assessments.core.outcome import FLAGS, Flag
from assessments.core.rules import Rules
from assessments.core.screening import counted, of_kind

OUTLIER_QUORUM = 3
LARGE_DAYS, LARGE_QUORUM = 90, 5
UNUSUAL_DAYS, UNUSUAL_QUORUM = 365, 20
MARKS = {
    "linked": "Marked as a leg of another deal",
    "challenged": "Another participant doubts it",
    "unusual": "Marked as unusual by a reporter",
}


def raise_flags(lines: list[Line], background: Background, rules: Rules) -> list[Flag]:
    deals = counted(lines, DEAL)
    # One curve's worksheet holds many contracts, whose prices cannot be held against each other.
    contracts = {line.input.delivery for line in deals} if rules.method == "curve" else {None}
    for contract in contracts:
        alike = [line for line in lines if contract in (None, line.input.delivery)]
        _flag_outliers(counted(alike, DEAL), rules)
        _flag_outside_range(counted(alike, DEAL), of_kind(alike, QUOTE))
    for line in deals:
        line.flags.update({mark: MARKS[mark] for mark in line.input.marks})
        _flag_against_background(line, background, rules)
    return [
        Flag(
            line.input.id,
            line.input.reference,
            name,
            line.flags[name],
            open=not line.input.excluded and name not in line.input.accepted,
        )
        for line in lines
        for name in FLAGS
        if name in line.flags
    ]


def two_way_deals(inputs: Sequence[Input], zone: tzinfo) -> tuple[int, ...]:
    """The deals whose parties also traded the other way that day, in any contract."""
    legs: dict[int, tuple[int, int, date]] = {
        deal.id: (deal.buyer.id, deal.seller.id, deal.occurred_at.astimezone(zone).date())
        for deal in inputs
        if deal.buyer and deal.seller and deal.buyer != deal.seller
    }
    seen = set(legs.values())
    return tuple(key for key, (buyer, seller, day) in legs.items() if (seller, buyer, day) in seen)


def _flag_outliers(deals: list[Line], rules: Rules) -> None:
    if len(deals) < OUTLIER_QUORUM:
        return
    total = sum((line.price for line in deals), Fraction(0))
    for line in deals:
        others = (total - line.price) / (len(deals) - 1)
        if others and abs(line.price / others - 1) > percent(rules.outlier_band):
            away = rounded(abs(line.price / others - 1) * 100, 1)
            line.flags["outlier"] = f"{away}% from the other deals' mean of {working(others)}"


def _flag_outside_range(deals: list[Line], quotes: list[Line]) -> None:
    # A quote that was later replaced still shows where the market stood earlier in the period.
    stood = [q for q in quotes if q.reason in ("", "superseded") and not q.input.excluded]
    floor = min((q.price for q in stood if q.input.side == "bid"), default=None)
    ceiling = max((q.price for q in stood if q.input.side == "offer"), default=None)
    for line in deals:
        if floor is not None and line.price < floor:
            line.flags["outside-range"] = f"Below the lowest bid, {working(floor)}"
        if ceiling is not None and line.price > ceiling:
            line.flags["outside-range"] = f"Above the highest offer, {working(ceiling)}"


def _flag_against_background(line: Line, background: Background, rules: Rules) -> None:
    deal, usual = line.input, background.median_volume
    if deal.id in background.two_way_deals:
        line.flags["linked"] = "The same two parties traded both ways that day"
    if usual is not None and deal.volume and deal.volume > usual * rules.large_multiple:
        line.flags["large"] = (
            f"Over {grouped(rules.large_multiple)} times the recent median of {grouped(usual)}"
        )
    for party in (deal.buyer, deal.seller):
        if party and party.id in background.unseen_parties:
            line.flags["unusual"] = f"{party.name} has not traded in this market for a year"
