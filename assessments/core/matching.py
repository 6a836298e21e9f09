"""Which reports describe one trade. Nothing here depends on the order in which they arrived."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta, tzinfo
from itertools import combinations, product

from assessments.core.inputs import Input


@dataclass(eq=False)
class Trade:
    # These agree on its parties, price, volume, delivery and day. The earliest is first.
    reports: list[Input]
    # An editor ruled these to be further reports of it. Where they differ, the others' terms stand.
    joined: list[Input] = field(default_factory=list)

    @property
    def first(self) -> Input:
        return self.reports[0]

    @property
    def every(self) -> list[Input]:
        return [*self.reports, *self.joined]

    @property
    def sources(self) -> set[int]:
        return {report.source.id for report in self.every}

    @property
    def oldest(self) -> int:
        """The id of the first of its reports to be recorded."""
        return min(report.id for report in self.every)

    @property
    def accounts(self) -> list[Input]:
        """One report for each way in which it has been described."""
        return [self.first, *self.joined]

    def may_be_repeated_by(self, other: "Trade") -> bool:
        is_itself = any(report.reference == self.first.reference for report in other.every)
        return not (is_itself or self.is_parted_from(other))

    def gap(self, other: "Trade") -> timedelta:
        return min(abs(a.occurred_at - b.occurred_at) for a, b in product(self.every, other.every))

    def is_parted_from(self, other: "Trade") -> bool:
        return any(
            a.sequence in b.apart_from or b.sequence in a.apart_from
            for a, b in product(self.every, other.every)
        )


@dataclass(frozen=True)
class Matcher:
    zone: tzinfo
    within: timedelta

    def trades(self, reports: list[Input]) -> list[Trade]:
        alike: dict[Hashable, list[Input]] = defaultdict(list)
        for report in reports:
            alike[self.terms(report)].append(report)
        found = []
        for twins in alike.values():
            trades = [Trade([each]) for each in sorted(twins, key=_by_content)]
            # A cargo and its hedge can have the same terms, so like kinds find each other first.
            found += self._gathered(self._gathered(trades, same_kind=True), same_kind=False)
        return _joined(found)

    def terms(self, deal: Input) -> Hashable:
        """What two reports of one trade have in common. Without both parties, none can be matched."""
        if not (deal.buyer and deal.seller):
            return deal.id
        parties, size = (deal.buyer.id, deal.seller.id), (deal.volume, deal.delivery)
        return (*parties, deal.price, deal.relative_to, *size, self._day(deal))

    def mismatches(self, trades: list[Trade]) -> Iterator[tuple[Trade, Trade]]:
        """The pairs that two sources may be describing differently."""
        by_party: dict[tuple[str, int], list[Trade]] = defaultdict(list)
        for trade in trades:
            for role in ("buyer", "seller"):
                for party in {getattr(each, role) for each in trade.accounts} - {None}:
                    by_party[role, party.id].append(trade)
        pairs = {pair: None for alike in by_party.values() for pair in combinations(alike, 2)}
        return (pair for pair in pairs if self._may_be_one(*pair))

    def _day(self, deal: Input) -> date:
        return deal.occurred_at.astimezone(self.zone).date()

    def _gathered(self, trades: list[Trade], *, same_kind: bool) -> list[Trade]:
        """Each joins the nearest in time that its sources have not already reported."""
        kept: list[Trade] = []
        for trade in trades:
            fitting = [
                each
                for each in kept
                if not each.sources & trade.sources
                and (each.first.deal_kind == trade.first.deal_kind or not same_kind)
                and each.gap(trade) <= self.within
                # A repeat that is ruled out is no trade, so it takes no later report out with it.
                and each.first.excluded_as_repeat == trade.first.excluded_as_repeat
                and not each.is_parted_from(trade)
            ]
            if fitting:
                min(fitting, key=trade.gap).reports += trade.reports
            else:
                kept.append(trade)
        for trade in kept:
            trade.reports.sort(key=lambda each: (each.occurred_at, each.sequence, each.id))
        return kept

    def _may_be_one(self, one: Trade, other: Trade) -> bool:
        # Sources that each report both are saying that they are two. Twins are flagged as repeats.
        if one.sources == other.sources or self.terms(one.first) == self.terms(other.first):
            return False
        is_near = one.gap(other) <= self.within
        alike = (self._are_alike(a, b, is_near) for a, b in product(one.accounts, other.accounts))
        return any(alike) and not one.is_parted_from(other)

    def _are_alike(self, a: Input, b: Input, is_near: bool) -> bool:
        named = [(x, y) for x, y in ((a.buyer, b.buyer), (a.seller, b.seller)) if x and y]
        if not named or any(x.id != y.id for x, y in named):
            return False
        if not (a.delivery and b.delivery and a.delivery.overlaps(b.delivery)):
            return False
        # A swap on other terms is a hedge.
        if (a.deal_kind == "swap") != (b.deal_kind == "swap"):
            return False
        return (a.price == b.price and self._day(a) == self._day(b)) or (
            len(named) == 2 and is_near
        )


def may_concern(one: Input, other: Input) -> bool:
    """Whether matching could tie two deals together, so that each one's worksheet needs the other."""
    if one.same_as == other.sequence or other.same_as == one.sequence:
        return True
    alike = (one.buyer and one.buyer == other.buyer) or (one.seller and one.seller == other.seller)
    return bool(alike and one.delivery and other.delivery and one.delivery.overlaps(other.delivery))


def _by_content(deal: Input) -> tuple[object, ...]:
    """Time order. Ties go by what the reports say, and only then by which was recorded first."""
    said = (deal.deal_kind, deal.basis, deal.price_cv, deal.cv_basis, deal.sleeve, deal.verified)
    analysis = sorted(deal.qualities.items())
    return (deal.occurred_at, deal.source.name, repr((said, analysis)), deal.sequence, deal.id)


def _joined(trades: list[Trade]) -> list[Trade]:
    """Apply editors' rulings that two are one. One whose other report has gone has lapsed."""
    holding = {report.sequence: trade for trade in trades for report in trade.reports}
    ruled = [report for trade in trades for report in trade.reports if report.same_as in holding]
    kept = dict.fromkeys(trades)
    for report in sorted(ruled, key=lambda each: each.sequence):
        trade, target = holding[report.sequence], holding[report.same_as or 0]
        if trade is not target:
            target.joined += trade.every
            holding |= dict.fromkeys((each.sequence for each in trade.every), target)
            del kept[trade]
    return list(kept)
