"""Followers of the ledger, and the releases that they may pass over."""

import pytest
from django.db.models import F
from django.utils import timezone

from assessments.jobs import queue
from assessments.jobs.models import Bookmark, Job
from assessments.ledger import feed
from assessments.ledger.prices import newest_release
from tests.support import history

pytestmark = pytest.mark.django_db


@pytest.fixture
def releases(monkeypatch):
    monkeypatch.setattr(feed, "FOLLOWERS", {})
    monkeypatch.setattr(feed, "_SIFTS", {})
    for day in range(11, 16):
        history(("fob-rb-6000", f"2024-03-{day}", 100))
    assert newest_release() == 5


def even(waiting):
    return waiting.alias(odd=F("number") % 2).filter(odd=0).first()


def test_a_follower_sees_each_release_that_it_sifts_out_once(releases):
    every, some = [], []
    feed.follower("every")(lambda release, now: every.append(release.number))
    feed.follower("some", even)(lambda release, now: some.append(release.number))
    queue.drain(), feed.follow(timezone.now())
    assert (every, some) == ([1, 2, 3, 4, 5], [2, 4])
    assert Bookmark.objects.get(name="feed:some").position == 5
    assert not Job.objects.exclude(state="done").exists()


def test_a_follower_that_fails_keeps_its_place_and_its_jobs(releases):
    feed.follower("some", even)(lambda release, now: 1 / (release.number - 4))
    queue.drain(kinds=("follow",))
    assert Bookmark.objects.get(name="feed:some").position == 2
    assert not Job.objects.filter(kind="follow", state="done").exists()
