"""The nightly replay, reminders, and governance's queues on the desk."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import islice

from django.urls import reverse

from assessments.access.models import User
from assessments.access.roles import EDITORS, MANAGERS, OVERSIGHT, REPORTERS
from assessments.desk.queues import Item, queue
from assessments.governance import filling, nightly, oversight  # noqa: F401
from assessments.governance.models import (
    Complaint,
    Consultation,
    Correction,
    Escalation,
    Verification,
)
from assessments.governance.replay import Verifier
from assessments.jobs.mail import addresses_of, send_once
from assessments.jobs.queue import enqueue, handler, sweep

# In UTC. The night's work can run beside trading, so the hour need not suit every zone.
NIGHT_HOUR = 3
REPLAYED_NIGHTLY = timedelta(days=7)
COMPLAINT_WARNING = timedelta(days=5)
_UNANSWERED = (Complaint.State.ACKNOWLEDGED, Complaint.State.INVESTIGATING)


@sweep
def queue_night(now: datetime) -> None:
    night = (now - timedelta(hours=NIGHT_HOUR)).date().isoformat()
    for kind in ("replay", "cohere", "remind"):
        enqueue(kind, night, now)


@handler("replay", queue="pdf")
def replay_recent_days(*, now: datetime) -> None:
    last = Verification.objects.first()
    verifier = Verifier()
    since = min(now - REPLAYED_NIGHTLY, last.ran_at) if last else now - REPLAYED_NIGHTLY
    differences = "\n".join(islice(verifier.everything(since), 500))
    run = Verification.objects.create(ran_at=now, prices=verifier.prices, differences=differences)
    if differences:
        path = reverse("admin:governance_verification_change", args=[run.pk])
        subject = "The nightly replay found a difference in the ledger"
        send_once(
            f"replay:{now.date()}", addresses_of(OVERSIGHT), subject, "Look at once.", now, path
        )


@handler("cohere", queue="pdf")
def propose_for_incoherent_prices(*, now: datetime) -> None:
    nightly.propose_corrections(now)


@handler("remind")
def remind(*, now: datetime) -> None:
    month = f"{now:%Y-%m}"
    if due := oversight.reviews_due(now):
        listed = "\n".join(f"{market}: by {day}" for market, day in due)
        send_once(
            f"reviews:{month}",
            addresses_of(MANAGERS),
            "Yearly reviews are due",
            listed,
            now,
            reverse("governance:oversight"),
        )
    owing = oversight.yet_to_attest(now).values_list("email", flat=True)
    path = reverse("admin:governance_attestation_add")
    send_once(f"attest:{month}", owing, "Your yearly attestation is due", "", now, path)
    for complaint in Complaint.objects.filter(
        state__in=_UNANSWERED, due_date__lte=(now + COMPLAINT_WARNING).date()
    ):
        news = (
            "is overdue" if complaint.due_date < now.date() else f"is due on {complaint.due_date}"
        )
        addresses = [
            *addresses_of(MANAGERS),
            complaint.investigator.email if complaint.investigator else "",
        ]
        path = reverse("governance:complaint", args=[complaint.pk])
        send_once(f"{complaint.subject} {news}", addresses, f"{complaint} {news}", "", now, path)


@queue
def cases_waiting(user: User, now: datetime) -> Iterator[Item]:
    if user.role in REPORTERS and oversight.yet_to_attest(now).filter(pk=user.pk).exists():
        yield Item("Your yearly attestation is due", reverse("admin:governance_attestation_add"))
    if user.role not in OVERSIGHT:
        return
    if (run := Verification.objects.first()) and run.differences:
        yield Item(
            "The nightly replay found a difference",
            reverse("admin:governance_verification_change", args=[run.pk]),
            True,
        )
    for each in Correction.objects.filter(state=Correction.State.PROPOSED).select_related(
        "price__series"
    ):
        yield Item(
            f"Correction to approve: {each.target}",
            reverse("governance:correction", args=[each.pk]),
            True,
        )
    for case in Consultation.objects.exclude(state__in=("adopted", "rejected")):
        steps = {"proposed": "to approve", "approved": "to announce"}
        step = steps.get(case.state) or (
            "to decide" if case.deadline and case.deadline < now else "open"
        )
        yield Item(f"Proposal {step}: {case}", reverse("governance:consultation", args=[case.pk]))
    for complaint in Complaint.objects.filter(state__in=(*_UNANSWERED, Complaint.State.APPEALED)):
        news = (
            "is appealed"
            if complaint.state == Complaint.State.APPEALED
            else f"is due {complaint.due_date:%-d %b}"
        )
        urgent = complaint.due_date <= (now + COMPLAINT_WARNING).date()
        yield Item(
            f"{complaint} {news}", reverse("governance:complaint", args=[complaint.pk]), urgent
        )
    for escalation in Escalation.objects.filter(outcome="").select_related("input"):
        yield Item(
            f"Escalated: {escalation.input}",
            reverse("admin:governance_escalation_change", args=[escalation.pk]),
        )
    if user.role in EDITORS and (due := oversight.reviews_due(now)):
        yield Item(
            f"Yearly reviews due: {len(due)}",
            reverse("governance:oversight"),
            due[0][1] < now.date(),
        )
