"""Each night, propose a correction for each price that the day's releases have left out of step."""

from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import Min, Q

from assessments.core.calendars import DAY
from assessments.core.errors import Refusal
from assessments.governance import coherence, corrections
from assessments.governance.models import Correction
from assessments.jobs.models import Bookmark
from assessments.ledger.models import Confirmation, Price, Release
from assessments.ledger.prices import newest_release

BOOKMARK = "coherence"
_FIRST_LOOK = timedelta(days=7)


def propose_corrections(now: datetime) -> list[Correction]:
    """It looks from the earliest day that a release has touched since it last looked."""
    bookmark, _ = Bookmark.objects.get_or_create(name=BOOKMARK)
    newest = newest_release()
    releases = Release.objects.filter(number__gt=bookmark.position, number__lte=newest)
    if not bookmark.position:
        releases = releases.filter(released_at__gte=now - _FIRST_LOOK)
    # A week's or a month's outside value can be dated after the price that reads it.
    longer = Q(method="imported", series__versions__frequency__in=("weekly", "monthly"))
    touched = Price.objects.filter(release__in=releases)
    first = touched.aggregate(first=Min("date"))["first"]
    if spanning := touched.filter(longer).aggregate(first=Min("date"))["first"]:
        first = min(first, spanning.replace(day=1), spanning - DAY * 6)
    # A confirmation is no release, and it can change what a price that carried a value should be.
    confirmed = Confirmation.objects.filter(made_at__gt=bookmark.marked_at or now - _FIRST_LOOK)
    if vouched := confirmed.aggregate(first=Min("date"))["first"]:
        first = min(first or vouched, vouched.replace(day=1))
    made = []
    for difference in coherence.differences(first) if first else ():
        correction = difference.remedy()
        if correction.alike().exclude(state=Correction.State.APPROVED).exists():
            continue
        correction.note = f"Found by the nightly check. {difference}"
        try:
            with transaction.atomic():
                made.append(corrections.propose_nightly(correction, now))
        except Refusal:
            # The ledger has moved on since the difference was found.
            continue
    Bookmark.objects.filter(pk=bookmark.pk).update(position=newest, marked_at=now)
    return made
