"""Warn the editors while a deadline can still be met."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, timedelta

from django.urls import reverse

from assessments.access.models import User
from assessments.access.roles import EDITORS
from assessments.catalogue.markets import catalogue
from assessments.core.calendars import DAY
from assessments.desk import fits
from assessments.desk.models import OPEN_STATES, Assessment
from assessments.desk.queues import Item, queue
from assessments.jobs.mail import addresses_of, send_once
from assessments.jobs.models import Bookmark, Job
from assessments.jobs.queue import sweep

# Prices are expected out within an hour of their close.
WARN_AFTER_CLOSE = timedelta(minutes=30)
SILENT_SCHEDULER = timedelta(minutes=5)


def at_risk(now: datetime) -> dict[tuple[date, datetime], list[str]]:
    """Markets that are not out half an hour after their close, by day and close."""
    known, late = catalogue(), defaultdict(set)
    unpublished = Assessment.objects.filter(
        state__in=OPEN_STATES, date__gte=now.date() - DAY, series__kind="assessed"
    )
    for series_id, day in unpublished.values_list("series", "date").distinct():
        market = known.by_id[series_id]
        if (
            market.covered
            and known.due_among([market], day)
            and now >= market.close(day) + WARN_AFTER_CLOSE
        ):
            late[day, market.close(day)].add(market.code)
    return {key: sorted(codes) for key, codes in late.items()}


def scheduler_is_alive(now: datetime) -> bool:
    return Bookmark.objects.filter(name="tick", marked_at__gte=now - SILENT_SCHEDULER).exists()


@sweep
def warn_of_deadlines(now: datetime) -> None:
    known = catalogue()
    for (day, close), codes in at_risk(now).items():
        when = f"{close.astimezone(known.zone):%H:%M} {known.place}"
        subject = f"{len(codes)} market(s) that closed at {when} are not published"
        send_once(
            f"late:{close.isoformat()}",
            addresses_of(EDITORS),
            subject,
            "\n".join(codes),
            now,
            f"{reverse('admin:index')}?day={day}",
        )
    if curves := fits.late_curves(now):
        subject = f"{len(curves)} curve(s) are due by {fits.DEADLINE:%H:%M} {known.place} and not published"
        send_once(
            f"curves:{known.today(now)}",
            addresses_of(EDITORS),
            subject,
            "\n".join(map(str, curves)),
            now,
            reverse("desk:curves"),
        )


@queue
def machinery(user: User, now: datetime) -> Iterator[Item]:
    if user.role not in EDITORS:
        return
    jobs = reverse("admin:jobs_job_changelist")
    if Bookmark.objects.filter(name="tick", marked_at__lt=now - SILENT_SCHEDULER).exists():
        yield Item("No worker has run in five minutes", jobs, True)
    if failed := Job.objects.filter(state=Job.State.FAILED, created_at__gte=now - DAY * 7).count():
        yield Item(f"{failed} job(s) failed", f"{jobs}?state__exact=failed", True)
