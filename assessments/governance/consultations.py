"""A change of methodology, a launch or an end: from proposal to decision."""

import hashlib
from datetime import date, datetime, time, timedelta

from django.db import transaction
from django.db.models import Max, QuerySet
from django.urls import reverse

from assessments.access.actors import Actor, required
from assessments.access.models import Event, User
from assessments.access.roles import EDITORS, MANAGERS
from assessments.catalogue import averages, graph
from assessments.catalogue.markets import Market, catalogue
from assessments.catalogue.models import Series, Version
from assessments.catalogue.models.versions import EDITED
from assessments.catalogue.rights import Remit
from assessments.core.calendars import DAY
from assessments.core.errors import Forbidden, Refusal, Stale
from assessments.governance import backtests, methodology, notices
from assessments.governance.models import Comment, Consultation, Notice
from assessments.intake.naming import check_public
from assessments.jobs.mail import addresses_of, send_once
from assessments.ledger.models import Price
from assessments.ledger.releases import hold_ledger

COMMENT_PERIOD = timedelta(days=28)
Kind, State = Consultation.Kind, Consultation.State


def public() -> QuerySet[Consultation]:
    return Consultation.objects.filter(noticed_at__isnull=False).select_related("series")


def is_open(consultation: Consultation, now: datetime) -> bool:
    return consultation.state == State.OPEN and bool(
        consultation.deadline and now <= consultation.deadline
    )


def published_comments(consultation: Consultation, now: datetime) -> QuerySet[Comment]:
    """The only way that a comment reaches the public."""
    if consultation.deadline is None or now <= consultation.deadline:
        return Comment.objects.none()
    return consultation.comments.filter(confidential=False)


def running_version(series: Series) -> Version:
    if version := series.versions.filter(adopted=True).last():
        return version
    raise Refusal(f"{series} has no methodology yet.")


@transaction.atomic
def propose(
    *,
    actor: Actor,
    kind: str,
    series: Series,
    title: str,
    proposal: str,
    reasons: str,
    now: datetime,
) -> Consultation:
    """A change starts as a copy of the latest version, to be edited until it is approved."""
    proposer, version = actor.person(EDITORS, "propose a change"), running_version(series)
    _require_no_conflict(actor, series)
    if series.consultations.exclude(state__in=(State.ADOPTED, State.REJECTED)).exists():
        raise Refusal(f"{series} already has a proposal under way. Decide that one first.")
    if kind == Kind.LAUNCH and series.versions.filter(traces__isnull=False).exists():
        raise Refusal(f"{series} is already priced, so it cannot be launched.")
    if kind == Kind.CHANGE:
        version.pk, version._state.adding = None, True
        version.adopted, version.valid_to = False, None
        version.save()
    made = Consultation.objects.create(
        kind=kind,
        series=series,
        version=version if kind == Kind.CHANGE else None,
        title=required(title, "a title"),
        proposal=required(proposal, "what is proposed"),
        reasons=required(reasons, "the reasons"),
        proposed_by=proposer,
        proposed_at=now,
    )
    check_public(actor, made.subject, now, title, proposal, reasons)
    actor.record("proposed", made.subject, now)
    path = reverse("governance:consultation", args=[made.pk])
    send_once(
        made.subject, addresses_of(MANAGERS), f"Proposal for approval: {title}", proposal, now, path
    )
    return made


@transaction.atomic
def back_test(
    *,
    actor: Actor,
    consultation: Consultation,
    first: date,
    last: date,
    public: bool,
    now: datetime,
) -> None:
    actor.person(EDITORS, "run a back-test")
    consultation = _in_state(consultation, State.PROPOSED, State.APPROVED)
    if consultation.version is None:
        raise Refusal("Only a change of settings can be back-tested.")
    result = backtests.run(consultation.version, first, last)
    consultation.backtest = result | {"settings": methodology.describe(consultation.version)}
    consultation.backtest_is_public = public
    consultation.save()
    actor.record("back-tested", consultation.subject, now, f"{first} to {last}")


def backtest_is_stale(consultation: Consultation) -> bool:
    tested, version = consultation.backtest, consultation.version
    return bool(tested and version and tested["settings"] != methodology.describe(version))


