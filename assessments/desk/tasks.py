"""The desk's schedule: draft each market at its close, and derive what follows."""

from datetime import date, datetime, timedelta
from itertools import pairwise

from django.db import transaction
from django.db.models import Max, Min, QuerySet

from assessments.access.actors import SCHEDULE
from assessments.catalogue.markets import catalogue
from assessments.catalogue.models import Series
from assessments.core.calendars import DAY, UncoveredYear, days
from assessments.desk import derived, drafts, facts, fits, formula_facts  # noqa: F401
from assessments.desk.models import Holdup
from assessments.jobs.models import Bookmark
from assessments.jobs.queue import enqueue, handler, sweep
from assessments.ledger.feed import follower
from assessments.ledger.models import Price, Release

# Edits to routes, surcharges and the like are not releases, so held prices are also retried.
RETRY_EVERY = timedelta(minutes=15)
# Waiting releases are looked over in growing runs, since the first often has work.
_LOOKS = (0, 1, 10, 100)


@sweep
@transaction.atomic
def queue_closes(now: datetime) -> None:
    """One job for each close since the last look, however long ago that was."""
    bookmark, _ = Bookmark.objects.select_for_update().get_or_create(name="closes")
    since, known = bookmark.marked_at or now - DAY, catalogue()
    latest = max((now.astimezone(each.zone).date() for each in known.clocks.values()), default=None)
    for day in days(since.date() - DAY, latest or now.date()):
        for close in sorted(
            {market.close(day) for market in known.due_on(day, Series.Kind.values)}
        ):
            if since < close <= now:
                enqueue(
                    "close", close.isoformat(), now, day=day.isoformat(), close=close.isoformat()
                )
    bookmark.marked_at = max(since, now)
    bookmark.save()


@handler("close")
def draft_at_close(*, now: datetime, day: str, close: str) -> None:
    closed, moment = date.fromisoformat(day), datetime.fromisoformat(close)
    due = catalogue().due_on(closed, [Series.Kind.ASSESSED])
    drafts.refresh(closed, [market for market in due if market.close(closed) == moment], now)
    derived.publish_derived(actor=SCHEDULE, day=closed, now=now)


@sweep
def retry_held_prices(now: datetime) -> None:
    bookmark, _ = Bookmark.objects.get_or_create(name="holdups", defaults={"marked_at": now})
    if now - (bookmark.marked_at or now) >= RETRY_EVERY:
        Bookmark.objects.filter(pk=bookmark.pk).update(marked_at=now)
        recent = Holdup.objects.filter(date__gte=now.date() - DAY * 7).order_by("date")
        for day in recent.values_list("date", flat=True):
            derived.publish_derived(actor=SCHEDULE, day=day, now=now)


@handler("catch-up")
def after_declaration(*, now: datetime, code: str, day: str) -> None:
    derived.publish_derived(actor=SCHEDULE, day=date.fromisoformat(day), now=now)
    derived.catch_up([code], date.fromisoformat(day) + DAY, date.fromisoformat(day), now)


def _first_with_work(waiting: QuerySet[Release]) -> Release | None:
    """A range that went out with its derived prices leaves a long run with nothing to follow."""
    run = list(waiting[: _LOOKS[-1] + 1])
    for start, end in pairwise(_LOOKS) if len(run) > 1 else ():
        if found := _with_work(run[start:end]):
            return found
    return run[-1] if run else None


def _with_work(run: list[Release]) -> Release | None:
    """The first for which `derive_from` could release or retry anything. Change the two together."""
    known, usual = catalogue(), (Release.Kind.ASSESSED, Release.Kind.DERIVED)
    numbers = [each.number for each in run if each.kind in usual]
    out = Price.objects.filter(release__in=numbers)
    days = dict(out.values_list("release").annotate(Min("date")))
    held = list(Holdup.objects.values_list("date", "inputs"))
    awaited = {code for _, inputs in held for code in inputs}
    busy = set(out.filter(series__code__in=awaited).values_list("release", flat=True).distinct())
    try:
        unfinished = {x for x, due in derived.outstanding(known, [*days.values()]).items() if due}
    except UncoveredYear:
        return next(iter(run), None)
    unfinished.update(day for day, _ in held)
    busy.update(number for number, day in days.items() if day in unfinished)
    return next((each for each in run if each.number in busy or each.number not in days), None)


@follower("derived", _first_with_work)
def derive_from(release: Release, now: datetime) -> None:
    span = release.prices.aggregate(first=Min("date"), last=Max("date"))
    first, last = span["first"], span["last"]
    if release.kind == Release.Kind.ASSESSED:
        derived.publish_derived(actor=SCHEDULE, day=first, now=now)
    if release.kind in (Release.Kind.ASSESSED, Release.Kind.DERIVED):
        first += DAY
    elif release.prices.filter(method="imported").exists():
        # A week's or a month's outside value can be dated after the day of the price that waits.
        first -= DAY * 31
    codes = release.prices.values_list("series__code", flat=True).distinct()
    derived.catch_up(list(codes), first, last, now)
