"""From reporter to editor: submit, review, sign, send back."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cache

from django.db import transaction

from assessments.access.actors import Actor, required
from assessments.access.models import Event, User
from assessments.access.novelty import caution_about
from assessments.access.roles import EDITORS, REPORTERS
from assessments.access.sql import insert
from assessments.catalogue.markets import Market
from assessments.catalogue.rights import Remit
from assessments.core.errors import Forbidden, Refusal
from assessments.desk import drafts, signs, stretches
from assessments.desk.drafts import Draft, State
from assessments.desk.models import Adjustment, Signature
from assessments.desk.sheets import Due

# What a page saw of each assessment, by market code and period.
Seen = dict[tuple[str, str], str]


@dataclass
class Report:
    """What a step did across many assessments. One that is refused holds up no other."""

    done: list[Draft] = field(default_factory=list)
    already: list[Draft] = field(default_factory=list)
    refused: list[tuple[Draft, Refusal]] = field(default_factory=list)


def each_draft(
    day: date,
    markets: Sequence[Market],
    seen: Seen | None,
    now: datetime,
    past: tuple[str, ...],
    step: Callable[[Draft], Event],
) -> Report:
    """Apply a step to those that were `seen`, or else to all that are not `past` it."""
    return _each_day({day: markets}, seen, now, past, step)[day]


def _each_day(
    due: Due,
    seen: Seen | None,
    now: datetime,
    past: tuple[str, ...],
    step: Callable[[Draft], Event],
) -> dict[date, Report]:
    reports = {day: Report() for day in sorted(due)}
    with stretches.opened(due) as stretch:
        for day, report in reports.items():
            for draft in drafts.recompute(stretch, day, now):
                key = (draft.market.code, draft.contract.period)
                if seen is None and (draft.row.state in past or not draft.is_open):
                    report.already.append(draft)
                elif seen is None or key in seen:
                    try:
                        draft.require(seen[key] if seen else None)
                        stretch.events.append(step(draft))
                        report.done.append(draft)
                    except Refusal as refusal:
                        report.refused.append((draft, refusal))
    return reports


def submit(
    *, actor: Actor, day: date, markets: Sequence[Market], now: datetime, seen: Seen | None = None
) -> Report:
    return submit_days(actor=actor, due={day: markets}, now=now, seen=seen)[day]


@transaction.atomic
def submit_days(
    *, actor: Actor, due: Due, now: datetime, seen: Seen | None = None
) -> dict[date, Report]:
    reporter, remit = actor.person(REPORTERS, "submit an assessment"), Remit(actor)

    def step(draft: Draft) -> Event:
        remit.require(draft.market)
        if draft.row.state != State.DRAFT:
            raise Refusal(f"{draft} is already {draft.row.state}.")
        if not draft.figures:
            raise Refusal(f"{draft} needs judgement. {draft.row.cause}.")
        if not draft.needs_signing:
            raise Refusal(f"{draft} uses no quote or trade of its own, so it publishes as derived.")
        draft.row.state, draft.row.submitted_by, draft.row.setback = State.SUBMITTED, reporter, ""
        return actor.event("submitted", draft.subject, now, str(draft.row.value))

    return _each_day(due, seen, now, (State.SUBMITTED, State.SIGNED), step)


def sign(
    *, actor: Actor, day: date, markets: Sequence[Market], now: datetime, seen: Seen | None = None
) -> Report:
    return sign_days(actor=actor, due={day: markets}, now=now, seen=seen)[day]


@transaction.atomic
def sign_days(
    *, actor: Actor, due: Due, now: datetime, seen: Seen | None = None
) -> dict[date, Report]:
    editor, remit = actor.person(EDITORS, "sign a price off"), Remit(actor)

    @cache
    def caution(reporter_id: int | None) -> str:
        both = (editor, *User.objects.filter(pk=reporter_id or 0))
        return " ".join(filter(None, (caution_about(each, now) for each in both)))

    def step(draft: Draft) -> Event:
        remit.require(draft.market)
        if draft.row.state != State.SUBMITTED:
            state = "not submitted" if draft.row.state == State.DRAFT else "already signed"
            raise Refusal(f"{draft} is {state}. {draft.row.setback}".strip())
        require_second_person(draft, editor, "sign")
        if flagged := draft.outcome.open_flags:
            named = ", ".join(f"{flag.reference} ({flag.flag})" for flag in flagged)
            raise Refusal(f"{draft} has open flags: {named}.")
        if not draft.figures:
            raise Refusal(f"{draft} needs judgement. {draft.row.cause}.")
        signs.require_above_zero(draft.market, draft.evidence)
        if owed := draft.owed:
            names = " and ".join(each.name for each in owed)
            raise Refusal(f"{draft} needs a {names} review. {' '.join(x.detail for x in owed)}")
        draft.row.state, draft.row.signed_by, draft.row.setback = State.SIGNED, editor, ""
        detail = ". ".join(filter(None, (str(draft.row.value), caution(draft.row.submitted_by_id))))
        return actor.event("signed", draft.subject, now, detail)

    reports = _each_day(due, seen, now, (State.SIGNED,), step)
    signatures = [
        Signature(
            assessment_id=draft.row.pk,
            editor_id=editor.pk,
            reporter_id=draft.row.submitted_by_id or 0,
            fingerprint=draft.row.fingerprint,
            value=draft.figures[0].value,
            signed_at=now,
            caution=caution(draft.row.submitted_by_id),
        )
        for report in reports.values()
        for draft in report.done
    ]
    insert(signatures)
    return reports


@transaction.atomic
def send_back(
    *,
    actor: Actor,
    market: Market,
    day: date,
    period: str,
    note: str,
    token: str | None,
    now: datetime,
) -> None:
    actor.person(EDITORS, "send an assessment back")
    Remit(actor).require(market)
    draft = drafts.one(market, day, period, now)
    draft.require(token)
    if draft.row.state == State.DRAFT:
        raise Refusal(f"{draft} is already with the reporter.")
    draft.row.setback = f"Sent back by {actor}: {required(note, 'the reporter a reason')}"
    draft.row.state, draft.row.submitted_by, draft.row.signed_by = State.DRAFT, None, None
    draft.row.save()
    actor.record("sent back", draft.subject, now, note)


@transaction.atomic
def review(
    *,
    actor: Actor,
    market: Market,
    day: date,
    period: str,
    note: str,
    token: str | None,
    now: datetime,
) -> None:
    """One note answers every review that the price owes. It lapses if the price changes."""
    editor = actor.person(EDITORS, "review a price")
    Remit(actor).require(market)
    draft = drafts.one(market, day, period, now)
    draft.require(token)
    require_second_person(draft, editor, "review")
    if not draft.row.review_due:
        raise Refusal(f"{draft} needs no review.")
    note = required(note, "what the review found")
    draft.row.reviewed, draft.row.review_due, draft.row.reviews = draft.reviewable, False, []
    draft.row.save()
    for each in draft.reviews:
        actor.record(f"reviewed {each.name}", draft.subject, now, f"{each.detail} {note}")


review_concentration = review


def require_second_person(draft: Draft, editor: User, to: str) -> None:
    hands = {draft.row.submitted_by_id, draft.row.judged_by_id}
    inputs = draft.evidence.case.inputs if draft.evidence.case else ()
    if adjusted := [item.id for item in inputs if item.adjustment]:
        hands.update(
            Adjustment.objects.filter(input__in=adjusted).values_list("reporter", flat=True)
        )
    if draft.row.choices:
        # A curve can hold several people's choices, and its row names only the last of them.
        chosen = Event.objects.filter(subject=draft.subject, action="judged")
        hands.update(chosen.values_list("user", flat=True))
    if editor.pk in hands:
        raise Forbidden(
            f"{editor} worked on {draft} as its reporter, so another editor must {to} it."
        )
