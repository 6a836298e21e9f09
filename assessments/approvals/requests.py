"""Ask for a change, and approve or decline it. Upper layers register what each kind does."""

from collections.abc import Callable, Iterable
from datetime import datetime
from typing import Any

from django.db import transaction
from django.urls import reverse

from assessments.access.actors import Actor, required
from assessments.access.novelty import caution_about
from assessments.access.roles import EDITORS, REPORTERS
from assessments.approvals.models import Approval
from assessments.core.errors import Forbidden, Stale
from assessments.jobs.mail import addresses_of, send_once

State = Approval.State
Maker = Callable[[Approval, Actor, datetime], None]
MAKERS: dict[str, Maker] = {}
# Each says why a person must keep away from any of these series, if they must.
BARS: list[Callable[[Actor, list[str]], str]] = []


def maker(kind: str) -> Callable[[Maker], Maker]:
    """Register the function that makes an approved change. It refuses one that is out of date."""

    def register(make: Maker) -> Maker:
        MAKERS[kind] = make
        return make

    return register


def barred(actor: Actor, codes: list[str]) -> str:
    return next(filter(None, (bar(actor, codes) for bar in BARS)), "")


@transaction.atomic
def ask(
    *,
    actor: Actor,
    kind: str,
    title: str,
    differences: Iterable[tuple[str, str, str]],
    payload: dict[str, Any],
    now: datetime,
    codes: Iterable[str] = (),
    reason: str = "",
) -> Approval:
    """Asking again for what already waits gives the request that is there."""
    proposer, codes = actor.person(REPORTERS, "ask for a change"), sorted(set(codes))
    if cause := barred(actor, codes):
        raise Forbidden(cause)
    waiting = Approval.objects.filter(state=State.PROPOSED, kind=kind, payload=payload)
    if same := waiting.filter(proposed_by=proposer, reason=reason).first():
        return same
    made = Approval.objects.create(
        kind=kind,
        title=title[:300],
        differences=[list(each) for each in differences],
        payload=payload,
        codes=codes,
        reason=reason,
        proposed_by=proposer,
        proposed_at=now,
    )
    actor.record("asked for a change", made.subject, now, f"{made}. {reason}".strip())
    others = set(addresses_of(EDITORS)) - {proposer.email}
    send_once(made.subject, others, f"To approve: {made}", f"{actor} asks.", now, path_of(made))
    return made


def obstacle(actor: Actor, approval: Approval) -> str:
    """Why this person cannot approve it, if they cannot."""
    if not actor.may(EDITORS):
        return "An editor must approve this."
    if actor.user == approval.proposed_by:
        return f"{actor} asked for this, so another editor must approve it."
    return barred(actor, approval.codes)


@transaction.atomic
def approve(*, actor: Actor, approval: Approval, now: datetime) -> None:
    editor = actor.person(EDITORS, "approve a change")
    approval = _undecided(approval)
    if cause := obstacle(actor, approval):
        raise Forbidden(cause)
    MAKERS[approval.kind](approval, actor, now)
    _decide(actor, approval, State.APPROVED, caution_about(editor, now), now)


@transaction.atomic
def decline(*, actor: Actor, approval: Approval, reason: str, now: datetime) -> None:
    """Whoever asked may also take it back."""
    mine = actor.user == approval.proposed_by
    actor.person(REPORTERS if mine else EDITORS, "decline a change")
    if not mine and (cause := barred(actor, approval.codes)):
        raise Forbidden(cause)
    reason = required(reason, "the reason for declining it")
    _decide(actor, _undecided(approval), State.DECLINED, reason, now)


def path_of(approval: Approval) -> str:
    return reverse("admin:approvals_approval_change", args=[approval.pk])


def _undecided(approval: Approval) -> Approval:
    approval = Approval.objects.select_for_update().get(pk=approval.pk)
    if approval.state != State.PROPOSED:
        raise Stale(f"{approval.decided_by} has already {approval.state} this.")
    return approval


def _decide(actor: Actor, approval: Approval, state: str, decision: str, now: datetime) -> None:
    approval.state, approval.decision = state, decision
    approval.decided_by, approval.decided_at = actor.user, now
    approval.save()
    actor.record(state, approval.subject, now, f"{approval}. {decision}".strip())
    send_once(
        f"{approval.subject} {state}",
        [approval.proposed_by.email],
        f"{state.capitalize()}: {approval}",
        decision,
        now,
        path_of(approval),
    )
