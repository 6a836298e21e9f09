"""The flags that question a counted input without removing it."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, tzinfo
from decimal import Decimal
from fractions import Fraction
from statistics import median

from assessments.core.eligibility import Line
from assessments.core.inputs import DEAL, QUOTE, SURVEY, Background, Input
from assessments.core.money import apart, grouped, is_beyond, percent, rounded, working
from assessments.core.outcome import FLAGS, Flag
from assessments.core.rules import Rules
from assessments.core.screening import counted, of_kind

OUTLIER_QUORUM, FAR_QUORUM = 3, 2
LARGE_DAYS, LARGE_QUORUM = 90, 5
UNUSUAL_DAYS, UNUSUAL_QUORUM = 365, 20
MARKS = {
    "linked": "Marked as a leg of another deal",
    "challenged": "Another participant doubts it",
    "unusual": "Marked as unusual by a reporter",
}


def raise_flags(lines: list[Line], background: Background, rules: Rules) -> list[Flag]:
    deals = counted(lines, DEAL)
    for alike, last in _by_contract(lines, background, rules):
        if deals:
            _flag_outliers(counted(alike, DEAL), rules)
            _flag_outside_range(counted(alike, DEAL), of_kind(alike, QUOTE))
        _flag_far([line for line in alike if not line.reason], last, rules.far_band)
    for line in deals:
        line.flags.update({mark: MARKS[mark] for report in line.reports for mark in report.marks})
        _flag_against_background(line, background, rules)
    return [
        Flag(
            line.input.id,
            line.input.reference,
            name,
            line.flags[name],
            open=not line.excluded and name not in line.accepted,
        )
        for line in lines
        if line.flags
        for name in FLAGS
        if name in line.flags
    ]


def two_way_deals(inputs: Sequence[Input], zone: tzinfo) -> tuple[int, ...]:
    """The deals whose parties also traded the other way that day, in any contract."""
    legs: dict[int, tuple[int, int, date]] = {
        deal.id: (deal.buyer.id, deal.seller.id, deal.occurred_at.astimezone(zone).date())
        for deal in inputs
        if deal.buyer and deal.seller and deal.buyer != deal.seller and not deal.set_aside
    }
    seen = set(legs.values())
    return tuple(key for key, (buyer, seller, day) in legs.items() if (seller, buyer, day) in seen)


def _by_contract(
    lines: list[Line], background: Background, rules: Rules
) -> list[tuple[list[Line], Decimal | None]]:
    """The inputs that can be held against each other, with their contract's last price.

    Only a curve's worksheet holds several contracts.
    """
    if rules.method != "curve":
        return [(lines, next(iter(background.last_prices.values()), None))]
    alike = defaultdict(list)
    for line in lines:
        if line.input.delivery and line.input.kind != SURVEY:
            alike[line.input.delivery.label].append(line)
    return [(each, background.last_prices.get(label)) for label, each in alike.items()]


def _flag_far(lines: list[Line], last: Decimal | None, band: Decimal | None) -> None:
    """Each other group stands at its own median, so that none can shift the rest by repeating itself."""
    if band is None or not lines:
        return
    prices = defaultdict(list)
    for line in lines:
        for key in line.groups:
            prices[key].append(line.price)
    middles = sorted((median(each), key) for key, each in prices.items())
    for line in lines:
        own = line.groups
        others = [middle for middle, key in middles if key not in own]
        if len(others) >= FAR_QUORUM:
            level, named = median(others), "the other sources' median of"
        elif last is not None:
            level, named = Fraction(last), "the last price of"
        else:
            continue
        if is_beyond(line.price, level, band):
            line.flags["far"] = f"{apart(line.price, level)} {named} {working(level)}"


def _flag_outliers(deals: list[Line], rules: Rules) -> None:
    if len(deals) < OUTLIER_QUORUM or rules.outlier_band is None:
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
    for line in deals:
        own = line.groups
        theirs = [q for q in stood if q.input.source.group_key not in own]
        floor = min((q.price for q in theirs if q.input.side == "bid"), default=None)
        ceiling = max((q.price for q in theirs if q.input.side == "offer"), default=None)
        if floor is not None and line.price < floor:
            line.flags["outside-range"] = f"Below the lowest bid, {working(floor)}"
        if ceiling is not None and line.price > ceiling:
            line.flags["outside-range"] = f"Above the highest offer, {working(ceiling)}"


def _flag_against_background(line: Line, background: Background, rules: Rules) -> None:
    deal, usual = line.input, background.median_volume
    if any(report.id in background.two_way_deals for report in line.reports):
        line.flags["linked"] = "The same two parties traded both ways that day"
    if usual is not None and deal.volume and deal.volume > usual * rules.large_multiple:
        line.flags["large"] = (
            f"Over {grouped(rules.large_multiple)} times the recent median of {grouped(usual)}"
        )
    for party in (each for report in line.reports for each in (report.buyer, report.seller)):
        if party and party.id in background.unseen_parties:
            line.flags["unusual"] = f"{party.name} has not traded in this market for a year"
