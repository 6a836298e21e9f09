"""The ways back from "not assessed". A price that was not signed goes by an ordinary correction."""

from datetime import datetime

from django.db import transaction
from django.db.models import F

from assessments.access.actors import Actor, required
from assessments.access.roles import EDITORS
from assessments.access.storage import lock
from assessments.catalogue.kinship import kinship
from assessments.catalogue.markets import catalogue
from assessments.catalogue.rights import Remit
from assessments.core.errors import Refusal, Stale
from assessments.desk import drafts
from assessments.desk.drafts import State
from assessments.desk.models import Assessment, Signature
from assessments.desk.stretches import lock_days
from assessments.governance import corrections, late, notices
from assessments.governance.models import Correction, Notice
from assessments.intake.naming import check_public
from assessments.ledger.models import NotAssessed, Price, Release, Trace
from assessments.ledger.releases import hold_ledger, use_key


def obstacle_to_lifting(declared: NotAssessed, now: datetime) -> str:
    known, day = catalogue(), declared.date
    market = known.by_id[declared.series_id]
    if market.close(day) <= now:
        return "That day has closed, so a price for it now comes late, and is a correction."
    readers = kinship(known).readers[market.code]
    if (
        NotAssessed.objects.filter(series__code__in=readers, date=day, declared_by=None).exists()
        or Trace.objects.filter(uses__contains=[use_key(market.code, day)]).exists()
    ):
        return "Other prices have gone out without it, so a price for it is now a correction."
    return ""


@transaction.atomic
def lift(*, actor: Actor, declared: NotAssessed, reason: str, now: datetime) -> None:
    """Before the close nothing rests on it, and the price still takes its two people."""
    editor, day = actor.person(EDITORS, "lift a declaration"), declared.date
    market = catalogue().by_id[declared.series_id]
    Remit(actor).require(market)
    _hold(declared)
    if cause := obstacle_to_lifting(declared, now):
        raise Refusal(cause)
    reason, subject = (
        required(reason, "the reason, which is published"),
        drafts.subject_of(market, day),
    )
    check_public(actor, subject, now, reason)
    signed = [each.assessment_id for each in still_signed(declared, now)]
    NotAssessed.objects.filter(pk=declared.pk).update(lifted_by=editor, lifted_at=now)
    stopped = Assessment.objects.filter(series_id=market.id, date=day, state=State.NOT_ASSESSED)
    stopped.filter(pk__in=signed).update(state=State.SIGNED)
    stopped.update(state=State.DRAFT, submitted_by=None, signed_by=None)
    actor.record("lifted a declaration", subject, now, reason)
    title = f"To be assessed after all: {market.name}, {day:%-d %B %Y}"
    notices.issue(Notice.Kind.GENERAL, title, reason, now)


@transaction.atomic
def still_signed(declared: NotAssessed, now: datetime) -> list[Signature]:
    """The signatures that still cover the day's inputs and values, one for each contract."""
    market = catalogue().by_id[declared.series_id]
    stopped = Assessment.objects.filter(
        series_id=market.id, date=declared.date, state=State.NOT_ASSESSED, signed_by__isnull=False
    )
    if not stopped.exists():
        return []
    drafts.refresh(declared.date, [market], now)
    found = Signature.objects.filter(
        assessment__in=stopped, fingerprint=F("assessment__fingerprint")
    )
    found = found.select_related("assessment", "editor", "reporter")
    return list({each.assessment_id: each for each in found.order_by("id")}.values())


@transaction.atomic
def publish_signed(*, actor: Actor, declared: NotAssessed, now: datetime) -> list[Release]:
    """As a correction, with all that went out without it. Its signature is its second person."""
    actor.person(EDITORS, "publish a signed price late")
    market, day = catalogue().by_id[declared.series_id], declared.date
    lock("intake")
    _hold(declared)
    if not obstacle_to_lifting(declared, now):
        raise Refusal("That day has not closed. Lift the declaration, and publish as usual.")
    if not (signatures := still_signed(declared, now)):
        raise Refusal(f"{market} has no signature that still holds. Propose a correction.")
    made = []
    for signature in signatures:
        period = signature.assessment.period
        correction = Correction.of(
            late.gap(market, day, period),
            way=Correction.Way.RECOMPUTE,
            cause=Correction.Cause.CLERICAL,
            note=f"Submitted by {signature.reporter} and signed by {signature.editor} at "
            f"{signature.value}, before the day was declared not assessed.",
            public_note="It was signed off, and then declared not assessed by mistake.",
            proposed_at=now,
        )
        correction.save()
        made.append(corrections.approve(actor=actor, correction=correction, now=now))
        out = Price.objects.filter(release=made[-1], series_id=market.id, date=day)
        if not out.filter(value=signature.value).exists():
            raise Stale(f"{market} no longer comes to the value signed. Propose a correction.")
        Assessment.objects.filter(pk=signature.assessment_id).update(state=State.PUBLISHED)
        actor.record("published late", drafts.subject_of(market, day, period), now, str(made[-1]))
    return made


def _hold(declared: NotAssessed) -> None:
    lock_days([declared.date])
    hold_ledger()
    if not NotAssessed.objects.filter(pk=declared.pk).exists():
        raise Stale("That declaration has already been taken back.")
