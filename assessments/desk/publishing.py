"""Release what is signed, or declare that a day will have no price."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime

from django.db import transaction

from assessments.access.actors import Actor, required
from assessments.access.roles import EDITORS
from assessments.access.sql import fetch, insert
from assessments.access.storage import lock
from assessments.catalogue.markets import Market, catalogue
from assessments.catalogue.rights import Remit
from assessments.core.errors import Refusal
from assessments.desk import derived, drafts
from assessments.desk.drafts import Draft, State
from assessments.desk.entries import entries_of, nameable_companies
from assessments.desk.models import OPEN_STATES, Assessment
from assessments.intake.naming import check_public
from assessments.jobs.queue import enqueue
from assessments.ledger.models import NotAssessed, Price, Release
from assessments.ledger.releases import hold_ledger, release

_SIGNED = """
    SELECT series_id, period, a.id, s.fingerprint FROM desk_assessment AS a
    LEFT JOIN LATERAL (SELECT fingerprint FROM desk_signature WHERE assessment_id = a.id OFFSET 0)
        AS s ON true
    WHERE date = %s AND state = 'signed'
"""


@dataclass
class Publication:
    release: Release | None = None
    published: list[Draft] = field(default_factory=list)
    held: list[str] = field(default_factory=list)
    # The first is `release`. A price that rests on others follows them in a release of its own.
    releases: list[Release] = field(default_factory=list)
    # Signed, and held only for the prices that they rest on.
    resting: list[Draft] = field(default_factory=list)


@transaction.atomic
def publish(
    *,
    actor: Actor,
    day: date,
    now: datetime,
    markets: Sequence[Market] | None = None,
    early_because: str = "",
) -> Publication:
    """Derived prices follow in a job. Before its close a price goes out only with a reason."""
    actor.require(EDITORS, "publish")
    lock(f"desk:{day}")
    hold_ledger()
    result = latest = _release_signed(actor, day, now, markets, early_because)
    while latest.resting:
        resting = [draft.market for draft in latest.resting]
        between = derived.publish_derived(actor=actor, day=day, now=now).release
        latest = _release_signed(actor, day, now, resting, early_because)
        result.releases += [*filter(None, [between]), *latest.releases]
        result.published += latest.published
        result.held += latest.held
        if not latest.release:
            break
    result.resting = latest.resting
    result.release = result.release or next(iter(result.releases), None)
    for draft in result.resting:
        awaited = [each for each in draft.rests_on if each.kind == "assessed"] or draft.rests_on
        result.held.append(f"{draft} waits for {', '.join(map(str, awaited))}, which it rests on.")
    return result


def _release_signed(
    actor: Actor, day: date, now: datetime, markets: Sequence[Market] | None, early_because: str
) -> Publication:
    signed = fetch(_SIGNED, day)
    keys = {(series_id, period) for series_id, period, *_ in signed}
    signatures = {(pk, fingerprint) for *_, pk, fingerprint in signed}
    ids = {series_id for series_id, _ in keys}
    chosen = [
        m
        for m in (catalogue().markets if markets is None else markets)
        if m.id in ids and m.is_due(day)
    ]
    result = Publication()
    for draft in drafts.refresh(day, chosen, now):
        close = draft.market.close(day)
        if (draft.market.id, draft.contract.period) not in keys or not draft.is_open:
            continue
        if (
            draft.row.state != State.SIGNED
            or (draft.row.pk, draft.row.fingerprint) not in signatures
        ):
            result.held.append(f"{draft} is not published. {draft.row.setback}")
        elif now < close and not early_because.strip():
            result.held.append(
                f"{draft} waits for its close, {close.astimezone(draft.market.zone):%H:%M %Z}."
            )
        elif draft.rests_on:
            result.resting.append(draft)
        else:
            result.published.append(draft)
    nameable = nameable_companies()
    entries = [
        entry
        for draft in result.published
        for entry in entries_of(draft.market, day, draft.evidence, draft.contract, nameable)
    ]
    result.release = release(actor=actor, kind=Release.Kind.ASSESSED, entries=entries, now=now)
    result.releases = [result.release] if result.release else []
    out = Assessment.objects.filter(pk__in=[draft.row.pk for draft in result.published])
    out.update(state=State.PUBLISHED)
    events = [
        actor.event(
            "published",
            draft.subject,
            now,
            f"{result.release}"
            + (f", before the close: {early_because}" if now < draft.market.close(day) else ""),
        )
        for draft in result.published
    ]
    insert(events)
    return result


@transaction.atomic
def declare_not_assessed(
    *, actor: Actor, market: Market, day: date, reason: str, now: datetime
) -> None:
    """Averages go out on the strength of it, so once the day has closed only a correction undoes it."""
    editor = actor.person(EDITORS, "declare a day not assessed")
    Remit(actor).require(market)
    market.require_due(day)
    reason = required(reason, "the reason, which is published")[:300]
    check_public(actor, drafts.subject_of(market, day), now, reason)
    lock(f"desk:{day}")
    hold_ledger()
    out = set(Price.objects.filter(series_id=market.id, date=day).values_list("period", flat=True))
    if out and {contract.period for contract in market.contracts(day)} <= out | {""}:
        raise Refusal(f"{market} is published for {day}. To withdraw it, propose a correction.")
    _, created = NotAssessed.objects.get_or_create(
        series_id=market.id,
        date=day,
        defaults={"reason": reason, "declared_by": editor, "declared_at": now},
    )
    if created:
        waiting = Assessment.objects.filter(series_id=market.id, date=day, state__in=OPEN_STATES)
        waiting.update(state=State.NOT_ASSESSED)
        actor.record("declared not assessed", drafts.subject_of(market, day), now, reason)
        enqueue("catch-up", f"{market} {day}", now, code=market.code, day=day.isoformat())