def proposed_differences(consultation: Consultation) -> list[tuple[str, str, str]]:
    if consultation.state != State.PROPOSED or consultation.version is None:
        return [tuple(each) for each in consultation.differences]
    return methodology.differences(running_version(consultation.series), consultation.version)


def token_of(differences: list[tuple[str, str, str]]) -> str:
    return hashlib.sha256(repr(differences).encode()).hexdigest()


def stranded(consultation: Consultation) -> list[Market]:
    """What would be left waiting for a market that ends. Its averages end with it."""
    if consultation.kind != Kind.END:
        return []
    return [
        market
        for market in catalogue().markets
        if market.covered
        and market.versions
        and market.parent is None
        and market.ends_on is None
        and consultation.series.code in graph.input_codes(market.versions[-1])
    ]


def _took_part(consultation: Consultation, *actions: str) -> list[int]:
    """The users' ids, the latest last."""
    steps = Event.objects.filter(subject=consultation.subject, action__in=actions)
    return list(steps.exclude(user=None).order_by("id").values_list("user", flat=True))


def obstacle_to_approving(consultation: Consultation, user: User) -> str:
    if user == consultation.proposed_by:
        return f"{user} made this proposal, so another manager must approve it."
    if _took_part(consultation, EDITED)[-1:] == [user.pk]:
        return f"{user} last edited its settings, so another manager must approve them."
    return ""


def _require_two_people(consultation: Consultation, manager: User) -> None:
    """One opened from the command line may have no proposer, and so be the approver's own."""
    named = {manager.pk, *_took_part(consultation, EDITED, "approved", "published the notice")}
    if consultation.proposed_by is None and len(named) < 2:
        raise Forbidden(
            f"This proposal has no named proposer, and only {manager} has taken its steps, "
            "so another manager must adopt it."
        )


@transaction.atomic
def approve(
    *, actor: Actor, consultation: Consultation, now: datetime, token: str | None = None
) -> None:
    manager = actor.person(MANAGERS, "approve a proposal")
    consultation = _in_state(consultation, State.PROPOSED)
    if cause := obstacle_to_approving(consultation, manager):
        raise Forbidden(cause)
    _require_no_conflict(actor, consultation.series)
    consultation.differences = proposed_differences(consultation)
    if token is not None and token != token_of(consultation.differences):
        raise Stale("The proposed settings are no longer those that you saw. Look again.")
    if consultation.kind == Kind.CHANGE and not consultation.differences:
        raise Refusal("The proposed settings are the same as those in force. Edit them first.")
    consultation.state = State.APPROVED
    consultation.save()
    actor.record("approved", consultation.subject, now)


@transaction.atomic
def give_notice(
    *,
    actor: Actor,
    consultation: Consultation,
    last_day: date,
    shortened_because: str,
    now: datetime,
) -> None:
    actor.person(EDITORS, "publish a notice")
    consultation = _in_state(consultation, State.APPROVED)
    consultation.deadline = datetime.combine(last_day, time(23, 59, 59), catalogue().zone)
    if consultation.deadline < now:
        raise Refusal("The last day for comments has passed.")
    if consultation.deadline - now < COMMENT_PERIOD:
        _shorten(actor, consultation, shortened_because)
        check_public(actor, consultation.subject, now, shortened_because)
    if consultation.backtest_is_public and backtest_is_stale(consultation):
        raise Refusal("The attached back-test is of other settings. Run it again.")
    consultation.state, consultation.noticed_at = State.OPEN, now
    consultation.save()
    actor.record("published the notice", consultation.subject, now, f"Comments until {last_day}")
    body = (
        f"{consultation.proposal}\n\nWhy: {consultation.reasons}\n\nComment on the consultation's "
        f"page by the end of {last_day:%-d %B %Y}, {catalogue().place} time.{_why_short(consultation)}"
    )
    notices.issue(
        Notice.Kind.CONSULTATION,
        f"Consultation: {consultation}",
        body,
        now,
        consultation=consultation,
    )


@transaction.atomic
def comment(*, consultation: Consultation, comment: Comment, now: datetime) -> None:
    """Anyone may comment, so there is no actor."""
    consultation = Consultation.objects.select_for_update().get(pk=consultation.pk)
    if not is_open(consultation, now):
        raise Refusal("The time for comments has ended.")
    comment.consultation, comment.received_at = consultation, now
    comment.save()
    path = reverse("governance:consultation", args=[consultation.pk])
    send_once(
        f"comment:{comment.pk}",
        [consultation.proposed_by.email] if consultation.proposed_by else addresses_of(MANAGERS),
        f"A comment on: {consultation}",
        "",
        now,
        path,
    )


