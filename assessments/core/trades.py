"""Test each trade once, on all that its reports say."""

from collections import defaultdict
from collections.abc import Hashable
from datetime import timedelta

from msgspec.structs import replace

from assessments.core.eligibility import Levels, Line, examine
from assessments.core.inputs import Case, Input
from assessments.core.matching import Matcher, Trade
from assessments.core.money import grouped, mean, working
from assessments.core.rules import Rules

# In the order in which they are given. Time, size and delivery are terms that a joined report
# does not decide.
_TESTS = ("not-physical", "basis", "outside-hours", "size", "delivery", "quality")
_OF_THE_CARGO = ("not-physical", "basis", "quality")


def screen_trades(deals: list[Line], case: Case, rules: Rules, levels: Levels | None) -> None:
    """One report is left standing for each trade, and the others are listed under it.

    A report that came after the close was unknown at it, so it says nothing of any trade.
    """
    lines = {line.input.id: line for line in deals}
    elsewhere = (*case.background.earlier_deals, *case.background.neighbours)
    reports = [
        report
        for report in (*(line.input for line in deals), *elsewhere)
        if not report.set_aside and report.received_at <= case.hours.close
    ]
    matcher = Matcher(rules.local_zone, timedelta(minutes=rules.mismatch_minutes))
    trades = matcher.trades(reports)
    standing: dict[Trade, Line] = {}
    for trade in trades:
        if all(report.id in lines for report in trade.reports):
            standing[trade] = line = lines[trade.first.id]
            line.others = trade.every[1:]
            _merge(line, trade, case, rules, levels)
            _test_confirmed(line)
            _test_affiliates(line)
    _test_repeats(trades, standing, matcher, case.background.once_excluded)
    for pair in matcher.mismatches(trades):
        for trade, other in (pair, pair[::-1]):
            if trade in standing:
                standing[trade].hold("mismatch", _account(other.first), other.oldest)
    for trade in trades:
        _list_under(trade, standing.get(trade), lines)
    _put_aside(deals)


def _merge(line: Line, trade: Trade, case: Case, rules: Rules, levels: Levels | None) -> None:
    """A test that any report fails, the trade fails."""
    if not line.others:
        return
    tested = [examine(_filled(each, trade), case, rules, levels) for each in trade.every]
    agreed = tested[: len(trade.reports)]
    line.reason, line.failed = "", {}
    line.waived = [reason for each in tested for reason in each.waived]
    for reason in _TESTS:
        for each in tested if reason in _OF_THE_CARGO else agreed:
            if reason in each.failed:
                whose = "" if each is tested[0] else f", by {each.input.reference}"
                line.failed.setdefault(reason, each.failed[reason] + whose)
                line.leave_out(reason, line.failed[reason])
    if line.counts:
        _take_price(line, agreed)


def _filled(report: Input, trade: Trade) -> Input:
    """With what it leaves blank taken from the trade's other reports."""
    others = sorted(
        trade.every, key=lambda each: repr((sorted(each.qualities.items()), each.price_cv))
    )
    analysis = {
        name: value
        for each in others
        for name, value in each.qualities.items()
        if name != "cv" or each.cv_basis == report.cv_basis
    }
    adjusted = max(trade.reports, key=lambda each: (each.adjustment is not None, each.id))
    filled = replace(report, qualities=analysis | report.qualities, adjustment=adjusted.adjustment)
    priced = next((each for each in others if each.price_cv and each.price == report.price), None)
    if priced is None or report.price_cv is not None:
        return filled
    # A heat basis is for both of a report's heat values, so it comes with the price's.
    analysis = {name: value for name, value in filled.qualities.items() if name != "cv"}
    if priced.cv_basis == report.cv_basis:
        analysis = filled.qualities
    elif "cv" in priced.qualities:
        analysis["cv"] = priced.qualities["cv"]
    return replace(filled, price_cv=priced.price_cv, cv_basis=priced.cv_basis, qualities=analysis)


def _take_price(line: Line, agreed: list[Line]) -> None:
    if unpriced := next((each for each in agreed if not each.counts), None):
        line.leave_out(unpriced.reason, unpriced.notes[0])
        return
    prices = sorted({each.price for each in agreed})
    line.price, line.volume, line.notes = mean(prices), agreed[0].volume, agreed[0].notes
    if len(prices) > 1:
        listed = " and ".join(map(working, prices))
        line.hold("mismatch", f"Its reports give other qualities, and so prices of {listed}")


