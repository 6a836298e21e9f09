"""What each destination is owed, and the jobs that set a sender going."""

import uuid
from collections.abc import Iterator
from datetime import date, datetime, timedelta

from django.db import transaction
from django.db.models import Exists, Max, OuterRef, Q, QuerySet

from assessments.catalogue.markets import catalogue
from assessments.core.calendars import days
from assessments.jobs.queue import enqueue
from assessments.ledger.models import Price, Release
from portal import feeds
from portal.accounts.entitlements import Access
from portal.completeness import daily
from portal.push.models import Destination, Message
from reports.models import Edition

Kind, WAITING = Message.Kind, Message.State.WAITING
ROWS_A_WEBHOOK, ROWS_A_FILE = 500, 20_000
# From a day's cut at noon UTC to 06:00 UTC, when a back office needs whatever there is.
PATIENCE = timedelta(hours=18)
LOOK_BACK = timedelta(days=14)


def access_of(destination: Destination, now: datetime) -> Access:
    known = catalogue()
    return Access(destination.user, known.today(now), known)


def newest_cursor() -> int:
    return Price.objects.aggregate(newest=Max("id"))["newest"] or 0


def due(now: datetime) -> QuerySet[Destination]:
    """Those with something to send and no sender. A test waits for no pause and no retry."""
    waiting = Message.objects.filter(destination=OuterRef("pk"), state=WAITING)
    owed = Q(Exists(waiting)) | Q(prices=True, cursor__lt=newest_cursor())
    ready = Q(paused="", retry_at__lte=now) & owed
    free = Destination.objects.filter(user__is_active=True, busy_until__lte=now)
    return free.filter(ready | Q(Exists(waiting.filter(kind=Kind.TEST))))


def wake(destination_id: int, now: datetime, occasion: str = "") -> None:
    key = f"{destination_id} {occasion or uuid.uuid4()}"
    enqueue("push", key, now, destination_id=destination_id)


def next_prices(destination: Destination, access: Access, now: datetime) -> Message | None:
    """Move the cursor over the next rows of one release. The caller holds the destination's lock."""
    newest, after = newest_cursor(), destination.cursor
    theirs = Price.objects.filter(
        id__gt=after, id__lte=newest, series__in=[market.id for market in access.markets]
    ).order_by("id")
    message = None
    if release := theirs.values_list("release", flat=True).first():
        most = ROWS_A_WEBHOOK if destination.is_webhook else ROWS_A_FILE
        rows = list(theirs.filter(release=release).values_list("id", "revision")[:most])
        corrects = any(revision for _, revision in rows) or (
            Release.objects.filter(number=release, kind=Release.Kind.CORRECTION).exists()
        )
        newest = rows[-1][0]
        message = destination.messages.create(
            kind=Kind.CORRECTION if corrects else Kind.RELEASE,
            after=after,
            through=newest,
            created_at=now,
        )
    destination.cursor = newest
    destination.save(update_fields=["cursor"])
    return message


@transaction.atomic
def _add_once(
    destination: Destination,
    kind: str,
    now: datetime,
    edition: Edition | None = None,
    day: date | None = None,
) -> None:
    _, created = destination.messages.get_or_create(
        key=f"{kind} {edition.pk if edition else day}",
        defaults={"kind": kind, "edition": edition, "day": day, "created_at": now},
    )
    if created:
        wake(destination.pk, now)


def add_edition(edition: Edition, now: datetime, kind: str = Kind.EDITION) -> None:
    for destination in Destination.objects.filter(editions=True).select_related("user"):
        if access_of(destination, now).reads(edition.report):
            _add_once(destination, kind, now, edition=edition)


def daily_files(access: Access, first: date, now: datetime) -> Iterator[tuple[str, date]]:
    """From that day on, each file that is complete, or has been waited for long enough."""
    for day in days(first, now.date()) if access.markets else ():
        if feeds.has_file(access.known, day) and now > feeds.cut_of(day):
            if not daily.awaited(access, day, now):
                yield Kind.DAILY, day
            elif now >= feeds.cut_of(day) + PATIENCE:
                yield Kind.INCOMPLETE, day


def add_daily_files(now: datetime) -> None:
    for destination in Destination.objects.exclude(daily_from=None).select_related("user"):
        first = max(destination.daily_from or date.min, now.date() - LOOK_BACK)
        whole = set(
            destination.messages.filter(kind=Kind.DAILY, day__gte=first).values_list(
                "day", flat=True
            )
        )
        access = access_of(destination, now)
        open_days = [
            day
            for day in days(first, now.date())
            if day not in whole and feeds.has_file(access.known, day)
        ]
        for kind, day in daily_files(access, open_days[0], now) if open_days else ():
            if day not in whole:
                _add_once(destination, kind, now, day=day)
