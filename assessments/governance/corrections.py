"""Propose, preview, approve or decline a correction."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime, time, timedelta

from django.db import transaction
from django.db.models import Q
from django.urls import reverse

from assessments.access.actors import SCHEDULE, Actor, required
from assessments.access.novelty import caution_about
from assessments.access.roles import EDITORS, MANAGERS, REPORTERS
from assessments.access.storage import lock
from assessments.catalogue.markets import catalogue
from assessments.catalogue.rights import Remit
from assessments.core.errors import Forbidden, Refusal, Stale
from assessments.core.evidence import decode
from assessments.core.money import rounded
from assessments.core.periods import spoken
from assessments.governance import late, notices
from assessments.governance.cascade import Cascade, Change
from assessments.governance.models import Correction, Notice
from assessments.governance.remedies import first_changes
from assessments.intake.naming import check_public
from assessments.jobs.mail import addresses_of, send_once
from assessments.ledger.models import NotAssessed, Price, Release
from assessments.ledger.releases import hold_ledger, release

MANAGER_AFTER = timedelta(days=30)
# Upper layers say here what else carries a price: given price ids, each returns some names.
CARRIERS: list[Callable[[list[int]], list[str]]] = []
Way, State = Correction.Way, Correction.State


@dataclass
class Preview:
    changes: list[Change]
    # The flags and reviews that a signed price would owe. Approving it is the ruling on them.
    cautions: list[str] = field(default_factory=list)

    @property
    def token(self) -> str:
        figures = sorted(
            (new.market.code, new.date, new.period, new.revision, new.value, new.low, new.high)
            for new in (change.new for change in self.changes)
        )
        return hashlib.sha256(repr(figures).encode()).hexdigest()

    def reports(self) -> list[str]:
        return [
            name
            for carriers in CARRIERS
            for name in carriers([each.old.pk for each in self.changes if each.old.pk])
        ]


@transaction.atomic
def propose(*, actor: Actor, correction: Correction, now: datetime) -> Correction:
    """`correction` is unsaved, with its price, cause, way and what that way needs."""
    correction.proposed_by, correction.proposed_at = (
        actor.person(REPORTERS, "propose a correction"),
        now,
    )
    market = catalogue().by_id[correction.target.series_id]
    if market.takes_inputs:
        Remit(actor).require(market)
    Remit(actor).require_no_conflict(market)
    if correction.cause not in Correction.Cause.values:
        raise Refusal(
            f"The cause must be {', '.join(Correction.Cause.values)}. "
            "Information learned after publication is never one."
        )
    correction.note = required(correction.note, "a note on what went wrong")
    _check_figures(correction, market.places)
    preview(correction, now)
    correction.save()
    check_public(actor, correction.subject, now, correction.public_note)
    return _announce(actor, correction, now)


def propose_nightly(correction: Correction, now: datetime) -> Correction:
    """For a price that the ledger would now give differently. Nothing changes until it is approved."""
    correction.proposed_at = now
    preview(correction, now)
    correction.save()
    return _announce(SCHEDULE, correction, now)


def _announce(actor: Actor, correction: Correction, now: datetime) -> Correction:
    actor.record("proposed", correction.subject, now, correction.note)
    path = reverse("governance:correction", args=[correction.pk])
    subject = f"A correction to {correction.target} awaits approval"
    send_once(
        correction.subject,
        addresses_of(approvers(correction, now)),
        subject,
        f"It was proposed by {correction.proposer}.",
        now,
        path,
    )
    return correction


def preview(correction: Correction, now: datetime) -> Preview:
    """Everything that approval would change. It leaves nothing behind."""
    with transaction.atomic():
        found = _work_out(correction, now)
        transaction.set_rollback(True)
    return found


def approvers(correction: Correction, now: datetime) -> frozenset[str]:
    """The 30 days run from when subscribers first had the price, or were told that there is none."""
    price = correction.target
    key = {"series": price.series_id, "date": price.date}
    known = Price.objects.filter(**key, period=price.period, revision=0).values_list("published_at")
    declared = NotAssessed.with_lifted.filter(**key).values_list("declared_at")
    times = [moment for (moment,) in (*known, *declared[: 0 if price.pk else None])]
    if correction.way == Way.FOLLOW:
        # It revises others, which went out long before it if it is late.
        times.append(datetime.combine(price.date, time.max, UTC))
    return MANAGERS if now - min(times, default=now) > MANAGER_AFTER else EDITORS


def obstacle(actor: Actor, correction: Correction, now: datetime) -> str:
    """Why this person cannot approve it, if they cannot."""
    needed = approvers(correction, now)
    if needed == MANAGERS and not actor.may(needed):
        return (
            f"{correction.target} was published over 30 days ago, so a manager must approve this."
        )
    if not actor.may(needed):
        return "An editor must approve this."
    if actor.user == correction.proposed_by:
        other = "manager" if needed == MANAGERS else "editor"
        return f"{actor} proposed this correction, so another {other} must approve it."
    return Remit(actor).conflict(catalogue().by_id[correction.target.series_id])


@transaction.atomic
def approve(
    *, actor: Actor, correction: Correction, now: datetime, token: str | None = None
) -> Release:
    """One release holds the price and all that follows from it."""
    lock("intake")
    hold_ledger()
    correction = _undecided(actor, correction, "approve")
    if reason := obstacle(actor, correction, now):
        raise Forbidden(reason)
    found = _work_out(correction, now)
    if token is not None and token != found.token:
        raise Stale("What this correction would change is no longer what you saw. Look again.")
    if correction.proposed_by is None and actor.user and actor.user.pk in _loaders(found):
        raise Forbidden(
            f"{actor} loaded a value that this brings in, so another editor must approve it."
        )
    entries = [change.new for change in found.changes]
    made = release(actor=actor, kind=Release.Kind.CORRECTION, entries=entries, now=now)
    assert made is not None
    correction.release = made
    late.lift_declarations(actor, found.changes, now)
    caution = caution_about(actor.person(EDITORS, "approve it"), now)
    _decide(
        actor,
        correction,
        State.APPROVED,
        ". ".join(filter(None, (str(made), caution, *found.cautions))),
        now,
    )
    price = correction.target
    verbs = {Way.WITHDRAW: "Withdrawal:", Way.FOLLOW: "Correction: prices made from"}
    verb = verbs.get(Way(correction.way), "Correction:" if price.pk else "Late price:")
    title = (
        f"{verb} {price.series.name} {spoken(price.period)}".strip() + f", {price.date:%-d %B %Y}"
    )
    body = f"{correction.get_cause_display()}. {correction.public_note}"
    notices.issue(Notice.Kind.CORRECTION, title, body, now, release=made)
    return made


@transaction.atomic
def decline(*, actor: Actor, correction: Correction, reason: str, now: datetime) -> None:
    correction = _undecided(actor, correction, "decline")
    _decide(actor, correction, State.DECLINED, required(reason, "the reason for declining it"), now)


def _work_out(correction: Correction, now: datetime) -> Preview:
    cascade = Cascade(catalogue())
    changes = cascade.follow(first_changes(correction, cascade, now))
    if not any(change.moves for change in changes):
        raise Refusal(f"That would change no price: {correction.target} would stay as it is.")
    return Preview(changes, cascade.cautions)


def _loaders(found: Preview) -> set[int]:
    """Who imported the values that these prices would read for the first time."""
    keys = set()
    for old, new in {(each.old.trace, each.new.trace) for each in found.changes}:
        was, now = (set(decode(x.evidence).reads.every_point()) if x else set() for x in (old, new))
        keys |= {(p.code, p.date) for p in now - was if p.method == "imported"}
    either = (Q(series__code=code, date=day) for code, day in keys)
    loaded = Price.objects.filter(Q(*either, _connector=Q.OR), release__kind=Release.Kind.IMPORTED)
    return set(loaded.values_list("release__released_by", flat=True)) if keys else set()


def _check_figures(correction: Correction, places: int) -> None:
    if correction.way != Way.VALUE:
        correction.value = correction.low = correction.high = None
        return
    value, low, high = correction.value, correction.low, correction.high
    if value is None:
        raise Refusal("Give the right value.")
    if any(each is not None and each != rounded(each, places) for each in (value, low, high)):
        raise Refusal(f"This series has {places} decimal places. Give no more.")
    series = correction.target.series
    if value <= 0 and series.kind in ("assessed", "curve") and not series.may_be_negative:
        raise Refusal("Give a price above zero.")
    old = correction.target
    if (
        low is None
        and high is None
        and old.low is not None
        and old.high is not None
        and old.low <= value <= old.high
    ):
        low, high = old.low, old.high
    if (low is None) != (high is None) or (
        low is not None and high is not None and not low <= value <= high
    ):
        raise Refusal("Give both low and high, with the value between them, or neither.")
    correction.value, correction.low, correction.high = (
        None if each is None else rounded(each, places) for each in (value, low, high)
    )


def _undecided(actor: Actor, correction: Correction, verb: str) -> Correction:
    actor.person(EDITORS, f"{verb} a correction")
    correction = Correction.objects.select_for_update().get(pk=correction.pk)
    Remit(actor).require(catalogue().by_id[correction.target.series_id])
    if correction.state != State.PROPOSED:
        raise Stale(f"{correction.decided_by} has already {correction.state} this correction.")
    return correction


def _decide(actor: Actor, correction: Correction, state: str, decision: str, now: datetime) -> None:
    correction.state, correction.decision = state, decision
    correction.decided_by, correction.decided_at = actor.person(EDITORS, "decide it"), now
    correction.save()
    actor.record(state, correction.subject, now, decision)
    subject = f"Your correction to {correction.target} was {state}"
    path = reverse("governance:correction", args=[correction.pk])
    send_once(
        f"{correction.subject} {state}",
        [correction.proposed_by.email] if correction.proposed_by else [],
        subject,
        decision,
        now,
        path,
    )