def _test_confirmed(line: Line) -> None:
    reports = line.reports
    # One party may leave the sleeve out of its report; the deal is sleeved all the same.
    sleeves = {report.sleeve.id for report in reports if report.sleeve}
    if not sleeves:
        if not any(report.verified for report in reports) and len(line.groups) < 2:
            line.leave_out("unverified", "Neither verified nor reported by a second source")
        return
    sources = {report.source.id for report in reports}
    confirmed = {role for report in reports for role in report.confirmed_by}
    waiting = [
        role
        for role in ("buyer", "seller", "sleeve")
        if role not in confirmed
        and not any((party := getattr(each, role)) and party.id in sources for each in reports)
    ]
    if waiting:
        line.leave_out("unverified", f"Sleeved: the {' and the '.join(waiting)} must confirm")


def _test_affiliates(line: Line) -> None:
    sellers = {each.seller.group_key: each.seller for each in line.reports if each.seller}
    for report in line.reports:
        if report.buyer and (seller := sellers.get(report.buyer.group_key)):
            line.hold(
                "affiliates",
                f"{seller.name} is both buyer and seller"
                if seller.id == report.buyer.id
                else f"Both belong to {seller.group_name}",
            )


def _test_repeats(
    trades: list[Trade], standing: dict[Trade, Line], matcher: Matcher, gone: tuple[Input, ...]
) -> None:
    """Of trades on the same terms, all but one wait for an editor to say that they are separate."""

    def precedence(trade: Trade) -> tuple[object, ...]:
        # One that is counted elsewhere, excluded or off grade casts doubt on its twin, whichever
        # was traded first.
        line = standing.get(trade)
        if line is None:
            return (0, trade.first.occurred_at, trade.first.sequence)
        if any(each.excluded_as_repeat for each in line.reports):
            rank = 4
        elif line.excluded or any(reason in line.failed for reason in _OF_THE_CARGO):
            rank = 1
        else:
            rank = 3 if line.reason == "unverified" else 2
        return (rank, trade.first.occurred_at, line.price, trade.first.sequence, trade.first.id)

    twins: dict[Hashable, list[Trade]] = defaultdict(list)
    for trade in (*trades, *(Trade([report]) for report in gone)):
        twins[matcher.terms(trade.first), trade.first.deal_kind == "swap"].append(trade)
    for alike in twins.values():
        alike.sort(key=precedence)
        for place, trade in enumerate(alike):
            first = next((each for each in alike[:place] if each.may_be_repeated_by(trade)), None)
            if first and trade in standing:
                standing[trade].hold("duplicate", _as_repeat(trade, first, gone), first.oldest)


def _as_repeat(trade: Trade, of: Trade, gone: tuple[Input, ...]) -> str:
    if of.first in gone:
        return f"The same terms as {of.first.reference} had when an editor excluded it"
    if of.sources & trade.sources:
        return f"The same source reported {of.first.reference}"
    return f"The same terms as {of.first.reference}, at another time"


def _account(deal: Input) -> str:
    delivery = f" for {deal.delivery.label}" if deal.delivery else ""
    terms = f"{grouped(deal.volume or 0)} at {working(deal.price or 0)}{delivery}"
    return f"{deal.reference} may be the same trade, and has {terms}"


def _list_under(trade: Trade, standing: Line | None, lines: dict[int, Line]) -> None:
    """With none standing here, the trade is on another worksheet."""
    first = next((each for each in trade.reports if each.id not in lines), trade.first)
    for report in trade.every:
        line = lines.get(report.id)
        if line is None or line is standing:
            continue
        line.under, line.reason = first, ""
        if standing and standing.reason in (*_TESTS, "unverified", "affiliates"):
            line.leave_out(standing.reason, f"As {first.reference}")
        elif standing and standing.excluded:
            line.leave_out("excluded", f"As {first.reference}")
        else:
            verb = "Confirms" if report in trade.reports else "Ruled to be another report of"
            line.leave_out("duplicate", f"{verb} {first.reference}")


def _put_aside(deals: list[Line]) -> None:
    by_sequence = {line.input.sequence: line for line in deals}
    for line in deals:
        if line.input.set_aside:
            line.reason = ""
            other = by_sequence.get(line.input.same_as or -1)
            if other and not other.input.set_aside:
                line.under = other.under or other.input
                line.leave_out("duplicate", f"Set aside as a report of {line.under.reference}")
            else:
                line.leave_out("set-aside", "An editor's decision, on this report alone")
