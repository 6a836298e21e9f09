"""A cheap sign of whether a draft is stale, so that the desk need not compute it to know."""

import hashlib
from collections.abc import Sequence
from datetime import date

import msgspec

from assessments.access.models import Event
from assessments.catalogue.markets import Market
from assessments.desk import provisional
from assessments.desk.sheets import Sheets, sheets_of, stamps_of
from assessments.ledger import prices


def subject_of(market: Market, day: date, period: str = "") -> str:
    """What a worksheet's events are filed under."""
    return f"worksheet:{market}:{day}:{period}"


def current_stamps(day: date, markets: Sequence[Market]) -> dict[int, str]:
    found = stamps_over(sheets_of({day: markets}))
    return {market.id: stamp for (_, market), stamp in found.items()}


def stamps_over(sheets: Sheets) -> dict[tuple[date, Market], str]:
    """A price that reads others is also stale once the ledger, or a draft beneath it, changes."""
    beneath = {
        (day, market): [each for each in provisional.upstream([market], day) if each.takes_inputs]
        for day, market in sheets
        if provisional.reads_prices(market, day)
    }
    sources = {(day, each) for (day, _), listed in beneath.items() for each in listed}
    every = {(day, m): m.hours(day) for day, m in sources - sheets.keys()} | {**sheets}
    found = stamps_of([(market, hours) for (_, market), hours in every.items()])
    own = {key: stamp for key, stamp in zip(every, found, strict=True) if stamp}
    stamps = {key: own[key] for key in sheets if key in own}
    if reading := [key for key in beneath if key[1].kind != "curve" or key in own]:
        newest = prices.newest_release()
        subjects = {
            subject_of(market, day, each.period): (day, market)
            for day, market in sources
            for each in market.contracts(day)
        }
        # Each ruling and judgement leaves an event on its worksheet.
        steps = Event.objects.filter(subject__in=subjects, user__isnull=False).order_by("pk")
        taken = [(subjects[subject], pk) for subject, pk in steps.values_list("subject", "pk")]
        for day, market in reading:
            keys = [(day, each) for each in beneath[day, market]]
            under = [own[key] for key in keys if key in own]
            under += [str(pk) for key, pk in taken if key in keys]
            if newest or under:
                digest = hashlib.sha256(msgspec.json.encode((newest, under))).hexdigest()
                stamps[day, market] = f"{own.get((day, market), '')}:{digest[:16]}"
    return stamps
