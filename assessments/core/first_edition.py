"""How the first edition of the arithmetic matched deals. Its prices replay by this, so it is fixed."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from datetime import timedelta
from itertools import combinations

from assessments.core.eligibility import Line, is_physical
from assessments.core.inputs import Case, Input, Party
from assessments.core.money import grouped, working
from assessments.core.names import folded
from assessments.core.rules import Rules


def screen_deals(deals: list[Line], case: Case, rules: Rules) -> None:
    trades = _reports_by_trade(deals, rules)
    earlier = [deal for deal in case.background.earlier_deals if is_physical(deal, rules)]
    for trade, reports in trades.items():
        for line in reports:
            _test_confirmed(line, [report.input for report in reports])
            buyer, seller = line.input.buyer, line.input.seller
            if buyer and seller and _affiliated(buyer, seller):
                line.hold("affiliates", f"Both belong to {buyer.group or buyer.name}")
        _test_repeats(reports, [deal for deal in earlier if _trade(deal, rules) == trade])
    _test_mismatches(trades.values(), rules)


def _affiliated(buyer: Party, seller: Party) -> bool:
    return buyer == seller or bool(buyer.group and folded(buyer.group) == folded(seller.group))


def _trade(deal: Input, rules: Rules) -> Hashable:
    """What two reports of one trade have in common. Without both parties, none can be matched."""
    if not (deal.buyer and deal.seller):
        return deal.id
    day = deal.occurred_at.astimezone(rules.local_zone).date()
    return (deal.buyer.id, deal.seller.id, deal.price, deal.volume, deal.delivery, day)


def _reports_by_trade(deals: list[Line], rules: Rules) -> dict[Hashable, list[Line]]:
    """Group the reports that describe one trade, earliest first.

    A swap is another trade, and a late report was unknown at the close, so neither can make
    a good report its duplicate.
    """
    trades: dict[Hashable, list[Line]] = defaultdict(list)
    for line in deals:
        if line.reason not in ("not-physical", "late"):
            trades[_trade(line.input, rules)].append(line)
    return trades


def _test_confirmed(line: Line, reports: list[Input]) -> None:
    deal = line.input
    sources = {report.source.id for report in reports if not report.excluded} | {deal.source.id}
    # One party may leave the sleeve out of its report; the deal is sleeved all the same.
    sleeve = next((report.sleeve for report in reports if report.sleeve), None)
    if sleeve is None:
        if not deal.verified and len(sources) < 2:
            line.leave_out("unverified", "Neither verified nor reported by a second source")
        return
    confirmed = {role for report in reports for role in report.confirmed_by}
    waiting = [
        role
        for role, party in (("buyer", deal.buyer), ("seller", deal.seller), ("sleeve", sleeve))
        if role not in confirmed and not (party and party.id in sources)
    ]
    if waiting:
        line.leave_out("unverified", f"Sleeved: the {' and the '.join(waiting)} must confirm")


def _test_repeats(reports: list[Line], before_the_close: list[Input]) -> None:
    first_from = {deal.source.id: deal.reference for deal in before_the_close}
    for line in reports:
        deal = line.input
        if deal.source.id in first_from:
            line.hold("duplicate", f"The same source reported {first_from[deal.source.id]}")
        elif first_from:
            line.leave_out("duplicate", f"Confirms {next(iter(first_from.values()))}")
        first_from.setdefault(deal.source.id, deal.reference)


def _test_mismatches(trades: Iterable[list[Line]], rules: Rules) -> None:
    alike: dict[Hashable, list[list[Line]]] = defaultdict(list)
    for reports in trades:
        deal = reports[0].input
        if deal.buyer and deal.seller:
            alike[deal.buyer.id, deal.seller.id, deal.delivery].append(reports)
    gap = timedelta(minutes=rules.mismatch_minutes)
    for group in alike.values():
        for one, other in combinations(group, 2):
            a, b = one[0].input, other[0].input
            # A source that reports both is saying that they are two deals.
            shared = {x.input.source.id for x in one} & {x.input.source.id for x in other}
            differ = (a.price, a.volume) != (b.price, b.volume)
            if differ and not shared and abs(a.occurred_at - b.occurred_at) <= gap:
                one[0].hold("mismatch", _other_account(other[0]))
                other[0].hold("mismatch", _other_account(one[0]))


def _other_account(line: Line) -> str:
    deal = line.input
    return f"{deal.reference} has {grouped(deal.volume or 0)} at {working(deal.price or 0)}"
