"""A simulated trading day, taken through the real services."""

import random
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from assessments.access.actors import Actor
from assessments.catalogue.markets import Market, catalogue
from assessments.core.inputs import DEAL, QUOTE, SURVEY
from assessments.core.periods import Period
from assessments.desk import derived, drafts, publishing, rulings, signoff
from assessments.intake import entries
from assessments.intake.imports.plans import Context
from assessments.intake.models import Input
from portal.demo.simulation import fair_price, in_places

# Invented. The two Larkspur companies are affiliates.
COMPANIES = {
    "producer": ["Larkspur Mining", "Greywether Coal", "Tolvan Resources"],
    "consumer": ["Northmere Power", "Aldwater Energy", "Brennick Steel"],
    "trader": ["Larkspur Trading", "Osprey Quay Commodities", "Veldmark Supply"],
    "broker": ["Quillon Brokers", "Harrowgate Broking", "Sable Reach Markets"],
}
# A group answers a survey once, so its second company is not called.
_SURVEYED = [[each for each in names if each != "Larkspur Trading"] for names in COMPANIES.values()]
Records = Iterator[tuple[str, dict[str, str]]]


@dataclass
class Desk:
    reporter: Actor
    editor: Actor


def due_markets(day: date) -> list[Market]:
    return catalogue().due_on(day, ["assessed"])


def after_close(day: date, minutes: int = 20) -> datetime:
    return max(market.close(day) for market in due_markets(day)) + timedelta(minutes=minutes)


def record(desk: Desk, day: date, records: list[tuple[str, dict[str, str]]]) -> None:
    """Each is recorded as its market closes."""
    known, batches = catalogue(), defaultdict(list)
    for kind, fields in records:
        batches[known[fields["market"]].close(day), kind].append(fields)
    for (close, kind), chosen in sorted(batches.items()):
        entries.record(kind=kind, records=chosen, context=Context(desk.reporter, close))


def ordinary_inputs(day: date) -> list[tuple[str, dict[str, str]]]:
    return [each for market in due_markets(day) for each in MarketDay(market, day).inputs()]


def settle(desk: Desk, day: date, markets: list[Market], now: datetime) -> None:
    """Submit, rule on any flag, record any review, sign and publish."""
    signoff.submit(actor=desk.reporter, day=day, markets=markets, now=now)
    scrutinise(desk, day, markets, now)
    signoff.sign(actor=desk.editor, day=day, markets=markets, now=now)
    publishing.publish(actor=desk.editor, day=day, now=now)


def scrutinise(desk: Desk, day: date, markets: list[Market], now: datetime, but: str = "") -> None:
    """Accept each flagged input `but` the one with that reference, and record each review."""
    for draft in drafts.refresh(day, markets, now):
        for pk in {flag.id for flag in draft.outcome.open_flags if flag.reference != but}:
            rulings.rule(
                actor=desk.editor,
                item=Input.objects.get(pk=pk),
                accept=True,
                note="Confirmed with both parties.",
                now=now,
            )
    for draft in drafts.refresh(day, markets, now):
        if draft.owed:
            signoff.review(
                actor=desk.editor,
                market=draft.market,
                day=day,
                period=draft.contract.period,
                note="In line with its neighbours.",
                token=None,
                now=now,
            )


def derive(desk: Desk, day: date, now: datetime) -> None:
    derived.publish_derived(actor=desk.editor, day=day, now=now)


class MarketDay:
    def __init__(self, market: Market, day: date) -> None:
        self.market, self.day, self.chance = market, day, random.Random(f"{market} {day}")
        self.version = market.version(day)

    def inputs(self) -> Records:
        method = self.version.method
        if method == "netback":
            return
        for number, (period, _) in enumerate(self.market.contracts(self.day)):
            if method == "range":
                yield from self.quotes(period, 0.004)
                continue
            sources = (
                COMPANIES["broker"]
                if method == "broker"
                else [self.chance.choice(names) for names in _SURVEYED]
            )
            for source in sources[: 3 if period else 4]:
                yield SURVEY, self._fields("given_at", source, period, 0.004)
            if method == "blend" and number == 0 and self.market.group.region != "Freight":
                yield from self._trading(period or self.delivery())

    def blended_inputs(self) -> Records:
        """For a netback market, on a day when it has a market of its own."""
        for names in COMPANIES.values():
            yield SURVEY, self._fields("given_at", names[-1], "", 0.004)
        yield from self.quotes(self.delivery(), 0.012)

    def delivery(self) -> str:
        window = self.market.window(self.day)
        inside = window and window.wholly_inside
        return (
            window.period.months()[0]
            if window and inside
            else Period(self.day, self.day + timedelta(days=14))
        ).label

    def quotes(self, period: str, half_width: float) -> Records:
        for side, kind, lean in (
            ("bid", "consumer", -half_width),
            ("offer", "producer", half_width),
        ):
            yield (
                QUOTE,
                self._fields("quoted_at", self.chance.choice(COMPANIES[kind]), period, 0.0005, lean)
                | {"side": side},
            )

    def deal(
        self, delivery: str, buyer: str, seller: str, source: str = "", lean: float = 0
    ) -> tuple[str, dict[str, str]]:
        volume = (self.version.min_size or 10_000) + 5000 * self.chance.randrange(2)
        terms = {"buyer": buyer, "seller": seller, "volume": str(volume)}
        return DEAL, self._fields("traded_at", source or buyer, delivery, 0.004, lean) | terms

    def _trading(self, delivery: str) -> Records:
        liquid = self.market.code in ("cif-ara-6000", "fob-rb-6000")
        if liquid or self.chance.random() < 0.2:
            for buyer, seller in zip(
                COMPANIES["consumer"], COMPANIES["producer"][: 3 if liquid else 2], strict=False
            ):
                yield self.deal(delivery, buyer, seller)
        if liquid or self.chance.random() < 0.3:
            yield from self.quotes(delivery, 0.012)

    def _fields(
        self, when: str, source: str, delivery: str, noise: float, lean: float = 0
    ) -> dict[str, str]:
        priced_by_contract = self.market.strip(self.day) or self.market.kind == "curve"
        fair = fair_price(self.market, self.day, delivery if priced_by_contract else "")
        moment = self.market.close(self.day) - timedelta(minutes=self.chance.randrange(45, 400))
        return {
            "market": self.market.code,
            "source": source,
            "delivery": delivery,
            "channel": self.chance.choice(("phone", "message", "email")),
            when: moment.isoformat(" "),
            "price": str(
                in_places(
                    fair * (1 + lean + self.chance.uniform(-noise, noise)), self.market.places
                )
            ),
        }