def answer(*, actor: Actor, comment: Comment, text: str, now: datetime) -> None:
    actor.person(EDITORS, "answer a comment")
    if not comment.confidential:
        check_public(actor, comment.consultation.subject, now, text)
    comment.answer = required(text, "an answer")
    comment.save(update_fields=["answer"])
    actor.record("answered", comment.consultation.subject, now, f"{comment}: {comment.answer}")


@transaction.atomic
def decide(
    *,
    actor: Actor,
    consultation: Consultation,
    adopt: bool,
    decision: str,
    effective_date: date | None,
    shortened_because: str = "",
    now: datetime,
) -> None:
    manager = actor.person(MANAGERS, "decide a proposal")
    _require_no_conflict(actor, consultation.series)
    ready = (State.OPEN, State.APPROVED) if consultation.kind == Kind.LAUNCH else (State.OPEN,)
    consultation = _in_state(
        consultation, *(ready if adopt else (State.PROPOSED, State.APPROVED, State.OPEN))
    )
    consultation.decision = body = required(decision, "the decision and its grounds")
    check_public(actor, consultation.subject, now, decision, shortened_because)
    if is_open(consultation, now):
        _shorten(actor, consultation, shortened_because)
        consultation.deadline = now
    if adopt and consultation.comments.filter(answer="", confidential=False).exists():
        raise Refusal("Answer every comment that will be published, then decide.")
    if adopt:
        _require_two_people(consultation, manager)
        if effective_date is None:
            raise Refusal("Give the date on which it takes effect.")
        _schedule(consultation, effective_date, now)
        consultation.effective_date = effective_date
        consultation.noticed_at = consultation.noticed_at or now
        body += f"\n\nIt takes effect on {effective_date:%-d %B %Y}."
    consultation.state = State.ADOPTED if adopt else State.REJECTED
    consultation.save()
    actor.record(consultation.state, consultation.subject, now, consultation.decision)
    if consultation.noticed_at:
        title = f"{consultation.get_state_display()}: {consultation}"
        notices.issue(
            Notice.Kind.DECISION,
            title,
            body + _why_short(consultation),
            now,
            consultation=consultation,
        )


def _schedule(consultation: Consultation, day: date, now: datetime) -> None:
    hold_ledger()
    series, running = consultation.series, running_version(consultation.series)
    priced = Price.objects.filter(series=series).aggregate(last=Max("date"))["last"] or date.min
    earliest = max(catalogue().today(now), priced + DAY)
    if consultation.kind != Kind.LAUNCH:
        earliest = max(earliest, running.valid_from + DAY)
    if day < earliest:
        raise Refusal(f"It cannot take effect before {earliest}: no past or priced day may change.")
    if consultation.kind == Kind.LAUNCH:
        if running.traces.exists() or series.versions.filter(adopted=True).count() > 1:
            raise Refusal(f"{series} has been priced or changed since this was proposed.")
        running.valid_from, series.covered = day, True
        series.save()
    else:
        running.valid_to = min(day - DAY, running.valid_to or date.max)
    running.save()
    if new := consultation.version:
        graph.check(new, series, catalogue())
        new.valid_from, new.adopted = day, True
        new.save()
        averages.add_missing()


def _in_state(consultation: Consultation, *states: str) -> Consultation:
    consultation = Consultation.objects.select_for_update().get(pk=consultation.pk)
    if consultation.state not in states:
        raise Stale(
            f"That step is not open: this proposal stands at '{consultation.get_state_display()}'."
        )
    return consultation


def _require_no_conflict(actor: Actor, series: Series) -> None:
    Remit(actor).require(catalogue().by_id[series.pk])


def _shorten(actor: Actor, consultation: Consultation, because: str) -> None:
    actor.require(MANAGERS, f"allow under {COMMENT_PERIOD.days} days for comments")
    consultation.shortened_because = required(
        because, "the reason for shortening the process; it is published"
    )


def _why_short(consultation: Consultation) -> str:
    return (
        f"\n\nThe process was shortened: {consultation.shortened_because}"
        if consultation.shortened_because
        else ""
    )
