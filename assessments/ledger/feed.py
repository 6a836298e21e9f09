"""Upper layers learn of a release by following the ledger, each from its own bookmark."""

from collections.abc import Callable
from datetime import datetime
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from assessments.jobs.models import Bookmark
from assessments.ledger.models import Release
from assessments.ledger.prices import newest_release

Follower = Callable[[Release, datetime], None]
# Of the releases that wait, oldest first, the first in which there could be work for a follower.
Sift = Callable[[QuerySet[Release]], Release | None]
FOLLOWERS: dict[str, Follower] = {}
_SIFTS: dict[str, Sift] = {}


def follower(name: str, sift: Sift = QuerySet.first) -> Callable[[Follower], Follower]:
    """Register work for each release. It commits with its bookmark, so it happens once.

    With `sift`, a long run of releases is passed over in one step where it holds no work.
    """

    def register(work: Follower) -> Follower:
        FOLLOWERS[name], _SIFTS[name] = work, sift
        return work

    return register


def while_there_are(things: Callable[[], QuerySet[Any]]) -> Sift:
    """For a follower that has nothing to do without these."""
    return lambda waiting: waiting.first() if things().exists() else None


def follow(now: datetime) -> int:
    """Returns a release that all have reached.

    One follower's failure is raised only after the others have had their turn.
    """
    failures, newest = [], newest_release()
    level = set(Bookmark.objects.filter(position__gte=newest).values_list("name", flat=True))
    for name, work in FOLLOWERS.items():
        if f"feed:{name}" in level:
            continue
        try:
            while _step(name, work, now):
                pass
        except Exception as error:
            failures.append(error)
    if failures:
        raise failures[0]
    return newest


@transaction.atomic
def _step(name: str, work: Follower, now: datetime) -> bool:
    bookmark, _ = Bookmark.objects.select_for_update().get_or_create(name=f"feed:{name}")
    if (newest := newest_release()) <= bookmark.position:
        return False
    waiting = Release.objects.filter(number__range=(bookmark.position + 1, newest))
    release = _SIFTS.get(name, QuerySet.first)(waiting.order_by("number"))
    if release:
        work(release, now)
    bookmark.position = release.number if release else newest
    bookmark.save()
    return True
