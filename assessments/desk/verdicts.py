"""Say whether an input would count, before it is saved."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from decimal import Decimal

from assessments.catalogue.markets import Market, catalogue
from assessments.core import safeguards
from assessments.core.book import Book
from assessments.core.errors import Refusal
from assessments.core.inputs import Case
from assessments.core.names import folded
from assessments.core.outcome import Flag, Verdict
from assessments.desk import cases, drafts
from assessments.desk.models import Assessment
from assessments.desk.usage import unused
from assessments.intake.models import Input
from assessments.ledger.models import Price
from assessments.ledger.shelf import LedgerShelf

# Later than any stored input, as it will be once it is saved.
_UNSAVED_ID = 2**62
# An input for a close further back than this more likely has the wrong month or year.
LONG_AGO = timedelta(days=7)


@dataclass(frozen=True)
class Trial:
    market: Market
    day: date
    period: str
    verdict: Verdict
    flags: list[Flag]
    price: Decimal | None
    published: bool
    # What a reporter should look at again before saving, besides its flags.
    queries: list[str] = field(default_factory=list)
    # Why the rung would not use it, though nothing leaves it out.
    unused: str = ""

    @property
    def warnings(self) -> list[str]:
        """All that is amiss, for a place with room for nothing else."""
        left_out = [f"Will not count: {self.verdict.detail}."] * bool(self.verdict.reason)
        flags = [f"{flag.detail}." for flag in self.flags if flag.open]
        return list(dict.fromkeys((*left_out, *flags, *self.queries)))


def try_input(item: Input, now: datetime | None = None) -> Trial:
    """An `item` with an id stands in for that stored input."""
    return try_inputs([item], now)[0]


def try_inputs(items: Sequence[Input], now: datetime | None = None) -> list[Trial]:
    """As if they were all recorded. With `now`, one that is long past is queried."""
    known, by_day = catalogue(), defaultdict(list)
    for number, item in enumerate(items):
        market = known.by_id[item.market_id]
        day = market.worksheet_day(item.occurred_at)
        if day is None:
            raise Refusal(f"{market} has no methodology in force then, so this will count nowhere.")
        item.pk = item.pk or _UNSAVED_ID + number
        by_day[day].append(item)
    book, trials = LedgerShelf(known).book(), {}
    for day, alike in by_day.items():
        markets = list({known.by_id[item.market_id] for item in alike})
        loaded = cases.load(day, markets, book, trials=alike)
        out = Price.objects.filter(series__in=[m.id for m in markets], date=day)
        published = set(out.values_list("series", "period"))
        for item in alike:
            market = known.by_id[item.market_id]
            contract, case = next(
                (contract, case)
                for contract, case in loaded[market].items()
                if any(each.id == item.pk for each in case.inputs)
            )
            is_out = bool({(market.id, contract.period), (market.id, item.delivery)} & published)
            trials[item.pk] = _trial(item, market, case, contract.period, is_out, book, now)
    return [trials[item.pk] for item in items]


def _trial(
    item: Input,
    market: Market,
    case: Case,
    period: str,
    published: bool,
    book: Book,
    now: datetime | None,
) -> Trial:
    evidence = drafts.compute(market, case, Assessment(), book)
    outcome, queries = evidence.outcome, []
    verdict = next(each for each in outcome.verdicts if each.id == item.pk)
    if now and now - case.hours.close > LONG_AGO:
        made = item.occurred_at.astimezone(market.zone)
        ago = (now - item.occurred_at).days
        queries.append(f"It is dated {made:%-d %B %Y}, {ago:,} days ago. Is that the right date?")
    if item.buyer_id and item.buyer_id == item.seller_id:
        queries.append("The buyer and the seller are the same company. Is one of them wrong?")
    if not verdict.reason and not published:
        group = next(each.source.group_key for each in case.inputs if each.id == item.pk)
        for review in safeguards.reviews(evidence, market.recipe(market.version(case.day)), book):
            if review.name == safeguards.MOVE or group in map(folded, review.groups):
                queries.append(f"The price would need a {review.name} review. {review.detail}")
    return Trial(
        market=market,
        day=case.day,
        period=period,
        verdict=verdict,
        flags=[flag for flag in outcome.flags if flag.id == item.pk],
        price=outcome.value,
        published=published,
        queries=queries,
        unused=unused(case, outcome).get(item.pk, ""),
    )
