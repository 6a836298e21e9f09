"""A formula that is not yet saved, worked on recent prices or deals."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import islice

from django.db.models import Max, Min

from assessments.catalogue import graph
from assessments.catalogue.markets import Catalogue, Market
from assessments.catalogue.models import Series, Version
from assessments.core import eligibility
from assessments.core.book import MAX_AGE
from assessments.core.calendars import DAY
from assessments.core.inputs import DEAL
from assessments.core.methods import derive
from assessments.core.quality import Unconvertible
from assessments.core.reading import Held, Reader, Reads
from assessments.desk.freezing import as_inputs
from assessments.intake.models.inputs import live_inputs
from assessments.ledger.formulas import Term, terms
from assessments.ledger.models import Price
from assessments.ledger.shelf import LedgerShelf

DAYS_TRIED, DEALS_TRIED = 60, 8


@dataclass
class Tried:
    day: date
    value: Decimal | None = None
    figures: list[Term] = field(default_factory=list)
    cause: str = ""


def on_recent_prices(version: Version, series: Series, known: Catalogue) -> list[Tried]:
    """Newest first: its last due days while its inputs had prices."""
    read = [known[code].id for code in graph.input_codes(version)]
    held = Price.objects.filter(series__in=read).aggregate(first=Min("date"), last=Max("date"))
    if held["last"] is None:
        return []
    market, recipe = Market(series, [version], known), version.recipe()
    calendar, book = known.calendars[version.calendar_id], LedgerShelf(known).book()
    # A week's or a month's price can be due after the last value that it reads.
    last = min(held["last"] + DAY * (MAX_AGE[version.frequency] // 2), known.today())
    back = (last - DAY * gap for gap in range((last - held["first"]).days + 1))
    due = (day for day in back if calendar.covers(day) and market.is_due(day))
    found: list[Tried] = []
    for day in islice(due, DAYS_TRIED):
        reads = Reads(facts={f"may-be-negative:{series.code}": series.may_be_negative})
        try:
            (figure,) = derive(recipe, Reader(day, book, reads)).figures
            found.append(Tried(day, figure.value, terms(figure.working)))
        except Held as cause:
            found += [Tried(day, cause=str(cause))] * (day <= held["last"])
    return found


def on_recent_deals(version: Version, series: Series) -> list[Tried]:
    deals = live_inputs().filter(market_id=series.pk or 0, kind=DEAL, relative_to=None)
    rules, found = version.rules(), []
    for deal in as_inputs(list(deals.order_by("-occurred_at")[:DEALS_TRIED])):
        tried = Tried(deal.occurred_at.astimezone(rules.local_zone).date())
        try:
            line = eligibility.priced(deal, rules)
        except Unconvertible as cause:
            tried.cause = str(cause)
        else:
            tried.figures = [Term(". ".join(line.notes))]
            if line.price <= 0 and not series.may_be_negative:
                tried.cause = "This market's price cannot be zero or less."
        found.append(tried)
    return found
