"""A complaint: acknowledged, investigated independently, answered, and open to appeal."""

from datetime import date, datetime, timedelta

from django.db import transaction
from django.db.models import Q
from django.urls import reverse

from assessments.access.actors import Actor, required
from assessments.access.models import Event, User
from assessments.access.roles import EDITORS, MANAGERS, Role
from assessments.catalogue.graph import input_codes
from assessments.catalogue.markets import catalogue
from assessments.catalogue.models import Conflict, Series
from assessments.core.errors import Forbidden, Refusal, Stale
from assessments.governance.models import Complaint, Correction
from assessments.jobs.mail import addresses_of, send_once

ANSWER_WITHIN = timedelta(days=28)
APPEAL_WITHIN = timedelta(days=184)
State = Complaint.State


@transaction.atomic
def lodge(
    *, actor: Actor, series: Series | None, day: date | None, text: str, now: datetime
) -> Complaint:
    complaint = Complaint.objects.create(
        complainant=actor.person(frozenset(Role.values), "complain"),
        series=series,
        date=day,
        text=required(text, "what the complaint is"),
        received_at=now,
        due_date=(now + ANSWER_WITHIN).date(),
    )
    actor.record("lodged", complaint.subject, now)
    _write_to_complainant(
        complaint, "is acknowledged", f"We will answer by {complaint.due_date:%-d %B %Y}.", now
    )
    _write_to_staff(complaint, addresses_of(MANAGERS), "needs an investigator", now)
    return complaint


def involved(complaint: Complaint) -> set[int | None]:
    """Everyone who had a hand in the price, or in the prices that it is made from."""
    if complaint.series is None:
        return {complaint.complainant_id}
    known, codes, waiting = catalogue(), set(), [complaint.series.code]
    while waiting:
        codes.add(code := waiting.pop())
        read = set().union(*map(input_codes, known[code].versions))
        waiting += read & known.by_code.keys() - codes
    # A derived price reads earlier days too, so with those every recent day counts.
    day = complaint.date if len(codes) == 1 else None
    worksheets = Q(
        *(Q(subject__startswith=f"worksheet:{code}:{day or ''}") for code in codes),
        _connector=Q.OR,
    )
    steps = Event.objects.filter(worksheets).exclude(action="published")
    corrected = Correction.objects.filter(price__series__code__in=codes)
    corrected = corrected.filter(price__date=day) if day else corrected
    return {
        complaint.complainant_id,
        *steps.values_list("user", flat=True).distinct(),
        *(pk for pair in corrected.values_list("proposed_by", "decided_by") for pk in pair),
        *Conflict.objects.filter(market__code__in=codes, ended=False).values_list(
            "user", flat=True
        ),
    }


@transaction.atomic
def assign(*, actor: Actor, complaint: Complaint, investigator: User, now: datetime) -> None:
    actor.person(MANAGERS, "assign a complaint")
    complaint = _in_state(complaint, State.ACKNOWLEDGED, State.INVESTIGATING)
    Actor(investigator, "web").require(EDITORS, "investigate a complaint")
    if investigator.pk in involved(complaint):
        raise Refusal(f"{investigator} had a hand in that price, so someone else must investigate.")
    complaint.investigator, complaint.state = investigator, State.INVESTIGATING
    complaint.save()
    actor.record("assigned", complaint.subject, now, str(investigator))
    _write_to_staff(
        complaint, [investigator.email], f"is yours to answer by {complaint.due_date}", now
    )


@transaction.atomic
def answer(*, actor: Actor, complaint: Complaint, text: str, now: datetime) -> None:
    complaint = _in_state(complaint, State.INVESTIGATING)
    if actor.person(EDITORS, "answer a complaint") != complaint.investigator:
        raise Forbidden(
            f"Only its investigator, {complaint.investigator}, may answer this complaint."
        )
    complaint.answer, complaint.answered_at, complaint.state = (
        required(text, "the answer"),
        now,
        State.ANSWERED,
    )
    complaint.save()
    actor.record("answered", complaint.subject, now)
    party = catalogue().agency.appeals_to or "an independent party"
    _write_to_complainant(
        complaint,
        "is answered",
        f"{complaint.answer}\n\nYou may appeal to {party} within six months.",
        now,
    )


def may_appeal(complaint: Complaint, now: datetime) -> bool:
    answered = complaint.answered_at
    return (
        complaint.state == State.ANSWERED
        and answered is not None
        and now <= answered + APPEAL_WITHIN
    )


@transaction.atomic
def appeal(*, actor: Actor, complaint: Complaint, text: str, now: datetime) -> None:
    complaint = _in_state(complaint, State.ANSWERED)
    if actor.user != complaint.complainant:
        raise Forbidden("Only the complainant may appeal.")
    if not may_appeal(complaint, now):
        raise Refusal("The six months for an appeal have passed.")
    complaint.appeal, complaint.state = required(text, "the grounds of the appeal"), State.APPEALED
    complaint.save()
    actor.record("appealed", complaint.subject, now)
    _write_to_staff(
        complaint, addresses_of(MANAGERS), "is appealed: refer it to the independent party", now
    )


@transaction.atomic
def close(*, actor: Actor, complaint: Complaint, text: str, now: datetime) -> None:
    actor.person(MANAGERS, "record an appeal's outcome")
    complaint = _in_state(complaint, State.APPEALED)
    complaint.outcome, complaint.state = (
        required(text, "the independent party's finding"),
        State.CLOSED,
    )
    complaint.save()
    actor.record("closed", complaint.subject, now)
    _write_to_complainant(complaint, "is decided on appeal", complaint.outcome, now)


def _in_state(complaint: Complaint, *states: str) -> Complaint:
    complaint = Complaint.objects.select_for_update().get(pk=complaint.pk)
    if complaint.state not in states:
        raise Stale(f"That step is not open: this complaint is {complaint.state}.")
    return complaint


def _write_to_complainant(complaint: Complaint, news: str, body: str, now: datetime) -> None:
    key, address = f"{complaint.subject} {complaint.state}", complaint.complainant.email
    send_once(key, [address], f"{complaint} {news}", body, now, reverse("portal:complaints"))


def _write_to_staff(complaint: Complaint, addresses: list[str], news: str, now: datetime) -> None:
    path = reverse("governance:complaint", args=[complaint.pk])
    send_once(
        f"{complaint.subject} staff {complaint.state}",
        addresses,
        f"{complaint} {news}",
        "",
        now,
        path,
    )
