"""Move the start of a market that was set too early, once a price has fixed its methodology."""

from datetime import date, datetime

from django.db import transaction

from assessments.access.actors import Actor, required
from assessments.access.roles import EDITORS
from assessments.approvals import requests
from assessments.approvals.models import Approval
from assessments.catalogue.markets import Market, catalogue
from assessments.catalogue.models import Version
from assessments.core.errors import Refusal, Stale
from assessments.desk.models import Holdup
from assessments.governance import notices
from assessments.governance.models import Notice
from assessments.intake.naming import check_public
from assessments.jobs.queue import enqueue
from assessments.ledger.imports.rights import first_day_here
from assessments.ledger.models import NotAssessed
from assessments.ledger.releases import hold_ledger

KIND = "start"


def latest_start(market: Market) -> date | None:
    """No day that was submitted, computed or declared not assessed may be left out."""
    declared = NotAssessed.objects.filter(series_id=market.id).order_by("date").first()
    bounds = (
        first_day_here(market),
        declared.date if declared else None,
        market.versions[0].valid_to,
    )
    return min(filter(None, bounds), default=None)


@transaction.atomic
def ask_to_move(*, actor: Actor, market: Market, day: date, reason: str, now: datetime) -> Approval:
    actor.person(EDITORS, "move a market's start")
    _check(market, day)
    reason = required(reason, "the reason, which is published")
    check_public(actor, f"series:{market.id}", now, reason)
    was = market.versions[0].valid_from
    return requests.ask(
        actor=actor,
        kind=KIND,
        title=f"Start {market.name} on {day:%-d %B %Y}",
        differences=[("First day", str(was), str(day))],
        payload={"series": market.id, "was": str(was), "day": str(day)},
        codes=[market.code],
        reason=reason,
        now=now,
    )


@requests.maker(KIND)
def move(approval: Approval, actor: Actor, now: datetime) -> None:
    hold_ledger()
    market = catalogue().by_id[approval.payload["series"]]
    day, first = date.fromisoformat(approval.payload["day"]), market.versions[0]
    if str(first.valid_from) != approval.payload["was"]:
        raise Stale(f"The start of {market} has moved since. Decline this, and ask anew.")
    _check(market, day)
    Version.objects.filter(pk=first.pk).update(valid_from=day)
    body = (
        f"It is priced from {day:%-d %B %Y}, and not from {first.valid_from:%-d %B %Y} as its "
        f"methodology said. No published price changes. {approval.reason}"
    )
    notices.issue(Notice.Kind.GENERAL, f"Start date: {market.name}", body, now)
    for held in Holdup.objects.filter(inputs__contains=[market.code]).order_by("date"):
        enqueue("catch-up", f"{held} {approval.subject}", now, code=market.code, day=str(held))


def _check(market: Market, day: date) -> None:
    if not market.versions or market.parent or market.kind == "outside":
        raise Refusal(f"{market} has no start of its own.")
    if day <= (was := market.versions[0].valid_from):
        raise Refusal(f"{market} starts on {was}. Give a later day; earlier ones take history.")
    if (latest := latest_start(market)) and day > latest:
        raise Refusal(f"{market} was in use on {latest}, so it cannot start after that.")
