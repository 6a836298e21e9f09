"""Who is still to be called this week."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time

from django.db.models import Max

from assessments.catalogue.markets import Market, catalogue
from assessments.core.calendars import DAY, days
from assessments.core.rules import COMPANY_TYPES
from assessments.intake.models import Company
from assessments.intake.models.inputs import live_inputs

REGULAR_WITHIN = DAY * 56


@dataclass
class Call:
    company: Company
    last_heard: datetime | None
    markets: list[str]


def call_list(
    day: date, markets: Sequence[Market]
) -> tuple[list[Call], list[tuple[Market, list[str]]]]:
    """Who owes an answer on this week's markets, and each market's types not heard from."""
    first = markets[0].week(day).first if markets else day
    week = datetime.combine(first, time(), catalogue().zone)
    markets = catalogue().passing(
        markets, lambda each: any(map(each.is_due, days(first, first + DAY * 6))), day
    )
    by_id = {market.id: market for market in markets}
    companies = Company.objects.prefetch_related("contacts").in_bulk()
    recent = live_inputs().filter(
        market__in=list(by_id), occurred_at__range=(week - REGULAR_WITHIN, week + DAY * 7)
    )
    last: dict[int, dict[int, datetime]] = defaultdict(dict)
    types = defaultdict(set)
    for source, market, heard in recent.values_list("source", "market").annotate(
        Max("occurred_at")
    ):
        last[source][market] = heard
        if heard >= week:
            types[market].add(companies[source].type)
    calls = []
    for pk, company in companies.items():
        owed = {by_id[market].name: heard for market, heard in last[pk].items() if heard < week}
        if owed or not last[pk]:
            calls.append(Call(company, max(owed.values(), default=None), sorted(owed)))
    gaps = [
        (market, [name for name in COMPANY_TYPES if name not in types[market.id]])
        for market in markets
        if market.version(day).survey_by_type and market.version(day).method == "blend"
    ]
    return sorted(calls, key=lambda call: (-len(call.markets), call.company.name)), [
        gap for gap in gaps if gap[1]
    ]
