"""Upper layers learn of a release by following the ledger, each from its own bookmark."""

from collections.abc import Callable
from datetime import datetime

from django.db import transaction

from assessments.jobs.models import Bookmark
from assessments.ledger.models import Release

Follower = Callable[[Release, datetime], None]
FOLLOWERS: dict[str, Follower] = {}


def follower(name: str) -> Callable[[Follower], Follower]:
    """Register work for each release. It commits with its bookmark, so it happens once."""

    def register(work: Follower) -> Follower:
        FOLLOWERS[name] = work
        return work

    return register


def follow(now: datetime) -> None:
    """One follower's failure is raised only after the others have had their turn."""
    failures = []
    newest = Release.objects.values_list("number", flat=True).first() or 0
    # A run of releases leaves a job for each, and the first of them does the work of all.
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


@transaction.atomic
def _step(name: str, work: Follower, now: datetime) -> bool:
    bookmark, _ = Bookmark.objects.select_for_update().get_or_create(name=f"feed:{name}")
    release = Release.objects.filter(number__gt=bookmark.position).order_by("number").first()
    if release is None:
        return False
    work(release, now)
    bookmark.position = release.number
    bookmark.save()
    return True
