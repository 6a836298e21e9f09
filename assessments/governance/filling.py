"""Fill a derived series back over the days before it was made."""

from datetime import date, datetime

from django.db import transaction

from assessments.access.actors import SCHEDULE, Actor
from assessments.access.roles import EDITORS
from assessments.approvals import requests
from assessments.approvals.models import Approval
from assessments.catalogue.markets import Market, catalogue
from assessments.catalogue.models import Version
from assessments.catalogue.rights import Remit
from assessments.core.calendars import DAY
from assessments.core.errors import Refusal, Stale
from assessments.desk import derived
from assessments.desk.derived import Run
from assessments.jobs.models import Job
from assessments.jobs.queue import enqueue, handler
from assessments.ledger.models import NotAssessed, Price
from assessments.ledger.releases import hold_ledger
from assessments.ledger.shelf import LedgerShelf

KIND = "fill"


@transaction.atomic
def ask(*, actor: Actor, market: Market, first: date, now: datetime) -> Approval | None:
    """Once it has a price, an earlier start is a change that takes a second person."""
    actor.person(EDITORS, "fill a series back")
    Remit(actor).require_no_conflict(market)
    hold_ledger()
    _check(market, first, now)
    was = market.versions[0].valid_from
    if first >= was or not market.series.prices.exists():
        _begin(actor, market, first, now)
        return None
    return requests.ask(
        actor=actor,
        kind=KIND,
        title=f"Fill {market.name} back to {first:%-d %B %Y}",
        differences=[("First day", str(was), str(first))],
        payload={"series": market.id, "was": str(was), "first": str(first)},
        codes=[market.code],
        reason="To publish its history, by its first methodology.",
        now=now,
    )


@requests.maker(KIND)
def approved(approval: Approval, actor: Actor, now: datetime) -> None:
    market = catalogue().by_id[approval.payload["series"]]
    if str(market.versions[0].valid_from) != approval.payload["was"]:
        raise Stale(f"The start of {market} has moved since. Decline this, and ask anew.")
    _begin(actor, market, date.fromisoformat(approval.payload["first"]), now)


def _check(market: Market, first: date, now: datetime) -> None:
    if market.kind != "derived" or not market.versions or market.parent:
        raise Refusal(f"{market} is not a derived series of its own, so it cannot be filled back.")
    if not market.covered:
        raise Refusal(f"{market} is not covered, so it publishes nothing.")
    if first > market.catalogue.today(now):
        raise Refusal(f"{first} is in the future.")
    calendar = market.catalogue.calendars[market.versions[0].calendar_id]
    if not calendar.covers(first):
        raise Refusal(f"The {calendar.code} calendar covers only {calendar.first_year} onwards.")


def _begin(actor: Actor, market: Market, first: date, now: datetime) -> None:
    starts = [each.versions[0].pk for each in _family(market)]
    for version in Version.objects.filter(pk__in=starts, valid_from__gt=first):
        if version.traces.exists():
            # One that has priced a day is fixed, so the earlier days get a copy of it.
            version.pk, version.valid_to = None, version.valid_from - DAY
        version.valid_from = first
        version.save()
    actor.record("filled back", f"series:{market.id}", now, f"{market}, from {first}")
    key = f"{market.id} {first} {now.isoformat()}"
    enqueue(KIND, key, now, code=market.code, first=str(first))


def _family(market: Market) -> list[Market]:
    """With its own averages."""
    known = market.catalogue
    return [market, *(each for each in known.markets if each.parent is market)]


@handler(KIND)
def fill(*, now: datetime, code: str, first: str) -> None:
    market = catalogue()[code]
    due = closed_days(market, date.fromisoformat(first), now)
    only = {each.code for each in _family(market)}
    for batch in derived.batches(due):
        derived.publish_days(actor=SCHEDULE, days=batch, now=now, only=only)


def last_job(market: Market) -> Job | None:
    return Job.objects.filter(kind=KIND, key__startswith=f"{market.id} ").order_by("id").last()


def closed_days(market: Market, first: date, now: datetime) -> list[date]:
    due = market.due_between(first, market.catalogue.today(now))
    return [day for day in due if market.close(day) <= now]


def unfilled(market: Market, due: list[date]) -> list[date]:
    done = set(Price.objects.filter(series_id=market.id).values_list("date", flat=True))
    done.update(NotAssessed.objects.filter(series_id=market.id).values_list("date", flat=True))
    return [day for day in due if day not in done]


def tried_on(market: Market, day: date) -> Run:
    return derived.compute(market.catalogue, day, [market], LedgerShelf(market.catalogue).book())
