"""The log follows the ledger, and the desk is told when it cannot."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from django.db.models import QuerySet
from django.urls import reverse

from assessments.access.models import User
from assessments.access.roles import OVERSIGHT
from assessments.desk.queues import Item, queue
from assessments.jobs.queue import enqueue, handler, sweep
from assessments.ledger.feed import follower
from assessments.ledger.models import Release
from assessments.proofs import log, proving, tree
from assessments.proofs.models import Checkpoint

OVERDUE = timedelta(minutes=5)


@follower("log", QuerySet.last)
def add_release(release: Release, now: datetime) -> None:
    if not proving.covering(release.number):
        log.extend(now)


@sweep
def sign_what_others_could_not(now: datetime) -> None:
    """A machine with no key leaves its leaves for one that has it."""
    if (size := tree.size()) > Checkpoint.signed_size():
        enqueue("sign-log", f"{size} {now:%Y-%m-%d %H:%M}"[:-1], now)


@handler("sign-log")
def sign_log(*, now: datetime) -> None:
    log.extend(now, files=True)


@queue
def unsigned_releases(user: User, now: datetime) -> Iterator[Item]:
    if user.role in OVERSIGHT:
        signed = Checkpoint.objects.order_by("-release").values("release")[:1]
        if Release.objects.filter(number__gt=signed, released_at__lt=now - OVERDUE).exists():
            yield Item(
                "Prices are out with no proof: the operator must run verify",
                reverse("log:check"),
                True,
            )
