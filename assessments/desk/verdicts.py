"""Say whether an input would count, before it is saved."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from assessments.catalogue.markets import Market, catalogue
from assessments.core.errors import Refusal
from assessments.core.outcome import Flag, Verdict
from assessments.desk import cases, drafts
from assessments.desk.models import Assessment
from assessments.intake.models import Input
from assessments.ledger.models import Price
from assessments.ledger.shelf import LedgerShelf

# Later than any stored input, as it will be once it is saved.
_UNSAVED_ID = 2**62


@dataclass(frozen=True)
class Trial:
    market: Market
    day: date
    period: str
    verdict: Verdict
    flags: list[Flag]
    price: Decimal | None
    published: bool


def try_input(item: Input) -> Trial:
    """An `item` with an id stands in for that stored input."""
    known = catalogue()
    market = known.by_id[item.market_id]
    day = market.worksheet_day(item.occurred_at)
    if day is None:
        raise Refusal(f"{market} has no methodology in force then, so this will count nowhere.")
    item.pk = item.pk or _UNSAVED_ID
    book = LedgerShelf(known).book()
    by_contract = cases.load(day, [market], book, trial=item)[market]
    contract, case = next(
        (contract, case)
        for contract, case in by_contract.items()
        if any(each.id == item.pk for each in case.inputs)
    )
    outcome = drafts.compute(market, case, Assessment(), book).outcome
    published = Price.objects.filter(
        series_id=market.id, date=day, period__in={contract.period, item.delivery}
    )
    return Trial(
        market=market,
        day=day,
        period=contract.period,
        verdict=next(each for each in outcome.verdicts if each.id == item.pk),
        flags=[flag for flag in outcome.flags if flag.id == item.pk],
        price=outcome.value,
        published=published.exists(),
    )
