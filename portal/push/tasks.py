"""Push follows the ledger. The sender is imported late, since every command loads this module."""

from datetime import datetime, timedelta

from django.db.models import Max, QuerySet

from assessments.access.models import User
from assessments.jobs import mail
from assessments.jobs.queue import DELIVERY, enqueue, handler, sweep
from assessments.ledger.feed import follower
from assessments.ledger.models import NotAssessed, Release
from assessments.ledger.prices import newest_release
from portal.push import attachments, outbox
from portal.push.models import Attempt, Destination, Message
from reports.models import Edition

LOG_KEPT = timedelta(days=90)


@follower("push", QuerySet.last)
def wake_for_release(release: Release, now: datetime) -> None:
    if running := list(Destination.objects.filter(prices=True, paused="", failures=0)):
        # One sender does the work of a whole run of releases.
        newest = outbox.newest_cursor()
        for destination in running:
            if destination.cursor < newest:
                outbox.wake(destination.pk, now, f"cursor {newest}")


@sweep
def wake_what_is_due(now: datetime) -> None:
    if not Destination.objects.exists():
        return
    for destination in outbox.due(now).select_related("user"):
        files_wait = destination.messages.filter(state=outbox.WAITING, through=None).exists()
        if files_wait or not outbox.access_of(destination, now).prices_lapsed_on:
            outbox.wake(destination.pk, now)
    if Destination.objects.exclude(daily_from=None).exists():
        # Only a release, a declaration or the hour can make a daily file due.
        declared = NotAssessed.objects.aggregate(newest=Max("pk"))["newest"]
        enqueue("push-daily", f"{now:%Y-%m-%dT%H} {newest_release()} {declared}", now)
    enqueue("prune-push", now.date().isoformat(), now)


@handler("push", queue=DELIVERY)
def push(*, now: datetime, destination_id: int) -> None:
    from celery import current_task

    from portal.push import sending

    # A command would end before a thread had finished.
    (sending.send_apart if current_task else sending.send)(destination_id, now)


@handler("push-daily")
def push_daily_files(*, now: datetime) -> None:
    outbox.add_daily_files(now)


@handler("mail-edition", queue=DELIVERY)
def mail_edition(
    *,
    now: datetime,
    user_id: int,
    edition_id: int,
    to: str,
    subject: str,
    body: str,
    unsubscribe: str,
) -> None:
    user, edition = User.objects.get(pk=user_id), Edition.objects.get(pk=edition_id)
    if (files := attachments.files_for(user, edition, now)) is not None:
        if sum(map(len, files.values())) > attachments.MOST_BYTES:
            files, body = {}, f"{body}\n\nIts files are too large to attach."
        mail.deliver(to, subject, body, unsubscribe, files)


@handler("prune-push")
def prune(*, now: datetime) -> None:
    Attempt.objects.filter(made_at__lt=now - LOG_KEPT).delete()
    done = Message.objects.exclude(state=Message.State.WAITING)
    done.filter(created_at__lt=now - LOG_KEPT, attempts=None).delete()
